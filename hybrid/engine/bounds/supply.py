"""Aggregate capacity cuts, which results call "supply against demand".

Each demand gets a weight, and the open suppliers must hold the total. Any weights give a valid row, so only its
strength rests on their choice.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ...core.arrays import UNSET, Mask, Numbers, ranges, segment_sums
from ..incumbent import Derivation
from ..propagation.propagator import Propagator
from ..structure.demand_conflicts import conflict_matrix, largest_clique
from ..structure.indicators import NONE
from ..structure.network import Network
from .derived_rows import MAX_TOTAL, DerivedRow

METHOD = "supply against demand"
MAX_FAMILIES = 24  # of capacities, such as one for each period; each costs a pass over the limits
FAMILY_WORK = 2_000_000  # entries, after which no further family is looked for


def supply_rows(network: Network) -> list[DerivedRow]:
    if not network.need.any():
        return []
    rows = [row for row in (*_by_capacities(network), _by_clique(network)) if row is not None]
    distinct = {(row.literal.tobytes(), row.coefficient.tobytes(), row.degree): row for row in reversed(rows)}
    return list(distinct.values())[::-1]


def least_cost(row: DerivedRow, root: Propagator) -> int:
    """Return a lower bound on the cost of meeting the row, or the root's cutoff if it cannot be met."""
    value = root.values[row.literal >> 1]
    slack = int(row.coefficient[value != row.literal & 1].sum()) - row.as_row().degree
    costs, sizes = root.form.cost[row.literal[value == UNSET]].tolist(), row.coefficient[value == UNSET].tolist()
    return int(root.cutoff if slack < 0 else root.incurred_cost + sum(costs) - _most_that_fits(costs, sizes, slack))


def _by_capacities(network: Network) -> Iterator[DerivedRow | None]:
    """Yield a row for each family of capacities, which has that of each supplier which is most like a given one."""
    limits = network.limits
    if not len(limits.row):
        return
    demand, size = network.demand[limits.option], limits.size.astype(float)
    norm = np.sqrt(np.add.reduceat(size**2, limits.start[:-1]))
    is_left = limits.capacity // 2 >= np.minimum.reduceat(limits.size, limits.start[:-1])  # the others form cliques
    for _ in range(min(MAX_FAMILIES, 1 + FAMILY_WORK // len(size))):
        if not is_left.any():
            return
        template = int((limits.length * is_left).argmax())
        own = slice(limits.start[template], limits.start[template + 1])
        weight = np.bincount(demand[own], size[own], len(network.need))
        likeness = np.add.reduceat(weight[demand] * size, limits.start[:-1]) / norm
        order = np.flatnonzero(likeness)[np.argsort(-likeness[likeness > 0], kind="stable")]
        family = order[np.unique(limits.supplier[order], return_index=True)[1]]
        is_left[family] = is_left[template] = False
        yield _by_family(network, family)


def _by_family(network: Network, family: Numbers) -> DerivedRow | None:
    """Derive one family's row. A demand counts if most of its options take room there, at the median of their sizes."""
    limits, demands = network.limits, len(network.need)
    entries = ranges(limits.start[family], limits.length[family])
    option, size = limits.option[entries], limits.size[entries]
    held = np.bincount(network.demand[option], minlength=demands)
    counts = 2 * held > np.bincount(network.demand[network.link != NONE], minlength=demands)
    counts &= network.need > 0
    weight = np.zeros(demands, np.int64)
    weight[counts] = size[np.lexsort((size, network.demand[option]))][(np.cumsum(held) - (held + 1) // 2)[counts]]
    profit = weight[network.demand]
    if profit.sum(dtype=float) >= MAX_TOTAL / 2:
        return None
    supply = segment_sums(profit, network.start[:-1])
    for limit in family.tolist():
        own = slice(limits.start[limit], limits.start[limit + 1])
        profits = profit[limits.option[own]].tolist()
        fitting = _most_that_fits(profits, limits.size[own].tolist(), int(limits.capacity[limit]))
        supply[limits.supplier[limit]] -= sum(profits) - fitting
    stands_alone = network.supplier == len(network.indicator)
    return _row(network, weight, int(weight @ network.need), supply, stands_alone, limits.row[family])


def _by_clique(network: Network) -> DerivedRow | None:
    """Derive the row that demands of which no two can share a supplier, as tasks at one hour, need a supplier each."""
    graph = conflict_matrix(network)
    if graph is None:
        return None
    weight = np.zeros(len(network.need), np.int64)
    clique = largest_clique(graph)
    weight[clique] = network.need[clique] > 0
    limits, is_served = network.limits, (weight[network.demand] > 0) & (network.link != NONE)
    supply = np.minimum(segment_sums(is_served.astype(np.int64), network.start[:-1]), 1)
    separates = segment_sums(is_served[limits.option].astype(np.int64), limits.start) > 1
    # Just one of each demand's options counts, since it may have several at one supplier.
    return _row(network, weight, int(weight.sum()), supply, network.link == NONE, limits.row[separates])


def _row(
    network: Network,
    weight: Numbers,
    degree: int,
    supply: Numbers,
    stands_alone: Mask,
    limit_rows: Numbers,
) -> DerivedRow | None:
    """Build the row from the suppliers' supplies, or return None if it says nothing new.

    The options that stand alone are in no supplier's supply, and become terms themselves.
    """
    profit = weight[network.demand]
    terms = Counter(dict(zip(network.indicator.tolist(), supply.tolist(), strict=True)))
    for literal, own in zip(network.literal[stands_alone].tolist(), profit[stands_alone].tolist(), strict=True):
        terms[literal] += own
    for literal in [literal for literal in terms if literal & 1 and literal ^ 1 in terms]:
        either = min(terms[literal], terms[literal ^ 1])
        terms.subtract({literal: either, literal ^ 1: either})
        degree -= either
    terms = +terms
    if min(terms.values(), default=0) >= degree:
        return None
    form, links = network.root.form, network.link[(profit > 0) & (network.link != NONE)]
    demand_rows = network.demand_row[weight > 0]
    behind = network.root.explain(np.unique(np.concatenate([limit_rows, demand_rows, links])).astype(np.int32))
    coefficient = np.minimum(np.array(list(terms.values()), np.int64), degree)
    derivation = Derivation(METHOD, (form.origin[limit_rows], form.origin[demand_rows]), np.unique(form.origin[behind]))
    return DerivedRow(np.array(list(terms), np.int32), coefficient, degree, derivation)


def _most_that_fits(profits: list[int], sizes: list[int], capacity: int) -> int:
    """Return Dantzig's bound on a knapsack. Floats only choose the break item, and the bound holds for any."""
    items, room = sorted(zip(profits, sizes, strict=True), key=lambda item: -item[0] / item[1]), capacity
    for break_profit, break_size in items:
        room -= break_size
        if room < 0:
            surplus = sum(max(profit * break_size - break_profit * size, 0) for profit, size in items)
            return (break_profit * capacity + surplus) // break_size
    return sum(profits)
