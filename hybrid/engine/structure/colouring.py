"""Reads off the conflicts which members of different choices are the same option, and which choices are rivals."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.form import Indices, NormalForm
from ...core.rows import component_roots
from .roles import Structure
from .sets import Sets, distinct, exclusive_sets

MAX_PAIRS = 20_000_000  # of members in one set, summed over the sets; so many take a second to list


class Options(NamedTuple):
    label: Indices  # by variable; -1 for one that is no member
    rival_start: Indices  # by group: those that may not have the same option
    rival: Indices


def read_options(form: NormalForm, structure: Structure) -> Options | None:
    """None where no choices keep each other off an option."""
    sets = exclusive_sets(form, structure)
    if not sets.count or sets.pair_count > MAX_PAIRS:
        return None
    label = _labels(sets, structure)
    lowest, highest = sets.extremes(label)
    one, other = (structure.group_of[side].astype(np.int64) for side in sets.only(lowest == highest).pairs())
    pairs = distinct(np.concatenate([one * structure.groups + other, other * structure.groups + one]))
    if len(pairs) < structure.groups:
        return None
    start = np.searchsorted(pairs, np.arange(structure.groups + 1) * structure.groups)
    return Options(label, start.astype(np.int32), (pairs % structure.groups).astype(np.int32))


def _labels(sets: Sets, structure: Structure) -> Indices:
    """What conflicts connect is one option. If that gives a choice an option twice, its order is the best guess."""
    label = component_roots(sets.start, 2 * sets.item, len(structure.upper))
    members = structure.member
    keys = structure.group_of[members].astype(np.int64) * len(label) + label[members]
    if len(distinct(keys)) < len(keys):
        label = structure.rank
    return np.where(structure.group_of >= 0, label, -1).astype(np.int32)
