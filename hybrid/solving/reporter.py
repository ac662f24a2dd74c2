"""One search, from a lowered model and the options to a verified Result."""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.context import Clock, Context, current
from ..core.form import NormalForm
from ..core.limits import MAX_AUTO_SIZE
from ..core.settings import Wsat
from ..engine.incumbent import Found, Incumbent, Proof, Relay
from ..engine.presolve.big_m import Reformulation, reformulate_big_m
from ..engine.propagation.propagator import Propagator
from ..engine.search import Search, Sources
from ..engine.stage_one.master import MasterProblem
from ..engine.stage_one.principals import Principals
from ..engine.stage_one.sources import Levels
from ..modelling.reals import Number, number, size
from ..modelling.variables import atoms_in
from ..result import PluginError, Progress, Result, Stats, Status
from .heuristics.adapters import restricts, sources_for
from .heuristics.builtin import resolve
from .hints import start_from
from .monitor import Monitor
from .options import available_cores, named_principals
from .plugin import CheckedStageTwo
from .problem import FAULT, Problem, Solution
from .reasons import reason_for, rows_behind

if TYPE_CHECKING:
    from ..engine.presolve.unordering import Unordering

log = logging.getLogger(__name__)
logging.getLogger("hybrid").addHandler(logging.NullHandler())

PROGRESS_SECONDS = 0.1
WIND_DOWN_SECONDS_PER_TICK = 4e-8  # the pass under way, and the one that verifies


class _VerifiedIncumbent(Incumbent):
    """The one door by which a solution leaves a solve."""

    def __init__(
        self, problem: Problem, form: NormalForm, announce: Callable[[], None], note: Callable[[], None]
    ) -> None:
        """It calls `announce` for each better solution, and `note` for each better bound."""
        super().__init__(form, problem.cutoff)
        self._problem = problem
        self._announce, self._note = announce, note

    def _accept(self, found: Found) -> None:
        self._problem.verify(*found)
        if found.cost < self.bound:
            raise AssertionError(FAULT)
        self.best = found
        self._announce()

    def _accept_proof(self, proof: Proof) -> None:
        self.proof = proof
        self._note()


