"""A solver for PuLP 3 and 4: `problem.solve(HybridSolver(timeLimit=10))`."""

from __future__ import annotations

import math
import time
from typing import Any

import pulp

from ..errors import InputError
from ..formats.linear import Column, LinearProblem, Row
from ..modelling.expressions import Expression, Integer, Variable
from ..modelling.reals import number
from ..result import Result, Status

__all__ = ["HybridSolver"]


class HybridSolver(pulp.LpSolver):  # type: ignore[misc]
    """For binary and bounded integer models. Without a time limit it runs until it has a proof, or Ctrl-C.

    The status is optimal only with a proof. A solution without one is `LpStatusNotSolved` with a `sol_status` of
    `LpSolutionIntegerFeasible` in PuLP 3, and `TimeLimit` with `has_solution` in PuLP 4. `result` has the rest.
    """

    name = "HYBRID"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        threads: int | None = None,
        warmStart: bool = False,
        seed: int = 0,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, threads=threads, warmStart=warmStart, seed=seed)
        self.result: Result | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> HybridSolver:
        return HybridSolver(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any) -> Any:
        began, started = time.monotonic(), pulp.apis.core.clocks() if hasattr(self, "buildStats") else None
        try:
            if not self.mip:
                raise InputError("it does not solve relaxations, so mip must be True")
            model, meaning = _linear_problem(lp).to_model()
            limit = math.inf if self.timeLimit is None else self.timeLimit
            self.result = result = model.solve(
                time_limit=max(limit - (time.monotonic() - began), 0),
                workers=self.optionsDict.get("threads") or None,
                seed=self.optionsDict["seed"],
                hint=_start(lp, meaning) if self.optionsDict["warmStart"] else None,
            )
        except InputError as error:
            raise pulp.PulpSolverError(f"hybrid: {error}") from error
        if self.msg:
            print(result.summary())
        for variable in lp.variables():
            variable.varValue = float(result[meaning[variable.name]]) if result else None
        is_final = result.status is Status.OPTIMAL or (bool(result) and result.objective is None)
        if started is not None:
            stopped = (
                pulp.LpSolveStatus.Interrupted
                if result.stats.stopped_by == "interrupt"
                else pulp.LpSolveStatus.TimeLimit
            )
            status = pulp.LpSolveStatus.Infeasible if result.status is Status.INFEASIBLE else stopped
            status = pulp.LpSolveStatus.Optimal if is_final else status
            return self.buildStats(lp, status, bool(result), start=started, best_bound=result.bound)
        status = pulp.LpStatusInfeasible if result.status is Status.INFEASIBLE else pulp.LpStatusNotSolved
        status = pulp.LpStatusOptimal if is_final else status
        lp.assignStatus(status, pulp.LpSolutionIntegerFeasible if result and not is_final else None)
        return status

    def actualResolve(self, lp: Any) -> Any:
        return self.actualSolve(lp)


def _linear_problem(lp: Any) -> LinearProblem:
    def factors(expression: Any) -> dict[str, Any]:
        return {variable.name: number(factor) for variable, factor in expression.items()}

    def bound(value: Any, absent: float) -> Any:
        return absent if value is None else value if math.isinf(value) else number(value)

    if lp.has_sos() if hasattr(lp, "has_sos") else lp.sos1 or lp.sos2:
        raise InputError("special ordered sets cannot be solved")
    problem = LinearProblem(maximises=lp.sense == pulp.LpMaximize)
    for own in lp.variables():
        if own.name in problem.columns:
            raise InputError(f"two variables are named {own.name}")
        bounds = bound(own.lowBound, -math.inf), bound(own.upBound, math.inf)
        problem.columns[own.name] = column = Column(own.name, *bounds, is_integer=_is_integer(own))
        if own.cat == pulp.LpBinary:  # set after the variable was made, which leaves its bounds alone
            column.make_binary()
    for at, row in enumerate(lp.constraints() if callable(lp.constraints) else lp.constraints.values()):
        sides = bound(row.getLb(), -math.inf), bound(row.getUb(), math.inf)
        problem.rows.append(Row(row.name or f"row {at}", factors(row), *sides))
    if lp.objective is not None:
        problem.objective = {name: factor for name, factor in factors(lp.objective).items() if name != "__dummy"}
        problem.constant = number(lp.objective.constant)
    return problem


def _is_integer(variable: Any) -> bool:
    """PuLP's solvers take any category but its own two words for continuous, even one that was not meant so."""
    if variable.cat in (pulp.LpInteger, pulp.LpBinary):
        return True
    if str(variable.cat).strip().casefold().startswith(("int", "bin", "bool")):
        raise InputError(
            f"{variable.name} has cat={variable.cat!r}, which PuLP takes for continuous; write 'Integer' or 'Binary'"
        )
    return False


def _start(lp: Any, meaning: dict[str, Expression]) -> dict[Expression, int]:
    start: dict[Expression, int] = {}
    for variable in lp.variables():
        own = meaning[variable.name]
        if variable.varValue is not None and isinstance(own, Variable | Integer):
            lower, upper = own._range()
            start[own] = min(max(round(variable.varValue), lower), upper)
    return start
