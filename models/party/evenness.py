"""Level head counts: what to aim for, and the moves that still lead there."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from .fleet import Boat, Fleet
from .rules import Pair, Rules, apart_pairs, circles
from .timetable import Timetable


class Move(NamedTuple):
    guests: tuple[str, ...]
    period: int
    source: str
    target: str


def fair_band(hosts: list[Boat], people: int) -> dict[str, tuple[int, int]]:
    """Per host, the least and the most aboard if all were as level as crews and capacities allow."""

    def at(level: int) -> list[int]:
        return [min(max(level, host.crew), host.capacity) for host in hosts]

    low, high = 0, people + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if sum(at(middle)) <= people else (low, middle)
    bands = zip(at(low), at(low + (sum(at(low)) < people)), strict=True)
    return dict(zip((host.name for host in hosts), bands, strict=True))


def head_counts(fleet: Fleet, timetable: Timetable) -> dict[tuple[str, int], int]:
    guests = timetable._gatherings()
    return {
        (host, period): fleet.people(name for name in (host, *guests.get((host, period), ())) if name in fleet)
        for host in timetable.hosts
        for period in range(timetable.periods)
    }


def levelling_moves(fleet: Fleet, timetable: Timetable, rules: Rules) -> Iterator[Move]:
    """In a timetable that keeps the other rules: moves to an emptier host that break none, and add no repeat.

    Each takes account of the ones before it.
    """
    circle, aboard, guests = circles(fleet), head_counts(fleet, timetable), timetable._gatherings()
    contacts: Counter[Pair] = Counter(rules.earlier_in(fleet))
    barred = set(map(Pair, apart_pairs(fleet)))

    def pairs(party: tuple[str, ...], host: str, period: int) -> list[Pair]:
        company = [*guests.get((host, period), ()), *[host] * (not fleet[host].is_table)]
        return [Pair((own, other)) for own in party for other in company if other not in party]

    for guest, visits in timetable.schedule.items():
        contacts.update(
            pair
            for period, host in enumerate(visits)
            for pair in pairs((guest,), host, period)
            if guest == min(pair) or host in pair
        )
    for period in range(timetable.periods):
        for guest, visits in timetable.schedule.items():
            party, source = circle[guest], visits[period]
            size = fleet.people(party)
            if party[0] != guest or aboard[source, period] - size - fleet[source].crew < rules.min_guests:
                continue
            for target in timetable.hosts:
                if aboard[target, period] + size > min(aboard[source, period] - 1, fleet[target].capacity):
                    continue
                new = pairs(party, target, period)
                if not any(
                    contacts[pair] or pair in barred for pair in (*new, *(Pair((own, target)) for own in party))
                ):
                    contacts.subtract(pairs(party, source, period))
                    contacts.update(new)
                    guests[source, period] = [other for other in guests[source, period] if other not in party]
                    guests.setdefault((target, period), []).extend(party)
                    aboard[source, period] -= size
                    aboard[target, period] += size
                    yield Move(party, period, source, target)
                    break


def levelled(fleet: Fleet, timetable: Timetable, rules: Rules) -> Timetable:
    while moves := list(levelling_moves(fleet, timetable, rules)):
        schedule = {guest: list(visits) for guest, visits in timetable.schedule.items()}
        for move in moves:
            for guest in move.guests:
                schedule[guest][move.period] = move.target
        timetable = replace(timetable, schedule={guest: tuple(visits) for guest, visits in schedule.items()})
    return timetable
