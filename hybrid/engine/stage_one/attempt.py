"""Tries one selection: propagate it, build its residual and search that for a limited time."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...core.arrays import UNSET, Indices, Partial, Values
from ...core.context import Context
from ...core.form import MERGED, NormalForm
from ...core.limits import HUGE
from ..incumbent import Found, Incumbent, Relay
from ..propagation.propagator import Propagator
from ..propagation.residual import Residual, system_of
from ..stage_two.portfolio import Portfolio
from .master import MasterProblem
from .screening import Screen, Screened

if TYPE_CHECKING:
    from .assumption_cores import CoreExtractor

SECONDS_PER_EFFORT = 0.02  # the budget of a plugged-in stage two, which cannot count our ticks
SET_UP_TICKS = 500_000  # Python's part of an attempt
SCREEN_TICKS = 30_000  # and of one that a bound ends
PAUSED = 2  # searches kept for their selections' next attempts: their weights are what those would learn again
LEAST_PAUSED = 20_000_000  # ticks; a shorter search is not worth its memory
LEAST_SIZE = 10_000  # a smaller residual is budgeted as if it were this large


class Task(NamedTuple):
    literals: Indices
    effort: int  # in passes over the residual
    seed: int


class Report(NamedTuple):
    bound: int  # no solution with this selection is both cheaper than this and below the cutoff
    cost: int | None = None  # of the solution found, if it was an improvement
    violations: int | None = None  # the fewest violated rows, if there was a search but no solution
    ticks: int = 0
    nogood: Indices | None = None  # if refuted: the literals to blame
    values: Values | None = None  # of the solution


Attempt = Callable[[Task], Report]


class Attempter:
    """Runs attempts, and keeps the propagated root between them. Each thread needs its own."""

    def __init__(
        self,
        form: NormalForm,
        given: Indices,
        start: Partial,
        incumbent: Incumbent,
        context: Context,
        master: MasterProblem | None = None,
    ) -> None:
        self._given = given
        self._core_extractor: CoreExtractor | None = None
        self._start = start
        self._incumbent = incumbent
        self._context = context
        self._state = Propagator(form, incumbent.cutoff)
        self._consistent = self._state.propagate_root() and self._state.assume(given)
        self._root_depth = self._state.depth
        self._screen = None if master is None else Screen(master, incumbent, context)
        self._paused: dict[bytes, Portfolio] = {}

    def __call__(self, task: Task) -> Report:
        if self._screen is None or not self._consistent or task.literals.tobytes() in self._paused:
            return self._explained(task, self._attempt(task, None))
        screened = self._screen(task.literals)
        if screened.nogood is not None:
            return Report(screened.bound, ticks=screened.ticks + SCREEN_TICKS, nogood=screened.nogood)
        report = self._explained(task, self._attempt(task, screened))
        return report._replace(bound=max(report.bound, screened.bound), ticks=report.ticks + screened.ticks)

    @property
    def _saves_memory(self) -> bool:
        """Whether to do without paused searches and nogoods, which take some copies of a huge form for each thread."""
        return self._state.form.size >= HUGE and self._incumbent.best is not None

    def _explained(self, task: Task, report: Report) -> Report:
        """Blame the rows and the literals that refuted the selection, if it is refuted."""
        if self._incumbent.best is None and report.bound >= self._incumbent.cutoff:
            self._context.blame(self._state.form.origin[self._state.evidence > 0])
            self._state.evidence[:] = False
        incumbent, clock = self._incumbent, self._context.clock
        is_refuted = report.cost is None and report.bound >= incumbent.cutoff
        if is_refuted and len(task.literals) > 1 and clock.running and not self._saves_memory:
            from .assumption_cores import LEAST_TICKS, CoreExtractor  # an easy solve refutes nothing

            self._core_extractor = self._core_extractor or CoreExtractor(self._state.form, self._given, self._context)
            nogood = self._core_extractor.nogood(
                task.literals, incumbent.cutoff, report.ticks, explains=incumbent.best is None
            )
            return report._replace(nogood=nogood, ticks=report.ticks + LEAST_TICKS)
        return report

    def _attempt(self, task: Task, screened: Screened | None) -> Report:
        if portfolio := self._paused.pop(task.literals.tobytes(), None):
            return self._search(portfolio, task, SET_UP_TICKS)
        state = self._state
        state.undo(self._root_depth)
        state.cutoff = self._incumbent.cutoff
        if not self._consistent:
            return Report(state.cutoff)
        # The published search and a plugged-in one get the residual as it is.
        lagrangian = screened.selection_bound if screened and self._context.is_auto else None
        # Without a solution, a refutation must rest on rows that can be blamed, and so on no bound from elsewhere.
        known = screened.bound if screened and self._incumbent.best else state.form.offset
        too_costly = lagrangian.ruled_out(state.cutoff) if lagrangian and self._incumbent.best else task.literals[:0]
        if not state.assume(np.concatenate([task.literals, too_costly])):
            return Report(state.cutoff)
        if (bound := max(state.lower_bound(), state.ascent_bound(), known)) >= state.cutoff:
            return Report(state.cutoff)
        residual = Residual.of(state)
        self._context.note_residual(residual.form)
        local = Relay(residual, self._incumbent, assumes=True)
        local.prove(bound, "propagation")
        if not self._context.clock.running:
            return Report(bound)
        ticks = 10 * state.form.size + SET_UP_TICKS
        if self._context.stage_two is not None:
            self._use_plugin(residual.form, local, task)
            return self._report(local, None, ticks)
        start = (lagrangian.start(self._nearest()) if lagrangian else self._nearest())[residual.kept]
        return self._search(Portfolio(local, self._context, task.seed, start=start, is_whole=False), task, ticks)

    def _search(self, portfolio: Portfolio, task: Task, set_up: int) -> Report:
        local, before, earlier = portfolio.shared.plain, portfolio.spent, portfolio.shared.plain.best
        portfolio.run(before + task.effort * max(local.form.extent, LEAST_SIZE))
        if not (local.settled or self._saves_memory or self._context.wsat) and portfolio.spent >= LEAST_PAUSED:
            self._paused[task.literals.tobytes()] = portfolio
        kept = sorted(self._paused.items(), key=lambda pair: (pair[1].shared.plain.settled, -pair[1].spent))
        self._paused = dict(kept[:PAUSED])
        return self._report(local, earlier, set_up + portfolio.spent - before)

    def _nearest(self) -> Partial:
        """Return the best assignment so far, for stage two to repair. The published search starts from nothing."""
        known = self._incumbent.best or (self._incumbent.near_miss if (self._start == UNSET).all() else None)
        return self._start if known is None or self._context.wsat else known.values.astype(np.int8)

    def _use_plugin(self, form: NormalForm, local: Incumbent, task: Task) -> None:
        assert self._context.stage_two is not None
        cutoff, seconds = local.cutoff, min(task.effort * SECONDS_PER_EFFORT, self._context.clock.remaining)
        values, finished = self._context.stage_two(form, cutoff, seconds, task.seed % 2**31)
        if values is not None:
            local.offer(values, system_of(form).evaluate(values)[1])
        if finished:
            self._context.blame(form.origin)
            local.prove(cutoff, "the stage-two solver")

    def _report(self, local: Incumbent, earlier: Found | None, ticks: int) -> Report:
        bound = local.bound
        if local.worst_optimum < self._incumbent.bound and bound < self._incumbent.cutoff:  # all its costs are refuted
            self._context.blame(np.array([MERGED], np.int32))
            bound = self._incumbent.cutoff
        violations = local.near_miss.violations if local.near_miss and not local.best else None
        if local.best is None or local.best is earlier:
            return Report(bound, None, violations, ticks)
        return Report(bound, local.best.cost, violations, ticks, values=local.expand(local.best.values))
