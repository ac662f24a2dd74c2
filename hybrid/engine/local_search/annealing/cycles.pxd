from ....core.views cimport ConstInts, Ints, Longs
from .move cimport Move

cdef class Cycle(Move):
    cdef ConstInts literal, piece_start, slot, side, flag, slot_start, slot_piece, other_side, crossing
    cdef Ints last_holder, leaver, ejector, joiner
    cdef Longs claimed_at, vacated_at
    cdef int shortest, longest, length

    cdef bint propose(self) noexcept nogil
    cdef inline int holder(self, int slot) noexcept nogil
    cdef inline void eject(self, int piece, int ejector) noexcept nogil
    cdef inline void place(self, int link, int joiner) noexcept nogil
    cdef inline int replacement(self, int piece, int ejector) noexcept nogil
    cdef inline int ejections(self, int piece) noexcept nogil
    cdef void carry_out(self) noexcept nogil
