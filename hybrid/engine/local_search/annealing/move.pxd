from .state cimport State

cdef class Move:
    cdef State state
    cdef Move following

    cdef bint propose(self) noexcept nogil
    cdef bint propose_kind(self, int kind) noexcept nogil
