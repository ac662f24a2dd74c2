"""When a sum of real numbers counts as not negative. Evaluation and lowering both go by this, and so they agree."""

from __future__ import annotations

import math
from fractions import Fraction

from .floats import TOLERANCE, fraction_of
from .graph import Graph
from .reals import Number, rational, simple_denominator, size
from .sums import Sum

RELATIVE = Fraction(TOLERANCE)
ROUND_OFF = Fraction(1, 2**50)  # of a few operations on floats
PART_OF_A_STEP = Fraction(1, 10_000)  # what a large constant may be off by, so that it swallows no small term
FULL_REACH = 1000  # beyond this value a term's allowance stops growing, so that it never reaches a whole step
SAME_RATIO = 1e-14  # within this, two floats are simple multiples of one number


def surplus(graph: Graph, total: Sum) -> Sum:
    """A sum without floats that is negative just where this one counts as negative. It is whole if it can be."""
    if graph.is_whole(total):
        return total
    unit = _common_unit(total) if graph.has_whole_atoms(total) else None
    if unit is None:
        return widened(graph, total)
    terms = tuple((atom, round(rational(factor) / Fraction(unit))) for atom, factor in total.terms)
    constant = rational(total.constant) / Fraction(unit)
    if isinstance(unit, float) or not simple_denominator([total.constant]):
        has_round_off = isinstance(unit, float) or isinstance(total.constant, float)
        constant += _fixed_allowance(size(constant), 1) + ROUND_OFF * size(constant) * has_round_off
    return Sum(terms, math.floor(constant))


def shortage(graph: Graph, surplus: Sum) -> Sum:
    """A sum that is not negative wherever this one is negative."""
    return surplus.times(-1).shifted(-1 if graph.is_whole(surplus) else 0)


def widened(graph: Graph, total: Sum) -> Sum:
    """The sum, raised by as much as its floats may be off."""
    plain = total.rational()
    if graph.has_whole_atoms(total) and simple_denominator(total.numbers):
        return plain
    terms, sizes = [], size(plain.constant)
    for (atom, factor), (_, written) in zip(plain.terms, total.terms, strict=True):
        lower, upper = graph.range(atom)
        reach = max(-lower, upper, 1)
        if isinstance(written, int) and not graph.is_real(atom):
            terms.append((atom, factor))
        elif lower < 0 < upper:  # an allowance that grew with its size would not be linear
            terms.append((atom, factor))
            sizes += size(factor) * min(reach, FULL_REACH)
        else:
            share = RELATIVE if graph.is_real(atom) else max(RELATIVE * min(reach, FULL_REACH) / reach, ROUND_OFF)
            terms.append((atom, factor + share * size(factor) * (1 if upper > 0 else -1)))
    round_off = ROUND_OFF * size(plain.constant) * isinstance(total.constant, float)
    return Sum(tuple(terms), plain.constant).shifted(
        _fixed_allowance(sizes, graph.grain(plain) if terms else 1) + round_off
    )


def _fixed_allowance(sizes: Number, grain: Number) -> Number:
    return min(RELATIVE * (sizes + grain), PART_OF_A_STEP * grain)


def _common_unit(total: Sum) -> Number | None:
    """A positive number of which all the factors are whole multiples, if there is a simple one."""
    factors = [factor for _, factor in total.terms]
    if scale := simple_denominator(factors):
        return Fraction(1, scale)
    least = min(map(size, factors))
    ratios = [fraction_of(float(factor / least), SAME_RATIO) for factor in factors]
    scale = all(ratios) and simple_denominator(Fraction(*ratio) for ratio in ratios if ratio)
    return float(least / scale) if scale else None
