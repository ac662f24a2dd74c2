"""The fleet as its rules group it: those that go round together are one unit."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from .fleet import DEFAULT_PERIODS, Boat, Fleet
from .rules import Pair, Rules


def circles(fleet: Fleet) -> dict[str, tuple[str, ...]]:
    """Map each boat to all that go round with it, itself included, in the fleet's order. A host comes first."""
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
        circle, self.words = circles(fleet), rules.words(fleet)
        self.whole, self.rules, self.periods = fleet, rules, fleet.periods or DEFAULT_PERIODS
        self.members = {members[0]: members for members in circle.values()}
        self.fleet = Fleet(
            (_as_one(fleet, members, rules.min_guests) for members in self.members.values()), fleet.periods
        )
        self.crews = {name: sum(not fleet[own].is_table for own in members) for name, members in self.members.items()}
        self.apart = [(circle[one][0], circle[other][0], one, other) for one, other in apart_pairs(fleet)]
        self.earlier: dict[Pair, int] = defaultdict(int)
        for pair, times in rules.earlier_in(fleet).items():
            if len(units := Pair(circle[name][0] for name in pair)) == 2:
                self.earlier[units] += times
        label = self.words.label
        self.contradictions = (
            [
                f"{label(one)} and {label(other)} are to be kept both apart and together"
                for unit, other_unit, one, other in self.apart
                if unit == other_unit
            ]
            + [
                f"{label(members[0])} and {label(members[1])} are to be together, but neither can move"
                for members in self.members.values()
                if len(members) > 1 and (fleet[members[1]].host or fleet[members[1]].is_table)
            ]
            + [
                f"{label(members[1])} is to stay at {label(members[0])}, which must not be used"
                for members in self.members.values()
                if len(members) > 1 and fleet[members[0]].is_table and fleet[members[0]].host is False
            ]
        )


def _as_one(fleet: Fleet, members: tuple[str, ...], min_guests: int) -> Boat:
    first = fleet[members[0]]
    if len(members) == 1:
        return replace(first, host=False) if first.host is None and 0 <= first.spare < min_guests else first
    crew = fleet.people(members)
    if first.host or first.is_table:
        return replace(first, crew=crew, host=True, together=())
    return replace(first, crew=crew, host=False, together=())
