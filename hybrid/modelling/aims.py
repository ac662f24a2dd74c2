"""Shares a model's soft rows out among its aims, and states the model with one aim at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from .adding import add_between
from .charges import cost_of
from .floats import TOLERANCE
from .nodes import Charge, Indexed
from .parts import independent_parts
from .reals import Number, rational, simple_denominator, size, tidy
from .rows import Between, RowStore
from .statement import Point, Statement
from .sums import Sum

TIE = Fraction(TOLERANCE)  # sums of irrational numbers that differ by less are left for the next aim to rank


class Aim(NamedTuple):
    """To be minimised: a sum, plus what some soft rows cost. Those stay rows, which is how they search best."""

    total: Sum
    soft: set[int]


class Hold(NamedTuple):
    """An aim may not exceed this value."""

    value: Number
    optimum: Point | None = None  # a solution with that value, if it is proved that none has less


class Aims:
    """An aim that names rules follows them: it counts them as they are now, and not as they were then."""

    def __init__(self, statement: Statement) -> None:
        self.statement, self._graph = statement, statement.catalog.graph
        written = [Sum(tuple(statement.goal), statement.constant), *statement.later_aims]
        charges = self._graph.charges_below(atom for total in written for atom, _ in total.terms)
        self.is_simple = not charges and not statement.later_aims  # then the statement is its own only stage
        if not self.is_simple:
            self._soft = set[int](statement.rows.soft.tolist())
            unnamed = self._soft.difference(*map(self._rows_of, charges))
            self._aims = [self._aim(total, set() if at else unnamed) for at, total in enumerate(written)]
            for row in (row for aim in self._aims[:-1] for row in aim.soft & statement.rows.meetings.keys()):
                statement.rows.meetings[row].require_spellable()  # now, and not after the first aim's time

    def __len__(self) -> int:
        return 1 + len(self.statement.later_aims)

    def stage(self, held: Sequence[Hold] = (), fixed: Sequence[int] = ()) -> Statement:
        """The model with the next aim alone, and the earlier ones held, in a solve that fixes these codes."""
        statement = self.statement
        if self.is_simple:
            return replace(statement)  # with a graph of its own, which has the conditions that were made since
        aim, rows = self._aims[len(held)], statement.rows.copy()
        rows.remove(sorted(self._soft - aim.soft))
        lookups = self._lookups()
        for earlier, hold in zip(self._aims, held, strict=False):
            for limit in self._limits(earlier, hold, rows, [*lookups, *(code >> 1 for code in fixed)]):
                add_between(rows, statement.catalog, limit, None, "*earlier aim")
        return replace(
            statement,
            rows=rows,
            goal=list(aim.total.terms),
            constant=aim.total.constant,
            later_aims=(),
            cutoff=None if held else statement.cutoff,
            other_lookups=lookups,
        )

    def values_at(self, point: Point, missed: dict[int, Number]) -> list[Number]:
        """Given what the soft rows cost there."""
        values = point.valuation(self._graph)
        costs = (sum(missed[row] for row in missed.keys() & aim.soft) for aim in self._aims)
        return [tidy(values.of_written(aim.total) + cost) for aim, cost in zip(self._aims, costs, strict=True)]

    def _limits(self, aim: Aim, hold: Hold, rows: RowStore, also_hold: list[int]) -> list[Between]:
        """At its optimum, each independent part of an aim is at its own. To say so spares proving it again."""
        graph = self._graph
        total = aim.total.plus(cost_of(graph, self.statement.rows, sorted(aim.soft)))
        if not graph.has_whole_atoms(total) or not simple_denominator([*total.numbers, hold.value]):
            return [Between(total, None, hold.value + TIE * size(hold.value - rational(total.constant)))]
        if hold.optimum is None:
            return [Between(total, None, hold.value)]
        values = hold.optimum.valuation(graph)
        parts = independent_parts(total, graph, rows, self.statement.size, also_hold)
        return [Between(part, None, values.of_written(part)) for part in parts]

    def _rows_of(self, charge: Charge) -> set[int]:
        return self._soft if charge.rows is None else self._soft.intersection(charge.rows)

    def _aim(self, written: Sum, unnamed: set[int]) -> Aim:
        terms, multiples = [], defaultdict[int, Number](int, dict.fromkeys(unnamed, 1))
        for atom, factor in written.terms:
            if not isinstance(node := self._graph.node(atom), Charge):
                terms.append((atom, factor))
                continue
            multiple = tidy(Fraction(rational(factor)) / node.unit)
            for row in self._rows_of(node):
                multiples[row] += multiple
        scaled = ((times, row) for row, times in sorted(multiples.items()) if times not in (0, 1))
        costs = ((times, cost_of(self._graph, self.statement.rows, [row])) for times, row in scaled)
        total = Sum.weighted([(1, Sum.of(terms, written.constant)), *costs])
        return Aim(total, {row for row, times in multiples.items() if times == 1})

    def _lookups(self) -> tuple[int, ...]:
        """Those of all aims and soft rows, since they limit their indices in every stage."""
        rules = self.statement.rows.rules
        used = [atom for aim in self._aims for atom in aim.total.atoms]
        used += (atom for row in sorted(self._soft & rules.keys()) for atom in rules[row].atoms)
        below = self._graph.below(used) if self._graph.tables else []
        return tuple(atom for atom in below if isinstance(self._graph[atom], Indexed))
