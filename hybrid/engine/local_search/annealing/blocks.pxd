from ....core.views cimport ConstInts, Ints
from .move cimport Move

cdef class _GridMove(Move):
    cdef ConstInts option_start, option, label, line, pool, pool_start, pool_cell
    cdef Ints content, content_size

    cdef bint read(self, int cell, int register) noexcept nogil
    cdef inline bint contains(self, int register, int label) noexcept nogil
    cdef bint fits(self, int register, int cell) noexcept nogil
    cdef void write(self, int register, int cell) noexcept nogil
    cdef int random_length(self) noexcept nogil

cdef class BlockSwap(_GridMove):
    cdef bint propose(self) noexcept nogil
    cdef bint extend(self, int one, int other) noexcept nogil
    cdef bint trade(self, int one, int other) noexcept nogil
    cdef bint are_same(self) noexcept nogil

cdef class BlockShift(_GridMove):
    cdef bint propose(self) noexcept nogil
