"""What a heuristic is shown, and what it is told."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING

import numpy as np

from ...core.arrays import UNSET, Floats
from ...core.context import Clock
from ...engine.incumbent import Incumbent
from ...engine.propagation.propagator import Propagator
from ...engine.propagation.residual import Residual
from ...engine.stage_one.master import MasterProblem
from ...errors import InputError
from ...modelling.expressions import Literal, Variable
from ...result import Assignment
from ..graphs import interactions
from ..problem import Problem

if TYPE_CHECKING:
    import networkx

    from ...engine.bounds.relaxation import Relaxed

PRICING_TICKS = 10_000_000  # between two looks at the clock


class Verdict(StrEnum):
    """How the first attempt at a selection ended: SOLVED, REFUTED, or UNDECIDED if its budget ran out."""

    SOLVED = "solved"  # it gave a better solution
    REFUTED = "refuted"  # it is proved to hold none
    UNDECIDED = "undecided"  # its budget ran out; the search will come back to it


@dataclass(frozen=True)
class Outcome:
    """What a generator of selections is told of its last one.

    Attributes:
        verdict: Whether it gave a better solution, is proved to hold none, or is undecided.
        objective: The solution's value, if solved.
        violations: If undecided, the fewest hard rows that stage two left violated, where it can say.
        nogood: If refuted, the values that are to blame. No selection that has them all holds a better solution.
        bound: No solution with this selection has a better objective. It may well be worse than the best so far, and so
            tell a poor selection from a near one. None with nothing to optimise.
        solution: If solved, the values of all variables.
    """

    verdict: Verdict
    objective: float | None = None
    violations: int | None = None
    nogood: dict[Variable, int] | None = field(default=None, compare=False)
    bound: float | None = field(default=None, compare=False)
    solution: Assignment | None = field(default=None, compare=False, repr=False)


class Node:
    """A read-only view of stage one after propagation. It is live: read it during the call."""

    def __init__(
        self, problem: Problem, state: Propagator, master: MasterProblem, incumbent: Incumbent, clock: Clock, seed: int
    ) -> None:
        self._problem = problem
        self._state = state
        self._master = master
        self._indices = principals = master.principals
        self._incumbent = incumbent
        self._clock = clock
        self._seed = seed
        self._principals = tuple(map(problem.variable, principals.tolist()))
        self._rows_by_name: dict[str, list[int]] = {}

    @property
    def principals(self) -> tuple[Variable, ...]:
        """The variables that stage one enumerates, in the order given."""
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
        """The solve's seed, for a heuristic that makes random choices."""
        return self._seed

    def value(self, literal: Literal) -> int | None:
        """Read the present value of any variable.

        Args:
            literal: A 0-1 variable or its negation.

        Returns:
            1 or 0, or None if it is free.

        Raises:
            InputError: It is no 0-1 variable of this model.
        """
        code = self._problem.code_of(literal)
        value = int(self._state.values[code >> 1])
        return None if value == UNSET else value ^ (code & 1)

    def cost(self, literal: Literal) -> int:
        """Read a literal's objective coefficient.

        Args:
            literal: A 0-1 variable or its negation.

        Returns:
            How much worse the objective is with the literal true than false.

        Raises:
            InputError: It is no 0-1 variable of this model.
        """
        code = self._problem.code_of(literal)
        return int(self._state.form.cost[code] - self._state.form.cost[code ^ 1])

    def support(self, literal: Literal) -> float:
        """Measure how much a literal helps the rows when it is true.

        Args:
            literal: A 0-1 variable or its negation.

        Returns:
            The share that it supplies of each row's need, summed over the rows.

        Raises:
            InputError: It is no 0-1 variable of this model.
        """
        code, form = self._problem.code_of(literal), self._state.form
        entries = slice(form.columns.start[code], form.columns.start[code + 1])
        return float((form.columns.coefficient[entries] / form.degree[form.columns.row[entries]]).sum())

    def slack(self, row: str) -> float:
        """Measure how much room a constraint has left.

        Args:
            row: Its name.

        Returns:
            By how much it could still be over-satisfied. For several rows of one name, the least.

        Raises:
            InputError: The model has no row of this name.
        """
        if row not in self._rows_by_name:
            store = self._problem.statement.rows
            constraints = store.names.find(row, store.count)
            if not constraints or store.removed.issuperset(constraints):
                raise InputError(f"the model has no row named {row!r}")
            self._rows_by_name[row] = self._problem.rows_of(constraints).tolist()
        return min(map(self._slack_of, self._rows_by_name[row]), default=np.inf)

    def lp_values(self) -> dict[Variable, float] | None:
        """Solve the LP relaxation at this node.

        Returns:
            Each principal's value there, or None if the LP is infeasible or takes too long.
        """
        residual, relaxed = self._relaxed()
        if relaxed is None or relaxed.point is None:
            return None
        values = residual.fixed.astype(float)
        values[residual.kept] = relaxed.point
        return dict(zip(self._principals, values[self._indices].tolist(), strict=True))

    def prices(self) -> dict[Variable, float] | None:
        """Estimate each principal's net cost. One with a negative price pays for itself.

        Where the principals open ways to meet demands, these come from the Lagrangian multipliers of the whole problem.
        Elsewhere they are the LP's reduced costs.

        Returns:
            How much worse the objective is with each at 1 than at 0, less what it saves the other variables. None where
            `lp_values` would be.
        """
        self._master.read()
        costs = self._net_costs() if self._master.lagrangian else self._reduced_costs()
        if costs is None:
            return None
        return dict(
            zip(self._principals, (costs[self._indices] / float(self._problem.lowered.scale)).tolist(), strict=True)
        )

    def interaction_graph(self) -> networkx.Graph[str]:
        """Show which principals share rows.

        Returns:
            A graph as from `Model.interaction_graph`.
        """
        return interactions(self._problem, self._indices)

    def _relaxed(self) -> tuple[Residual, Relaxed | None]:
        from ...engine.bounds import relaxation

        residual = Residual.of(self._state)
        form = residual.form
        if form.size > relaxation.MAX_SIZE:
            return residual, None
        if not form.rows:
            return residual, relaxation.Relaxed(0, residual.fixed[residual.kept].astype(float))
        return residual, relaxation.Relaxation(form, self._clock.part(0.25)).solve_whole()

    def _reduced_costs(self) -> Floats | None:
        residual, relaxed = self._relaxed()
        if relaxed is None or relaxed.point is None:
            return None
        costs, certificate = self._own_costs(), relaxed.certificate
        if certificate is not None:
            costs[residual.kept] = certificate.reduced[: len(residual.kept)] / certificate.scale
        return costs

    def _net_costs(self) -> Floats | None:
        master, lagrangian = self._master, self._master.lagrangian
        while master.multipliers is None and self._clock.running:
            self._clock.sleep(0 if master.seek_multipliers(PRICING_TICKS) else 0.001)  # another thread may be at it
        if lagrangian is None or master.multipliers is None:
            return None
        costs, earnings = (
            self._own_costs(),
            (lagrangian.fixed_cost - master.multipliers.net)[:-1] / float(lagrangian.scale),
        )
        costs[lagrangian.indicator >> 1] -= np.where(lagrangian.indicator & 1, -earnings, earnings)
        return costs

    def _own_costs(self) -> Floats:
        cost = self._state.form.cost
        return (cost[0::2] - cost[1::2]).astype(float)

    def _slack_of(self, row: int) -> float:
        variables, coefficients, lower, upper = self._problem.system.row(row)
        factors, values = np.array(coefficients, np.int64), self._state.values[variables]
        certain, free = int(factors[values == 1].sum()), factors[values == UNSET]
        above = np.inf if lower is None else certain + int(free[free > 0].sum()) - lower
        below = np.inf if upper is None else upper - certain - int(free[free < 0].sum())
        return min(above, below)
