"""Narrows each integer to the values that the rules allow and that can pay, so that a generous range costs nothing."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..core.limits import MAX_MAGNITUDE
from ..modelling.nodes import Compare, Equals, Greatest, Junction, Whole
from ..modelling.reals import Number, size
from ..modelling.sums import Sum
from ..modelling.tolerance import shortage
from .draft import HIGH, LOW, Draft

MAX_PASSES = 8  # forwards and backwards in turn, which settles any chain; a circle of rules can creep for ever

Limit = tuple[Sum, int]  # a sum that must not be negative, and the origin of that


def tighten(draft: Draft, further: Sequence[Limit] = ()) -> None:
    if any(map(draft.is_open, draft.statement.integers.values())):
        limits = [*limits_of(draft), *further]
        _propagate(draft, limits)
        if _drop_idle_values(draft):
            _propagate(draft, limits)


def limits_of(draft: Draft) -> Iterator[Limit]:
    """The sums that a constraint keeps from being negative, if that can say something of an integer."""
    graph = draft.graph
    for code, origin in draft.constraints:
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
    """How many integers lose values. A sum that cannot be met is left for the search to refute."""
    graph, narrowed = draft.graph, 0
    spare = graph.range_of(surplus)[1]
    for atom, factor in surplus.terms if spare >= 0 else ():
        lower, upper = graph.range(atom)
        if atom >= 0 or size(factor) * (upper - lower) <= spare:
            continue
        if draft.is_open(atom):
            reach = int(spare // size(factor))
            graph.narrow(atom, *((upper - reach, upper) if factor > 0 else (lower, lower + reach)))
            draft.reasons[atom].add(origin)
            narrowed += 1
        elif factor < 0 and not is_part and isinstance(node := graph[atom], Greatest):
            ceiling = Sum((), lower - Fraction(spare) / Fraction(factor))
            narrowed += sum(_narrow_by(draft, ceiling.minus(part), origin, is_part=True) for part in node.operands)
    return narrowed


def _drop_idle_values(draft: Draft) -> bool:
    """An integer need not go further than where all the comparisons that draw it that way are sure to hold."""
    graph, narrowed = draft.graph, False
    candidates = set(filter(draft.is_open, draft.statement.integers.values()))
    for atom in draft.atoms:
        node = graph[atom]
        if not isinstance(node, Compare | Greatest | Junction) or (isinstance(node, Compare) and node.relation == "=="):
            candidates.difference_update(graph.parts(atom))
    if not candidates:  # each is drawn both ways, as those that name something are
        return False
    wishes = _Wishes(draft)
    for atom, want in itertools.product(sorted(candidates, reverse=True), (HIGH, LOW)):
        lower, upper = graph.range(atom)
        if (atom, want) in wishes.endless:
            continue
        reach = max([0, *(-(wishes.worst[at] // step) for at, step in wishes.drawing[atom, want])])
        start, end = (lower, upper) if want == HIGH else (-upper, -lower)
        enough = max(start + reach, 0) if start < -MAX_MAGNITUDE else start + reach  # no value lies at an endless side
        if (idle := end - enough) > 0:
            graph.narrow(atom, *((lower, upper - idle) if want == HIGH else (lower + idle, upper)))
            for at, step in wishes.drawing[atom, -want]:
                wishes.worst[at] += step * idle
            narrowed = True
    if narrowed:
        draft.refresh_ranges()
    return narrowed


class _Wishes:
    """Which way each atom is wanted: by a comparison, which is content once it holds, or without end."""

    def __init__(self, draft: Draft) -> None:
        self._graph = graph = draft.graph
        self.worst: list[Number] = []  # per comparison: the least value of its surplus
        self.drawing: dict[tuple[int, int], list[tuple[int, Number]]] = defaultdict(list)  # comparisons and steps
        self.endless: set[tuple[int, int]] = set()
        self.endless.update((code >> 1, LOW if code & 1 else HIGH) for code in draft.wanted)
        for total in draft.margins:
            self._draw(total.at_face_value())
        for atom in reversed(draft.atoms):
            node = graph[atom]
            for want in (own for own in (HIGH, LOW) if (atom, own) in self.endless or (atom, own) in self.drawing):
                for operand in node.operands:
                    if isinstance(node, Compare):
                        self._draw(operand if want == HIGH else shortage(graph, operand))
                    else:
                        for own in (want,) if isinstance(node, Greatest | Junction) else (HIGH, LOW):
                            self._pull(operand, own)

    def _pull(self, total: Sum, want: int) -> None:
        self.endless.update((atom, want if factor > 0 else -want) for atom, factor in total.terms if atom < 0)

    def _draw(self, surplus: Sum) -> None:
        for atom, factor in surplus.terms:
            if atom < 0:
                self.drawing[atom, HIGH if factor > 0 else LOW].append((len(self.worst), size(factor)))
        self.worst.append(self._graph.range_of(surplus)[0])
