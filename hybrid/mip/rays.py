"""Finds a ray: a direction in which the objective improves without end, and which no row or bound ever stops."""

from __future__ import annotations

import math

from ..lowering.small_lp import as_fractions, maximise
from ..modelling.reals import Number
from ..modelling.sums import Range, Sum
from .problem import LinearProblem


def improving_ray(problem: LinearProblem) -> list[str]:
    """The columns that move along one, or none. Its steps are fractions, so some multiple keeps integers whole."""
    names = [name for name, own in problem.columns.items() if math.isinf(own.upper - own.lower)]
    number_of, columns = {name: at for at, name in enumerate(names)}, map(problem.columns.__getitem__, names)
    steps: dict[int, Range] = {at: (-math.isinf(own.lower), +math.isinf(own.upper)) for at, own in enumerate(columns)}

    def change_in(terms: dict[str, Number]) -> Sum:
        return Sum.of([(number_of[name], factor) for name, factor in terms.items() if name in number_of])

    gain = change_in(problem.objective).times(1 if problem.maximises else -1)
    if gain.constant + sum(factor * steps[at][factor > 0] for at, factor in gain.terms) <= 0:
        return []
    sides = ((row, sign) for row in problem.rows for sign in (1, -1) if math.isfinite(row.side(sign)))
    rooms = [change_in(row.terms).times(-sign) for row, sign in sides]  # none of these may fall
    ray = as_fractions(maximise(gain, rooms, steps).values)

    def along_ray(change: Sum) -> Number:
        return change.constant + sum(factor * ray.get(at, 0) for at, factor in change.terms)

    keeps_bounds = all(steps[at][0] <= step <= steps[at][1] for at, step in ray.items())
    is_verified = keeps_bounds and along_ray(gain) > 0 and all(along_ray(room) >= 0 for room in rooms)
    return [names[at] for at in ray] if is_verified else []
