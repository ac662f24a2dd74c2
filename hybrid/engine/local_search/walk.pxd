from ...core.views cimport ConstFlags, ConstInts, ConstLongs, ConstTrits, Doubles, Flags, Ints, Long, Longs

cdef class Walk:
    cdef readonly object form
    cdef readonly Long ticks, steps, best_cost, cost
    cdef readonly int best_violations, hard_count
    cdef public Long target_cost, cutoff
    cdef ConstInts start, literal, column_start, column_row
    cdef ConstLongs coefficient, degree, weight, largest, column_coefficient
    cdef ConstFlags once
    cdef Flags truth, best, is_changed, is_raised
    cdef Longs slack, flipped_at
    cdef Ints hard, soft, place, changed, raised
    cdef Doubles base_penalty, penalty
    cdef int soft_count, changed_count, raised_count
    cdef Long offset
    cdef unsigned long long random_state

    cdef unsigned long long random_bits(self) noexcept nogil
    cdef int random_below(self, int limit) noexcept nogil
    cdef double random_share(self) noexcept nogil
    cdef bint chance(self, double probability) noexcept nogil
    cdef int random_violated(self) noexcept nogil
    cdef void set_true(self, int literal) noexcept nogil
    cdef void recount(self) noexcept nogil
    cdef void shift_violation(self, int row, Long before, Long after) noexcept nogil
    cdef void keep_if_best(self) noexcept nogil
    cdef bint is_done(self) noexcept nogil
    cdef void set_penalty(self, int row, double penalty) noexcept nogil
    cdef void raise_penalty(self, int row, double units) noexcept nogil
    cdef void penalise_violated_hard(self) noexcept nogil
    cdef void decay_penalties(self, double kept) noexcept nogil
