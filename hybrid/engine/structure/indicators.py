"""Recognises indicators: literals that must be true before others, their *users*, may be.

An open depot is the indicator of its deliveries. Presolve splits the big-M rows of indicators, stage one enumerates
them, and the Lagrangian bound takes them for facilities.
"""

from __future__ import annotations

import numpy as np

from ...core.arrays import UNSET, Indices, Mask, Numbers, ranges, segment_sums
from ...core.form import NormalForm
from ..propagation.propagator import Propagator
from .cache import once_per_form
from .conflicts import binary_clauses
from .sets import Sets

NONE = -1
LEAST_USERS = 4  # of a literal that counts as an indicator
RARITY = 5  # there must be this many variables for each indicator
LEAST_GOVERNED = 0.5  # of the variables must be users, for the indicators to be principals unasked


def indicator_entries(form: NormalForm, rows: Numbers) -> Numbers:
    """Return the entries of these hard rows without whose literal the row needs all its others. None may be empty.

    Such an entry has its row's largest coefficient. In a clause of two, both count. Among several that are as large,
    it is the only positive literal, as in `a + b + c <= y`.
    """
    terms, length = Sets.of_rows(form, rows), form.length[rows]
    entries = ranges(form.start[rows], length)
    coefficient, largest = form.coefficient[entries], form.largest[rows]
    slack_without = terms.sums(coefficient) - form.degree[rows] - largest
    needs_all = slack_without < np.minimum.reduceat(coefficient, terms.start[:-1])
    is_largest, is_positive = coefficient == largest.repeat(length), terms.item & 1 == 0
    is_only_largest = ((terms.sums(is_largest) == 1) | (length == 2)).repeat(length)
    is_only_positive = is_positive & (terms.sums(is_positive) == 1).repeat(length)
    return np.asarray(entries[is_largest & needs_all.repeat(length) & (is_only_largest | is_only_positive)])


def binary_links(form: NormalForm) -> tuple[Indices, Indices, Indices]:
    """Return the rows that say `x <= y`, with the literals `~x` and `y` of each."""
    rows, one, other = binary_clauses(form)
    is_link = (one ^ other) & 1 == 1
    return rows[is_link], np.where(one & 1, one, other)[is_link], np.where(one & 1, other, one)[is_link]


def indicators(form: NormalForm) -> Indices:
    """Return the literals that have many users, each of which has fewer itself. No row may be empty."""
    return _indicators_and_users(form)[0]


def governing_indicators(form: NormalForm) -> Indices:
    """Return the indicators if they are few and most variables are their users, and else none.

    Only on such problems did the two stages measure better than stage two alone. If they carry nearly all the cost,
    the few other costly literals join them, as a depot does that can serve nobody.
    """
    found, users = _indicators_and_users(form)
    if len(found) ** 2 > 2 * form.variables or users < LEAST_GOVERNED * form.variables:
        return found[:0]
    costly = np.flatnonzero(form.cost).astype(np.int32)
    others = costly[~np.isin(costly >> 1, found >> 1)]
    return np.sort(np.concatenate([found, others])) if RARITY * len(others) <= len(found) else found


@once_per_form
def _indicators_and_users(form: NormalForm) -> tuple[Indices, float]:
    entries = indicator_entries(form, np.flatnonzero(form.weight == 0))
    literal, row = form.literal[entries], form.row_of_entry[entries]
    users = np.bincount(literal, form.length[row] - 1, 2 * form.variables)
    users_of_entry = users.reshape(-1, 2).max(axis=1)[form.literal >> 1]
    has_most: Mask = users_of_entry == np.maximum.reduceat(users_of_entry, form.start[:-1])[form.row_of_entry]
    leads_row = has_most[entries] & (segment_sums(has_most.astype(np.int64), form.start) == 1)[row]
    always_leads = np.bincount(literal, ~leads_row, 2 * form.variables) == 0
    found = np.flatnonzero((users >= LEAST_USERS) & always_leads).astype(np.int32)
    found = found[np.diff(found >> 1, prepend=-1) > 0]
    return found if RARITY * len(found) <= form.variables else found[:0], float(users[found].sum())


def costly_links(root: Propagator, principal_indicators: Indices) -> tuple[Numbers, Numbers]:
    """For each literal, return a costly or principal indicator that it needs at this root, and the row that says so.

    Of several, it takes the one with most users. NONE stands for none.
    """
    form, slack, columns = root.form, root.slacks, root.form.columns
    indicators = np.union1d(np.flatnonzero(form.cost), principal_indicators)
    indicators = indicators[root.values[indicators >> 1] != indicators & 1]
    count = columns.start[indicators + 1] - columns.start[indicators]
    places = ranges(columns.start[indicators], count)
    indicator, row = np.repeat(indicators, count), columns.row[places]
    left = slack[row] - columns.coefficient[places]  # once the indicator is false
    may_link = (left < form.largest[row]) & (form.weight[row] == 0)
    indicator, row, left = indicator[may_link], row[may_link], left[may_link]
    # A row has at most one indicator: a principal goes before others, and a cost before a profit that is forgone.
    rank, top = 2 * np.isin(indicator, principal_indicators) + 1 - (indicator & 1), np.zeros(form.rows, np.int64)
    np.maximum.at(top, row, rank)
    is_indicator = rank == top[row]
    is_indicator &= np.bincount(row[is_indicator], minlength=form.rows)[row] == 1
    indicator, row, left = indicator[is_indicator], row[is_indicator], left[is_indicator]
    entries = ranges(form.start[row], form.length[row])
    indicator, row, left = (np.repeat(own, form.length[row]) for own in (indicator, row, left))
    user = form.literal[entries] ^ 1
    is_other_free = (user != indicator ^ 1) & (root.values[user >> 1] == UNSET)
    links = np.flatnonzero(is_other_free & (form.coefficient[entries] > left))
    links = links[np.argsort(np.bincount(indicator[links])[indicator[links]], kind="stable")][::-1]
    users, first = np.unique(user[links], return_index=True)
    indicator_of, link_of = np.full((2, len(form.cost)), NONE)
    indicator_of[users], link_of[users] = indicator[links[first]], row[links[first]]
    return indicator_of, link_of
