"""A function of one sum, as a cost table on that sum's row."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ..core.checkpoints import checkpoint
from ..modelling.graph import Graph
from ..modelling.reals import Number, tidy
from ..modelling.sums import Range, Sum, count_of
from ..modelling.valuation import Valuation
from .draft import HIGH, LOW
from .encoder import Encoder
from .exact import by_literals

MAX_COPIED_TERMS = 2000  # a convex function's kinks times its sum's terms; beyond it, they slow each move down


class Steps(NamedTuple):
    """A sum with evenly spaced values, as `first + step * place`, for a whole place from 0 to `span`."""

    first: Number
    step: Number
    place: Sum
    span: int


def steps_of(graph: Graph, argument: Sum, reach: Range) -> Steps | None:
    """Describe a sum's values within this range as even steps, or return None if some term need not be whole."""
    if not graph.has_whole_atoms(argument):
        return None
    factors = [Fraction(factor) for factor in set(argument.numbers[1:])]
    step = Fraction(math.gcd(*(own.numerator for own in factors)), math.lcm(*(own.denominator for own in factors)))
    first, last = -int((argument.constant - reach[0]) // step), int((reach[1] - argument.constant) // step)
    place = Sum(argument.terms).times(tidy(1 / step)).shifted(-first)
    return Steps(tidy(argument.constant + step * first), tidy(step), place, max(last - first, 0))


def piecewise_linear(
    encoder: Encoder, atom: int, steps: Steps, function: Callable[[Number], Number], polarity: int
) -> Sum:
    """Encode a function of one sum from its value at each step."""
    first, step, place, span = steps
    # From here on, lower is always better.
    heights = [-polarity * function(first + step * at) for at in range(span + 1)]
    checkpoint(span + len(place.terms))
    slopes = [after - before for before, after in itertools.pairwise(heights)]
    return (_convex if slopes == sorted(slopes) else _stepped)(encoder, atom, place, heights, slopes).times(-polarity)


def _convex(encoder: Encoder, atom: int, place: Sum, heights: Sequence[Number], slopes: Sequence[Number]) -> Sum:
    """Encode a convex function by a column for each slope, on each side of its minimum. The cheapest fill first."""
    lowest = sum(slope < 0 for slope in slopes), sum(slope <= 0 for slope in slopes)
    costs: list[tuple[Number, Sum]] = [(1, Sum((), min(heights)))]
    for excess, rising in (
        (Sum((), lowest[0]).minus(place), [-slope for slope in reversed(slopes[: lowest[0]])]),
        (place.shifted(-lowest[1]), slopes[lowest[1] :]),
    ):
        costs += _rising(encoder, atom, excess, list(Counter(rising).items()))
    return Sum.weighted(costs)


def _rising(
    encoder: Encoder, atom: int, excess: Sum, stretches: list[tuple[Number, int]]
) -> Iterator[tuple[Number, Sum]]:
    """Yield the columns of one side with their costs, given each stretch's slope and length.

    Presolve makes a soft row of each stretch, with all the terms of the excess. So a long excess gets a column first.
    """
    program, passed, held = encoder.program, 0, None
    paid: Number = 0  # for each step, by that column
    if len(stretches) > 1 and len(stretches) * len(excess.terms) > MAX_COPIED_TERMS:
        held = program.add_column("excess", partial(_beyond, excess, 0), sum(length for _, length in stretches))
        encoder.later(atom, partial(_add_at_least, encoder, held, excess))
        (paid, passed), *stretches = stretches
        yield paid, held
    covered = [Sum((), passed)]
    for slope, length in stretches:
        covered.append(program.add_column("stretch", partial(_beyond, excess, passed), length))
        yield slope - paid, covered[-1]
        passed += length
    if held is not None:
        encoder.later(atom, partial(encoder.add_non_negative, Sum.total(covered).minus(held), -1))
    elif stretches:
        encoder.later(atom, partial(_add_at_least, encoder, Sum.total(covered), excess))


def _stepped(encoder: Encoder, atom: int, place: Sum, heights: Sequence[Number], slopes: Sequence[Number]) -> Sum:
    """Encode any function by its most common slope, and a choice among the stretches where the remainder is level."""
    slope = Counter(slopes).most_common(1)[0][0]
    levels, firsts, lasts = list[Number](), list[int](), list[int]()
    for level, run in itertools.groupby(range(len(heights)), lambda at: heights[at] - slope * at):
        first, *rest = run
        levels.append(level)
        firsts.append(first)
        lasts.append(first + len(rest))

    def meaning(values: Valuation) -> list[int]:
        at = values.of(place)
        return [int(first <= at <= last) for first, last in zip(firsts, lasts, strict=True)]

    codes = [2 * column for column in encoder.program.add_columns(["stretch"] * len(levels), meaning)]

    def tie() -> None:
        for sign in (1, -1):
            encoder.add_non_negative(count_of(codes).shifted(-1).times(sign), -1)
        # Where the levels only rise or only fall, the cost itself keeps the choice from erring on one side.
        if levels != sorted(levels, reverse=True):
            _add_at_least(encoder, by_literals(codes, lasts), place)
        if levels != sorted(levels):
            _add_at_least(encoder, by_literals(codes, firsts).times(-1), place.times(-1))

    encoder.later(atom, tie)
    return encoder.linear(place.times(slope), LOW).plus(by_literals(codes, levels))


def _add_at_least(encoder: Encoder, columns: Sum, amount: Sum) -> None:
    encoder.add_non_negative(columns.plus(encoder.linear(amount.times(-1), HIGH)), -1)


def _beyond(excess: Sum, passed: int, values: Valuation) -> Number:
    return values.of(excess) - passed
