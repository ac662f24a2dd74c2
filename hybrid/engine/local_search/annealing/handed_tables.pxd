cimport cython
from ....core.views cimport ConstInts, ConstLongs, Ints, Long, Longs
from ..walk cimport Walk

@cython.final
cdef class HandedTables:
    cdef ConstInts option_start, option_unit, choices, key_start, key, first_cell, fixed_at
    cdef ConstInts choice_of_group, group_of_choice, position_of_unit, table_of_row, soft
    cdef ConstInts link_start, link_other, link_own_keys, link_other_keys, link_cell, link_table, row_of_table
    cdef ConstLongs cell, weight, link_weight
    cdef Ints position, counter_of, first_at, next_item, earlier_item, changed_row, harmed
    cdef Longs change, unharmed_entry
    cdef int changes, first_counter, counters, worst_link, harmed_count
    cdef Long ticks

    cdef void empty(self) noexcept nogil
    cdef Long list_changes(self, int choice, int position) noexcept nogil
    cdef void note_harm(self, int choice) noexcept nogil
    cdef Long harm(self, int index) noexcept nogil
    cdef inline Long entry(self, int link, int position) noexcept nogil
    cdef inline void note(self, int row, Long change) noexcept nogil
    cdef void place(self, int choice, int position) noexcept nogil
    cdef void relocate(self, int item, int counter) noexcept nogil
    cdef Long present_entry(self, int table) noexcept nogil
    cdef int better_option(self, Walk walk, int table, int side) noexcept nogil
    cdef int random_item(self, Walk walk, int counter) noexcept nogil
