"""Finds a range for each integer that has none: by the constraints, by a known solution's cost, or else by a guess."""

from __future__ import annotations

import math
from fractions import Fraction

from ..core.limits import WIDE
from ..modelling.reals import Number, size
from ..modelling.statement import NO_CONSTRAINT
from ..modelling.sums import Sum
from .bounds import Limit, limits_of, tighten
from .draft import Draft
from .duality import combined_limit

MAX_STEPS = 12  # each takes an LP, which bounds all that lack one bound, or one side of an integer that lacks both
LEAST_GUESS = 16
MARGIN = Fraction(1, 10**7)  # of the upper bound, which floats may have put a hair below the cost


def bound_integers(draft: Draft) -> None:
    statement = draft.statement
    unbounded = [atom for atom in statement.integers.values() if statement.graph.is_unbounded(atom)]
    if not unbounded:
        return
    is_refuted = any(map(draft.may_narrow, unbounded)) and _narrow_or_refute(draft, unbounded)
    if wide := _wide(draft, unbounded):
        reach = _first_guess(draft, wide) * draft.needs.refinements.widening
        guessed = [atom for atom in wide if _narrow_around_zero(draft, atom, reach)]
        draft.guessed = [] if is_refuted else guessed
        draft.refresh_ranges()


def _wide(draft: Draft, atoms: list[int]) -> list[int]:
    return [atom for atom in atoms if draft.span(Sum.of_atom(atom)) > WIDE]


def _cost_limit(draft: Draft) -> list[Limit]:
    """Return the limit that a known solution puts on the objective. Soft costs are left out, which only loosens it."""
    statement, upper_bound = draft.statement, draft.needs.refinements.upper_bound
    if upper_bound is None:
        return []
    objective = Sum.of(statement.objective, statement.constant).at_face_value()
    margin = 0 if draft.graph.is_whole(objective) else MARGIN * size(upper_bound - objective.constant)
    return [(Sum((), upper_bound + margin).minus(objective), NO_CONSTRAINT)]


def _narrow_or_refute(draft: Draft, unbounded: list[int]) -> bool:
    """Say whether no values will do. Constraints that conflict chase the bounds outwards, which is taken back."""
    graph, limits, further = draft.graph, list(limits_of(draft)), _cost_limit(draft)
    given = {atom: graph.range(atom) for atom in (*draft.atoms, *draft.statement.integers.values())}
    _narrow(draft, unbounded, limits, further)
    is_refuted = _conflict(draft, unbounded, limits + further)
    if is_refuted or any(lower > WIDE or upper < -WIDE for lower, upper in map(graph.range, _wide(draft, unbounded))):
        for atom, (lower, upper) in given.items():
            graph.narrow(atom, lower, upper)
        return is_refuted or _conflict(draft, unbounded, _combined(draft, limits, Sum(), unbounded[0]))
    return False


def _narrow(draft: Draft, unbounded: list[int], limits: list[Limit], further: list[Limit]) -> None:
    """Narrow the integers as far as can be proved. `further` gains the sums of limits that this takes."""
    for step in range(MAX_STEPS):
        before = list(map(draft.graph.range, unbounded))
        tighten(draft, further)
        if not (wide := _wide(draft, unbounded)) or (step and before == list(map(draft.graph.range, unbounded))):
            return
        further += _combined(draft, limits + further, _outwards(draft, wide), wide[0])


def _combined(draft: Draft, limits: list[Limit], target: Sum, atom: int) -> list[Limit]:
    """Return a sum of limits that bounds the target, if the LP finds one. The atom stands for its origins."""
    if (combined := combined_limit(draft.graph, limits, target)) is None:
        return []
    draft.reasons[atom].update(combined[1])
    return [(combined[0], atom)]


def _conflict(draft: Draft, unbounded: list[int], limits: list[Limit]) -> bool:
    """Say whether one of the limits cannot be met. Whatever range the integers then get relies on that one."""
    origin = next((origin for surplus, origin in limits if draft.graph.range_of(surplus)[1] < 0), None)
    if origin is None:
        return False
    for atom in unbounded:
        draft.reasons[atom].add(origin)
    return True


def _outwards(draft: Draft, wide: list[int]) -> Sum:
    """A sum that is large wherever one of the integers with just one bound is far from it."""
    sides = ((atom, *draft.graph.range(atom)) for atom in wide)
    outwards = Sum.of([(atom, (upper > WIDE) - (lower < -WIDE)) for atom, lower, upper in sides])
    return outwards if outwards.terms else Sum.of_atom(wide[0])


def _first_guess(draft: Draft, wide: list[int]) -> int:
    """Return twice the most that any of the integers needs to outweigh the rest of one of its constraints."""
    graph, atoms, needs = draft.graph, set(wide), list[Number]([LEAST_GUESS])
    for surplus, _ in limits_of(draft):
        if steps := [size(factor) for atom, factor in surplus.terms if atom in atoms]:
            rest = Sum(tuple(term for term in surplus.terms if draft.span(Sum.of_atom(term[0])) <= WIDE))
            needs += (2 * size(end + surplus.constant) / Fraction(min(steps)) for end in graph.range_of(rest))
    return min(math.ceil(max(needs)), WIDE)


def _narrow_around_zero(draft: Draft, atom: int, reach: int) -> bool:
    """Narrow an integer to this reach around its value nearest to 0. Return whether that loses any values."""
    lower, upper = draft.graph.range(atom)
    centre = min(max(lower, 0), upper)
    draft.graph.narrow(atom, max(lower, centre - reach), min(upper, centre + reach))
    return draft.graph.range(atom) != (lower, upper)
