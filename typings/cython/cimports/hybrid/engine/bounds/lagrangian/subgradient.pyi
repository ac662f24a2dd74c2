from hybrid.engine.bounds.lagrangian.subgradient import Subgradient as Subgradient
