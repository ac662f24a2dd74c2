"""What soft constraints cost: as a sum to compute with, and as a bill for one solution."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.checkpoints import paced
from . import building
from .graph import Graph
from .nodes import Repeats
from .reals import Number, plain, tidy
from .row_names import RowNames
from .rows import RowStore
from .sums import ZERO, Sum
from .tolerance import widened


class Bill(NamedTuple):
    """What the soft rows cost in a solution. It is itemised only if someone asks, since there may be a million."""

    names: RowNames
    soft: NDArray[np.intp]
    missed: dict[int, Number]

    def by_rule(self) -> dict[str, float]:
        costs: dict[str, Number] = dict.fromkeys(map(self.names.of_rule, self.soft.tolist()), 0)
        for row, cost in self.missed.items():
            costs[self.names.of_rule(row)] += cost
        return {name: plain(cost) for name, cost in costs.items()}


def cost_of(graph: Graph, store: RowStore, rows: Iterable[int]) -> Sum:
    """Return what these rows cost, as a sum. Hard and removed rows cost nothing."""
    weight = store.joined().weight
    return Sum.weighted(_priced_distance(graph, store, row) for row in paced(rows) if weight[row])


def shortfall(graph: Graph, total: Sum, guard: int) -> Sum:
    """How far a sum is below 0, where the guard holds."""
    missing = total.times(-1)
    worst = max(graph.range_of(missing)[1], 0)
    return building.greatest(graph, [ZERO, missing.plus(Sum.of_code(guard ^ 1), -worst)])


def _priced_distance(graph: Graph, store: RowStore, row: int) -> tuple[Number, Sum]:
    if meetings := store.meetings.get(row):
        return meetings.weight or 0, Sum.of_atom(graph.add(Repeats((), meetings.meetings)))
    if constraint := store.rules.get(row):
        distances = [shortfall(graph, widened(graph, total), guard) for total, guard in constraint.margins]
        return constraint.weight, Sum.total(distances) if distances else Sum.of_code(constraint.code ^ 1)
    (terms, lower, upper, weight), scale = store.row(row), store.scales.get(row, 1)
    sides = ((sign, side) for sign, side in ((1, lower), (-1, upper)) if side is not None)
    margins = [Sum.of(terms, -side).times(sign * scale) for sign, side in sides]
    if store.joined().once[row]:
        holds = building.all_of(graph, (building.condition(graph, margin, ">=") for margin in margins))
        return weight, Sum.of_code(holds ^ 1)
    distances = [building.greatest(graph, [margin.times(-1), ZERO]) for margin in margins]
    return tidy(weight / Fraction(scale)), Sum.total(distances)
