"""Stage two on the whole system, beside the two stages."""

from __future__ import annotations

import threading
from collections.abc import Callable

import numpy as np

from ..core.context import Context
from ..propagation.incumbent import Incumbent, Relay
from ..propagation.residual import Residual
from .portfolio import Portfolio


class Polisher:
    """Where much of the cost lies outside the principals, a selection says little about its worth.

    So once there is a solution, the portfolio gets as much time on the whole system as the attempts do.
    """

    def __init__(
        self, root: Callable[[], Residual | None], incumbent: Incumbent, context: Context, seed: int, workers: int
    ) -> None:
        self._root = root
        self._incumbent = incumbent
        self._context = context
        self._seed = seed
        self._workers = workers
        self._earned = 0
        self._search: tuple[Relay, Portfolio] | None = None
        self._lock = threading.Lock()

    def earn(self, ticks: int) -> None:
        with self._lock:
            self._earned += ticks * (self._incumbent.best is not None)

    def step(self) -> bool:
        """Do a slice of work if one is due. False means that none was."""
        with self._lock:
            best = self._incumbent.best
            if self._search is None and self._earned and best is not None and (residual := self._root()):
                local = Relay(residual, self._incumbent, assumes=False)
                start = best.values[residual.kept].astype(np.int8)
                portfolio = Portfolio(local, self._context, self._seed, start=start)
                self._search = local, portfolio
        if self._search is None or self._search[1].spent >= self._earned:
            return False
        local, portfolio = self._search
        return portfolio.step()
