"""What any set of hosts must offer. These rows follow from the rules, but propagation cannot see that."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ..fleet import Boat, Fleet
from ..units import Units
from ..wording import Words, counted, plural

FEW = 200  # boats


class Need(NamedTuple):
    """The hosts' `supply`, given per boat of the fleet, must add up to `demand`.

    `why` is the need in words. `shortage` says what is wrong if all the boats that can host fall short.
    """

    supply: list[int]
    demand: int
    why: str
    shortage: str


_KNOWN: WeakKeyDictionary[Units, list[Need]] = WeakKeyDictionary()  # bounds, reasons and rows all ask for them


def needs(units: Units) -> list[Need]:
    if units not in _KNOWN:
        _KNOWN[units] = list(_needs(units))
    return _KNOWN[units]


def _needs(units: Units) -> Iterator[Need]:
    fleet, periods, rules, words = units.fleet, units.periods, units.rules, units.words
    hosts, crews = [boat for boat in fleet if boat.can_host], [boat for boat in fleet if not boat.is_table]
    yield _room_for_all(fleet, hosts, words)
    guests = sorted((boat for boat in crews if not boat.host), key=lambda boat: -boat.crew)
    if len(fleet) > FEW:  # a row for each guest would be quadratic; of each crew size, the least likely host will do
        guests = list(
            {
                boat.crew: boat
                for boat in sorted(guests, key=lambda boat: (-boat.crew, -boat.capacity * boat.can_host))
            }.values()
        )
    # In how many periods one guest may be at a host with a crew, and at a table.
    at_table = 1 if rules.each_table_once else periods
    stays = (periods if rules.allow_repeats else 1, at_table)
    for guest in guests:
        yield _hosts_for(guest, units, hosts, *((1, (1, 1)) if min(stays) == periods else (periods, stays)))
    for size in sorted({boat.crew for boat in crews} - {1}):
        yield _room_for_crews(size, fleet, hosts, words)
    if rules.allow_repeats:
        return
    most = counted(len(hosts), words.period)
    yield Need(
        [stays[boat.is_table] for boat in fleet],
        min(periods, len(crews)),
        f"every guest needs {counted(periods, 'different host')}",
        f"only {counted(len(hosts), words.venue)} can host, so there can be at most {most}",
    )
    if periods > 1 and crews:
        # Guests who share a host must all go to different ones next, so h hosts take at most h(h - 1), and h tables h².
        fewest = math.isqrt(len(crews) - 1) + 1
        if len(crews) < len(fleet) and any(boat.can_host for boat in crews):  # some of each: h crews host, and h² visit
            fewest -= fewest * (fewest - 1) >= len(crews)
        if rules.each_table_once and not any(boat.can_host for boat in crews):  # they too must go to another
            fewest += fewest * (fewest - 1) < len(crews)
        yield Need(
            [1] * len(fleet),
            fewest,
            f"with fewer than {fewest} {plural(words.place)}, some {words.crews} would meet twice",
            f"with only {counted(len(hosts), words.place)}, some {words.crews} would meet twice; "
            + (
                f"at least {fewest} {plural(words.member)} must host" if words.place == "host" else f"it takes {fewest}"
            ),
        )


def why_nobody_visits(fleet: Fleet, words: Words) -> str:
    """Explain a timetable in which every boat hosts. One guest needs just another host with room in each period."""
    spare = sorted(boat.spare for boat in fleet if boat.can_host)
    rooms = (
        len(spare) - bisect_left(spare, guest.crew) - (guest.spare >= guest.crew)
        for guest in fleet
        if not guest.host and not guest.is_table
    )
    most = max(rooms, default=0)
    every = f"every {words.member} hosts"
    if most >= (fleet.periods or 1):
        return f"{every.capitalize()}, so nobody visits."
    if not most:
        elsewhere = "on another boat" if words.member == "boat" else "at another host"
        return f"No number of periods would work: no {words.crew} that may visit fits {elsewhere}, so {every}."
    return f"At most {counted(most, 'period')} would work. With {fleet.periods}, {every}, so nobody visits."


def _room_for_all(fleet: Fleet, hosts: list[Boat], words: Words) -> Need:
    people, room, venues = sum(boat.crew for boat in fleet), sum(boat.capacity for boat in hosts), plural(words.venue)
    return Need(
        [boat.capacity for boat in fleet],
        people,
        f"fewer {plural(words.place)} cannot hold all {people} people",
        f"the {venues} that can host hold {room} people, but {people} are coming; more or larger {venues} must host",
    )


def _hosts_for(guest: Boat, units: Units, hosts: list[Boat], periods: int, stays: tuple[int, int]) -> Need:
    words, fits = units.words, sum(host is not guest and host.spare >= guest.crew for host in hosts)
    label, places = words.label(guest.name), plural(words.place)
    crew = (
        f"{label}'s crew of {guest.crew}"
        if words.member == "boat"
        else label + f", with {guest.crew} people," * (guest.crew > 1)
    )
    at = "on" if words.member == "boat" else "at"
    problem = f"fits {at} only {fits} of these {places}, so there can be at most {counted(fits, words.period)}"
    shortage = (
        f"{crew} {problem if fits else f'fits {at} none of these {places}'}; "
        f"{f'have fewer {plural(words.period)}, or ' * bool(fits)}add {places} with {guest.crew} spare places"
    )
    if units.rules.each_table_once and fits == len(hosts):
        shortage = (
            f"nobody may come back to a {words.place}, and there are only {fits} for {counted(periods, words.period)}"
        )
    return Need(
        [periods if boat is guest else (boat.spare >= guest.crew) * stays[boat.is_table] for boat in units.fleet],
        periods,
        f"{crew} needs {counted(periods, 'different ' + words.place)} with room for it",
        shortage,
    )


def _room_for_crews(size: int, fleet: Fleet, hosts: list[Boat], words: Words) -> Need:
    crews = sum(boat.crew >= size for boat in fleet)
    seats = sum(boat.spare // size for boat in hosts)
    guests, places = crews - sum(boat.crew >= size for boat in hosts), plural(words.place)
    return Need(
        [max(boat.spare, 0) // size + (boat.crew >= size) for boat in fleet],
        crews,
        f"fewer {places} cannot seat the {crews} {words.crews} of {size} or more",
        f"{guests} guest {words.crews} have {size} or more people, but the {places} can seat only {seats} such "
        f"{words.crews} at once; more or larger {plural(words.venue)} must host",
    )
