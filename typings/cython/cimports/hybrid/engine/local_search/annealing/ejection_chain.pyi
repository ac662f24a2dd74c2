from hybrid.engine.local_search.annealing.ejection_chain import EjectionChain as EjectionChain
