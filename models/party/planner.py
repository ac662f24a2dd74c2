"""From a fleet to a checked timetable, in one call."""

from __future__ import annotations

import os
import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Unpack

from hybrid import InputError, Model, PluginError, Result, SolveOptions, Stats, Status

from .checker import broken_rules
from .encoding import MAX_MEETING_ROWS, meeting_rows
from .evenness import fair_band, head_counts, levelled
from .fleet import DEFAULT_PERIODS, Boat, BoatNames, Fleet, require_plain, tidy
from .planning.flotillas import FlotillaSearch
from .planning.reasons import plain_bound, too_many_meetings, why_impossible
from .planning.seating import seated_greedily
from .planning.whole import Draft, hosts_are_fixed, plan_whole
from .reading.fleet_files import rally42, read_fleet
from .repeats import Repeat, least_cost, repeats_in
from .rules import Rules, Units
from .timetable import Timetable

RALLY_HOSTS = ("1", "2", "3")
FLOTILLAS_FROM = 500_000  # meeting rows, at which one model takes some 200 MB
FIRST_SHARE = 0.5  # of the time left, for a search that another follows


@dataclass(frozen=True)
class Plan:
    """The answer for one party.

    Attributes:
        status: OPTIMAL means the most visits kept in a re-plan, then the fewest reluctant hosts, then the fewest hosts.
        lower_bound: No timetable has fewer hosts. None if there is no timetable at all.
        reason: Why the bound holds, or why the party is impossible, in the organiser's words.
        changes: After a re-plan, how the timetable differs from the earlier one.
        result: The solver's own result, with its statistics.
        repeats: If they are allowed, the repeated visits and meetings. Their cost then comes before all else.
        repeat_bound: If they are allowed, the repeats cost no less in any timetable in which somebody visits.
    """

    fleet: Fleet
    status: Status
    timetable: Timetable | None
    lower_bound: int | None
    reason: str
    result: Result
    changes: tuple[str, ...] | None = None
    repeats: tuple[Repeat, ...] = ()
    repeat_bound: int | None = None
    _rules: Rules = field(default=Rules(), repr=False, compare=False)


def arrange(
    fleet: Fleet | Iterable[Boat] | str | os.PathLike[str] | None,
    periods: int | None,
    must_host: BoatNames | None,
    never_host: BoatNames,
    hosts: BoatNames | None,
) -> Fleet:
    """The fleet with these rules in it. With none given it is the 42-boat rally, where boats 1-3 host."""
    if fleet is None:
        fleet = rally42()
        if must_host is None and hosts is None:
            fleet = fleet.with_hosts(never=never_host)
            must_host = [name for name in RALLY_HOSTS if fleet[name].host is None]
    elif isinstance(fleet, str | os.PathLike):
        fleet = read_fleet(fleet)
    own_periods = fleet.periods if isinstance(fleet, Fleet) else None
    fleet = Fleet(fleet, own_periods if periods is None else periods)
    return fleet.with_hosts(must=must_host or (), never=never_host, only=hosts)


