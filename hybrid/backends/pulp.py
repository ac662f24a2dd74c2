"""A solver for PuLP 3 and 4: `problem.solve(HybridSolver(timeLimit=10))`."""

from __future__ import annotations

import math
import time
from typing import Any

import pulp

from ..core.collector import collector_paused
from ..errors import InputError
from ..mip.answers import MipAnswer, MipEnding, solve_linear
from ..mip.problem import Column, LinearProblem, Row, bounds_of
from ..modelling.reals import number
from ..result import Result

__all__ = ["HybridSolver"]


_PULP_4_STATUS = {
    MipEnding.OPTIMAL: "Optimal",
    MipEnding.WITHIN_GAP: "GapLimit",
    MipEnding.INFEASIBLE: "Infeasible",
    MipEnding.UNBOUNDED: "Unbounded",
    MipEnding.TIME_LIMIT: "TimeLimit",
    MipEnding.INTERRUPTED: "Interrupted",
    MipEnding.UNPROVED: "Stopped",
}
_PULP_3_STATUS = {
    MipEnding.OPTIMAL: "LpStatusOptimal",
    MipEnding.WITHIN_GAP: "LpStatusOptimal",
    MipEnding.INFEASIBLE: "LpStatusInfeasible",
    MipEnding.UNBOUNDED: "LpStatusUnbounded",
}
_LIMITS = (MipEnding.WITHIN_GAP, MipEnding.TIME_LIMIT, MipEnding.INTERRUPTED)  # those that the user sets


class HybridSolver(pulp.LpSolver):  # type: ignore[misc]
    """A PuLP solver that runs on hybrid. Without a time limit or a gap it runs until it has a proof, or Ctrl-C.

    In PuLP 3 a solution without a proof has a `sol_status` of `LpSolutionIntegerFeasible`. Its status is
    `LpStatusNotSolved`, unless it is within the gap that was asked for, or `optimalAtLimit` is set. PuLP 4 says what
    stopped the search, and has `has_solution`.

    Attributes:
        result: The `hybrid.Result` of the last solve, with its bound and history, or None.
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
        gapRel: float | None = None,
        gapAbs: float | None = None,
        optimalAtLimit: bool = False,
    ) -> None:
        """Make a solver.

        Args:
            mip: Must be True, since hybrid solves no plain LP.
            msg: Print the search's log and a summary.
            timeLimit: Seconds, the translation included.
            threads: The number of threads; by default, the cores available.
            warmStart: Start from the variables' present values.
            seed: The random seed.
            gapRel: Stop once the bound is within this share of the objective.
            gapAbs: Stop once the bound is within this amount of the objective.
            optimalAtLimit: Call any solution optimal when a limit ends the search, as PuLP does with CBC.
        """
        super().__init__(
            mip=mip,
            msg=msg,
            timeLimit=timeLimit,
            threads=threads,
            warmStart=warmStart,
            seed=seed,
            gapRel=gapRel,
            gapAbs=gapAbs,
            optimalAtLimit=optimalAtLimit,
        )
        self.result: Result | None = None

    def available(self) -> bool:
        """Say whether the solver is installed.

        Returns:
            Always True.
        """
        return True

    def copy(self) -> HybridSolver:
        """Copy the solver.

        Returns:
            A new one with the same settings.
        """
        return HybridSolver(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any) -> Any:
        """Solve a problem, and give its variables their values. `LpProblem.solve` calls this.

        Args:
            lp: The `LpProblem`.

        Returns:
            Its status in PuLP 3, and its statistics in PuLP 4.

        Raises:
            PulpSolverError: hybrid cannot take the problem or a setting.
        """
        started = pulp.apis.core.clocks() if hasattr(self, "buildStats") else None
        began, variables = time.monotonic(), lp.variables()
        try:
            answer = self._solve(lp, variables, began)
        except InputError as error:
            raise pulp.PulpSolverError(f"hybrid: {error}") from error
        ending, result, values, _ = answer
        self.result = result
        for line in answer.summary().splitlines()[1:] if self.msg else ():  # the log has shown the status
            print(line)
        _assign(lp, variables, values)
        is_taken_for_optimal = self.optionsDict.get("optimalAtLimit") and values is not None and ending in _LIMITS
        if started is not None:
            status = pulp.LpSolveStatus["Optimal" if is_taken_for_optimal else _PULP_4_STATUS[ending]]
            return self.buildStats(lp, status, values is not None, start=started, best_bound=result.bound)
        status = getattr(
            pulp, "LpStatusOptimal" if is_taken_for_optimal else _PULP_3_STATUS.get(ending, "LpStatusNotSolved")
        )
        is_unproved = values is not None and ending is not MipEnding.OPTIMAL
        lp.assignStatus(status, pulp.LpSolutionIntegerFeasible if is_unproved else None)
        return status

    def actualResolve(self, lp: Any) -> Any:
        """Solve a changed problem afresh.

        Args:
            lp: The `LpProblem`.

        Returns:
            The same as `actualSolve`.

        Raises:
            PulpSolverError: hybrid cannot take the problem or a setting.
        """
        return self.actualSolve(lp)

    def _solve(self, lp: Any, variables: list[Any], began: float) -> MipAnswer:
        if not self.mip:
            raise InputError("it does not solve relaxations, so mip must be True")
        given = self.optionsDict
        options = {
            "time_limit": math.inf if self.timeLimit is None else max(self.timeLimit, 0),
            "workers": given.get("threads") or None,
            "seed": given.get("seed") or 0,
            "relative_gap": given.get("gapRel"),
            "absolute_gap": given.get("gapAbs"),
            "log": bool(self.msg),
        }
        start = {own.name: own.varValue for own in variables if given.get("warmStart") and own.varValue is not None}
        return solve_linear(_linear_problem(lp, variables), start, options, time.monotonic() - began)


def _rows_of(lp: Any) -> Any:
    return lp.constraints() if callable(lp.constraints) else lp.constraints.values()


def _assign(lp: Any, variables: list[Any], values: dict[str, float] | None) -> None:
    """Give the variables and rows their values. A row's slack is its right side less its left, as with CBC."""
    for variable in variables:
        variable.varValue = None if values is None else float(values[variable.name])
    for row in _rows_of(lp):
        row.slack = None if values is None else _slack(row)


