cimport cython
from ...core.views cimport ConstInts, Doubles, Flags, Ints, Long, Longs
from ..propagation.watched cimport WatchedPropagator

cdef class Learner(WatchedPropagator):
    cdef Flags phase, seen
    cdef Doubles activity
    cdef Ints heap, heap_place, marked, glue_count, exclusion
    cdef int heap_size, assumed, core_size, exclusions, max_learned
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
    cdef int analyse_final(self, int conflict, int failed) noexcept nogil
    cdef void mark_causes(self, int reason, int variable) noexcept nogil
    cdef void reduce_database(self) noexcept nogil
    cdef int first_learned(self) noexcept nogil
    cdef void on_unassign(self, int literal) noexcept nogil
    cdef void bump_activity(self, int variable) noexcept nogil
    cdef void enqueue(self, int variable) noexcept nogil
    cdef void sift_up(self, int variable, int place) noexcept nogil
    cdef int dequeue(self) noexcept nogil
    cdef void put(self, int variable, int place) noexcept nogil
