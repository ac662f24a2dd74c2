cimport cython
from ....core.views cimport Long
from .state cimport State

@cython.final
cdef class EjectionChain:
    cdef State state
    cdef int best_unit
    cdef Long best_step
    cdef double best_delta

    cdef int most_harmed(self) noexcept nogil
    cdef bint repair(self, int row) noexcept nogil
    cdef bint lower_entry(self, int table) noexcept nogil
    cdef int movable_option(self, int table) noexcept nogil
    cdef int movable_group(self, int table, int side) noexcept nogil
    cdef void consider_evicting(self, int counter) noexcept nogil
    cdef void consider_joining(self, int joiner) noexcept nogil
    cdef void consider_culprit(self, int unit) noexcept nogil
    cdef bint replace(self, int leaver) noexcept nogil
    cdef bint make_best(self) noexcept nogil
    cdef void gather(self, int row, int depth) noexcept nogil
    cdef int binding_row(self, int dependent) noexcept nogil
    cdef void consider(self, int unit, Long step, double delta) noexcept nogil
    cdef void consider_leaving(self, int leaver) noexcept nogil
    cdef double estimate_joining(self, int joiner) noexcept nogil
