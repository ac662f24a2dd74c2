"""What a heuristic is shown, and what it is told."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING

import numpy as np

from ...core.context import Clock
from ...core.form import UNSET, Indices
from ...errors import InputError
from ...modelling.expressions import Literal, Variable
from ...proofs import relaxation
from ...propagation.incumbent import Incumbent
from ...propagation.propagator import Propagator
from ...propagation.residual import Residual
from ..graphs import interactions
from ..problem import Problem

if TYPE_CHECKING:
    import networkx


class Verdict(StrEnum):
    SOLVED = "solved"  # it gave a better solution
    REFUTED = "refuted"  # it is proved to hold none
    UNDECIDED = "undecided"  # its budget ran out; the search will come back to it


@dataclass(frozen=True)
class Outcome:
    """How a generator's selection ended.

    Attributes:
        objective: Of the solution, if solved.
        violations: If undecided, the fewest hard rows that stage two left violated, where it can say.
        nogood: If refuted, the values that are to blame. No selection that has them all holds a better solution.
    """

    verdict: Verdict
    objective: float | None = None
    violations: int | None = None
    nogood: dict[Variable, int] | None = field(default=None, compare=False)


class Node:
    """A read-only view of stage one after propagation. It is live: read it during the call."""

    def __init__(
        self, problem: Problem, state: Propagator, principals: Indices, incumbent: Incumbent, clock: Clock, seed: int
    ) -> None:
        self._problem = problem
        self._state = state
        self._indices = principals
        self._incumbent = incumbent
        self._clock = clock
        self._seed = seed
        self._principals = tuple(map(problem.variable, principals.tolist()))
        self._rows_by_name: dict[str, list[int]] = {}

    @property
    def principals(self) -> tuple[Variable, ...]:
        return self._principals

    @property
    def free(self) -> list[Variable]:
        """The principals that have no value yet, in the order given."""
        return [self._principals[at] for at in np.flatnonzero(self._state.values[self._indices] == UNSET)]

    @property
    def fixed(self) -> dict[Variable, int]:
        """The principals that a decision or propagation has given a value."""
        values = self._state.values[self._indices].tolist()
        return {variable: value for variable, value in zip(self._principals, values, strict=True) if value != UNSET}

    @property
    def incumbent(self) -> float | None:
        """The objective of the best solution so far."""
        best = self._incumbent.best
        return best and self._problem.objective_of(best.cost)

    @property
    def seed(self) -> int:
        return self._seed

    def value(self, literal: Literal) -> int | None:
        """The value of any variable or negation, or None if it is free."""
        code = self._problem.code_of(literal)
        value = int(self._state.values[code >> 1])
        return None if value == UNSET else value ^ (code & 1)

    def cost(self, literal: Literal) -> int:
        """How much worse the objective is with the literal true than false."""
        code = self._problem.code_of(literal)
        return int(self._state.form.cost[code] - self._state.form.cost[code ^ 1])

    def support(self, literal: Literal) -> float:
        """How many rows' worth the literal supplies when true: its shares of their needs, summed."""
        code, form = self._problem.code_of(literal), self._state.form
        entries = slice(form.columns.start[code], form.columns.start[code + 1])
        return float((form.columns.coefficient[entries] / form.degree[form.columns.row[entries]]).sum())

    def slack(self, row: str) -> float:
        """By how much the named row could still be over-satisfied. For a family of rows, the least."""
        if row not in self._rows_by_name:
            store = self._problem.statement.rows
            rules = store.names.find(row, store.count)
            if not rules or store.removed.issuperset(rules):
                raise InputError(f"the model has no row named {row!r}")
            self._rows_by_name[row] = self._problem.rows_of(rules).tolist()
        return min(map(self._slack_of, self._rows_by_name[row]), default=np.inf)

    def lp_values(self) -> dict[Variable, float] | None:
        """The principals' values in the LP relaxation, unless that is infeasible or takes too long."""
        residual = Residual.of(self._state)
        values = residual.fixed.astype(float)
        if residual.form.size > relaxation.MAX_SIZE:
            return None
        if residual.form.rows:
            point = relaxation.Relaxation(residual.form, self._clock.part(0.25)).solve_whole().point
            if point is None:
                return None
            values[residual.kept] = point
        return dict(zip(self._principals, values[self._indices].tolist(), strict=True))

    def interaction_graph(self) -> networkx.Graph[str]:
        """As `Model.interaction_graph`, for the principals."""
        return interactions(self._problem, self._indices)

    def _slack_of(self, row: int) -> float:
        variables, coefficients, lower, upper = self._problem.system.row(row)
        factors, values = np.array(coefficients, np.int64), self._state.values[variables]
        certain, free = int(factors[values == 1].sum()), factors[values == UNSET]
        above = np.inf if lower is None else certain + int(free[free > 0].sum()) - lower
        below = np.inf if upper is None else upper - certain - int(free[free < 0].sum())
        return min(above, below)
