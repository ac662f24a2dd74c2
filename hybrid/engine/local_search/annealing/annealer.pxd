cimport cython
from ....core.views cimport Doubles, Long
from .ejection_chain cimport Mender
from .move cimport Move
from .state cimport State

@cython.final
cdef class Annealer:
    cdef readonly State state
    cdef Mender mender
    cdef Move moves
    cdef list names
    cdef int singles
    cdef double press
    cdef public double ease
    cdef bint rewards_mending
    cdef readonly Long proposals
    cdef Doubles count, spent, gain, chance_below, tried, accepted, boldness

    cdef void step(self) noexcept nogil
    cdef double merit(self, Long cost_change) noexcept nogil
    cdef int draw_kind(self) noexcept nogil
    cdef bint chain(self, int kind) noexcept nogil
    cdef void adjust_pressures(self) noexcept nogil
    cdef void learn_shares(self) noexcept nogil
    cdef void learn_boldness(self, int first) noexcept nogil
