"""Lists one solution after another."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..core.context import Clock
from ..engine.bounds.learner import Learner, LearnerStatus
from ..engine.propagation.residual import form_of
from ..result import Result, Stats, Status
from .exclusions import Exclusions
from .hints import start_from
from .lexicographic import solve
from .options import Options
from .problem import Problem
from .request import Request

FIRST_PATIENCE = 30_000_000  # ticks, some 0.1 s, before a solution is left to the whole portfolio
SLICE = 10_000_000  # ticks between looks at the clock
_STEERING = ("principal", "heuristic", "stage_two", "executor", "on_progress")


def solutions(request: Request, exclusions: Exclusions, options: Options) -> Iterator[Result]:
    """Yield different solutions. The first is from a whole solve, as is any that `Listing` does not find soon."""
    is_steered = options.strategy != "auto" or any(getattr(options, name) is not None for name in _STEERING)
    narrowed, listing = replace(request, narrow=exclusions.narrow), None
    result = solve(lambda: narrowed, options)
    problem = replace(narrowed, narrow=None).problem() if result else None  # as that solve has lowered it
    lacks_rows = problem is not None and bool(problem.guessed or problem.has_unwritten)
    while result.solution is not None:
        yield result
        if result.stats.stopped_by == "interrupt":
            raise KeyboardInterrupt
        exclusions.points.append(result.solution._point)
        if is_steered or request.snapshot.statement.optimises or lacks_rows:
            result = solve(lambda: narrowed, options)
            continue
        clock, listing = Clock(options.time_limit, options.cancel), listing or Listing(narrowed, exclusions)
        if (listed := listing.next_after(result, clock)) is None:
            result = solve(lambda: narrowed, replace(options, time_limit=clock.remaining))
        elif (result := listed) and options.on_solution is not None:
            options.on_solution(result)
    yield result


class Listing:
    """Lists all the solutions of a model without a cost, by one conflict-driven search with blocking clauses."""

    def __init__(self, request: Request, exclusions: Exclusions) -> None:
        self._request, self._exclusions = request, exclusions
        self._patience = FIRST_PATIENCE  # it grows by the work that has paid, as the last solutions lie far apart
        self._last: Result | None = None
        self._blamed: set[int] = set()  # the rows that it used before it was last set up
        self._set_up(request.problem())

    def next_after(self, earlier: Result, clock: Clock) -> Result | None:
        """Return the next solution, or the proof that there is none, or None if neither comes soon."""
        if earlier is self._last and self._exclusions.distance == 1:
            self._learner.exclude(self._is_listed)
        else:
            self._start_from(earlier)
        learner, status, began = self._learner, LearnerStatus.PAUSED, self._learner.ticks
        while status is LearnerStatus.PAUSED and learner.ticks - began < self._patience and clock.running:
            status = learner.run(SLICE)
        if status is LearnerStatus.PAUSED:
            return None
        self._patience += learner.ticks - began
        self._last = self._found(clock) if status is LearnerStatus.SOLVED else self._refuted(clock)
        return self._last

    def _set_up(self, problem: Problem) -> None:
        self._problem, self._form = problem, form_of(problem.system)
        self._learner = Learner(self._form)
        for literal in problem.given.reshape(-1, 1):
            self._learner.add_clause(literal)
        self._is_listed = np.zeros(self._form.variables, np.uint8)
        self._is_listed[problem.indices_of(self._exclusions.decisions.atoms)] = True

    def _start_from(self, earlier: Result) -> None:
        """Set the search up again with what it has learned, if there are new rows, which it cannot just take."""
        if (problem := self._request.problem()).system.num_rows > self._problem.system.num_rows:
            learned, self._blamed = self._learner.learned_clauses(), self._used_rows()
            self._set_up(problem)
            for clause in learned:
                self._learner.add_clause(np.array(clause, np.int32))
        self._learner.prefer((start_from(problem, earlier) == 1).astype(np.uint8))

    def _found(self, clock: Clock) -> Result | None:
        problem, values = self._problem, self._learner.solution()
        problem.verify(values, 0)
        if (solution := problem.solution(values, 0)) is None:
            return None
        stats, assignment = Stats(seconds=clock.elapsed, stopped_by="finished"), problem.assignment(solution.point)
        return Result(status=Status.FEASIBLE, objective=None, bound=None, stats=stats, solution=assignment)

    def _refuted(self, clock: Clock) -> Result:
        return Result(
            status=Status.INFEASIBLE,
            objective=None,
            bound=None,
            stats=Stats(seconds=clock.elapsed, stopped_by="finished"),
            reason="exhaustive search",
            proof_rows=self._problem.names_behind(sorted(self._used_rows())),
        )

    def _used_rows(self) -> set[int]:
        return self._blamed.union(self._form.origin[self._learner.evidence[:-1] > 0].tolist())
