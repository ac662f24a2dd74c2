"""Writes a row in 0-1 variables and whole numbers. A real one is rounded once, and always so that it admits more."""

from __future__ import annotations

import math
from fractions import Fraction

from ..errors import UnsupportedError
from ..modelling.reals import ROOM, simple_denominator, size
from ..modelling.shrink import WholeSides, fits, saturated, shrink
from ..modelling.sums import Sum
from ..modelling.tolerance import FULL_REACH
from .digits import Digits
from .program import LinearRow

FINENESS = 10**12  # steps to the smallest coefficient: a thousand to what counts as equal


def integer_rows(row: LinearRow, digits: Digits) -> tuple[list[WholeSides], bool]:
    """Return rows with whole coefficients for this row, and whether they say exactly the same."""
    total = row.total
    scale = 1 if total.has_whole_numbers else simple_denominator(total.numbers)
    if scale is not None:
        whole = total if scale == 1 else total.times(scale)
        terms, bound = digits.terms(whole), -int(whole.constant)
        sides = terms, bound, bound if row.is_equality else None
        try:
            return [sides] if fits(*sides) else shrink(*sides, keep_distance=False), True
        except UnsupportedError:
            if scale == 1:
                raise
    return [_rounded(side, digits) for side in ([total, total.times(-1)] if row.is_equality else [total])], False


def _rounded(total: Sum, digits: Digits) -> WholeSides:
    """Round a row outwards: by whole columns if the bits allow, so that a number's digits stay in proportion."""
    widest = max((digits.span(column) for column in total.atoms), default=1)
    least = min((size(factor) for _, factor in total.terms), default=1)
    scale = Fraction(10) ** math.ceil(math.log10(FINENESS * max(widest / FULL_REACH, 1)) - math.log10(least))
    on_grid = Sum(tuple((column, math.ceil(factor * scale)) for column, factor in total.terms))
    sides = digits.terms(on_grid), math.ceil(-total.constant * scale), None
    if fits(*sides):
        return sides
    whole = total.times(math.lcm(*(Fraction(own).denominator for own in total.numbers)))
    terms, bound, _ = saturated(dict(digits.terms(whole)), -int(whole.constant), keep_distance=False)
    divisor = (sum(abs(factor) for _, factor in terms) + abs(bound or 0)) // ROOM + 1
    return [(at, -(-factor // divisor)) for at, factor in terms], -(-(bound or 0) // divisor), None
