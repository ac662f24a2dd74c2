"""Finds the variables that switch many others on: the natural principals."""

from __future__ import annotations

import numpy as np

from ..core.form import Indices, NormalForm, segment_sums

LEAST_REACH = 4  # variables that a switch must shut off
RARITY = 5  # the other variables must be this many times as many
LEAST_RULED = 0.5  # of the variables


def governing_switches(form: NormalForm) -> Indices:
    """The switches, if they are few and rule most variables, as sites rule their customers. Else none.

    Only on such problems did the two stages measure better than stage two alone. If they carry nearly all the cost,
    the few other costly literals join them, as a depot does that can serve nobody.
    """
    found, reach = _switches_and_reach(form)
    if len(found) ** 2 > 2 * form.variables or reach < LEAST_RULED * form.variables:
        return found[:0]
    costly = np.flatnonzero(form.cost).astype(np.int32)
    others = costly[~np.isin(costly >> 1, found >> 1)]
    return np.sort(np.concatenate([found, others])) if RARITY * len(others) <= len(found) else found


def switches(form: NormalForm) -> Indices:
    """The literals whose loss fixes many variables, each of which itself fixes fewer. No row may be empty."""
    return _switches_and_reach(form)[0]


def _switches_and_reach(form: NormalForm) -> tuple[Indices, float]:
    if not form.rows:
        return np.empty(0, np.int32), 0
    row, length = form.row_of_entry, form.length
    slack = segment_sums(form.coefficient, form.start) - form.degree
    is_largest = form.coefficient == form.largest[row]
    has_one_largest = segment_sums(is_largest.astype(np.int64), form.start) == 1
    # Without its largest term the row needs all the others. In a clause of two, that holds for either.
    rules = is_largest & ((form.weight == 0) & (slack == form.largest) & (has_one_largest | (length == 2)))[row]
    ruler = np.flatnonzero(rules)
    reach = np.bincount(form.literal[ruler], length[row[ruler]] - 1, 2 * form.variables)
    own = reach.reshape(-1, 2).max(axis=1)[form.literal >> 1]
    is_top = own == np.maximum.reduceat(own, form.start[:-1])[row]
    leads = is_top[ruler] & (segment_sums(is_top.astype(np.int64), form.start) == 1)[row[ruler]]
    followed = np.bincount(form.literal[ruler], ~leads, 2 * form.variables) == 0
    found = np.flatnonzero((reach >= LEAST_REACH) & followed).astype(np.int32)
    found = found[np.diff(found >> 1, prepend=-1) > 0]
    return found if RARITY * len(found) <= form.variables else found[:0], float(reach[found].sum())
