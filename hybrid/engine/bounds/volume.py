"""The volume algorithm (Barahona and Anbil, 2000): multipliers near the LP's duals, at one pass a step."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstDoubles, ConstInts, Doubles, Long

from ...core.arrays import Floats

MEMORY = cython.declare(cython.double, 0.03)  # the newest point's part in the running mean, at most
PATIENCE = cython.declare(cython.int, 15)  # steps without a better bound, after which the pace shrinks
FIRST_PACE = 0.1


class Volume:
    """Steps from the best multipliers along the violations of a running mean of points.

    Its numbers are floats, so a certificate must confirm any bound.
    """

    def __init__(self, program: Any) -> None:
        rows = len(program.right)
        sizes = np.abs(program.coefficient.astype(float))
        self.row_scale: object = np.bincount(program.row, minlength=rows) / np.maximum(
            np.bincount(program.row, sizes, rows), 1
        )
        self.start: ConstInts = program.start
        self.row: ConstInts = program.row
        self.coefficient: ConstDoubles = program.coefficient * np.asarray(self.row_scale)[program.row]
        self.right: ConstDoubles = program.right * self.row_scale
        self.cost: ConstDoubles = program.cost.astype(float)
        self.upper: ConstDoubles = program.upper.astype(float)
        self.offset: cython.double = program.offset
        self.best_multiplier: Doubles = np.zeros(rows)
        self.multiplier: Doubles = np.zeros(rows)
        self.missing: Doubles = np.zeros(rows)  # what each row lacks at the newest point
        self.mean_missing: Doubles = np.zeros(rows)
        self.mean_point: Doubles = np.zeros(len(program.cost))
        self.best_value: cython.double = -1e300
        self.pace: cython.double = FIRST_PACE
        self.steps: Long = 0
        self.stalls: cython.int = 0
        self.ticks: Long = 0

    def run(self, ticks: Long, target: cython.double) -> None:
        """Take steps for so many ticks. The target is the cost of a good solution, or a guess at it."""
        limit = self.ticks + ticks
        with cython.nogil:
            while self.ticks < limit:
                self.step(target)

    def multipliers(self) -> Floats:
        return np.asarray(np.asarray(self.best_multiplier) * self.row_scale)

    def point(self) -> Floats:
        """Return the running mean of the points, which nearly satisfies the rows."""
        return np.array(self.mean_point)

    def step(self, target: cython.double) -> cython.void:
        norm: cython.double = 1e-9
        agreement: cython.double = 0
        for row in range(len(self.multiplier)):
            if self.mean_missing[row] > 0 or self.best_multiplier[row] > 0:
                norm += self.mean_missing[row] * self.mean_missing[row]
        length = self.pace * max(target - self.best_value, 1.0) / norm if self.steps else 0.0
        for row in range(len(self.multiplier)):
            self.multiplier[row] = max(self.best_multiplier[row] + length * self.mean_missing[row], 0.0)
        self.steps += 1
        share = max(MEMORY * min(max(10 * self.pace, 0.1), 1.0), 1.0 / self.steps)
        value = self.relax(share)
        for row in range(len(self.multiplier)):
            self.mean_missing[row] += share * (self.missing[row] - self.mean_missing[row])
            if self.multiplier[row] > 0:
                agreement += self.missing[row] * self.mean_missing[row]
        if value > self.best_value:
            self.best_value, self.stalls = value, 0
            self.pace = min(self.pace * (1.1 if agreement >= 0 else 1.0), 2.0)
            for row in range(len(self.multiplier)):
                self.best_multiplier[row] = self.multiplier[row]
        else:
            self.stalls += 1
            if self.stalls % PATIENCE == 0:
                self.pace *= 0.66

    def relax(self, share: cython.double) -> cython.double:
        """Take each column that pays at these multipliers, and return the bound that they give."""
        value: cython.double = self.offset
        reduced: cython.double
        self.ticks += len(self.row) // 2 + 2 * len(self.cost) + 4 * len(self.multiplier) + 10
        for row in range(len(self.multiplier)):
            self.missing[row] = self.right[row]
            value += self.multiplier[row] * self.right[row]
        for column in range(len(self.cost)):
            reduced = self.cost[column]
            for entry in range(self.start[column], self.start[column + 1]):
                reduced -= self.multiplier[self.row[entry]] * self.coefficient[entry]
            self.mean_point[column] *= 1 - share
            if reduced < 0:
                value += reduced * self.upper[column]
                self.mean_point[column] += share * self.upper[column]
                for entry in range(self.start[column], self.start[column + 1]):
                    self.missing[self.row[entry]] -= self.coefficient[entry] * self.upper[column]
        return value
