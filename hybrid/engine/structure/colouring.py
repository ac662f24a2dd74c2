"""Recognises graph colouring among the choices: which members are the same option, and which choices are neighbours."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.arrays import Indices, pair_count
from ...core.form import NormalForm
from ...core.rows import component_roots, neighbours_in_sets
from .conflicts import exclusive_sets
from .roles import Roles
from .sets import Sets, distinct

MAX_PAIRS = 20_000_000  # of members in one set, summed over the sets; their neighbours may take 160 MB


class Colouring(NamedTuple):
    label: Indices  # by variable; -1 for one that is no member
    neighbour_start: Indices  # by group: those that may not have the same option
    neighbour: Indices


def read_colouring(form: NormalForm, roles: Roles) -> Colouring | None:
    """Return the graph, or None where no choices keep each other off an option."""
    sets = exclusive_sets(form, roles)
    if not sets.count or pair_count(sets.length) > MAX_PAIRS:
        return None
    label = _labels(sets, roles)
    lowest, highest = sets.extremes(label)
    sets = sets.only(lowest == highest)
    start, neighbour = neighbours_in_sets(sets.start, roles.group_of[sets.item], roles.groups)
    return Colouring(label, start, neighbour) if len(neighbour) >= roles.groups else None


def _labels(sets: Sets, roles: Roles) -> Indices:
    """Label the members that conflicts connect as one option, or by their order if a choice would get a label twice."""
    label = component_roots(sets.start, 2 * sets.item, len(roles.upper))
    members = roles.member
    keys = roles.group_of[members].astype(np.int64) * len(label) + label[members]
    if len(distinct(keys)) < len(keys):
        label = roles.rank
    return np.where(roles.group_of >= 0, label, -1).astype(np.int32)
