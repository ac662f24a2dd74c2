"""The one rule by which real numbers become the engine's whole ones.

A float is read once, by `number`, where it enters: as a simple fraction if one is very near, and else as an
`Approximation`. No float goes further, so every later step computes with the same exact number. A row of simple
fractions is multiplied by their common denominator. Any other row is rounded to a grid, always so that it admits more,
and a proof stays true.
"""

from __future__ import annotations

import functools
import math
import numbers
from collections.abc import Collection, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..core.limits import MAX_MAGNITUDE
from ..errors import InputError
from .approximation import Approximation, error_of, is_simple
from .floats import DECIMAL_SCALE, TOLERANCE, decimal_of, fraction_of

Number = int | Fraction | float  # a float only as an infinity or an estimate, or before it is read
Terms = list[tuple[int, Any]]  # (variable, coefficient)
NUMBERS = (int, float, numbers.Real, Decimal, np.bool_)
ROOM = MAX_MAGNITUDE // 4  # for a scaled sum, which rounding and the other side of a row may yet add to
MAX_SIMPLE = 10**12  # fractions with a larger common denominator are treated as floats are
ROUND_OFF = 2.0**-48  # relative: what some thirty operations on floats may leave
CERTAIN = 1e-9  # a float that is less likely than this to lie so near a fraction by chance is that fraction, exactly


class WholeRow(NamedTuple):
    """A row in whole numbers: the user's, times `scale`."""

    terms: Terms
    lower: int | None
    upper: int | None
    scale: int = 1
    is_rounded: bool = False


def number(value: Any, what: str = "coefficients and bounds") -> Number:
    """Read any library's finite number as an int, a fraction or an approximation."""
    if type(value) is int:
        return value
    return read(value if type(value) is float and math.isfinite(value) else python_number(value, what))


def python_number(value: Any, what: str) -> Number:
    """Convert any library's finite number to Python's, and to an int if it is whole. A float is not yet read."""
    if type(value) is int or type(value) is Approximation:
        return value
    if not isinstance(value, float) and isinstance(value, numbers.Rational):
        return int(value.numerator) if value.denominator == 1 else Fraction(value)
    if not isinstance(value, NUMBERS) or not math.isfinite(value):
        raise InputError(f"{what} must be finite numbers, not {value!r}")
    if isinstance(value, Decimal):
        return tidy(Fraction(value))
    if isinstance(value, np.float32 | np.float16):  # it has fewer digits than the tolerance asks for
        ratio = fraction_of(float(value), float(np.finfo(type(value)).eps))
        value = ratio[0] / ratio[1] if ratio else str(value)
    real = float(value)
    return int(real) if real.is_integer() else real


def read(value: Number) -> Number:
    """What one of Python's numbers stands for. Only a finite float changes."""
    return _read_float(value) if type(value) is float and math.isfinite(value) else value


@functools.lru_cache(maxsize=4096)  # prices repeat
def _read_float(value: float) -> Number:
    if value.is_integer():
        return int(value)
    round_off = ROUND_OFF * abs(value)
    if (steps := decimal_of(value)) is not None:
        meant = Fraction(steps, DECIMAL_SCALE)
        density = meant.denominator  # as simple as this one, in each unit of the number line
    elif (ratio := fraction_of(value, TOLERANCE)) is not None:
        meant, density = Fraction(*ratio), ratio[1] ** 2
    else:
        return Approximation(*value.as_integer_ratio(), round_off)
    distance = abs(value - meant.numerator / meant.denominator)
    if (distance + math.ulp(value)) * density <= CERTAIN or (density == 1 and distance <= round_off):
        return tidy(meant)
    return Approximation(meant.numerator, meant.denominator, distance + round_off, is_simple=True)


def size(value: Number) -> Number:
    return -value if value < 0 else value


def total_size(values: Collection[Number]) -> Number:
    """Return the sum of the absolute values, exactly for whole numbers, and else as an estimate."""
    return sum(map(abs, values if {*map(type, values)} <= {int} else map(float, values)))  # type: ignore[arg-type]


def face_value(value: Number) -> Number:
    """Return a number without the error that it may carry."""
    return tidy(Fraction(value.numerator, value.denominator) if type(value) is Approximation else value)


def round_off_in(factors: Iterable[Number], bound: Number) -> Number:
    """Return by how much the errors of these numbers may make a sum miss a bound that it was meant to meet."""
    shares = [own.error / abs(float(own)) for own in factors if type(own) is Approximation and own]
    error = error_of(bound) + max(shares) * abs(float(bound)) if shares else error_of(bound)
    return Fraction(error) if error else 0


