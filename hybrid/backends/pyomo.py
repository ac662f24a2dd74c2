"""A solver for Pyomo. After this import, `SolverFactory("hybrid").solve(model, timelimit=10)` works."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Self

import pyomo.environ as pyo
from pyomo.common.collections import Bunch
from pyomo.core.base.component import ActiveComponent
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition
from pyomo.repn import generate_standard_repn

from .. import __version__
from ..core.collector import collector_paused
from ..errors import InputError, UnsupportedError
from ..mip.answers import MipAnswer, MipEnding, solve_linear
from ..mip.problem import Column, LinearProblem, Row, bounds_of
from ..mip.reduction import added
from ..mip.round_off import snapped
from ..modelling.reals import Number, number
from ..result import Result

__all__ = ["HybridSolver"]

# Ours, and what HiGHS, CBC, GLPK and Gurobi call them, without case and underscores.
_OPTIONS = {
    "time_limit": ("timelimit", "seconds", "sec", "tmlim"),
    "relative_gap": ("relativegap", "miprelgap", "mipgap", "ratiogap", "ratio"),
    "absolute_gap": ("absolutegap", "mipabsgap", "mipgapabs", "allowablegap"),
    "workers": ("workers", "threads"),
    "seed": ("seed", "randomseed"),
}
_CONDITIONS = {
    MipEnding.OPTIMAL: TerminationCondition.optimal,
    MipEnding.WITHIN_GAP: TerminationCondition.optimal,
    MipEnding.INFEASIBLE: TerminationCondition.infeasible,
    MipEnding.UNBOUNDED: TerminationCondition.unbounded,
    MipEnding.TIME_LIMIT: TerminationCondition.maxTimeLimit,
    MipEnding.INTERRUPTED: TerminationCondition.userInterrupt,
    MipEnding.UNPROVED: TerminationCondition.feasible,
}


class HybridSolver:
    """A Pyomo solver that runs on hybrid. Without a time limit or a gap it runs until it has a proof, or Ctrl-C.

    Attributes:
        options: `time_limit`, `relative_gap`, `absolute_gap`, `workers` and `seed`, as in `Model.solve`.
        result: The `hybrid.Result` of the last solve, with its history and what proved it, or None.
    """

    name = "hybrid"
    options: Any
    result: Result | None = None

    def __init__(self, options: Mapping[str, Any] | None = None) -> None:
        """Make a solver.

        Args:
            options: The first values of its `options`.
        """
        self.options = Bunch(**options or {})

    def available(self, exception_flag: bool = True) -> bool:
        """Say whether the solver is installed.

        Args:
            exception_flag: Part of Pyomo's interface. It changes nothing.

        Returns:
            Always True.
        """
        return True

    def license_is_valid(self) -> bool:
        """Say whether the solver may run.

        Returns:
            Always True, since it needs no licence key.
        """
        return True

    def warm_start_capable(self) -> bool:
        """Say whether `solve` takes `warmstart`.

        Returns:
            Always True.
        """
        return True

    def version(self) -> tuple[int, ...]:
        """Name the solver's release.

        Returns:
            The parts of hybrid's version number.
        """
        return tuple(int(part) for part in __version__.split(".") if part.isdigit())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        warmstart: bool = False,
        load_solutions: bool = True,
        options: Mapping[str, Any] | None = None,
        keepfiles: bool = False,
        symbolic_solver_labels: bool = False,
    ) -> Any:
        """Solve a linear Pyomo model.

        Args:
            model: The concrete model.
            tee: Print the search's log.
            timelimit: Seconds, the translation included. It overrides the options.
            warmstart: Start from the variables' present values.
            load_solutions: Give the variables their values. Otherwise the solution is left in the results.
            options: Further options, for this solve only.
            keepfiles: It changes nothing, since no file is written.
            symbolic_solver_labels: It changes nothing, since the model's names are always kept.

        Returns:
            Pyomo's `SolverResults`.

        Raises:
            InputError: The model has something that hybrid does not solve, or an option cannot be used.
        """
        began = time.monotonic()
        _require_plain(model)
        with _fixed_values_snapped(model):
            reader = _PyomoReader(model)
        own = {"time_limit": math.inf, "log": tee}
        own |= _own_options(self.options) | _own_options(options or {}) | _own_options({"time_limit": timelimit})
        start = {name: x.value for name, x in reader.variables.items() if warmstart and x.value is not None}
        answer = solve_linear(reader.problem, start, own, time.monotonic() - began)
        self.result = answer.result
        results = _results(reader.problem, answer, time.monotonic() - began)
        if answer.values is not None and load_solutions:
            for name, value in answer.values.items():
                reader.variables[name].set_value(value, skip_validation=True)
        elif answer.values is not None:
            results.solution.insert(_solution(answer.values, is_optimal=answer.ending is MipEnding.OPTIMAL))
        return results


class _PyomoReader:
    """Reads the active parts of a model. A fixed variable is a number, and one that nothing uses is left alone."""

    @collector_paused()
    def __init__(self, model: Any) -> None:
        self.problem, self.variables, self._names = LinearProblem(), dict[str, Any](), dict[int, str]()
        for row in model.component_data_objects(pyo.Constraint, active=True):
            terms, constant = self._linear(row.body, row)
            lower, upper = (added(side, -constant) for side in bounds_of(row.lb, row.ub))
            self.problem.rows.append(Row(row.name, terms, lower, upper))
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise InputError(f"{objectives[0].name} and {objectives[1].name} are both active objectives; keep one")
        for objective in objectives:
            self.problem.objective, self.problem.constant = self._linear(objective.expr, objective)
            self.problem.maximises = not objective.is_minimizing()

    def _linear(self, expression: Any, owner: Any) -> tuple[dict[str, Number], Number]:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise UnsupportedError(f"{owner.name} is not linear")
        names = map(self._column, form.linear_vars)
        return dict(zip(names, map(number, form.linear_coefs), strict=True)), number(form.constant)

    def _column(self, variable: Any) -> str:
        if id(variable) not in self._names:
            self._names[id(variable)] = name = variable.name
            if not (variable.is_integer() or variable.is_continuous()):
                raise UnsupportedError(f"the domain of {name} is no range of whole or real numbers")
            if name in self.variables:
                raise InputError(f"two variables are named {name}")
            bounds = bounds_of(*variable.bounds)
            self.variables[name], self.problem.columns[name] = variable, Column(name, *bounds, variable.is_integer())
        return self._names[id(variable)]


@contextmanager
def _fixed_values_snapped(model: Any) -> Iterator[None]:
    """Round noisy fixed values, such as a solver's 0.99999999, inside this block, and then put them back."""
    fixed = (own for own in model.component_data_objects(pyo.Var) if own.fixed and own.value is not None)
    noisy = [(own, own.value) for own in fixed if math.isfinite(own.value) and own.value % 1]
    try:
        for own, value in noisy:
            own.set_value(snapped(value, is_integer=own.is_integer()), skip_validation=True)
        yield
    finally:
        for own, value in noisy:
            own.set_value(value, skip_validation=True)


