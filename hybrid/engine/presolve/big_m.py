"""Disaggregates big-M constraints, which tie many variables to one indicator.

The variables and the solutions stay the same. The normal form has already tightened each M to what its row can need.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Indices, Numbers, ranges, segment_sums
from ...core.form import NormalForm
from ..structure.indicators import binary_links, indicator_entries
from ..structure.two_sided import mirrors

MAX_TRIALS = 5  # times the form's size: lookups in the search for a capacity's indicator


@dataclass(frozen=True, eq=False, repr=False)
class Reformulation:
    """The form with its big-M rows rewritten. The row of each origin in `tied` relies on that in `support` too."""

    form: NormalForm
    tied: Indices = field(default_factory=lambda: np.empty(0, np.int32))
    support: Indices = field(default_factory=lambda: np.empty(0, np.int32))

    def behind(self, origins: Indices) -> Indices:
        """Return the origins whose rows, as they were, imply all that the rows of these origins now say."""
        support = self.support[np.isin(self.tied, origins, kind="table")]
        return np.array(sorted({*origins.tolist(), *support.tolist()}), np.int32)  # union1d would import numpy.ma


def reformulate_big_m(form: NormalForm) -> Reformulation:
    return tie_capacities(split_triples(split_links(form)))


def split_links(form: NormalForm) -> NormalForm:
    """Split `a + b + c <= 1000 * y` into `a <= y`, `b <= y` and `c <= y`, and so any row that needs all or y."""
    is_big_m = (form.largest == form.degree) & (form.degree > 1) & (form.length > 2) & (form.weight == 0)
    if not is_big_m.any():
        return form
    rows = _one_sided(form, np.flatnonzero(is_big_m))
    entries, start = _entries(form, rows)
    can_do_without = segment_sums(form.coefficient[entries], start) >= 2 * form.degree[rows]
    indicator = indicator_entries(form, rows[can_do_without])
    rows = form.row_of_entry[indicator].astype(np.int64)
    entries, indicators = _entries(form, rows)[0], np.repeat(indicator, form.length[rows])
    return _with_pairs(form, entries[entries != indicators], indicators[entries != indicators])


def split_triples(form: NormalForm) -> NormalForm:
    """Split `a + b <= y` into `a + b <= 1`, `a <= y` and `b <= y`, where other such rows share both links."""
    rows = np.flatnonzero((form.length == 3) & (form.degree == 2) & (form.weight == 0) & (form.largest == 1))
    rows = _one_sided(form, rows)
    if not len(rows):
        return form
    entries = form.start[rows][:, None] + np.arange(3)
    is_user = form.literal[entries] & 1
    entries = np.take_along_axis(entries, np.argsort(is_user), axis=1)[is_user.sum(axis=1) == 2]  # the indicator first
    links = _keys(form, form.literal[entries[:, 1:]], form.literal[entries[:, :1]]).ravel()
    _, link, uses = np.unique(links, return_inverse=True, return_counts=True)
    entries = entries[(uses[link] > 1).reshape(-1, 2).all(axis=1)]
    return _with_pairs(form, entries[:, [0, 0, 1]].ravel(), entries[:, [1, 2, 2]].ravel())


def tie_capacities(form: NormalForm) -> Reformulation:
    """Multiply each capacity by the indicator that all its users need. An unused bin then holds nothing in the LP."""
    links, user, indicator = binary_links(form)
    if not len(links):
        return Reformulation(form)
    keys, first = np.unique(_keys(form, user, indicator), return_index=True)
    links, room = links[first], segment_sums(form.coefficient, form.start) - form.degree
    capacities = _one_sided(form, np.flatnonzero((form.length > 2) & (form.weight == 0) & (room > 1)))
    rows, indicator = _common_indicators(form, capacities, keys)
    if not len(rows):
        return Reformulation(form)
    (entries, start), length = _entries(form, rows), form.length[rows]
    used = links[np.searchsorted(keys, _keys(form, form.literal[entries], np.repeat(indicator, length)))]
    literal = np.insert(form.literal[entries], start[1:], indicator)
    coefficient = np.insert(form.coefficient[entries], start[1:], room[rows])
    degree = form.degree[rows] + room[rows]
    new_form = _replaced(form, rows, length + 1, literal, coefficient, degree, form.origin[rows])
    return Reformulation(new_form, np.repeat(form.origin[rows], length), form.origin[used])


def _common_indicators(form: NormalForm, rows: Numbers, keys: Numbers) -> tuple[Numbers, Indices]:
    """Return the rows whose literals all have a link to one indicator, and the first such indicator of each.

    `keys` are the links, sorted.
    """
    user, indicator = np.divmod(keys, len(form.cost))
    first, last = (np.searchsorted(user, form.literal[form.start[rows]], side) for side in ("left", "right"))
    if (last - first).sum() > MAX_TRIALS * form.size:
        return rows[:0], form.literal[:0]
    rows, indicator = np.repeat(rows, last - first), indicator[ranges(first, last - first)].astype(np.int32)
    may_be = np.isin(_keys(form, form.literal[form.start[rows + 1] - 1], indicator), keys)
    rows, indicator = rows[may_be], indicator[may_be]
    if form.length[rows].sum() > MAX_TRIALS * form.size:
        return rows[:0], indicator[:0]
    entries, start = _entries(form, rows)
    is_missing = ~np.isin(_keys(form, form.literal[entries], np.repeat(indicator, form.length[rows])), keys)
    found = np.flatnonzero(segment_sums(is_missing.astype(np.int64), start) == 0)
    found = found[np.diff(rows[found], prepend=-1) > 0]
    return rows[found], indicator[found]


def _one_sided(form: NormalForm, rows: Numbers) -> Numbers:
    """Leave out the rows that have a mirror. The two sides of a range must match, or no later rule recognises it."""
    return rows[mirrors(form)[rows] < 0] if len(rows) else rows


def _entries(form: NormalForm, rows: Numbers) -> tuple[Numbers, Numbers]:
    """Return the entries of these rows, and where each row begins among them."""
    return ranges(form.start[rows], form.length[rows]), np.append(0, np.cumsum(form.length[rows]))


def _keys(form: NormalForm, one: Indices, other: Indices) -> Numbers:
    return one.astype(np.int64) * len(form.cost) + other


def _with_pairs(form: NormalForm, one: Numbers, other: Numbers) -> NormalForm:
    """Replace the rows of these entries by a clause for each two of them, but none twice."""
    if not len(one):
        return form
    pairs = np.sort(np.column_stack([form.literal[one], form.literal[other]]), axis=1)
    kept = np.sort(np.unique(_keys(form, *pairs.T), return_index=True)[1])
    ones, rows = np.ones(len(kept), np.int64), form.row_of_entry[one].astype(np.int64)
    return _replaced(form, rows, 2 * ones, pairs[kept].ravel(), ones.repeat(2), ones, form.origin[rows[kept]])


def _replaced(
    form: NormalForm,
    dropped: Numbers,
    length: NDArray[np.integer],
    literal: Indices,
    coefficient: Numbers,
    degree: Numbers,
    origin: Indices,
) -> NormalForm:
    """Return the form without the dropped rows, and with these hard ones."""
    is_kept = np.ones(form.rows, np.bool_)
    is_kept[dropped] = False
    kept = form.only(is_kept)
    longer = kept.with_soft_rows(length, literal, coefficient, degree, 0 * degree, form.cost)
    return replace(longer, origin=np.append(kept.origin, origin))
