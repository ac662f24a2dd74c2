"""Reads whole numbers off the columns of their digits."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...core.arrays import Indices, Numbers
from ...core.checkpoints import checkpoint
from ...core.form import NormalForm

MAX_REACH = 2.0**58  # of a number's effect on all its rows and the cost, so that no sum wraps
WORK_PER_NUMBER = 500  # numpy's part of reading one, as terms


def find_numbers(form: NormalForm, variables: Indices, pattern: Numbers) -> Iterator[tuple[Indices, Numbers]]:
    """Each number's digits and their sizes, least first. A variable's pattern is a hash of the rows that hold it."""
    order = np.argsort(pattern, kind="stable")
    edges = np.flatnonzero(np.diff(pattern[order], prepend=0, append=0))
    is_shared = np.diff(edges) > 1
    for first, last in zip(edges[:-1][is_shared].tolist(), edges[1:][is_shared].tolist(), strict=True):
        checkpoint(WORK_PER_NUMBER)
        if number := _as_number(form, variables[order[first:last]]):
            yield number


def _as_number(form: NormalForm, digits: Indices) -> tuple[Indices, Numbers] | None:
    """Return the digits and their sizes if their columns are multiples of one, by sizes that reach every amount."""
    columns = form.columns
    length = columns.start[2 * digits + 2] - columns.start[2 * digits]
    if not length[0] or (length != length[0]).any():  # a term of a handed table may stand in no row
        return None
    entries = columns.start[2 * digits, None] + np.arange(length[0])
    block, cost = columns.coefficient[entries], form.cost[2 * digits] - form.cost[2 * digits + 1]
    order = np.lexsort((np.abs(cost), block.sum(axis=1)))
    digits, block, cost = digits[order], block[order], cost[order]
    sizes = cost // cost[0] if cost[0] else (block // block[0]).max(axis=1)
    is_complete = (sizes > 0).all() and (np.diff(sizes) >= 0).all() and (sizes <= np.cumsum(sizes) - sizes + 1).all()
    if not is_complete or float(sizes.sum()) * float(block[0].sum() + abs(cost[0])) > MAX_REACH:
        return None
    expected = np.minimum(sizes[:, None] * block[0], form.degree[columns.row[entries[0]]])
    return (digits, sizes) if (expected == block).all() and (cost == sizes * cost[0]).all() else None
