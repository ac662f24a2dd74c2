"""Picks, from the rows that allow at most one literal, some that share no variable: the problem's own choices."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Indices, Mask, ranges, segment_sums, starts_of
from ...core.form import NormalForm
from .choices import choice_rows

LEAST_SIZE = 3  # a pair of literals is a conflict, and no choice
MAX_CANDIDATES = 100_000  # they are gone through one by one


class Groups(NamedTuple):
    is_exact: Mask  # whether a row also demands one of them
    start: Indices
    member: Indices  # literals
    group_of: Indices  # by literal, or -1

    @property
    def size(self) -> Indices:
        return np.diff(self.start)


def disjoint_groups(form: NormalForm) -> Groups:
    """The exact ones go first; and of each kind, those whose members most often stand in a row together."""
    limits, clauses = choice_rows(form, LEAST_SIZE)
    exact, is_chosen = limits[clauses >= 0], np.zeros(form.variables, np.bool_)
    is_chosen[form.literal[ranges(form.start[exact], form.length[exact])] >> 1] = True
    selected = np.flatnonzero((clauses >= 0) | ~is_chosen[form.literal[form.start[limits]] >> 1])[:MAX_CANDIDATES]
    limits, is_exact = limits[selected], clauses[selected] >= 0
    merit = is_exact + _togetherness(form, limits)
    chosen = _packed(form, limits, merit, is_exact)
    row = limits[chosen]
    member, group_of = (
        form.literal[ranges(form.start[row], form.length[row])] ^ 1,
        np.full(len(form.cost), -1, np.int32),
    )
    group_of[member] = np.repeat(np.arange(len(row)), form.length[row])
    return Groups(is_exact[chosen], starts_of(form.length[row]), member, group_of)


def _packed(form: NormalForm, rows: Indices, merit: Floats, is_exact: Mask) -> list[int]:
    """Each in turn that meets no earlier one; or that takes one in whole, which was thus only a part of it."""
    order = np.argsort(-merit, kind="stable")
    holder, chosen = [-1] * form.variables, dict[int, int]()
    starts, ends = (form.start[rows[order] + side].tolist() for side in (0, 1))
    for at, first, last in zip(order.tolist(), starts, ends, strict=True):
        variables = (form.literal[first:last] >> 1).tolist()
        met = [holder[variable] for variable in variables if holder[variable] >= 0]
        if met:
            is_part = met.count(met[0]) == chosen[met[0]] == len(met) < len(variables)
            if not is_part or is_exact[met[0]]:
                continue
            del chosen[met[0]]
        chosen[at] = len(variables)
        for variable in variables:
            holder[variable] = at
    return list(chosen)


def _togetherness(form: NormalForm, rows: Indices) -> Floats:
    """Per row: of the places where its first or its last variable stands, the share where both do, with one sign."""
    start, keys, counts = form.columns.start, [], []
    for literal in (form.literal[form.start[rows]], form.literal[form.start[rows + 1] - 1]):
        both = np.column_stack([literal, literal ^ 1]).ravel()
        length = start[both + 1] - start[both]
        keys.append(np.repeat(np.arange(len(both)) * form.rows, length) + form.columns.row[ranges(start[both], length)])
        counts.append(length.reshape(-1, 2).sum(axis=1))
    is_shared = keys[1][np.minimum(np.searchsorted(keys[1], keys[0]), len(keys[1]) - 1)] == keys[0]  # they are sorted
    shared = segment_sums(is_shared.astype(np.int64), np.cumsum([0, *counts[0]]))
    return np.asarray(shared / (counts[0] + counts[1] - shared))
