from hybrid.engine.local_search.annealing.state import State as State
