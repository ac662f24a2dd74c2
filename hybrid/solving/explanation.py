"""Shrinks the rows behind a refutation until none can be dropped."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from ..core.context import Cancel, Clock
from ..lowering.needs import Lessons
from ..presolve.hardening import harden
from ..proofs.learner import Ending, Learner
from ..propagation.residual import form_of
from ..result import Explanation, Result, Status
from ..system import NO_LOWER, NO_UPPER
from .monitor import Monitor
from .options import check_options
from .problem import Problem
from .request import Request
from .rounds import solve_one_aim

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
    """Given the result that refuted the model. What is fixed is taken for granted."""
    clock, problem = Clock(time_limit, cancel), request.literally()
    if problem.guessed:  # fewer rows might conflict only within the guess
        return Explanation(status=Status.INFEASIBLE, rows=result.proof_rows, _lacks_bound=True)
    rows_named: dict[str, list[int]] = defaultdict(list)
    for row in np.flatnonzero(problem.system.weight == 0).tolist():
        if problem.rule_of(row) is not None:
            rows_named[problem.row_name(row)].append(row)
    blamed = set(result.proof_rows)
    search = ConflictSearch(problem, rows_named, clock)
    names, is_minimal = search.shrink([name for name in rows_named if name in blamed])
    return Explanation(status=Status.INFEASIBLE, rows=tuple(names), minimal=is_minimal)


class ConflictSearch(Generic[Name]):
    """Asks which of some named sets of rows can hold together. The other rows always hold; the encoding is literal."""

    def __init__(self, problem: Problem, rows_named: Mapping[Name, Sequence[int]], clock: Clock) -> None:
        self._problem, self._rows_named, self._clock = problem, rows_named, clock
        form = form_of(problem.system if problem.cutoff is not None else _without(problem, []).system)
        # Each set's rows get a variable that excuses them; to assume it false is to ask for them.
        self._excuse = {name: 2 * (form.variables + at) for at, name in enumerate(rows_named)}
        excuse_of = np.full(problem.system.num_rows, -1, np.int32)
        for name, rows in rows_named.items():
            excuse_of[rows] = self._excuse[name]
        excuses = excuse_of[form.origin]
        ends = form.start[1:][excuses >= 0]
        excused = replace(
            form,
            start=form.start + np.concatenate([[0], np.cumsum(excuses >= 0)], dtype=np.int32),
            literal=np.insert(form.literal, ends, excuses[excuses >= 0]),
            coefficient=np.insert(form.coefficient, ends, form.degree[excuses >= 0]),
            cost=np.pad(form.cost, (0, 2 * len(rows_named))),
        )
        self._learner = Learner(harden(excused).form)
        for literal in problem.given.reshape(-1, 1):
            self._learner.add_clause(literal)
        if problem.cutoff is not None:
            self._learner.cut_off(max(min(problem.cutoff, form.ceiling + 1), form.offset))

    def trimmed(self, names: list[Name]) -> list[Name]:
        """Those of these, which conflict, that a short search needs to see it."""
        status, conflict = self._conflict_in(names, quickly=True)
        return conflict if status is Status.INFEASIBLE else names

    def shrink(self, names: list[Name]) -> tuple[list[Name], bool]:
        """Fewer of these, which conflict; and whether each is shown to be needed. It drops many at once if it can."""
        names = self.trimmed(names)
        needed, batch, is_minimal = 0, max(len(names) // 4, 1), True
        while needed < len(names):
            if not self._clock.running:
                return names, False
            status, conflict = self._conflict_in(names[:needed] + names[needed + batch :])
            if status is Status.INFEASIBLE:
                needed, names = len(set(names[:needed]) & set(conflict)), conflict
            elif batch > 1:
                batch //= 2
            else:
                needed, is_minimal = needed + 1, is_minimal and status is not Status.UNKNOWN
        return names, is_minimal

    def _conflict_in(self, names: list[Name], *, quickly: bool = False) -> tuple[Status, list[Name]]:
        learner, asked = self._learner, set(names)
        learner.assume(np.array([excuse + (name in asked) for name, excuse in self._excuse.items()], np.int32))
        ending = learner.run(LEARNER_TICKS + 20 * len(self._problem.system.variable))
        if ending is Ending.SOLVED:
            return Status.FEASIBLE, []
        if ending is not Ending.PAUSED:
            core = set(learner.core().tolist()) if ending is Ending.CORE else set()
            return Status.INFEASIBLE, [name for name in names if self._excuse[name] + 1 in core]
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
    """Without these rows; and without the costs, unless a top cost makes them matter."""
    system = problem.system
    is_dropped = (system.weight > 0) & (problem.cutoff is None)
    is_dropped[rows] = True
    lower, upper = np.where(is_dropped, NO_LOWER, system.lower), np.where(is_dropped, NO_UPPER, system.upper)
    objective = system.objective * (problem.cutoff is not None)
    return replace(problem, system=replace(system, lower=lower, upper=upper, objective=objective), is_judged=False)


def _solve(freeze: Callable[[Lessons], Problem], dropped: list[int], seconds: float, cancel: Cancel | None) -> Result:
    options = check_options({"time_limit": seconds, "cancel": cancel, "on_solution": lambda _: True})
    result = solve_one_aim(lambda lessons: _without(freeze(lessons), dropped), options, Monitor(prints=False))
    if result.stats.stopped_by == "interrupt":
        raise KeyboardInterrupt
    return result
