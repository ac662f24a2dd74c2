"""Recognises conflicts: pairs of literals that a hard clause of two forbids to be true together."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Indices, starts_of
from ...core.form import NormalForm
from .cache import once_per_form
from .choices import is_at_most_one
from .roles import Roles
from .sets import Sets


@once_per_form
def binary_clauses(form: NormalForm) -> tuple[Indices, Indices, Indices]:
    """Return the hard rows that are clauses of two literals, their first literals and their second ones."""
    rows = np.flatnonzero((form.length == 2) & (form.weight == 0)).astype(np.int32)
    first = form.start[rows]
    is_clause = np.minimum(form.coefficient[first], form.coefficient[first + 1]) == form.degree[rows]
    return rows[is_clause], form.literal[first[is_clause]], form.literal[first[is_clause] + 1]


@once_per_form
def conflict_graph(form: NormalForm) -> tuple[Indices, Indices, Indices]:
    """Return where each literal's edges start, their other ends, best connected first, and the row behind each."""
    rows, one, other = binary_clauses(form)
    tail, head = np.concatenate([one, other]) ^ 1, np.concatenate([other, one]) ^ 1
    degree = np.bincount(tail, minlength=2 * form.variables)
    rank = np.argsort(np.argsort(-degree, kind="stable"))
    order = np.argsort(tail.astype(np.int64) << 32 | rank[head])
    return starts_of(degree), head[order], np.tile(rows, 2)[order]


def exclusive_sets(form: NormalForm, roles: Roles) -> Sets:
    """Return the sets of members, each of another group, of which a hard row allows at most one."""
    sets = Sets.of_rows(form, np.flatnonzero(is_at_most_one(form) & ~roles.is_group_row))
    variable = sets.item >> 1
    is_member = (roles.group_of[variable] >= 0) & (sets.item != roles.literal[variable])
    sets = sets._replace(item=variable).only(sets.sums(is_member) == sets.length)
    return sets.only(sets.mapped(roles.group_of).length == sets.length)
