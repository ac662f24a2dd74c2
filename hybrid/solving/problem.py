"""A model frozen for one use: as it was written, as a System, and the way between the two."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Indices, Values
from ..core.form import NormalForm
from ..core.meetings import Meetings
from ..engine.incumbent import Incumbent
from ..engine.propagation.residual import form_of
from ..errors import UnsupportedError
from ..lowering.declared import declared_choices
from ..lowering.lowered import Lowered
from ..lowering.needs import Needs
from ..lowering.pipeline import DEFINITION, lower
from ..modelling import building, variables
from ..modelling.catalog import Catalog
from ..modelling.expressions import Integer, Term, Variable, variable
from ..modelling.nodes import Whole
from ..modelling.reals import Number, Terms, tidy
from ..modelling.statement import Point, Statement
from ..modelling.sums import Sum
from ..result import Assignment
from ..system import NO_UPPER, System
from .auxiliary import AuxiliaryVariable
from .given import Given

COST_ROUNDING = 1e-7  # relative: what rounding may have taken off a real cost, with a wide margin
ROW_ROUNDING = 1e-14  # likewise, of a row that had to be cut down to 62 bits
FAULT = "a solution failed verification, which is a fault in hybrid; please report it"


class Solution(NamedTuple):
    """A solution that the model's own constraints accept."""

    point: Point
    cost: Number  # by those constraints, in the System's scale
    missed: dict[int, Number]  # soft constraints, with what they cost


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    statement: Statement
    lowered: Lowered
    system: System  # the lowered one, unless rows have been added or dropped since
    given: Indices  # literals that are fixed
    has_costs: bool = True  # an explanation drops them
    has_all_constraints: bool = True  # likewise
    _auxiliary_variables: dict[int, Variable] = field(default_factory=dict)

    @classmethod
    def of(cls, statement: Statement, needs: Needs | None = None, earlier: Lowered | None = None) -> Problem:
        lowered = lower(statement, needs or Needs(), earlier)
        return cls(statement, lowered, lowered.system, np.empty(0, np.int32))

    @property
    def catalog(self) -> Catalog:
        return self.statement.catalog

    @property
    def cutoff(self) -> int | None:
        """The cost that solutions must be below, if the model has such a limit."""
        return None if self.statement.cutoff is None else self.statement.cutoff * self.lowered.scale

    @property
    def guessed(self) -> list[str]:
        """The integers whose range is only a guess. With any, what holds for the System need not hold for the model."""
        auxiliary = self.lowered.auxiliary
        return [self.statement.graph[atom].to_text() for atom in auxiliary.draft.guessed] if auxiliary else []

    @property
    def meetings(self) -> Meetings | None:
        """The meetings that the searches count, for which the System has no rows."""
        return self.lowered.meetings

    @property
    def has_unwritten(self) -> bool:
        """Whether the System is only a relaxation, since the searches keep meetings or tables without rows."""
        return self.meetings is not None or self.lowered.tables is not None

    def serves(self, needs: Needs) -> bool:
        """Whether this lowering will do for these needs, which differ from its own at most in taking tables."""
        return self.lowered.auxiliary is None or self.lowered.auxiliary.draft.serves(needs)

    def form(self) -> NormalForm:
        """The System as the kernels read it, with what the model says beyond its rows."""
        choice_of = declared_choices(self.statement, self.lowered)
        return replace(form_of(self.system), choice_of=choice_of, meetings=self.meetings, tables=self.lowered.tables)

    def without_guess(self) -> Problem:
        """Return this problem, or raise if it rests on a guessed range. This is for callers that cannot widen one."""
        if guessed := self.guessed:
            raise UnsupportedError(f"{guessed[0]} is an integer without a bound; give it one, or solve the model")
        return self

    def relies_on_guess(self, rows: list[int]) -> bool:
        """Whether these rows of the System might not conflict in the model. One that was added since might not."""
        origins, auxiliary = self.lowered.origins, self.lowered.auxiliary
        if auxiliary is None or origins is None or not auxiliary.draft.guessed:
            return False
        return not 0 <= max(rows, default=-1) < len(origins) or auxiliary.draft.relies_on_guess(origins[rows].tolist())

    def objective_of(self, cost: Number) -> float | None:
        """A cost, as the model's author counts it."""
        if not self.statement.optimises:
            return None
        signed = -cost if self.statement.maximises else cost
        return signed if isinstance(signed, int) and self.lowered.scale == 1 else float(signed / self.lowered.scale)

    def point(self, values: Values) -> Point:
        return Point(values, {}) if self.lowered.auxiliary is None else self.lowered.auxiliary.read(values)

    def encoded(self, point: Point) -> Values:
        return point.variables if self.lowered.auxiliary is None else self.lowered.auxiliary.encode(point)

    def assignment(self, point: Point) -> Assignment:
        encode = None if self.statement.is_plain else partial(_in_default_system, self.statement, point)
        return Assignment(self.catalog, point, encode)

    def verify(self, values: Values, cost: int) -> None:
        violated, true_cost = self.system.evaluate(values)
        verdicts = [own.evaluate(values) for own in (self.meetings, self.lowered.tables) if own is not None]
        if len(violated) or any(own for own, _ in verdicts) or true_cost + sum(own for _, own in verdicts) != cost:
            raise AssertionError(FAULT)

    def solution(self, values: Values, cost: int) -> Solution | None:
        """What the System's solution is by the constraints as written. None if only rounding let it pass."""
        point, lowered = self.point(values), self.lowered
        if not self.has_costs:
            is_rejected = self.has_all_constraints and not lowered.is_exact and self.statement.judge(point).broken
            return None if is_rejected else Solution(point, cost, {})
        rows = self.statement.rows
        if (
            lowered.auxiliary is None and lowered.is_exact and not (rows.rounded or rows.meetings)
        ):  # the rows are the constraints
            return Solution(point, cost, self._missed_rows(values) if self.system.weight.any() else {})
        broken, missed, own_cost = self.statement.judge(point)
        solution = Solution(point, own_cost * lowered.scale, missed)
        if not lowered.is_exact:
            return None if broken else solution
        if broken or solution.cost > cost:
            raise AssertionError(FAULT)
        return solution._replace(cost=int(solution.cost)) if not solution.cost % 1 else solution

    def judged(self, point: Point) -> Solution:
        """A solution that a search of another lowering has found."""
        _, missed, cost = self.statement.judge(point)
        return Solution(point, tidy(cost * self.lowered.scale), missed)

    def _missed_rows(self, values: Values) -> dict[int, Number]:
        system, unit = self.system, tidy(Fraction(1, self.lowered.scale))
        rows = np.flatnonzero(distance := system.distances(values))
        costs = system.weight[rows] * np.where(system.once[rows], 1, distance[rows])
        constraints = self.constraints_behind(rows.tolist())
        return {number: cost * unit for number, cost in zip(constraints, costs.tolist(), strict=True)}

    def refusals(self, values: Values) -> list[tuple[int, int]]:
        """Return a blocking condition for each constraint that these values break, with the constraint's number."""
        point, graph, constraints = self.point(values), self.catalog.graph, self.statement.rows.rules
        valuation, found = point.valuation(self.statement.graph), []
        for number in filter(constraints.__contains__, self.statement.judge(point).broken):
            atoms = {own for atom in graph.below(constraints[number].atoms) for own in graph[atom].atoms}
            unknowns = (atom for atom in sorted(atoms) if atom >= 0 or isinstance(graph[atom], Whole))
            same = (building.equals(graph, Sum.of_atom(atom), valuation[atom]) for atom in unknowns)
            found.append((building.all_of(graph, same) ^ 1, number))
        return found

    def is_optimal(self, solution: Solution, incumbent: Incumbent) -> bool:
        """Whether nothing is better by more than rounding."""
        system, auxiliary = self.lowered.system, self.lowered.auxiliary
        if self.lowered.is_exact:
            return solution.cost <= incumbent.bound
        if auxiliary is None or self.has_unwritten or not incumbent.settled:
            return incumbent.settled
        # The search may have counted on a condition that only rounding lets hold, and then the truth costs more.
        cost = system.evaluate(auxiliary.encode(solution.point))[1]
        largest = max(abs(cost - system.offset), np.abs(system.objective).max(initial=0))
        rounding = system.num_variables + COST_ROUNDING * float(largest) + ROW_ROUNDING * abs(cost)
        return cost <= incumbent.bound + rounding

    def constraint_of(self, row: int) -> int | None:
        origins = self.lowered.origins
        return row if origins is None else int(origins[row]) if row < len(origins) and origins[row] >= 0 else None

    def row_name(self, row: int) -> str:
        constraint = self.constraint_of(row)
        return DEFINITION if constraint is None else self.statement.rows.names[constraint]

    def rows_of(self, constraints: Iterable[int]) -> NDArray[np.integer]:
        origins, listed = self.lowered.origins, np.fromiter(constraints, np.intp)
        return listed if origins is None else np.flatnonzero(np.isin(origins, listed))

    def constraints_behind(self, rows: list[int]) -> list[int]:
        """Return the constraints that these rows come from, and those that their encoding relies on."""
        origins, auxiliary = self.lowered.origins, self.lowered.auxiliary
        own = [row for row in rows if row < self.lowered.system.num_rows]
        own = own if origins is None else origins[own].tolist()
        return own if auxiliary is None else auxiliary.draft.constraints_behind(own)

    def names_of(self, constraints: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.statement.rows.names[constraint] for constraint in constraints if constraint >= 0)

    def names_behind(self, rows: list[int], *, with_tables: bool = False) -> tuple[str, ...]:
        """Name the constraints behind these rows, and if asked, behind all the tables that were handed over."""
        constraints, elimination = self.constraints_behind(rows), self.catalog.elimination
        origins, auxiliary = self.lowered.table_origins, self.lowered.auxiliary
        if with_tables and origins is not None and auxiliary is not None:
            constraints = sorted({*constraints, *auxiliary.draft.constraints_behind(origins.tolist())})
        names = tuple(dict.fromkeys(self.names_of(constraints)))
        if elimination is None:
            return names
        columns = self.statement.columns_in((own for own in constraints if own >= 0), self.given.tolist())
        return elimination.with_defining_rows(names, columns)

    def names(self) -> list[str]:
        """Name all the System's variables."""
        auxiliary = range(self.statement.size, self.system.num_variables)
        return self.catalog.names()[: self.statement.size] + list(map(self.name, auxiliary))

    def name(self, index: int) -> str:
        auxiliary = self.lowered.auxiliary
        return auxiliary.digits.name(index) if auxiliary and index >= self.statement.size else self.catalog.name(index)

    def variable(self, index: int) -> Variable:
        if index < self.statement.size:
            return variable(self.catalog, index)
        return self._auxiliary_variables.setdefault(index, AuxiliaryVariable(self.catalog, index, self.name(index)))

    def code_of(self, literal: object) -> int:
        return variables.code_of(self.catalog, literal)

    def indices_of(self, atoms: Iterable[int]) -> Indices:
        """The System's variables for 0-1 variables and pinned integers."""
        auxiliary = self.lowered.auxiliary
        listed = (auxiliary.variables(atom) if auxiliary and atom < 0 else [atom] for atom in atoms)
        return np.array([index for own in listed for index in own], np.int32)

    def is_pinned(self, term: Term) -> bool:
        auxiliary = self.lowered.auxiliary
        return bool(
            auxiliary and isinstance(term, Integer) and self.statement.integers.get(term.name) in auxiliary.draft.pinned
        )

    def literals_of(self, values: Given) -> Indices:
        """Return the System's literals for these values. Their integers must be pinned."""
        auxiliary = self.lowered.auxiliary
        own = [code for item in values.integers.items() for code in auxiliary.literals(*item)] if auxiliary else []
        return np.array(values.literals + own, np.int32)

    def with_given(self, literals: Sequence[int]) -> Problem:
        return replace(self, given=np.array(literals, np.int32))

    def with_rows(self, rows: Sequence[tuple[Terms, int]], variables: int = 0) -> Problem:
        """Add hard rows, each as terms and their least sum, and pad to at least so many variables."""
        old, zeros = self.system, np.zeros(len(rows), np.int64)
        indices, factors = np.array([term for terms, _ in rows for term in terms], np.int64).reshape(-1, 2).T
        ends = old.start[-1] + np.cumsum([len(terms) for terms, _ in rows], dtype=np.int32)
        system = replace(
            old,
            start=np.append(old.start, ends),
            variable=np.append(old.variable, indices.astype(np.int32)),
            coefficient=np.append(old.coefficient, factors),
            lower=np.append(old.lower, np.array([least for _, least in rows], np.int64)),
            upper=np.append(old.upper, zeros + NO_UPPER),
            weight=np.append(old.weight, zeros),
            once=np.append(old.once, zeros > 0),
            objective=np.pad(old.objective, (0, max(variables - old.num_variables, 0))),
        )
        return replace(self, system=system)


def _in_default_system(statement: Statement, point: Point) -> Values:
    """Encode a point for `Model.system`. The solve may have had another System, for what it pinned or fixed."""
    return Problem.of(replace(statement, fixed=())).encoded(point)
