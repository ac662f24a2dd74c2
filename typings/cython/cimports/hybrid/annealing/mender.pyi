from hybrid.annealing.mender import Mender as Mender
