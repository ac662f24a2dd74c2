"""Rows that follow from the model's, and say something of the principals alone."""

from __future__ import annotations

import threading
from collections import deque
from typing import NamedTuple

import numpy as np

from ...core.arrays import Indices, Numbers, Partial, segment_sums
from ...core.form import PbRow
from ..incumbent import Derivation

MAX_TOTAL = 2**62  # of a row's coefficients
MAX_ROWS, MAX_ENTRIES = 100, 30_000  # the latest are kept, since each node of stage one reads them all
KEPT_CUTOFFS = 8  # stage one has a few levels at a time


class DerivedRow(NamedTuple):
    """A cut on the principals: `unit * sum(coefficient * literal) + cost_weight * cost >= degree`."""

    literal: Indices
    coefficient: Numbers  # positive
    degree: int
    derivation: Derivation
    cost_weight: int = 0
    unit: int = 1

    def degree_below(self, cutoff: int) -> int:
        """Return what the literals must sum to in a solution that costs less than the cutoff."""
        return min(max(-((self.cost_weight * (cutoff - 1) - self.degree) // self.unit), 0), MAX_TOTAL + 1)

    def as_row(self) -> PbRow:
        """Return the cut as a plain row. It must not involve the cost."""
        return PbRow(self.literal, self.coefficient, self.degree_below(0))

    def nogood(self, values: Partial, cutoff: int) -> Indices | None:
        """Return a few of the values that together violate the row, or None if all of them do not."""
        is_false = values[self.literal >> 1] == self.literal & 1
        missing = self.degree_below(cutoff) - int(self.coefficient[~is_false].sum())
        if missing <= 0:
            return None
        order = np.argsort(self.coefficient[is_false], kind="stable")
        is_needed = np.cumsum(self.coefficient[is_false][order]) >= missing
        return np.sort(self.literal[is_false][order][is_needed] ^ 1)


class BoundWithCut(NamedTuple):
    """A bound on one selection's cost, and the row that shows it."""

    bound: int
    row: DerivedRow
    ticks: int


class DerivedRows:
    """The pool of derived rows by which stage one prunes. Any thread may use it."""

    def __init__(self, principals: int) -> None:
        self._lasting: list[DerivedRow] = []
        self._latest: deque[DerivedRow] = deque(maxlen=min(MAX_ROWS, 1 + MAX_ENTRIES // (principals + 1)))
        self._table: _FlatRows | None = None
        self._lock = threading.Lock()

    def add(self, row: DerivedRow, *, lasts: bool = False) -> None:
        with self._lock:
            (self._lasting if lasts else self._latest).append(row)
            self._table = None

    def violated(self, values: Partial, cutoff: int) -> DerivedRow | None:
        """Return a row that no completion of the values can meet below the cutoff, if there is one."""
        with self._lock:
            if not (self._lasting or self._latest):
                return None
            self._table = self._table or _FlatRows([*self._lasting, *self._latest])
            return self._table.violated(values, cutoff)


class _FlatRows:
    """Rows as flat arrays."""

    def __init__(self, rows: list[DerivedRow]) -> None:
        self._rows = rows
        self._literal = np.concatenate([row.literal for row in rows])
        self._coefficient = np.concatenate([row.coefficient for row in rows])
        self._start = np.cumsum([0, *(len(row.literal) for row in rows)])
        self._degrees: dict[int, Numbers] = {}  # by cutoff

    def violated(self, values: Partial, cutoff: int) -> DerivedRow | None:
        if cutoff not in self._degrees:
            if len(self._degrees) >= KEPT_CUTOFFS:
                self._degrees.clear()
            self._degrees[cutoff] = np.array([row.degree_below(cutoff) for row in self._rows], np.int64)
        is_possible = values[self._literal >> 1] != self._literal & 1
        is_short = segment_sums(self._coefficient * is_possible, self._start) < self._degrees[cutoff]
        return self._rows[int(is_short.argmax())] if is_short.any() else None
