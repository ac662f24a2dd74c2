"""A column that nothing draws upwards is the greatest of its lower bounds, as a minimised maximum is; and so downwards.

To lower it that far keeps the rows that hold it up, costs no more, and only eases the others. The same value is right
for a column whose lower and upper bounds always meet, as those of a linearised product do, since it has no other.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

from ..modelling import building
from ..modelling.graph import Graph
from ..modelling.sums import Sum
from .problem import Row
from .reduction import BOTH_WAYS, Reduction, UnboundedError

DOWN, UP = 1, -1  # times which a column is at least each of its lower bounds
MAX_PAIRS = (
    40  # of a lower bound and an upper bound: a product of 20 factors has as many, and each pair is tried in each case
)
MAX_CASES = 50


def take_extreme(reduction: Reduction, name: str) -> bool:
    cost = reduction.cost[name]
    for way in (own for own in (DOWN, UP) if own * cost >= 0):
        rows = _holding(reduction, name, way)
        if all(len(reduction.open_in[at]) == 1 for at in rows):
            leeway = reduction.leeway_by(name, rows.values()) | {way}
            if _settle(reduction, name, way, rows, [row.name for row in rows.values()], leeway):
                return True
        if cost and not rows:
            raise UnboundedError.of(name)
    return False


def take_pinned(reduction: Reduction, name: str) -> bool:
    rows = {
        way: {
            at: row
            for at, row in _holding(reduction, name, way).items()
            if len(reduction.open_in[at]) == 1 and row.only_if is None
        }
        for way in (DOWN, UP)
    }
    if len(rows[DOWN]) * len(rows[UP]) > MAX_PAIRS:
        return False
    lowers = (_lower_bounds(reduction, name, way, rows[way]) for way in (DOWN, UP))
    if not _always_meet(reduction.graph, [one.plus(other) for one, other in itertools.product(*lowers)]):
        return False
    way, pinning = DOWN if reduction.cost[name] >= 0 else UP, [*rows[DOWN].values(), *rows[UP].values()]
    return _settle(reduction, name, way, rows[way], [row.name for row in pinning], reduction.leeway_by(name, pinning))


def _holding(reduction: Reduction, name: str, way: int) -> dict[int, Row]:
    """The rows that keep a column from going this way."""
    return {at: row for at, row in reduction.rows_of[name].items() if math.isfinite(row.side(-way * row.terms[name]))}


def _lower_bounds(reduction: Reduction, name: str, way: int, rows: dict[int, Row]) -> list[Sum]:
    """Return the lower bounds on `way` times the column. That of an indicator row is otherwise as low as any."""
    graph, bound = reduction.graph, reduction.reach(name, way)[0]
    heights = [
        (reduction.solved_for(name, row, row.side(-way * row.terms[name])).times(way), row.only_if)
        for row in rows.values()
    ]
    lowers = [Sum((), bound)] * math.isfinite(bound) + [height for height, only_if in heights if only_if is None]
    if not lowers:
        return []
    lowest = max(graph.range_of(lower.at_face_value())[0] for lower in lowers)
    for height, only_if in heights:
        if only_if is not None:
            holds = building.equals(graph, reduction.values[only_if[0]], only_if[1])
            rise = building.product(graph, Sum.of_code(holds), height.at_face_value().shifted(-lowest))
            lowers.append(rise.shifted(lowest))
    return lowers


def _settle(
    reduction: Reduction, name: str, way: int, rows: dict[int, Row], defining: list[str], leeway: frozenset[int]
) -> bool:
    """Settle a column at the greatest lower bound that its bound and these rows give. Return False if none does."""
    graph, column, lowers = reduction.graph, reduction.open[name], _lower_bounds(reduction, name, way, rows)
    if not lowers:
        return False
    lowers = [lowers[at] for at in building.contenders(graph, lowers)]
    least, most = sorted(way * max(ends) for ends in zip(*map(graph.range_of, lowers), strict=True))
    is_binary = (max(least, column.lower), min(most, column.upper)) == (0, 1) and all(map(graph.is_whole, lowers))
    if is_binary and len(lowers) > 1:  # then the rows stay as they are, and those search best
        reduction.settle(name, reduction.new_binary(name), defining, BOTH_WAYS if leeway else leeway)
        return True
    for at, row in rows.items():
        is_lower_side = way * row.terms[name] > 0
        bounding = replace(row, upper=math.inf) if is_lower_side else replace(row, lower=-math.inf)
        reduction.put(at, reduction.without([name], bounding))
        if bounding != row:
            reduction.put(
                len(reduction.rows), replace(row, lower=-math.inf) if is_lower_side else replace(row, upper=math.inf)
            )
    reduction.settle(name, building.greatest(graph, lowers).times(way), defining, leeway)
    return True


def _always_meet(graph: Graph, overlaps: list[Sum]) -> bool:
    """Whether some lower bound less some upper bound is not negative, in each case of a few 0-1 variables."""
    cases = [overlaps]
    for _ in range(MAX_CASES):
        ranges = list(map(graph.range_of, case := cases.pop()))
        if all(least < 0 for least, _ in ranges):
            possible = (own for own, (_, most) in zip(case, ranges, strict=True) if most >= 0)
            flags = (
                atom for own in sorted(possible, key=lambda own: len(own.terms)) for atom in own.atoms if atom >= 0
            )
            if (flag := next(flags, None)) is None:
                return False
            cases += (
                [own.without(flag).shifted(value * dict(own.terms).get(flag, 0)) for own in case] for value in (0, 1)
            )
        if not cases:
            return True
    return False
