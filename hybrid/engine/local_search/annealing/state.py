"""What annealing walks on: the units' values and the rows' slacks, with a trial that is kept or undone whole."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstFlags, ConstInts, ConstLongs, ConstTrits, Flags, Ints, Long, Longs
from cython.cimports.hybrid.engine.local_search.annealing.handed_tables import HandedTables
from cython.cimports.hybrid.engine.local_search.counts import MeetingCounts
from cython.cimports.hybrid.engine.local_search.distance import shortfall
from cython.cimports.hybrid.engine.local_search.walk import Walk

from ....core.arrays import Values, segment_sums, starts_of
from ....core.form import Columns, NormalForm
from ....core.rows import transpose

NOWHERE = cython.declare(cython.int, -1)
INVARIANT_FACTOR = 1e5  # times a hard row's usual penalty, which no decay brings near a cost


class State(Walk):
    """The values and slacks. A row's slack counts its *owner*, the dependent variable in it, at its highest.

    So only a row that the owner cannot save is violated. A move changes values and calls `update_dependents`. Then
    `score` is what the trial adds to the cost and to the penalties of the violated rows. It is kept if that is at most
    `threshold`.
    """

    def __init__(self, tables: Any, seed: int) -> None:
        form, roles = tables.rest, tables.roles
        variable, row = form.literal >> 1, form.row_of_entry
        signed = np.where(form.literal == roles.literal[variable], form.coefficient, -form.coefficient)
        owned = roles.owner[row] == variable
        listed = (roles.upper[variable] > 0) & ~roles.is_group_row[row] & ~owned
        super().__init__(form, _by_unit(form, listed, signed), seed)
        self.tables = tables
        self.best_cost = self.cutoff = tables.whole.max_cost + 1
        self.owned_start: ConstInts
        self.owned_row: ConstInts
        self.owned_coefficient: ConstLongs
        self.owned_start, self.owned_row, self.owned_coefficient = _by_unit(form, owned, signed)
        self.row_start: ConstInts = starts_of(listed)[form.start]
        self.row_unit: ConstInts = variable[listed]
        self.row_coefficient: ConstLongs = signed[listed]
        reach = form.coefficient * roles.upper[variable]
        idle = segment_sums(reach * (owned | (signed < 0)), form.start) - form.degree + tables.headroom()
        self.idle_slack: ConstLongs = np.where(roles.is_group_row, 0, idle)  # with every unit at 0
        self.needed_below: ConstLongs = segment_sums(reach * owned, form.start)
        self.owner: ConstInts = roles.owner

        self.unit_literal: ConstInts = roles.literal
        self.upper: ConstLongs = roles.upper
        self.next_digit: ConstInts = roles.next_digit
        self.digit_size: ConstLongs = roles.size
        self.unit_cost: ConstLongs = roles.unit_costs(form)
        self.idle_cost: Long = form.offset + int(form.cost[roles.literals_at_zero()].sum())
        self.group_of: ConstInts = roles.group_of
        self.group_start: ConstInts = roles.group_start
        self.member: ConstInts = roles.member
        self.may_be_empty: ConstFlags = roles.may_be_empty
        is_dependent = roles.is_dependent
        self.dependent: ConstInts = np.flatnonzero(is_dependent).astype(np.int32)
        matters = (np.diff(form.columns.start[::2]) > 0) | (form.absolute_cost > 0) | form.is_seat()
        is_loose = (roles.upper > 0) & (roles.group_of < 0) & ~is_dependent & matters
        self.loose: ConstInts = np.flatnonzero(is_loose).astype(np.int32)

        self.value: Longs = np.zeros(form.variables, np.int64)
        self.held_at: Longs = np.zeros(form.variables, np.int64)  # the least value at which a dependent is held
        self.need: Ints = np.zeros(form.variables, np.int32)  # how many rows need a dependent above 0
        self.chosen: Ints = np.full(roles.groups, NOWHERE, np.int32)
        self.stale: Ints = np.empty(form.variables, np.int32)  # dependents whose rows have changed
        self.is_stale: Flags = np.zeros(form.variables, np.uint8)
        self.stale_count: cython.int = 0

        self.link_start: ConstInts = tables.link_start
        self.link_group: ConstInts = tables.link_group
        self.link_cell: ConstInts = tables.link_cell
        self.link_scale: ConstLongs = tables.link_scale
        self.link_row: ConstInts = tables.link_row
        self.cell: ConstLongs = tables.cell
        self.tabled_group: ConstInts = tables.row_groups
        self.first_table_row: cython.int = tables.first_row
        self.has_counts: cython.bint = form.meetings is not None
        if self.has_counts:
            self.counts: MeetingCounts = MeetingCounts(form.meetings, form.variables, form.rows)
        self.has_handed: cython.bint = form.tables is not None
        if self.has_handed:
            self.handed: HandedTables = HandedTables(tables)
        self.option_of: ConstInts = np.concatenate([[0], roles.rank + 1], dtype=np.int32)  # by unit, plus 1
        self.option: Ints = np.zeros(roles.groups, np.int32)  # where the tables have each group; 0 is nowhere
        self.new_option: Ints = np.zeros(roles.groups, np.int32)
        self.moved: Ints = np.empty(roles.groups, np.int32)  # the groups that have left that option
        self.is_moved: Flags = np.zeros(roles.groups, np.uint8)
        self.moved_count: cython.int = 0

        # The trial under way: what it has touched, and what stood there before.
        self.temperature: cython.double = 0
        self.threshold: cython.double = 0
        self.score: cython.double = 0
        self.table_change: Long = 0
        self.row_stamp: Longs = np.full(form.rows, -1, np.int64)
        self.unit_stamp: Longs = np.full(form.variables, -1, np.int64)
        self.group_stamp: Longs = np.full(roles.groups, -1, np.int64)
        self.touched_row: Ints = np.empty(form.rows, np.int32)
        self.old_slack: Longs = np.empty(form.rows, np.int64)
        self.touched_unit: Ints = np.empty(form.variables, np.int32)
        self.old_value: Longs = np.empty(form.variables, np.int64)
        self.old_held_at: Longs = np.empty(form.variables, np.int64)
        self.rows_touched: cython.int = 0
        self.units_touched: cython.int = 0

    def restart(self, start: ConstTrits) -> None:
        """Take the given values as far as the structure allows. Where unset, choices are random and the rest idle."""
        with cython.nogil:
            self.reset(start)

    def set_hard_penalties(self, penalty: float, invariant_rows: Any) -> None:
        """Let a typical step into a hard row add this penalty to the score, until the search has adapted it.

        The invariant rows get so much more that no move breaks them once they hold.
        """
        form = self.tables.rest
        unit = np.where(form.weight, form.weight, penalty / _typical_step(form, self.tables.roles))
        unit[invariant_rows] *= INVARIANT_FACTOR
        self.base_penalty, self.penalty = unit, unit.copy()

    def best_values(self) -> Values:
        values: Values = self.tables.completed(np.array(self.best, np.uint8))
        return values

    def check(self) -> None:
        """Assert that the state is a solution just if a recount says so, and then costs as much."""
        violated, cost = self.tables.whole.evaluate(self.tables.completed(np.asarray(self.truth)[0::2].copy()))
        assert (violated > 0) == (self.hard_count > 0)
        assert len(self.link_row) or violated == self.hard_count
        assert (violated and len(self.link_row)) or cost == self.cost

    def reset(self, start: ConstTrits) -> cython.void:
        self.clear()
        for group in range(len(self.chosen)):
            unit = NOWHERE if self.may_be_empty[group] else self.random_member(group)
            given = self.given_member(group, start)
            self.choose(group, given if given >= 0 else unit)
        self.take_loose(start)
        self.finish(start)

    def clear(self) -> cython.void:
        """Begin a trial with every unit at 0. Before `finish`, each group that must have a member needs one."""
        row: cython.int
        unit: cython.int
        self.hard_count = self.soft_count = 0
        self.cost = self.idle_cost
        self.begin()
        for unit in range(len(self.value)):
            self.value[unit] = self.held_at[unit] = self.need[unit] = 0
            self.set_digits(unit)
        for row in range(len(self.slack)):
            self.slack[row] = self.idle_slack[row]
            if self.slack[row] < 0:
                self.shift_violation(row, 0, self.slack[row])
            if self.owner[row] >= 0 and self.slack[row] < self.needed_below[row]:
                self.need[self.owner[row]] += 1
                self.mark_stale(self.owner[row])
        if self.has_counts:
            self.counts.empty()
            for unit in range(-1, len(self.value)):
                if unit < 0 or self.truth[2 * unit]:
                    self.shift_seats(unit, 1)
        for group in range(len(self.chosen)):
            self.chosen[group], self.option[group], self.new_option[group] = NOWHERE, 0, 0
            self.charge_empty_tables(group)
        if self.has_handed:
            self.handed.empty()
            for choice in range(len(self.handed.fixed_at)):
                self.shift_handed(choice, self.handed.fixed_at[choice])

    def given_member(self, group: cython.int, start: ConstTrits) -> cython.int:
        unit: cython.int = NOWHERE
        for place in range(self.group_start[group], self.group_start[group + 1]):
            if self.given(self.member[place], start):
                unit = self.member[place]
        return unit

    def take_loose(self, start: ConstTrits) -> cython.void:
        for index in range(len(self.loose)):
            self.shift(self.loose[index], self.given(self.loose[index], start))
        self.update_dependents()

    def finish(self, start: ConstTrits) -> cython.void:
        self.commit()
        if self.hard_count:  # perhaps the start held a dependent up for another row's sake
            for index in range(len(self.dependent)):
                self.begin()
                unit = self.dependent[index]
                self.nudge(unit, max(self.given(unit, start) - self.value[unit], 0))
                self.update_dependents()
                self.settle(0)

    def charge_empty_tables(self, group: cython.int) -> cython.void:
        for link in range(self.link_start[group], self.link_start[group + 1]):
            if self.link_group[link] > group:
                self.table_change += self.link_scale[link] * (self.cell[self.link_cell[link]] >> 1)
                if self.cell[self.link_cell[link]] & 1:
                    self.shift_slack(self.link_row[link], -1)

    def given(self, unit: cython.int, start: ConstTrits) -> Long:
        one = 1 - (self.unit_literal[unit] & 1)
        total: Long = 0
        while unit >= 0:
            total += self.digit_size[unit] * (start[unit] == one)
            unit = self.next_digit[unit]
        return total

    def begin(self) -> cython.void:
        self.steps += 1
        self.ticks += 20
        self.score = self.table_change = self.rows_touched = self.units_touched = 0
        if self.has_handed:
            self.handed.harmed_count = 0

    def length(self, row: cython.int) -> cython.int:
        return self.row_start[row + 1] - self.row_start[row]

    def size(self, group: cython.int) -> cython.int:
        return self.group_start[group + 1] - self.group_start[group]

    def random_member(self, group: cython.int) -> cython.int:
        return self.member[self.group_start[group] + self.random_below(self.size(group))]

    def holds(self, literal: cython.int) -> cython.bint:
        """Say whether a literal of a 0-1 unit is true."""
        return self.value[literal >> 1] == (literal == self.unit_literal[literal >> 1])

    def is_movable(self, unit: cython.int) -> cython.bint:
        """Say whether a unit may still move. A trial moves each choice once, so that it cannot just go back."""
        group = self.group_of[unit]
        return self.group_stamp[group] != self.steps if group >= 0 else self.unit_stamp[unit] != self.steps

    def culprit(self, row: cython.int) -> cython.int:
        """Pick a unit whose change could help a violated row without terms, or return -1."""
        if self.has_counts and row >= self.counts.first_row:
            return self.counts.culprit(self, row)
        return self.chosen[self.tabled_group[2 * (row - self.first_table_row) + self.random_below(2)]]

    def shift_slacks_only(self, unit: cython.int, step: Long) -> cython.void:
        self.ticks += self.column_start[unit + 1] - self.column_start[unit]
        for place in range(self.column_start[unit], self.column_start[unit + 1]):
            self.slack[self.column_row[place]] += step * self.column_coefficient[place]

    def estimate(self, unit: cython.int, step: Long) -> cython.double:
        """Estimate what a step adds to the score, with the dependents' own costs, but not their rows nor tables."""
        delta: cython.double = step * self.unit_cost[unit]
        if self.has_counts:
            delta += self.counts.delta(self, unit, self.seats_step(unit, step))
        self.ticks += 4 + self.column_start[unit + 1] - self.column_start[unit]
        for place in range(self.column_start[unit], self.column_start[unit + 1]):
            delta += self.estimate_slack(self.column_row[place], step * self.column_coefficient[place])
        return delta

    def estimate_slack(self, row: cython.int, change: Long) -> cython.double:
        before = self.slack[row]
        after = before + change
        if min(before, after) >= self.needed_below[row]:
            return 0
        delta = self.penalty[row] * (shortfall(after, self.once[row]) - shortfall(before, self.once[row]))
        owner = self.owner[row]
        if owner >= 0 and max(before, after) >= self.needed_below[row] and self.need[owner] == (after > before):
            delta += self.unit_cost[owner] * (-1 if after > before else 1)
        return delta

    def choose(self, group: cython.int, unit: cython.int) -> cython.void:
        self.group_stamp[group] = self.steps
        if self.chosen[group] != unit:
            if self.chosen[group] >= 0:
                self.shift(self.chosen[group], -1)
            self.chosen[group] = unit
            if unit >= 0:
                self.shift(unit, 1)
            if self.link_start[group] < self.link_start[group + 1] and not self.is_moved[group]:
                self.is_moved[group] = True
                self.moved[self.moved_count] = group
                self.moved_count += 1
            if self.has_handed and self.handed.choice_of_group[group] >= 0:
                self.shift_handed(self.handed.choice_of_group[group], self.handed.position_of_unit[unit + 1])

    def shift_handed(self, choice: cython.int, position: cython.int) -> cython.void:
        cost = self.handed.list_changes(choice, position)
        self.handed.note_harm(choice)
        self.handed.place(choice, position)
        self.score += cost
        self.table_change += cost
        self.ticks += self.handed.ticks + 3 * self.handed.changes
        for index in range(self.handed.changes):
            self.shift_slack(self.handed.changed_row[index], self.handed.change[index])

    def assign(self, literal: cython.int) -> cython.void:
        """Make a 0-1 unit's literal true, unless that would empty a group that must have a member."""
        unit, group = literal >> 1, self.group_of[literal >> 1]
        if self.holds(literal):
            return
        if group < 0:
            self.nudge(unit, 1 - 2 * self.value[unit])
        elif not self.value[unit]:
            self.choose(group, unit)
        elif self.may_be_empty[group]:
            self.choose(group, NOWHERE)

    def nudge(self, unit: cython.int, step: Long) -> cython.void:
        """Move a unit that is in no choice. For a dependent, this moves the least value at which it is held."""
        target = min(max(self.value[unit] + step, 0), self.upper[unit])
        if self.owned_start[unit] == self.owned_start[unit + 1]:
            self.shift(unit, target - self.value[unit])
        elif step:
            self.touch(unit)
            self.held_at[unit] = target if step > 0 else min(target, self.held_at[unit])
            self.mark_stale(unit)

    def touch(self, unit: cython.int) -> cython.void:
        if self.unit_stamp[unit] != self.steps:
            self.unit_stamp[unit] = self.steps
            self.touched_unit[self.units_touched] = unit
            self.old_value[self.units_touched] = self.value[unit]
            self.old_held_at[self.units_touched] = self.held_at[unit]
            self.units_touched += 1

    def shift(self, unit: cython.int, step: Long) -> cython.void:
        self.touch(unit)
        self.value[unit] += step
        self.score += step * self.unit_cost[unit]
        self.ticks += 6 + 3 * (self.column_start[unit + 1] - self.column_start[unit])
        for place in range(self.column_start[unit], self.column_start[unit + 1]):
            self.shift_slack(self.column_row[place], step * self.column_coefficient[place])
        if self.has_counts and step:
            self.shift_seats(unit, self.seats_step(unit, step))

    def seats_step(self, unit: cython.int, step: Long) -> cython.int:
        return -step if self.unit_literal[unit] & 1 else step

    def shift_seats(self, variable: cython.int, step: cython.int) -> cython.void:
        self.counts.shift(variable, step)
        self.ticks += self.counts.ticks
        for index in range(self.counts.changes):
            self.shift_slack(self.counts.changed_row[index], self.counts.change[index])

    def shift_slack(self, row: cython.int, change: Long) -> cython.void:
        before = self.slack[row]
        after = self.slack[row] = before + change
        if self.row_stamp[row] != self.steps:
            self.row_stamp[row] = self.steps
            self.touched_row[self.rows_touched] = row
            self.old_slack[self.rows_touched] = before
            self.rows_touched += 1
        if min(before, after) < self.needed_below[row]:
            self.score += self.penalty[row] * (shortfall(after, self.once[row]) - shortfall(before, self.once[row]))
            if self.owner[row] >= 0:
                self.need[self.owner[row]] += (after < self.needed_below[row]) - (before < self.needed_below[row])
                self.mark_stale(self.owner[row])

    def mark_stale(self, dependent: cython.int) -> cython.void:
        if not self.is_stale[dependent]:
            self.is_stale[dependent] = True
            self.stale[self.stale_count] = dependent
            self.stale_count += 1

    def update_dependents(self) -> cython.void:
        """Bring the tables up to date, and each stale dependent to the least value that its rows allow."""
        level: Long
        if self.moved_count:
            self.update_tables()
        while self.stale_count:
            self.stale_count -= 1
            unit = self.stale[self.stale_count]
            self.is_stale[unit] = False
            level = max(self.held_at[unit], 1) if self.need[unit] else self.held_at[unit]
            if self.upper[unit] > 1 and self.need[unit]:
                self.ticks += 2 * (self.owned_start[unit + 1] - self.owned_start[unit])
                for place in range(self.owned_start[unit], self.owned_start[unit + 1]):
                    spare = max(self.slack[self.owned_row[place]], 0) // self.owned_coefficient[place]
                    level = max(level, self.upper[unit] - spare)
            if level != self.value[unit]:
                self.shift(unit, level - self.value[unit])

    def update_tables(self) -> cython.void:
        """Charge the tables for all moved groups at once, so that those which make room never conflict."""
        twice: Long = 0  # a table between two of them is met from both sides, and the others count double
        for index in range(self.moved_count):
            self.new_option[self.moved[index]] = self.option_of[self.chosen[self.moved[index]] + 1]
        for index in range(self.moved_count):
            group = self.moved[index]
            left, taken, width = self.option[group], self.new_option[group], self.size(group) + 1
            self.ticks += 2 * (self.link_start[group + 1] - self.link_start[group])
            for link in range(self.link_start[group], self.link_start[group + 1]):
                other, first = self.link_group[link], self.link_cell[link]
                before = self.cell[first + width * self.option[other] + left]
                after = self.cell[first + width * self.new_option[other] + taken]
                twice += self.link_scale[link] * ((after >> 1) - (before >> 1)) * (2 - self.is_moved[other])
                if (before ^ after) & 1 and (other > group or not self.is_moved[other]):
                    self.shift_slack(self.link_row[link], (before & 1) - (after & 1))
        for index in range(self.moved_count):
            group = self.moved[index]
            self.option[group], self.is_moved[group] = self.new_option[group], False
        self.moved_count = 0
        self.table_change += twice // 2
        self.score += twice // 2

    def estimate_tables(self, group: cython.int, unit: cython.int) -> cython.double:
        """Return what the group's tables would add to the score at this member, or at none."""
        left, taken, width = self.option[group], self.option_of[unit + 1], self.size(group) + 1
        delta: cython.double = 0
        self.ticks += 2 * (self.link_start[group + 1] - self.link_start[group])
        for link in range(self.link_start[group], self.link_start[group + 1]):
            line = self.link_cell[link] + width * self.option[self.link_group[link]]
            before, after = self.cell[line + left], self.cell[line + taken]
            delta += self.link_scale[link] * ((after >> 1) - (before >> 1))
            if (before ^ after) & 1:
                delta += ((after & 1) - (before & 1)) * self.penalty[self.link_row[link]]
        if self.has_handed and self.handed.choice_of_group[group] >= 0:
            delta += self.handed.list_changes(
                self.handed.choice_of_group[group], self.handed.position_of_unit[unit + 1]
            )
            self.ticks += self.handed.ticks
            for index in range(self.handed.changes):
                delta += self.estimate_slack(self.handed.changed_row[index], self.handed.change[index])
        return delta

    def settle(self, threshold: cython.double) -> cython.void:
        if self.score <= threshold:
            self.commit()
        else:
            self.undo()

    def commit(self) -> cython.void:
        for index in range(self.rows_touched):
            row, before = self.touched_row[index], self.old_slack[index]
            if min(before, self.slack[row]) < 0:
                self.shift_violation(row, before, self.slack[row])
        for index in range(self.units_touched):
            unit = self.touched_unit[index]
            self.cost += self.unit_cost[unit] * (self.value[unit] - self.old_value[index])
            self.set_digits(unit)
        self.cost += self.table_change
        self.keep_if_best()

    def set_digits(self, unit: cython.int) -> cython.void:
        """Write a unit's value into its digits."""
        if self.upper[unit]:
            rest: Long = self.value[unit]
            negated: cython.int = self.unit_literal[unit] & 1
            digit: cython.int = self.next_digit[unit]
            while digit >= 0:
                is_set: cython.bint = self.digit_size[digit] <= rest
                rest -= self.digit_size[digit] * is_set
                self.set_true(2 * digit + (negated == is_set))
                digit = self.next_digit[digit]
            self.set_true(2 * unit + (negated == rest))

    def undo(self) -> cython.void:
        for index in range(self.rows_touched):
            row, before = self.touched_row[index], self.old_slack[index]
            if self.owner[row] >= 0:
                needed_below = self.needed_below[row]
                self.need[self.owner[row]] += (before < needed_below) - (self.slack[row] < needed_below)
            self.slack[row] = before
        for index in range(self.units_touched):
            unit = self.touched_unit[index]
            if self.has_counts and self.value[unit] != self.old_value[index]:
                self.counts.shift(unit, self.seats_step(unit, self.old_value[index] - self.value[unit]))
                self.ticks += self.counts.ticks
            self.value[unit], self.held_at[unit] = self.old_value[index], self.old_held_at[index]
            group = self.group_of[unit]
            if group >= 0 and (self.value[unit] or self.chosen[group] == unit):
                self.chosen[group] = unit if self.value[unit] else NOWHERE
                self.option[group] = self.new_option[group] = self.option_of[self.chosen[group] + 1]
                if self.has_handed and self.handed.choice_of_group[group] >= 0:
                    position = self.handed.position_of_unit[self.chosen[group] + 1]
                    self.handed.place(self.handed.choice_of_group[group], position)


def _by_unit(form: NormalForm, is_listed: Any, signed: Any) -> Columns:
    start, row, coefficient = transpose(form.start, form.literal & ~1, signed, form.variables, is_listed.view(np.uint8))
    return Columns(start[::2].copy(), row, coefficient)


def _typical_step(form: NormalForm, roles: Any) -> Any:
    """Return each row's mean coefficient, without its owner's, which is the largest."""
    is_owned = roles.owner >= 0
    total = segment_sums(form.coefficient, form.start) - form.largest * is_owned
    return np.maximum(total / np.maximum(form.length - is_owned, 1), 1)
