cimport cython
from ...core.views cimport ConstTrits, Doubles, Flags, Ints, Long
from .walk cimport Walk

cdef class ScoredWalk(Walk):
    cdef Doubles gain
    cdef Ints promising
    cdef Flags is_promising
    cdef int promising_count

    cdef void reset(self, ConstTrits start, double p_zero) noexcept nogil
    cdef void flip(self, int variable) noexcept nogil
    @cython.final
    cdef void rescore(self, int row, Long before, Long after) noexcept nogil
    @cython.final
    cdef void rescore_count(self, int row, Long slack, double change) noexcept nogil
    cdef void add_gains(self, int row, double penalty) noexcept nogil
    @cython.final
    cdef inline void add_gain(self, int variable, double amount) noexcept nogil
    @cython.final
    cdef bint beats(self, int variable, int contender) noexcept nogil
    cdef void set_penalty(self, int row, double penalty) noexcept nogil