def solve(
    fleet: Fleet | Iterable[Boat] | str | os.PathLike[str] | None = None,
    *,
    periods: int | None = None,
    must_host: BoatNames | None = None,
    never_host: BoatNames = (),
    hosts: BoatNames | None = None,
    earlier: Timetable | None = None,
    allow_repeats: bool = False,
    met: Iterable[Timetable] = (),
    even: bool = False,
    min_guests: int = 0,
    period_names: Iterable[str] = (),
    **options: Unpack[SolveOptions],
) -> Plan:
    """Plan a party with the fewest hosts, or re-plan the `earlier` one with the fewest changed visits.

    Args:
        allow_repeats: Keep second visits and meetings few, instead of forbidding them.
        met: The timetables of earlier events. Crews that were aboard together there have met.
        even: Make the head counts as level as the rest allows.
        min_guests: How many people each host must have as guests, in each period.
        options: Those of `Model.solve`. The heuristic may also be "capacity" or "spare-capacity".
            In any heuristic, a principal's `key` is its boat's name.
    """
    began, names = time.monotonic(), tuple(period_names)
    rules = Rules(allow_repeats, met, even, min_guests)  # type: ignore[arg-type]
    fleet = arrange(fleet, (len(names) or None) if periods is None else periods, must_host, never_host, hosts)
    fleet = Fleet(fleet, fleet.periods or (earlier and earlier.periods) or DEFAULT_PERIODS)
    kept_names = earlier.period_names if earlier and earlier.periods == fleet.periods else ()
    names = checked_period_names(names or kept_names, fleet.periods or DEFAULT_PERIODS)
    for boat in fleet:
        for other in {*boat.apart, *boat.together}:
            if other not in fleet and not earlier:  # in a re-plan it may have dropped out
                raise InputError(
                    f"{boat.label} is to be apart from or together with {other!r}, which is not in the fleet"
                )
    rules.note_idle_events(fleet)
    try:
        return _plan_of(fleet, rules, _Planning(fleet, earlier, options, began).draft(rules), earlier, names)
    except PluginError as error:
        draft = getattr(error, "draft", None)
        error.plan = draft and _plan_of(fleet, rules, draft, earlier, names)  # type: ignore[attr-defined]
        raise


def checked_period_names(names: Iterable[str], periods: int) -> tuple[str, ...]:
    names = tuple(tidy(str(name)) for name in names)
    if names and (len(names) != periods or not all(names)):
        raise InputError(f"there are {periods} periods, but {sum(map(bool, names))} names for them")
    for name in names:
        require_plain(name)
    return names


class _Planning:
    """Takes the aims in turn: no repeats or few, the visits kept, the fewest hosts, and level head counts."""

    def __init__(self, fleet: Fleet, earlier: Timetable | None, options: SolveOptions, began: float) -> None:
        self._fleet, self._earlier, self._options = fleet, earlier, options
        limit = options.get("time_limit")
        if not isinstance(limit, int | float | None) or not (limit or 0) >= 0:
            Model().solve(time_limit=options["time_limit"])  # which says what is wrong with it
        self._ends = began + (30 if limit is None else limit)
        self._rows = meeting_rows(fleet, fleet.periods or DEFAULT_PERIODS)

    def draft(self, rules: Rules) -> Draft:
        units = Units(self._fleet, rules)
        if not rules.allow_repeats and too_many_meetings(units):
            stats = Stats(seconds=0, stopped_by="finished")
            result = Result(status=Status.INFEASIBLE, objective=None, bound=None, stats=stats, reason="counting")
            return Draft(result.status, None, result)
        if hosts_are_fixed(units.fleet) and self._rows <= (MAX_MEETING_ROWS if self._earlier else 2 * FLOTILLAS_FROM):
            return self._with_given_hosts(rules)
        strict = replace(rules, allow_repeats=False, even=False)
        draft = self._search(strict, FIRST_SHARE if rules.allow_repeats or rules.even else 1)
        if rules.allow_repeats and not (draft.timetable and draft.timetable.schedule) and not _was_stopped(draft):
            lenient = self._search(replace(rules, even=False), FIRST_SHARE if rules.even else 1)
            is_hopeless = lenient.status is Status.INFEASIBLE and draft.timetable is not None  # nobody fits anywhere
            draft = draft if is_hopeless else lenient
            if draft.timetable and not is_hopeless and self._rows > MAX_MEETING_ROWS:
                return self._polished(draft, rules)
        return self._polished(draft, rules) if rules.even and draft.timetable and not _was_stopped(draft) else draft

    def _with_given_hosts(self, rules: Rules) -> Draft:
        is_seated = rules.allow_repeats and not self._earlier and self._options.get("hint") is None
        start = seated_greedily(self._fleet, rules) if is_seated else None
        draft = plan_whole(self._fleet, rules, self._earlier, self._for(1), start)
        return draft._replace(status=Status.FEASIBLE, timetable=start) if start and not draft.timetable else draft

    def _search(self, rules: Rules, share: float) -> Draft:
        fleet, earlier, options = self._fleet, self._earlier, self._for(share)
        fits = self._rows <= MAX_MEETING_ROWS
        is_steered = any(options.get(name) is not None for name in ("heuristic", "hint", "stage_two", "executor"))
        if self._rows <= FLOTILLAS_FROM or (fits and (earlier or is_steered or rules.allow_repeats)):
            return plan_whole(fleet, rules, earlier, options)
        if earlier:
            return FlotillaSearch(fleet, rules, options).plan_parts(earlier, rules, keeps=True)
        ends = time.monotonic() + options["time_limit"]
        draft = FlotillaSearch(fleet, rules, options).plan(gives_up=fits)
        if rules.allow_repeats and draft.status is Status.OPTIMAL:  # it has proved nothing of the repeats
            return draft._replace(status=Status.FEASIBLE)
        if draft.status in (Status.OPTIMAL, Status.INFEASIBLE) or draft.result.stats.stopped_by != "finished":
            return draft
        options["time_limit"] = max(ends - time.monotonic(), 0)
        whole = plan_whole(fleet, rules, None, options, draft.timetable)  # it can do what flotillas cannot, and prove
        return whole if whole.timetable or not draft.timetable else draft

    def _polished(self, draft: Draft, rules: Rules) -> Draft:
        """Search again with the same hosts, for the aims that come after them."""
        assert draft.timetable is not None
        fixed = self._fleet.with_hosts(only=draft.timetable.hosts)
        if meeting_rows(fixed, draft.timetable.periods) <= FLOTILLAS_FROM:
            again = plan_whole(fixed, rules, self._earlier, self._for(1), draft.timetable)
        elif not self._earlier:
            options = self._for(1) | SolveOptions(on_solution=None)
            again = FlotillaSearch(fixed, rules, options).plan_parts(draft.timetable, rules, keeps=False)
        else:
            again = draft
        timetable = again.timetable or draft.timetable
        band = fair_band([boat for boat in fixed if boat.host], sum(boat.crew for boat in fixed))
        is_level = all(
            band[host][0] <= count <= band[host][1] for (host, _), count in head_counts(fixed, timetable).items()
        )
        is_proved = (
            draft.status is Status.OPTIMAL and is_level and (again.status is Status.OPTIMAL or not rules.allow_repeats)
        )
        return draft._replace(status=Status.OPTIMAL if is_proved else Status.FEASIBLE, timetable=timetable)

    def _for(self, share: float) -> SolveOptions:
        return self._options | SolveOptions(time_limit=share * max(self._ends - time.monotonic(), 0))


