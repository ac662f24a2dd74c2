"""How far a condition is from holding, which is what a soft constraint costs."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from . import building
from .catalog import Catalog, graph_of
from .expressions import Comparison, Conjunction, Constraint, Disjunction, Holds, Implication
from .floats import TOLERANCE
from .graph import Graph
from .reals import Number, read, simple_denominator
from .sums import TRUE, Sum

_SIGNS = building.SIGNS | {">": (1,), "<": (-1,)}


class Margin(NamedTuple):
    """Where the guard holds and the sum is negative, the condition is that far from holding."""

    total: Sum
    guard: int = TRUE


class Tally(Conjunction):
    """A conjunction that is as far from holding as the prices of its failing parts add up to. Those are clauses."""

    __slots__ = ("_prices", "_text")

    def __init__(self, priced: Sequence[tuple[Constraint, int]], text: str) -> None:
        super().__init__(part for part, _ in priced)
        self._prices, self._text = [price for _, price in priced], text

    def __repr__(self) -> str:
        return self._text


def margins(condition: Constraint) -> list[Margin]:
    """Return the margins that measure how far a condition is from holding. At most one counts at a time."""
    graph = graph_of(condition._catalog)
    if isinstance(condition, Comparison) and condition._relation != "!=":
        difference = condition._difference()._sum()
        step = _step(graph, difference) if condition._relation in ("<", ">") else 0
        return [Margin(difference.times(sign).shifted(-step)) for sign in _SIGNS[condition._relation]]
    if isinstance(condition, Tally):
        failures = (Sum.of_code(part._code() ^ 1) for part in condition._parts)
        return [Margin(Sum.weighted(zip(condition._prices, failures, strict=True)).times(-1))]
    if isinstance(condition, Implication):
        applies = condition._excuse._code() ^ 1
        return [Margin(own, building.all_of(graph, [applies, guard])) for own, guard in margins(condition._consequence)]
    if isinstance(condition, Disjunction) and not all(isinstance(part, Holds) for part in condition._parts):
        return [Margin(building.greatest(graph, [_least_margin(graph, part) for part in condition._parts]))]
    return [Margin(Sum.of_code(condition._code()).shifted(-1))]


def has_distance(condition: Constraint) -> bool:
    """Say whether a condition can be missed by more or less, and not just by 1 wherever it fails."""
    if isinstance(condition, Comparison):
        return condition._relation != "!="
    parts = condition._parts if isinstance(condition, Disjunction) else ()
    return isinstance(condition, Tally) or any(map(has_distance, parts))


def adopted(catalog: Catalog, condition: Constraint, margin: Margin) -> Margin:
    """Restate a margin in this catalog's atoms, for a condition on another copy of the model."""
    total = catalog.adopt(condition._catalog, margin.total, condition)
    return Margin(total, catalog.adopt_code(condition._catalog, margin.guard, condition))


def _least_margin(graph: Graph, part: Constraint) -> Sum:
    """Return the least margin of a disjunction's part. It is no implication, so no margin has a guard."""
    return building.greatest(graph, [margin.total.times(-1) for margin in margins(part)]).times(-1)


def _step(graph: Graph, difference: Sum) -> Number:
    """Return by how much one side of a strict comparison must exceed the other."""
    scale = simple_denominator(difference.numbers)
    if scale and graph.has_whole_atoms(difference):
        return 1 if scale == 1 else Fraction(1, scale)
    return read(TOLERANCE * float(graph.grain(difference)))
