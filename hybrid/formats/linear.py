"""A mixed-integer program as LP files, MPS files and other libraries state it, and the model that it means."""

from __future__ import annotations

import logging
import math
import re
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ..errors import UnsupportedError
from ..model import Model
from ..modelling.adding import add_between
from ..modelling.expressions import Expression
from ..modelling.floats import TOLERANCE
from ..modelling.logic import implies
from ..modelling.reals import Number, Terms, exact
from ..modelling.rows import Between
from .source import require_cost_fits

log = logging.getLogger(__name__)

INFINITE = 1e20  # what the formats take for no bound
BOUND_PASSES = 5  # over the rows, for integers whose bounds only other integers' bounds imply


@dataclass
class Column:
    name: str
    lower: Any = 0
    upper: Any = math.inf
    is_integer: bool = False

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

    def to_model(self) -> tuple[Model, dict[str, Expression]]:
        """The model, and what each column is in it. Its 0-1 columns come first, in order."""
        self._infer_bounds()
        slacks = self._slack_rows()
        model = Model()
        narrow = [own for own in self.columns.values() if own.name not in slacks and _is_binary(own)]
        meaning: dict[str, Expression] = dict(model.bools("", [own.name for own in narrow]).items())
        for own in narrow:
            if own.lower > 0:
                model.add(meaning[own.name] >= min(own.lower, 2), f"lower bound of {own.name}")
            if own.upper < 1:
                model.add(meaning[own.name] <= max(own.upper, -1), f"upper bound of {own.name}")
        for own in self.columns.values():
            if own.name not in meaning and own.name not in slacks:
                meaning[own.name] = _wide(model, own)
        spelled = {name: (value._own_terms(), value._constant) for name, value in meaning.items()}

        def total(factors: dict[str, Any]) -> Expression:
            terms: Terms = []
            constant: Number = 0
            for name, factor in factors.items():
                if name in spelled:
                    own_terms, own_constant = spelled[name]
                    terms += [(variable, factor * size) for variable, size in own_terms]
                    constant += own_constant and exact(factor) * own_constant
            return Expression(model._catalog, terms, constant)

        for row in self.rows:
            left, lower, upper = total(row.terms), row.lower, row.upper
            for name in row.terms.keys() & slacks.keys():
                slack, factor = self.columns[name], exact(row.terms[name])
                least, most = sorted(factor * exact(side) for side in (slack.lower, slack.upper))
                meaning[name] = (lower - left) / factor
                lower, upper = exact(lower) - most, exact(upper) - least
            _add_row(model, left, lower, upper, row, meaning)
        if self.constant or any(self.objective.values()):
            (model.maximize if self.maximises else model.minimize)(total(self.objective) + self.constant)
        require_cost_fits(model)
        return model, meaning

    def _slack_rows(self) -> dict[str, Row]:
        """The continuous columns that only turn one equality into a range, as some writers spell ranges."""
        loose = {own.name for own in self.columns.values() if not own.is_integer and own.lower != own.upper}
        places = [(name, row) for row in self.rows for name in row.terms.keys() & loose if row.terms[name]]
        uses, in_row = Counter(name for name, _ in places), Counter(id(row) for _, row in places)
        slacks = {
            name: row
            for name, row in places
            if uses[name] == in_row[id(row)] == 1 and row.lower == row.upper and row.only_if is None
        }
        for name, own in self.columns.items():
            if name in loose and (self.objective.get(name) or (uses[name] and name not in slacks)):
                raise UnsupportedError(f"{name} is continuous; only 0-1 and bounded integer variables can be solved")
            if name in loose and not uses[name] and own.lower < own.upper:
                own.lower = own.upper = min(max(own.lower, 0), own.upper)
        return {name: row for name, row in slacks.items() if self.columns[name].lower < self.columns[name].upper}

    def _infer_bounds(self) -> None:
        """Fix the continuous columns that a row pins, and bound the integers that the rows bound."""
        for own in self.columns.values():
            own.lower, own.upper = _finite_or_not(own.lower), _finite_or_not(own.upper)
        for row in self.rows:
            row.lower, row.upper = _finite_or_not(row.lower), _finite_or_not(row.upper)
            row.terms = {name: factor for name, factor in row.terms.items() if factor}
            if len(row.terms) == 1 and row.lower == row.upper and row.only_if is None:
                ((name, factor),) = row.terms.items()
                own, value = self.columns[name], exact(row.lower) / (Fraction(1) * exact(factor))
                if not own.is_integer and own.lower < own.upper:  # out of bounds, the row itself then fails
                    own.lower = own.upper = min(max(value, exact(own.lower)), exact(own.upper))
        unbounded = {own.name for own in self.columns.values() if own.is_integer and math.isinf(own.upper - own.lower)}
        for row in BOUND_PASSES * [row for row in self.rows if row.only_if is None and row.terms.keys() & unbounded]:
            for sign, bound in ((1, row.upper), (-1, -row.lower)):
                if math.isfinite(bound):
                    self._bound_by({name: sign * factor for name, factor in row.terms.items()}, bound, unbounded)

    def _bound_by(self, terms: dict[str, Any], most: Number, wanted: set[str]) -> None:
        least = {name: min(k * self.columns[name].lower, k * self.columns[name].upper) for name, k in terms.items()}
        endless = {name for name, value in least.items() if math.isinf(value)}
        finite = [value for name, value in least.items() if name not in endless]
        room = most - sum(finite) + TOLERANCE * (abs(float(most)) + sum(map(abs, finite)))
        for name in terms.keys() & wanted:
            if endless <= {name}:
                own, limit = self.columns[name], (room + (0 if endless else least[name])) / terms[name]
                if terms[name] > 0:
                    own.upper = min(own.upper, math.floor(limit))
                else:
                    own.lower = max(own.lower, math.ceil(limit))


