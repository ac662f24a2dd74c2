"""Columns that stand in one row only, such as under and over, make up what the rest of that row leaves.

They touch nothing else, so the cheapest way to do that is the best. It is a continuous knapsack, for which it is
optimal to use each up in the order of its price.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..modelling import building
from ..modelling.reals import Number
from ..modelling.sums import ZERO, Sum
from .reduction import BOTH_WAYS, Reduction, UnboundedError, added, ratio


class _Slack(NamedTuple):
    """A slack column, in terms of what it adds to its row. The row's own leeway is one too, without a name."""

    name: str | None
    least: Number
    most: Number
    cost: Number


def fill_slacks(reduction: Reduction, name: str) -> bool:
    if len(reduction.rows_of[name]) != 1:
        return False
    ((at, row),) = reduction.rows_of[name].items()
    factors = dict(reduction.open_in[at])
    is_extreme = len(factors) == 1 and math.isinf(row.upper - row.lower)
    if is_extreme or row.only_if or row.lower > row.upper or any(len(reduction.rows_of[own]) > 1 for own in factors):
        return False
    slacks = [_Slack(None, -row.upper, -row.lower, 0)]
    slacks += (_Slack(own, *reduction.reach(own, k), ratio(reduction.cost[own], k)) for own, k in factors.items())
    starts = _cheapest_start(slacks)
    missing = reduction.total(row.terms, sum(starts)).times(-1)
    ups = [own.most - start for own, start in zip(slacks, starts, strict=True)]
    downs = [start - own.least for own, start in zip(slacks, starts, strict=True)]
    raised = _shared_out(reduction, missing, ups, [own.cost for own in slacks], may_be_negative=any(downs))
    lowered = _shared_out(reduction, missing.times(-1), downs, [-own.cost for own in slacks], may_be_negative=any(ups))
    reduction.put(at, reduction.without(factors, row))
    # With just one slack for each direction, each is as near its start as it can be.
    has_choice = max(sum(map(bool, rooms)) for rooms in (ups, downs)) > 1 or bool(reduction.leeway_by(name, [row]))
    for own, start, up, down in zip(slacks, starts, raised, lowered, strict=True):
        if own.name is not None:
            unit = ratio(1, factors[own.name])
            ways = (way if unit > 0 else -way for way, end in ((1, own.most), (-1, own.least)) if end != start)
            leeway = BOTH_WAYS if has_choice else frozenset(ways)
            reduction.settle(own.name, up.minus(down).shifted(start).times(unit), [row.name], leeway)
    return True


def _cheapest_start(slacks: list[_Slack]) -> list[Number]:
    """Finite amounts, which no exchange between two slacks makes cheaper."""
    can_fall = max((own for own in slacks if own.least == -math.inf), key=lambda own: own.cost, default=None)
    can_rise = min((own for own in slacks if own.most == math.inf), key=lambda own: own.cost, default=None)
    if can_fall and can_rise and can_fall.cost > can_rise.cost:
        raise UnboundedError.of(str(can_fall.name or can_rise.name))
    level = min(max(0, can_fall.cost if can_fall else 0), can_rise.cost if can_rise else math.inf)
    return [
        own.most if own.cost < level else own.least if own.cost > level else min(max(own.least, 0), own.most)
        for own in slacks
    ]


def _shared_out(
    reduction: Reduction, amount: Sum, rooms: list[Number], costs: list[Number], *, may_be_negative: bool
) -> list[Sum]:
    """How much of a positive amount each takes, the cheapest first. The row keeps it within all their room."""
    order = [at for at in sorted(range(len(rooms)), key=costs.__getitem__) if rooms[at]]
    shares = [ZERO] * len(rooms)
    passed: Number = 0
    left = building.greatest(reduction.graph, [ZERO, amount]) if may_be_negative and order else amount
    for at in order:
        passed = added(passed, rooms[at])
        if at == order[-1] or passed == math.inf:
            shares[at] = left
            break
        beyond = building.greatest(reduction.graph, [ZERO, amount.shifted(-passed)])
        shares[at], left = left.minus(beyond), beyond
    return shares
