"""Finds the variables that switch many others on: the natural principals."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Indices, Mask, Numbers, segment_sums
from ...core.form import NormalForm

LEAST_REACH = 4  # variables that a switch must shut off
RARITY = 5  # the other variables must be this many times as many
LEAST_RULED = 0.5  # of the variables


def governing_indicators(form: NormalForm) -> Indices:
    """The switches, if they are few and rule most variables, as sites rule their customers. Else none.

    Only on such problems did the two stages measure better than stage two alone. If they carry nearly all the cost,
    the few other costly literals join them, as a depot does that can serve nobody.
    """
    found, reach = _indicators_and_reach(form)
    if len(found) ** 2 > 2 * form.variables or reach < LEAST_RULED * form.variables:
        return found[:0]
    costly = np.flatnonzero(form.cost).astype(np.int32)
    others = costly[~np.isin(costly >> 1, found >> 1)]
    return np.sort(np.concatenate([found, others])) if RARITY * len(others) <= len(found) else found


def indicators(form: NormalForm) -> Indices:
    """The literals whose loss fixes many variables, each of which itself fixes fewer. No row may be empty."""
    return _indicators_and_reach(form)[0]


def _indicators_and_reach(form: NormalForm) -> tuple[Indices, float]:
    if not form.rows:
        return np.empty(0, np.int32), 0
    row, length = form.row_of_entry, form.length
    slack = segment_sums(form.coefficient, form.start) - form.degree
    is_largest = form.coefficient == form.largest[row]
    is_lone_positive = (form.literal & 1 == 0) & (_counts(form.literal & 1 == 0, form) == 1)[row]
    # Without its largest term the row needs all the others. In a clause of two, that holds for either. Of several
    # that are as large, it is the one that the others are set against, as in `a + b + c <= y`.
    needs_all = (form.weight == 0) & (slack - form.largest < np.minimum.reduceat(form.coefficient, form.start[:-1]))
    rules = is_largest & needs_all[row] & (((_counts(is_largest, form) == 1) | (length == 2))[row] | is_lone_positive)
    ruler = np.flatnonzero(rules)
    reach = np.bincount(form.literal[ruler], length[row[ruler]] - 1, 2 * form.variables)
    own = reach.reshape(-1, 2).max(axis=1)[form.literal >> 1]
    is_top = own == np.maximum.reduceat(own, form.start[:-1])[row]
    leads = is_top[ruler] & (_counts(is_top, form) == 1)[row[ruler]]
    followed = np.bincount(form.literal[ruler], ~leads, 2 * form.variables) == 0
    found = np.flatnonzero((reach >= LEAST_REACH) & followed).astype(np.int32)
    found = found[np.diff(found >> 1, prepend=-1) > 0]
    return found if RARITY * len(found) <= form.variables else found[:0], float(reach[found].sum())


def _counts(marked: Mask, form: NormalForm) -> Numbers:
    """Of the marked entries in each row."""
    return segment_sums(marked.astype(np.int64), form.start)
