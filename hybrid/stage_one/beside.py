"""Runs the two stages and the search of the whole system side by side, so that naming principals cannot hurt."""

from __future__ import annotations

import threading
from collections.abc import Callable

import numpy as np

from ..core.context import Context
from ..core.form import Floats, Partial
from ..propagation.incumbent import Incumbent, Relay
from ..propagation.residual import Residual
from ..stage_two.arms import Search
from ..stage_two.portfolio import Portfolio
from .attempt import Attempt, Report, Task
from .sources import Levels
from .two_stage import TwoStageSearch

NAME = "two stages"
HEAD_START = 3  # turns; where the first selections settle it, the whole system is never even reduced
TURN_TICKS = 100_000  # of one that attempts nothing
# Against some 10 for all other searches. Where the principals carry all the cost, a selection says more.
SHARE, OPEN_SHARE = 24, 10


class StageArm:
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


class SideBySide:
    """Each starts from the other's best solution, since both report to one incumbent."""

    def __init__(
        self,
        search: TwoStageSearch,
        source: Levels,
        make_attempt: Callable[[], Attempt],
        root: Callable[[], Residual | None],
        start: Partial,
        incumbent: Incumbent,
        context: Context,
        seed: int,
    ) -> None:
        self._search, self._source, self._root, self._start = search, source, root, start
        self._make_attempt, self._incumbent, self._context, self._seed = make_attempt, incumbent, context, seed
        self._idle: list[StageArm] = []
        self._turns = 0
        self._portfolio: Portfolio | None = None
        self._lock = threading.Lock()

    def step(self) -> bool:
        with self._lock:
            self._turns += 1
            is_builder = self._turns == HEAD_START + 1
        if is_builder:
            self._portfolio = self._whole()
        if self._portfolio is not None:
            return self._portfolio.step()
        arm = self._arm()
        with self._context.working(NAME, self._incumbent):
            alive = arm.advance(0) is not None
        self._idle.append(arm)
        return alive

    def close(self) -> None:
        """The portfolio refers back to this, and would keep its memory until a collection."""
        self._portfolio = None
        self._source.reduced_costs = lambda: None

    def _arm(self) -> StageArm:
        with self._lock:
            return self._idle.pop() if self._idle else StageArm(self._search, self._make_attempt())

    def _whole(self) -> Portfolio | None:
        residual = self._root()
        if residual is None:
            return None
        share = OPEN_SHARE if self._source.leaves_cost_open else SHARE
        guest = Search(NAME, lambda *_: self._arm(), lambda _: share, is_parallel=True)
        local = Relay(residual, self._incumbent, assumes=False)
        portfolio = Portfolio(local, self._context, self._seed, start=self._start[residual.kept], guests=[guest])

        def reduced_costs() -> Floats | None:
            reduced = portfolio.board.reduced_costs()
            return None if reduced is None else np.bincount(residual.kept, reduced, len(residual.fixed)).astype(float)

        self._source.reduced_costs = reduced_costs
        return portfolio
