from hybrid.engine.propagation.propagator import Propagator as Propagator
