"""The choices that presolve may rely on: those that a row limits to one member, before any is read as a number."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.arrays import Indices, Mask
from ...core.form import NormalForm
from .choices import LEAST_OPTIONS, at_most_one_rows, optional_choices
from .roles import roles_of
from .sets import Sets


class DisjointChoices(NamedTuple):
    """Sets of literals that share no variable. In each, at most one literal is true."""

    is_exact: Mask  # by choice: whether one of its literals must be true
    start: Indices
    member: Indices  # literals
    group_of: Indices  # by literal: its choice, or -1

    @property
    def size(self) -> Indices:
        return np.diff(self.start)


def disjoint_choices(form: NormalForm) -> DisjointChoices:
    """Take the exactly-one rows that `roles_of` has chosen, and then the `optional_choices` on the other variables."""
    rows, clauses = at_most_one_rows(form)
    exact = rows[(clauses >= 0) & roles_of(form).is_group_row[rows] & (form.length[rows] >= LEAST_OPTIONS)]
    is_free = np.ones(form.variables, np.bool_)
    is_free[Sets.of_rows(form, exact).item >> 1] = False
    choices = Sets.of_rows(form, np.concatenate([exact, optional_choices(form, is_free)]))
    group_of = np.full(len(form.cost), -1, np.int32)
    group_of[choices.item ^ 1] = choices.owner
    return DisjointChoices(np.arange(choices.count) < len(exact), choices.start, choices.item ^ 1, group_of)