def _require_plain(model: Any) -> None:
    """Refuse a special ordered set or a disjunction, since to pass over it would give a wrong answer."""
    if not hasattr(model, "is_constructed") or not model.is_constructed():
        raise InputError("expected a ConcreteModel, or an instance of an AbstractModel")
    for kind in model.collect_ctypes(active=True) - {pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix}:
        for part in model.component_data_objects(kind, active=True) if issubclass(kind, ActiveComponent) else ():
            raise UnsupportedError(f"{part.name} is a {kind.__name__}; transform it into linear constraints first")


def _own_options(given: Mapping[str, Any]) -> dict[str, Any]:
    own_of = {alias: own for own, aliases in _OPTIONS.items() for alias in aliases}
    options = {}
    for name, value in given.items():
        if (own := own_of.get(name.replace("_", "").lower())) is None:
            raise InputError(f"hybrid has no option {name!r}; it has {', '.join(_OPTIONS)}")
        if value is not None and (value or own != "workers"):  # 0 threads means all of them
            options[own] = value
    return options


def _results(problem: LinearProblem, answer: MipAnswer, seconds: float) -> Any:
    (ending, result, values, _), results = answer, SolverResults()
    is_empty_handed = values is None and ending in (MipEnding.TIME_LIMIT, MipEnding.UNPROVED)
    condition = (
        TerminationCondition.unknown if is_empty_handed and ending is MipEnding.UNPROVED else _CONDITIONS[ending]
    )
    results.solver.name, results.solver.wallclock_time = HybridSolver.name, seconds
    results.solver.termination_condition, results.solver.message = condition, answer.summary()
    results.solver.status = (
        SolverStatus.aborted if is_empty_handed else TerminationCondition.to_solver_status(condition)
    )
    results.problem.number_of_variables, results.problem.number_of_constraints = len(problem.columns), len(problem.rows)
    results.problem.sense = pyo.maximize if problem.maximises else pyo.minimize
    ends = (result.objective, result.bound) if problem.maximises else (result.bound, result.objective)
    results.problem.lower_bound = -math.inf if ends[0] is None else ends[0]
    results.problem.upper_bound = math.inf if ends[1] is None else ends[1]
    return results


def _solution(values: dict[str, float], *, is_optimal: bool) -> Any:
    """Wrap values as `model.solutions.load_from` takes them."""
    solution = Solution()
    solution.status, solution._cuid = SolutionStatus.optimal if is_optimal else SolutionStatus.feasible, False
    solution.variable.update({name: {"Value": value} for name, value in values.items()})
    return solution


pyo.SolverFactory.register(HybridSolver.name, doc="Enumeration, propagation and local search for 0-1 planning")(
    HybridSolver
)
