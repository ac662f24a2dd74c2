from .ejection_chain cimport Mender
from .move cimport Move

cdef class _Mending(Move):
    cdef Mender mender

cdef class MendViolated(_Mending):
    cdef bint propose(self) noexcept nogil

cdef class ReleaseFollower(_Mending):
    cdef bint propose(self) noexcept nogil

cdef class ReassignWell(_Mending):
    cdef bint propose(self) noexcept nogil

cdef class Reassign(Move):
    cdef bint propose(self) noexcept nogil
    cdef void reassign(self, int group) noexcept nogil

cdef class Migrate(Reassign):
    cdef bint propose(self) noexcept nogil
    cdef int widest_room(self, int unit) noexcept nogil

cdef class Nudge(Move):
    cdef bint propose(self) noexcept nogil