def _slack(row: Any) -> float:
    """The rows of PuLP 3.0 have no `value`."""
    right = row.getUb() if row.getLb() is None or math.isinf(row.getLb()) else row.getLb()
    return float(right - sum(factor * variable.varValue for variable, factor in row.items()))


@collector_paused()
def _linear_problem(lp: Any, variables: list[Any]) -> LinearProblem:
    def factors(expression: Any) -> dict[str, Any]:
        return {variable.name: number(factor) for variable, factor in expression.items()}

    if lp.has_sos() if hasattr(lp, "has_sos") else lp.sos1 or lp.sos2:
        raise InputError("special ordered sets cannot be solved")
    problem = LinearProblem(maximises=lp.sense == pulp.LpMaximize)
    for own in variables:
        if own.name in problem.columns:
            raise InputError(f"two variables are named {own.name}")
        bounds = bounds_of(own.lowBound, own.upBound)
        problem.columns[own.name] = column = Column(own.name, *bounds, is_integer=_is_integer(own))
        if own.cat == pulp.LpBinary:  # set after the variable was made, which leaves its bounds alone
            column.make_binary()
    for at, row in enumerate(_rows_of(lp)):
        sides = bounds_of(row.getLb(), row.getUb())
        problem.rows.append(Row(row.name or f"row {at}", factors(row), *sides))
    if lp.objective is not None:
        problem.objective = {name: factor for name, factor in factors(lp.objective).items() if name != "__dummy"}
        problem.constant = number(lp.objective.constant)
    return problem


def _is_integer(variable: Any) -> bool:
    """Say whether a variable is whole. A category that looks so, but that PuLP takes for continuous, is refused."""
    if variable.cat in (pulp.LpInteger, pulp.LpBinary):
        return True
    if str(variable.cat).strip().casefold().startswith(("int", "bin", "bool")):
        raise InputError(
            f"{variable.name} has cat={variable.cat!r}, which PuLP takes for continuous; write 'Integer' or 'Binary'"
        )
    return False


# For `pulp.getSolver("HYBRID")`. PuLP 3 has no public way to add one.
getattr(pulp, "addSolver", pulp.apis._all_solvers.append)(HybridSolver)
