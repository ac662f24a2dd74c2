"""Pursues one aim, by as many searches as that takes. Mostly that is one.

Another follows where a search ends on values that only rounding let pass, or has had to guess an integer's range.
"""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..core.context import Clock
from ..core.limits import WIDE
from ..errors import UnsupportedError
from ..lowering.needs import UNREFINED, Refinements
from ..modelling.reals import tidy
from ..result import Result, Status
from .monitor import Monitor
from .problem import Problem, Solution
from .reporter import Solve

log = logging.getLogger(__name__)

GUESS_SECONDS = 1.0  # for a first search within a guess, since its solution mostly ends the guessing. It then doubles
WIDER = 32  # times, once a guess has been searched to its end: a few rounds then reach any size


def solve_objective(
    freeze: Callable[[Refinements], Problem], options: dict[str, Any], monitor: Monitor, share: float = 1
) -> Result:
    """Once it has a solution, it takes this share of the time that is left."""
    return Rounds(freeze, options, monitor, share).run()


class Rounds:
    def __init__(
        self, freeze: Callable[[Refinements], Problem], options: dict[str, Any], monitor: Monitor, share: float
    ) -> None:
        self._clock = Clock(options["time_limit"], options["cancel"])
        self._freeze, self._options, self._monitor, self._share = freeze, options, monitor, share
        self._refinements, self._guess_seconds = UNREFINED, GUESS_SECONDS
        self._problem = freeze(UNREFINED)
        self._refused: list[tuple[int, int]] = []  # as the last search has it

    def run(self) -> Result:
        result = self._search(None)
        try:
            while self._prepare_another(result):
                result = self._search(result)
        except KeyboardInterrupt:  # between the searches
            self._clock.stop("interrupt")
        stopped_by = self._clock.stopped_by or result.stats.stopped_by
        return replace(result, stats=replace(result.stats, seconds=self._clock.elapsed, stopped_by=stopped_by))

    def _search(self, earlier: Result | None) -> Result:
        problem, seconds, share = self._problem, self._clock.remaining, self._share
        if problem.guessed:
            seconds, share = min(seconds, self._guess_seconds), 1
        options = self._options | {"time_limit": seconds}
        if earlier is not None and (earlier.solution or earlier.closest):
            options["hint"] = earlier
        search = Solve(problem, options, self._monitor, self._solution_of(earlier), share)
        self._refused = search.refused
        return search.run()

    def _solution_of(self, result: Result | None) -> Solution | None:
        return self._problem.judged(result.solution._point) if result and result.solution else None

    def _prepare_another(self, result: Result) -> bool:
        """False if no further search is called for."""
        ending, problem = result.stats.stopped_by, self._problem
        if self._refused and ending == "finished":
            self._lower(self._refinements._replace(implied=(*self._refinements.implied, *self._refused)))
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
            self._widen(result, 2)
        elif not self._widen(result, WIDER):
            log.warning("nothing is proved, since no bound could be found for %s; give it one", problem.guessed[0])
            self._clock.stop("guess")
        return self._clock.running

    def _widen(self, result: Result, times: int) -> bool:
        """The result's cost may make the guess needless. False if it is as wide as can be."""
        known, widening = self._solution_of(result), min(self._refinements.widening * times, WIDE)
        upper_bound = None if known is None else tidy(Fraction(known.cost) / self._problem.lowered.scale)
        refinements = self._refinements._replace(upper_bound=upper_bound, widening=widening)
        if refinements == self._refinements:
            return False
        try:
            self._lower(refinements)
        except UnsupportedError:  # some sum no longer fits 62 bits
            return False
        return True

    def _lower(self, refinements: Refinements) -> None:
        self._problem, self._refinements = self._freeze(refinements), refinements
