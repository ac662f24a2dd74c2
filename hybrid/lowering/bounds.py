"""Bound tightening: narrows each integer to the values that the constraints allow and that can pay."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..core.checkpoints import checkpoint, paced
from ..core.limits import MAX_MAGNITUDE
from ..modelling.nodes import Compare, Equals, Greatest, Junction, Whole
from ..modelling.reals import size
from ..modelling.sums import Sum
from .draft import HIGH, LOW, Draft
from .polarity import Polarities

MAX_PASSES = 8  # forwards and backwards in turn, which settles any chain; a circle of constraints can creep for ever

Limit = tuple[Sum, int]  # a sum that must not be negative, and the origin of that


def tighten(draft: Draft, further: Sequence[Limit] = ()) -> None:
    if any(map(draft.may_narrow, draft.statement.integers.values())):
        limits = [*limits_of(draft), *further]
        _propagate(draft, limits)
        if _drop_dominated_values(draft):
            _propagate(draft, limits)


def limits_of(draft: Draft) -> Iterator[Limit]:
    """The sums that a constraint keeps from being negative, if that can say something of an integer."""
    graph = draft.graph
    for code, origin in paced(draft.constraints):
        node = graph.node(code >> 1)
        if isinstance(node, Whole):
            yield Sum.of_code(code).shifted(-1), origin
        elif isinstance(node, Compare | Equals) and (surpluses := draft.surpluses(code)):
            kinds = {type(graph[atom]) for atom in graph.parts(code >> 1)}
            yield from ((surplus, origin) for surplus in surpluses if kinds & {Whole, Greatest})


def _propagate(draft: Draft, limits: list[Limit]) -> None:
    for _ in range(MAX_PASSES):
        if not sum(_narrow_by(draft, surplus, origin) for surplus, origin in limits):
            return
        draft.refresh_ranges()
        limits.reverse()


def _narrow_by(draft: Draft, surplus: Sum, origin: int, *, is_part: bool = False) -> int:
    """Tighten bounds by one limit, and count the narrowed integers. An impossible limit is left to the search."""
    graph, narrowed = draft.graph, 0
    checkpoint(len(surplus.terms))
    spare = graph.range_of(surplus)[1]
    for atom, factor in surplus.terms if spare >= 0 else ():
        lower, upper = graph.range(atom)
        if atom >= 0 or size(factor) * (upper - lower) <= spare:
            continue
        if draft.may_narrow(atom):
            reach = int(spare // size(factor))
            graph.narrow(atom, *((upper - reach, upper) if factor > 0 else (lower, lower + reach)))
            draft.reasons[atom].add(origin)
            narrowed += 1
        elif factor < 0 and not is_part and isinstance(node := graph[atom], Greatest):
            upper_bound = Sum((), lower - Fraction(spare) / Fraction(factor))
            narrowed += sum(_narrow_by(draft, upper_bound.minus(part), origin, is_part=True) for part in node.operands)
    return narrowed


def _drop_dominated_values(draft: Draft) -> bool:
    """Cut each integer off where all comparisons that gain from more are sure to hold. Say if any was."""
    graph, narrowed = draft.graph, False
    candidates = set(filter(draft.is_open, draft.statement.integers.values()))
    for atom in draft.atoms:
        node = graph[atom]
        if not isinstance(node, Compare | Greatest | Junction) or (isinstance(node, Compare) and node.relation == "=="):
            candidates.difference_update(graph.parts(atom))
    if not candidates:  # each is drawn both ways, as those that name something are
        return False
    polarities = Polarities(draft)
    for atom, polarity in itertools.product(sorted(candidates, reverse=True), (HIGH, LOW)):
        lower, upper = graph.range(atom)
        if (atom, polarity) in polarities.unlimited:
            continue
        reach = max([0, *(-(polarities.worst[at] // step) for at, step in polarities.pulling[atom, polarity])])
        start, end = (lower, upper) if polarity == HIGH else (-upper, -lower)
        # No value lies at an unbounded side.
        enough = max(start + reach, 0) if start < -MAX_MAGNITUDE else start + reach
        if (idle := end - enough) > 0:
            graph.narrow(atom, *((lower, upper - idle) if polarity == HIGH else (lower + idle, upper)))
            for at, step in polarities.pulling[atom, -polarity]:
                polarities.worst[at] += step * idle
            narrowed = True
    if narrowed:
        draft.refresh_ranges()
    return narrowed
