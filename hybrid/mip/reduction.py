"""A program on its way to a model: the continuous columns that are still open, and what the others have become."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from ..errors import UnsupportedError
from ..model import Model
from ..modelling.approximation import is_simple
from ..modelling.reals import Number, size, tidy
from ..modelling.sums import Sum
from .columns import declare, prepared_columns
from .problem import Column, LinearProblem, Row

Key = TypeVar("Key")
BOTH_WAYS = frozenset({1, -1})
NAMED = 5  # columns in a message
CANCELLED = 1e-12  # relative: what is left of two floats that were meant to cancel


class UnboundedError(UnsupportedError):
    """The problem is unbounded: if there is any solution, there is always a better one."""

    @classmethod
    def of(cls, *names: str) -> UnboundedError:
        """Make the error for the columns that can move together. It names the first few."""
        subject = names[0] if len(names) == 1 else f"{names[0]}, together with {', '.join(names[1:NAMED])},"
        return cls(f"{subject} can improve the objective without end; give it a bound, or a row that limits it")


class Reduction:
    """Rows keep their numbers, and go on naming the columns that are settled.

    Attributes:
        values: Of the settled columns, in the model's atoms.
        cost: Of the open ones, to be minimised.
        substituted: Columns that wait for open ones, each with the equality that defines it.
        defining: For each column, the names of the rows that its value or its range rests on.
        leeway: For each settled column, the directions in which the program would let it differ from its value.
        touched: The rows that have lost an open column since a rule last looked.
        copied: How many terms the definitions of columns have copied into other rows.
    """

    def __init__(self, problem: LinearProblem, model: Model, known: Mapping[str, Sum], *, narrows: bool) -> None:
        """Declare the whole columns that are not `known`. If it `narrows`, integers take the bounds that rows imply."""
        columns, self.defining = prepared_columns(problem, narrows=narrows)
        self.model, self.graph = model, model._catalog.graph
        self.values = {**known, **declare(model, {name: own for name, own in columns.items() if name not in known})}
        self.leeway: dict[str, frozenset[int]] = {}
        self.open = {
            name: Column(name, own.lower, own.upper) for name, own in columns.items() if name not in self.values
        }
        self.cost = {name: problem.objective.get(name, 0) * (-1 if problem.maximises else 1) for name in self.open}
        self.rows: list[Row | None] = list(problem.rows)
        self.rows_of: dict[str, dict[int, Row]] = {name: {} for name in self.open}
        self.open_in: dict[int, dict[str, Number]] = defaultdict(dict)
        self.substituted: list[tuple[str, Row]] = []
        self.touched: set[int] = set()
        self.copied = 0
        for at, row in enumerate(problem.rows if self.open else ()):
            if not self.open.keys().isdisjoint(row.terms):
                self.put(at, row)

    def put(self, at: int, row: Row) -> None:
        """Put a row in place of the one of this number, or after the last. One without sides is left out."""
        for name in self.open_in.pop(at, ()):
            del self.rows_of[name][at]
        self.touched.add(at)
        if row.lower == -math.inf and row.upper == math.inf:
            self.rows[at : at + 1] = [None]
            return
        self.rows[at : at + 1] = [row]
        for name, factor in row.terms.items():
            if name in self.open:
                self.rows_of[name][at], self.open_in[at][name] = row, factor

    def settle(self, name: str, value: Sum, defining: Sequence[str], leeway: frozenset[int]) -> None:
        """Record a column's value. The caller sees to it that the value stays within the column's bounds."""
        self.values[name], self.defining[name], self.leeway[name] = value, defining, leeway
        self.close(name)

    def leeway_by(self, name: str, rows: Iterable[Row]) -> frozenset[int]:
        """The directions in which other values of the settled columns could move one that these rows hold."""
        return frozenset(
            way if (factor > 0) != (row.terms[name] > 0) else -way
            for row in rows
            for other, factor in row.terms.items()
            for way in self.leeway.get(other, ())
        )

    def close(self, name: str) -> None:
        for at in self.rows_of.pop(name):
            del self.open_in[at][name]
            self.touched.add(at)
        del self.open[name]

    def new_binary(self, name: str) -> Sum:
        return self.model.bool(name)._sum()

    def total(self, terms: Mapping[str, Number], constant: Number = 0) -> Sum:
        """Add up the terms of those columns that are settled."""
        merged: dict[int, Number] = {}
        for name, factor in terms.items():
            if (value := self.values.get(name)) is not None:
                add_multiple(merged, value.terms, factor)
                constant = added(constant, factor * value.constant)
        return Sum(tuple(merged.items()), constant)

    def solved_for(self, name: str, row: Row, side: Number) -> Sum:
        """The value that puts the row at this side, if the other open columns are 0."""
        return self.total(row.terms, -side).times(ratio(-1, row.terms[name]))

    def without(self, names: Collection[str], row: Row) -> Row:
        """What a row says of its other columns, if these may be anything within their bounds."""
        lower, upper = row.lower, row.upper
        for name in names:
            least, most = self.reach(name, row.terms[name])
            lower, upper = added(lower, -most), added(upper, -least)
        terms = {name: factor for name, factor in row.terms.items() if name not in names}
        return replace(row, terms=terms, lower=lower, upper=upper)

    def reach(self, name: str, factor: Number) -> tuple[Number, Number]:
        """The least and the most of a multiple of an open column."""
        ends = factor * self.open[name].lower, factor * self.open[name].upper
        return min(ends), max(ends)


def ratio(one: Number, other: Number) -> Number:
    return tidy(Fraction(one, other) if type(one) is type(other) is int else one / other)


def added(one: Number, other: Number) -> Number:
    total = one + other
    return 0 if not is_simple(total) and size(total) < CANCELLED * size(one) else tidy(total)


def add_multiple(terms: dict[Key, Number], further: Iterable[tuple[Key, Number]], factor: Number) -> None:
    for key, own in further:
        terms[key] = added(terms.get(key, 0), factor * own)
        if not terms[key]:
            del terms[key]
