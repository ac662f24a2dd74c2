"""Bounds propagation to a fixpoint, with a trail for undo and a lower bound on the cost."""

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstFlags, ConstInts, ConstLongs, Flags, Ints, Long, Longs, Trits

from ...core.arrays import UNSET, Indices, segment_sums
from ...core.form import NormalForm

NO_ROW = cython.declare(cython.int, -1)


class Propagator:
    """A partial assignment of a form, closed under its hard rows and under `cost < cutoff`.

    A row's slack is how far it would exceed its degree if all its free literals came true.
    """

    def __init__(self, form: NormalForm, cutoff: Long) -> None:
        self.form = form
        self.start: ConstInts = form.start
        self.literal: ConstInts = form.literal
        self.coefficient: ConstLongs = form.coefficient
        self.degree: ConstLongs = form.degree
        self.weight: ConstLongs = form.weight
        self.once: ConstFlags = form.once
        self.cost: ConstLongs = form.cost
        self.largest: ConstLongs = form.largest
        self.column_start: ConstInts = form.columns.start
        self.column_row: ConstInts = form.columns.row
        self.column_coefficient: ConstLongs = form.columns.coefficient
        self.costly: ConstInts = np.flatnonzero(form.cost).astype(np.int32)
        self.soft: ConstInts = np.flatnonzero(form.weight).astype(np.int32)

        self.values = np.full(form.variables, UNSET, np.int8)
        self.slacks = np.empty(form.rows, np.int64)
        self.evidence = np.zeros(form.rows, np.uint8)  # the rows that ever forced, failed or bounded
        self.value: Trits = self.values
        self.slack: Longs = self.slacks
        self.used: Flags = self.evidence
        self.trail: Ints = np.empty(form.variables, np.int32)
        self.reason: Ints = np.empty(form.variables, np.int32)
        self.depth = self.head = self.ticks = 0
        self.conflict = self.bounding_row = NO_ROW
        self.cutoff = cutoff
        self.incurred_cost = form.offset  # the cost that the assignment has already incurred
        self.largest_step = form.cost.max(initial=0)  # no single literal adds more through one term or row

        covering: Ints = np.empty(form.rows, np.int32)
        count: cython.int = 0
        row: cython.int
        slack: Long
        for_free: Long
        with cython.nogil:
            for row in range(len(self.degree)):
                slack = for_free = -self.degree[row]
                for entry in range(self.start[row], self.start[row + 1]):
                    slack += self.coefficient[entry]
                    for_free += 0 if self.cost[self.literal[entry]] else self.coefficient[entry]
                self.slack[row] = slack
                if self.weight[row]:
                    self.incurred_cost += self.penalty(row, slack)
                    self.largest_step = max(self.largest_step, self.penalty(row, -self.largest[row]))
                elif for_free < 0:
                    covering[count] = row
                    count += 1
        self.covering: ConstInts = np.asarray(covering)[:count].copy()  # rows that cost something to meet

    def propagate_root(self) -> bool:
        """Propagate the rows alone, before any assumption. False means that they conflict."""
        row: cython.int
        for row in range(len(self.degree)):
            if self.weight[row] == 0 and self.slack[row] < self.largest[row]:
                if self.slack[row] < 0:
                    self.conflict = row
                    self.used[row] = True
                    return False
                self.force_from(row)
        return self.assume(np.empty(0, np.int32))

    def assume(self, literals: ConstInts) -> bool:
        """Make the literals true and propagate. After False, undo before anything else."""
        consistent: cython.bint = True
        with cython.nogil:
            self.conflict = NO_ROW
            for index in range(len(literals)):
                if self.value[literals[index] >> 1] < 0:
                    self.assign(literals[index], NO_ROW)
                consistent = consistent and self.is_true(literals[index])
            consistent = consistent and self.propagate()
        return consistent

    def dive(self, literals: ConstInts) -> bool:
        """Assume each free literal in turn, or its complement where it fails. False if both fail."""
        consistent: cython.bint = True
        with cython.nogil:
            for index in range(len(literals)):
                if consistent and self.value[literals[index] >> 1] < 0:
                    depth = self.depth
                    self.assign(literals[index], NO_ROW)
                    if not self.propagate():
                        self.backtrack(depth)
                        self.assign(literals[index] ^ 1, NO_ROW)
                        consistent = self.propagate()
        return consistent

    def undo(self, depth: cython.int) -> None:
        with cython.nogil:
            self.backtrack(depth)

    def lower_bound(self) -> int:
        """Return a bound on the cost of all completions. `bounding_row` is then the row that shows it, if one does."""
        return self.covering_bound()

    def ascent_bound(self) -> int:
        """Bound the cost by dual ascent: each open clause in turn takes what its cheapest literal has left to pay."""
        unpaid: Longs = np.array(self.cost)
        bound: Long = self.incurred_cost
        least: Long
        row: cython.int
        with cython.nogil:
            self.ticks += len(self.literal)
            for row in range(len(self.degree)):
                least = -1 if self.degree[row] == 1 and not self.weight[row] else 0
                entry = cython.cast(Long, self.start[row])
                while least and entry < self.start[row + 1]:
                    literal = self.literal[entry]
                    if not self.is_true(literal ^ 1):
                        remaining = 0 if self.is_true(literal) else unpaid[literal]
                        least = remaining if least < 0 else min(least, remaining)
                    entry += 1
                if least > 0:
                    bound += least
                    self.used[row] = True
                    for entry in range(self.start[row], self.start[row + 1]):
                        unpaid[self.literal[entry]] -= least
        return bound

    def explain(self, rows: Indices) -> Indices:
        """Return these rows, and all those that made their false literals false."""
        selected: Flags = np.zeros(len(self.degree), np.uint8)
        pending = rows.tolist()
        row: cython.int
        while pending:
            row = pending.pop()
            if row != NO_ROW and not selected[row]:
                selected[row] = True
                for entry in range(self.start[row], self.start[row + 1]):
                    if self.is_true(self.literal[entry] ^ 1):
                        pending.append(self.reason[self.literal[entry] >> 1])
        return np.flatnonzero(np.asarray(selected)).astype(np.int32)

    def check(self) -> None:
        """Assert that the incremental slacks equal recomputed ones."""
        form = self.form
        possible = self.values[form.literal >> 1] != (form.literal & 1)
        assert (self.slacks == segment_sums(form.coefficient * possible, form.start) - form.degree).all()

    def is_true(self, literal: cython.int) -> cython.bint:
        return self.value[literal >> 1] == 1 - (literal & 1)

    def assign(self, literal: cython.int, reason: cython.int) -> cython.void:
        self.value[literal >> 1] = 1 - (literal & 1)
        self.reason[literal >> 1] = reason
        self.trail[self.depth] = literal
        self.depth += 1

    def penalty(self, row: cython.int, slack: Long) -> Long:
        if slack >= 0:
            return 0
        return self.weight[row] if self.once[row] else -slack * self.weight[row]

    def force_from(self, row: cython.int) -> cython.void:
        """Assign the free literals that the row cannot do without."""
        self.ticks += self.start[row + 1] - self.start[row]
        for entry in range(self.start[row], self.start[row + 1]):
            if self.coefficient[entry] > self.slack[row] and self.value[self.literal[entry] >> 1] < 0:
                self.assign(self.literal[entry], row)
                self.used[row] = True

    def propagate_rows(self) -> cython.bint:
        self.conflict = NO_ROW
        while self.head < self.depth and self.conflict == NO_ROW:
            lost = self.trail[self.head] ^ 1
            self.head += 1
            self.incurred_cost += self.cost[lost ^ 1]
            self.ticks += 2 * (1 + self.column_start[lost + 1] - self.column_start[lost])
            # The column is finished even after a conflict, so that backtrack can undo whole literals.
            for entry in range(self.column_start[lost], self.column_start[lost + 1]):
                row = self.column_row[entry]
                before = self.slack[row]
                after = self.slack[row] = before - self.column_coefficient[entry]
                if self.weight[row]:
                    self.incurred_cost += self.penalty(row, after) - self.penalty(row, before)
                elif after < self.largest[row] and self.conflict == NO_ROW:
                    if after < 0:
                        self.conflict = row
                        self.used[row] = True
                    else:
                        self.force_from(row)
        return self.conflict == NO_ROW

    def force_from_cutoff(self) -> cython.void:
        """Rule out the free literals that would take the cost to the cutoff."""
        room = self.cutoff - self.incurred_cost
        self.ticks += len(self.costly) + len(self.soft)
        for index in range(len(self.costly)):
            literal = self.costly[index]
            if self.cost[literal] >= room and self.value[literal >> 1] < 0:
                self.assign(literal ^ 1, NO_ROW)
        for index in range(len(self.soft)):
            row = self.soft[index]
            slack = self.slack[row]
            if slack >= self.largest[row]:
                continue
            self.ticks += self.start[row + 1] - self.start[row]
            for entry in range(self.start[row], self.start[row + 1]):
                if (
                    self.value[self.literal[entry] >> 1] < 0
                    and self.penalty(row, slack - self.coefficient[entry]) - self.penalty(row, slack) >= room
                ):
                    self.assign(self.literal[entry], NO_ROW)

    def propagate(self) -> cython.bint:
        while self.propagate_rows() and self.incurred_cost < self.cutoff:
            if self.cutoff - self.incurred_cost <= self.largest_step:
                self.force_from_cutoff()
            if self.head == self.depth:
                return True
        return False

    def backtrack(self, depth: cython.int) -> cython.void:
        while self.depth > depth:
            self.depth -= 1
            lost = self.trail[self.depth] ^ 1
            self.value[lost >> 1] = -1
            if self.depth < self.head:
                self.incurred_cost -= self.cost[lost ^ 1]
                for entry in range(self.column_start[lost], self.column_start[lost + 1]):
                    row = self.column_row[entry]
                    before = self.slack[row]
                    self.slack[row] += self.column_coefficient[entry]
                    if self.weight[row]:
                        self.incurred_cost += self.penalty(row, self.slack[row]) - self.penalty(row, before)
        self.head = min(self.head, self.depth)

    def cost_to_cover(self, row: cython.int) -> Long:
        """Bound what the row's free literals must still cost: enough of them, each at the least cost.

        It counts the fewest that can reach the degree, largest coefficient first.
        """
        missing: Long = self.degree[row]
        cheapest: Long = 0
        self.ticks += self.start[row + 1] - self.start[row]
        for entry in range(self.start[row], self.start[row + 1]):
            literal = self.literal[entry]
            if self.value[literal >> 1] < 0 and self.cost[literal]:
                cheapest = self.cost[literal] if cheapest == 0 else min(cheapest, self.cost[literal])
            elif not self.is_true(literal ^ 1):
                missing -= self.coefficient[entry]
        count: Long = 0
        below: Long = self.largest[row] + 1
        size: Long
        copies: Long
        rounds: cython.int = 0
        while missing > 0 and below > 1:
            size = copies = 0
            self.ticks += self.start[row + 1] - self.start[row]
            for entry in range(self.start[row], self.start[row + 1]):
                literal = self.literal[entry]
                if size <= self.coefficient[entry] < below and self.value[literal >> 1] < 0 and self.cost[literal]:
                    copies = copies + 1 if self.coefficient[entry] == size else 1
                    size = self.coefficient[entry]
            rounds += 1
            if size == 0 or rounds > 32:  # stopping early only weakens the bound
                break
            count += min(copies, (missing + size - 1) // size)
            missing -= copies * size
            below = size
        return count * cheapest

    def covering_bound(self) -> Long:
        most: Long = 0
        self.bounding_row = NO_ROW
        for index in range(len(self.covering)):
            needed = self.cost_to_cover(self.covering[index])
            if needed > most:
                most = needed
                self.bounding_row = self.covering[index]
        if most:
            self.used[self.bounding_row] = True
        return self.incurred_cost + most
