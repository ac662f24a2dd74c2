from hybrid.engine.local_search.annealing.move import Move as Move
