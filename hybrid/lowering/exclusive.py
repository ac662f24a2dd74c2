"""Finds the plain constraint that allows at most one of some 0-1 variables, such as a day's shifts."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..core.arrays import Indices, segment_sums, starts_of
from ..modelling.rows import Block, RowStore


class ExclusiveRows:
    def __init__(self, store: RowStore) -> None:
        self._store = store
        self.used: set[int] = set()  # the constraints that an encoding relies on

    def holding(self, variables: Sequence[int]) -> int | None:
        """Return the first at-most-one constraint that has all these variables, or None."""
        if len(variables) > self.longest:
            return None
        members, rows = self._by_variable
        sought = np.array(variables, np.int32)
        firsts, lasts = members.searchsorted(sought), members.searchsorted(sought, "right")
        shared = set[int](rows[firsts[0] : lasts[0]].tolist())
        for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True):
            shared = shared and shared.intersection(rows[first:last].tolist())
        if not shared:
            return None
        self.used.add(min(shared))
        return min(shared)

    def still_hold_in(self, other: RowStore) -> bool:
        """Say whether all the constraints that are relied on stand unchanged in another store."""
        used = np.array(sorted(self.used), np.intp)
        if used.max(initial=-1) >= other.count:
            return False
        fields: zip[tuple[Any, Any]] = zip(self._store.joined().take(used), other.joined().take(used), strict=True)
        return all(np.array_equal(ours, theirs) for ours, theirs in fields)

    @cached_property
    def counting_rows(self) -> tuple[Block, Indices]:
        """The hard rows that let some, but not all, of their variables be true; and their numbers."""
        block = self._store.joined()
        is_count = segment_sums((block.coefficient != 1).astype(np.int64), starts_of(block.length)) == 0
        caps = (block.upper > 0) & (block.upper < block.length.clip(2))
        rows = np.flatnonzero(is_count & caps & (block.weight == 0)).astype(np.int32)
        return block.take(rows), rows

    @cached_property
    def longest(self) -> int:
        """The length of the longest at-most-one constraint."""
        block, _ = self.counting_rows
        return int(block.length[block.upper == 1].max(initial=0))

    @cached_property
    def _by_variable(self) -> tuple[Indices, Indices]:
        """The variables of all at-most-one constraints in order, and the constraint of each."""
        block, rows = self.counting_rows
        is_kept = (block.upper == 1).repeat(block.length)
        order = np.argsort(block.variable[is_kept], kind="stable")
        return block.variable[is_kept][order], rows.repeat(block.length)[is_kept][order]
