cimport cython
from ...core.views cimport ConstInts, ConstLongs, Flags, Ints, Long, Longs, Trits

cdef class WatchedPropagator:
    cdef ConstInts start, literal, column_start, column_row, row_number
    cdef ConstLongs coefficient, column_coefficient
    cdef Longs spare, slack
    cdef Long offset
    cdef readonly int variables, depth, level, pool_size
    cdef Trits truth
    cdef Ints level_of, position, reason, trail, level_start, cause, first_watch
    cdef Ints pool
    cdef int head
    cdef readonly Long ticks
    cdef readonly bint refuted
    cdef readonly object evidence
    cdef Flags used

    cdef void add_at_root(self, ConstInts literals, int first, int last, int row) noexcept nogil
    cdef int attach(self, int size, int glue, int row) noexcept nogil
    @cython.final
    cdef void watch(self, int clause, int slot) noexcept nogil
    @cython.final
    cdef void assign(self, int literal, int reason) noexcept nogil
    cdef void open_level(self) noexcept nogil
    @cython.final
    cdef bint force_from(self, int row) noexcept nogil
    cdef int propagate(self) noexcept nogil
    @cython.final
    cdef int visit_watches(self, int lost) noexcept nogil
    @cython.final
    cdef bint rewatch(self, int clause, int slot) noexcept nogil
    @cython.final
    cdef int explain(self, int reason, int variable) noexcept nogil
    cdef void backtrack(self, int level) noexcept nogil
    cdef void on_unassign(self, int literal) noexcept nogil
    cdef int forget(self, int glue, int older_than) noexcept nogil
