cimport cython
from ....core.views cimport ConstFlags, ConstInts, ConstLongs, ConstTrits, Flags, Ints, Long, Longs
from ..counts cimport MeetingCounts
from ..walk cimport Walk
from .handed_tables cimport HandedTables

@cython.final
cdef class State(Walk):
    cdef readonly object tables
    cdef ConstInts owned_start, owned_row, row_start, row_unit, owner, unit_literal, next_digit
    cdef ConstInts group_of, group_start, member
    cdef readonly ConstInts dependent, loose
    cdef Ints chosen
    cdef ConstLongs owned_coefficient, row_coefficient, idle_slack, needed_below, upper, digit_size, unit_cost
    cdef ConstFlags may_be_empty
    cdef Long idle_cost, table_change
    cdef Longs value, held_at, row_stamp, unit_stamp, group_stamp, old_slack, old_value, old_held_at
    cdef Ints need, stale, touched_row, touched_unit, option, new_option, moved
    cdef Flags is_stale, is_moved
    cdef ConstInts link_start, link_group, link_cell, link_row, tabled_group, option_of
    cdef ConstLongs link_scale, cell
    cdef int stale_count, moved_count, rows_touched, units_touched, first_table_row
    cdef double score, threshold
    cdef bint has_counts, has_handed
    cdef MeetingCounts counts
    cdef HandedTables handed
    cdef public double temperature

    cdef void reset(self, ConstTrits start) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef int given_member(self, int group, ConstTrits start) noexcept nogil
    cdef void take_loose(self, ConstTrits start) noexcept nogil
    cdef void finish(self, ConstTrits start) noexcept nogil
    cdef void charge_empty_tables(self, int group) noexcept nogil
    cdef Long given(self, int unit, ConstTrits start) noexcept nogil
    cdef void begin(self) noexcept nogil
    cdef int length(self, int row) noexcept nogil
    cdef int size(self, int group) noexcept nogil
    cdef int random_member(self, int group) noexcept nogil
    cdef bint holds(self, int literal) noexcept nogil
    cdef bint is_movable(self, int unit) noexcept nogil
    cdef int culprit(self, int row) noexcept nogil
    cdef void shift_slacks_only(self, int unit, Long step) noexcept nogil
    cdef double estimate(self, int unit, Long step) noexcept nogil
    cdef inline double estimate_slack(self, int row, Long change) noexcept nogil
    cdef void choose(self, int group, int unit) noexcept nogil
    cdef void shift_handed(self, int choice, int position) noexcept nogil
    cdef void assign(self, int literal) noexcept nogil
    cdef void nudge(self, int unit, Long step) noexcept nogil
    cdef inline void touch(self, int unit) noexcept nogil
    cdef void shift(self, int unit, Long step) noexcept nogil
    cdef int seats_step(self, int unit, Long step) noexcept nogil
    cdef void shift_seats(self, int variable, int step) noexcept nogil
    cdef inline void shift_slack(self, int row, Long change) noexcept nogil
    cdef void mark_stale(self, int dependent) noexcept nogil
    cdef void update_dependents(self) noexcept nogil
    cdef void update_tables(self) noexcept nogil
    cdef double estimate_tables(self, int group, int unit) noexcept nogil
    cdef void settle(self, double threshold) noexcept nogil
    cdef void commit(self) noexcept nogil
    cdef void set_digits(self, int unit) noexcept nogil
    cdef void undo(self) noexcept nogil
