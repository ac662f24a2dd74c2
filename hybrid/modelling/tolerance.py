"""When a sum of real numbers counts as not negative. Evaluation and lowering both go by this, and so they agree."""

from __future__ import annotations

import math
from fractions import Fraction

from .approximation import Approximation, is_simple
from .floats import TOLERANCE, fraction_of
from .graph import Graph
from .reals import Number, face_value, round_off_in, simple_denominator, size
from .sums import Sum

RELATIVE = Fraction(TOLERANCE)
LEAST_SHARE = Fraction(1, 2**50)  # of a term, as its allowance: what a float cannot resolve
PART_OF_A_STEP = Fraction(1, 10_000)  # what a large constant may be off by, so that it swallows no small term
FULL_REACH = 1000  # beyond this value a term's allowance stops growing, so that it never reaches a whole step
SAME_RATIO = 1e-14  # within this, two floats are simple multiples of one number


def surplus(graph: Graph, total: Sum) -> Sum:
    """A sum of exact numbers that is negative just where this one counts as negative. It is whole if it can be."""
    if graph.is_whole(total):
        return total
    unit = _common_unit(total) if graph.has_whole_atoms(total) else None
    if unit is None:
        return widened(graph, total)
    step = Fraction(face_value(unit))
    terms = tuple((atom, round(face_value(factor) / step)) for atom, factor in total.terms)
    constant = (face_value(total.constant) + _round_off(total)) / step
    if not is_simple(unit) or not simple_denominator([total.constant]):
        constant += _fixed_allowance(size(constant), 1)
    return Sum(terms, math.floor(constant))


def shortage(graph: Graph, surplus: Sum) -> Sum:
    """A sum that is not negative wherever this one is negative."""
    return surplus.times(-1).shifted(-1 if graph.is_whole(surplus) else 0)


def widened(graph: Graph, total: Sum) -> Sum:
    """The sum, raised by as much as its numbers may be off."""
    plain = total.at_face_value()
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
            share = RELATIVE if graph.is_real(atom) else max(RELATIVE * min(reach, FULL_REACH) / reach, LEAST_SHARE)
            terms.append((atom, factor + share * size(factor) * (1 if upper > 0 else -1)))
    allowance = _fixed_allowance(sizes, graph.grain(plain) if terms else 1) + _round_off(total)
    return Sum(tuple(terms), plain.constant).shifted(allowance)


def _round_off(total: Sum) -> Number:
    return round_off_in((factor for _, factor in total.terms), total.constant)


def _fixed_allowance(sizes: Number, grain: Number) -> Number:
    return min(RELATIVE * (sizes + grain), PART_OF_A_STEP * grain)


def _common_unit(total: Sum) -> Number | None:
    """A positive number of which all the factors are whole multiples, if there is a simple one."""
    factors = [factor for _, factor in total.terms]
    if scale := simple_denominator(factors):
        return Fraction(1, scale)
    least = min(map(size, factors))
    ratios = [fraction_of(float(face_value(factor) / face_value(least)), SAME_RATIO) for factor in factors]
    scale = all(ratios) and simple_denominator(Fraction(*ratio) for ratio in ratios if ratio)
    return Approximation(*(Fraction(least) / scale).as_integer_ratio()) if scale else None
