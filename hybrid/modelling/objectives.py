"""Shares a model's soft rows out among its objectives, and states the model with one objective at a time."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..core.meetings import MAX_MEETING_ROWS
from .adding import add_between
from .charges import cost_of
from .floats import TOLERANCE
from .nodes import Charge
from .parts import independent_parts
from .reals import Number, face_value, simple_denominator, size, tidy
from .rows import Between, GraphRow
from .statement import Point, Statement
from .sums import Sum

TIE = Fraction(TOLERANCE)  # sums of irrational numbers that differ by less are left for the next objective to rank


class Objective(NamedTuple):
    """A sum to minimise, plus what some soft rows cost. Those stay rows, which is how they search best."""

    total: Sum
    soft: set[int]


class Hold(NamedTuple):
    """An objective may not exceed this value."""

    value: Number
    optimum: Point | None = None  # a solution with that value, if it is proved that none has less
    price: Number = 0  # unless it is 0, no row holds the objective: each unit above the value costs this


class Objectives:
    """A model's objectives. One that names constraints counts them as they are now, and not as they were then."""

    def __init__(self, statement: Statement) -> None:
        self.statement, self._graph = statement, statement.catalog.graph
        written = [Sum(tuple(statement.objective), statement.constant), *statement.later_objectives]
        charges = self._graph.charges_below(atom for total in written for atom, _ in total.terms)
        self.is_simple = not charges and not statement.later_objectives  # then the statement is its own only stage
        if not self.is_simple:
            self._soft = set[int](statement.rows.soft.tolist())
            unnamed = self._soft.difference(*map(self._rows_of, charges))
            self._objectives = [self._split(total, set() if at else unnamed) for at, total in enumerate(written)]

    def __len__(self) -> int:
        return 1 + len(self.statement.later_objectives)

    def stage(self, held: Sequence[Hold] = (), fixed: tuple[GraphRow, ...] = ()) -> Statement:
        """State the model with the next objective alone, the earlier ones held, and these conditions fixed."""
        if self.is_simple:
            return replace(self.statement, fixed=fixed)  # its own graph has the conditions that were made since
        objective, rows = self._objectives[len(held)], self.statement.rows.copy()
        pairs = list(zip(self._objectives, held, strict=False))
        statement = replace(self.statement, rows=rows, objective=[], other_lookups=self._lookups(), fixed=fixed)
        clean = {row for earlier, hold in pairs if self._is_clean(earlier, hold.value) for row in earlier.soft}
        rows.harden(clean)
        prices = {
            row: hold.price for earlier, hold in pairs if hold.price for row in earlier.soft & rows.meetings.keys()
        }
        rows.remove(sorted(self._soft - objective.soft - clean - prices.keys()))
        total = objective.total
        for earlier, hold in pairs:
            rest = Objective(earlier.total, earlier.soft - clean - prices.keys())
            if hold.price:
                total = total.plus(self._total_of(rest).shifted(-hold.value), hold.price)
                continue
            for limit in self._limits(rest, hold, statement):
                add_between(rows, statement.catalog, limit, None, "*earlier aim")
        for row, price in prices.items():
            rows.meetings[row] = rows.meetings[row].at_weight(price * (rows.meetings[row].weight or 0))
        cutoff = None if held else statement.cutoff
        terms, constant = total
        return replace(statement, objective=list(terms), constant=constant, later_objectives=(), cutoff=cutoff)

    def least(self, level: int) -> Number:
        """Return the least value that an objective's terms alone allow."""
        return self._graph.range_of(self._objectives[level].total.at_face_value())[0]

    def prices(self, values: Sequence[Number]) -> list[Number]:
        """Return the prices for holding all but the last of some objectives, given a solution's values.

        No row can bound what a large constraint on meetings costs. A step in such an objective gets a price above all
        that the later ones can still gain, so that no solution better than the one given has taken it.
        """
        prices: list[Number] = [0] * (len(values) - 1)
        gain = values[-1] - self.least(len(prices))
        for at in reversed(range(len(prices))):
            if step := self._step_to_price(at, values[at]):
                prices[at] = math.floor(Fraction(gain) / step) + 1
                gain += prices[at] * (values[at] - self.least(at))
        return prices

    def values_at(self, point: Point, missed: dict[int, Number]) -> list[Number]:
        """Return each objective's value at a point, given what the soft rows cost there."""
        values = point.valuation(self._graph)
        costs = (sum(missed[row] for row in missed.keys() & objective.soft) for objective in self._objectives)
        return [
            tidy(values.of(objective.total) + cost) for objective, cost in zip(self._objectives, costs, strict=True)
        ]

    def _is_clean(self, objective: Objective, value: Number) -> bool:
        """Whether the value leaves nothing for its soft rows, so that they can simply be hard."""
        rows = self.statement.rows
        weights = [own.weight for row, own in (rows.rules | rows.meetings).items() if row in objective.soft]
        is_whole = objective.soft.isdisjoint(rows.real_costs) and objective.soft.isdisjoint(rows.scales)
        has_own_rows = not self._shares(objective, objective.soft)
        return (
            is_whole
            and has_own_rows
            and all(weights)
            and value <= self._graph.range_of(objective.total.at_face_value())[0]
        )

    def _step_to_price(self, at: int, value: Number) -> Fraction | None:
        """The least by which the objective can rise, if it must be held by a price."""
        objective, constraints = self._objectives[at], self.statement.rows.meetings
        own = objective.soft & constraints.keys()
        if all(constraints[row].meetings.possible_meetings <= MAX_MEETING_ROWS for row in own) or self._is_clean(
            objective, value
        ):
            return None
        total, is_shared = self._total_of(objective), self._shares(objective, own)
        denominator = simple_denominator(total.numbers) if self._graph.has_whole_atoms(total) else None
        return Fraction(1, denominator) if denominator and not is_shared else None

    def _shares(self, objective: Objective, rows: set[int]) -> bool:
        return any(not rows.isdisjoint(other.soft) for other in self._objectives if other is not objective)

    def _total_of(self, objective: Objective) -> Sum:
        return objective.total.plus(cost_of(self._graph, self.statement.rows, sorted(objective.soft)))

    def _limits(self, objective: Objective, hold: Hold, stage: Statement) -> list[Between]:
        """Return the rows that hold an objective. At its optimum, each independent part gets one, to spare a proof."""
        graph, total = self._graph, self._total_of(objective)
        if not total.terms:
            return []
        if not graph.has_whole_atoms(total) or not simple_denominator([*total.numbers, hold.value]):
            return [Between(total, None, hold.value + TIE * size(hold.value - face_value(total.constant)))]
        if hold.optimum is None:
            return [Between(total, None, hold.value)]
        values = hold.optimum.valuation(graph)
        parts = independent_parts(total, replace(stage))  # a new one sees the rows and the nodes as they are now
        return [Between(part, None, values.of(part)) for part in parts]

    def _rows_of(self, charge: Charge) -> set[int]:
        return self._soft if charge.rows is None else self._soft.intersection(charge.rows)

    def _split(self, written: Sum, unnamed: set[int]) -> Objective:
        terms, multiples = [], defaultdict[int, Number](int, dict.fromkeys(unnamed, 1))
        for atom, factor in written.terms:
            if not isinstance(node := self._graph.node(atom), Charge):
                terms.append((atom, factor))
                continue
            multiple = tidy(factor / Fraction(node.unit))
            for row in self._rows_of(node):
                multiples[row] += multiple
        scaled = ((times, row) for row, times in sorted(multiples.items()) if times not in (0, 1))
        costs = ((times, cost_of(self._graph, self.statement.rows, [row])) for times, row in scaled)
        total = Sum.weighted([(1, Sum.of(terms, written.constant)), *costs])
        return Objective(total, {row for row, times in multiples.items() if times == 1})

    def _lookups(self) -> tuple[int, ...]:
        """Return the lookups of all objectives and soft rows, since they limit their indices in every stage."""
        constraints = self.statement.rows.rules
        used = (atom for row in sorted(self._soft & constraints.keys()) for atom in constraints[row].written_atoms)
        return (*self.statement.lookups_of_objectives, *self._graph.partial_lookups(used))