def _was_stopped(draft: Draft) -> bool:
    return draft.result.stats.stopped_by in ("interrupt", "cancel", "callback")


def _plan_of(fleet: Fleet, rules: Rules, draft: Draft, earlier: Timetable | None, names: tuple[str, ...]) -> Plan:
    status, timetable, result = draft[:3]
    if status is Status.INFEASIBLE:
        return Plan(fleet, status, None, None, why_impossible(fleet, rules, result), result, _rules=rules)
    if timetable:
        if broken := broken_rules(fleet, timetable, replace(rules, even=False)):
            raise AssertionError(f"the timetable failed its check, which is a fault in hybrid: {broken[0]}")
        timetable = replace(
            levelled(fleet, timetable, rules) if rules.even and not earlier else timetable, period_names=names
        )
    repeats = tuple(repeats_in(fleet, timetable, rules)) if timetable and rules.allow_repeats else ()
    least_repeats = None
    if rules.allow_repeats:
        least_repeats = max(draft.least_repeats, least_cost(Units(fleet, rules).fleet, fleet.periods or 1))
        if status is Status.OPTIMAL and sum(repeat.cost for repeat in repeats) > least_repeats:
            status = Status.FEASIBLE
    is_perfect = rules.allow_repeats and timetable is not None and not repeats and bool(timetable.schedule)
    bound, reason = plain_bound(fleet, replace(rules, allow_repeats=False) if is_perfect else rules)
    if draft.least_hosts > bound and (is_perfect or not rules.allow_repeats):
        bound, reason = draft.least_hosts, "the search ruled out every smaller set of hosts"
    changes = tuple(timetable.changes_from(earlier)) if timetable and earlier else None
    return Plan(fleet, status, timetable, bound, reason, result, changes, repeats, least_repeats, rules)
