"""Reads ranges and choices off the rows of a form."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Indices, ranges, scrambled, segment_sums
from ...core.form import NormalForm


def mirrors(form: NormalForm) -> Indices:
    """Per hard row: its neighbour, if that bounds the same sum from the other side; else -1."""
    length, hard = form.length, form.weight == 0
    first = np.flatnonzero((length[:-1] == length[1:]) & hard[:-1] & hard[1:] & (length[1:] > 0))
    first = first[form.literal[form.start[first]] == form.literal[form.start[first + 1]] ^ 1]
    size = length[first]
    one, other = ranges(form.start[first], size), ranges(form.start[first + 1], size)
    full = np.maximum(form.coefficient[one], form.coefficient[other])  # each side has saturated it in its own way
    differs = form.literal[one] != form.literal[other] ^ 1
    for side, rows in ((one, first), (other, first + 1)):
        differs |= form.coefficient[side] != np.minimum(full, np.repeat(form.degree[rows], size))
    first = first[segment_sums(differs.astype(np.int64), np.concatenate([[0], np.cumsum(size)])) == 0]
    first = first[np.diff(first, prepend=-2) > 1]
    mirror = np.full(form.rows, -1, np.int32)
    mirror[first], mirror[first + 1] = first + 1, first
    return mirror


def choice_rows(form: NormalForm, shortest: int = 0) -> tuple[Indices, Indices]:
    """The rows that allow at most one of some literals, and for each the clause that demands one of them, or -1."""
    counts = (form.weight == 0) & (form.largest == 1) & (form.length >= shortest)
    limits = np.flatnonzero(counts & (form.degree == form.length - 1)).astype(np.int32)
    clauses = np.flatnonzero(counts & (form.degree == 1)).astype(np.int32)
    if not len(clauses) or not len(limits):
        return limits, np.full_like(limits, -1)
    hashes = scrambled(np.arange(2 * form.variables))
    selected = segment_sums(hashes[form.literal ^ 1], form.start)[limits]
    offered = segment_sums(hashes[form.literal], form.start)[clauses]
    order = np.argsort(offered)
    found = order[np.minimum(np.searchsorted(offered[order], selected), len(order) - 1)]
    partner = np.where(offered[found] == selected, clauses[found], -1).astype(np.int32)
    is_repeat = (form.length[limits] == 2) & (partner >= 0) & (partner < limits)  # two clauses limit each other
    return limits[~is_repeat], partner[~is_repeat]
