cimport cython
from ...core.views cimport ConstDoubles, ConstInts, ConstLongs, Flags, Long, Longs
from ..bounds.lagrangian.subgradient cimport Subgradient

@cython.final
cdef class Interchange:
    cdef Subgradient bounds
    cdef ConstInts column_start, column_row
    cdef ConstLongs column_coefficient, code
    cdef ConstDoubles row_unit
    cdef object lagrangian
    cdef Flags is_open, kept_open
    cdef Longs member, place, slack, moved, nearest, first, second, cheapest, multiplier, net, guide_net
    cdef Longs seen_key, seen_value, kept_value
    cdef Flags seen_whole
    cdef Long open_count, moved_count, key, estimate, guide_estimate, open_cost, limit, margin
    cdef double violation
    cdef bint is_separable
    cdef Long guide_base, value, work
    cdef unsigned long long random_state

    cdef Long random_below(self, Long limit) noexcept nogil
    cdef void try_move(self, double temperature) noexcept nogil
    cdef void draw(self, Long first, Long count, Long most) noexcept nogil
    cdef void toggle(self, Long supplier) noexcept nogil
    cdef Long nearest_value(self) noexcept nogil
    cdef Long lagrangian_value(self, Long threshold) noexcept nogil
    cdef void accept(self, Long value) noexcept nogil
    cdef void find_nearest(self) noexcept nogil
    cdef void keep(self) noexcept nogil
