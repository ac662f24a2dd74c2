"""Lexicographic optimisation: solves for each objective in turn, with the earlier ones held at their values."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..core.context import Clock
from ..modelling.objectives import Hold
from ..modelling.reals import Number, plain
from ..modelling.statement import Point
from ..result import PluginError, Result, Stats, Status
from .hinted import announced_hint
from .hints import earlier_plan
from .monitor import Monitor
from .options import Options
from .request import Request
from .single_objective import solve_objective

RESERVE = 2  # times what the later objectives took, which they are left when an earlier one gets a second turn
_STOPS = ("callback", "cancel", "interrupt", "error")
_TOTALS = ("flips", "selections", "attempts", "refuted", "backtracks")


def solve(make_request: Callable[[], Request], options: Options) -> Result:
    """Solve a request for all its objectives. The time limit includes making the request."""
    monitor, clock = Monitor(prints=options.log), Clock(options.time_limit, options.cancel)
    request = make_request()
    if options.hint is not None:  # a large one is read just once
        options = replace(options, hint=earlier_plan(request.snapshot.statement.catalog, options.hint))
    if request.snapshot.objectives.is_simple:
        hinted = announced_hint(request, options, monitor)
        if hinted is not None and hinted.stats.stopped_by is not None:
            return monitor.end(hinted)
        options = replace(options, time_limit=clock.remaining)
        result = solve_objective(partial(request.problem, ()), options, monitor, hinted=hinted)
    else:
        result = LexicographicSolve(request, options, monitor, clock).run()
    return monitor.end(result)


class _Best(NamedTuple):
    point: Point
    values: list[Number]  # of the objectives
    missed: dict[int, Number]
    held: list[Number]  # the same, but never above a value that was held: rounding may let a hair more pass


class _Turn(NamedTuple):
    """The last search for one objective."""

    held: list[Number]
    result: Result
    optimum: Number | None  # while the earlier objectives are so held, this one is optimal at this value


class LexicographicSolve:
    """Gives each objective an equal share of the time left. What the last ones leave goes back to an unproved one."""

    def __init__(self, request: Request, options: Options, monitor: Monitor, clock: Clock) -> None:
        self._request, self._options, self._monitor, self._clock = request, options, monitor, clock
        self._objectives, self._statement = request.snapshot.objectives, request.snapshot.statement
        self._sign = -1 if self._statement.maximises else 1
        self._best: _Best | None = None
        self._holds: list[Hold] = []  # in the search under way
        self._turns: dict[int, _Turn] = {}  # the last of each objective
        self._bounding: Result | None = None  # the one with the first objective's best bound
        self._counts: Counter[str] = Counter()

    def run(self) -> Result:
        try:
            self._take_turns()
        except KeyboardInterrupt:  # between the searches
            if self._best is None:
                raise
            self._clock.stop("interrupt")
        except PluginError as error:
            if error.result is not None:
                self._record(error.result)
                error.result = self._monitor.stamped(self._result(error.result))
            raise
        return self._result(self._turns[0].result)

    def _take_turns(self) -> None:
        count, clock = len(self._objectives), self._clock
        self._pursue(0, clock.remaining, share=1 / count)
        for level in range(1, count):
            if self._best and clock.running:
                self._pursue(level, clock.remaining / (count - level))
        for level in range(count) if self._is_done(count - 1) else ():
            if not self._is_done(level) and clock.running:
                later = sum(turn.result.stats.seconds for at, turn in self._turns.items() if at > level)
                self._pursue(level, clock.remaining - min(RESERVE * later, clock.remaining / 2))

    def _pursue(self, level: int, seconds: float, share: float = 1) -> None:
        best = self._best
        held = best.held[:level] if best else []
        if best and level and best.values[level] <= self._objectives.least(level):
            at_once = replace(self._turns[0].result, stats=Stats(seconds=0, stopped_by="finished"))
            self._turns[level] = _Turn(held, at_once, best.values[level])
            return
        options = replace(
            self._options,
            time_limit=seconds,
            seed=self._options.seed + (level in self._turns),
            on_solution=self._options.on_solution and self._announce,
            hint=self._request.snapshot.assignment(best.point) if best else self._options.hint,
        )
        self._monitor.level = level
        prices = self._objectives.prices([*held, best.values[level]]) if best else []
        # A priced objective ties together parts of the later ones that look independent.
        optima = (None if any(prices[:earlier]) else self._optimum_of(earlier) for earlier in range(level))
        self._holds = list(map(Hold, held, optima, prices))
        hinted = None if best else announced_hint(self._request, options, self._monitor)
        if hinted is not None and hinted.stats.stopped_by is not None:
            self._record(hinted)
            return
        lower = partial(self._request.problem, self._holds)
        self._record(solve_objective(lower, options, self._monitor, share, hinted))

    def _optimum_of(self, level: int) -> Point | None:
        """Return the best point if this level is proved optimal there, with no rows beyond the model's own."""
        return self._best.point if self._best and self._is_proved(level) and not self._request.narrow else None

    def _record(self, result: Result) -> None:
        level, candidate = len(self._holds), self._consider(result)
        bound = self._sign * result.bound if isinstance(result.bound, int) else None  # a float may be rounded up
        optimum = candidate.values[level] if candidate and result.status is Status.OPTIMAL else bound
        self._turns[level] = _Turn([hold.value for hold in self._holds], result, optimum)
        self._counts.update({name: getattr(result.stats, name) for name in _TOTALS})
        if level == 0:
            self._bounding = self._better_bounded(result)
        if result.stats.stopped_by in _STOPS:
            self._clock.stop(str(result.stats.stopped_by))

    def _consider(self, result: Result) -> _Best | None:
        if result.solution is None:
            return None
        point = result.solution._point
        missed = self._statement.judge(point).missed
        values = self._objectives.values_at(point, missed)
        held = [own if hold.price else min(own, hold.value) for hold, own in zip(self._holds, values, strict=False)]
        candidate = _Best(point, values, missed, held + values[len(held) :])
        if self._best is None or candidate.held < self._best.held:
            self._best = candidate
        return candidate

    def _announce(self, result: Result) -> object:
        earlier, on_solution = self._best, self._options.on_solution
        self._consider(result)
        return self._best is not earlier and on_solution and on_solution(self._result(result, running=True))

    def _is_proved(self, level: int) -> bool:
        turn, best = self._turns.get(level), self._best
        if turn is None or best is None or turn.optimum is None:
            return False
        return all(map(operator.le, best.held, [*turn.held, turn.optimum]))

    def _is_done(self, level: int) -> bool:
        turn, best = self._turns.get(level), self._best
        has_ended = turn and best and turn.held == best.held[:level] and turn.result.stats.stopped_by != "time limit"
        return bool(has_ended) or self._is_proved(level)

    def _better_bounded(self, result: Result) -> Result:
        known = self._bounding
        if known is None or known.bound is None or result.bound is None:
            return known or result
        return result if self._sign * result.bound >= self._sign * known.bound else known

    def _result(self, latest: Result, *, running: bool = False) -> Result:
        """Word the best solution. The result's objective, bound and reason are those of the first objective."""
        if self._best is None:
            return latest
        first = self._bounding if self._holds and self._bounding else self._better_bounded(latest)
        point, values, missed, _ = self._best
        is_optimal = all(map(self._is_proved, range(len(self._objectives))))
        objectives = tuple(plain(self._sign * value) for value in values)
        stats = latest.stats if running else self._stats(latest.stats)
        return replace(
            first,
            status=Status.OPTIMAL if is_optimal else Status.FEASIBLE,
            objective=objectives[0],
            objectives=objectives,
            stats=stats,
            solution=self._request.snapshot.assignment(point),
            violated_rows=tuple(map(self._statement.rows.names.__getitem__, missed)),
            history=latest.history,
            _bill=self._statement.bill(missed),
        )

    def _stats(self, first: Stats) -> Stats:
        unproved = (turn for level, turn in self._turns.items() if not self._is_proved(level))
        is_near = any(turn.result.stats.stopped_by == "gap" for turn in unproved)
        is_done = all(map(self._is_done, range(len(self._objectives))))
        ending = ("gap" if is_near else "finished") if is_done else "time limit"
        stopped_by = self._clock.stopped_by if self._clock.stopped_by in _STOPS else ending
        return replace(first, stopped_by=stopped_by, **self._counts)
