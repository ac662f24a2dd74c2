"""Shares a model's soft rows out among its aims, and states the model with one aim at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from .adding import add_between
from .charges import cost_of
from .floats import TOLERANCE
from .nodes import Charge, Indexed
from .reals import Number, rational, simple_denominator, size, tidy
from .rows import Between
from .statement import Point, Statement
from .sums import Sum


class Aim(NamedTuple):
    """To be minimised: a sum, plus what some soft rows cost. Those stay rows, which is how they search best."""

    total: Sum
    soft: set[int]


class Aims:
    """An aim that names rules follows them: it counts them as they are now, and not as they were then."""

    def __init__(self, statement: Statement) -> None:
        self.statement, self._graph = statement, statement.catalog.graph
        self._written = [Sum(tuple(statement.goal), statement.constant), *statement.later_aims]
        charges = list(self._charges()) if self._graph.charges else []
        self.is_simple = not charges and not statement.later_aims  # then the statement is its own only stage
        self._soft = set() if self.is_simple else set(statement.rows.soft.tolist())
        unnamed = self._soft.difference(*map(self._rows_of, charges))
        self._aims = [self._aim(total, set() if at else unnamed) for at, total in enumerate(self._written)]

    def __len__(self) -> int:
        return len(self._aims)

    def stage(self, held: Sequence[Number] = ()) -> Statement:
        """The model with the next aim alone, where the earlier ones may not exceed these values."""
        statement = self.statement
        if self.is_simple:
            return replace(statement, graph=self._graph.copy())
        aim, rows = self._aims[len(held)], statement.rows.copy()
        rows.remove(sorted(self._soft - aim.soft))
        for earlier, value in zip(self._aims, held, strict=False):
            total = earlier.total.plus(cost_of(self._graph, statement.rows, sorted(earlier.soft)))
            add_between(rows, statement.catalog, Between(total, None, _with_allowance(value)), None, "*earlier aim")
        return replace(
            statement,
            graph=self._graph.copy(),
            rows=rows,
            goal=list(aim.total.terms),
            constant=aim.total.constant,
            later_aims=(),
            cutoff=None if held else statement.cutoff,
            other_lookups=self._lookups(),
        )

    def values_at(self, point: Point, missed: dict[int, Number]) -> list[Number]:
        """Given what the soft rows cost there."""
        values = point.valuation(self._graph)
        costs = (sum(missed[row] for row in missed.keys() & aim.soft) for aim in self._aims)
        return [tidy(values.of_written(aim.total) + cost) for aim, cost in zip(self._aims, costs, strict=True)]

    def _charges(self) -> Iterator[Charge]:
        below = self._graph.below(atom for total in self._written for atom in total.atoms)
        return (node for node in map(self._graph.__getitem__, below) if isinstance(node, Charge))

    def _rows_of(self, charge: Charge) -> set[int]:
        return self._soft if charge.rows is None else self._soft.intersection(charge.rows)

    def _aim(self, written: Sum, unnamed: set[int]) -> Aim:
        if self.is_simple:
            return Aim(written, unnamed)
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


def _with_allowance(value: Number) -> Number:
    """Sums of irrational numbers that differ only by round-off are a tie, for the next aim to break."""
    return value if simple_denominator([value]) else value + Fraction(TOLERANCE) * size(value)
