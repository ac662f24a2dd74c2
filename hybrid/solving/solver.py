"""One solve, from a model's options to a verified Result."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..core.context import Clock, Context, current
from ..core.form import MERGED, Indices, NormalForm
from ..core.settings import Wsat
from ..presolve.switches import governing_switches, switches
from ..propagation.incumbent import Found, Incumbent
from ..propagation.propagator import Propagator
from ..propagation.residual import Residual, form_of
from ..result import Assignment, PluginError, Progress, Result, Stats, Status
from ..stage_one.sources import Source
from .heuristics.adapters import source_for
from .heuristics.builtin import resolve
from .heuristics.node import Node
from .options import literals_given, start_from
from .plugin import CheckedStageTwo
from .problem import Problem
from .search import Search

log = logging.getLogger(__name__)
logging.getLogger("hybrid").addHandler(logging.NullHandler())

MAX_AUTO_SIZE = 5_000_000  # in a larger form, to look for principals takes a noticeable part of a short limit
PROGRESS_SECONDS = 0.1
WIND_DOWN_SECONDS_PER_TICK = 4e-8  # the pass under way, and the one that verifies


class _VerifiedIncumbent(Incumbent):
    """The one door by which a solution leaves the engine."""

    def __init__(self, problem: Problem, form: NormalForm, announce: Callable[[], None]) -> None:
        super().__init__(form, problem.cutoff)
        self._system = problem.system
        self._announce = announce

    def _accept(self, found: Found) -> None:
        violated, cost = self._system.evaluate(found.values)
        if len(violated) or cost != found.cost or cost < self.bound:
            raise AssertionError("a solution failed verification, which is a fault in hybrid; please report it")
        self.best = found
        self._announce()


class Solve:
    def __init__(self, freeze: Callable[[], Problem], options: dict[str, Any]) -> None:
        self._clock = Clock(options["time_limit"], options["cancel"])
        self._options = options
        self._problem = problem = freeze()
        named = options["principal"]
        is_left_open = named is None or (isinstance(named, str) and named == "auto")
        self._principals = None if is_left_open else problem.catalog.indices_of(named)
        self._heuristic = resolve(options["heuristic"])
        self._next_progress = 0.0
        self._shown: Found | None = None
        strategy, stage_two = options["strategy"], options["stage_two"]
        wsat = strategy if isinstance(strategy, Wsat) else Wsat() if strategy == "wsat" else None
        self._context = Context(self._clock, wsat, stage_two and CheckedStageTwo(stage_two), options["workers"] == 1)
        form = form_of(problem.system)
        self._clock.reserve(form.size * WIND_DOWN_SECONDS_PER_TICK)
        self._incumbent = _VerifiedIncumbent(problem, form, self._announce)
        self._search = Search(
            form,
            self._incumbent,
            self._context,
            given=literals_given(problem.catalog, options["fix"] or {}),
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
            error.result = self._result()
            raise
        result = self._result()
        for name, seconds in self._context.seconds_by_search.items():
            log.info("%.3f s went to %s", seconds, name)
        log.info("%s after %.3f s", result.status, result.stats.seconds)
        return result

    def _source(self, root: Propagator) -> Source | None:
        if self._principals is None:
            self._principals = self._own_principals(root)
        node = Node(self._problem, root, self._principals, self._incumbent, self._clock, self._search.seed)
        return source_for(self._heuristic, node, self._search)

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
        if self._options["on_solution"] is not None:
            earlier, result = self._shown, self._result(running=True)
            if self._shown is not earlier:
                self._obey(self._options["on_solution"](result))
        self._next_progress = 0
        self._report_if_due()

    def _report_if_due(self) -> None:
        if self._options["on_progress"] is None or self._clock.elapsed < self._next_progress:
            return
        with self._incumbent._lock:  # so that callbacks never overlap
            self._next_progress = self._clock.elapsed + PROGRESS_SECONDS
            best = self._incumbent.best
            progress = Progress(
                seconds=self._clock.elapsed,
                has_solution=best is not None,
                objective=best and self._problem.objective_of(best.cost),
                bound=self._problem.objective_of(self._incumbent.bound),
                selections=self._context.counts["selections"],
            )
            self._obey(self._options["on_progress"](progress))

    def _obey(self, reply: object) -> None:
        if reply is True or reply is np.True_:
            self._clock.stop("callback")

    def _best(self) -> Found | None:
        """The best solution, with its helpers put right, which can make it cheaper than the search knows."""
        best = self._incumbent.best
        if best is not None and self._problem.catalog.helpers:
            values = self._problem.with_true_helpers(best.values)
            best = Found(values, self._problem.verified_cost(values))
        if best is not None and (self._shown is None or best.cost < self._shown.cost):
            self._shown = best
        return self._shown

    def _names(self, rows: list[int]) -> Iterator[str]:
        return (self._problem.row_names[row] for row in rows if row < self._problem.own_rows)

    def _result(self, *, running: bool = False) -> Result:
        problem, incumbent = self._problem, self._incumbent
        best, proof = self._best(), incumbent.proof
        proof_rows = [] if proof.row is None or proof.row == MERGED else [proof.row]
        if best is not None:
            status = (
                Status.OPTIMAL
                if problem.optimises and (incumbent.settled or best.cost <= proof.bound)
                else Status.FEASIBLE
            )
        elif incumbent.settled:
            rows = self._search.conflict()
            if problem.cutoff is None:  # only a top cost can make a soft row matter
                rows = rows[problem.system.weight[rows] == 0]
            status, proof_rows = Status.INFEASIBLE, rows.tolist()
        else:
            status = Status.UNKNOWN
        shown = best and best.values
        if status is Status.UNKNOWN and incumbent.near_miss is not None:
            shown = problem.with_true_helpers(incumbent.near_miss.values)
        assignment = None if shown is None else Assignment(problem.catalog, shown)
        violated = []
        if shown is not None and (best is None or problem.system.weight.any()):
            of_interest = (problem.system.weight > 0) == (best is not None)
            violated = np.flatnonzero(problem.system.distances(shown) * of_interest).tolist()
        stopped_by = None if running else self._clock.stopped_by or "finished"
        return Result(
            status=status,
            objective=best and problem.objective_at(*best),
            bound=None if status is Status.INFEASIBLE else problem.objective_of(proof.bound),
            stats=Stats(seconds=self._clock.elapsed, stopped_by=stopped_by, **self._context.counts.copy()),
            reason=proof.method if problem.optimises or status is Status.INFEASIBLE else None,
            solution=assignment if best else None,
            closest=None if best else assignment,
            proof_rows=tuple(dict.fromkeys(self._names(proof_rows))),
            violated_rows=tuple(self._names(violated)),
        )
