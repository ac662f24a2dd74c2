"""Shrinks the rows behind a refutation to a minimal unsatisfiable subset, by deletion."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from ..core.arrays import starts_of
from ..core.checkpoints import StoppedError, interruptible
from ..core.context import Cancel, Clock
from ..engine.bounds.learner import Learner, LearnerStatus
from ..engine.presolve.slack_variables import with_slack_variables
from ..engine.propagation.residual import form_of
from ..errors import UnsupportedError
from ..lowering.needs import Refinements
from ..modelling.elimination import Closure
from ..modelling.statement import Statement
from ..result import Explanation, Result, Status
from ..system import NO_LOWER, NO_UPPER
from .monitor import Monitor
from .options import Options
from .problem import Problem
from .request import Request, Snapshot
from .single_objective import solve_objective

Name = TypeVar("Name", bound=Hashable)
LEARNER_TICKS = 10_000_000  # for each question, before it goes to the whole portfolio
QUESTION_SHARE = 0.25  # of the time left, so that one hard question does not take it all


def explain(request: Request, time_limit: float) -> Explanation:
    clock = Clock(time_limit)
    result = _solve(partial(request.problem, ()), [], clock.remaining, None)
    if result.status is not Status.INFEASIBLE:
        return Explanation(status=Status.FEASIBLE if result else Status.UNKNOWN)
    return explanation_of(request, result, clock.remaining, None)


def explanation_of(request: Request, result: Result, time_limit: float, cancel: Cancel | None) -> Explanation:
    """Explain the result that has refuted the model. What is fixed is taken for granted."""
    clock, statement = Clock(time_limit, cancel), request.snapshot.statement
    blamed, elimination = set(result.proof_rows), statement.catalog.elimination
    has_unbounded = any(map(statement.catalog.graph.is_unbounded, statement.integers.values()))
    has_eliminated = elimination is not None and not blamed.isdisjoint(elimination.mentions)
    try:
        with interruptible(clock):
            problem = None if has_unbounded or has_eliminated else request.verbatim()
    except StoppedError:
        return Explanation(status=Status.INFEASIBLE, rows=result.proof_rows)
    if problem is None or not problem.lowered.are_constraints_exact:
        return _Trials(request, clock).explanation(result.proof_rows)
    rows_named: dict[str, list[int]] = defaultdict(list)
    for row in np.flatnonzero(problem.system.weight == 0).tolist():
        if problem.constraint_of(row) is not None:
            rows_named[problem.row_name(row)].append(row)
    search = ConflictSearch(problem, rows_named, clock)
    names, is_minimal = shrunk(
        search.trimmed([name for name in rows_named if name in blamed]), search.conflict_in, clock
    )
    return Explanation(status=Status.INFEASIBLE, rows=tuple(names), minimal=is_minimal)


def shrunk(
    names: list[Name], conflict_in: Callable[[list[Name]], tuple[Status, list[Name]]], clock: Clock
) -> tuple[list[Name], bool]:
    """Drop names from a conflict, many at once if possible. Return the rest, and whether each is shown to be needed."""
    needed, batch, is_minimal = 0, max(len(names) // 4, 1), True
    while needed < len(names):
        if not clock.running:
            return names, False
        status, conflict = conflict_in(names[:needed] + names[needed + batch :])
        if status is Status.INFEASIBLE:
            needed, names = len(set(names[:needed]) & set(conflict)), conflict
            batch = max(min(2 * batch, len(names) - needed), 1)
        elif batch > 1:
            batch //= 2
        else:
            needed, is_minimal = needed + 1, is_minimal and status is not Status.UNKNOWN
    return names, is_minimal


class _Trials:
    """Solves a model of just the constraints in question, where there is no verbatim encoding.

    That is so for an integer without a bound, whose range the constraints give; for a file's eliminated columns; and
    for rounded functions, which admit more than the constraints do.
    """

    def __init__(self, request: Request, clock: Clock) -> None:
        self._request, self._clock = request, clock
        whole = replace(request.snapshot.statement, fixed=request.conditions)
        self._statement = replace(
            whole,
            objective=[],
            constant=0,
            has_objective=False,
            later_objectives=(),
            other_lookups=tuple(whole.lookups_of_objectives),
        )
        self._elimination, self._rows_named = whole.catalog.elimination, defaultdict[str, list[int]](list)
        for row in itertools.filterfalse(whole.rows.removed.__contains__, range(whole.rows.count)):
            self._rows_named[whole.rows.names[row]].append(row)
        self._granted = Closure(set(), set())

    def explanation(self, blamed: Sequence[str]) -> Explanation:
        """The rows that define a column which the user's own constraints name must stay, and so are not tried."""
        if self._elimination:
            own = (row for name in blamed if name not in self._elimination.mentions for row in self._rows_named[name])
            self._granted = self._elimination.closure(self._statement.columns_in(own, self._request.literals))
        granted = self._granted.rows
        needed, is_minimal = shrunk([name for name in blamed if name not in granted], self._conflict_in, self._clock)
        rows = tuple(filter(granted.union(needed).__contains__, blamed))
        is_minimal &= not granted
        is_stuck = not is_minimal and self._clock.running
        return Explanation(status=Status.INFEASIBLE, rows=rows, minimal=is_minimal, _lacks_bound=is_stuck)

    def _conflict_in(self, names: list[str]) -> tuple[Status, list[str]]:
        try:
            request = replace(self._request, snapshot=Snapshot(self._of_only(names)), _first=None)
            result = _solve(partial(request.problem, ()), [], QUESTION_SHARE * self._clock.remaining, self._clock)
        except UnsupportedError:  # without the other rows, some continuous column follows from nothing
            return Status.UNKNOWN, []
        return result.status, list(filter(set(result.proof_rows).__contains__, names))

    def _of_only(self, names: list[str]) -> Statement:
        elimination, rows = self._elimination, self._statement.rows.copy()
        anew = elimination.mentions.keys() & names if elimination else set()
        kept = {row for name in self._granted.rows.union(names) - anew for row in self._rows_named[name]}
        rows.remove([row for own in self._rows_named.values() for row in own if row not in kept])
        statement = replace(self._statement, rows=rows)
        return elimination.restate(statement, anew, self._granted.columns) if elimination and anew else statement


