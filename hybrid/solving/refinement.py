"""Decides whether a model must be lowered and searched again. Mostly it need not be.

It must where a search ends on values that only rounding let pass, or has had to guess an integer's range.
"""

from __future__ import annotations

import logging
from collections.abc import Callable
from fractions import Fraction

from ..core.context import Clock
from ..core.limits import WIDE
from ..errors import UnsupportedError
from ..lowering.needs import UNREFINED, Refinements
from ..modelling.reals import tidy
from ..result import Result, Status
from .problem import Problem, Solution

log = logging.getLogger(__name__)

GUESS_SECONDS = 1.0  # for a first search within a guess, since its solution mostly ends the guessing. It then doubles
WIDER = 32  # times, once a guess has been searched to its end: a few rounds then reach any size


class Refiner:
    """Holds the present lowering, and replaces it by a more exact or a wider one."""

    def __init__(
        self, lower: Callable[[Refinements], Problem], clock: Clock, share: float, hinted: Result | None
    ) -> None:
        self._lower, self._clock, self._share = lower, clock, share
        self._refinements, self._guess_seconds = UNREFINED, GUESS_SECONDS
        self._last = hinted
        self.problem = lower(UNREFINED)
        self.refusals: list[tuple[int, int]] = []  # each search sets them

    @property
    def known(self) -> Solution | None:
        """The last search's solution or else the hint's, in the terms of the present lowering."""
        return self.problem.judged(self._last.solution._point) if self._last and self._last.solution else None

    def budget(self) -> tuple[float, float]:
        """Return the next search's seconds, and the share of them that it keeps once it has a solution."""
        seconds = self._clock.remaining
        return (min(seconds, self._guess_seconds), 1) if self.problem.guessed else (seconds, self._share)

    def refine(self, result: Result) -> bool:
        """Prepare the search that this result calls for. Return False if it calls for none."""
        self._last = result
        ending, problem = result.stats.stopped_by, self.problem
        if self.refusals and ending == "finished":
            self._adopt(self._refinements._replace(implied=(*self._refinements.implied, *self.refusals)))
            return True
        is_final = result.status is Status.INFEASIBLE or (bool(result) and not problem.statement.optimises)
        if not problem.guessed or is_final or ending not in ("finished", "time limit"):
            return False
        if result and self._share < 1:
            self._clock.shorten(self._share)
            self._share = 1
        if not self._clock.running:
            return False
        if ending == "time limit":
            self._guess_seconds *= 2
            self._widen(2)
        elif not self._widen(WIDER):
            log.warning("nothing is proved, since no bound could be found for %s; give it one", problem.guessed[0])
            self._clock.stop("guess")
        return self._clock.running

    def _widen(self, times: int) -> bool:
        """Widen the guess, which a known cost may make needless. Return False if it is as wide as can be."""
        known, widening = self.known, min(self._refinements.widening * times, WIDE)
        upper_bound = None if known is None else tidy(Fraction(known.cost) / self.problem.lowered.scale)
        refinements = self._refinements._replace(upper_bound=upper_bound, widening=widening)
        if refinements == self._refinements:
            return False
        try:
            self._adopt(refinements)
        except UnsupportedError:  # some sum no longer fits 62 bits
            return False
        return True

    def _adopt(self, refinements: Refinements) -> None:
        self.problem, self._refinements = self._lower(refinements), refinements
