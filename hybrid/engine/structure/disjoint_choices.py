"""The choice groups that presolve may rely on: those of `roles_of` that a row really limits to one member."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.arrays import Indices, Mask, starts_of
from ...core.form import NormalForm
from .choices import LEAST_OPTIONS, is_at_most_one
from .roles import roles_of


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
    """Leave out the groups that are only clauses, which a solution may satisfy with several members."""
    roles = roles_of(form)
    first_entries = form.start[:-1][roles.is_group_row & is_at_most_one(form) & (form.length >= LEAST_OPTIONS)]
    size, is_kept = np.diff(roles.group_start), np.zeros(roles.groups, np.bool_)
    is_kept[roles.group_of[form.literal[first_entries] >> 1]] = True
    member, group_of = roles.literal[roles.member[is_kept.repeat(size)]], np.full(len(form.cost), -1, np.int32)
    group_of[member] = np.arange(is_kept.sum()).repeat(size[is_kept])
    return DisjointChoices(roles.may_be_empty[is_kept] == 0, starts_of(size[is_kept]), member, group_of)