def make_binary(columns: list[Column], file_name: str) -> None:
    """Solvers differ on a binary column with wider bounds, so that is noted."""
    if wider := [column.name for column in columns if column.make_binary()]:
        others = f", and so for {len(wider) - 1} more" * (len(wider) > 1)
        log.warning("%s: %s is binary, so its wider bounds are ignored%s", file_name, wider[0], others)


def parse_number(word: str) -> Number:
    """Whole numbers stay exact, however long."""
    if word.lstrip("+-").isdigit() and len(word) < 300:
        return int(word)
    if re.fullmatch(r"[-+]?\d{1,100}\.0*", word):
        return int(word.partition(".")[0])
    value = float(word.lower().replace("d", "e"))
    return int(value) if value.is_integer() else value


def _finite_or_not(bound: Any) -> Any:
    return bound if abs(bound) < INFINITE else math.copysign(math.inf, bound)


def _is_binary(column: Column) -> bool:
    if not column.is_integer:
        return bool(column.lower == column.upper and column.lower in (0, 1))
    return bool(column.lower > -1 and column.upper < 2)


def _wide(model: Model, column: Column) -> Expression:
    lower, upper = exact(column.lower), exact(column.upper)
    if lower == math.inf or upper == -math.inf or lower > upper:
        model.add(False, f"bounds of {column.name}")
        return Expression(None, [], 0)
    if not column.is_integer:
        return Expression(None, [], lower)
    if math.isinf(upper - lower):
        side = "an upper" if upper == math.inf else "a lower"
        raise UnsupportedError(f"{column.name} is a general integer without {side} bound; give it one")
    if math.ceil(lower) > math.floor(upper):
        return _wide(model, Column(column.name, 1, 0))
    return model.int(column.name, math.ceil(lower), math.floor(upper))


def _add_row(model: Model, left: Expression, lower: Any, upper: Any, row: Row, meaning: dict[str, Expression]) -> None:
    if lower == math.inf or upper == -math.inf:
        left, lower, upper = Expression(None, []), 1, math.inf
    low, high = (None if math.isinf(side) else side for side in (lower, upper))
    if row.only_if is None:
        add_between(model._rows, model._catalog, Between(left._sum(), low, high), None, row.name)
        return
    sides = [left >= lower] if low is not None else []
    sides += [left <= upper] if high is not None else []
    model.add([implies(meaning[row.only_if[0]] == row.only_if[1], side) for side in sides], row.name)
