"""Solves the party's model on what it is offered, and keeps the best timetable and what has been proved."""

from __future__ import annotations

import math
import time
from collections import Counter
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hybrid import Order, PluginError, Progress, Result, SolveOptions, Status

from . import heuristics
from .criteria import Criterion, Values, lower_bounds
from .hosts import HostChoice, steered
from .layout import Layout
from .model import PartyModel
from .offers import Offer
from .party import Party, Places

_TOTALS = ("flips", "selections", "attempts", "refuted", "backtracks")


class RepeatProgress(Progress):
    """Progress whose objective and bound are the cost of the repeats, and not a number of hosts."""


class BestFound(NamedTuple):
    values: Values
    places: Places
    result: Result
    criterion: Criterion  # that the result's objective is about


class PartySearch:
    """Keeps the best timetable and the bounds over all the solves for one party.

    Only a model with all visits proves anything. Otherwise a timetable is optimal if it meets the `lower_bounds`, each
    of which holds where the objectives before it are at theirs.
    """

    def __init__(self, party: Party, options: SolveOptions, seconds: float) -> None:
        self.party, self.options = party, options
        self._began = time.monotonic()
        self._ends = self._began + seconds
        self.layout = Layout.of(party)
        self.lower_bounds = self._counted = lower_bounds(party, self.layout)
        self.best: BestFound | None = None
        self.is_refuted = False
        self.stopped_by: str | None = None  # unless it ends by itself, or by the clock
        self._last: Result | None = None
        self._counts: Counter[str] = Counter()
        self._solves = 0

    @property
    def remaining(self) -> float:
        return max(self._ends - time.monotonic(), 0)

    @property
    def status(self) -> Status:
        if self.best is None:
            return Status.INFEASIBLE if self.is_refuted else Status.UNKNOWN
        return Status.FEASIBLE if self.first_unmet else Status.OPTIMAL

    @property
    def first_unmet(self) -> Criterion | None:
        values = self.best.values if self.best else {}
        return next((own for own, least in self.lower_bounds.items() if values.get(own, math.inf) > least), None)

    @property
    def has_ended(self) -> bool:
        """Whether nothing is left to do, as far as the objectives can be judged yet."""
        unmet = self.first_unmet
        is_done = self.best is not None and (unmet is None or self.best.values[unmet] == math.inf)
        return is_done or self.is_refuted or self.stopped_by is not None

    @property
    def leaves_repeats_no_use(self) -> bool:
        """Whether it has a timetable in which somebody visits, and no objective above repeats falls short."""
        above = (Criterion.SHAPE, Criterion.MIX) if self.party.has_given_hosts else (Criterion.SHAPE,)
        if self.best is None or any(self.best.values.get(criterion) for criterion in above):
            return False
        return bool((self.best.places != np.arange(len(self.party.names))[:, None])[self.party.crew > 0].any())

    def result(self) -> Result:
        """The solver's result, but with what is known of the whole party and the time of the whole search."""
        shown = self.best.result if self.best else self._last
        assert shown is not None
        is_late = self.status in (Status.FEASIBLE, Status.UNKNOWN) and not self.remaining
        ending = self.stopped_by or ("time limit" if is_late else "finished")
        stats = replace(shown.stats, seconds=time.monotonic() - self._began, stopped_by=ending, **self._counts)
        if self.best is None and self.is_refuted:
            return replace(shown, stats=stats)
        if self.best is None:
            return replace(shown, status=self.status, objective=None, solution=None, bound=None, stats=stats)
        return replace(shown, status=self.status, bound=self.bound_on(self.best.criterion), stats=stats)

    def bound_on(self, criterion: Criterion) -> int:
        """What holds whatever the other objectives come to."""
        return int(
            self.lower_bounds[criterion] if criterion is next(iter(self.lower_bounds)) else self._counted[criterion]
        )

    def solve(self, offer: Offer, seconds: float) -> None:
        party, given = self.party, self.options
        has_own_order = given.get("heuristic") in (None, *heuristics.BUILT_IN)
        # Another's heuristic or a hint may tell identical boats apart, and so does a start.
        skip_twins = has_own_order and offer.start is None and not (given.get("hint") or given.get("fix"))
        stated = PartyModel(party, offer, self.lower_bounds, skip_twins=skip_twins)
        options = self._steered(self._options_for(seconds, is_whole=offer.can_prove), stated, offer)
        options["hint"] = (given.get("hint") if offer.is_whole else None) or stated.hint()
        options["on_solution"] = partial(self._announce, stated)
        if given.get("on_progress") is not None:
            options["on_progress"] = partial(self._report, stated, offer)
        try:
            self._conclude(stated, offer, stated.model.solve(**options))
        except PluginError as error:
            if error.result is not None:
                self._conclude(stated, offer, error.result)
            raise

    def choose_hosts(self, layout: Layout, seconds: float) -> HostChoice:
        choice = HostChoice(self.party, layout, self._options_for(seconds, is_whole=False))
        self._note(choice.result)
        self.is_refuted = choice.result.status is Status.INFEASIBLE and not self.party.earlier
        self._raise_bounds(choice.lower_bounds())
        return choice

    def _steered(self, options: SolveOptions, stated: PartyModel, offer: Offer) -> SolveOptions:
        """Set the principals. With shortlists, the user's heuristic has already had its say in the choice of hosts."""
        party, heuristic = self.party, options.get("heuristic") if offer.is_whole else None
        if heuristic is None and party.wishes.any():
            wanted = dict(zip(stated.host, party.wishes.ravel().tolist(), strict=True))
            heuristic = Order(lambda host: not wanted[host])
        elif heuristic is None and party.earlier and not party.rules.rotate:
            rank = dict(zip(stated.host, zip(~party.hosted, -party.capacity, strict=True), strict=True))
            heuristic = Order(rank.__getitem__)
        is_asked_for = offer.is_whole and (options.get("heuristic") is not None or options.get("stage_two") is not None)
        if offer.hosting.is_fixed and not is_asked_for:
            return options | SolveOptions(principal=[], heuristic=None)
        return steered(options | SolveOptions(heuristic=heuristic), party, stated.host)

    def _conclude(self, stated: PartyModel, offer: Offer, result: Result) -> None:
        self._note(result)
        values = self._values(stated, result)
        if result.solution is not None and (self.best is None or [*values.values()] <= [*self.best.values.values()]):
            self.best = BestFound(values, stated.places(result.solution), result, _first(stated))
        if not offer.can_prove:
            return
        self.is_refuted = result.status is Status.INFEASIBLE and self.best is None
        if result.status is Status.OPTIMAL:
            self._raise_bounds({criterion: value for criterion, value in values.items() if value < math.inf})
        elif result.bound is not None:
            self._raise_bounds({_first(stated): result.bound})

    def _announce(self, stated: PartyModel, result: Result) -> bool:
        values, on_solution = self._values(stated, result), self.options.get("on_solution")
        assert result.solution is not None
        if self.best is None or [*values.values()] < [*self.best.values.values()]:
            self.best = BestFound(values, stated.places(result.solution), result, _first(stated))
            if on_solution is not None:
                self._obey(on_solution(replace(result, status=Status.FEASIBLE, bound=self.bound_on(_first(stated)))))
        return self.has_ended

    def _report(self, stated: PartyModel, offer: Offer, progress: Progress) -> bool:
        """Pass on the progress, which counts repeats where they are allowed, and else hosts."""
        criterion, on_progress = (
            Criterion.REPEATS if Criterion.REPEATS in self.lower_bounds else Criterion.HOSTS,
            self.options["on_progress"],
        )
        assert on_progress is not None
        is_about_it = offer.can_prove and _first(stated) is criterion and not progress.aim
        figures = vars(progress) | {
            "seconds": time.monotonic() - self._began,
            "has_solution": self.best is not None,
            "objective": self.best and self.best.values[criterion],
            "bound": max(self.bound_on(criterion), (progress.bound or 0) * is_about_it) or None,
            "selections": self._counts["selections"] + progress.selections,
        }
        self._obey(on_progress((RepeatProgress if criterion is Criterion.REPEATS else Progress)(**figures)))
        return self.stopped_by is not None

    def _values(self, stated: PartyModel, result: Result) -> Values:
        known = stated.constants | dict(zip(stated.ranked, result.objectives, strict=False))
        return {criterion: known.get(criterion, math.inf) for criterion in self.lower_bounds}

    def _raise_bounds(self, proved: Values) -> None:
        """Raise the lower bounds. Once one rises, those that were proved for the later objectives no longer hold."""
        known, raised = self.lower_bounds, {}
        for criterion in self.lower_bounds:
            raised[criterion] = max(known[criterion], proved.get(criterion, 0))
            known = self._counted if raised[criterion] > self.lower_bounds[criterion] else known
        self.lower_bounds = raised

    def _obey(self, reply: object) -> None:
        if reply is True or reply is np.True_:
            self.stopped_by = "callback"

    def _note(self, result: Result) -> None:
        self._last, self._solves = result, self._solves + 1
        self._counts.update({name: getattr(result.stats, name) for name in _TOTALS})
        if result.stats.stopped_by in ("interrupt", "cancel", "gap"):
            self.stopped_by = result.stats.stopped_by

    def _options_for(self, seconds: float, *, is_whole: bool) -> SolveOptions:
        """Return one solve's options. A part of the problem gets no gap, nor an executor, which starts too late."""
        options, for_the_whole = self.options.copy(), ("relative_gap", "absolute_gap", "executor")
        for name in ("on_solution", "on_progress", "hint", "principal", *for_the_whole * (not is_whole)):
            options.pop(name, None)  # type: ignore[misc]
        if self._solves:
            options["seed"] = (options.get("seed") or 0) + self._solves
        return options | SolveOptions(time_limit=min(seconds, self.remaining))


def _first(stated: PartyModel) -> Criterion:
    return stated.ranked[0] if stated.ranked else Criterion.HOSTS
