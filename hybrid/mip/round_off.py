"""Takes a bound that is within the usual tolerance of a whole number for that number, as other solvers do."""

from __future__ import annotations

import math
from collections.abc import Mapping

from ..modelling.reals import Number, size, tidy
from .problem import FEASIBILITY, Column, LinearProblem, Row

NOTICEABLE = 1e-3  # a tiny bound that a coefficient makes this large is meant, and is no round-off of 0
WITHIN = FEASIBILITY * (1 + 1e-9)  # 0.999999 is a hair further from 1 as a float


def snap_bounds(problem: LinearProblem) -> None:
    """Round off the columns' bounds, and those of the rows that take only whole values or bound a single integer."""
    broken = [own for own in problem.columns.values() if _is_broken(own.lower) or _is_broken(own.upper)]
    for column in broken:
        column.lower, column.upper = (_snapped_bound(column, bound) for bound in (column.lower, column.upper))
    _snap_tiny_bounds(problem, broken)
    for row in problem.rows:
        if _is_broken(row.lower) or _is_broken(row.upper):
            row.lower, row.upper = (_snapped_side(row, side, problem.columns) for side in (row.lower, row.upper))


def snapped(value: Number, *, is_integer: bool) -> Number:
    """Round a value that is nearly whole. A continuous variable's tiny value stays, as that may be its true size."""
    whole = round(value)
    return whole if size(value - whole) <= WITHIN and (is_integer or whole) else value


def _is_broken(bound: Number) -> bool:
    return type(bound) is not int and math.isfinite(bound)


def _snapped_bound(column: Column, bound: Number) -> Number:
    return snapped(bound, is_integer=column.is_integer) if _is_broken(bound) else bound


def _snap_tiny_bounds(problem: LinearProblem, columns: list[Column]) -> None:
    """Round off the tiny bounds, which by now only continuous columns have."""
    tiny = {own.name for own in columns if any(0 < abs(bound) <= WITHIN for bound in (own.lower, own.upper))}
    weight: dict[str, Number] = dict.fromkeys(tiny, 1)
    for terms in (problem.objective, *(row.terms for row in problem.rows)) if tiny else ():
        weight |= {name: max(weight[name], size(terms[name])) for name in tiny.intersection(terms)}
    for name in tiny:
        own, most = problem.columns[name], min(WITHIN, NOTICEABLE / weight[name])
        own.lower, own.upper = (0 if abs(bound) <= most else bound for bound in (own.lower, own.upper))


def _snapped_side(row: Row, side: Number, columns: Mapping[str, Column]) -> Number:
    """Round off a row's side. One that is the full tolerance away stays: `x - y >= 1e-6` stands for `x > y`."""
    if not _is_broken(side) or not all(columns[name].is_integer for name in row.terms):
        return side
    factors = list(row.terms.values())
    if len(factors) != 1 and any(type(factor) is not int for factor in factors):
        return side
    step: Number = factors[0] if len(factors) == 1 else 1
    nearest = tidy(round(side / step) * step)
    return nearest if size(side - nearest) < FEASIBILITY * (1 - 1e-6) * min(size(step), 1) else side
