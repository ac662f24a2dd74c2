"""Recognises at-most-one and exactly-one constraints.

In the normal form, "at most one of n literals" is the row "at least n - 1 of their negations". An exactly-one
constraint is such a row together with the clause of the same literals.
"""

from __future__ import annotations

import numpy as np

from ...core.arrays import Floats, Indices, Mask, ranges, segment_sums
from ...core.checkpoints import checkpoint
from ...core.form import NormalForm
from ...core.rows import opposite_clauses
from .cache import once_per_form
from .sets import Sets

LEAST_OPTIONS = 3  # an at-most-one of two literals is a conflict, and no choice
MAX_CANDIDATES = 100_000  # for optional choices, which Python goes through one by one


@once_per_form
def is_at_most_one(form: NormalForm) -> Mask:
    """Mark the hard rows that allow at most one of their literals to be false."""
    return np.asarray((form.weight == 0) & (form.largest == 1) & (form.degree == form.length - 1))


@once_per_form
def at_most_one_rows(form: NormalForm) -> tuple[Indices, Indices]:
    """Return those rows, and for each the clause that makes it an exactly-one, or -1."""
    rows = np.flatnonzero(is_at_most_one(form)).astype(np.int32)
    return rows, opposite_clauses(form, rows)


def choice_rows(form: NormalForm, shortest: int = 0) -> tuple[Indices, Indices]:
    """Return the `at_most_one_rows` of at least this length. `x + y == 1`, whose two rows are both, comes once."""
    rows, clauses = at_most_one_rows(form)
    length = form.length[rows]
    is_kept = (length >= shortest) & ~((length == 2) & (clauses >= 0) & (clauses < rows))
    return rows[is_kept], clauses[is_kept]


def is_in_exactly_one(form: NormalForm) -> Mask:
    """Mark the variables that are options of an exactly-one constraint."""
    rows, clauses = choice_rows(form, LEAST_OPTIONS)
    return np.bincount(Sets.of_rows(form, rows[clauses >= 0]).item >> 1, minlength=form.variables) > 0


def optional_choices(form: NormalForm, is_free: Mask) -> Indices:
    """Pick at-most-one rows on the free variables that share none. They may cross, as shifts and rest periods do.

    Those go first whose members most often stand in a row together. A row replaces an earlier one that it contains.
    """
    rows = at_most_one_rows(form)[0]
    rows = rows[(form.length[rows] >= LEAST_OPTIONS) & is_free[form.literal[form.start[rows]] >> 1]]
    members = Sets.of_rows(form, rows)
    rows = rows[members.sums(is_free[members.item >> 1]) == members.length][:MAX_CANDIDATES]
    if not len(rows):
        return np.empty(0, np.int32)
    holder, size_of = [-1] * form.variables, dict[int, int]()
    for row in rows[np.argsort(-_togetherness(form, rows), kind="stable")].tolist():
        variables = (form.literal[form.start[row] : form.start[row + 1]] >> 1).tolist()
        checkpoint(len(variables))
        met = [holder[variable] for variable in variables if holder[variable] >= 0]
        if met:
            if not met.count(met[0]) == size_of[met[0]] == len(met) < len(variables):
                continue
            del size_of[met[0]]
        size_of[row] = len(variables)
        for variable in variables:
            holder[variable] = row
    return np.array(list(size_of), np.int32)


def _togetherness(form: NormalForm, rows: Indices) -> Floats:
    """Rate each row: of the rows that hold its first or its last variable, the share that hold both, with one sign."""
    start, keys, counts = form.columns.start, [], []
    for literal in (form.literal[form.start[rows]], form.literal[form.start[rows + 1] - 1]):
        both = np.column_stack([literal, literal ^ 1]).ravel()
        length = start[both + 1] - start[both]
        keys.append(np.repeat(np.arange(len(both)) * form.rows, length) + form.columns.row[ranges(start[both], length)])
        counts.append(length.reshape(-1, 2).sum(axis=1))
    is_shared = keys[1][np.minimum(np.searchsorted(keys[1], keys[0]), len(keys[1]) - 1)] == keys[0]  # they are sorted
    shared = segment_sums(is_shared.astype(np.int64), np.cumsum([0, *counts[0]]))
    return np.asarray(shared / (counts[0] + counts[1] - shared))
