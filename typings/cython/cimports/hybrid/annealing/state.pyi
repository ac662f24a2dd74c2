from hybrid.annealing.state import State as State
