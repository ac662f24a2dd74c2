"""Finds the plain constraint that allows at most one of some 0-1 variables, such as a day's shifts."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Indices, segment_sums
from ..modelling.rows import RowStore


class ExclusiveRows:
    def __init__(self, store: RowStore) -> None:
        self._store = store
        self._used: set[int] = set()

    def holding(self, variables: Sequence[int]) -> int | None:
        """Return the first at-most-one constraint that has all these variables, or None."""
        members, rows = self._by_variable
        sought = np.array(variables, np.int32)
        firsts, lasts = members.searchsorted(sought), members.searchsorted(sought, "right")
        shared = set[int](rows[firsts[0] : lasts[0]].tolist())
        for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True):
            shared = shared and shared.intersection(rows[first:last].tolist())
        if not shared:
            return None
        self._used.add(min(shared))
        return min(shared)

    def still_hold_in(self, other: RowStore) -> bool:
        """Say whether all the constraints that `holding` has returned stand unchanged in another store."""
        used = np.array(sorted(self._used), np.intp)
        if used.max(initial=-1) >= other.count:
            return False
        fields: zip[tuple[Any, Any]] = zip(self._store.joined().take(used), other.joined().take(used), strict=True)
        return all(np.array_equal(ours, theirs) for ours, theirs in fields)

    @cached_property
    def _by_variable(self) -> tuple[Indices, NDArray[np.intp]]:
        """The variables of all such constraints in order, and the constraint of each."""
        block = self._store.joined()
        start = np.concatenate([[0], np.cumsum(block.length)])
        is_count = segment_sums((block.coefficient != 1).astype(np.int64), start) == 0
        rows = np.flatnonzero(is_count & (block.upper == 1) & (block.weight == 0))
        chosen = block.take(rows)
        order = np.argsort(chosen.variable, kind="stable")
        return chosen.variable[order], rows.repeat(chosen.length)[order]
