"""Keeps the binary tables that the lowering has handed over, as their choices move."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, ConstLongs, Ints, Long, Longs
from cython.cimports.hybrid.engine.local_search.walk import Walk

from ....core.arrays import starts_of
from ....core.binary_tables import TAKEN

NONE = cython.declare(cython.int, -1)
MAX_HARMED = cython.declare(cython.int, 16)  # as many as an ejection chain has links
KINDS = cython.declare(cython.int, 3)  # of link, in this order: to soft tables, to hard ones, and to items


class HandedTables:
    """The position of each choice's option, and the items at each counter.

    A choice has a *link* to each of its tables. A hard table and a counter each have a row in the walk, whose slack
    falls by the table's entry or by each item. A soft table has none. While a choice is empty, its tables count for
    nothing.
    """

    def __init__(self, layout: Any) -> None:
        tables, roles, row_of_table, rows = layout.whole.tables, layout.roles, layout.row_of_handed, layout.rest.rows
        self.option_start: ConstInts = tables.option_start
        self.choices: ConstInts = tables.choices.ravel()
        self.key_start: ConstInts = tables.key_start.ravel()
        self.key: ConstInts = tables.key
        self.first_cell: ConstInts = tables.cell_start[tables.cells]
        self.cell: ConstLongs = tables.cell
        self.soft: ConstInts = np.flatnonzero(tables.weight).astype(np.int32)
        self.row_of_table: ConstInts = row_of_table
        self.table_of_row: ConstInts = _inverse(row_of_table, rows)
        self.first_counter: cython.int = layout.first_counter
        self.counters: cython.int = tables.counters

        count, option = len(tables.option_start) - 1, tables.option
        owner = np.arange(count, dtype=np.int32).repeat(np.diff(tables.option_start))
        position, is_free = np.arange(len(option), dtype=np.int32) - tables.option_start[owner], option >= 0
        units = option[is_free] >> 1
        group_of_choice, fixed_at = np.full((2, count), NONE, np.int32)
        group_of_choice[owner[is_free]] = roles.group_of[units]
        assert (roles.group_of[units] >= 0).all()
        assert (roles.literal[units] == option[is_free]).all()
        fixed_at[owner[option == TAKEN]] = position[option == TAKEN]
        position_of_unit = np.full(len(roles.upper) + 1, NONE, np.int32)
        position_of_unit[units + 1] = position[is_free]
        self.option_unit: ConstInts = np.where(is_free, option >> 1, NONE).astype(np.int32)
        self.fixed_at: ConstInts = fixed_at
        self.group_of_choice: ConstInts = group_of_choice
        self.choice_of_group: ConstInts = _inverse(group_of_choice, roles.groups)
        self.position_of_unit: ConstInts = position_of_unit  # by unit, plus 1

        kind = np.where(tables.weight > 0, 0, 1 + tables.is_item)
        lists = (KINDS * tables.choices + kind[:, None]).ravel()
        side = np.argsort(lists, kind="stable")
        self.link_start: ConstInts = starts_of(np.bincount(lists, minlength=KINDS * count))
        self.link_table: ConstInts = (side >> 1).astype(np.int32)
        self.link_other: ConstInts = tables.choices.ravel()[side ^ 1]
        self.link_own_keys: ConstInts = tables.key_start.ravel()[side]
        self.link_other_keys: ConstInts = tables.key_start.ravel()[side ^ 1]
        self.link_cell: ConstInts = tables.cell_start[tables.cells][side >> 1]
        owner_of_table = np.append(roles.owner, NONE)[row_of_table]
        weight = tables.weight + np.append(roles.unit_costs(layout.rest), 0)[owner_of_table]
        self.weight: ConstLongs = weight  # what an entry costs, if only by way of a dependent variable
        self.link_weight: ConstLongs = weight[side >> 1]

        self.position: Ints = np.empty(count, np.int32)
        self.counter_of: Ints = np.empty(tables.count, np.int32)  # by item
        self.first_at: Ints = np.empty(tables.counters, np.int32)  # each counter's items are in a doubly linked list
        self.next_item: Ints = np.empty(tables.count, np.int32)
        self.earlier_item: Ints = np.empty(tables.count, np.int32)
        most = 2 * int(np.bincount(tables.choices.ravel()).max())
        self.changed_row: Ints = np.empty(most, np.int32)  # by the last call of `list_changes`
        self.change: Longs = np.empty(most, np.int64)  # of its slack
        self.changes: cython.int = 0
        self.ticks: Long = 0  # of that call
        self.worst_link: cython.int = NONE  # whose cost it has found to rise most
        self.harmed: Ints = np.empty(MAX_HARMED, np.int32)  # the table of that link, for each move of the trial
        self.unharmed_entry: Longs = np.empty(MAX_HARMED, np.int64)
        self.harmed_count: cython.int = 0

    def empty(self) -> cython.void:
        """No choice has an option, not even those that are fixed."""
        self.position[:] = NONE
        self.counter_of[:] = NONE
        self.first_at[:] = NONE

    def list_changes(self, choice: cython.int, position: cython.int) -> Long:
        """List what a move to this position would do to the rows, and return what it would add to the cost."""
        left, first, self.changes = self.position[choice], KINDS * choice, 0
        cost: Long = 0
        worst: Long = 0
        self.worst_link, self.ticks = NONE, 2 + 3 * (self.link_start[first + KINDS] - self.link_start[first])
        for link in range(self.link_start[first], self.link_start[first + 2]):
            rise: Long = max(self.entry(link, position), 0) - max(self.entry(link, left), 0)
            if self.link_weight[link] * rise > worst:
                self.worst_link, worst = link, self.link_weight[link] * rise
            if link < self.link_start[first + 1]:
                cost += self.link_weight[link] * rise
            elif rise:
                self.note(self.row_of_table[self.link_table[link]], -rise)
        for link in range(self.link_start[first + 2], self.link_start[first + 3]):
            before, after = self.entry(link, left), self.entry(link, position)
            if before != after and before >= 0:
                self.note(self.first_counter + before, 1)
            if before != after and after >= 0:
                self.note(self.first_counter + after, -1)
        return cost

    def note_harm(self, choice: cython.int) -> cython.void:
        """Remember the table that the listed move harms most, for an ejection chain. The move must be still to come."""
        if self.worst_link >= 0 and self.harmed_count < MAX_HARMED:
            self.harmed[self.harmed_count] = self.link_table[self.worst_link]
            self.unharmed_entry[self.harmed_count] = self.entry(self.worst_link, self.position[choice])
            self.harmed_count += 1

    def harm(self, index: cython.int) -> Long:
        """Return by how much one of the remembered tables still costs more than it did."""
        table = self.harmed[index]
        return self.weight[table] * (self.present_entry(table) - self.unharmed_entry[index])

    def entry(self, link: cython.int, position: cython.int) -> Long:
        """Return a table's entry with the link's own choice at this position, or -1 if either choice is empty."""
        other = self.position[self.link_other[link]]
        if position < 0 or other < 0:
            return NONE
        keys = self.key[self.link_own_keys[link] + position] + self.key[self.link_other_keys[link] + other]
        return self.cell[self.link_cell[link] + keys]

    def note(self, row: cython.int, change: Long) -> cython.void:
        self.changed_row[self.changes], self.change[self.changes] = row, change
        self.changes += 1

    def place(self, choice: cython.int, position: cython.int) -> cython.void:
        """Move a choice. The caller keeps the rows up to date."""
        self.position[choice] = position
        for link in range(self.link_start[KINDS * choice + 2], self.link_start[KINDS * choice + 3]):
            self.relocate(self.link_table[link], self.entry(link, position))

    def relocate(self, item: cython.int, counter: cython.int) -> cython.void:
        if self.counter_of[item] >= 0:
            earlier, following = self.earlier_item[item], self.next_item[item]
            if earlier >= 0:
                self.next_item[earlier] = following
            else:
                self.first_at[self.counter_of[item]] = following
            if following >= 0:
                self.earlier_item[following] = earlier
        self.counter_of[item] = counter
        if counter >= 0:
            self.earlier_item[item], self.next_item[item] = NONE, self.first_at[counter]
            if self.first_at[counter] >= 0:
                self.earlier_item[self.first_at[counter]] = item
            self.first_at[counter] = item

    def present_entry(self, table: cython.int) -> Long:
        """Return a table's entry. Neither of its choices may be empty."""
        one = self.key[self.key_start[2 * table] + self.position[self.choices[2 * table]]]
        other = self.key[self.key_start[2 * table + 1] + self.position[self.choices[2 * table + 1]]]
        return self.cell[self.first_cell[table] + one + other]

    def better_option(self, walk: Walk, table: cython.int, side: cython.int) -> cython.int:
        """Pick a unit of one of a table's choices that lowers its entry, or return -1."""
        choice, other = self.choices[2 * table + side], self.choices[2 * table + 1 - side]
        line = self.first_cell[table] + self.key[self.key_start[2 * table + 1 - side] + self.position[other]]
        first, keys, entry = self.option_start[choice], self.key_start[2 * table + side], self.present_entry(table)
        count = self.option_start[choice + 1] - first
        position = walk.random_below(count)
        for _ in range(count if entry else 0):
            position = position + 1 if position + 1 < count else 0
            walk.ticks += 1
            if self.cell[line + self.key[keys + position]] < entry and self.option_unit[first + position] >= 0:
                return self.option_unit[first + position]
        return NONE

    def random_item(self, walk: Walk, counter: cython.int) -> cython.int:
        """Pick one of the items at a counter, which must have some."""
        found = item = self.first_at[counter]
        seen: cython.int = 0
        while item >= 0:
            seen += 1
            found = item if walk.random_below(seen) == 0 else found
            item = self.next_item[item]
        return found


def _inverse(image: Any, size: int) -> Any:
    """Return the position of each number below `size` among some that differ, or -1. A negative one is left out."""
    inverse = np.full(size, NONE, np.int32)
    inverse[image[image >= 0]] = np.flatnonzero(image >= 0)
    return inverse
