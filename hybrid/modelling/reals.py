"""The one rule by which real numbers become the engine's whole ones.

A float stands for a simple fraction if one is very near. A row of fractions is multiplied by their common
denominator. Any other row is rounded to a grid, always so that it admits more, and a proof stays true.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..core.limits import MAX_MAGNITUDE
from ..errors import InputError
from .floats import TOLERANCE, fraction_of

Number = int | Fraction | float
Terms = list[tuple[int, Any]]  # (variable, coefficient)
NUMBERS = (int, float, numbers.Real, Decimal, np.bool_)
ROOM = MAX_MAGNITUDE // 4  # for a scaled sum, which rounding and the other side of a row may yet add to
MAX_SIMPLE = 10**12  # fractions with a larger common denominator are treated as floats are
LARGE = 10_000  # a constant beyond this may cancel, and leave more round-off than the tolerance allows
GRID = 10**6  # a row with a larger scale may have been rounded


class WholeRow(NamedTuple):
    """A row in whole numbers: the user's, times `scale`."""

    terms: Terms
    lower: int | None
    upper: int | None
    scale: int = 1


def number(value: Any, what: str = "coefficients and bounds") -> Number:
    """Any library's number as one of Python's, and as an int if it is whole."""
    if type(value) is int:
        return value
    if isinstance(value, numbers.Rational):
        return int(value.numerator) if value.denominator == 1 else Fraction(value)
    if not isinstance(value, NUMBERS) or not math.isfinite(value):
        raise InputError(f"{what} must be finite numbers, not {value!r}")
    if isinstance(value, Decimal):
        return number(Fraction(value))
    if isinstance(value, np.float32 | np.float16):  # it has fewer digits than the tolerance asks for
        ratio = fraction_of(float(value), float(np.finfo(type(value)).eps))
        value = ratio[0] / ratio[1] if ratio else str(value)
    real = float(value)
    return int(real) if real.is_integer() else real


def size(value: Number) -> Number:
    return -value if value < 0 else value


def exact(value: Number) -> Number:
    """The fraction that a float stands for; the float itself, if there is none."""
    ratio = _ratio(value) if isinstance(value, float) else None
    return value if ratio is None else ratio[0] if ratio[1] == 1 else Fraction(*ratio)


def rational(value: Number) -> Number:
    """As `exact`, but a float that stands for no simple fraction is taken at its word."""
    meant = exact(value)
    return Fraction(meant) if isinstance(meant, float) else meant


def tidy(value: Number) -> Number:
    """A fraction that is whole as an int, which is much faster."""
    return value.numerator if type(value) is Fraction and value.denominator == 1 else value


def plain(value: Number) -> int | float:
    """A number as results show it."""
    return value if isinstance(value, int | float) else int(value) if value.denominator == 1 else float(value)


def common_denominator(values: Iterable[Number], magnitude: Number) -> int | None:
    """The least that makes all the values whole, unless there is none or `magnitude` times it would not fit."""
    scale = 1
    for value in set(values):
        ratio = _ratio(value)
        if ratio is None:
            return None
        if scale % ratio[1]:
            scale = math.lcm(scale, ratio[1])
            if scale * magnitude >= ROOM:
                return None
    return scale


def simple_denominator(values: Iterable[Number]) -> int | None:
    """A common denominator that leaves room for a sum's values."""
    return common_denominator(values, ROOM // MAX_SIMPLE)


def grid_for(values: Iterable[Number], most: Number) -> int:
    """A power of ten that resolves the median of the broken values to the tolerance, but is at most `most`."""
    wanted = math.ceil(-math.log10(TOLERANCE) - math.log10(median_size(value for value in values if value % 1)))
    return int(10 ** max(min(wanted, math.floor(math.log10(most)), 300), 0))


def median_size(values: Iterable[Number]) -> float:
    sizes = sorted(abs(float(value)) for value in values if value)
    return sizes[(len(sizes) - 1) // 2] if sizes else 1.0


def scaled_down(value: Number, scale: int, tolerance: float = TOLERANCE) -> int:
    """The value times the scale, rounded down. A float that stands for no fraction is taken at its least."""
    ratio = _ratio(value)
    if ratio is None:
        return math.floor((float(value) - tolerance * abs(float(value))) * scale)
    return ratio[0] * scale // ratio[1]


def whole_row(terms: Terms, lower: Number | None, upper: Number | None, *, keep_distance: bool = False) -> WholeRow:
    """A row that admits all that this one does, and beyond that only what is within the tolerance."""
    factors = [factor for _, factor in terms]
    bounds = [bound for bound in (lower, upper) if bound is not None]
    if {*map(type, factors), *map(type, bounds)} <= {int}:
        return WholeRow(terms, lower, upper)  # type: ignore[arg-type]
    measured = factors + bounds if keep_distance else factors
    magnitude = max(sum(map(size, factors)) + max(map(size, bounds), default=0), 1)
    scale = common_denominator(measured, magnitude)
    if scale is None:
        # A giant coefficient must not coarsen the rest: saturation can still make the row fit.
        most = max(ROOM / magnitude, 1 / TOLERANCE / median_size(factors))
        return row_on_grid(terms, lower, upper, grid_for(measured, most))
    return WholeRow(
        [(variable, scaled_down(factor, scale)) for variable, factor in terms],
        None if lower is None else -_last_step_within(-lower, scale),
        None if upper is None else _last_step_within(upper, scale),
        scale,
    )


def row_on_grid(terms: Terms, lower: Number | None, upper: Number | None, scale: int) -> WholeRow:
    """Coefficients are rounded in favour of the upper bound, if there is one, and a lower one gives way for that."""
    high = None if upper is None else -scaled_down(-upper, scale)
    low = None if lower is None else scaled_down(lower, scale)
    if high is None:
        return WholeRow([(variable, -scaled_down(-factor, scale)) for variable, factor in terms], low, None, scale)
    least = [(variable, scaled_down(factor, scale)) for variable, factor in terms]
    if low is not None:
        low += sum(scaled_down(-factor, scale) for _, factor in terms) + sum(factor for _, factor in least)
    return WholeRow(least, low, high, scale)


def _last_step_within(bound: Number, scale: int) -> int:
    if _ratio(bound) is None:  # round-off near zero is large beside the bound, but not beside a step
        return math.floor(float(bound * scale) + TOLERANCE * max(abs(float(bound * scale)), 1))
    return scaled_down(bound, scale)


def _ratio(value: Number) -> tuple[int, int] | None:
    if isinstance(value, float) and not value.is_integer():
        return fraction_of(value, TOLERANCE)
    return value.as_integer_ratio()
