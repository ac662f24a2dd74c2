"""One search, from a lowered model and the options to a verified Result."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import Any

import numpy as np

from ..core.context import Clock, Context, current
from ..core.form import MERGED, Indices, NormalForm
from ..core.settings import Wsat
from ..modelling.reals import Number, number, rational, size
from ..modelling.variables import atoms_in
from ..presolve.big_m import Respelling, respell_links
from ..presolve.switches import governing_switches, switches
from ..presolve.unordering import drop_order
from ..propagation.incumbent import Found, Incumbent, Proof, Relay
from ..propagation.propagator import Propagator
from ..propagation.residual import Residual, form_of
from ..result import PluginError, Progress, Result, Stats, Status
from ..stage_one.sources import Levels, Source
from .heuristics.adapters import source_for
from .heuristics.builtin import resolve
from .heuristics.node import Node
from .hints import start_from
from .monitor import Monitor
from .options import named_principals
from .plugin import CheckedStageTwo
from .problem import FAULT, Problem, Solution
from .search import Search

log = logging.getLogger(__name__)
logging.getLogger("hybrid").addHandler(logging.NullHandler())

MAX_AUTO_SIZE = 5_000_000  # in a larger form, to look for principals takes a noticeable part of a short limit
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
        self._principals = None if named is None else problem.indices_of(atoms_in(problem.catalog, named))
        self._heuristic = resolve(options["heuristic"])
        self._next_progress = 0.0
        self._judged: Found | None = None
        self._is_rejected = False
        self._shown = known
        strategy, stage_two = options["strategy"], options["stage_two"]
        wsat = strategy if isinstance(strategy, Wsat) else Wsat() if strategy == "wsat" else None
        self._context = Context(self._clock, wsat, stage_two and CheckedStageTwo(stage_two), options["workers"] == 1)
        form = form_of(problem.system)
        self._clock.reserve(form.size * WIND_DOWN_SECONDS_PER_TICK)
        may_respell = not (wsat or stage_two) and form.size < MAX_AUTO_SIZE  # those are to see the rows as they are
        self._respelling = respell_links(form) if may_respell else Respelling(form)
        form = self._respelling.form
        self._incumbent = _VerifiedIncumbent(problem, form, self._announce, self._note_figures)
        self._note_figures()
        is_steered = named is not None or len(problem.given) or options["heuristic"] is not None or wsat or stage_two
        may_unorder = not is_steered and form.cost.any() and form.size < MAX_AUTO_SIZE
        self._unordering = unordering = drop_order(form) if may_unorder else None
        self._search = Search(
            unordering.form if unordering else form,
            Relay(unordering, self._incumbent, assumes=False) if unordering else self._incumbent,
            self._context,
            given=problem.given,
            start=start_from(problem, options["hint"]),
            seed=int(options["seed"]) % 2**64,
            workers=int(options["workers"]),
            executor=options["executor"],
            make_source=self._source,
            between_steps=self._report_if_due,
        )

    def run(self) -> Result:
        """Once only."""
        try:
            return self._run()
        finally:
            vars(self).clear()  # the callbacks make circles, which would keep the arrays until a collection

    def _run(self) -> Result:
        try:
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

    def _source(self, root: Propagator) -> Source | None:
        if self._principals is None:
            self._principals = self._own_principals(root)
        node = Node(self._problem, root, self._principals, self._search.incumbent, self._clock, self._search.seed)
        source = source_for(self._heuristic, node, self._search)
        if isinstance(source, Levels) and self._unordering:
            source.known_alike = [switch >> 1 for switch in self._unordering.switches]
        return source

    def _own_principals(self, root: Propagator) -> Indices:
        """With none named, only where there is a cost to lower, and no part of the search has been replaced."""
        context, is_asked = self._context, self._options["principal"] is not None
        is_plain = not (context.wsat or context.stage_two or self._options["executor"])
        if not is_asked and not (is_plain and root.form.has_cost and root.form.size < MAX_AUTO_SIZE):
            return np.empty(0, np.int32)
        residual = Residual.of(root)
        return residual.kept.take(switches(residual.form) >> 1 if is_asked else governing_switches(residual.form) >> 1)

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
        elif self._problem.lowered.hidden and not self._problem.lowered.is_exact:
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
        share, amount = self._options["relative_gap"], rational(number(self._options["absolute_gap"]))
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
        problem, rows = self._problem, self._respelling.behind(self._search.conflict())
        if problem.cutoff is None:  # only a top cost can make a soft row matter
            rows = rows[problem.system.weight[rows] == 0]
        return None if problem.leans_on_guess(rows.tolist()) else rows.tolist()

    def _result(self, *, running: bool = False) -> Result:
        problem, incumbent = self._problem, self._incumbent
        best, proof, optimises = self._best(), incumbent.proof, problem.statement.optimises
        has_row = self._proves and proof.row not in (None, MERGED)
        proof_rows = self._respelling.behind(np.array([proof.row], np.int32)).tolist() if has_row else []
        closest, violated = None, list(best.missed) if best else []
        if best is not None:
            is_optimal = optimises and self._proves and problem.is_optimal(best, incumbent)
            status = Status.OPTIMAL if is_optimal else Status.FEASIBLE
        elif (conflict := self._conflict()) is not None:
            status, proof_rows = Status.INFEASIBLE, conflict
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
            reason=proof.method if (optimises and self._proves) or status is Status.INFEASIBLE else None,
            solution=best and problem.assignment(best.point),
            closest=closest and problem.assignment(closest),
            proof_rows=problem.names_behind(proof_rows),
            violated_rows=problem.names_of(violated),
            _bill=best and problem.statement.bill(best.missed),
        )
