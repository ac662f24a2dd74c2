"""Turns a floating-point LP answer into a safe bound, by weak duality in exact integers.

The method is Neumaier and Shcherbina's (2004).
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Indices, Numbers, Partial, segment_sums
from ...core.form import NormalForm
from ..propagation.residual import system_of

LEAST_FAST_PRECISION = 24  # bits; with fewer to spare in int64 we use Python's integers
SLOW_PRECISION = 80


class Certificate(NamedTuple):
    """A verified dual solution. Within its bounds, all solutions cost at least `(total + reduced costs) / scale`."""

    total: int
    scale: int
    reduced: Numbers

    @property
    def bound(self) -> int:
        return -(-self.total // self.scale)

    def forced(self, values: Partial, cutoff: int) -> Indices:
        """Fix by reduced costs: return the literals of free variables that every solution below the cutoff has."""
        room = (cutoff - 1) * self.scale - self.total
        reduced = self.reduced[: len(values)]
        variables = np.flatnonzero((values < 0) & (np.abs(reduced) > room))
        return np.asarray(2 * variables + (reduced[variables] > 0), np.int32)


class LinearProgram:
    """A form as `min cost @ x` with `A x >= right`, in integers, by columns.

    After the form's variables comes one column per soft row, for its shortfall.
    """

    def __init__(self, form: NormalForm) -> None:
        system = system_of(form)
        soft = np.flatnonzero(form.weight).astype(np.int32)
        once, degree = form.once[soft] > 0, form.degree[soft]
        column = np.concatenate([system.variable, form.variables + np.arange(len(soft))])
        order = np.argsort(column, kind="stable")
        self.cost = np.concatenate([system.objective, form.weight[soft]])
        self.offset = system.offset
        self.right = system.lower
        self.upper = np.concatenate([np.ones(form.variables, np.int64), np.where(once, 1, degree)])
        self.start = np.searchsorted(column[order], np.arange(len(self.cost) + 1)).astype(np.int32)
        self.row = np.concatenate([form.row_of_entry, soft], dtype=np.int32)[order]
        self.coefficient = np.concatenate([system.coefficient, np.where(once, degree, 1)])[order]
        sizes = np.abs(self.coefficient.astype(float)) * self.upper[column[order]]
        self._reach = np.bincount(self.row, sizes, form.rows) + np.abs(self.right.astype(float))
        self._cost_reach = float(np.abs(self.cost.astype(float)) @ self.upper)

    def certify(self, multipliers: Floats, values: Partial, *, ray: bool = False) -> Certificate:
        """Bound the cost of all completions of the values by weak duality, which holds for any multipliers.

        For a ray the cost counts as zero, so that a positive bound means that there is no completion.
        """
        multipliers = np.clip(np.nan_to_num(multipliers), 0, 1e100)
        magnitude = float(multipliers @ self._reach) + (0 if ray else self._cost_reach) + 1
        precision = 60 - math.ceil(math.log2(magnitude))
        # Rounding the multipliers loses up to the rows' reach, in units of 2 ** -precision.
        if precision >= LEAST_FAST_PRECISION or (
            precision >= 0 and not ray and self._reach.sum() < 1e-12 * magnitude * 2.0**precision
        ):
            duals = np.rint(np.ldexp(multipliers, precision)).astype(np.int64)
        else:
            precision = SLOW_PRECISION
            duals = np.array([int(dual) for dual in np.ldexp(multipliers, precision)], object)
        scale = 1 << precision
        reduced = -segment_sums(self.coefficient * duals[self.row], self.start)
        if not ray:
            reduced += self.cost.astype(duals.dtype) * scale
        cheapest = np.where(reduced < 0, self.upper, 0)
        cheapest[: len(values)][values >= 0] = values[values >= 0]
        total = int((duals * self.right).sum()) + int((reduced * cheapest).sum())
        return Certificate(total + (0 if ray else self.offset * scale), scale, reduced)
