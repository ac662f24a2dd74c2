cimport cython
from ...core.views cimport ConstFlags, ConstInts, ConstLongs, Ints, Long, Longs
from .walk cimport Walk

@cython.final
cdef class MeetingCounts:
    cdef int members, first_row, lanes, changes, used
    cdef Long ticks
    cdef bint is_matrix
    cdef ConstInts limit, variable, member, place, seat_start, place_start, member_start, exception_limit
    cdef ConstFlags is_soft
    cdef ConstLongs exception
    cdef Ints occupant, occupants, taken, taken_count, changed_row, change, excess
    cdef Longs key

    cdef void empty(self) noexcept nogil
    cdef void shift(self, int variable, int step) noexcept nogil
    cdef inline void count(self, int one, int other, int step) noexcept nogil
    cdef double delta(self, Walk walk, int variable, int step) noexcept nogil
    cdef double parting(self, Walk walk, int joiner, int leaver) noexcept nogil
    cdef int culprit(self, Walk walk, int row) noexcept nogil
    cdef inline int violation(self, int member, int excess) noexcept nogil
    cdef inline int excess_of(self, int one, int other) noexcept nogil
    cdef inline int row_of(self, int one, int other) noexcept nogil
    cdef inline Long key_of(self, int one, int other) noexcept nogil
    cdef inline int find(self, Long key) noexcept nogil
    cdef inline int claim(self, Long key) noexcept nogil
    cdef inline int drop(self, Ints seats, int first, int count, int seat) noexcept nogil
