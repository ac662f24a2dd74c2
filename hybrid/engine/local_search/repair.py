"""Min-conflicts search with row weights, for assignment problems: moves within choices, and exchanges between them."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, ConstTrits, Ints, Long, Longs
from cython.cimports.hybrid.engine.local_search.grouped import GroupedWalk

from ...core.form import NormalForm

TABU = cython.declare(cython.int, 1)
DECAY_EVERY = cython.declare(cython.int, 20)  # steps without improvement
SOFT_RAISE = cython.declare(cython.double, 0.2)
STEP_TICKS = cython.declare(cython.int, 30_000)  # after this, a step settles for the moves it has tried
# Restarts take turns: (whether all violated rows are penalised or just the chosen one, what a decay keeps).
REGIMES = ((True, 0.95), (False, 0.9), (True, 0.99), (False, 0.98))
EPSILON = cython.declare(cython.double, 1e-9)
CULPRITS = cython.declare(cython.int, 12)  # drawn for a step; a pair that meets twice has 4, and all should come up
ANY = cython.declare(cython.int, -1)


@cython.final
@cython.cclass
class RepairSearch(GroupedWalk):
    """Each step tries the moves that help one violated row, and makes the best unless it does harm.

    A move is one or two literals to make true. Where one is a member, its group's chosen member leaves.
    """

    needing_start: ConstInts  # the rows that hold each dependent
    needing_row: ConstInts
    substitute: Ints  # per group: its member in a row that the moving member is leaving
    substitute_stamp: Longs
    stamp: Long
    tried_at: Longs  # per group
    stalls: Long
    penalises_all: cython.bint
    kept: cython.double
    step_ends: Long
    best_delta: cython.double
    ties: cython.int
    first_literal: cython.int
    second_literal: cython.int

    def __init__(self, form: NormalForm, incidence: Any, seed: int) -> None:
        super().__init__(form, incidence, seed)
        self.balance_penalties()
        self.needing_start, self.needing_row = form.columns.start, form.columns.row
        self.substitute = np.empty(len(self.chosen), np.int32)
        self.substitute_stamp = np.zeros(len(self.chosen), np.int64)
        self.tried_at = np.full(len(self.chosen), -1, np.int64)
        self.stamp = self.stalls = 0

    def restart(self, start: ConstTrits, restarts: int) -> None:
        """Forget the weights and begin again from these values; those that are unset are random."""
        self.penalises_all, self.kept = REGIMES[restarts % len(REGIMES)]
        with cython.nogil:
            self.reset(start)

    def run(self, ticks: Long) -> bool:
        limit = self.ticks + ticks
        with cython.nogil:
            while self.ticks < limit and not self.is_done():
                self._step()
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _step(self) -> cython.void:
        row = self.random_violated()
        self.steps += 1
        self.best_delta = 1e300
        self.step_ends = self.ticks + STEP_TICKS
        if self.has_counts and row >= self.counts.first_row:
            self._try_to_part(row)
        else:
            self._try_to_help(row)
        if self.best_delta < EPSILON:
            self._make(self.first_literal)
            if self.second_literal >= 0:
                self._make(self.second_literal)
            self.keep_if_best()
        if self.best_delta > -EPSILON:
            self._penalise_violated(row)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _penalise_violated(self, row: cython.int) -> cython.void:
        if self.penalises_all and not self.weight[row]:
            self.penalise_violated_hard()
        else:
            self.raise_penalty(row, SOFT_RAISE if self.weight[row] else 1)
        self.stalls += 1
        if self.stalls % DECAY_EVERY == 0:
            self.decay_penalties(self.kept)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _make(self, literal: cython.int) -> cython.void:
        if self.group_of[literal] >= 0:
            leaver = self.chosen[self.group_of[literal]]
            self.flipped_at[leaver >> 1] = self.steps
            self.apply(leaver ^ 1)
        self.flipped_at[literal >> 1] = self.steps
        self.apply(literal)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _try_to_help(self, row: cython.int) -> cython.void:
        """Try the moves behind the row's false literals, from a random one on, while the step lasts."""
        length = self.start[row + 1] - self.start[row]
        entry = self.start[row] + self.random_below(length)
        self.ticks += 8 + length
        for _ in range(length):
            entry = entry + 1 if entry + 1 < self.start[row + 1] else self.start[row]
            literal = self.literal[entry]
            if self.truth[literal]:
                continue
            if self.ticks > self.step_ends and self.best_delta < 1e300:
                return
            self._try_for(literal)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _try_to_part(self, row: cython.int) -> cython.void:
        """Try the moves that end a meeting too many."""
        self.ticks += 8
        for _ in range(CULPRITS):
            variable = self.counts.culprit(self, row)
            if variable >= 0:
                self._try_for(2 * variable + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _try_for(self, literal: cython.int) -> cython.void:
        """Try the moves that make a false literal true."""
        if self.group_of[literal] >= 0:
            self._try_moves(self.group_of[literal], literal)
        elif self.group_of[literal ^ 1] >= 0:
            self._try_leaving(self.group_of[literal ^ 1])
        elif self.is_dependent[literal ^ 1]:
            self._try_to_release(literal ^ 1)
        elif not self._is_tabu(literal):
            log_size = self.log_size
            self._consider(self.trial(literal), literal, -1)
            self.retract(literal, log_size)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _try_to_release(self, dependent: cython.int) -> cython.void:
        """Try the moves that help the rows which need this dependent."""
        self.ticks += 2 * (self.needing_start[dependent + 1] - self.needing_start[dependent])
        for place in range(self.needing_start[dependent], self.needing_start[dependent + 1]):
            row = self.needing_row[place]
            if self.slack[row] < self.needed_below[row]:
                self._try_to_help(row)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _try_leaving(self, group: cython.int) -> cython.void:
        if self.tried_at[group] != self.steps:
            self.tried_at[group] = self.steps
            self._try_moves(group, ANY)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _try_moves(self, group: cython.int, only: cython.int) -> cython.void:
        """Try moving the group to this member, or to any, alone and in exchanges."""
        leaver = self.chosen[group]
        self._note_substitutes(leaver)
        log_size = self.log_size
        delta = self.trial(leaver ^ 1)
        left = self.log_size
        first = self.group_start[group]
        for place in range(first, self.group_start[group + 1] if only == ANY else first + 1):
            joiner = self.member[place] if only == ANY else only
            if joiner != leaver and not self._is_tabu(joiner):
                moved = delta + self.trial(joiner)
                self._consider(moved, joiner, -1)
                self._try_exchanges(joiner, moved)
                self.retract(joiner, left)
        self.retract(leaver ^ 1, log_size)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _note_substitutes(self, leaver: cython.int) -> cython.void:
        self.stamp += 1
        for place in range(self.column_start[leaver ^ 1], self.column_start[(leaver ^ 1) + 1]):
            row = self.column_row[place]
            self.ticks += self.start[row + 1] - self.start[row]
            for entry in range(self.start[row], self.start[row + 1]):
                group = self.group_of[self.literal[entry] ^ 1]
                if group >= 0:
                    self.substitute[group] = self.literal[entry] ^ 1
                    self.substitute_stamp[group] = self.stamp

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _try_exchanges(self, joiner: cython.int, delta: cython.double) -> cython.void:
        """Where the joiner overfills a row, send each occupant to a row that has just been left."""
        log_size = self.log_size
        for place in range(self.column_start[joiner ^ 1], self.column_start[(joiner ^ 1) + 1]):
            row = self.column_row[place]
            if self.slack[row] >= 0:
                continue
            self.ticks += self.occupant_count[row]
            for index in range(self.start[row], self.start[row] + self.occupant_count[row]):
                occupant = self.occupant[index]
                group = self.group_of[occupant]
                if self.substitute_stamp[group] != self.stamp or group == self.group_of[joiner]:
                    continue
                substitute = self.substitute[group]
                if substitute == occupant or self._is_tabu(substitute):
                    continue
                without = delta + self.trial(occupant ^ 1)
                without += self.trial_parting(joiner, occupant)
                # Joining can only lower the score through a row that the substitute helps.
                if (
                    without < self.best_delta + EPSILON
                    or self.column_start[substitute + 1] > self.column_start[substitute]
                ):
                    left = self.log_size
                    self._consider(without + self.trial(substitute), joiner, substitute)
                    self.retract(substitute, left)
                self.retract(occupant ^ 1, log_size)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_tabu(self, literal: cython.int) -> cython.bint:
        return self.steps - self.flipped_at[literal >> 1] <= TABU

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _consider(self, delta: cython.double, first: cython.int, second: cython.int) -> cython.void:
        """Keep the least harmful move, and a random one of equals."""
        if delta > self.best_delta + EPSILON:
            return
        self.ties = 1 if delta < self.best_delta - EPSILON else self.ties + 1
        if self.ties == 1 or self.random_below(self.ties) == 0:
            self.best_delta = delta
            self.first_literal = first
            self.second_literal = second
