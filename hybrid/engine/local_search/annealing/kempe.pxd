from ....core.views cimport ConstInts, Ints, Longs
from .move cimport Move

cdef class KempeChain(Move):
    cdef ConstInts label, neighbour_start, neighbour
    cdef Ints queue
    cdef Longs queued_at
    cdef int queued, shortest, longest

    cdef bint propose(self) noexcept nogil
    cdef void gather(self, int group, int one, int other) noexcept nogil
    cdef inline void enqueue(self, int group) noexcept nogil
    cdef inline int label_of(self, int group) noexcept nogil
    cdef int member_with(self, int group, int label) noexcept nogil