class Solve:
    def __init__(
        self,
        problem: Problem,
        options: dict[str, Any],
        monitor: Monitor,
        known: Solution | None = None,
        share: float = 1,
    ) -> None:
        """Once it has a solution, it takes this share of the time that is left."""
        self.refused: list[tuple[int, int]] = []  # gets what rules out the last solution, if the rules reject it
        self._clock = Clock(options["time_limit"], options["cancel"])
        self._options, self._monitor, self._share = options, monitor, share
        self._problem, self._proves = problem, not problem.guessed
        named = named_principals(options)
        indices = None if named is None else problem.indices_of(atoms_in(problem.catalog, named))
        self._heuristic = resolve(options["heuristic"])
        self._next_progress = 0.0
        self._judged: Found | None = None
        self._worded: tuple[Proof, str, tuple[str, ...]] | None = None
        self._is_rejected = False
        self._shown = known
        strategy, stage_two = options["strategy"], options["stage_two"]
        wsat = strategy if isinstance(strategy, Wsat) else Wsat() if strategy == "wsat" else None
        workers, executor = int(options["workers"]), options["executor"]
        is_repeatable = workers == 1 and executor is None
        self._context = Context(self._clock, wsat, stage_two and CheckedStageTwo(stage_two), is_repeatable)
        # Workers search the whole system, unless the caller has restricted the selections or replaced stage two.
        self._trades = executor is not None and not (stage_two or restricts(self._heuristic))
        form = problem.form()
        self._clock.reserve(form.size * WIND_DOWN_SECONDS_PER_TICK)
        keeps_rows = bool(wsat or stage_two or form.meetings)  # as they are
        may_reformulate = not keeps_rows and form.size < MAX_AUTO_SIZE
        self._reformulation = reformulate_big_m(form) if may_reformulate else Reformulation(form)
        form = self._reformulation.form
        self._incumbent = _VerifiedIncumbent(problem, form, self._announce, self._note_figures)
        self._note_figures()
        is_steered = named is not None or len(problem.given) or options["heuristic"] is not None or keeps_rows
        may_unorder = not is_steered and form.cost.any() and form.size < MAX_AUTO_SIZE
        self._unordering = unordering = _without_order(form) if may_unorder else None
        self._search = Search(
            unordering.form if unordering else form,
            Relay(unordering, self._incumbent, assumes=False) if unordering else self._incumbent,
            self._context,
            given=problem.given,
            start=start_from(problem, options["hint"]),
            seed=int(options["seed"]) % 2**64,
            principals=Principals(indices, options["principal"] is not None, not keeps_rows),
            make_sources=self._sources,
            threads=workers if executor is None or stage_two else min(workers, available_cores()),
            between_steps=self._report_if_due,
            executor=None if self._trades else executor,
            tasks=workers,
        )

    def run(self) -> Result:
        """Once only."""
        try:
            return self._run()
        finally:
            vars(self).clear()  # the callbacks make circles, which would keep the arrays until a collection

    def _run(self) -> Result:
        try:
            with self._remote_searches():
                self._search.run()
        except KeyboardInterrupt:
            self._clock.stop("interrupt")
        except PluginError as error:
            self._clock.stop("error")
            error.result = self._monitor.stamped(self._result())
            raise
        result, last = self._result(), self._incumbent.best
        if last is not None and self._is_rejected:
            self.refused += self._problem.refusals(last.values)
        self._monitor.end_search(result)
        for name, seconds in self._context.seconds_by_search.items():
            log.info("%.3f s went to %s", seconds, name)
        log.info("%s after %.3f s", result.status, result.stats.seconds)
        return result

    def _remote_searches(self) -> AbstractContextManager[None]:
        if not self._trades:
            return nullcontext()
        from ..engine.parallel.remote_search import remote_searches  # few solves need it

        return remote_searches(self._search, self._options["executor"], self._search.tasks)

    def _sources(self, root: Propagator, master: MasterProblem) -> Sources:
        sources = sources_for(self._heuristic, self._problem, root, master, self._search)
        if isinstance(sources.own, Levels) and self._unordering:
            sources.own.known_symmetric = [indicator >> 1 for indicator in self._unordering.indicators]
        return sources

    def _announce(self) -> None:
        finder = current.work.name if current.work else "the start"
        log.info("solution of cost %d after %.3f s, by %s", self._incumbent.cutoff, self._clock.elapsed, finder)
        if self._share < 1:
            self._clock.shorten(self._share)
            self._share = 1
        self._note_figures()
        if self._options["on_solution"] is not None:
            earlier, result = self._shown, self._result(running=True)
            if self._shown is not earlier:
                self._obey(self._options["on_solution"](self._monitor.stamped(result)))
        elif self._problem.lowered.auxiliary and not self._problem.lowered.is_exact:
            self._best()  # now, since the rules may reject every later one
        self._next_progress = 0
        self._report_if_due()

    def _note_figures(self) -> None:
        incumbent = self._incumbent
        cost = min((own.cost for own in (incumbent.best, self._shown) if own is not None), default=None)
        is_refuted = cost is None and incumbent.settled
        self._monitor.note(
            None if cost is None else self._problem.objective_of(cost), None if is_refuted else self._bound
        )
        may_stop = cost is not None and self._proves and not incumbent.settled and self._is_near(cost)
        if may_stop and (verified := self._best()) and self._is_near(verified.cost):
            self._clock.stop("gap")

    @property
    def _bound(self) -> float | None:
        return self._problem.objective_of(self._incumbent.bound) if self._proves else None

    def _is_near(self, cost: Number) -> bool:
        share, amount = self._options["relative_gap"], number(self._options["absolute_gap"])
        allowed = max(share * size(cost), amount * self._problem.lowered.scale)
        return bool(allowed and cost - self._incumbent.bound <= allowed)

    def _report_if_due(self) -> None:
        on_progress = self._options["on_progress"]
        if (on_progress is None and not self._options["log"]) or self._clock.elapsed < self._next_progress:
            return
        with self._incumbent._lock:  # so that callbacks never overlap
            self._next_progress = self._clock.elapsed + PROGRESS_SECONDS
            self._monitor.print_if_due()
            if on_progress is not None:
                self._obey(on_progress(self._progress()))

    def _progress(self) -> Progress:
        best = self._incumbent.best or self._shown
        return Progress(
            seconds=self._monitor.seconds,
            has_solution=best is not None,
            objective=best and self._problem.objective_of(best.cost),
            bound=self._bound,
            selections=self._context.counts["selections"],
            aim=self._monitor.aim,
        )

    def _obey(self, reply: object) -> None:
        if reply is True or reply is np.True_:
            self._clock.stop("callback")

    def _best(self) -> Solution | None:
        """By the model's own rules, which can make it cheaper than the search knows."""
        found = self._incumbent.best
        if found is not None and found is not self._judged:
            self._judged, solution = found, self._problem.solution(*found)
            self._is_rejected = solution is None
            if solution is not None and (self._shown is None or solution.cost < self._shown.cost):
                self._shown = solution
        return self._shown

    def _conflict(self) -> list[int] | None:
        """The rows that refute the model, if it is refuted."""
        if not self._incumbent.settled or self._incumbent.best is not None:
            return None
        problem, proof = self._problem, self._incumbent.proof
        derived = rows_behind(proof) if proof.derivations and problem.cutoff is None else np.empty(0, np.int32)
        rows = self._reformulation.behind(derived if len(derived) else self._search.conflict())
        if problem.cutoff is None:  # only a top cost can make a soft row matter
            rows = rows[problem.system.weight[rows] == 0]
        return None if problem.leans_on_guess(rows.tolist()) else rows.tolist()

    def _grounds(self, proof: Proof) -> tuple[str, tuple[str, ...]]:
        """The reason, and the names behind the one row that gives the bound. They may be many, and so are kept."""
        if self._worded is None or self._worded[0] is not proof:
            rows = self._reformulation.behind(rows_behind(proof)).tolist() if self._proves else []
            self._worded = proof, reason_for(proof, self._problem), self._problem.names_behind(rows)
        return self._worded[1:]

    def _result(self, *, running: bool = False) -> Result:
        problem, incumbent = self._problem, self._incumbent
        best, proof, optimises = self._best(), incumbent.proof, problem.statement.optimises
        reason, proof_rows = self._grounds(proof)
        closest, violated = None, list(best.missed) if best else []
        if best is not None:
            is_optimal = optimises and self._proves and problem.is_optimal(best, incumbent)
            status = Status.OPTIMAL if is_optimal else Status.FEASIBLE
        elif (conflict := self._conflict()) is not None:
            status, proof_rows = Status.INFEASIBLE, problem.names_behind(conflict)
        else:
            status = Status.UNKNOWN
            if near_miss := incumbent.best or incumbent.near_miss:
                closest = problem.point(near_miss.values)
                violated = problem.statement.judge(closest).broken
        stopped_by = None if running else self._clock.stopped_by or "finished"
        objective = best and problem.objective_of(best.cost)
        return Result(
            status=status,
            objective=objective,
            objectives=() if objective is None else (objective,),
            bound=None if status is Status.INFEASIBLE or not self._proves else problem.objective_of(proof.bound),
            stats=Stats(seconds=self._clock.elapsed, stopped_by=stopped_by, **self._context.counts.copy()),
            reason=reason if (optimises and self._proves) or status is Status.INFEASIBLE else None,
            solution=best and problem.assignment(best.point),
            closest=closest and problem.assignment(closest),
            proof_rows=proof_rows,
            violated_rows=problem.names_of(violated),
            _bill=best and problem.statement.bill(best.missed),
        )


def _without_order(form: NormalForm) -> Unordering | None:
    from ..engine.presolve.unordering import drop_order  # a steered solve never needs it

    return drop_order(form)
