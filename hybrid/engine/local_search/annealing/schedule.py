"""The cooling schedule. No temperature is set by hand: the steps of the cost give them."""

from __future__ import annotations

import math

import numpy as np

from ....core.context import Clock
from .parameters import CoolingPlan

FIRST_TICKS = 20_000_000  # of the first cycle, some 50 ms
FIRST_PASSES = 100  # over the form, at least, in the same
GROWTH = 2.0  # from cycle to cycle, so that the last one has half of the time
LAST_BEGINS = 0.15  # of the time limit: after that, one long cycle does better than several
MIN_RATIO = 6  # the first temperature is at least so many times that at which a cycle's work is done
QUENCH = 0.1  # of a cycle, in which it then cools until no step goes uphill
COLDEST = 0.05  # of a small step


class Schedule:
    """Cools in ever longer cycles. Given a clock, the last ends at the time limit; without one, ticks alone decide."""

    def __init__(self, plan: CoolingPlan, size: int, clock: Clock | None) -> None:
        parameters, small_step = plan.parameters, plan.small_step
        hot = parameters.hot * plan.large_step
        cold = min(max(parameters.cold * small_step, hot / parameters.max_ratio), hot / MIN_RATIO)
        self._marks = np.log([min(COLDEST * small_step, cold), cold, hot])
        self._clock = clock
        self._ticks = self._ticks_left = float(max(FIRST_TICKS, FIRST_PASSES * size))  # of the cycle under way
        self._last_seconds = 0.0  # of the last cycle, once that has begun

    @property
    def left(self) -> float:
        """The share of the cycle that is still to come."""
        if self._clock and self._last_seconds:
            return max(self._clock.remaining, 0) / self._last_seconds
        return self._ticks_left / self._ticks

    @property
    def temperature(self) -> float:
        return math.exp(np.interp(self.left, [QUENCH / 3, QUENCH, 1], self._marks))  # the rest is for reporting

    def advance(self, ticks: int) -> bool:
        """Cool for so long. True if a new cycle begins."""
        self._ticks_left -= ticks
        if self._last_seconds or self._ticks_left > 0:
            return False
        self._ticks = self._ticks_left = self._ticks * GROWTH
        if self._clock and self._clock.elapsed > LAST_BEGINS * (self._clock.elapsed + self._clock.remaining):
            self._last_seconds = self._clock.remaining
        return True
