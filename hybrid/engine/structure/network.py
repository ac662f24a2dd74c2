"""Recognises facility location: demands, and suppliers that can meet them, as customers and sites or guests and hosts.

What it reads is a relaxation. Any row that does not fit is left out.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.arrays import UNSET, Indices, Numbers, ranges, segment_sums
from ...core.form import NormalForm
from ..propagation.propagator import Propagator
from .indicators import NONE, costly_links


class Limits(NamedTuple):
    """The rows that keep a supplier from serving all its options, each as a knapsack of those options."""

    row: Numbers
    supplier: Numbers
    capacity: Numbers
    start: Numbers
    option: Numbers
    size: Numbers

    @property
    def length(self) -> Numbers:
        return np.diff(self.start)


@dataclass(frozen=True, eq=False)
class Network:
    """Demands, their options and their suppliers. A demand needs some of its options, and an option its supplier.

    Only free literals are options. They are in order of supplier, and those that need none come last, under the number
    `len(indicator)`.
    """

    root: Propagator  # what it has fixed is taken for granted
    indicator: Indices  # per supplier: the literal that opens it
    demand_row: Numbers
    need: Numbers  # 0 for a demand that takes at most one option, and only for its profit
    literal: Indices  # per option, as are the next three
    demand: Numbers
    supplier: Numbers
    link: Numbers  # the row that ties it to its supplier; NONE if it has none, or is itself the indicator

    @cached_property
    def start(self) -> Numbers:
        return np.searchsorted(self.supplier, np.arange(len(self.indicator) + 2))

    @cached_property
    def limits(self) -> Limits:
        form, slack, linked = self.root.form, self.root.slacks, np.flatnonzero(self.link != NONE)
        option_of = np.full(len(form.cost), NONE)
        option_of[self.literal[linked] ^ 1] = linked
        is_long_clause = (form.degree == 1) & (slack > 1)  # they are many, and seldom limit one supplier
        rows = np.flatnonzero((form.weight == 0) & ~is_long_clause)
        entries = ranges(form.start[rows], form.length[rows])
        entries = entries[option_of[form.literal[entries]] != NONE]
        row, option = form.row_of_entry[entries].astype(np.int64), option_of[form.literal[entries]]
        order = np.argsort(key := row * len(self.indicator) + self.supplier[option], kind="stable")
        row, option, size = row[order], option[order], form.coefficient[entries[order]]
        start = np.append(np.flatnonzero(np.diff(key[order], prepend=NONE)), len(order))
        binds = segment_sums(size, start) > slack[row[start[:-1]]]
        first, length = start[:-1][binds], np.diff(start)[binds]
        kept = ranges(first, length)
        start = np.append(0, np.cumsum(length))
        return Limits(row[first], self.supplier[option[first]], slack[row[first]], start, option[kept], size[kept])


def read_network(root: Propagator, principals: Indices) -> Network | None:
    """Read the network, or return None if there is no demand. Suppliers are principals, or costly indicators."""
    form = root.form
    principal_indicators = form.costly_literals(principals)
    indicator_of, link_of = costly_links(root, principal_indicators)
    if not (link_of != NONE).any():
        return None
    demand_row, need, literal, demand = _demands(root, indicator_of, principal_indicators)
    if not len(demand_row):
        return None
    indicator = np.union1d(principal_indicators, indicator_of[literal][link_of[literal] != NONE]).astype(np.int32)
    number = np.full(len(form.cost) + 1, len(indicator))  # the last is for NONE
    number[indicator] = np.arange(len(indicator))
    is_indicator = number[literal] < len(indicator)
    supplier = number[np.where(is_indicator, literal, indicator_of[literal])]
    link = np.where(is_indicator, NONE, link_of[literal])
    order = np.argsort(supplier, kind="stable")
    return Network(root, indicator, demand_row, need, literal[order], demand[order], supplier[order], link[order])


def _demands(
    root: Propagator, indicator_of: Numbers, principal_indicators: Indices
) -> tuple[Numbers, Numbers, Indices, Numbers]:
    """Find the counting rows whose literals mostly have an indicator. Return rows, needs, literals and owners."""
    form, linked = root.form, np.flatnonzero(indicator_of != NONE)
    needing, allowing = _counting_rows_with(form, linked), _profitable_choices(root, indicator_of)
    rows = np.concatenate([needing, allowing])
    owner = np.repeat(np.arange(len(rows)), form.length[rows])
    literal = form.literal[ranges(form.start[rows], form.length[rows])] ^ (owner >= len(needing))
    is_free = root.values[literal >> 1] == UNSET
    literal, owner = literal[is_free], owner[is_free]
    options, is_needing = np.bincount(owner, minlength=len(rows)), np.arange(len(rows)) < len(needing)
    need = (options - root.slacks[rows]) * is_needing
    linked_options = np.bincount(owner, indicator_of[literal] != NONE, len(rows))
    is_demand = ((need > 0) | ~is_needing) & (2 * linked_options > options)
    # A variable serves one demand, unless it is a principal.
    is_own = is_demand[owner] & ~np.isin(literal, principal_indicators)
    is_repeat = np.ones(is_own.sum(), np.bool_)
    is_repeat[np.unique(literal[is_own] >> 1, return_index=True)[1]] = False
    is_demand[owner[is_own][is_repeat]] = False
    kept = is_demand[owner]
    return rows[is_demand], need[is_demand], literal[kept], (np.cumsum(is_demand) - 1)[owner[kept]]


def _profitable_choices(root: Propagator, indicator_of: Numbers) -> Numbers:
    """The rows that allow at most one of some options, which bring a profit and have more than one indicator."""
    form, linked = root.form, np.flatnonzero(indicator_of != NONE)
    rows = _counting_rows_with(form, linked[form.cost[linked ^ 1] > 0] ^ 1)
    rows = rows[root.slacks[rows] == 1]
    indicator = indicator_of[form.literal[ranges(form.start[rows], form.length[rows])] ^ 1]
    owner = np.repeat(rows, form.length[rows])[indicator != NONE]
    return np.unique(owner[1:][(np.diff(owner) == 0) & (np.diff(indicator[indicator != NONE]) != 0)])


def _counting_rows_with(form: NormalForm, literals: Numbers) -> Numbers:
    columns = form.columns
    rows = np.unique(columns.row[ranges(columns.start[literals], np.diff(columns.start)[literals])]).astype(np.int64)
    return np.asarray(rows[(form.weight[rows] == 0) & (form.largest[rows] == 1)])
