from hybrid.engine.bounds.lagrangian.subgradient import Lagrangian as Lagrangian
