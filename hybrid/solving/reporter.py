"""The topmost incumbent of a search. It verifies each solution, calls the user back, and words the Result."""

from __future__ import annotations

import logging
from dataclasses import replace

import numpy as np

from ..core.context import Context, current
from ..core.form import MERGED, NormalForm
from ..engine.incumbent import Found, Incumbent, Proof
from ..engine.presolve.big_m import Reformulation
from ..engine.search import Search
from ..modelling.reals import Number, number, size
from ..result import Progress, Result, Stats, Status
from .monitor import Monitor
from .options import Options
from .problem import FAULT, Problem, Solution
from .reasons import reason_for, rows_behind

log = logging.getLogger(__name__)

PROGRESS_SECONDS = 0.1  # between two calls of `on_progress`, unless there is a new solution


class Reporter(Incumbent):
    """Every solution and bound leaves the engine through this."""

    def __init__(
        self,
        problem: Problem,
        form: NormalForm,
        context: Context,
        options: Options,
        monitor: Monitor,
        known: Solution | None,
        share: float,
    ) -> None:
        """Start from any `known` solution. At its first solution, the search keeps just this `share` of its time."""
        super().__init__(form, problem.cutoff)
        self._problem, self._reformulation, self._context, self._clock = (
            problem,
            Reformulation(form),
            context,
            context.clock,
        )
        self._options, self._monitor, self._share = options, monitor, share
        self._proves = not problem.guessed
        self._shown = known  # the best solution that the model's own constraints accept
        self._judged: Found | None = None
        self._is_rejected = False
        self._worded: tuple[Proof, str, tuple[str, ...]] | None = None
        self._next_progress = 0.0
        self._note_figures()

    def adopt(self, reformulation: Reformulation) -> None:
        """Go on with a form that has the same variables, solutions and costs."""
        self.form, self._reformulation = reformulation.form, reformulation

    def refusals(self) -> list[tuple[int, int]]:
        """Return what rules out the last solution, if the model's constraints have rejected it."""
        return self._problem.refusals(self.best.values) if self.best is not None and self._is_rejected else []

    def _accept(self, found: Found) -> None:
        self._problem.verify(*found)
        if found.cost < self.bound:
            raise AssertionError(FAULT)
        self.best = found
        self._announce()

    def _accept_proof(self, proof: Proof) -> None:
        self.proof = proof
        self._note_figures()

    def _announce(self) -> None:
        finder = current.work.name if current.work else "the start"
        cost = self._problem.objective_of(self.cutoff) or 0
        log.info("solution of cost %s after %.3f s, by %s", cost, self._monitor.seconds, finder)
        if self._share < 1:
            self._clock.shorten(self._share)
            self._share = 1
        self._note_figures()
        if self._options.on_solution is not None:
            earlier, result = self._shown, self.result()
            if self._shown is not earlier:
                self._obey(self._options.on_solution(self._monitor.stamped(result)))
        elif self._problem.lowered.auxiliary and not self._problem.lowered.is_exact:
            self._best_accepted()  # now, since the constraints may reject every later one
        self._next_progress = 0
        self.report_if_due()

    def _note_figures(self) -> None:
        cost = min((own.cost for own in (self.best, self._shown) if own is not None), default=None)
        is_refuted = cost is None and self.settled
        self._monitor.note(
            None if cost is None else self._problem.objective_of(cost), None if is_refuted else self._proved_bound
        )
        may_stop = cost is not None and self._proves and not self.settled and self._is_near(cost)
        if may_stop and (verified := self._best_accepted()) and self._is_near(verified.cost):
            self._clock.stop("gap")

    @property
    def _proved_bound(self) -> float | None:
        return self._problem.objective_of(self.bound) if self._proves else None

    def _is_near(self, cost: Number) -> bool:
        share, amount = self._options.relative_gap, number(self._options.absolute_gap)
        allowed = max(share * size(cost), amount * self._problem.lowered.scale)
        return bool(allowed and cost - self.bound <= allowed)

    def report_if_due(self) -> None:
        on_progress = self._options.on_progress
        if (on_progress is None and not self._options.log) or self._clock.elapsed < self._next_progress:
            return
        with self._lock:  # so that callbacks never overlap
            self._next_progress = self._clock.elapsed + PROGRESS_SECONDS
            self._monitor.print_if_due()
            if on_progress is not None:
                self._obey(on_progress(self._progress()))

    def _progress(self) -> Progress:
        best = self.best or self._shown
        return Progress(
            seconds=self._monitor.seconds,
            has_solution=best is not None,
            objective=best and self._problem.objective_of(best.cost),
            bound=self._proved_bound,
            selections=self._context.counts["selections"],
            aim=self._monitor.level,
        )

    def _obey(self, reply: object) -> None:
        if reply is True or reply is np.True_:
            self._clock.stop("callback")

    def _best_accepted(self) -> Solution | None:
        """Return the best solution by the model's own constraints, which can make it cheaper than the search knows."""
        found = self.best
        if found is not None and found is not self._judged:
            self._judged, solution = found, self._problem.solution(*found)
            self._is_rejected = solution is None
            if solution is not None and (self._shown is None or solution.cost < self._shown.cost):
                self._shown = solution
        return self._shown

    def _conflict(self, search: Search) -> list[int] | None:
        """Return the rows that refute the model, or None if it is not refuted."""
        if not self.settled or self.best is not None:
            return None
        problem, proof = self._problem, self.proof
        derived = rows_behind(proof) if proof.derivations and problem.cutoff is None else np.empty(0, np.int32)
        rows = self._reformulation.behind(derived if len(derived) else search.conflict())
        if problem.cutoff is None:  # only a top cost can make a soft row matter
            rows = rows[problem.system.weight[rows] == 0]
        return None if problem.relies_on_guess(rows.tolist()) else rows.tolist()

    def _reason_and_rows(self, proof: Proof) -> tuple[str, tuple[str, ...]]:
        """The reason, and the names behind the one row that gives the bound. They may be many, and so are kept."""
        if self._worded is None or self._worded[0] is not proof:
            rows = self._reformulation.behind(rows_behind(proof)).tolist() if self._proves else []
            self._worded = proof, reason_for(proof, self._problem), self._problem.names_behind(rows)
        return self._worded[1:]

    def final_result(self, search: Search | None) -> Result:
        """Return the result once the search has ended. There is none if the clock stopped before it was set up."""
        result = self.result(search)
        return replace(result, stats=replace(result.stats, stopped_by=self._clock.stopped_by or "finished"))

    def result(self, search: Search | None = None) -> Result:
        """Return the result so far. Only given the search can it be a refutation."""
        problem = self._problem
        best, proof, optimises = self._best_accepted(), self.proof, problem.statement.optimises
        reason, proof_rows = self._reason_and_rows(proof)
        closest, violated = None, list(best.missed) if best else []
        if best is not None:
            is_optimal = optimises and self._proves and problem.is_optimal(best, self)
            status = Status.OPTIMAL if is_optimal else Status.FEASIBLE
        elif search is not None and (conflict := self._conflict(search)) is not None:
            status, proof_rows = (
                Status.INFEASIBLE,
                problem.names_behind(conflict, with_tables=MERGED in self._context.blamed),
            )
        else:
            status = Status.UNKNOWN
            if near_miss := self.best or self.near_miss:
                closest = problem.point(near_miss.values)
                violated = problem.statement.judge(closest).broken
        objective = best and problem.objective_of(best.cost)
        return Result(
            status=status,
            objective=objective,
            objectives=() if objective is None else (objective,),
            bound=None if status is Status.INFEASIBLE or not self._proves else problem.objective_of(proof.bound),
            stats=Stats(seconds=self._clock.elapsed, stopped_by=None, **self._context.counts.copy()),
            reason=reason if (optimises and self._proves) or status is Status.INFEASIBLE else None,
            solution=best and problem.assignment(best.point),
            closest=closest and problem.assignment(closest),
            proof_rows=proof_rows,
            violated_rows=problem.names_of(violated),
            _bill=best and problem.statement.bill(best.missed),
        )
