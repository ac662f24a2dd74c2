cimport cython
from ...core.views cimport ConstDoubles, ConstInts, Doubles, Long

@cython.final
cdef class Volume:
    cdef object row_scale
    cdef ConstInts start, row
    cdef ConstDoubles coefficient, right, cost, upper
    cdef double offset
    cdef Doubles best_multiplier, multiplier, missing, mean_missing, mean_point
    cdef readonly double best_value, pace
    cdef Long steps
    cdef int stalls
    cdef readonly Long ticks

    cdef void step(self, double target) noexcept nogil
    cdef double relax(self, double share) noexcept nogil
