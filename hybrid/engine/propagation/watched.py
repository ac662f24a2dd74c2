"""Propagation that can say why: watched literals for clauses, counters for other rows, and a reason for each value."""

from dataclasses import replace

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, ConstLongs, Flags, Ints, Long, Longs, Trits

from ...core.arrays import Values, segment_sums
from ...core.form import NormalForm, PbRow

# A clause is a run of words in the pool. Its first two literals are watched, and it is a link in each one's list.
SIZE = cython.declare(cython.int, 0)
GLUE = cython.declare(cython.int, 1)  # how many levels a learned clause spanned; 0 for one that stays
ROW = cython.declare(cython.int, 2)
NEXT = cython.declare(cython.int, 3)  # two words
RESUME = cython.declare(cython.int, 5)  # where the last search for a watch ended
BODY = cython.declare(cython.int, 6)
NONE = cython.declare(cython.int, -1)  # as a reason; one below that is a counted row, and one above a clause


class WatchedPropagator:
    """Propagates a form without soft rows. Its objective is a last counted row, which `cut_off` tightens.

    There is room for `spare` further variables, and for `room` words of further clauses.
    """

    def __init__(self, form: NormalForm, spare: int, room: int) -> None:
        is_clause = segment_sums((form.coefficient < form.degree[form.row_of_entry]).astype(np.int64), form.start) == 0
        costly = np.flatnonzero(form.cost)
        counted = form.only(~is_clause).with_rows([PbRow(costly ^ 1, form.cost[costly], 0)])
        order = np.lexsort((-counted.coefficient, counted.row_of_entry))
        no_cost = np.zeros(2 * (form.variables + spare), np.int64)
        counted = replace(counted, literal=counted.literal[order], coefficient=counted.coefficient[order], cost=no_cost)
        self.start: ConstInts = counted.start
        self.literal: ConstInts = counted.literal
        self.coefficient: ConstLongs = counted.coefficient
        self.column_start: ConstInts = counted.columns.start
        self.column_row: ConstInts = counted.columns.row
        self.column_coefficient: ConstLongs = counted.columns.coefficient
        self.row_number: ConstInts = np.append(np.flatnonzero(~is_clause), form.rows).astype(np.int32)
        self.spare: Longs = segment_sums(counted.coefficient, counted.start) - counted.degree  # what a row can lose
        self.slack: Longs = np.array(self.spare)
        self.offset: Long = form.offset

        capacity = form.variables + spare
        self.variables: cython.int = form.variables
        self.truth: Trits = np.full(2 * capacity, -1, np.int8)  # per literal
        self.level_of: Ints = np.zeros(capacity, np.int32)
        self.position: Ints = np.zeros(capacity, np.int32)
        self.reason: Ints = np.zeros(capacity, np.int32)
        self.trail: Ints = np.zeros(capacity, np.int32)
        self.level_start: Ints = np.zeros(capacity + 3, np.int32)
        self.cause: Ints = np.zeros(capacity + 1, np.int32)  # what `explain` found
        self.depth: cython.int = 0
        self.head: cython.int = 0
        self.level: cython.int = 0
        self.ticks: Long = 4 * form.size
        self.refuted: cython.bint = False
        self.evidence: Values = np.zeros(form.rows + 1, np.uint8)  # the rows that ever forced or failed
        self.used: Flags = self.evidence

        self.first_watch: Ints = np.full(2 * capacity, -1, np.int32)
        self.pool: Ints = np.empty(
            int((form.length[is_clause] + BODY).sum()) + room + 2 * capacity + 2 * BODY, np.int32
        )
        self.pool_size: cython.int = 0
        start: ConstInts = form.start
        literals: ConstInts = form.literal
        clauses: ConstInts = np.flatnonzero(is_clause).astype(np.int32)
        with cython.nogil:
            for index in range(len(clauses)):
                self.add_at_root(literals, start[clauses[index]], start[clauses[index] + 1], clauses[index])
            for index in range(len(self.slack)):
                self.refuted |= not self.force_from(index)

    def add_clause(self, literals: ConstInts) -> None:
        """Add a clause for good. It goes back to the root, so call it between searches."""
        self.backtrack(0)
        self.reserve(len(literals))
        self.add_at_root(literals, 0, len(literals), NONE)

    def reserve(self, size: Long) -> None:
        """Make room for a clause that stays."""
        if 4 * (self.pool_size + size + 2 * len(self.trail) + 2 * BODY) > 3 * len(self.pool):
            self.pool = np.resize(np.asarray(self.pool), 3 * len(self.pool) // 2 + size)

    def cut_off(self, cutoff: Long) -> None:
        """Require all further solutions to cost less than this."""
        row: cython.int = len(self.slack) - 1
        tighter: Long = self.spare[row] - (cutoff - 1 - self.offset)
        if tighter > 0:
            self.backtrack(0)
            self.spare[row] -= tighter
            self.slack[row] -= tighter
            self.refuted |= not self.force_from(row)

    def root_value(self, literal: cython.int) -> int:
        """Return 1 or 0 if the literal has that value whatever is assumed, and else -1."""
        return self.truth[literal] if self.truth[literal] >= 0 and self.level_of[literal >> 1] == 0 else -1

    def add_at_root(self, literals: ConstInts, first: cython.int, last: cython.int, row: cython.int) -> cython.void:
        size: cython.int = 0
        for entry in range(first, last):
            if self.truth[literals[entry]] == 1:
                return
            if self.truth[literals[entry]]:
                self.pool[self.pool_size + BODY + size] = literals[entry]
                size += 1
        if size > 1:
            self.attach(size, 0, row)
            return
        if row >= 0:
            self.used[row] = True
        if size:
            self.assign(self.pool[self.pool_size + BODY], NONE)
        else:
            self.refuted = True

    def attach(self, size: cython.int, glue: cython.int, row: cython.int) -> cython.int:
        """Make a clause of the literals that stand at the end of the pool."""
        clause = self.pool_size
        self.pool[clause + SIZE], self.pool[clause + GLUE], self.pool[clause + ROW] = size, glue, row
        self.pool[clause + RESUME] = 2
        self.watch(clause, 0)
        self.watch(clause, 1)
        self.pool_size += BODY + size
        return clause

    @cython.final
    def watch(self, clause: cython.int, slot: cython.int) -> cython.void:
        literal = self.pool[clause + BODY + slot]
        self.pool[clause + NEXT + slot] = self.first_watch[literal]
        self.first_watch[literal] = 2 * clause + slot

    @cython.final
    def assign(self, literal: cython.int, reason: cython.int) -> cython.void:
        self.truth[literal], self.truth[literal ^ 1] = 1, 0
        variable = literal >> 1
        self.level_of[variable], self.position[variable], self.reason[variable] = self.level, self.depth, reason
        self.trail[self.depth] = literal
        self.depth += 1

    def open_level(self) -> cython.void:
        self.level += 1
        self.level_start[self.level] = self.depth

    @cython.final
    def force_from(self, row: cython.int) -> cython.bint:
        """Assign the literals that a counted row cannot do without. False if it fails."""
        slack = self.slack[row]
        entry = self.start[row]
        while slack >= 0 and entry < self.start[row + 1] and self.coefficient[entry] > slack:
            if self.truth[self.literal[entry]] < 0:
                self.assign(self.literal[entry], NONE - 1 - row)
            entry += 1
        self.ticks += entry - self.start[row]
        if slack < 0 or entry > self.start[row]:
            self.used[self.row_number[row]] = True
        return slack >= 0

    def propagate(self) -> cython.int:
        """Return the clause or the row that fails, as a reason; or NONE."""
        conflict: cython.int = NONE
        while self.head < self.depth and conflict == NONE:
            lost = self.trail[self.head] ^ 1
            self.head += 1
            self.ticks += 8 + 4 * (self.column_start[lost + 1] - self.column_start[lost])
            # The column is finished even after a conflict, so that backtrack can undo whole literals.
            for place in range(self.column_start[lost], self.column_start[lost + 1]):
                row = self.column_row[place]
                self.slack[row] -= self.column_coefficient[place]
                is_tight: cython.bint = self.slack[row] < self.coefficient[self.start[row]]
                if conflict == NONE and is_tight and not self.force_from(row):
                    conflict = NONE - 1 - row
            if conflict == NONE:
                conflict = self.visit_watches(lost)
        return conflict

    @cython.final
    def visit_watches(self, lost: cython.int) -> cython.int:
        link: cython.int = NONE  # the word that points at this watch
        node: cython.int = self.first_watch[lost]
        while node >= 0:
            clause, slot = node >> 1, node & 1
            node = self.pool[clause + NEXT + slot]
            other = self.pool[clause + BODY + (slot ^ 1)]
            self.ticks += 4
            if self.truth[other] != 1:
                if self.rewatch(clause, slot):
                    if link == NONE:
                        self.first_watch[lost] = node
                    else:
                        self.pool[link] = node
                    continue
                if self.pool[clause + ROW] >= 0:
                    self.used[self.pool[clause + ROW]] = True
                if self.truth[other] == 0:
                    return clause
                self.assign(other, clause)
            link = clause + NEXT + slot
        return NONE

    @cython.final
    def rewatch(self, clause: cython.int, slot: cython.int) -> cython.bint:
        size, place = self.pool[clause + SIZE], self.pool[clause + RESUME]
        for _ in range(size - 2):
            self.ticks += 1
            literal = self.pool[clause + BODY + place]
            if self.truth[literal]:
                self.pool[clause + BODY + place] = self.pool[clause + BODY + slot]
                self.pool[clause + BODY + slot] = literal
                self.pool[clause + RESUME] = place
                self.watch(clause, slot)
                return True
            place = place + 1 if place + 1 < size else 2
        return False

    @cython.final
    def explain(self, reason: cython.int, variable: cython.int) -> cython.int:
        """List in `cause` false literals that force the variable, or the conflict if it is NONE. Return how many."""
        count: cython.int = 0
        if reason >= 0:
            for place in range(reason + BODY, reason + BODY + self.pool[reason + SIZE]):
                if self.pool[place] >> 1 != variable:
                    self.cause[count] = self.pool[place]
                    count += 1
            self.ticks += 2 * count
            return count
        row = NONE - 1 - reason
        before = self.depth if variable == NONE else self.position[variable]
        missing: Long = self.spare[row] + 1
        self.ticks += 3 * (self.start[row + 1] - self.start[row])
        for entry in range(self.start[row], self.start[row + 1]):
            literal = self.literal[entry]
            if literal >> 1 == variable or (self.truth[literal] == 0 and self.level_of[literal >> 1] == 0):
                missing -= self.coefficient[entry]
        for entry in range(self.start[row], self.start[row + 1]):  # the largest first, so that few are needed
            if missing <= 0:
                break
            literal = self.literal[entry]
            if self.truth[literal] == 0 and self.level_of[literal >> 1] and self.position[literal >> 1] < before:
                missing -= self.coefficient[entry]
                self.cause[count] = literal
                count += 1
        return count

    def backtrack(self, level: cython.int) -> cython.void:
        if level >= self.level:
            return
        while self.depth > self.level_start[level + 1]:
            self.depth -= 1
            lost = self.trail[self.depth] ^ 1
            self.truth[lost] = self.truth[lost ^ 1] = -1
            if self.depth < self.head:
                for place in range(self.column_start[lost], self.column_start[lost + 1]):
                    self.slack[self.column_row[place]] += self.column_coefficient[place]
            self.on_unassign(lost ^ 1)
        self.head = min(self.head, self.depth)
        self.level = level

    def on_unassign(self, literal: cython.int) -> cython.void:
        """Do nothing. A subclass hears here of each true literal that is taken back."""

    def forget(self, glue: cython.int, older_than: cython.int) -> cython.int:
        """Drop the learned clauses of more glue, and the old ones of just so much. Return how many are left.

        It must be called at the propagated root.
        """
        end: cython.int = self.pool_size
        clause: cython.int = 0
        learned: cython.int = 0
        self.ticks += end + len(self.first_watch)
        self.pool_size = 0
        for literal in range(len(self.first_watch)):
            self.first_watch[literal] = NONE
        while clause < end:
            size, own, row = self.pool[clause + SIZE], self.pool[clause + GLUE], self.pool[clause + ROW]
            is_kept: cython.bint = own == 0 or own < glue or (own == glue and clause >= older_than)
            left: cython.int = 0
            for place in range(clause + BODY, clause + BODY + size if is_kept else 0):
                is_kept = is_kept and self.truth[self.pool[place]] != 1
                if self.truth[self.pool[place]]:
                    self.pool[self.pool_size + BODY + left] = self.pool[place]
                    left += 1
            if is_kept:
                self.attach(left, own, row)
                learned += own > 0
            clause += BODY + size
        return learned

    def learned_clauses(self) -> list[list[int]]:
        """Return the learned clauses in the pool, and each literal of the root as a unit clause."""
        pool, clause, clauses = np.asarray(self.pool), 0, []
        while clause < self.pool_size:
            if pool[clause + GLUE]:
                clauses.append(pool[clause + BODY : clause + BODY + pool[clause + SIZE]].tolist())
            clause += BODY + pool[clause + SIZE]
        return clauses + [[own] for own in np.asarray(self.trail)[: self.depth].tolist() if self.root_value(own) == 1]
