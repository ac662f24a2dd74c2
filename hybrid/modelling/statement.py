"""A model as it stood at one moment, and the judge of its solutions."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Values, segment_sums
from . import building
from .approximation import error_of
from .catalog import Catalog
from .charges import Bill
from .graph import Graph
from .nodes import Charge, Compare, Eliminated, Equals, Indexed, Whole
from .reals import Number, Terms, face_value, size, total_size
from .rows import GraphRow, RealRow, RowStore
from .sums import TRUE, Sum
from .terms import has_nodes
from .valuation import Valuation

NO_CONSTRAINT = -1  # in place of a constraint's number, for the objective and for what is fixed
ROUNDING = 1e-7  # relative: by how much a rounded row may be missed, with a wide margin


class Point(NamedTuple):
    """A value for each 0-1 variable, by index, and for each integer, by name."""

    variables: Values
    integers: dict[str, int]

    def valuation(self, graph: Graph) -> Valuation:
        return Valuation(graph, self.variables.item, self.integers.__getitem__)


class Judgement(NamedTuple):
    broken: list[int]  # hard constraints, by number
    missed: dict[int, Number]  # soft ones, with what they cost
    cost: Number


class HardConstraint(NamedTuple):
    """A condition that must hold. Its *origin* is the number of its constraint, or else an atom that it is about."""

    code: int
    origin: int

    @classmethod
    def unnumbered(cls, code: int) -> HardConstraint:
        return cls(code, min(code >> 1, NO_CONSTRAINT))


@dataclass(frozen=True, eq=False, repr=False)
class Statement:
    catalog: Catalog
    size: int  # of the 0-1 variables
    integers: dict[str, int]
    rows: RowStore
    objective: Terms  # to be minimised, and as it was written
    constant: Number
    has_objective: bool
    maximises: bool
    cutoff: int | None  # solutions must cost less
    later_objectives: tuple[Sum, ...] = ()  # only `Objectives` looks at them, and makes a statement for each
    other_lookups: tuple[int, ...] = ()  # partial atoms that limit their indices, though nothing here uses them
    fixed: tuple[GraphRow, ...] = ()  # conditions that hold for one solve only

    @cached_property
    def graph(self) -> Graph:
        """A copy of the catalog's, as that is when it is first needed."""
        return self.catalog.graph.copy()

    @cached_property
    def optimises(self) -> bool:
        return self.has_objective or self.cutoff is not None or len(self._soft) > 0

    @cached_property
    def _soft(self) -> NDArray[np.intp]:
        return self.rows.soft

    @cached_property
    def is_plain(self) -> bool:
        """Whether all of it is linear in 0-1 variables."""
        return self.is_plain_but_for_meetings and not self.rows.meetings

    @cached_property
    def is_plain_but_for_meetings(self) -> bool:
        return not (self.integers or self.rows.rules or self.fixed or self.other_lookups or has_nodes(self.objective))

    @property
    def objective_variables(self) -> Terms:
        """The terms of the objective that are 0-1 variables."""
        return [term for term in self.objective if term[0] >= 0]

    @cached_property
    def objective_functions(self) -> Sum:
        """The terms of the objective that are no 0-1 variables."""
        return Sum.of([term for term in self.objective if term[0] < 0])

    @cached_property
    def constraints(self) -> list[HardConstraint]:
        """All that must hold beyond the plain rows and the meetings. The judge and each step of lowering go by this."""
        return [
            *(HardConstraint(own.code, number) for number, own in self.rows.rules.items() if not own.weight),
            *(HardConstraint.unnumbered(fixed.code) for fixed in self.fixed),
            *(constraint for _, constraint in self.domain_conditions),
        ]

    @cached_property
    def domain_conditions(self) -> list[tuple[int, HardConstraint]]:
        """Each partial lookup, with the condition that an index is a key: once for each constraint that uses it."""
        graph = self.graph
        if not graph.partial:
            return []
        found = [
            (lookup, HardConstraint(code, number))
            for number, constraint in self.rows.rules.items()
            for lookup, code in self._domains_in(constraint.written_atoms)
        ]
        others = [atom for atom, _ in self.objective] + [atom for own in self.fixed for atom in own.partial]
        domains = self._domains_in([*others, *self.other_lookups])
        return found + [(lookup, HardConstraint.unnumbered(code)) for lookup, code in domains]

    def _domains_in(self, atoms: list[int]) -> Iterator[tuple[int, int]]:
        for lookup in self.graph.partial_lookups(atoms):
            node = self.graph[lookup]
            assert isinstance(node, Indexed)
            codes = (building.within_keys(self.graph, *axis) for axis in zip(node.indices, node.keys, strict=True))
            yield from ((lookup, code) for code in codes if code != TRUE)

    def judge(self, point: Point) -> Judgement:
        """Check a point against the constraints as they were written, whatever they were encoded as."""
        values = point.valuation(self.graph)
        broken = {max(origin, NO_CONSTRAINT) for code, origin in self.constraints if not values.holds(code)}
        rounded, weights = self.rows.rounded.items(), self.rows.joined().weight
        broken |= {row for row, real in rounded if not weights[row] and _is_far_off(real, point.variables)}
        missed: dict[int, Number] = {}
        for number, weight, distance in (*self._missed_rows(point.variables), *self._missed_soft_constraints(values)):
            if weight:
                missed[number] = weight * distance
            else:
                broken.add(number)
        for number, constraint in self.rows.meetings.items():
            offenders, repeats = constraint.meetings.evaluate(point.variables)
            broken |= {number} if offenders else set()
            missed |= {number: constraint.weight * repeats} if constraint.weight and repeats else {}
        cost = values.of(Sum(tuple(self.objective), self.constant)) + sum(missed.values())
        return Judgement(
            sorted(broken), {number: face_value(missed[number]) for number in sorted(missed)}, face_value(cost)
        )

    @property
    def lookups_of_objectives(self) -> list[int]:
        """The partial ones. The cost of a constraint is left out, since an objective follows that constraint."""
        graph, written = self.catalog.graph, [*(atom for atom, _ in self.objective), *self.other_lookups]
        return graph.partial_lookups(atom for atom in written if not isinstance(graph.node(atom), Charge))

    def columns_in(self, constraints: Iterable[int], fixed_literals: Iterable[int]) -> set[str]:
        """The names of the variables, integers and eliminated columns in these constraints, and in what is fixed."""
        rows, graph = self.rows, self.graph
        atoms = [code >> 1 for code in (*fixed_literals, *(own.code for own in self.fixed))]
        for constraint in constraints:
            if constraint in rows.meetings:
                atoms += rows.meetings[constraint].meetings.variable.tolist()
            else:
                atoms += rows.rules[constraint].atoms if constraint in rows.rules else dict(rows.row(constraint).terms)
        nodes = list(map(graph.__getitem__, graph.below(atoms)))
        variables = {atom for atom in (*atoms, *(own for node in nodes for own in node.atoms)) if atom >= 0}
        return {*map(self.catalog.name, variables), *(own.name for own in nodes if isinstance(own, Whole | Eliminated))}

    def bill(self, missed: dict[int, Number]) -> Bill:
        return Bill(self.rows.names, self._soft, missed)

    def shortfall(self, code: int, point: Point) -> Number:
        """Return by how much a condition fails: the most that any comparison in it does, and 1 if it has none."""
        values, graph = point.valuation(self.graph), self.graph
        failed = [graph[atom] for atom in graph.below([code >> 1]) if not values[atom]]
        gaps = (
            own.difference if isinstance(own, Compare) else own.operands[0]
            for own in failed
            if isinstance(own, Compare | Equals)
        )
        return max((size(values.of(gap)) for gap in gaps), default=1)

    def _missed_soft_constraints(self, values: Valuation) -> Iterator[tuple[int, Number, Number]]:
        for number, constraint in self.rows.rules.items():
            if not constraint.weight or values.holds(constraint.code):
                continue
            gaps = (-values.of(margin.total) for margin in constraint.margins if values.holds(margin.guard))
            yield number, constraint.weight, max([0, *gaps]) if constraint.margins else 1

    def _missed_rows(self, values: Values) -> Iterator[tuple[int, Number, Number]]:
        rows, block = self.rows, self.rows.joined()
        start = np.concatenate([[0], np.cumsum(block.length)])
        sums = segment_sums(block.coefficient * values[block.variable], start)
        distances = (np.maximum(block.lower, sums) - sums) + (sums - np.minimum(block.upper, sums))
        for row in np.flatnonzero(distances).tolist():
            real = rows.real_costs.get(row)
            weight = int(block.weight[row]) if real is None else real.weight
            if block.once[row] or real is None:
                yield row, weight, 1 if block.once[row] else int(distances[row])
            else:
                yield row, weight, _distance(real, values) or Fraction(int(distances[row]), rows.scales.get(row, 1))


def _distance(row: RealRow, values: Values) -> Number:
    total: Number = sum(factor for index, factor in row.terms if values[index])
    sides = ((1, row.lower), (-1, row.upper))
    gaps: list[Number] = [sign * (side - total) for sign, side in sides if side is not None]
    return max([0, *gaps])


def _is_far_off(row: RealRow, values: Values) -> bool:
    total = math.fsum(factor for index, factor in row.terms if values[index])
    allowed = ROUNDING * total_size([factor for _, factor in row.terms])
    sides = ((sign, side) for sign, side in ((1, row.lower), (-1, row.upper)) if side is not None)
    return any(sign * (side - total) > allowed + error_of(side) for sign, side in sides)
