"""A network with its costs, as the arrays that the Lagrangian kernels read."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ....core.arrays import UNSET, Indices, Numbers, Partial, Values, ranges, segment_sums
from ....core.form import NormalForm, PbRow
from ...incumbent import Derivation
from ...structure.choices import choice_rows
from ...structure.indicators import NONE
from ...structure.network import Network
from ..derived_rows import DerivedRow

METHOD = "prices on demand"
RESOLUTION = 2048  # a larger capacity is cut into so many units, and sizes are rounded down
MASTER_RESOLUTION = 8192  # likewise for a row of the suppliers alone
FINEST = 16  # bits of a multiplier below the unit of cost
BITS = 61  # that any sum of multipliers may take


class LagrangianSubproblem(NamedTuple):
    """The suppliers' knapsacks, which are left once the demand rows are relaxed.

    Each supplier has at most one capacity. A last one, which is always open, has the options that need none. A *value*
    is a cost less `base`, times `scale`, and rounded down.
    """

    start: Numbers  # of each supplier's options
    demand: Numbers  # per option, as are the next three
    cost: Numbers
    size: Numbers
    literal: Indices
    need: Numbers  # per demand, as is the next
    max_multiplier: Numbers  # the highest multiplier: what it costs to leave it unmet, or more than all else
    capacity: Numbers  # per supplier, as are the next two
    fixed_cost: Numbers  # for opening it
    state: Partial  # UNSET if stage one may choose
    indicator: Indices
    master_rows: NormalForm  # the rows of the free suppliers alone; its variables are the suppliers
    base: int
    scale: Fraction
    cutoff: int  # costlier solutions may have been ruled out
    derivation: Derivation
    is_separable: bool  # each demand can simply take its cheapest open option

    def bound_of(self, value: int) -> int:
        return min(self.base + math.ceil(value / self.scale), self.cutoff)

    def value_below(self, cutoff: int) -> int:
        """Return the highest value that leaves room for a solution below the cutoff."""
        return max(min(math.floor((cutoff - 1 - self.base) * self.scale), 1 << BITS), -1 << BITS)

    def opened_by(self, values: Partial | Values) -> Values:
        is_open = np.append(values[self.indicator >> 1] != self.indicator & 1, True)
        return np.where(self.state == UNSET, is_open, self.state).astype(np.uint8)

    def selection_of(self, opened: Values) -> Indices:
        free = np.flatnonzero(self.state == UNSET)
        return np.asarray(self.indicator[free] ^ (opened[free] == 0), np.int32)

    def row_of(self, multipliers: Numbers, net: Numbers) -> DerivedRow:
        """Return the multipliers' Benders cut: the cost is at least their sum, plus the open suppliers' net costs."""
        free = np.flatnonzero((self.state == UNSET) & (net != 0))
        largest = int(multipliers @ self.need) + int(net[self.state == 1].sum()) + int(net[free].clip(0).sum())
        literal = np.asarray(self.indicator[free] ^ (net[free] > 0), np.int32)
        weight, unit = self.scale.as_integer_ratio()
        return DerivedRow(
            literal, np.abs(net[free]), largest * unit + self.base * weight, self.derivation, weight, unit
        )


def lagrangian_of(network: Network, principals: Indices, rows: list[DerivedRow]) -> LagrangianSubproblem | None:
    """Add the costs to a network, or return None if no supplier's options cost anything.

    A supplier that is no principal counts as open, at no cost.
    """
    root, indicator, need = network.root, network.indicator, network.need.clip(1)
    cost, forgone, unavoidable = _option_costs(network)
    value, is_positive = root.values[indicator >> 1], root.form.cost[indicator ^ 1] == 0
    is_free = (value == UNSET) & np.isin(indicator >> 1, principals) & is_positive
    if not (cost[network.link != NONE].any() or forgone.any()) or not is_free.any():
        return None
    fixed_cost = np.append(root.form.cost[indicator] * is_free, 0)
    total = int(fixed_cost.sum()) + int(max(cost.max(), forgone.max())) * int(need.sum()) + 1
    # A knapsack multiplies what a supplier earns by a size.
    terms = len(cost) + len(fixed_cost) + MASTER_RESOLUTION * int(np.diff(network.start).max())
    shift = min(BITS - (total * terms).bit_length(), FINEST)
    cost, fixed_cost, forgone = (own << shift if shift >= 0 else own >> -shift for own in (cost, fixed_cost, forgone))
    state = np.append(np.where(is_free, UNSET, value != indicator & 1), 1).astype(np.int8)
    size, capacity, limit_rows = _capacities(network)
    scale, origin = Fraction(2) ** shift, root.form.origin
    return LagrangianSubproblem(
        start=network.start,
        demand=network.demand,
        cost=cost,
        size=size,
        literal=network.literal,
        need=need,
        max_multiplier=np.where(network.need, math.floor(total * scale), forgone),
        capacity=capacity,
        fixed_cost=fixed_cost,
        state=state,
        indicator=indicator,
        master_rows=_master_rows(network, np.flatnonzero(is_free), rows),
        base=root.incurred_cost + unavoidable,
        scale=scale,
        cutoff=root.cutoff,
        derivation=Derivation(METHOD, (origin[limit_rows], origin[network.demand_row]), None),
        is_separable=not size.any() and bool((need == 1).all()),
    )


def _option_costs(network: Network) -> tuple[Numbers, Numbers, int]:
    """Return each option's cost, each demand's cost of taking none, and the cost that cannot be avoided.

    The first two count from the demand's cheapest way, and the third is the sum of those. In a choice, an option
    forgoes the others' profits.
    """
    form, literal, demand, is_optional = network.root.form, network.literal, network.demand, network.need == 0
    is_own = ~np.isin(literal >> 1, network.indicator >> 1)
    cost, profit = form.cost[literal] * is_own, form.cost[literal ^ 1] * is_own
    profits = np.zeros_like(network.need)
    if profit.any():
        profit *= (is_optional | np.isin(network.demand_row, choice_rows(form)[1]))[demand]
        np.add.at(profits, demand, profit)
        cost += profits[demand] - profit
    least = np.where(is_optional, profits, cost.max())
    np.minimum.at(least, demand, cost)
    return cost - least[demand], (profits - least) * is_optional, int(least @ network.need.clip(1))


def _capacities(network: Network) -> tuple[Numbers, Numbers, Numbers]:
    """Return the options' sizes, the capacities and the rows of each supplier's most overbooked limit."""
    limits = network.limits
    order = np.argsort(limits.capacity / segment_sums(limits.size, limits.start), kind="stable")
    chosen = order[np.unique(limits.supplier[order], return_index=True)[1]]
    unit = -(-limits.capacity[chosen] // RESOLUTION)
    entries = ranges(limits.start[chosen], limits.length[chosen])
    size, capacity = np.zeros_like(network.demand), np.zeros(len(network.indicator) + 1, np.int64)
    size[limits.option[entries]] = limits.size[entries] // np.repeat(unit, limits.length[chosen])
    capacity[limits.supplier[chosen]] = limits.capacity[chosen] // unit
    return size, capacity, limits.row[chosen]


def _master_rows(network: Network, free: Numbers, derived: list[DerivedRow]) -> NormalForm:
    """Return the hard rows, given or derived, in which only free suppliers are still undecided."""
    form, values = network.root.form, network.root.values
    renamed = np.full(len(form.cost), -1, np.int32)
    renamed[network.indicator[free]], renamed[network.indicator[free] ^ 1] = 2 * free, 2 * free + 1
    is_foreign = (renamed < 0) & (values == UNSET).repeat(2)
    is_own = (segment_sums(is_foreign[form.literal].astype(np.int64), form.start) == 0) & (form.weight == 0)
    own = form.only(is_own).with_rows([row.as_row() for row in derived if not is_foreign[row.literal].any()])
    is_true = values[own.literal >> 1] == 1 - (own.literal & 1)
    degree = own.degree - segment_sums(own.coefficient * is_true, own.start)
    rows = []
    for row in np.flatnonzero(degree > 0).tolist():
        entries = slice(own.start[row], own.start[row + 1])
        literal, coefficient = renamed[own.literal[entries]], own.coefficient[entries]
        rows.append(PbRow(literal[literal >= 0], np.minimum(coefficient[literal >= 0], degree[row]), int(degree[row])))
    no_rows = own.only(np.zeros(own.rows, np.bool_))
    return replace(no_rows, cost=np.zeros(2 * len(network.indicator) + 2, np.int64)).with_rows(rows)
