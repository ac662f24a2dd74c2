"""Ejection chains (Glover, 1996): where a move has harmed a row, the best of a few further moves repairs it."""

import cython
from cython.cimports.hybrid.core.views import Long
from cython.cimports.hybrid.engine.local_search.annealing.state import State
from cython.cimports.hybrid.engine.local_search.distance import shortfall

CANDIDATES = cython.declare(cython.int, 2)  # the most moves compared for a link; more chains beat better ones
DESTINATIONS = cython.declare(cython.int, 16)  # the members compared where a group must leave its own
# So often, only those within this reach of the leaver are: in a long choice, such as a start time, they are alike.
NEAR, REACH = cython.declare(cython.double, 0.6), cython.declare(cython.int, 3)
DEPTH = cython.declare(cython.int, 4)  # of dependents, through which a row is traced back to a decision
HOPE = cython.declare(cython.double, 1.3)  # a chain goes on if to repair this many times its harm would save it
NOWHERE = cython.declare(cython.int, -1)
WORST = cython.declare(cython.double, 1e300)


class EjectionChain:
    def __init__(self, state: State) -> None:
        self.state = state
        self.best_unit: cython.int = 0  # the best move so far
        self.best_step: Long = 0
        self.best_delta: cython.double = 0

    def most_harmed(self) -> cython.int:
        """Return the row that the chain has harmed most, or -1 if even repairing them all would be far from enough.

        The cost of a table that was handed over counts as a further row, numbered after all the others.
        """
        worst: cython.int = NOWHERE
        most: cython.double = 0
        total: cython.double = 0
        self.state.ticks += self.state.rows_touched
        for index in range(self.state.rows_touched):
            row = self.state.touched_row[index]
            if self.state.slack[row] < 0:
                before = shortfall(self.state.old_slack[index], self.state.once[row])
                delta = self.state.penalty[row] * (shortfall(self.state.slack[row], self.state.once[row]) - before)
                if delta > 0:
                    total += delta
                    if delta > most or (delta == most and self.state.chance(0.5)):
                        worst, most = row, delta
        for index in range(self.state.handed.harmed_count if self.state.has_handed else 0):
            delta = self.state.handed.harm(index)
            total += max(delta, 0)
            if delta > most:
                worst, most = len(self.state.slack) + self.state.handed.harmed[index], delta
        return worst if self.state.score - self.state.threshold < HOPE * total else NOWHERE

    def repair(self, row: cython.int) -> cython.bint:
        """Make the best of a few moves that help the row. False if there is none."""
        if row >= len(self.state.slack):
            return self.lower_entry(row - len(self.state.slack))
        self.best_delta = WORST
        counter = row - self.state.handed.first_counter if self.state.has_handed else NOWHERE
        if row < self.state.first_table_row or (self.state.has_handed and self.state.handed.table_of_row[row] >= 0):
            self.gather(row, DEPTH)
        elif counter >= 0 and counter < self.state.handed.counters:
            self.consider_evicting(counter)
        else:
            self.consider_culprit(self.state.culprit(row))
        return self.make_best()

    def lower_entry(self, table: cython.int) -> cython.bint:
        """Make a move that lowers the entry of a table that was handed over. False if there is none."""
        unit = self.movable_option(table)
        if unit < 0:
            return False
        self.state.choose(self.state.group_of[unit], unit)
        return True

    def movable_option(self, table: cython.int) -> cython.int:
        """Pick a member of a choice that may still move, which lowers a table's entry."""
        side = self.state.random_below(2)
        if self.movable_group(table, side) < 0:
            side = 1 - side
        if self.movable_group(table, side) < 0:
            return NOWHERE
        return self.state.handed.better_option(self.state, table, side)

    def movable_group(self, table: cython.int, side: cython.int) -> cython.int:
        group = self.state.handed.group_of_choice[self.state.handed.choices[2 * table + side]]
        return group if group >= 0 and self.state.is_movable(self.state.chosen[group]) else NOWHERE

    def consider_evicting(self, counter: cython.int) -> cython.void:
        item, side = self.state.handed.random_item(self.state, counter), self.state.random_below(2)
        group = self.movable_group(item, side)
        if group < 0:
            group = self.movable_group(item, 1 - side)
        if group >= 0:
            self.consider_leaving(self.state.chosen[group])

    def consider_culprit(self, unit: cython.int) -> cython.void:
        if unit < 0 or not self.state.is_movable(unit):
            return
        if self.state.group_of[unit] >= 0 and self.state.value[unit]:
            self.consider_leaving(unit)
        else:
            self.consider(unit, 1 - 2 * self.state.value[unit], 0)

    def replace(self, leaver: cython.int) -> cython.bint:
        """Move a group from this member to the best of a few others."""
        self.best_delta = WORST
        self.consider_leaving(leaver)
        return self.make_best()

    def make_best(self) -> cython.bint:
        if self.best_delta == WORST:
            return False
        unit, group = self.best_unit, self.state.group_of[self.best_unit]
        if group < 0:
            self.state.nudge(unit, self.best_step)
        else:
            self.state.choose(group, unit if self.best_step > 0 else NOWHERE)
        return True

    def gather(self, row: cython.int, depth: cython.int) -> cython.void:
        if self.state.has_handed and self.state.handed.table_of_row[row] >= 0:
            unit = self.movable_option(self.state.handed.table_of_row[row])
            if unit >= 0:
                self.consider_joining(unit)
        length = self.state.length(row)
        entry = self.state.row_start[row] + self.state.random_below(length)
        remaining: cython.int = 1 + self.state.random_below(CANDIDATES)
        for _ in range(length):
            entry = entry + 1 if entry + 1 < self.state.row_start[row + 1] else self.state.row_start[row]
            unit, coefficient = self.state.row_unit[entry], self.state.row_coefficient[entry]
            self.state.ticks += 1
            room = self.state.upper[unit] - self.state.value[unit] if coefficient > 0 else self.state.value[unit]
            if not room or not self.state.is_movable(unit):
                continue
            group = self.state.group_of[unit]
            if group >= 0 and coefficient > 0:
                self.consider_joining(unit)
            elif group >= 0:
                self.consider_leaving(unit)
            elif coefficient < 0 and self.state.need[unit] and self.state.value[unit] > self.state.held_at[unit]:
                if depth:
                    self.gather(self.binding_row(unit), depth - 1)
            else:
                size = coefficient if coefficient > 0 else -coefficient
                step = min(max((size - 1 - self.state.slack[row]) // size, 1), room) * (1 if coefficient > 0 else -1)
                self.consider(unit, step, self.state.estimate(unit, step))
            remaining -= 1
            if not remaining:
                return
            if length > 4 * CANDIDATES:  # neighbours in a row are alike
                entry = self.state.row_start[row] + self.state.random_below(length)

    def binding_row(self, dependent: cython.int) -> cython.int:
        """Pick one of the rows that hold a dependent variable at its value."""
        first = self.state.owned_start[dependent]
        count = self.state.owned_start[dependent + 1] - first
        place = first + self.state.random_below(count)
        for _ in range(count):
            place = place + 1 if place + 1 < first + count else first
            self.state.ticks += 1
            steps_from_top = self.state.upper[dependent] - self.state.value[dependent] + 1
            if self.state.slack[self.state.owned_row[place]] < self.state.owned_coefficient[place] * steps_from_top:
                break
        return self.state.owned_row[place]

    def consider(self, unit: cython.int, step: Long, delta: cython.double) -> cython.void:
        delta += self.state.temperature * self.state.random_share()
        if delta < self.best_delta:
            self.best_unit, self.best_step, self.best_delta = unit, step, delta

    def consider_joining(self, joiner: cython.int) -> cython.void:
        in_rows = self.estimate_joining(joiner)
        self.consider(joiner, 1, in_rows + self.state.estimate_tables(self.state.group_of[joiner], joiner))

    def consider_leaving(self, leaver: cython.int) -> cython.void:
        group = self.state.group_of[leaver]
        first, count = self.state.group_start[group], self.state.size(group)
        delta = self.state.estimate(leaver, -1)
        if self.state.may_be_empty[group]:
            self.consider(leaver, -1, delta + self.state.estimate_tables(group, NOWHERE))
        self.state.shift_slacks_only(leaver, -1)
        place, looks = first + self.state.random_below(count), min(count, DESTINATIONS)
        if count > DESTINATIONS and self.state.chance(NEAR):
            place, looks = first + max(self.state.option_of[leaver + 1] - 2 - REACH, -1), 2 * REACH + 1
        for _ in range(looks):
            place = place + 1 if place + 1 < first + count else first
            joiner = self.state.member[place]
            if joiner != leaver:
                in_rows = delta + self.state.estimate(joiner, 1)
                self.consider(joiner, 1, in_rows + self.state.estimate_tables(group, joiner))
        self.state.shift_slacks_only(leaver, 1)

    def estimate_joining(self, joiner: cython.int) -> cython.double:
        leaver = self.state.chosen[self.state.group_of[joiner]]
        if leaver < 0:
            return self.state.estimate(joiner, 1)
        delta = self.state.estimate(leaver, -1)
        self.state.shift_slacks_only(leaver, -1)
        delta += self.state.estimate(joiner, 1)
        self.state.shift_slacks_only(leaver, 1)
        return delta
