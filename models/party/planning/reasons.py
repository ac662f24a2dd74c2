"""Says in the organiser's words why a bound holds, or why a party is impossible."""

from __future__ import annotations

import heapq
import itertools
import math
from bisect import bisect_right

from hybrid import Result

from ..encoding import APART, MET, MIN_GUESTS
from ..fleet import DEFAULT_PERIODS, Fleet
from ..rules import Pair, Rules, Units
from ..wording import counted, listed
from .needs import needs


def plain_bound(fleet: Fleet, rules: Rules) -> tuple[int, str]:
    """The best bound on the hosts that one need gives, which unlike the search's can be put in words."""
    fleet = Units(fleet, rules).fleet
    required = sum(bool(boat.host) for boat in fleet)
    best = required, "that many are required to host"
    for need in needs(fleet, fleet.periods or DEFAULT_PERIODS, rules):
        supplies = list(zip(need.supply, fleet, strict=True))
        missing = need.demand - sum(amount for amount, boat in supplies if boat.host)
        count = required
        for amount in sorted((amount for amount, boat in supplies if boat.can_host and not boat.host), reverse=True):
            count, missing = count + (missing > 0), missing - amount
        if count > best[0]:
            best = count, need.why + (f", given the {required} that must host" if required else "")
    return best


def plain_obstacle(fleet: Fleet, rules: Rules) -> str | None:
    """What makes the party impossible, where that takes no search to see."""
    units = Units(fleet, rules)
    for contradiction in units.contradictions:
        return contradiction
    hosts = [boat for boat in units.fleet if boat.host]
    for boat in hosts:
        whose = "its own crew" if len(units.members[boat.name]) == 1 else "with those that stay with it, its crew"
        if not boat.can_host:
            return (
                f"{boat.label} must host, but {whose} of {boat.crew} exceeds its capacity of {boat.capacity}; "
                "let it be a guest"
            )
        if fleet[boat.name].spare < rules.min_guests:
            return f"{boat.label} must host, but has no room for {counted(rules.min_guests, 'guest')}; ask for fewer"
    guests = sum(boat.crew for boat in fleet if not boat.host)
    if guests < rules.min_guests * len(hosts):
        return f"{counted(guests, 'guest')} are too few for each of {len(hosts)} hosts to have {rules.min_guests}"
    for need in needs(units.fleet, fleet.periods or DEFAULT_PERIODS, rules):
        if not need.is_met_by_all(units.fleet):
            has_circles = len(units.fleet) < len(fleet)
            return need.shortage + " (boats that go round together count as one crew)" * has_circles
    return None if rules.allow_repeats else too_many_meetings(units)


def too_many_meetings(units: Units) -> str | None:
    """Whether the boats that cannot host must meet more often than they have pairs, even with all others hosting."""
    guests = {boat.name: boat.crew for boat in units.fleet if not boat.can_host and not boat.is_table}
    smallest = list(itertools.accumulate(sorted(guests.values())))
    seats = [bisect_right(smallest, boat.spare) for boat in units.fleet if boat.can_host]
    # The nth guest aboard meets n - 1 others, so the fewest meet when the lowest such seats are taken.
    each_period = sum(heapq.nsmallest(len(guests), itertools.chain.from_iterable(map(range, seats))))
    barred = {*units.earlier, *(Pair(names[:2]) for names in units.apart)}
    pairs = math.comb(len(guests), 2)
    left = pairs - sum(len(pair & guests.keys()) == 2 for pair in barred)
    periods = units.fleet.periods or DEFAULT_PERIODS
    if periods * each_period <= left:
        return None
    most = f"there can be at most {counted(left // each_period, 'period')}"
    if left < pairs:
        return f"each period makes {each_period} pairs of guests meet, but only {left} still may, so {most}"
    met = math.ceil(2 * periods * each_period / len(guests))
    return f"some guest would have to meet {met} others, but there are only {len(guests) - 1}, so {most}"


def why_impossible(fleet: Fleet, rules: Rules, result: Result) -> str:
    if obstacle := plain_obstacle(fleet, rules):
        return obstacle
    blamed = [name for name in result.proof_rows if name.endswith(APART)]
    for row, words in (
        (MET, "some have met before"),
        (MIN_GUESTS, f"each host needs {counted(rules.min_guests, 'guest')}"),
    ):
        blamed += [words] * any(name.startswith(row + "[") for name in result.proof_rows)
    return (
        "however the crews are placed, a boat is too full"
        + ", or a crew repeats a visit or a meeting" * (not rules.allow_repeats)
        + (f", given that {listed(blamed, 6)}" if blamed else "")
        + f"; {'have fewer periods, or ' * (not rules.allow_repeats)}let more boats host"
    )
