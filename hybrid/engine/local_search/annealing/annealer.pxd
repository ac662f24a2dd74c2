cimport cython
from ....core.views cimport Doubles, Long
from .ejection_chain cimport EjectionChain
from .move cimport Move
from .state cimport State

@cython.final
cdef class Annealer:
    cdef readonly State state
    cdef EjectionChain ejection
    cdef Move moves
    cdef list names
    cdef int singles
    cdef double growth
    cdef public double decay
    cdef bint rewards_repairs
    cdef readonly Long proposals
    cdef Doubles count, spent, gain, chance_below, tried, accepted, extension_chance

    cdef void step(self) noexcept nogil
    cdef double merit(self, Long cost_change) noexcept nogil
    cdef int draw_kind(self) noexcept nogil
    cdef bint chain(self, int kind) noexcept nogil
    cdef void adjust_penalties(self) noexcept nogil
    cdef void learn_shares(self) noexcept nogil
    cdef void learn_chain_lengths(self, int first) noexcept nogil
