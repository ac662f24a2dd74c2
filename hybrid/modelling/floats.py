"""Finds the fraction that a float stands for."""

import cython
from cython.cimports.hybrid.core.views import Long

TOLERANCE = 1e-9  # relative; wider than the ten digits that the least careful writers of files keep
# Any number lies within 1 / q² of some fraction p / q. One that is this much nearer is no accident.
SURPRISE = cython.declare(cython.double, 1e-4)
EPSILON = cython.declare(cython.double, 2.0**-53)  # an error below it cannot be seen
MAX_DENOMINATOR = cython.declare(cython.double, 1e9)  # beyond it, round-off near zero would pass for a fraction
DECIMAL_SCALE = 10_000  # money has up to four decimals
MAX_DECIMAL = cython.declare(cython.double, 2.0**35)  # beyond it, the round-off of a sum could reach the next decimal


def decimal_of(value: cython.double) -> int | None:
    """The value times `DECIMAL_SCALE`, if it is a decimal that short but for the round-off of an operation or two."""
    size = -value if value < 0 else value
    if size >= MAX_DECIMAL:
        return None
    scale: cython.double = DECIMAL_SCALE
    steps = cython.cast(Long, size * scale + 0.5)
    if abs(size - steps / scale) > 4 * EPSILON * size:
        return None
    return -steps if value < 0 else steps


def fraction_of(value: cython.double, tolerance: cython.double) -> tuple[int, int] | None:
    """The simplest numerator and denominator within the relative tolerance, if any is simple enough to be meant."""
    size = -value if value < 0 else value
    rest: cython.double = size
    numerator: Long = 1
    denominator: Long = 0
    earlier_numerator: Long = 0
    earlier_denominator: Long = 1
    while rest * denominator <= MAX_DENOMINATOR and rest * numerator < 2.0**53:  # the continued fraction
        whole = cython.cast(Long, rest)
        numerator, earlier_numerator = whole * numerator + earlier_numerator, numerator
        denominator, earlier_denominator = whole * denominator + earlier_denominator, denominator
        error = abs(size - cython.cast(cython.double, numerator) / denominator)
        if error <= tolerance * size and (error + EPSILON * size) * denominator * denominator <= SURPRISE:
            return (-numerator if value < 0 else numerator), denominator
        if rest == whole:
            break
        rest = 1 / (rest - whole)
    return None
