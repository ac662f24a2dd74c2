"""Finds a range for each integer that has none: by the rules, by the cost of a known solution, or else by a guess."""

from __future__ import annotations

import math
from fractions import Fraction

from ..core.limits import WIDE
from ..modelling.reals import Number, size
from ..modelling.statement import NO_RULE
from ..modelling.sums import Sum
from .bounds import Limit, limits_of, tighten
from .draft import Draft
from .duality import combined_limit

MAX_STEPS = 12  # each takes an LP, which bounds all that lack one bound, or one side of an integer that lacks both
LEAST_GUESS = 16
MARGIN = Fraction(1, 10**7)  # of the ceiling, which floats may have put a hair below the cost


def bound_endless(draft: Draft) -> None:
    statement = draft.statement
    endless = [atom for atom in statement.integers.values() if statement.graph.is_endless(atom)]
    if not endless:
        return
    further = _ceiling(draft)
    is_refuted = any(map(draft.is_open, endless)) and _narrow(draft, endless, further)
    if wide := _wide(draft, endless):
        reach = _first_guess(draft, wide) * draft.needs.lessons.widening
        guessed = [atom for atom in wide if _narrow_around_zero(draft, atom, reach)]
        draft.guessed = [] if is_refuted else guessed
        draft.refresh_ranges()


def _wide(draft: Draft, atoms: list[int]) -> list[int]:
    return [atom for atom in atoms if draft.span(Sum.of_atom(atom)) > WIDE]


def _ceiling(draft: Draft) -> list[Limit]:
    """What soft rules cost is left out, which only loosens it."""
    statement, ceiling = draft.statement, draft.needs.lessons.ceiling
    if ceiling is None:
        return []
    goal = Sum.of(statement.goal, statement.constant).rational()
    margin = 0 if draft.graph.is_whole(goal) else MARGIN * size(ceiling - goal.constant)
    return [(Sum((), ceiling + margin).minus(goal), NO_RULE)]


def _narrow(draft: Draft, endless: list[int], further: list[Limit]) -> bool:
    """As far as can be proved. Whether it turns out that no values at all will do."""
    graph, limits = draft.graph, [*limits_of(draft), *further]
    for step in range(MAX_STEPS):
        before = list(map(graph.range, endless))
        tighten(draft, further)
        for surplus, origin in (*limits, *further):
            if graph.range_of(surplus)[1] < 0:
                for atom in endless:
                    draft.reasons[atom].add(origin)
                return True
        if not (wide := _wide(draft, endless)) or (step and before == list(map(graph.range, endless))):
            break
        if combined := combined_limit(graph, limits, _outwards(draft, wide)):
            surplus, origins = combined
            draft.reasons[wide[0]].update(origins)
            further.append((surplus, wide[0]))
    return False


def _outwards(draft: Draft, wide: list[int]) -> Sum:
    """A sum that is large wherever one of the integers with just one bound is far from it."""
    sides = ((atom, *draft.graph.range(atom)) for atom in wide)
    outwards = Sum.of([(atom, (upper > WIDE) - (lower < -WIDE)) for atom, lower, upper in sides])
    return outwards if outwards.terms else Sum.of_atom(wide[0])


def _first_guess(draft: Draft, wide: list[int]) -> int:
    """Twice what any one of them needs to outweigh the rest of one of its rules."""
    graph, atoms, needs = draft.graph, set(wide), list[Number]([LEAST_GUESS])
    for surplus, _ in limits_of(draft):
        if steps := [size(factor) for atom, factor in surplus.terms if atom in atoms]:
            rest = Sum(tuple(term for term in surplus.terms if draft.span(Sum.of_atom(term[0])) <= WIDE))
            needs += (2 * size(end + surplus.constant) / Fraction(min(steps)) for end in graph.range_of(rest))
    return min(math.ceil(max(needs)), WIDE)


def _narrow_around_zero(draft: Draft, atom: int, reach: int) -> bool:
    """Whether that loses any values."""
    lower, upper = draft.graph.range(atom)
    centre = min(max(lower, 0), upper)
    draft.graph.narrow(atom, max(lower, centre - reach), min(upper, centre + reach))
    return draft.graph.range(atom) != (lower, upper)
