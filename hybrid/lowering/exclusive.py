"""Finds the plain rule that allows at most one of some 0-1 variables, such as a day's shifts."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..core.form import segment_sums
from ..modelling.rows import RowStore


class ExclusiveRows:
    def __init__(self, store: RowStore) -> None:
        block = store.joined()
        start = np.concatenate([[0], np.cumsum(block.length)])
        is_count = segment_sums((block.coefficient != 1).astype(np.int64), start) == 0
        rows = np.flatnonzero(is_count & (block.upper == 1) & (block.weight == 0))
        chosen = block.take(rows)
        order = np.argsort(chosen.variable, kind="stable")
        self._variable, self._row = chosen.variable[order], rows.repeat(chosen.length)[order]

    def holding(self, variables: Sequence[int]) -> int | None:
        """The first that has them all."""
        shared: set[int] | None = None
        for index in variables:
            first, last = self._variable.searchsorted(np.array([index, index + 1], np.int32))
            rows = self._row[first:last].tolist()
            if not (shared := set(rows) if shared is None else shared.intersection(rows)):
                return None
        return min(shared or (), default=None)
