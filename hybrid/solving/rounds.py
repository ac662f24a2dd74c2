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
from ..lowering.needs import NO_LESSONS, Lessons
from ..modelling.reals import tidy
from ..result import Result, Status
from .monitor import Monitor
from .problem import Problem, Solution
from .solver import Solve

log = logging.getLogger(__name__)

GUESS_SECONDS = 1.0  # for a first search within a guess, since its solution mostly ends the guessing. It then doubles
WIDER = 32  # times, once a guess has been searched to its end: a few rounds then reach any size


def solve_one_aim(
    freeze: Callable[[Lessons], Problem], options: dict[str, Any], monitor: Monitor, share: float = 1
) -> Result:
    """Once it has a solution, it takes this share of the time that is left."""
    return Rounds(freeze, options, monitor, share).run()


class Rounds:
    def __init__(
        self, freeze: Callable[[Lessons], Problem], options: dict[str, Any], monitor: Monitor, share: float
    ) -> None:
        self._clock = Clock(options["time_limit"], options["cancel"])
        self._freeze, self._options, self._monitor, self._share = freeze, options, monitor, share
        self._lessons, self._guess_seconds = NO_LESSONS, GUESS_SECONDS
        self._problem = freeze(NO_LESSONS)

    def run(self) -> Result:
        result = self._search(None)
        try:
            while self._is_open(result) and self._lower_again(result):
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

    def _is_open(self, result: Result) -> bool:
        ending, problem = result.stats.stopped_by, self._problem
        if self._refused and ending == "finished":
            return True
        is_final = result.status is Status.INFEASIBLE or (bool(result) and not problem.statement.optimises)
        if not problem.guessed or is_final or ending not in ("finished", "time limit"):
            return False
        if result and self._share < 1:
            self._clock.shorten(self._share)
            self._share = 1
        return self._clock.running

    def _lower_again(self, result: Result) -> bool:
        """False if the widest guess has been searched to its end."""
        lessons, guessed = self._lessons, self._problem.guessed
        self._lessons = lessons._replace(implied=(*lessons.implied, *self._refused))
        if not guessed or (self._refused and result.stats.stopped_by == "finished"):
            self._problem = self._freeze(self._lessons)
            return True
        is_finished = result.stats.stopped_by == "finished"
        self._guess_seconds *= 1 if is_finished else 2
        known = self._solution_of(result)
        ceiling = known and tidy(Fraction(known.cost) / self._problem.lowered.scale)
        self._lessons = self._lessons._replace(
            ceiling=ceiling, widening=lessons.widening * (WIDER if is_finished else 2)
        )
        if self._widen() or not is_finished:
            return True
        log.warning("nothing is proved, since no bound could be found for %s; give it one", guessed[0])
        self._clock.stop("guess")
        return False

    def _widen(self) -> bool:
        if self._lessons.widening > WIDE:
            return False
        try:
            self._problem = self._freeze(self._lessons)
        except UnsupportedError:  # some sum no longer fits 62 bits
            return False
        return True
