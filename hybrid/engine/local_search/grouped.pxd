cimport cython
from ...core.views cimport ConstInts, ConstLongs, ConstTrits, Ints, Long, Longs
from .counts cimport MeetingCounts
from .walk cimport Walk

cdef class GroupedWalk(Walk):
    cdef ConstInts group_start, member, group_of, is_dependent, dependent_in, pair_start, pair_partner, pair_row
    cdef ConstLongs needed_below
    cdef Ints chosen, need, live_partner, live_row, live_count, occupant, occupant_count
    cdef Ints logged_row
    cdef Longs logged_slack
    cdef int log_size
    cdef bint has_counts
    cdef MeetingCounts counts

    cdef void reset(self, ConstTrits start) noexcept nogil
    cdef void apply(self, int literal) noexcept nogil
    cdef void shift(self, int row, Long change) noexcept nogil
    cdef void shift_seats(self, int variable, int step) noexcept nogil
    cdef void seat(self, int member) noexcept nogil
    cdef void unseat(self, int member) noexcept nogil
    @cython.final
    cdef double trial(self, int literal) noexcept nogil
    @cython.final
    cdef double trial_rows(self, int literal) noexcept nogil
    @cython.final
    cdef double trial_need(self, int dependent, int change) noexcept nogil
    @cython.final
    cdef void retract(self, int literal, int log_size) noexcept nogil
    @cython.final
    cdef double trial_parting(self, int joiner, int leaver) noexcept nogil
    @cython.final
    cdef double trial_pair(self, int row, int change) noexcept nogil
