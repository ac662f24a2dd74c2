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

    The cost is `offset + objective @ values`, plus that of the violated soft rows.

    Attributes:
        start: Row `r` has the entries `start[r]:start[r + 1]`.
        variable: The variable of each entry.
        coefficient: The coefficient of each entry.
        lower: Each row's lower bound. The least int64 stands for none.
        upper: Each row's upper bound. The greatest int64 stands for none.
        weight: 0 for a hard row. A soft row costs this for each unit of distance.
        once: Whether a soft row costs its weight just once instead.
        objective: The cost of each variable at 1.
        offset: The constant part of the cost.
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
        """The number of 0-1 variables."""
        return len(self.objective)

    @property
    def num_rows(self) -> int:
        """The number of rows, hard and soft."""
        return len(self.lower)

    def row(self, index: int) -> tuple[list[int], list[int], int | None, int | None]:
        """Read one row.

        Args:
            index: Its position.

        Returns:
            Its variables, coefficients, lower bound and upper bound, with None for an absent bound.
        """
        entries = slice(self.start[index], self.start[index + 1])
        lower, upper = int(self.lower[index]), int(self.upper[index])
        return (
            self.variable[entries].tolist(),
            self.coefficient[entries].tolist(),
            None if lower == NO_LOWER else lower,
            None if upper == NO_UPPER else upper,
        )

    def distances(self, values: ArrayLike) -> NDArray[np.int64]:
        """Measure exactly how far each row is from being satisfied.

        Args:
            values: A 0 or 1 for each variable.

        Returns:
            A distance for each row, which is 0 where the row holds.

        Raises:
            InputError: The values are not a 0 or 1 for each variable.
        """
        checked, distances = self._checked(values), np.empty(self.num_rows, np.int64)
        for first in range(0, self.num_rows, ROWS_AT_ONCE):
            rows, start = slice(first, first + ROWS_AT_ONCE), self.start[first : first + ROWS_AT_ONCE + 1]
            entries = slice(start[0], start[-1])
            sums = segment_sums(self.coefficient[entries] * checked.take(self.variable[entries]), start - start[0])
            distances[rows] = (np.maximum(self.lower[rows], sums) - sums) + (sums - np.minimum(self.upper[rows], sums))
        return distances

    def evaluate(self, values: ArrayLike) -> tuple[NDArray[np.intp], int]:
        """Check an assignment in exact arithmetic.

        Args:
            values: A 0 or 1 for each variable.

        Returns:
            The positions of the violated hard rows, and the cost.

        Raises:
            InputError: The values are not a 0 or 1 for each variable.
        """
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