class ConflictSearch(Generic[Name]):
    """Asks which of some named sets of rows can hold together, in a verbatim encoding. The other rows always hold."""

    def __init__(self, problem: Problem, rows_named: Mapping[Name, Sequence[int]], clock: Clock) -> None:
        self._problem, self._rows_named, self._clock = problem, rows_named, clock
        form = form_of(problem.system if problem.cutoff is not None else _without(problem, []).system)
        # Each set's rows get a variable that guards them; to assume it false is to ask for them.
        self._guard = {name: 2 * (form.variables + at) for at, name in enumerate(rows_named)}
        guard_of = np.full(problem.system.num_rows, -1, np.int32)
        for name, rows in rows_named.items():
            guard_of[rows] = self._guard[name]
        guards = guard_of[form.origin]
        ends = form.start[1:][guards >= 0]
        guarded = replace(
            form,
            start=form.start + starts_of(guards >= 0),
            literal=np.insert(form.literal, ends, guards[guards >= 0]),
            coefficient=np.insert(form.coefficient, ends, form.degree[guards >= 0]),
            cost=np.pad(form.cost, (0, 2 * len(rows_named))),
        )
        self._learner = Learner(with_slack_variables(guarded).form)
        for literal in problem.given.reshape(-1, 1):
            self._learner.add_clause(literal)
        if problem.cutoff is not None:
            self._learner.cut_off(max(min(problem.cutoff, form.max_cost + 1), form.offset))

    def trimmed(self, names: list[Name]) -> list[Name]:
        """Return the names that a short search needs to see their conflict. If they have none, start from all names."""
        status, conflict = self.conflict_in(names, quickly=True)
        if status is Status.FEASIBLE and len(names) < len(self._rows_named):
            return self.trimmed(list(self._rows_named))
        return conflict if status is Status.INFEASIBLE else names

    def conflict_in(self, names: list[Name], *, quickly: bool = False) -> tuple[Status, list[Name]]:
        """Whether these can hold together; and if not, those of them that the proof needs."""
        learner, asked = self._learner, set(names)
        learner.assume(np.array([guard + (name in asked) for name, guard in self._guard.items()], np.int32))
        status = learner.run(LEARNER_TICKS + 20 * len(self._problem.system.variable))
        if status is LearnerStatus.SOLVED:
            return Status.FEASIBLE, []
        if status is not LearnerStatus.PAUSED:
            core = set(learner.core().tolist()) if status is LearnerStatus.CORE else set()
            return Status.INFEASIBLE, [name for name in names if self._guard[name] + 1 in core]
        if quickly:
            return Status.UNKNOWN, []
        dropped = [row for name, rows in self._rows_named.items() if name not in asked for row in rows]
        result = _solve(lambda _: self._problem, dropped, QUESTION_SHARE * self._clock.remaining, self._clock)
        blamed = set(result.proof_rows)
        in_proof = [
            name for name in names if any(self._problem.row_name(row) in blamed for row in self._rows_named[name])
        ]
        return result.status, in_proof


def _without(problem: Problem, rows: list[int]) -> Problem:
    """Drop these rows, and the costs too, unless a limit on the cost makes them matter."""
    system = problem.system
    is_dropped = (system.weight > 0) & (problem.cutoff is None)
    is_dropped[rows] = True
    least, most = np.where(is_dropped, NO_LOWER, system.lower), np.where(is_dropped, NO_UPPER, system.upper)
    objective = system.objective * (problem.cutoff is not None)
    system = replace(system, lower=least, upper=most, objective=objective)
    return replace(problem, system=system, has_costs=False, has_all_constraints=not rows)


def _solve(
    lower: Callable[[Refinements], Problem], dropped: list[int], seconds: float, cancel: Cancel | None
) -> Result:
    options = Options(time_limit=seconds, cancel=cancel, on_solution=lambda _: True)
    result = solve_objective(lambda refinements: _without(lower(refinements), dropped), options, Monitor(prints=False))
    if result.stats.stopped_by == "interrupt":
        raise KeyboardInterrupt
    return result
