"""What any set of hosts must offer. These rows follow from the rules, but propagation cannot see that."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass

from ..fleet import Boat, Fleet
from ..rules import Rules
from ..wording import counted

FEW = 200  # boats


@dataclass(frozen=True)
class Need:
    """The hosts' `supply`, given per boat of the fleet, must add up to `demand`.

    `why` is the need in words. `shortage` says what is wrong if all the boats that can host fall short.
    """

    supply: list[int]
    demand: int
    why: str
    shortage: str

    def is_met_by_all(self, fleet: Fleet) -> bool:
        return sum(amount for amount, boat in zip(self.supply, fleet, strict=True) if boat.can_host) >= self.demand


def needs(fleet: Fleet, periods: int, rules: Rules) -> Iterator[Need]:
    hosts, crews = [boat for boat in fleet if boat.can_host], [boat for boat in fleet if not boat.is_table]
    yield _room_for_all(fleet, hosts)
    guests = sorted((boat for boat in crews if not boat.host), key=lambda boat: -boat.crew)
    if len(fleet) > FEW:  # a row for each guest would be quadratic; of each crew size, the least likely host will do
        guests = list(
            {
                boat.crew: boat
                for boat in sorted(guests, key=lambda boat: (-boat.crew, -boat.capacity * boat.can_host))
            }.values()
        )
    for guest in guests:
        yield _hosts_for(guest, fleet, hosts, 1 if rules.allow_repeats else periods)
    for size in sorted({boat.crew for boat in crews} - {1}):
        yield _room_for_crews(size, fleet, hosts)
    if rules.allow_repeats:
        return
    yield Need(
        [periods if boat.is_table else 1 for boat in fleet],
        min(periods, len(crews)),
        f"every guest needs {counted(periods, 'different host')}",
        f"only {counted(len(hosts), 'boat')} can host, so there can be at most {counted(len(hosts), 'period')}",
    )
    if periods > 1 and crews:
        # Guests who share a host must all go to different ones next, so h hosts take at most h(h - 1), and h tables h².
        fewest = math.isqrt(len(crews) - 1) + 1
        if len(crews) < len(fleet) and any(boat.can_host for boat in crews):  # some of each: h crews host, and h² visit
            fewest -= fewest * (fewest - 1) >= len(crews)
        yield Need(
            [1] * len(fleet),
            fewest,
            f"with fewer than {fewest} hosts, some crews would meet twice",
            f"with only {counted(len(hosts), 'host')}, some crews would meet twice; at least {fewest} boats must host",
        )


def why_nobody_visits(fleet: Fleet) -> str:
    """For a timetable in which every boat hosts. One guest needs just a different host with room for each period."""
    spare = sorted(boat.spare for boat in fleet if boat.can_host)
    rooms = (
        len(spare) - bisect_left(spare, guest.crew) - (guest.spare >= guest.crew)
        for guest in fleet
        if not guest.host and not guest.is_table
    )
    most = max(rooms, default=0)
    if most >= (fleet.periods or 1):
        return "Every boat hosts, so nobody visits."
    if not most:
        return "No number of periods would work: no crew that may visit fits on another boat, so every boat hosts."
    return f"At most {counted(most, 'period')} would work. With {fleet.periods}, every boat hosts, so nobody visits."


def _room_for_all(fleet: Fleet, hosts: list[Boat]) -> Need:
    people, room = sum(boat.crew for boat in fleet), sum(boat.capacity for boat in hosts)
    return Need(
        [boat.capacity for boat in fleet],
        people,
        f"fewer hosts cannot hold all {people} people",
        f"the boats that can host hold {room} people, but {people} are coming; more or larger boats must host",
    )


def _hosts_for(guest: Boat, fleet: Fleet, hosts: list[Boat], periods: int) -> Need:
    fits = sum(host is not guest and host.spare >= guest.crew for host in hosts)
    crew = f"{guest.label}'s crew of {guest.crew}"
    problem = f"fits on only {fits} of these hosts, so there can be at most {counted(fits, 'period')}"
    return Need(
        [
            periods if boat is guest else (boat.spare >= guest.crew) * (periods if boat.is_table else 1)
            for boat in fleet
        ],
        periods,
        f"{crew} needs {counted(periods, 'different host')} with room for it",
        f"{crew} {problem if fits else 'fits on none of these hosts'}; "
        f"{'have fewer periods, or ' * bool(fits)}add hosts with {guest.crew} spare places",
    )


def _room_for_crews(size: int, fleet: Fleet, hosts: list[Boat]) -> Need:
    crews = sum(boat.crew >= size for boat in fleet)
    seats = sum(boat.spare // size for boat in hosts)
    guests = crews - sum(boat.crew >= size for boat in hosts)
    return Need(
        [max(boat.spare, 0) // size + (boat.crew >= size) for boat in fleet],
        crews,
        f"fewer hosts cannot seat the {crews} crews of {size} or more",
        f"{guests} guest crews have {size} or more people, but the hosts can seat only {seats} such crews at once; "
        "more or larger boats must host",
    )
