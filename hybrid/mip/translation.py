"""The model that a program means, and the way between their values."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from types import MappingProxyType
from typing import Any

from ..core.collector import collector_paused
from ..core.limits import overflow_refused
from ..errors import UnsupportedError
from ..model import Model
from ..modelling.adding import add_between
from ..modelling.elimination import Elimination
from ..modelling.expressions import Expression, Integer, Variable
from ..modelling.logic import implies
from ..modelling.reals import Number, face_value
from ..modelling.rows import Between
from ..modelling.statement import Point, Statement
from ..modelling.sums import Sum
from ..modelling.variables import named
from ..solving.problem import FAULT
from .columns import BOUND_ROWS
from .continuous import settle_continuous
from .plain_rows import add_plain, is_plain
from .problem import LinearProblem, Row
from .reduction import BOTH_WAYS, Reduction, UnboundedError
from .round_off import snap_bounds

Known = Mapping[str, Sum]
NOTHING: Known = MappingProxyType({})


class Translation:
    """The model has the program's optimum, also once rows on its whole columns are added."""

    @collector_paused()
    @overflow_refused()
    def __init__(
        self, problem: LinearProblem, *, may_change: bool = False, model: Model | None = None, known: Known = NOTHING
    ) -> None:
        """
        Args:
            may_change: Whether rows may be removed or softened later. Then no integer takes its bounds from them,
                unless the continuous columns cannot be settled otherwise.
            model: One to add the rows to a copy of. It has the `known` columns already.
        """
        problem.normalise()
        snap_bounds(problem)
        _require_whole_indicators(problem)
        reduction = _reduced(problem, model, known, may_change=may_change)
        self.problem, self.model, self._values = problem, reduction.model, reduction.values
        catalog = self.model._catalog
        index_of = {name: index for index, name in enumerate(catalog.names())}
        own = {*index_of, *catalog.integers}
        self._derived = {name: self._values[name] for name in problem.columns if name not in own}
        catalog.add_derived(self._derived)
        catalog.elimination = _elimination(problem, reduction)
        self._refuse_unbounded_gain()
        for are_plain, rows in itertools.groupby(filter(None, reduction.rows), lambda row: is_plain(row, index_of)):
            if are_plain:
                add_plain(self.model._rows, list(rows), index_of)
            else:
                for row in rows:
                    self._add(row, self._total(reduction, row.terms))
        if problem.constant or any(problem.objective.values()):
            objective = Expression._of(catalog, self._total(reduction, problem.objective)) + problem.constant
            (self.model.maximize if problem.maximises else self.model.minimize)(objective)

    @property
    def is_verbatim(self) -> bool:
        """Whether the model has just the program's columns, with all their values."""
        return not self._derived and all(
            own.is_integer or own.lower == own.upper for own in self.problem.columns.values()
        )

    def values_at(self, point: Point) -> dict[str, Number]:
        """Return the values of all columns at a point of the model."""
        valuation = point.valuation(self.model._catalog.graph)
        values = {name: valuation.of(self._values[name]) for name in self.problem.columns}
        for name in self._derived:  # round-off may have put it a hair outside
            column = self.problem.columns[name]
            values[name] = face_value(min(max(values[name], column.lower), column.upper))
        return values

    def verified_values(self, point: Point) -> dict[str, Number]:
        """Return a solution's values, once they are checked against the file's own rows."""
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
            is_own = len(terms) == 1 and (name not in self._derived or terms[0][0] >= 0 or catalog.steps_of(name))
            if is_own and math.isfinite(value):
                (atom, factor), (lower, upper) = terms[0], catalog.graph.range(terms[0][0])
                variable = self.model.variable(catalog.name(atom) if atom >= 0 else catalog.graph[atom].to_text())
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
        implications = [implies(flag == row.only_if[1], side) for side in sides]
        elimination = model._catalog.elimination
        is_known_by_name = elimination is not None and row.name in elimination.mentions  # a list's rows are numbered
        for stated in implications if is_known_by_name else [implications]:
            model.add(stated, row.name)

    def _refuse_unbounded_gain(self) -> None:
        """Raise if one integer alone can improve the objective without limit."""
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
            raise UnboundedError.of(name)


def _require_whole_indicators(problem: LinearProblem) -> None:
    for row in problem.rows:
        if row.only_if is not None and problem.column(row.only_if[0]).is_loose:
            raise UnsupportedError(f"{row.only_if[0]} is the indicator of {row.name}, so declare it binary")


def _reduced(problem: LinearProblem, model: Model | None, known: Known, *, may_change: bool) -> Reduction:
    """Run the reductions until no continuous column is left open."""

    def attempt(*, narrows: bool) -> Reduction:
        own = Model() if model is None else model.copy()
        own._own_catalog()
        reduction = Reduction(problem, own, known, narrows=narrows)
        settle_continuous(reduction, problem)
        return reduction

    if may_change and any(column.is_unbounded for column in problem.columns.values()):
        with suppress(UnsupportedError):
            return attempt(narrows=False)
    return attempt(narrows=True)


def _elimination(problem: LinearProblem, reduction: Reduction) -> Elimination | None:
    if not (defining := reduction.defining):
        return None
    mentions = {start + name: [name] for name in defining.keys() - reduction.leeway for start in BOUND_ROWS}
    for row in problem.rows:
        if not defining.keys().isdisjoint(row.columns):
            mentions.setdefault(row.name, []).extend(filter(defining.__contains__, row.columns))
    # A continuous column that nothing uses could have any value.
    leeway = {name: reduction.leeway.get(name, frozenset() if own else BOTH_WAYS) for name, own in defining.items()}
    part = LinearProblem(problem.columns, [row for row in problem.rows if row.name in mentions])
    return Elimination(
        order=[row.name for row in problem.rows],
        defining=defining,
        mentions=mentions,
        leeway={name: tuple(sorted(ways)) for name, ways in leeway.items()},
        restate=partial(restated, part),
    )


def restated(problem: LinearProblem, statement: Statement, names: Collection[str], kept: Collection[str]) -> Statement:
    """The statement with those of a program's rows that have these names. Pickled models name this function.

    Each column that the first translation has settled by its rows is a new one here, unless it is `kept`.
    """
    catalog, rows = statement.catalog, [row for row in problem.rows if row.name in names]
    assert catalog.elimination is not None
    used = dict.fromkeys(name for row in rows for name in row.columns)
    new = {name: f"*{name} anew" for name in used if name in catalog.elimination.defining and name not in kept}
    columns = [replace(problem.columns[name], name=new.get(name, name)) for name in used]
    part = LinearProblem({own.name: own for own in columns}, [row.renamed(new) for row in rows])
    model = Model()
    model._catalog, model._rows = catalog.branch(), statement.rows
    old = used.keys() - new
    known = {name: catalog.derived[name] if name in catalog.derived else named(catalog, name)._sum() for name in old}
    grown = Translation(part, model=model, known=known).model._statement()
    return replace(statement, catalog=grown.catalog, size=grown.size, integers=grown.integers, rows=grown.rows)
