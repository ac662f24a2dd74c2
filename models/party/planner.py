"""From a fleet to a checked timetable, in one call."""

from __future__ import annotations

import logging
import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Unpack

from hybrid import InputError, Model, PluginError, Result, SolveOptions, Stats, Status

from .checker import Checker
from .evenness import smoothed
from .event import Event, FleetSource, arrange, event_of
from .fleet import BoatNames, Fleet
from .planning.criteria import Criterion
from .planning.party import Party
from .planning.reasons import plain_bound, plain_obstacle, why_impossible
from .planning.rounds import run
from .planning.search import PartySearch
from .repeats import Repeat, repeats_in
from .rules import Rules
from .timetable import Timetable

log = logging.getLogger(__name__)

DEFAULT_SECONDS = 30
STRICT_SHARE = 0.5  # of the time, for a timetable without repeats where some are allowed


@dataclass(frozen=True)
class Plan:
    """The answer for one party.

    Attributes:
        fleet: The boats, with the hosting rules that were applied.
        status: OPTIMAL means that every objective is met as well as can be, in their order.
        timetable: The best timetable, or None.
        lower_bound: No timetable has fewer hosts. None if there is no timetable at all.
        reason: Why the bound holds, or why the party is impossible, in the organiser's words.
        result: The solver's own result, with its statistics.
        changes: After a re-plan, how the timetable differs from the earlier one.
        repeats: If they are allowed, the repeated visits and meetings.
        repeat_bound: If they are allowed, the repeats cost no less in any timetable in which somebody visits.
        notes: What had to give, because the numbers do not divide evenly.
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
    notes: tuple[str, ...] = ()


def solve(
    fleet: FleetSource = None,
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
    rotate: bool = False,
    groups_of: int | None = None,
    mix: str | Iterable[str] = (),
    each_table_once: bool = False,
    keep: int = 0,
    **options: Unpack[SolveOptions],
) -> Plan:
    """Plan a party with the fewest hosts, or re-plan an earlier one with the fewest changed visits.

    Args:
        fleet: A `Fleet`, some boats or names, or the path of a file. By default, the paper's rally, where 1-3 host.
        periods: How many rounds of visits there are. By default the fleet's own number, or else 6; a running dinner has
            3.
        must_host: The boats that must host, as names or as a text such as "1-3,7".
        never_host: The boats that must not host.
        hosts: The whole set of hosts, if it is given.
        earlier: A timetable to change as little as possible.
        allow_repeats: Keep second visits and meetings few, instead of forbidding them.
        met: The timetables of earlier events. Crews that were aboard together there have met.
        even: Make the head counts as level as the rest allows.
        min_guests: How many people each host must have as guests, in each period.
        period_names: A name for each period, such as its time or its course.
        rotate: A running dinner. Each home that can hosts one course, and is a guest at the others.
        groups_of: Put everyone into groups of at most this size. The fleet may be a list of names.
        mix: Traits of the boats, or columns of their file, to spread over the hosts.
        each_table_once: Nobody comes back to a table.
        keep: So many periods of the earlier timetable are over. They stay as they were, and their meetings count.
        **options: Those of `Model.solve`. The heuristic may also be "capacity" or "spare-capacity". In any heuristic, a
        principal's `key` is its boat's name; in a running dinner, that and a course.

    Returns:
        The plan. If the party is impossible it has no timetable, and its `reason` says why.

    Raises:
        InputError: The fleet cannot be read, a name is unknown, or the keywords do not fit each other.
        PluginError: The heuristic failed. The error has the `plan` so far.

    >>> from hybrid.models import party
    >>> plan = party.solve(periods=6)
    >>> print(plan.status, len(plan.timetable.hosts))
    optimal 13
    """
    began, names = time.monotonic(), tuple(period_names)
    rules = Rules(allow_repeats, met, even, min_guests, rotate, groups_of, mix, each_table_once, keep)  # type: ignore[arg-type]
    arranged = arrange(fleet, rules, (len(names) or None) if periods is None else periods, must_host, never_host, hosts)
    return plan_event(event_of(arranged, rules, earlier, names), earlier, options, began)


def plan_event(event: Event, earlier: Timetable | None, options: SolveOptions, began: float) -> Plan:
    """Plan an event whose clock `began` at this `time.monotonic`. A `PluginError` carries the `plan` so far."""
    for boat in () if earlier else event.fleet:  # in a re-plan the other may have dropped out
        for other in (other for other in {*boat.apart, *boat.together} if other not in event.fleet):
            raise InputError(f"{boat.label} is to be apart from or together with {other!r}, which is not in the fleet")
    limit = options.get("time_limit")
    if not isinstance(limit, int | float | None) or not (limit or 0) >= 0:
        Model().solve(time_limit=options["time_limit"])  # which says what is wrong with it
    ends, party = began + (DEFAULT_SECONDS if limit is None else limit), Party(event, earlier)
    if obstacle := plain_obstacle(party.units):
        stats = Stats(seconds=0, stopped_by="finished")
        result = Result(status=Status.INFEASIBLE, objective=None, bound=None, stats=stats, reason="counting")
        return Plan(event.fleet, result.status, None, None, obstacle, result, _rules=event.rules)
    for note in event.notes:
        log.warning("%s", note)
    searches: list[PartySearch] = []
    try:
        _search(party, options, ends, searches)
    except PluginError as error:
        error.plan = None if error.result is None else _plan_of(party, searches[-1])  # type: ignore[attr-defined]
        raise
    if searches[-1].best or not searches[0].best:
        return _plan_of(party, searches[-1])
    plan = _plan_of(party, searches[0])  # what it has proved holds only if no timetable with repeats exists
    return plan if searches[-1].is_refuted else replace(plan, status=Status.FEASIBLE)


def _search(party: Party, options: SolveOptions, ends: float, searches: list[PartySearch]) -> None:
    """Run the searches. Where repeats are allowed it first tries without, since that guides the choice of hosts."""
    if party.rules.allow_repeats and (party.earlier or not party.has_given_hosts):
        strict = party.without_repeats
        if not plain_obstacle(strict.units):
            searches.append(first := PartySearch(strict, options, STRICT_SHARE * (ends - time.monotonic())))
            run(first)
            if first.stopped_by or first.leaves_repeats_no_use:
                return
    searches.append(PartySearch(party, options, ends - time.monotonic()))
    run(searches[-1])


def _plan_of(party: Party, search: PartySearch) -> Plan:
    (fleet, rules, _, notes), result = party.event, search.result()
    if search.is_refuted:
        return Plan(fleet, Status.INFEASIBLE, None, None, why_impossible(party.units, result), result, _rules=rules)
    timetable = search.best and _checked(party, party.timetable(search.best.places), search)
    repeats = tuple(repeats_in(fleet, timetable, rules)) if timetable and rules.allow_repeats else ()
    least_repeats = None
    if rules.allow_repeats:
        past = repeats_in(fleet, timetable._first(rules.keep), rules) if timetable and rules.keep else []
        least_repeats = sum(repeat.cost for repeat in past)
        least_repeats += search.bound_on(Criterion.REPEATS) if search.party.rules.allow_repeats else 0
    is_perfect = rules.allow_repeats and timetable is not None and not repeats and bool(timetable.schedule)
    bound, reason = plain_bound((party.without_repeats if is_perfect else party).units)
    if search.bound_on(Criterion.HOSTS) > bound and (is_perfect or not rules.allow_repeats):
        bound, reason = search.bound_on(Criterion.HOSTS), "the search ruled out every smaller set of hosts"
    earlier = party.earlier
    changes = tuple(timetable._changes_from(earlier, party.units.words)) if timetable and earlier else None
    return Plan(fleet, result.status, timetable, bound, reason, result, changes, repeats, least_repeats, rules, notes)


def _checked(party: Party, timetable: Timetable, search: PartySearch) -> Timetable:
    """Take any simple steps towards evenness that the search has left, and check the timetable."""
    fleet, rules, *_ = party.event
    if search.first_unmet and rules.wants_evenness and not party.earlier:
        timetable = smoothed(fleet, timetable, rules)
    elif search.first_unmet in (Criterion.SHAPE, Criterion.MIX) and party.has_given_hosts:  # those outrank visits kept
        timetable = smoothed(fleet, timetable, replace(rules, even=False))
    if broken := Checker(fleet, timetable, rules).broken_rules():
        raise AssertionError(f"the timetable failed its check, which is a fault in hybrid: {broken[0]}")
    return timetable
