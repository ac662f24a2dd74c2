from hybrid.annealing.move import Move as Move
