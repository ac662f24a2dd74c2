"""Recognises at-most-one and exactly-one constraints.

In the normal form, "at most one of n literals" is the row "at least n - 1 of their negations". An exactly-one
constraint is such a row together with the clause of the same literals.
"""

from __future__ import annotations

import numpy as np

from ...core.arrays import Indices, Mask
from ...core.form import NormalForm
from ...core.rows import opposite_clauses
from .cache import once_per_form

LEAST_OPTIONS = 3  # for presolve; an at-most-one of two literals is a conflict, and no choice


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
