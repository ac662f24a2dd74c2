"""A solver for CPMpy: `CPM_hybrid(model).solve()`. Importing this also lets CPMpy's tools take `solver="hybrid"`."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from cpmpy import SolverLookup
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.utils import flatlist, is_any_list, is_num
from cpmpy.expressions.variables import NegBoolView, _IntVarImpl, _NumVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.linearize import decompose_linear, decompose_linear_objective
from cpmpy.transformations.negation import push_down_negation, push_down_negation_objective
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

from .. import __version__
from ..core.collector import collector_paused
from ..core.context import Clock
from ..model import Model
from ..modelling.expressions import Holds, require_expression
from ..result import Result, Status
from ..solving.explanation import ConflictSearch
from .cpmpy_operators import GLOBALS, OPERATORS, is_partial, is_short_division

__all__ = ["CPM_hybrid"]

_STATUSES = {
    Status.OPTIMAL: ExitStatus.OPTIMAL,
    Status.FEASIBLE: ExitStatus.FEASIBLE,
    Status.INFEASIBLE: ExitStatus.UNSATISFIABLE,
    Status.UNKNOWN: ExitStatus.UNKNOWN,
}


class _NeedsTransformingError(Exception):
    pass


class CPM_hybrid(SolverInterface):  # type: ignore[misc]
    """A CPMpy solver that runs on hybrid.

    Attributes:
        result: The `hybrid.Result` of the last solve, or None.
    """

    supported_global_constraints = supported_reified_global_constraints = GLOBALS

    @staticmethod
    def supported() -> bool:
        """Say whether the solver is installed.

        Returns:
            Always True.
        """
        return True

    @staticmethod
    def version() -> str:
        """Name the solver's release.

        Returns:
            The version of hybrid.
        """
        return __version__

    def __init__(self, cpm_model: Any = None, subsolver: None = None) -> None:
        """Make a solver.

        Args:
            cpm_model: A `cpmpy.Model` whose constraints and objective to take, or None to start empty.
            subsolver: Part of CPMpy's interface, and always None here.
        """
        self.result: Result | None = None
        self._model = Model()
        self._objective: Any = None
        self._raw_variables: dict[str, Any] = {}
        self._mentions: dict[tuple[str, str, int], Holds] = {}
        self._hint: dict[Any, int] = {}
        self._assumed: list[Any] | None = None
        super().__init__(name="hybrid", cpm_model=cpm_model, subsolver=subsolver)
        self._model.system()  # CPMpy's solvers encode a model as they get it, and the time limit is for the search

    @property
    def native_model(self) -> Model:
        """The `hybrid.Model` that the constraints have been translated to."""
        return self._model

    def solver_var(self, cpm_var: Any) -> Any:
        """Translate a variable, and add it to the model if it is new.

        Args:
            cpm_var: A CPMpy variable, its negation or a number.

        Returns:
            The hybrid variable, or the number.
        """
        if is_num(cpm_var):
            return cpm_var
        if isinstance(cpm_var, NegBoolView):
            return ~self.solver_var(cpm_var._bv)
        if (name := cpm_var.name) not in self._varmap:
            own = str(name)
            self._varmap[name] = (
                self._model.bool(own) if cpm_var.is_bool() else self._model.int(own, cpm_var.lb, cpm_var.ub)
            )
        return self._varmap[name]

    def transform(self, cpm_expr: Any) -> list[Any]:
        """Decompose what hybrid does not take whole.

        Args:
            cpm_expr: A CPMpy constraint, or a nested list of them.

        Returns:
            Equivalent CPMpy constraints that can be translated directly.
        """
        safe = push_down_negation(no_partial_functions(toplevel_list(cpm_expr)))
        return list(decompose_linear(safe, supported=GLOBALS, supported_reified=GLOBALS, csemap=self._csemap))

    @collector_paused()
    def add(self, cpm_expr: Any) -> CPM_hybrid:
        """Add constraints.

        Args:
            cpm_expr: A CPMpy constraint, or a nested list of them.

        Returns:
            This solver.
        """
        stated = []
        for constraint in toplevel_list(cpm_expr):
            try:
                stated.append(self._translated(constraint, is_raw=True))
            except _NeedsTransformingError:
                get_variables(constraint, collect=self.user_vars)
                stated += map(self._translated, self.transform(constraint))
        self._model.add(stated)
        return self

    __add__ = add

    @collector_paused()
    def objective(self, expr: Any, minimize: bool = True) -> None:
        """Set the objective.

        Args:
            expr: A CPMpy expression.
            minimize: False to maximise it.
        """
        try:
            objective = self._translated(expr, is_raw=True)
        except _NeedsTransformingError:
            get_variables(expr, collect=self.user_vars)
            safe, safety = safen_objective(expr)
            decomposed, definitions = decompose_linear_objective(
                push_down_negation_objective(safe), supported=GLOBALS, supported_reified=GLOBALS, csemap=self._csemap
            )
            self._post([*safety, *definitions])
            objective = self._translated(decomposed)
        self._objective = require_expression(objective)
        (self._model.minimize if minimize else self._model.maximize)(self._objective)

    def has_objective(self) -> bool:
        """Say whether there is something to optimise.

        Returns:
            True once an objective has been set.
        """
        return self._objective is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Set a warm start for the later solves.

        Args:
            cpm_vars: Some variables, in any nesting of lists and arrays.
            vals: Their values, in the same order. One outside its variable's bounds is ignored.

        Raises:
            ValueError: The two differ in length.
        """
        pairs = zip(flatlist([cpm_vars]), flatlist([vals]), strict=True)
        self._hint = {self.solver_var(own): int(value) for own, value in pairs if own.lb <= value <= own.ub}

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        *,
        display: Any = None,
        **options: Any,
    ) -> bool:
        """Search for the best solution, and give the variables its values.

        Args:
            time_limit: Seconds. Without one it runs until it has a proof.
            assumptions: Boolean variables or their negations, which hold for this solve only.
            display: Shown at each improvement: an expression, a list of them, or a function to call.
            **options: Those of `hybrid.Model.solve`.

        Returns:
            Whether there is a solution.

        Raises:
            InputError: An option cannot be used, or the model cannot be encoded.
        """
        began, options = time.monotonic(), self._options(time_limit, assumptions, options)
        if display is not None:
            options["on_solution"] = partial(self._show, display, options.get("on_solution"))
        result = self._model.solve(**options)
        self._conclude(result, _STATUSES[result.status], began)
        return bool(result)

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        *,
        assumptions: Iterable[Any] | None = None,
        **options: Any,
    ) -> int:
        """List the solutions. The status is then OPTIMAL if those are all, and the solver stays usable.

        Args:
            display: Shown for each solution: an expression, a list of them, or a function to call.
            time_limit: Seconds for the whole list. By default there is no limit.
            solution_limit: Stop after this many.
            call_from_model: Part of CPMpy's interface. It changes nothing.
            assumptions: Boolean variables or their negations, which hold for this list only.
            **options: Those of `hybrid.Model.solve`.

        Returns:
            The number of solutions found.

        Raises:
            NotSupportedError: The model has an objective.
        """
        if self.has_objective():
            raise NotSupportedError("solveAll lists the solutions of a model without an objective")
        began, options = time.monotonic(), self._options(time_limit, assumptions, options)
        options["cancel"] = Clock(options["time_limit"], options.get("cancel"))
        count = 0
        for result in self._model.solutions(self.solver_vars(list(self.user_vars)), **options):
            count += bool(result)
            if result and display is not None:
                self._show(display, None, result)
            if count == solution_limit:
                break
        ending = ExitStatus.OPTIMAL if result.status is Status.INFEASIBLE else ExitStatus.FEASIBLE
        self._conclude(result, ending if count else _STATUSES[result.status], began)
        return count

    def get_core(self) -> list[Any]:
        """Find which of the last solve's assumptions conflict.

        Returns:
            Some of them that cannot hold together; not always the fewest.

        Raises:
            NotSupportedError: The last solve had no assumptions, or was not unsatisfiable.
        """
        if self._assumed is None or self.result is None or self.result.status is not Status.INFEASIBLE:
            raise NotSupportedError("get_core needs a solve with assumptions that was unsatisfiable")
        problem = self._model._request().verbatim()
        rows = {at: [problem.system.num_rows + at] for at in range(len(self._assumed))}
        literals = map(self.solver_var, self._assumed)
        problem = problem.with_rows([(literal._own_terms(), 1 - literal._constant) for literal in literals])
        search = ConflictSearch(problem, rows, Clock(math.inf))
        return [self._assumed[at] for at in search.trimmed(list(range(len(self._assumed))))]

    def _options(
        self, time_limit: float | None, assumptions: Iterable[Any] | None, given: dict[str, Any]
    ) -> dict[str, Any]:
        if time_limit is not None and time_limit <= 0:
            raise ValueError("the time limit must be positive")
        self.solver_vars(list(self.user_vars))
        self._assumed = None if assumptions is None else list(assumptions)
        fix = given.get("fix", {}) | dict.fromkeys(map(self.solver_var, self._assumed or ()), 1)
        return {"hint": self._hint} | given | {"time_limit": math.inf if time_limit is None else time_limit, "fix": fix}

    def _conclude(self, result: Result, ending: ExitStatus, began: float) -> None:
        self.result = result
        if result.stats.stopped_by == "interrupt" and not result:
            raise KeyboardInterrupt
        self.cpm_status = SolverStatus(self.name)
        self.cpm_status.exitstatus = ending
        self.cpm_status.runtime = self.cpm_status.solve_time = time.monotonic() - began
        self._take_values(result)

    def _show(self, display: Any, on_solution: Callable[[Result], object] | None, result: Result) -> object:
        self._take_values(result)
        self.print_display(display)
        return on_solution and on_solution(result)

    def _take_values(self, result: Result) -> None:
        for own in self.user_vars:
            own._value = (bool if own.is_bool() else int)(result[self.solver_var(own)]) if result else None
        self.objective_value_ = result.objective

    def _post(self, cpm_expr: Any) -> None:
        self._model.add([self._translated(constraint) for constraint in self.transform(cpm_expr)])

    def _translated(self, expression: Any, *, is_raw: bool = False) -> Any:
        """Translate an expression. A raw one is the user's own, and has skipped CPMpy's slow transformations."""
        if isinstance(expression, _NumVarImpl):
            if is_raw and expression.name not in self._raw_variables:
                self.user_vars.add(expression._bv if isinstance(expression, NegBoolView) else expression)
                self._raw_variables[expression.name] = self.solver_var(expression)
            return self._raw_variables[expression.name] if is_raw else self.solver_var(expression)
        if not isinstance(expression, Expression):
            if not is_any_list(expression) or (isinstance(expression, np.ndarray) and expression.dtype != object):
                return expression
            return [self._translated(part, is_raw=is_raw) for part in expression]
        name = expression.name
        if name in ("==", "!=") and type(expression.args[0]) is _IntVarImpl and type(expression.args[1]) is int:
            key = expression.args[0].name, name, expression.args[1]
            if key not in self._mentions:  # large models say little else, and each such thing many times
                mention = OPERATORS[name](self._translated(expression.args[0], is_raw=is_raw), key[2])
                self._mentions[key] = Holds(self._model._catalog, mention._code())
            return self._mentions[key]
        if isinstance(expression, BoolVal):
            return bool(expression.value())
        if is_raw and (name not in OPERATORS or is_partial(expression)):
            raise _NeedsTransformingError
        if name not in OPERATORS:
            raise NotSupportedError(f"hybrid cannot state {expression}")
        arguments = [own if type(own) is int else self._translated(own, is_raw=is_raw) for own in expression.args]
        if name in ("div", "mod") and not is_short_division(*arguments):
            value, definitions = expression.decompose()
            self._post(definitions)
            return self._translated(value)
        return OPERATORS[name](*arguments, *([expression.closed] if name == "gcc" else []))


def _register() -> None:
    """Add hybrid to CPMpy's fixed list of solvers, since it has no other way to find one by name."""
    known = SolverLookup.base_solvers
    if "hybrid" not in dict(known()):
        SolverLookup.base_solvers = classmethod(lambda _: [*known(), ("hybrid", CPM_hybrid)])


_register()
