"""The state that every local search keeps: an assignment, its violated rows and the best one seen."""

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstFlags, ConstInts, ConstLongs, Doubles, Flags, Ints, Long, Longs
from cython.cimports.hybrid.engine.local_search.distance import shortfall

from ...core.arrays import Values, segment_sums
from ...core.form import Columns, NormalForm


class Walk:
    """The base class of the local searches. It works on a form whose objective is all in soft rows.

    A row's slack is its sum less its degree. Its `penalty` is its weight in the search: what one unit of its shortfall
    adds to the score. That starts at `base_penalty`.
    """

    def __init__(self, form: NormalForm, columns: Columns, seed: cython.ulonglong) -> None:
        self.form = form
        self.start: ConstInts = form.start
        self.literal: ConstInts = form.literal
        self.coefficient: ConstLongs = form.coefficient
        self.degree: ConstLongs = form.degree
        self.weight: ConstLongs = form.weight
        self.once: ConstFlags = form.once
        self.largest: ConstLongs = form.largest
        self.column_start: ConstInts = columns.start
        self.column_row: ConstInts = columns.row
        self.column_coefficient: ConstLongs = columns.coefficient
        self.offset = form.offset
        self.random_state = seed

        self.truth: Flags = np.tile(np.array([0, 1], np.uint8), form.variables)  # per literal
        self.flipped_at: Longs = np.full(form.variables, -(2**62), np.int64)
        self.slack: Longs = np.empty(form.rows, np.int64)
        self.hard: Ints = np.empty(form.rows, np.int32)  # the violated rows
        self.soft: Ints = np.empty(form.rows, np.int32)
        self.place: Ints = np.empty(form.rows, np.int32)  # where a violated row stands in its list
        self.hard_count = self.soft_count = self.cost = self.steps = self.ticks = 0

        self.base_penalty: Doubles = np.ones(form.rows)
        self.penalty: Doubles = np.ones(form.rows)
        self.raised: Ints = np.empty(form.rows, np.int32)  # the rows whose penalty is above their unit
        self.is_raised: Flags = np.zeros(form.rows, np.uint8)
        self.raised_count = 0

        self.best: Flags = np.zeros(form.variables, np.uint8)
        self.changed: Ints = np.empty(form.variables, np.int32)  # flipped since `best` was saved
        self.is_changed: Flags = np.zeros(form.variables, np.uint8)
        self.changed_count = 0
        self.best_violations = form.rows + 1
        self.best_cost = self.cutoff = form.max_cost + 1
        self.target_cost = form.offset  # a solution at this cost ends the search

    def best_values(self) -> Values:
        """The assignment with the fewest violated hard rows so far, and of those the cheapest."""
        return np.array(self.best, np.uint8)

    def balance_penalties(self) -> None:
        """Scale each row, so that a typical flip weighs about the same in all of them."""
        row: cython.int
        total: cython.double
        soft_total: cython.double = 0
        soft_rows: cython.int = 0
        for row in range(len(self.degree)):
            total = 0
            for entry in range(self.start[row], self.start[row + 1]):
                total += self.coefficient[entry]
            typical = 1.0 if self.once[row] or total == 0 else total / (self.start[row + 1] - self.start[row])
            self.base_penalty[row] = 1 / typical
            if self.weight[row]:
                soft_total += self.weight[row] * typical
                soft_rows += 1
        for row in range(len(self.degree)):
            if self.weight[row]:
                self.base_penalty[row] = self.weight[row] / soft_total * soft_rows
            self.penalty[row] = self.base_penalty[row]

    def check(self) -> None:
        """Assert that the violated rows and the cost equal recomputed ones."""
        form = self.form
        slack = segment_sums(form.coefficient * np.asarray(self.truth)[form.literal], form.start) - form.degree
        if form.meetings is not None:
            assert form.evaluate(np.asarray(self.truth)[0::2]) == (self.hard_count, self.cost)
            return
        violated = np.flatnonzero((slack < 0) & (form.weight == 0))
        assert sorted(np.asarray(self.hard)[: self.hard_count]) == violated.tolist()
        short = np.where(form.once, slack < 0, np.maximum(-slack, 0))
        assert self.cost == form.offset + (form.weight * short).sum()

    def random_bits(self) -> cython.ulonglong:
        """Draw 64 random bits, by SplitMix64."""
        self.random_state += cython.cast(cython.ulonglong, 0x9E3779B97F4A7C15)
        bits = self.random_state
        bits = (bits ^ (bits >> 30)) * cython.cast(cython.ulonglong, 0xBF58476D1CE4E5B9)
        bits = (bits ^ (bits >> 27)) * cython.cast(cython.ulonglong, 0x94D049BB133111EB)
        return bits ^ (bits >> 31)

    def random_below(self, limit: cython.int) -> cython.int:
        return ((self.random_bits() >> 32) * limit) >> 32

    def random_share(self) -> cython.double:
        """Draw a number that is at least 0 and below 1."""
        return (self.random_bits() >> 11) / 9007199254740992.0

    def chance(self, probability: cython.double) -> cython.bint:
        return self.random_share() < probability

    def random_violated(self) -> cython.int:
        """Draw a violated hard row if there is any, and else a soft one."""
        if self.hard_count:
            return self.hard[self.random_below(self.hard_count)]
        return self.soft[self.random_below(self.soft_count)]

    def set_true(self, literal: cython.int) -> cython.void:
        """Change the assignment alone; the caller keeps the rows up to date."""
        variable = literal >> 1
        self.truth[literal] = True
        self.truth[literal ^ 1] = False
        if not self.is_changed[variable]:
            self.is_changed[variable] = True
            self.changed[self.changed_count] = variable
            self.changed_count += 1

    def recount(self) -> cython.void:
        self.hard_count = self.soft_count = 0
        self.cost = self.offset
        self.ticks += len(self.literal) + len(self.best)
        row: cython.int
        for row in range(len(self.degree)):
            slack = -self.degree[row]
            for entry in range(self.start[row], self.start[row + 1]):
                slack += self.coefficient[entry] * self.truth[self.literal[entry]]
            self.slack[row] = slack
            if slack < 0:
                self.shift_violation(row, 0, slack)

    def shift_violation(self, row: cython.int, before: Long, after: Long) -> cython.void:
        """Account for a change of slack where either value is negative."""
        if self.weight[row]:
            self.cost += self.weight[row] * (shortfall(after, self.once[row]) - shortfall(before, self.once[row]))
            if before >= 0:
                self.place[row] = self.soft_count
                self.soft[self.soft_count] = row
                self.soft_count += 1
            elif after >= 0:
                self.soft_count -= 1
                last = self.soft[self.place[row]] = self.soft[self.soft_count]
                self.place[last] = self.place[row]
        elif before >= 0:
            self.place[row] = self.hard_count
            self.hard[self.hard_count] = row
            self.hard_count += 1
        elif after >= 0:
            self.hard_count -= 1
            last = self.hard[self.place[row]] = self.hard[self.hard_count]
            self.place[last] = self.place[row]

    def keep_if_best(self) -> cython.void:
        if self.hard_count < self.best_violations or (self.hard_count == 0 and self.cost < self.best_cost):
            self.best_violations = self.hard_count
            self.best_cost = self.cost
            if self.hard_count == 0:
                self.cutoff = min(self.cutoff, self.cost)
            for index in range(self.changed_count):
                variable = self.changed[index]
                self.best[variable] = self.truth[2 * variable]
                self.is_changed[variable] = False
            self.changed_count = 0

    def is_done(self) -> cython.bint:
        return self.hard_count == 0 and (self.cost <= self.target_cost or self.soft_count == 0)

    def set_penalty(self, row: cython.int, penalty: cython.double) -> cython.void:
        self.penalty[row] = penalty

    def raise_penalty(self, row: cython.int, units: cython.double) -> cython.void:
        self.ticks += 2
        self.set_penalty(row, self.penalty[row] + units * self.base_penalty[row])
        if not self.is_raised[row]:
            self.is_raised[row] = True
            self.raised[self.raised_count] = row
            self.raised_count += 1

    def penalise_violated_hard(self) -> cython.void:
        for index in range(self.hard_count):
            self.raise_penalty(self.hard[index], 1)

    def decay_penalties(self, kept: cython.double) -> cython.void:
        """Shrink each raised penalty by the factor `kept`, but not below its base."""
        self.ticks += 2 * self.raised_count
        for index in range(self.raised_count - 1, -1, -1):
            row = self.raised[index]
            lowered = kept * self.penalty[row]
            if lowered < 1.000001 * self.base_penalty[row]:
                lowered = self.base_penalty[row]
                self.is_raised[row] = False
                self.raised_count -= 1
                self.raised[index] = self.raised[self.raised_count]
            self.set_penalty(row, lowered)
