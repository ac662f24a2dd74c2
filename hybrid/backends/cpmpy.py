"""A solver for CPMpy: `CPM_hybrid(model).solve()`. Importing this also lets CPMpy's tools take `solver="hybrid"`."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from cpmpy import SolverLookup
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Comparison
from cpmpy.expressions.utils import flatlist, is_any_list, is_num
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.linearize import decompose_linear, decompose_linear_objective
from cpmpy.transformations.negation import push_down_negation, push_down_negation_objective
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

from .. import __version__
from ..core.context import Clock
from ..model import Model
from ..modelling.constraints import ZERO, All, AnyOf, condition_of
from ..modelling.expressions import RELATIONS, require_expression
from ..modelling.logic import all_different, implies
from ..modelling.nonlinear import max_of, min_of
from ..result import Result, Status
from ..solving.explanation import ConflictSearch

__all__ = ["CPM_hybrid"]

_GLOBALS = frozenset({"alldifferent", "abs", "max", "min"})  # CPMpy decomposes the others
_OPERATORS: dict[str, Callable[..., Any]] = {
    "and": lambda *parts: All(parts),
    "or": lambda *parts: AnyOf(parts),
    "not": lambda part: ~condition_of(part),
    "->": implies,
    "sum": lambda *terms: sum(terms, ZERO),
    "wsum": lambda factors, terms: sum((factor * term for factor, term in zip(factors, terms, strict=True)), ZERO),
    "sub": lambda one, other: one - other,
    "-": lambda term: -term,
    "alldifferent": all_different,
    "abs": abs,
    "max": max_of,
    "min": min_of,
}
_STATUSES = {
    Status.OPTIMAL: ExitStatus.OPTIMAL,
    Status.FEASIBLE: ExitStatus.FEASIBLE,
    Status.INFEASIBLE: ExitStatus.UNSATISFIABLE,
    Status.UNKNOWN: ExitStatus.UNKNOWN,
}


class CPM_hybrid(SolverInterface):  # type: ignore[misc]
    """Its `native_model` is a `hybrid.Model`, and `result` is the last solve's."""

    supported_global_constraints = supported_reified_global_constraints = _GLOBALS

    @staticmethod
    def supported() -> bool:
        return True

    @staticmethod
    def version() -> str:
        return __version__

    def __init__(self, cpm_model: Any = None, subsolver: None = None) -> None:
        self.result: Result | None = None
        self._model = Model()
        self._goal: Any = None
        self._hint: dict[Any, int] = {}
        self._assumed: list[Any] | None = None
        super().__init__(name="hybrid", cpm_model=cpm_model, subsolver=subsolver)

    @property
    def native_model(self) -> Model:
        return self._model

    def solver_var(self, cpm_var: Any) -> Any:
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
        safe = push_down_negation(no_partial_functions(toplevel_list(cpm_expr)))
        return list(decompose_linear(safe, supported=_GLOBALS, supported_reified=_GLOBALS, csemap=self._csemap))

    def add(self, cpm_expr: Any) -> CPM_hybrid:
        get_variables(cpm_expr, collect=self.user_vars)
        self._post(cpm_expr)
        return self

    __add__ = add

    def objective(self, expr: Any, minimize: bool = True) -> None:
        get_variables(expr, collect=self.user_vars)
        goal, safety = safen_objective(expr)
        goal, definitions = decompose_linear_objective(
            push_down_negation_objective(goal), supported=_GLOBALS, supported_reified=_GLOBALS, csemap=self._csemap
        )
        self._post([*safety, *definitions])
        self._goal = require_expression(self._translated(goal))
        (self._model.minimize if minimize else self._model.maximize)(self._goal)

    def has_objective(self) -> bool:
        return self._goal is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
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
        """Without a time limit it runs until it has a proof. Further options are those of `hybrid.Model.solve`.

        `display` is shown at each improvement: an expression, a list of them, or a function to call.
        """
        if time_limit is not None and time_limit <= 0:
            raise ValueError("the time limit must be positive")
        began = time.monotonic()
        self.solver_vars(list(self.user_vars))
        self._assumed = None if assumptions is None else list(assumptions)
        options.setdefault("hint", self._hint)
        options["time_limit"] = math.inf if time_limit is None else time_limit
        if display is not None:
            options["on_solution"] = partial(self._show, display, options.get("on_solution"))
        fix = options.pop("fix", {}) | dict.fromkeys(map(self.solver_var, self._assumed or ()), 1)
        self.result = result = self._model.solve(fix=fix, **options)
        if result.stats.stopped_by == "interrupt" and not result:
            raise KeyboardInterrupt
        self.cpm_status = SolverStatus(self.name)
        self.cpm_status.exitstatus = _STATUSES[result.status]
        self.cpm_status.runtime = self.cpm_status.solve_time = time.monotonic() - began
        self._take_values(result)
        return bool(result)

    def get_core(self) -> list[Any]:
        """Those of the last solve's assumptions that conflict; not always the fewest."""
        if self._assumed is None or self.result is None or self.result.status is not Status.INFEASIBLE:
            raise NotSupportedError("get_core needs a solve with assumptions that was unsatisfiable")
        asked = self._model._branch()
        first = asked._rows.count
        asked.add([self.solver_var(own) for own in self._assumed])
        search = ConflictSearch(
            asked._freeze(), {at: [first + at] for at in range(len(self._assumed))}, Clock(math.inf)
        )
        return [self._assumed[at] for at in search.trimmed(list(range(len(self._assumed))))]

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

    def _translated(self, expression: Any) -> Any:
        if isinstance(expression, BoolVal):
            return bool(expression.value())
        if is_any_list(expression):
            return list(map(self._translated, expression))
        if is_num(expression) or isinstance(expression, _NumVarImpl):
            return self.solver_var(expression)
        arguments = self._translated(expression.args)
        if isinstance(expression, Comparison):
            return RELATIONS[expression.name](*map(require_expression, arguments))
        if expression.name not in _OPERATORS:
            raise NotSupportedError(f"hybrid cannot state {expression}")
        return _OPERATORS[expression.name](*arguments)


def _register() -> None:
    """CPMpy finds solvers by name in one fixed list, and has no other way to add one."""
    known = SolverLookup.base_solvers
    if "hybrid" not in dict(known()):
        SolverLookup.base_solvers = classmethod(lambda _: [*known(), ("hybrid", CPM_hybrid)])


_register()
