"""What the rows plainly say of single columns, and the variables that the whole ones become."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..core.limits import NO_BOUND, WIDE
from ..model import Model
from ..modelling.catalog import whole_bounds
from ..modelling.floats import TOLERANCE
from ..modelling.reals import Number, tidy
from ..modelling.sums import ZERO, Sum
from .problem import Column, LinearProblem

BOUND_ROWS = "lower bound of ", "upper bound of ", "bounds of "  # before its name, for a column's own rows
BOUND_PASSES = 5  # over the rows, for integers whose bounds only other integers' bounds imply


Defining = dict[str, Sequence[str]]  # for some columns, the names of the rows that their bounds rest on


def prepared_columns(problem: LinearProblem, *, narrows: bool) -> tuple[dict[str, Column], Defining]:
    """Return copies of the columns, and the rows that define them. If it `narrows`, rows give missing bounds."""
    columns = {name: replace(own) for name, own in problem.columns.items()}
    defining = _fix_continuous(problem, columns)
    implied, bounding = _implied_bounds(problem, columns)
    if narrows:
        columns, defining = columns | implied, defining | bounding
    unbounded = {name for name, own in implied.items() if own.is_unbounded}
    _relax_whole_pairs(problem, columns, unbounded - {row.only_if[0] for row in problem.rows if row.only_if})
    return columns, defining


def declare(model: Model, columns: dict[str, Column]) -> dict[str, Sum]:
    """What each column is in the model, but for those that are continuous. The 0-1 ones come first, in order."""
    narrow = [own for own in columns.values() if _is_binary(own)]
    variables = dict(model.bools("", [own.name for own in narrow]).items())
    for own in narrow:
        if own.lower > 0:
            model.add(variables[own.name] >= min(own.lower, 2), BOUND_ROWS[0] + own.name)
        if own.upper < 1:
            model.add(variables[own.name] <= max(own.upper, -1), BOUND_ROWS[1] + own.name)
    values = {own.name: Sum.of_atom(index) for index, own in enumerate(narrow)}
    for name, own in columns.items():
        if name not in values and (value := _wide(model, own)) is not None:
            values[name] = value
    return values


def add_integer(model: Model, name: str, lower: Number, upper: Number) -> Sum:
    """Add an integer to the model. Either bound may be infinite."""
    ends = [-NO_BOUND, NO_BOUND]
    if lower > -math.inf:
        ends[0] = whole_bounds(name, lower, lower + 1 if upper == math.inf else upper)[0]
    if upper < math.inf:
        ends[1] = whole_bounds(name, upper - 1 if lower == -math.inf else lower, upper)[1]
    return Sum.of_atom(*model._catalog.add_integers(name, {name: (ends[0], ends[1])}))


def _fix_continuous(problem: LinearProblem, columns: dict[str, Column]) -> Defining:
    """Fix the continuous columns that a row of their own pins, and those that nothing uses."""
    loose = {name for name, own in columns.items() if own.is_loose}
    pending: dict[str, Number] = {name: 0 for name in loose if not problem.objective.get(name)}
    rows = [row for row in problem.rows if not loose.isdisjoint(row.terms)]
    for name in {name for row in rows for name in row.terms}:
        pending.pop(name, None)
    defining: Defining = dict.fromkeys(pending, ())
    for row in rows:
        if len(row.terms) == 1 and row.is_equality:
            ((name, factor),) = row.terms.items()
            pending.setdefault(name, tidy(Fraction(1) * row.lower / factor))
            defining.setdefault(name, [row.name])
    for name, value in pending.items():  # out of bounds, the row itself then fails
        own = columns[name]
        own.lower = own.upper = min(max(value, own.lower), own.upper)
    return defining


def _implied_bounds(problem: LinearProblem, columns: dict[str, Column]) -> tuple[dict[str, Column], Defining]:
    """Return copies of the integers that lack a bound, with the bounds that the rows imply one at a time."""
    implied = {name: replace(own) for name, own in columns.items() if own.is_unbounded}
    rows = [row for row in problem.rows if row.only_if is None and not implied.keys().isdisjoint(row.terms)]
    known, bounding = columns | implied, defaultdict[str, list[str]](list)
    for row in BOUND_PASSES * rows:
        for sign, most in ((1, row.upper), (-1, -row.lower)):
            if math.isfinite(most):
                terms = {name: sign * factor for name, factor in row.terms.items()}
                for name in _bound_by(known, terms, most, implied.keys()):
                    bounding[name].append(row.name)
    for name, own in implied.items():
        # Rows that conflict chase a bound outwards, which the lowering can tell from a true one.
        if own.is_unbounded and (own.lower > WIDE or own.upper < -WIDE):
            implied[name] = replace(columns[name])
            bounding.pop(name, None)
    return implied, dict(bounding)


def _bound_by(columns: dict[str, Column], terms: dict[str, Any], most: Number, pending: Set[str]) -> Iterator[str]:
    """Narrows the pending columns so that the terms can sum to at most this. Yields those that it has narrowed."""
    least = {name: min(k * columns[name].lower, k * columns[name].upper) for name, k in terms.items()}
    unbounded = {name for name, value in least.items() if math.isinf(value)}
    finite = [value for name, value in least.items() if name not in unbounded]
    room = most - sum(finite) + TOLERANCE * (abs(float(most)) + sum(map(abs, finite)))
    for name in terms.keys() & pending:
        if unbounded <= {name}:
            own, limit = columns[name], (room + (0 if unbounded else least[name])) / terms[name]
            if terms[name] > 0 and math.floor(limit) < own.upper:
                own.upper = math.floor(limit)
                yield name
            elif terms[name] < 0 and math.ceil(limit) > own.lower:
                own.lower = math.ceil(limit)
                yield name


def _relax_whole_pairs(problem: LinearProblem, columns: dict[str, Column], unbounded: set[str]) -> None:
    """Make continuous the unbounded integers that are only the unit slacks of an equality of whole numbers.

    A slack takes a bound or what is left of the row, so it comes out whole by itself.
    """
    places = [(row, names) for row in problem.rows if unbounded and (names := unbounded.intersection(row.terms))]
    uses = Counter(name for _, names in places for name in names)
    for row, names in places:
        ends = (end for name in names for end in (columns[name].lower, columns[name].upper) if math.isfinite(end))
        is_whole = not any(number % 1 for number in (row.lower, *row.terms.values(), *ends))
        are_slacks = all(uses[name] == abs(row.terms[name]) == 1 for name in names)
        if row.is_equality and is_whole and are_slacks and all(columns[name].is_integer for name in row.terms):
            for name in names:
                columns[name].is_integer = False


def _is_binary(column: Column) -> bool:
    if not column.is_integer:
        return bool(column.lower == column.upper and column.lower in (0, 1))
    return bool(column.lower > -1 and column.upper < 2)


def _wide(model: Model, column: Column) -> Sum | None:
    lower, upper = column.lower, column.upper
    lacks_whole = column.is_integer and math.isfinite(upper - lower) and math.ceil(lower) > math.floor(upper)
    if lower == math.inf or upper == -math.inf or lower > upper or lacks_whole:
        model.add(False, BOUND_ROWS[2] + column.name)
        return ZERO
    if column.is_integer:
        return add_integer(model, column.name, lower, upper)
    return Sum((), lower) if lower == upper else None
