"""The model that a program means, and the way between their values."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from typing import Any

from ..core.collector import collector_paused
from ..core.limits import overflow_refused
from ..modelling.adding import add_between
from ..modelling.expressions import Expression, Integer, Variable
from ..modelling.logic import implies
from ..modelling.reals import Number, face_value
from ..modelling.rows import Between
from ..modelling.statement import Point
from ..modelling.sums import Sum
from ..solving.problem import FAULT
from .continuous import settle_continuous
from .plain_rows import add_plain, is_plain
from .problem import LinearProblem, Row
from .reduction import Reduction, UnboundedError


class Translation:
    """The model has the program's optimum, also once rows on its whole columns are added."""

    @collector_paused()
    @overflow_refused()
    def __init__(self, problem: LinearProblem) -> None:
        problem.normalise()
        reduction = Reduction(problem)
        settle_continuous(reduction, problem)
        self.problem, self.model, self._values = problem, reduction.model, reduction.values
        catalog = self.model._catalog
        index_of = {name: index for index, name in enumerate(catalog.names())}
        own = {*index_of, *catalog.integers}
        self._derived = {name: self._values[name] for name in problem.columns if name not in own}
        catalog.add_derived(self._derived)
        self._refuse_endless_gain()
        for are_plain, rows in itertools.groupby(filter(None, reduction.rows), lambda row: is_plain(row, index_of)):
            if are_plain:
                add_plain(self.model._rows, list(rows), index_of)
            else:
                for row in rows:
                    self._add(row, self._total(reduction, row.terms))
        if problem.constant or any(problem.objective.values()):
            goal = Expression._of(catalog, self._total(reduction, problem.objective)) + problem.constant
            (self.model.maximize if problem.maximises else self.model.minimize)(goal)

    @property
    def is_verbatim(self) -> bool:
        """Whether the model has just the program's columns, with all their values."""
        return not self._derived and all(
            own.is_integer or own.lower == own.upper for own in self.problem.columns.values()
        )

    def values_at(self, point: Point) -> dict[str, Number]:
        """Of all columns."""
        valuation = point.valuation(self.model._catalog.graph)
        values = {name: valuation.of(self._values[name]) for name in self.problem.columns}
        for name in self._derived:  # round-off may have put it a hair outside
            column = self.problem.columns[name]
            values[name] = face_value(min(max(values[name], column.lower), column.upper))
        return values

    def verified_values(self, point: Point) -> dict[str, Number]:
        """Of a solution, which is judged by the rows that the model has only in other words."""
        values, columns = self.values_at(point), self.problem.columns
        changed = {name for name, own in columns.items() if not own.is_integer} | self._derived.keys()
        rows = [row for row in self.problem.rows if changed and not changed.isdisjoint(row.terms)]
        if any(self.problem.violations(values, rows)) or any(
            values[name] % 1 for name in changed if columns[name].is_integer
        ):
            raise AssertionError(FAULT)
        return values

    def hint(self, start: Mapping[str, float]) -> dict[Variable | Integer, int]:
        """The nearest values that the model's variables have."""
        catalog, hint = self.model._catalog, dict[Variable | Integer, int]()
        for name, value in start.items():
            terms, constant = self._values[name]
            if len(terms) == 1 and (name not in self._derived or terms[0][0] >= 0) and math.isfinite(value):
                (atom, factor), (lower, upper) = terms[0], catalog.graph.range(terms[0][0])
                variable = self.model.variable(catalog.name(atom) if atom >= 0 else name)
                if name not in self._derived or variable not in hint:
                    hint[variable] = int(min(max(round((value - constant) / factor), lower), upper))
        return hint

    def _total(self, reduction: Reduction, terms: dict[str, Any]) -> Sum:
        if self._derived.keys().isdisjoint(terms):  # most rows, and then each column is just one atom
            return Sum(tuple([(self._values[name].terms[0][0], factor) for name, factor in terms.items() if factor]))
        return reduction.total(terms)

    def _add(self, row: Row, total: Sum) -> None:
        model, lower, upper = self.model, row.lower, row.upper
        low, high = (None if math.isinf(side) else side for side in (lower, upper))
        if row.only_if is None:
            add_between(model._rows, model._catalog, Between(total, low, high), None, row.name)
            return
        left, flag = (Expression._of(model._catalog, own) for own in (total, self._values[row.only_if[0]]))
        sides = [left >= lower] if low is not None else []
        sides += [left <= upper] if high is not None else []
        model.add([implies(flag == row.only_if[1], side) for side in sides], row.name)

    def _refuse_endless_gain(self) -> None:
        """Of one integer alone. Where it takes several, the guesses end without a proof."""
        problem, ways = self.problem, dict[str, int]()
        for name in self.model._catalog.integers:
            if gain := problem.objective.get(name, 0) * (1 if problem.maximises else -1):
                column = problem.columns[name]
                if math.isinf(column.upper if gain > 0 else column.lower):
                    ways[name] = 1 if gain > 0 else -1
        for row in problem.rows if ways else ():
            for name in row.terms.keys() & ways.keys():
                if math.isfinite(row.side(ways[name] * row.terms[name])):
                    del ways[name]
        for name in ways:
            raise UnboundedError(name)
