"""Level head counts, fair turns and an even mix: their targets, and the simple steps that still lead there."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from .fleet import MAX_PEOPLE, Fleet
from .groups import turns_in_smaller_groups
from .mixing import Kind, kinds_in
from .rules import Pair, Rules
from .timetable import Timetable
from .units import apart_pairs, circles

Unit = tuple[str, ...]  # boats that go round together


class Step(NamedTuple):
    """Some guests go to another host in one period, in exchange for the partners if it has any."""

    guests: Unit
    period: int
    source: str
    target: str
    partners: Unit = ()
    kind: Kind | None = None  # that an exchange spreads


def fair_band(least: Sequence[int], most: Sequence[int], total: int) -> list[tuple[int, int]]:
    """The range of each share of a total, if the shares are as level as their own limits allow."""

    def at(level: int) -> list[int]:
        return [min(max(level, low), high) for low, high in zip(least, most, strict=True)]

    low, high = 0, total + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if sum(at(middle)) <= total else (low, middle)
    return list(zip(at(low), at(low + (sum(at(low)) < total)), strict=True))


def head_counts(fleet: Fleet, timetable: Timetable) -> dict[tuple[str, int], int]:
    """Count the people at each host in each period in which it is at home."""
    guests = timetable._gatherings()
    return {
        (host, period): fleet.people(name for name in (host, *guests.get((host, period), ())) if name in fleet)
        for host in timetable.hosts
        for period, place in enumerate(timetable._places(host))
        if place == host or (host, period) in guests
    }


def smoothed(fleet: Fleet, timetable: Timetable, rules: Rules) -> Timetable:
    """The timetable after all simple steps."""
    seating = Seating(fleet, timetable, rules)
    while list(seating.steps()):
        pass
    return replace(timetable, schedule={name: tuple(seating.places[name]) for name in timetable.schedule})


class Seating:
    """A timetable that keeps the other rules. A simple step keeps them too, and leaves the hosts as they are."""

    def __init__(self, fleet: Fleet, timetable: Timetable, rules: Rules) -> None:
        self.places = {boat.name: list(timetable._places(boat.name)) for boat in fleet if not boat.is_table}
        self._fleet, self._rules, self._circle = fleet, rules, circles(fleet)
        self._hosts = {period: timetable._hosts_in(period) for period in range(rules.keep, timetable.periods)}
        self._company: dict[tuple[str, int], list[str]] = defaultdict(list)  # the host too, unless it is a table
        self._people: Counter[tuple[str, int]] = Counter()
        self._contacts = Counter(rules.earlier_in(fleet))
        self._barred = set(map(Pair, apart_pairs(fleet)))
        # Those who have left have left gaps in the periods that are over, so the turns there are not known.
        self._turns = turns_in_smaller_groups(timetable) if rules.groups_of and not rules.keep else Counter()
        self._kinds = kinds_in(fleet, rules)
        self._kinds_of: dict[str, list[int]] = defaultdict(list)
        for at, kind in enumerate(self._kinds):
            for name in kind.members:
                self._kinds_of[name].append(at)
        for name, places in self.places.items():
            for period, host in enumerate(places):
                if host:
                    self._contacts.update(Pair((name, other)) for other in self._company[host, period])
                    self._company[host, period].append(name)
                    self._people[host, period] += fleet[name].crew

    def steps(self) -> Iterator[Step]:
        """Make and yield each exchange for fairer turns or a better mix, and each move to an emptier host."""
        for period, hosts in self._hosts.items():
            counts = [self._alike(host, period) for host in hosts]
            fewest = [min((own[kind] for own in counts), default=0) for kind in range(len(self._kinds))]
            roomy = (host for host in hosts if self._people[host, period] < self._fleet[host].capacity)
            emptiest = min((self._people[host, period] for host in roomy), default=MAX_PEOPLE)
            for name, places in self.places.items():
                unit, source = self._circle[name], places[period]
                if unit[0] != name or source == name:
                    continue
                step = self._turn(unit, period, source) or self._exchange(unit, period, source, fewest)
                if step := step or self._relief(unit, period, source, emptiest):
                    self._make(step)
                    yield step

    def _turn(self, unit: Unit, period: int, source: str) -> Step | None:
        turns = self._turns[unit[0]]
        for other in self.places if turns > 1 else ():
            if (
                self._turns[other] + 1 < turns
                and self._people[source, period] < self._people[self.places[other][period], period]
            ):
                step = Step(unit, period, source, self.places[other][period], self._circle[other])
                if step.target not in step.partners and self._is_allowed(step):
                    return step
        return None

    def _exchange(self, unit: Unit, period: int, source: str, fewest: list[int]) -> Step | None:
        """Find an exchange that takes a unit from its own kind. `fewest` is the least that a host has of each kind."""
        alike, hosts = self._alike(source, period), self._hosts[period]
        crowded = [kind for name in unit for kind in self._kinds_of[name] if alike[kind] > fewest[kind] + 1]
        for target in hosts if crowded else ():
            there = self._alike(target, period)
            if kinds := [kind for kind in crowded if alike[kind] > there[kind] + 1]:
                for partners in dict.fromkeys(map(self._circle.__getitem__, self._company[target, period])):
                    step = Step(unit, period, source, target, partners, self._kinds[kinds[0]])
                    if target not in partners and self._clumping(step) < 0 and self._is_allowed(step):
                        return step
        return None

    def _relief(self, unit: Unit, period: int, source: str, emptiest: int) -> Step | None:
        size = self._fleet.people(unit)
        left = self._people[source, period] - size
        if not self._rules.even or left <= emptiest:
            return None
        for target in (host for host in self._hosts[period] if self._people[host, period] < left):
            step = Step(unit, period, source, target)
            has_room = self._people[target, period] + size <= self._fleet[target].capacity
            if has_room and self._clumping(step) <= 0 and self._is_allowed(step):
                return step
        return None

    def _clumping(self, step: Step) -> int:
        """Return by how many the pairs of one kind that share a host would rise."""
        gone = Counter(kind for name in step.guests for kind in self._kinds_of[name])
        gone.subtract(kind for name in step.partners for kind in self._kinds_of[name])
        here, there = self._alike(step.source, step.period), self._alike(step.target, step.period)
        return sum(count * (there[kind] - here[kind] + count) for kind, count in gone.items())

    def _is_allowed(self, step: Step) -> bool:
        here, there = (self._company[host, step.period] for host in (step.source, step.target))
        gain = len(step.guests) - len(step.partners)
        if self._rules.groups_of and (gain or (step.kind and len(here) != len(there))):  # sizes and turns come first
            return False
        if self._rules.rotate and gain * (len(there) - len(here) + gain) > 0:  # tables are to be of one size
            return False
        return self._is_welcome(step.guests, step.target, step.partners, step) and self._is_welcome(
            step.partners, step.source, step.guests, step
        )

    def _is_welcome(self, comers: Unit, host: str, leavers: Unit, step: Step) -> bool:
        boat, staying = self._fleet[host], [name for name in self._company[host, step.period] if name not in leavers]
        people = self._fleet.people([*staying, *comers])
        if not boat.crew + max(self._rules.min_guests, self._rules.rotate) <= people <= boat.capacity:
            return False
        if boat.is_table and self._rules.each_table_once and any(host in self.places[name] for name in comers):
            return False
        pairs = [Pair((name, other)) for name in comers for other in {*staying, host}]
        outranks_repeats = self._rules.allow_repeats and self._rules.groups_of
        return self._barred.isdisjoint(pairs) and bool(outranks_repeats or not any(map(self._contacts.get, pairs)))

    def _make(self, step: Step) -> None:
        if self._turns and self._people[step.source, step.period] < self._people[step.target, step.period]:
            self._turns.subtract(step.guests)
            self._turns.update(step.partners)
        self._move(step.guests, step.period, step.source, step.target)
        self._move(step.partners, step.period, step.target, step.source)

    def _move(self, unit: Unit, period: int, source: str, target: str) -> None:
        for name in unit:
            self._company[source, period].remove(name)
            self._contacts.subtract(Pair((name, other)) for other in self._company[source, period])
            self._contacts.update(Pair((name, other)) for other in self._company[target, period])
            self._company[target, period].append(name)
            self._people[source, period] -= self._fleet[name].crew
            self._people[target, period] += self._fleet[name].crew
            self.places[name][period] = target

    def _alike(self, host: str, period: int) -> Counter[int]:
        return Counter(kind for name in self._company[host, period] for kind in self._kinds_of[name])
