"""A walk that knows, for every variable, how much flipping it would lower the score."""

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstTrits, Doubles, Flags, Ints, Long
from cython.cimports.hybrid.engine.local_search.distance import shortfall
from cython.cimports.hybrid.engine.local_search.walk import Walk

from ...core.form import NormalForm


class ScoredWalk(Walk):
    def __init__(self, form: NormalForm, seed: int) -> None:
        super().__init__(form, form.columns, seed)
        self.gain: Doubles = np.zeros(form.variables)
        # Holds every variable with a positive gain, and some that have lost it since.
        self.promising: Ints = np.empty(form.variables, np.int32)
        self.is_promising: Flags = np.zeros(form.variables, np.uint8)
        self.promising_count = 0

    def check(self) -> None:
        """Assert that the incremental gains equal recomputed ones."""
        super().check()
        form = self.form
        row = form.row_of_entry
        now = np.asarray(self.slack)[row]
        then = now + np.where(np.asarray(self.truth)[form.literal], -form.coefficient, form.coefficient)
        change = np.where(form.once[row], 1 * (now < 0) - (then < 0), np.minimum(then, 0) - np.minimum(now, 0))
        expected = np.bincount(form.literal >> 1, change * np.asarray(self.penalty)[row], form.variables)
        assert np.allclose(expected, np.asarray(self.gain), atol=1e-6)

    def reset(self, start: ConstTrits, p_zero: cython.double) -> cython.void:
        """Forget the weights. Take the given values, and where one is unset, 0 with probability `p_zero`."""
        variable: cython.int
        row: cython.int
        self.decay_penalties(0)
        for variable in range(len(self.gain)):
            self.set_true(2 * variable + (self.chance(p_zero) if start[variable] < 0 else start[variable] == 0))
            self.gain[variable] = 0
        self.recount()
        for row in range(len(self.degree)):
            self.add_gains(row, self.penalty[row])
        self.keep_if_best()

    def flip(self, variable: cython.int) -> cython.void:
        gain = self.gain[variable]
        won = 2 * variable + self.truth[2 * variable]
        self.set_true(won)
        self.ticks += 8 + self.column_start[2 * variable + 2] - self.column_start[2 * variable]
        for literal in range(2 * variable, 2 * variable + 2):
            sign = 1 if literal == won else -1
            for entry in range(self.column_start[literal], self.column_start[literal + 1]):
                row = self.column_row[entry]
                before = self.slack[row]
                after = self.slack[row] = before + sign * self.column_coefficient[entry]
                if min(before, after) < self.largest[row]:
                    self.rescore(row, before, after)
                    if min(before, after) < 0:
                        self.shift_violation(row, before, after)
        self.gain[variable] = 0  # the rows' updates above do not hold for the flipped variable itself
        self.add_gain(variable, -gain)
        self.steps += 1
        self.flipped_at[variable] = self.steps
        self.keep_if_best()

    @cython.final
    def rescore(self, row: cython.int, before: Long, after: Long) -> cython.void:
        once = self.once[row]
        penalty = self.penalty[row]
        if self.largest[row] == 1 and not once:
            self.rescore_count(row, max(before, after), penalty if after < before else -penalty)
            return
        worsened = shortfall(after, once) - shortfall(before, once)
        self.ticks += 2 * (self.start[row + 1] - self.start[row])
        for entry in range(self.start[row], self.start[row + 1]):
            literal = self.literal[entry]
            step = (1 - 2 * self.truth[literal]) * self.coefficient[entry]
            change = worsened - shortfall(after + step, once) + shortfall(before + step, once)
            self.add_gain(literal >> 1, penalty * change)

    @cython.final
    def rescore_count(self, row: cython.int, slack: Long, change: cython.double) -> cython.void:
        """Update the gains for a row of ones that has moved between `slack` and one less."""
        if slack == 0 or slack == 1:  # at 1 the true literals turn critical; at 0 the false ones start to help
            self.ticks += self.start[row + 1] - self.start[row]
            for entry in range(self.start[row], self.start[row + 1]):
                if self.truth[self.literal[entry]] == slack:
                    self.add_gain(self.literal[entry] >> 1, -change if slack else change)

    def add_gains(self, row: cython.int, penalty: cython.double) -> cython.void:
        """Add the row's part in its variables' gains, at this penalty."""
        slack = self.slack[row]
        if slack >= self.largest[row]:
            return
        once = self.once[row]
        self.ticks += 2 * (self.start[row + 1] - self.start[row])
        for entry in range(self.start[row], self.start[row + 1]):
            literal = self.literal[entry]
            step = (1 - 2 * self.truth[literal]) * self.coefficient[entry]
            change = shortfall(slack, once) - shortfall(slack + step, once)
            self.add_gain(literal >> 1, penalty * change)

    @cython.final
    def add_gain(self, variable: cython.int, amount: cython.double) -> cython.void:
        self.gain[variable] += amount
        if not self.is_promising[variable] and self.gain[variable] > 0:
            self.is_promising[variable] = True
            self.promising[self.promising_count] = variable
            self.promising_count += 1

    @cython.final
    def beats(self, variable: cython.int, contender: cython.int) -> cython.bint:
        """Say whether a variable is the better flip: by its gain, and then by being flipped longest ago."""
        if self.gain[variable] != self.gain[contender]:
            return self.gain[variable] > self.gain[contender]
        return self.flipped_at[variable] < self.flipped_at[contender]

    def set_penalty(self, row: cython.int, penalty: cython.double) -> cython.void:
        self.add_gains(row, penalty - self.penalty[row])
        self.penalty[row] = penalty
