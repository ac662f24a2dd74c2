cimport cython
from ...core.views cimport ConstFlags, ConstInts, ConstLongs, Flags, Ints, Long, Longs, Trits

@cython.final
cdef class Propagator:
    cdef readonly object form, values, slacks, evidence
    cdef readonly int depth, conflict, bounding_row
    cdef readonly Long incurred_cost, ticks
    cdef public Long cutoff
    cdef int head
    cdef Long largest_step
    cdef ConstInts start, literal, column_start, column_row, costly, soft, covering
    cdef ConstLongs coefficient, degree, weight, cost, largest, column_coefficient
    cdef ConstFlags once
    cdef Trits value
    cdef Longs slack
    cdef Ints trail, reason
    cdef Flags used

    cdef bint is_true(self, int literal) noexcept nogil
    cdef void assign(self, int literal, int reason) noexcept nogil
    cdef Long penalty(self, int row, Long slack) noexcept nogil
    cdef void force_from(self, int row) noexcept nogil
    cdef bint propagate_rows(self) noexcept nogil
    cdef void force_from_cutoff(self) noexcept nogil
    cdef bint propagate(self) noexcept nogil
    cdef void backtrack(self, int depth) noexcept nogil
    cdef Long cost_to_cover(self, int row) noexcept nogil
    cdef Long covering_bound(self) noexcept nogil
