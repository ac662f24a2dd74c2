from hybrid.decomposition.lagrangian import Lagrangian as Lagrangian
