"""The square of a wide sum, in as many columns as its range has binary digits."""

from __future__ import annotations

from functools import partial

from ..modelling.sums import Sum
from ..modelling.valuation import Valuation
from .draft import LOW
from .encoder import Encoder


def square_by_folding(encoder: Encoder, atom: int, place: Sum, span: int) -> Sum:
    """Encode the square of a whole sum from 0 to `span`, for polarity LOW.

    With `z = abs(y - h)`, the square of `y` is `z**2 + 2*h*y - h**2`. The middle of the range for `h` halves it, until
    `z` is its own square. Each `z` only has to be high enough, so it is a dependent variable, and the LP loses nothing.
    """
    above, below = encoder.linear(place, LOW), encoder.linear(place.times(-1), LOW)
    parts, middles, rows = [], [], []
    while span > 1:
        middles.append(middle := span // 2)
        span -= middle
        distance = encoder.program.add_column("fold", partial(_folded, place, tuple(middles)), span)
        rows += [distance.minus(above).shifted(middle), distance.minus(below).shifted(-middle)]
        parts.append(above.times(2 * middle).shifted(-middle * middle))
        above, below = distance, distance.times(-1)
    for row in rows:
        encoder.later(atom, partial(encoder.add_non_negative, row, -1))
    return Sum.total([*parts, above])


def _folded(place: Sum, middles: tuple[int, ...], values: Valuation) -> int:
    distance = int(values.of(place))
    for middle in middles:
        distance = abs(distance - middle)
    return distance
