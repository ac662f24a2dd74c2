"""What may be asked of a party beyond its fleet, and the fleet as those rules group it."""

from __future__ import annotations

import itertools
import logging
import numbers
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

from hybrid import InputError

from .fleet import Boat, Fleet
from .timetable import Timetable

log = logging.getLogger(__name__)

Pair = frozenset[str]


@dataclass(frozen=True)
class Rules:
    """The keywords that `solve` and `check` share.

    Attributes:
        allow_repeats: Second visits and meetings are kept few, and not forbidden.
        met: Earlier events. Crews that were aboard together there, in any role, have met.
        even: Head counts are as level as the rest allows.
        min_guests: How many people each host must have as guests, in each period.
    """

    allow_repeats: bool = False
    met: tuple[Timetable, ...] = ()
    even: bool = False
    min_guests: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "met", (self.met,) if isinstance(self.met, Timetable) else tuple(self.met))
        if not all(isinstance(event, Timetable) for event in self.met):
            raise InputError("met takes timetables, as read_timetable gives them")
        if not isinstance(self.min_guests, numbers.Integral) or not 0 <= self.min_guests < 2**31:
            raise InputError(f"the least number of guests must be a whole number from 0 up, not {self.min_guests!r}")

    @cached_property
    def _contacts(self) -> Counter[Pair]:
        return sum(map(_contacts_at, self.met), Counter())

    def earlier_in(self, fleet: Fleet) -> dict[Pair, int]:
        """How often each two of its crews met at the earlier events."""
        crews = {boat.name for boat in fleet if not boat.is_table}
        return {pair: times for pair, times in self._contacts.items() if pair <= crews}

    def note_idle_events(self, fleet: Fleet) -> None:
        """An earlier event that binds nobody has most likely been misread, or spells the names in another way."""
        for number, event in enumerate(self.met, 1):
            if not pairs_met_at(event, fleet):
                which = f"earlier event {number}" if len(self.met) > 1 else "the earlier event"
                log.warning("no two crews of this fleet met at %s, so it changes nothing", which)


def pairs_met_at(event: Timetable, fleet: Fleet) -> int:
    return len(Rules(met=(event,)).earlier_in(fleet))


def _contacts_at(event: Timetable) -> Counter[Pair]:
    contacts: Counter[Pair] = Counter()
    for (host, period), guests in event._gatherings().items():
        is_home = set(event.schedule.get(host, ())[period : period + 1]) <= {"", host}  # table 3 need not be boat 3
        contacts.update(map(Pair, itertools.combinations({*guests, *[host] * is_home}, 2)))
    return contacts


def circles(fleet: Fleet) -> dict[str, tuple[str, ...]]:
    """For each boat, all that go round with it, itself included, in the fleet's order. A host comes first."""
    circle = {boat.name: {boat.name} for boat in fleet}
    for boat in fleet:
        for other in boat.together:
            if other in fleet and circle[other] is not circle[boat.name]:
                joined = circle[boat.name] | circle[other]
                circle.update(dict.fromkeys(joined, joined))
    place = {boat.name: (not (boat.host or boat.is_table), at) for at, boat in enumerate(fleet)}
    return {name: tuple(sorted(members, key=place.__getitem__)) for name, members in circle.items()}


def apart_pairs(fleet: Fleet) -> list[tuple[str, str]]:
    pairs = {Pair((boat.name, other)): (boat.name, other) for boat in fleet for other in boat.apart if other in fleet}
    return [names for pair, names in pairs.items() if len(pair) == 2]


class Units:
    """The fleet with each circle as one boat, named as its first. Those that are with a host stay aboard it."""

    def __init__(self, fleet: Fleet, rules: Rules) -> None:
        circle = circles(fleet)
        self.members = {members[0]: members for members in circle.values()}
        self.fleet = Fleet((_as_one(fleet, members) for members in self.members.values()), fleet.periods)
        self.crews = {name: sum(not fleet[own].is_table for own in members) for name, members in self.members.items()}
        self.apart = [(circle[one][0], circle[other][0], one, other) for one, other in apart_pairs(fleet)]
        self.earlier: dict[Pair, int] = defaultdict(int)
        for pair, times in rules.earlier_in(fleet).items():
            if len(units := Pair(circle[name][0] for name in pair)) == 2:
                self.earlier[units] += times
        self.contradictions = (
            [
                f"{fleet[one].label} and {fleet[other].label} are to be kept both apart and together"
                for unit, rival, one, other in self.apart
                if unit == rival
            ]
            + [
                f"{fleet[members[0]].label} and {fleet[members[1]].label} are to be together, but neither can move"
                for members in self.members.values()
                if len(members) > 1 and (fleet[members[1]].host or fleet[members[1]].is_table)
            ]
            + [
                f"{fleet[members[1]].label} is to stay at {fleet[members[0]].label}, which must not be used"
                for members in self.members.values()
                if len(members) > 1 and fleet[members[0]].is_table and fleet[members[0]].host is False
            ]
        )


def _as_one(fleet: Fleet, members: tuple[str, ...]) -> Boat:
    first = fleet[members[0]]
    if len(members) == 1:
        return first
    crew = fleet.people(members)
    if first.host or first.is_table:
        return replace(first, crew=crew, host=True, together=())
    return replace(first, crew=crew, host=False, together=())
