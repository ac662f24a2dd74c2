cimport cython
from ....core.views cimport ConstInts, ConstLongs, ConstTrits, Doubles, Flags, Long, Longs
from .knapsack cimport Knapsack

@cython.final
cdef class Subgradient:
    cdef ConstLongs start, demand, cost, size, need, max_multiplier, capacity, fixed_cost
    cdef ConstTrits state
    cdef ConstInts row_start, row_literal
    cdef ConstLongs row_size, row_room
    cdef Knapsack knapsack
    cdef Longs multiplier, best_multiplier, net, served, served_end, unmet
    cdef Doubles direction
    cdef Flags is_open
    cdef Long stalls
    cdef readonly Long best_value, ticks
    cdef double pace, typical

    cdef void restart(self) noexcept nogil
    cdef void ascend(self, Long steps, Long target, Long limit, Long patience, bint chooses) noexcept nogil
    cdef Long relax(self, bint chooses) noexcept nogil
    cdef void serve(self, Long supplier) noexcept nogil
    cdef void choose(self) noexcept nogil
    cdef Long regret(self, Long row) noexcept nogil
    cdef bint step(self, double gap) noexcept nogil
    cdef void settle(self) noexcept nogil
