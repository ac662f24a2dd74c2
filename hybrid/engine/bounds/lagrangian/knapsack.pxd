cimport cython
from ....core.views cimport Doubles, Flags, Long, Longs

@cython.final
cdef class Knapsack:
    cdef Longs name, profit, size, reach, best, core
    cdef Doubles rate
    cdef Flags is_taken, improves
    cdef Long count, core_width, ticks

    cdef inline void add(self, Long name, Long profit, Long size) noexcept nogil
    cdef Long pack(self, Long capacity) noexcept nogil
    cdef Long break_rate(self, Long capacity) noexcept nogil
    cdef Long pack_around_rate(self, Long capacity, Long rate, Long core_width) noexcept nogil
    cdef Long pack_core(self, Long count, Long capacity, Long rest) noexcept nogil
