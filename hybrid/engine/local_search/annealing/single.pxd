from .ejection_chain cimport EjectionChain
from .move cimport Move

cdef class _Ejecting(Move):
    cdef EjectionChain ejection

cdef class RepairViolated(_Ejecting):
    cdef bint propose(self) noexcept nogil

cdef class ReleaseDependent(_Ejecting):
    cdef bint propose(self) noexcept nogil

cdef class LowerEntry(_Ejecting):
    cdef bint propose(self) noexcept nogil

cdef class ReassignGreedily(_Ejecting):
    cdef bint propose(self) noexcept nogil

cdef class Reassign(Move):
    cdef bint propose(self) noexcept nogil

cdef class Nudge(Move):
    cdef bint propose(self) noexcept nogil
