"""A mixed-integer program as it was written, and the judge of its solutions."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..modelling.approximation import is_simple
from ..modelling.reals import Number, face_value, number, read, size
from ..modelling.statement import ROUNDING

INFINITE = 1e20  # what the formats take for no bound
FEASIBILITY = 1e-6  # by which MIP solvers let a row with a continuous column be missed
PRINTED_ERROR = 1e-8  # relative: what a solver's floats, printed to nine digits, leave of a real number


@dataclass
class Column:
    name: str
    lower: Any = 0
    upper: Any = math.inf
    is_integer: bool = False

    @property
    def is_unbounded(self) -> bool:
        """Whether it is an integer that lacks a bound."""
        return self.is_integer and math.isinf(self.upper - self.lower)

    @property
    def is_loose(self) -> bool:
        """Whether it is continuous, and not fixed."""
        return not self.is_integer and bool(self.lower < self.upper)

    def make_binary(self) -> bool:
        """Whether that overrules a bound that it was given."""
        is_wider = self.lower < 0 or 1 < self.upper < INFINITE
        self.lower, self.upper, self.is_integer = max(self.lower, 0), min(self.upper, 1), True
        return bool(is_wider)


@dataclass
class Row:
    name: str
    terms: dict[str, Any] = field(default_factory=dict)
    lower: Any = -math.inf
    upper: Any = math.inf
    only_if: tuple[str, int] | None = None  # a 0-1 column and its value

    @property
    def is_equality(self) -> bool:
        """Whether it is an equality that must always hold, with no indicator."""
        return bool(self.lower == self.upper) and self.only_if is None

    @property
    def columns(self) -> Iterable[str]:
        """The names of its columns, its indicator included."""
        return self.terms if self.only_if is None else [*self.terms, self.only_if[0]]

    def renamed(self, new: Mapping[str, str]) -> Row:
        """Return the row with other names for some columns."""
        terms = {new.get(name, name): factor for name, factor in self.terms.items()}
        only_if = self.only_if and (new.get(self.only_if[0], self.only_if[0]), self.only_if[1])
        return Row(self.name, terms, self.lower, self.upper, only_if)

    def side(self, sign: Number) -> Any:
        """Return the upper bound for a positive sign, and else the lower."""
        return self.upper if sign > 0 else self.lower


@dataclass
class LinearProblem:
    columns: dict[str, Column] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    objective: dict[str, Any] = field(default_factory=dict)
    constant: Any = 0
    maximises: bool = False

    def column(self, name: str) -> Column:
        known = self.columns.get(name)
        if known is None:
            known = self.columns[name] = Column(name)
        return known

    def normalise(self) -> None:
        """Reads its floats, leaves out the terms that are 0, and makes the bounds infinite that stand for none."""
        self.objective, self.constant = _read_terms(self.objective), read(self.constant)
        for own in self.columns.values():
            own.lower, own.upper = _finite_or_not(own.lower), _finite_or_not(own.upper)
        for row in self.rows:
            row.lower, row.upper = _finite_or_not(row.lower), _finite_or_not(row.upper)
            if row.lower == math.inf or row.upper == -math.inf:  # it cannot hold
                row.terms, row.lower, row.upper = {}, 1, math.inf
            row.terms = _read_terms(row.terms)

    def objective_at(self, values: Mapping[str, Number]) -> Number:
        return face_value(_total(self.objective, values) + self.constant)

    def out_of_bounds(self, values: Mapping[str, Number]) -> Iterator[Column]:
        for name, own in self.columns.items():
            if _distance(values[name], own.lower, own.upper) > self._tolerance({name: 1}, values):
                yield own

    def violations(self, values: Mapping[str, Number], rows: list[Row]) -> Iterator[tuple[Row, Number]]:
        """Yield each of these rows that the values miss, with the amount."""
        for row in rows:
            if row.only_if is None or values[row.only_if[0]] == row.only_if[1]:
                distance = _distance(_total(row.terms, values), row.lower, row.upper)
                if distance and distance > self._tolerance(row.terms, values):
                    yield row, distance

    def _tolerance(self, terms: dict[str, Any], values: Mapping[str, Number]) -> float:
        """Return by how much a row may be missed. That is 0 for whole columns with simple fractions as factors."""
        errors = []
        for name, factor in terms.items():
            if not is_simple(factor):
                errors.append(ROUNDING * size(factor) * max(size(values[name]), 1))
            elif not self.columns[name].is_integer:
                errors.append(PRINTED_ERROR * size(factor * values[name]))
        return FEASIBILITY + float(sum(errors)) if errors else 0


def bounds_of(lower: Any, upper: Any) -> tuple[Number, Number]:
    """Read bounds as another library has them, with None or an infinity for no bound."""
    low, high = (
        absent if side is None else float(side) if math.isinf(side) else number(side)
        for side, absent in ((lower, -math.inf), (upper, math.inf))
    )
    return low, high


def _total(terms: dict[str, Any], values: Mapping[str, Number]) -> Number:
    total: Number = sum(factor * read(value) for name, factor in terms.items() if (value := values[name]))
    return total


def _distance(value: Number, lower: Any, upper: Any) -> Number:
    """Return how far a value is outside its bounds. One that is no simple fraction may be off in its last digits."""
    gaps = ((side, sign * (side - read(value))) for sign, side in ((1, lower), (-1, upper)))
    counted: list[Number] = [gap for side, gap in gaps if is_simple(side) or gap >= ROUNDING * max(abs(side), 1)]
    return max([0, *counted])


def _read_terms(terms: dict[str, Any]) -> dict[str, Any]:
    if all(terms.values()) and float not in map(type, terms.values()):
        return terms
    return {name: read(factor) for name, factor in terms.items() if factor}


def _finite_or_not(bound: Any) -> Any:
    return read(bound) if abs(bound) < INFINITE else math.copysign(math.inf, bound)
