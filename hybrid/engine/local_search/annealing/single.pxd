from .ejection_chain cimport EjectionChain
from .move cimport Move

cdef class _Ejecting(Move):
    cdef EjectionChain ejection

cdef class RepairViolated(_Ejecting):
    cdef bint propose(self) noexcept nogil

cdef class ReleaseDependent(_Ejecting):
    cdef bint propose(self) noexcept nogil

cdef class ReassignWell(_Ejecting):
    cdef bint propose(self) noexcept nogil

cdef class Reassign(Move):
    cdef bint propose(self) noexcept nogil
    cdef void reassign(self, int group) noexcept nogil

cdef class Migrate(Reassign):
    cdef bint propose(self) noexcept nogil
    cdef int widest_room(self, int unit) noexcept nogil

cdef class Nudge(Move):
    cdef bint propose(self) noexcept nogil
