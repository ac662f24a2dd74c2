"""Seeks the multipliers that bound all selections best, and keeps the selections that they choose on the way."""

from __future__ import annotations

import threading
from typing import NamedTuple

from ....core.arrays import Numbers, Values
from .subgradient import Subgradient
from .subproblem import LagrangianSubproblem

MAX_STEPS = 2000  # they mostly settle in a quarter of these
PATIENCE = 20
KEPT_SELECTIONS = 60  # later ones differ little


class Multipliers(NamedTuple):
    """The result of the search for multipliers."""

    of_demands: Numbers
    net: Numbers  # each supplier's fixed cost, less what it earns
    value: int  # no selection's is lower
    selections: list[Values]  # the cheapest at these multipliers first


class MultiplierSearch:
    """The subgradient search on the whole problem. Any thread may advance it, one at a time."""

    def __init__(self, lagrangian: LagrangianSubproblem) -> None:
        self.settled: Multipliers | None = None
        self._lagrangian = lagrangian
        self._bounds = Subgradient(lagrangian)
        self._chosen: dict[bytes, Values] = {}
        self._steps = 0
        self._lock = threading.Lock()

    @property
    def bound(self) -> int:
        return self._lagrangian.bound_of(self._bounds.best_value)

    def advance(self, ticks: int, cutoff: int) -> int:
        """Take steps for about this long. Return the ticks spent, or 0 if another thread is at it."""
        if not self._lock.acquire(blocking=False):
            return 0
        try:
            began, limit = self._bounds.ticks, self._lagrangian.value_below(cutoff)
            while self._bounds.ticks - began < ticks and self.settled is None:
                self._step(limit)
            return int(self._bounds.ticks - began)
        finally:
            self._lock.release()

    def _step(self, limit: int) -> None:
        bounds = self._bounds
        bounds.bound_any(limit, PATIENCE)
        self._steps += 1
        opened = bounds.opened()
        self._chosen[opened.tobytes()] = opened
        if bounds.has_settled or self._steps >= MAX_STEPS or bounds.best_value > limit:
            net = bounds.net_costs()
            selections = sorted(self._chosen.values(), key=lambda own: int(net @ own))[:KEPT_SELECTIONS]
            self.settled = Multipliers(bounds.multipliers(), net, bounds.best_value, selections)