def tidy(value: Number) -> Number:
    """A fraction that is whole as an int, which is much faster."""
    return value.numerator if type(value) is Fraction and value.denominator == 1 else value


def plain(value: Number) -> int | float:
    """A number as results show it."""
    return value if isinstance(value, int | float) else int(value) if value.denominator == 1 else float(value)


def common_denominator(values: Iterable[Number], magnitude: Number) -> int | None:
    """The least that makes all the values whole, unless there is none or `magnitude` times it would not fit."""
    broken = [value for value in values if type(value) is not int]
    if not all(map(is_simple, broken)):
        return None
    scale = 1
    for denominator in {value.as_integer_ratio()[1] for value in broken}:
        if scale % denominator:
            scale = math.lcm(scale, denominator)
            if scale * magnitude >= ROOM:
                return None
    return scale


def simple_denominator(values: Iterable[Number]) -> int | None:
    """A common denominator that leaves room for a sum's values."""
    return common_denominator(values, ROOM // MAX_SIMPLE)


def grid_for(values: Iterable[Number], most: Number) -> int:
    """A power of ten that resolves the median of the broken values to the tolerance, but is at most `most`."""
    broken = (value for value in values if type(value) is not int)
    digits = math.ceil(-math.log10(TOLERANCE) - math.log10(median_size(broken)))
    return int(10 ** max(min(digits, math.floor(math.log10(most)), 300), 0))


def median_size(values: Iterable[Number]) -> float:
    sizes = sorted(filter(None, map(abs, map(float, values))))
    return sizes[(len(sizes) - 1) // 2] if sizes else 1.0


def scaled_down(value: Number, scale: int, tolerance: float = TOLERANCE) -> int:
    """The value times the scale, rounded down. One that is no simple fraction is taken at its least."""
    if isinstance(value, Approximation) and not value.is_simple:
        estimate = float(value)
        return math.floor((estimate - tolerance * abs(estimate)) * scale)
    numerator, denominator = value.as_integer_ratio()
    return numerator * scale // denominator


def whole_row(terms: Terms, lower: Number | None, upper: Number | None, *, keep_distance: bool = False) -> WholeRow:
    """Return a row in whole numbers that admits all that this one does, and beyond that only the tolerance."""
    factors = [factor for _, factor in terms]
    bounds = [bound for bound in (lower, upper) if bound is not None]
    if {*map(type, factors), *map(type, bounds)} <= {int}:
        return WholeRow(terms, lower, upper)  # type: ignore[arg-type]
    measured = factors + bounds if keep_distance else factors
    magnitude = max(total_size(factors) + max(map(size, bounds), default=0), 1)
    scale = common_denominator(measured, magnitude)
    low = None if lower is None else lower - round_off_in(factors, lower)
    high = None if upper is None else upper + round_off_in(factors, upper)
    if scale is None:
        # A giant coefficient must not coarsen the rest: saturation can still make the row fit.
        most = max(ROOM / magnitude, 1 / TOLERANCE / median_size(factors))
        return row_on_grid(terms, low, high, grid_for(measured, most))
    return WholeRow(
        [(variable, scaled_down(factor, scale)) for variable, factor in terms],
        None if low is None else -_last_step_within(-low, scale),
        None if high is None else _last_step_within(high, scale),
        scale,
    )


def row_on_grid(terms: Terms, lower: Number | None, upper: Number | None, scale: int) -> WholeRow:
    """Scale and round a row in favour of its upper bound, if it has one. A lower bound gives way for that."""
    high = None if upper is None else -scaled_down(-upper, scale)
    low = None if lower is None else scaled_down(lower, scale)
    if high is None:
        most = [(variable, -scaled_down(-factor, scale)) for variable, factor in terms]
        return WholeRow(most, low, None, scale, is_rounded=True)
    least = [(variable, scaled_down(factor, scale)) for variable, factor in terms]
    if low is not None:
        low += sum(scaled_down(-factor, scale) for _, factor in terms) + sum(factor for _, factor in least)
    return WholeRow(least, low, high, scale, is_rounded=True)


def _last_step_within(bound: Number, scale: int) -> int:
    if not is_simple(bound):  # round-off near zero is large beside the bound, but not beside a step
        return math.floor(float(bound * scale) + TOLERANCE * max(abs(float(bound * scale)), 1))
    return scaled_down(bound, scale)
