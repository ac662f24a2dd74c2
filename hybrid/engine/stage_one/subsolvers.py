"""Runs the two stages and the search of the whole system side by side, so that naming principals cannot hurt."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from ...core.arrays import Partial
from ...core.context import Context
from ..incumbent import Incumbent, Relay
from ..propagation.residual import Residual
from ..stage_two.portfolio import Portfolio
from ..stage_two.subsolver import SubsolverSpec
from .attempt import Attempt, Report, Task
from .master import MasterProblem
from .sources import Levels, Source
from .two_stage import TwoStageSearch

NAME, SUGGESTED = "two stages", "suggestions"
HEAD_START = 3  # turns; where the first selections settle it, the whole system is never even reduced
TURN_TICKS = 100_000  # of one that attempts nothing
# Against some 10 for all other searches. Where the principals carry all the cost, a selection says more.
SHARE, OPEN_SHARE = 24, 10
SHARE_BESIDE_MULTIPLIERS = 3  # it is then for the proofs, and for what the prices overlook


class StageSubsolver:
    """The two-stage loop as one of the portfolio's searches."""

    def __init__(self, search: TwoStageSearch, attempt: Attempt) -> None:
        self._search = search
        self._attempt = attempt

    def advance(self, ticks: int) -> int | None:
        spent = TURN_TICKS

        def attempt(task: Task) -> Report:
            nonlocal spent
            report = self._attempt(task)
            spent += report.ticks
            return report

        return spent if self._search.step(attempt) else None


@dataclass(eq=False, repr=False)
class _Loop:
    """A two-stage loop, and its arms that no thread is using."""

    name: str
    search: TwoStageSearch
    make_attempt: Callable[[], Attempt]
    idle: list[StageSubsolver] = field(default_factory=list)

    def subsolver(self, *_: object) -> StageSubsolver:
        try:
            return self.idle.pop()
        except IndexError:
            return StageSubsolver(self.search, self.make_attempt())

    def guest(self, share: float) -> SubsolverSpec:
        return SubsolverSpec(self.name, self.subsolver, lambda _: share, is_parallel=True)


class SideBySide:
    """Each starts from the other's best solution, since both report to one incumbent."""

    def __init__(
        self,
        source: Levels,
        suggestions: Source | None,
        master: MasterProblem,
        make_attempt: Callable[[], Attempt],
        root: Callable[[], Residual | None],
        start: Partial,
        incumbent: Incumbent,
        context: Context,
        seed: int,
    ) -> None:
        self._source, self._master, self._root, self._start = source, master, root, start
        self._make_attempt, self._incumbent, self._context, self._seed = make_attempt, incumbent, context, seed
        self._own = _Loop(NAME, TwoStageSearch(source, incumbent, context, seed), make_attempt)
        self._suggested = None
        if suggestions is not None:
            self._suggested = _Loop(SUGGESTED, TwoStageSearch(suggestions, incumbent, context, seed), make_attempt)
        # A plugged-in stage two replaces ours.
        self._searches_whole = context.stage_two is None and (source.leaves_cost_open or not context.wsat)
        self._turns = 0
        self._portfolio: Portfolio | None = None
        self._lock = threading.Lock()

    def step(self) -> bool:
        with self._lock:
            self._turns += 1
            turn = self._turns
        if turn == HEAD_START + 1 and self._searches_whole:
            self._portfolio = self._whole()
        if self._portfolio is not None:
            return self._portfolio.step()
        loop = self._suggested if self._suggested and (turn <= HEAD_START or turn % 2) else self._own
        subsolver = loop.subsolver()
        with self._context.working(loop.name, self._incumbent):
            alive = subsolver.advance(0) is not None
        loop.idle.append(subsolver)
        return alive or loop is not self._own

    def close(self) -> None:
        """The portfolio refers back to this, and would keep its memory until a collection."""
        self._portfolio = None

    def _guests(self) -> list[SubsolverSpec]:
        self._master.read()
        lagrangian, context = self._master.lagrangian, self._context
        share = OPEN_SHARE if self._source.leaves_cost_open else SHARE
        guests = [self._suggested.guest(share)] if self._suggested else []
        if lagrangian is None or context.wsat:
            return [*guests, self._own.guest(share)]
        from . import lagrangian_selections  # only now, as the market's own modules

        ranking = lagrangian_selections.Ranking(lagrangian, self._incumbent)

        def make_subsolver(_: object, seed: int) -> lagrangian_selections.LagrangianSelections:
            return lagrangian_selections.LagrangianSelections(
                ranking, self._master, self._make_attempt(), context, seed
            )

        by_multipliers = SubsolverSpec(lagrangian_selections.NAME, make_subsolver, lambda _: SHARE, is_parallel=True)
        return [*guests, by_multipliers, self._own.guest(SHARE_BESIDE_MULTIPLIERS)]

    def _whole(self) -> Portfolio | None:
        guests, residual = self._guests(), self._root()
        if residual is None:
            return None
        local = Relay(residual, self._incumbent, assumes=False)
        return Portfolio(local, self._context, self._seed, start=self._start[residual.kept], guests=guests)
