"""Exact simplification of rows whose numbers are too large for the kernels."""

import math
from collections import Counter

from ..core.limits import MAX_MAGNITUDE
from ..errors import UnsupportedError
from .reals import Terms
from .terms import absolute_sum

WholeSides = tuple[Terms, int | None, int | None]


def fits(terms: Terms, lower: int | None, upper: int | None) -> bool:
    total: int = absolute_sum(terms)
    return total + max(abs(lower or 0), abs(upper or 0)) < MAX_MAGNITUDE


def shrink(terms: Terms, lower: int | None, upper: int | None, *, keep_distance: bool) -> list[WholeSides]:
    """Return rows that fit the kernels and that the same assignments violate; by the same distance, if asked."""
    merged: Counter[int] = Counter()
    for variable, factor in terms:
        merged[variable] += factor
    rows: list[WholeSides] = []
    for sign, bound in ((1, lower), (-1, upper)):
        if bound is not None:
            rows.append(
                saturated({v: sign * c for v, c in merged.items() if c}, sign * bound, keep_distance=keep_distance)
            )
    if not all(fits(*row) for row in rows):
        raise UnsupportedError("its numbers need more than 64 bits, even after saturation")
    return rows


def saturated(factors: dict[int, int], bound: int, *, keep_distance: bool) -> WholeSides:
    """Work on `sum(size * literal) >= degree`, where all sizes are positive."""
    degree = bound - sum(factor for factor in factors.values() if factor < 0)
    if degree <= 0:
        return [], 0, None
    sizes = [min(abs(factor), degree) for factor in factors.values()]
    if not keep_distance:
        spare = sum(sizes) - degree
        if spare < 0:
            return [], 1, None
        sizes = [min(size, spare + 1) for size in sizes]  # a literal that is needed is needed at any size
        divisor = math.gcd(*sizes)
        degree = -((spare - sum(sizes)) // divisor)
        sizes = [size // divisor for size in sizes]
    terms = [(v, size if c > 0 else -size) for (v, c), size in zip(factors.items(), sizes, strict=True)]
    return terms, degree + sum(factor for _, factor in terms if factor < 0), None
