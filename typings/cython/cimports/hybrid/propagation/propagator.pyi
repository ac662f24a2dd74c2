from hybrid.propagation.propagator import Propagator as Propagator
