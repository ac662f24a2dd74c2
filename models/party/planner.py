"""From a fleet to a checked timetable, in one call."""

from __future__ import annotations

import os
import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Unpack

from hybrid import Order, PluginError, Progress, Result, SolveOptions, Status

from ..timing import deduct_time_since
from . import heuristics
from .checker import check
from .encoding import Encoding, encode
from .fleet import DEFAULT_PERIODS, Boat, BoatNames, Fleet
from .fleet_files import rally42, read_fleet
from .needs import needs
from .timetable import Timetable

RALLY_HOSTS = ("1", "2", "3")


@dataclass(frozen=True)
class Plan:
    """The answer for one party.

    Attributes:
        status: OPTIMAL means the fewest hosts; after a re-plan, the most visits kept and then the fewest hosts.
        lower_bound: No timetable has fewer hosts. None if there is no timetable at all.
        reason: Why the bound holds, or why the party is impossible, in the organiser's words.
        changes: After a re-plan, how the timetable differs from the earlier one.
        result: The solver's own result, with its statistics.
    """

    fleet: Fleet
    status: Status
    timetable: Timetable | None
    lower_bound: int | None
    reason: str
    result: Result
    changes: tuple[str, ...] | None = None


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
    **options: Unpack[SolveOptions],
) -> Plan:
    """Plan a party with the fewest hosts, or re-plan the `earlier` one with the fewest changed visits.

    The options are those of `Model.solve`. The heuristic may also be "capacity" or "spare-capacity".
    In any heuristic, a principal's `key` is its boat's name.
    """
    began = time.monotonic()
    fleet = arrange(fleet, periods, must_host, never_host, hosts)
    fleet = Fleet(fleet, fleet.periods or (earlier and earlier.periods) or DEFAULT_PERIODS)
    heuristic = options.get("heuristic")
    own = heuristics.BUILT_IN.get(heuristic or "capacity") if isinstance(heuristic, str | None) else None
    # Another's heuristic or a hint may tell identical boats apart, and so does an earlier timetable.
    encoding = encode(fleet, skip_twins=bool(own) and not (earlier or options.get("hint")))
    options["principal"] = encoding.host
    if own:
        options["heuristic"] = own(fleet)
    if earlier:
        _aim_to_keep(earlier, encoding, options, reorder=heuristic is None)
    deduct_time_since(began, options)
    try:
        return _plan_of(encoding, encoding.model.solve(**options), earlier)
    except PluginError as error:
        error.plan = None if error.result is None else _plan_of(encoding, error.result, earlier)  # type: ignore[attr-defined]
        raise


def _aim_to_keep(earlier: Timetable, encoding: Encoding, options: SolveOptions, *, reorder: bool) -> None:
    """One lost visit outweighs any number of hosts."""
    fleet, visits, weight = encoding.fleet, encoding.visits_in(earlier), len(encoding.fleet) + 1
    encoding.model.minimize(sum(weight * ~visit for visit in visits) + sum(encoding.host))
    hosted = {variable: int(name in earlier.hosts) for name, variable in encoding.host.items()}
    options["hint"] = hosted | dict.fromkeys(visits, 1)
    if reorder:
        options["heuristic"] = Order(lambda host: (-hosted[host], -fleet[host.key].capacity))
    if report := options.get("on_progress"):

        def count_hosts(progress: Progress) -> object:
            return report(replace(progress, objective=progress.objective and progress.objective % weight, bound=None))

        options["on_progress"] = count_hosts


def _plan_of(encoding: Encoding, result: Result, earlier: Timetable | None) -> Plan:
    fleet = encoding.fleet
    if result.status is Status.INFEASIBLE:
        return Plan(fleet, result.status, None, None, _why_impossible(fleet), result)
    timetable = encoding.timetable(result.solution) if result.solution else None
    if timetable and (broken := check(fleet, timetable)):
        raise AssertionError(f"the timetable failed its check, which is a fault in hybrid: {broken[0]}")
    bound, reason = _plain_bound(fleet)
    if not earlier and result.bound is not None and result.bound > bound:
        bound, reason = int(result.bound), "the search ruled out every smaller set of hosts"
    changes = tuple(timetable.changes_from(earlier)) if timetable and earlier else None
    return Plan(fleet, result.status, timetable, bound, reason, result, changes)


def _plain_bound(fleet: Fleet) -> tuple[int, str]:
    """The best bound that one need gives, which unlike the search's can be put in words."""
    required = sum(bool(boat.host) for boat in fleet)
    best = required, "that many are required to host"
    for need in needs(fleet, fleet.periods or DEFAULT_PERIODS):
        supplies = list(zip(need.supply, fleet, strict=True))
        missing = need.demand - sum(amount for amount, boat in supplies if boat.host)
        count = required
        for amount in sorted((amount for amount, boat in supplies if boat.can_host and not boat.host), reverse=True):
            count, missing = count + (missing > 0), missing - amount
        if count > best[0]:
            best = count, need.why + (f", given the {required} that must host" if required else "")
    return best


def _why_impossible(fleet: Fleet) -> str:
    for boat in fleet:
        if boat.host and not boat.can_host:
            return (
                f"{boat.label} must host, but its own crew of {boat.crew} exceeds its capacity of {boat.capacity}; "
                "let it be a guest"
            )
    for need in needs(fleet, fleet.periods or DEFAULT_PERIODS):
        if not need.is_met_by_all(fleet):
            return need.shortage
    return (
        "however the crews are placed, a boat is too full, or a crew repeats a visit or a meeting; "
        "have fewer periods, or let more boats host"
    )
