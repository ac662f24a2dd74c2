"""Says in the organiser's words why a bound holds, or why a party is impossible."""

from __future__ import annotations

import heapq
import itertools
import math
from bisect import bisect_left, bisect_right

from hybrid import Result

from ..courses import shared_out
from ..repeats import least_cost_of_meetings
from ..rules import Pair
from ..units import Units
from ..wording import counted, listed, plural
from .needs import needs
from .rows import APART, MEETINGS, MIN_GUESTS, ONCE


def plain_bound(units: Units) -> tuple[int, str]:
    """The best bound on the hosts that one need gives, which unlike the search's can be put in words."""
    fleet = units.fleet
    must, may = [bool(boat.host) for boat in fleet], [boat.can_host and not boat.host for boat in fleet]
    required = sum(must)
    best = required, "that many are required to host"
    for need in () if units.rules.rotate else needs(units):
        largest_first = sorted(itertools.compress(need.supply, may), reverse=True)
        held = list(itertools.accumulate(largest_first, initial=sum(itertools.compress(need.supply, must))))
        if (count := required + min(bisect_left(held, need.demand), len(largest_first))) > best[0]:
            best = count, need.why + (f", given the {required} that must host" if required else "")
    return best


def plain_obstacle(units: Units) -> str | None:
    """What makes the party impossible, where that takes no search to see."""
    fleet, rules, words = units.whole, units.rules, units.words
    for contradiction in units.contradictions:
        return contradiction
    hosts = [boat for boat in units.fleet if boat.host]
    for boat in hosts:
        label, is_alone = words.label(boat.name), len(units.members[boat.name]) == 1
        if not boat.can_host:
            whose = "its own crew" if is_alone else "with those that stay with it, its crew"
            excess = f"{whose} of {boat.crew} exceeds its capacity of {boat.capacity}"
            return f"{label} must host, but {excess}; let it be a guest"
        if fleet[boat.name].spare < rules.min_guests:
            return f"{label} must host, but has no room for {counted(rules.min_guests, 'guest')}; ask for fewer"
    if rules.rotate:
        return _too_few_homes(units)
    guests = sum(boat.crew for boat in fleet if not boat.host)
    if guests < rules.min_guests * len(hosts):
        return f"{counted(guests, 'guest')} are too few for each of {len(hosts)} hosts to have {rules.min_guests}"
    can_host = [boat.can_host for boat in units.fleet]
    for need in needs(units):
        if sum(itertools.compress(need.supply, can_host)) < need.demand:
            remark = f" ({plural(words.member)} that go round together count as one{' crew' * (words.crew == 'crew')})"
            return need.shortage + remark * (len(units.fleet) < len(fleet))
    return None if rules.allow_repeats else too_many_meetings(units)


def _too_few_homes(units: Units) -> str | None:
    """Say why a running dinner has too few homes, if it does."""
    hosts, homes, member = [boat for boat in units.fleet if boat.host], len(units.fleet), units.words.member
    counts, people = shared_out(len(hosts), [0] * units.periods), sum(boat.crew for boat in units.fleet)
    if not min(counts):
        return f"{counted(len(hosts), member)} cannot host {counted(units.periods, 'course')}, one each"
    if 2 * max(counts) > homes:
        return f"with {counted(units.periods, 'course')}, some hosts would have no guests; have more, or let fewer host"
    roomiest = sorted((boat.capacity for boat in hosts), reverse=True)
    for courses, tables in reversed(list(enumerate(itertools.accumulate(sorted(counts)), 1))):
        if (seats := sum(roomiest[:tables])) < people * courses:
            return (
                f"for {counted(courses, 'course')} there are only {counted(tables, 'host')}, with at most {seats} "
                f"seats, but {people} people need {people * courses}; let some {plural(member)} seat more"
            )
    if not units.rules.allow_repeats and least_cost_of_meetings(homes, counts):
        largest, others = -(-homes // min(counts)), counted(sorted(counts)[1], "table")
        return (
            f"some table has {counted(largest, member)}, and another course has only {others} to part them; "
            f"have fewer courses, or more {plural(member)} that host"
        )
    return None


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
    periods, noun = units.periods, units.words.period
    if periods * each_period <= left:
        return None
    most = f"there can be at most {counted(left // each_period, noun)}"
    if left < pairs:
        return f"each {noun} makes {each_period} pairs of guests meet, but only {left} still may, so {most}"
    met = math.ceil(2 * periods * each_period / len(guests))
    who = units.words.member if units.rules.groups_of else "guest"
    return f"some {who} would have to meet {met} others, but there are only {len(guests) - 1}, so {most}"


def why_impossible(units: Units, result: Result) -> str:
    if obstacle := plain_obstacle(units):
        return obstacle
    rules, words = units.rules, units.words
    blamed = [name for name in result.proof_rows if name.endswith(APART)]
    for rows, is_asked, fact in (
        ((MEETINGS, ONCE), bool(units.earlier), "some have met before"),
        ((MIN_GUESTS,), bool(rules.min_guests), f"each host needs {counted(rules.min_guests, 'guest')}"),
        ((ONCE,), rules.each_table_once, f"nobody comes back to a {words.place}"),
    ):
        blamed += [fact] * (is_asked and any(name.partition("[")[0] in rows for name in result.proof_rows))
    repeated = "a visit or a meeting" if words.place == "host" else "a meeting"
    fewer, more = f"have fewer {plural(words.period)}", f"let more {plural(words.venue)} host"
    remedies = [fewer] * (not rules.allow_repeats or rules.each_table_once) + [more] * (words.period == "period")
    return (
        f"however the {words.crews} are placed, a {words.venue} is too full"
        + f", or a {words.crew} repeats {repeated}" * (not rules.allow_repeats)
        + (f", given that {listed(blamed, 6)}" if blamed else "")
        + (f"; {', or '.join(remedies)}" if remedies else "")
    )
