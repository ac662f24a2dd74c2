"""A problem as immutable sparse arrays."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .core.arrays import segment_sums
from .errors import InputError

NO_LOWER = -(2**63)
NO_UPPER = 2**63 - 1
ROWS_AT_ONCE = 8192  # keeps the temporary arrays in the cache


@dataclass(frozen=True, eq=False)
class System:
    """Rows `lower <= sum(coefficient * variable) <= upper` over 0-1 variables, and a cost to minimise.

    Row `r` has the entries `start[r]:start[r + 1]`. An absent bound is the least or greatest int64.
    A row of weight 0 is hard. A soft row costs its weight per unit of distance, or just once if `once`.
    The cost is `offset + objective @ values` plus that of the soft rows.
    """

    start: NDArray[np.int32]
    variable: NDArray[np.int32]
    coefficient: NDArray[np.int64]
    lower: NDArray[np.int64]
    upper: NDArray[np.int64]
    weight: NDArray[np.int64]
    once: NDArray[np.bool_]
    objective: NDArray[np.int64]
    offset: int = 0

    def __post_init__(self) -> None:
        for field in vars(self).values():
            if isinstance(field, np.ndarray):
                field.flags.writeable = False

    @property
    def num_variables(self) -> int:
        return len(self.objective)

    @property
    def num_rows(self) -> int:
        return len(self.lower)

    def row(self, index: int) -> tuple[list[int], list[int], int | None, int | None]:
        """One row's variables, coefficients, lower bound and upper bound, with None for an absent bound."""
        entries = slice(self.start[index], self.start[index + 1])
        lower, upper = int(self.lower[index]), int(self.upper[index])
        return (
            self.variable[entries].tolist(),
            self.coefficient[entries].tolist(),
            None if lower == NO_LOWER else lower,
            None if upper == NO_UPPER else upper,
        )

    def distances(self, values: ArrayLike) -> NDArray[np.int64]:
        """How far each row is from satisfied, exactly."""
        checked, distances = self._checked(values), np.empty(self.num_rows, np.int64)
        for first in range(0, self.num_rows, ROWS_AT_ONCE):
            rows, start = slice(first, first + ROWS_AT_ONCE), self.start[first : first + ROWS_AT_ONCE + 1]
            entries = slice(start[0], start[-1])
            sums = segment_sums(self.coefficient[entries] * checked.take(self.variable[entries]), start - start[0])
            distances[rows] = (np.maximum(self.lower[rows], sums) - sums) + (sums - np.minimum(self.upper[rows], sums))
        return distances

    def evaluate(self, values: ArrayLike) -> tuple[NDArray[np.intp], int]:
        """The violated hard rows and the cost, exactly."""
        distance = self.distances(values)
        violated = np.flatnonzero(distance)
        weight = self.weight[violated]
        penalty = weight * np.where(self.once[violated], 1, distance[violated])
        cost = self.offset + int(self.objective[self._checked(values)].sum()) + int(penalty.sum())
        return violated[weight == 0], cost

    def _checked(self, values: ArrayLike) -> NDArray[np.bool_]:
        array = np.asarray(values)
        if array.shape != (self.num_variables,) or not ((array == 0) | (array == 1)).all():
            raise InputError(f"expected {self.num_variables} values, each 0 or 1")
        return array.astype(np.bool_)
