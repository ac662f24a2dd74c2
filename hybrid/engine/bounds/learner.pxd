cimport cython
from ...core.views cimport ConstInts, Doubles, Flags, Ints, Long, Longs
from ..propagation.watched cimport Watcher

cdef class Learner(Watcher):
    cdef Flags phase, seen
    cdef Doubles activity
    cdef Ints heap, heap_place, marked, glue_count, exclusion
    cdef int heap_size, assumed, blamed, exclusions, max_learned
    cdef double bump, recent_glue, usual_glue
    cdef Longs level_stamp
    cdef ConstInts assumption
    cdef readonly Long conflicts
    cdef Long restarted_at
    cdef readonly int learned

    cdef int search(self, Long limit) noexcept nogil
    cdef bint is_full(self) noexcept nogil
    cdef bint decide(self) noexcept nogil
    cdef void learn(self, int conflict) noexcept nogil
    cdef void record(self, int marked) noexcept nogil
    cdef bint is_redundant(self, int variable) noexcept nogil
    cdef int blame(self, int conflict, int denied) noexcept nogil
    cdef void mark_causes(self, int reason, int variable) noexcept nogil
    cdef void make_room(self) noexcept nogil
    cdef int first_learned(self) noexcept nogil
    cdef void released(self, int literal) noexcept nogil
    cdef void activate(self, int variable) noexcept nogil
    cdef void enqueue(self, int variable) noexcept nogil
    cdef void sift_up(self, int variable, int place) noexcept nogil
    cdef int dequeue(self) noexcept nogil
    cdef void put(self, int variable, int place) noexcept nogil
