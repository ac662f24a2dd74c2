cimport cython
from ..core.views cimport ConstFlags, ConstInts, ConstLongs, ConstTrits, Doubles, Flags, Ints, Long, Longs
from .walk cimport Walk

@cython.final
cdef class Annealer(Walk):
    cdef ConstInts owned_start, owned_row, row_start, row_unit, owner, unit_literal, next_digit
    cdef ConstInts group_of, group_start, member, follower, loose
    cdef ConstLongs owned_coefficient, row_coefficient, idle_slack, needed_below, upper, digit_size, price
    cdef Long idle_cost, best_step
    cdef ConstFlags may_be_empty
    cdef Longs value, floor, row_stamp, unit_stamp, group_stamp, old_slack, old_value
    cdef Longs old_floor
    cdef Ints need, chosen, stale, touched_row, touched_unit
    cdef Flags is_stale
    cdef int stale_count, rows_touched, units_touched, best_unit
    cdef double score, best_harm
    cdef Doubles tried, accepted, boldness
    cdef public double temperature
    cdef readonly Long proposals, uphill

    cdef void reset(self, ConstTrits start) noexcept nogil
    cdef Long given(self, int unit, ConstTrits start) noexcept nogil
    cdef void step(self) noexcept nogil
    cdef void begin(self) noexcept nogil
    cdef void propose(self) noexcept nogil
    cdef bint release(self) noexcept nogil
    cdef void migrate(self, int leaver, int joiner) noexcept nogil
    cdef int widest_room(self, int unit) noexcept nogil
    cdef int length(self, int row) noexcept nogil
    cdef int most_harmed(self, double threshold) noexcept nogil
    cdef bint mend(self, int row) noexcept nogil
    cdef void gather(self, int row, int depth) noexcept nogil
    cdef bint is_movable(self, int unit) noexcept nogil
    cdef int binding_row(self, int follower) noexcept nogil
    cdef void consider(self, int unit, Long step, double harm) noexcept nogil
    cdef void consider_leaving(self, int leaver) noexcept nogil
    cdef double estimate_joining(self, int joiner) noexcept nogil
    cdef void pretend(self, int unit, Long step) noexcept nogil
    cdef double estimate(self, int unit, Long step) noexcept nogil
    cdef int random_member(self, int group) noexcept nogil
    cdef void choose(self, int group, int unit) noexcept nogil
    cdef void nudge(self, int unit, Long step) noexcept nogil
    cdef void touch(self, int unit) noexcept nogil
    cdef void shift(self, int unit, Long step) noexcept nogil
    cdef void mark_stale(self, int follower) noexcept nogil
    cdef void follow(self) noexcept nogil
    cdef void settle(self, double threshold) noexcept nogil
    cdef void commit(self) noexcept nogil
    cdef void spell(self, int unit) noexcept nogil
    cdef void undo(self) noexcept nogil
    cdef void adjust(self) noexcept nogil
