"""The flow of one search: propagate, then either the two stages or stage two alone, with the LP beside."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import closing, nullcontext
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ..core.arrays import UNSET, Indices, Partial, literals_of
from ..core.checkpoints import interruptible
from ..core.context import Context
from ..core.form import MERGED, NormalForm
from .incumbent import Incumbent, Relay
from .parallel.channel import Channel
from .parallel.remote_attempts import Job, attempt_remotely
from .parallel.threads import Step, WorkerThreads
from .propagation.propagator import Propagator
from .propagation.residual import Residual
from .root_bounds import LATE_WAIT, LEAST_WAIT, bound_by_lp, bound_whole
from .stage_one.attempt import Attempt, Attempter, Report, Task
from .stage_one.enumerator import Brancher
from .stage_one.master import MasterProblem
from .stage_one.principals import Principals
from .stage_one.sources import Levels, Source
from .stage_one.subsolvers import stage_one_subsolvers
from .stage_one.two_stage import TwoStageSearch
from .stage_two.portfolio import Portfolio
from .stage_two.subsolver import SubsolverSpec

HEAD_START = 3  # turns of stage one alone; where those settle the problem, no portfolio is ever set up
IDLE_SECONDS = 0.5  # between two looks at an executor without workers
QUICK_SIZE = 1_000_000  # a smaller form is propagated, and its hint tried, even with no time left


class Sources(NamedTuple):
    own: Source | None  # None if there is nothing to enumerate
    suggestions: Source | None = None  # beside the levels


@dataclass(eq=False, repr=False)
class Search:
    """One search of the incumbent's form. It reports all that it finds to the incumbent."""

    incumbent: Incumbent
    context: Context
    given: Indices  # literals that are fixed for this solve
    start: Partial
    seed: int
    principals: Principals
    make_sources: Callable[[Search, Propagator, MasterProblem], Sources]  # given the propagated root
    threads: int = 1
    between_steps: Callable[[], None] = lambda: None
    is_home: bool = True  # a remote search leaves the bounds that need no seed to that at home
    executor: Executor | None = None  # for single attempts
    tasks: int = 0  # in flight there
    extra: Sequence[SubsolverSpec] = ()  # for the portfolio of the whole
    on_set_up: Callable[[], None] = lambda: None  # called just before the threads start

    @property
    def form(self) -> NormalForm:
        return self.incumbent.form

    def run(self) -> None:
        """Search until the incumbent is settled or the clock stops."""
        root = self._propagate() if self.form.size < QUICK_SIZE or self.context.clock.running else None
        if root is None:
            return
        self._try_start(root)
        if self.incumbent.settled or not self.context.clock.running:
            return
        with interruptible(self.context.clock):
            principals = self.principals.find(root)
        master = MasterProblem(root, self.given, principals, self.incumbent, self.context)
        sources = self.make_sources(self, root, master)
        with WorkerThreads(self.context.clock, self.incumbent) as threads:
            if sources.own is None:
                self._search_whole(threads, Residual.of(root), master)
            else:
                self._search_in_two_stages(threads, sources.own, sources.suggestions, master)

    def levels(self, root: Propagator, master: MasterProblem, branch: Brancher) -> Levels:
        """Make the systematic source of selections, with this branching rule."""
        symmetric = self.principals.known_symmetric
        return Levels(root, master, branch, self.start, self.incumbent, self.context, self.seed, symmetric)

    def conflict(self) -> Indices:
        """Return the model's rows behind the refutation that the search has found."""
        state = Propagator(self.form, self.incumbent.cutoff)
        if state.propagate_root() and state.assume(self.given):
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
        if not (root.propagate_root() and root.assume(self.given)):
            self.incumbent.prove(self.incumbent.cutoff, "propagation")
            return None
        bound = root.lower_bound()
        row = int(self.form.origin[root.bounding_row]) if root.bounding_row >= 0 else None
        self.incumbent.prove(bound, "propagation", row)
        if row is not None and self.incumbent.settled:
            self.context.blame(np.array([row], np.int32))
        return root

    def _try_start(self, root: Propagator) -> None:
        """Offer the warm start as the first solution, if it can be completed to one."""
        hinted, depth = np.flatnonzero(self.start != UNSET), root.depth
        if len(hinted) and root.assume(literals_of(self.start, hinted)):
            rest = np.flatnonzero(root.values == UNSET)
            if root.dive(np.asarray(2 * rest + (self.form.cost[2 * rest + 1] == 0), np.int32)):
                self.incumbent.offer(root.values.astype(np.uint8), root.incurred_cost)
        root.undo(depth)

    def _search_whole(self, threads: WorkerThreads, residual: Residual, master: MasterProblem) -> None:
        from .stage_two.components import ComponentSearch, split  # two stages never need it

        form, start = residual.form, self.start[residual.kept]
        self.context.note_residual(form)
        if not self.context.clock.running:
            return
        local = Relay(residual, self.incumbent, assumes=False)
        if self.is_home:
            threads.beside(partial(bound_whole, residual, master, self.incumbent, self.context))
        parts = split(form)
        self.on_set_up()
        if len(parts) == 1:
            portfolio = Portfolio(local, self.context, self.seed, start=start, extra=self.extra)
            threads.run(portfolio.step, self.threads, self.between_steps)
            return
        search = ComponentSearch(form, parts, local, self.context, self.seed, start)
        try:
            threads.run(search.step, self.threads, self.between_steps)
        finally:
            search.join()

    def _search_in_two_stages(
        self, threads: WorkerThreads, source: Source, suggestions: Source | None, master: MasterProblem
    ) -> None:
        incumbent, context = self.incumbent, self.context
        job = Job(replace(self.form), self.given, self.start, context.wsat, context.stage_two)  # without cached columns
        with nullcontext() if self.executor is None else closing(Channel(self.executor, job, context.clock)) as channel:
            if self.is_home:
                wait = LEAST_WAIT + LATE_WAIT * self.form.size
                threads.beside(partial(bound_by_lp, self._root_residual, incumbent, context, wait))
            make_attempt = partial(self._make_attempt, master, channel if context.stage_two else None)
            loop = partial(TwoStageSearch, make_attempt, incumbent, context, self.seed)
            own, suggested = loop("two stages", source), loop("suggestions", suggestions) if suggestions else None
            # A generator waits for the first attempt at each of its selections, so only revisits go to the executor.
            if channel and context.stage_two is None:
                for _ in range(self.tasks):
                    threads.beside(partial(self._revisit_remotely, own, channel))
            is_restricted = not isinstance(source, Levels) or context.stage_two is not None
            adds_portfolio = not is_restricted and (master.leaves_cost_open or not context.wsat)
            self.on_set_up()
            threads.run(self._turns(own, suggested, master, adds_portfolio), self.threads, self.between_steps)

    def _turns(
        self, own: TwoStageSearch, suggested: TwoStageSearch | None, master: MasterProblem, adds_portfolio: bool
    ) -> Step:
        """Return the threads' step: first a turn of stage one, and later one of a portfolio that includes stage one."""
        turns, portfolio = itertools.count(1), None

        def step() -> bool:
            nonlocal portfolio
            turn = next(turns)
            if turn == HEAD_START + 1 and adds_portfolio:
                extra = [*self.extra, *stage_one_subsolvers(own, suggested, master, self.incumbent, self.context)]
                if residual := self._root_residual():
                    local, start = Relay(residual, self.incumbent, assumes=False), self.start[residual.kept]
                    portfolio = Portfolio(local, self.context, self.seed, start=start, extra=extra)
            if portfolio is not None:
                return portfolio.step()
            loop = suggested if suggested and (turn <= HEAD_START or turn % 2) else own
            with self.context.working(loop.name, self.incumbent):
                return loop.advance() is not None or loop is not own

        return step

    def _make_attempt(self, master: MasterProblem, channel: Channel[Job] | None) -> Attempt:
        """Make an `Attempt` that uses the channel while that works, and sets itself up locally only when it must."""
        at_home = cache(partial(Attempter, self.form, self.given, self.start, self.incumbent, self.context, master))

        def attempt(task: Task) -> Report:
            if channel and channel.usable:
                return attempt_remotely(channel, self.incumbent, self.context, task)
            return at_home()(task)

        return attempt

    def _revisit_remotely(self, search: TwoStageSearch, channel: Channel[Job]) -> None:
        clock, attempt = self.context.clock, partial(attempt_remotely, channel, self.incumbent, self.context)
        while clock.running and not (self.incumbent.settled or channel.is_broken):
            if not channel.usable:
                clock.sleep(IDLE_SECONDS)
            elif search.step(attempt, selects=False) is None:
                return

    def _root_residual(self) -> Residual | None:
        root = self._propagate()
        return None if root is None else Residual.of(root)
