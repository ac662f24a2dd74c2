"""The flow of one solve: propagate, then either the two stages or stage two alone, with the LP beside."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..core.context import Clock, Context
from ..core.form import MERGED, UNSET, Indices, NormalForm, Partial, literals_of
from ..proofs import relaxation
from ..propagation.incumbent import Incumbent, Relay
from ..propagation.propagator import Propagator
from ..propagation.residual import Residual
from ..stage_one.attempt import Attempt, Attempter, Report, Task
from ..stage_one.beside import SideBySide
from ..stage_one.remote import Job, RemoteAttempter
from ..stage_one.sources import Levels, Source
from ..stage_one.two_stage import TwoStageSearch
from ..stage_two.components import ComponentSearch, split
from ..stage_two.portfolio import Portfolio
from .crew import Crew, Step

FIRST_LP_SECONDS = 1.5  # a slower LP is tried again with twice as long, after a pause
LP_PAUSE = 5  # times that long, so that the LP takes little from the searches
QUICK_SIZE = 1_000_000  # a smaller form is propagated, and its hint tried, even with no time left


@dataclass
class Search:
    form: NormalForm
    incumbent: Incumbent
    context: Context
    given: Indices  # literals that are fixed for this solve
    start: Partial
    seed: int
    workers: int
    executor: Executor | None
    # Given the propagated root, stage one's source; or None, if there is nothing to enumerate.
    make_source: Callable[[Propagator], Source | None]
    between_steps: Callable[[], None]

    def run(self) -> None:
        root = self._propagate() if self.form.size < QUICK_SIZE or self.context.clock.running else None
        if root is None:
            return
        self._try_start(root)
        if self.incumbent.settled or not self.context.clock.running:
            return
        if self.executor is not None:
            importlib.import_module("highspy")  # now, since a pool may fork while a thread of ours holds its lock
        source = self.make_source(root)
        with Crew(self.context.clock, self.incumbent) as crew:
            if source is None:
                self._search_whole(crew, Residual.of(root))
            else:
                self._search_in_two_stages(crew, source)

    def conflict(self) -> Indices:
        """After a refutation: the model's rows behind it."""
        state = Propagator(self.form, self.incumbent.cutoff)
        if state.start_up() and state.assume(self.given):
            if MERGED in (*self.context.blamed, self.incumbent.proof.row):  # by way of presolve or a cut
                return np.unique(self.form.origin)
            rows = np.flatnonzero(np.isin(self.form.origin, list(self.context.blamed)))
        elif state.conflict >= 0:
            rows = np.array([state.conflict])
        else:  # the cost limit or a fixed variable, which no single row shows
            rows = np.flatnonzero(state.evidence | (self.form.weight > 0))
        return np.unique(self.form.origin[state.explain(rows.astype(np.int32))])

    def _propagate(self) -> Propagator | None:
        root = Propagator(self.form, self.incumbent.cutoff)
        if not (root.start_up() and root.assume(self.given)):
            self.incumbent.prove(self.incumbent.cutoff, "propagation")
            return None
        bound = root.lower_bound()
        row = int(self.form.origin[root.bounding_row]) if root.bounding_row >= 0 else None
        self.incumbent.prove(bound, "propagation", row)
        if row is not None and self.incumbent.settled:
            self.context.blame(np.array([row], np.int32))
        return root

    def _try_start(self, root: Propagator) -> None:
        """A warm start that is still a solution is the first incumbent."""
        hinted, depth = np.flatnonzero(self.start != UNSET), root.depth
        if len(hinted) and root.assume(literals_of(self.start, hinted)):
            rest = np.flatnonzero(root.values == UNSET)
            if root.dive(np.asarray(2 * rest + (self.form.cost[2 * rest + 1] == 0), np.int32)):
                self.incumbent.offer(root.values.astype(np.uint8), root.floor)
        root.undo(depth)

    def _search_whole(self, crew: Crew, residual: Residual) -> None:
        form, start = residual.form, self.start[residual.kept]
        self.context.note_residual(form)
        if not self.context.clock.running:
            return
        local = Relay(residual, self.incumbent, assumes=False)
        crew.beside(partial(self._bound_by_lp, lambda: residual, eager=form.has_cost))
        parts = split(form)
        if len(parts) == 1:
            portfolio = Portfolio(local, self.context, self.seed, start=start)
            crew.run(lambda: portfolio.step, self.workers, self.between_steps)
            return
        search = ComponentSearch(form, parts, local, self.context, self.seed, start)
        try:
            crew.run(lambda: search.step, self.workers, self.between_steps)
        finally:
            search.join()

    def _search_in_two_stages(self, crew: Crew, source: Source) -> None:
        search = TwoStageSearch(source, self.incumbent, self.context, self.seed)
        job = Job(self.form, self.given, self.start, self.context.wsat, self.context.stage_two)
        remote = self.executor and RemoteAttempter(self.executor, job, self.incumbent, self.context)

        def make_attempt() -> Attempt:
            local: Attempter | None = None

            def attempt(task: Task) -> Report:
                nonlocal local
                if remote and remote.usable:
                    return remote(task)
                local = local or Attempter(self.form, self.given, self.start, self.incumbent, self.context)
                return local(task)

            return attempt

        # A generator's selections may be a restriction, a plugged-in stage two replaces ours, and an executor's
        # threads only wait.
        both = None
        if isinstance(source, Levels) and self.context.stage_two is None and remote is None:
            shared = self._root_residual, self.start, self.incumbent, self.context, self.seed
            both = (
                SideBySide(search, source, make_attempt, *shared)
                if source.leaves_cost_open or not self.context.wsat
                else None
            )

        def make_step() -> Step:
            return both.step if both else partial(search.step, make_attempt())

        crew.beside(partial(self._bound_by_lp, self._root_residual, eager=False))
        try:
            crew.run(make_step, self.workers, self.between_steps)
        finally:
            if remote:
                remote.close()
            if both:
                both.close()

    def _root_residual(self) -> Residual | None:
        root = self._propagate()
        return None if root is None else Residual.of(root)

    def _bound_by_lp(self, root: Callable[[], Residual | None], *, eager: bool) -> None:
        """Wait first: the search may end long before an LP of this size could."""
        clock = self.context.clock
        clock.sleep(0.05 + self.form.size * (1e-6 if eager else 2e-5))
        residual = root() if clock.running and self.form.size <= relaxation.MAX_SIZE else None
        if residual is None or not residual.form.rows:
            return
        form = residual.form
        seconds = FIRST_LP_SECONDS
        while (
            relaxed := relaxation.Relaxation(form, Clock(min(seconds, clock.remaining), clock)).solve_whole()
        ).paused:
            seconds *= 2
            clock.sleep(LP_PAUSE * seconds)
            if not clock.running:
                return
        if relaxed.certificate is not None:
            self.incumbent.prove(relaxed.certificate.bound, "the LP relaxation")
        elif relaxed.refuting_rows is not None:
            self.context.blame(form.origin[relaxed.refuting_rows])
            self.incumbent.prove(self.incumbent.cutoff, "the LP relaxation")
