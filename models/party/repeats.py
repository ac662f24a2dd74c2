"""Counts the repeated visits and meetings of a timetable, and says how few there could be."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from .fleet import Fleet
from .rules import Pair, Rules
from .timetable import Timetable
from .units import circles
from .wording import Words, counted, listed

Contact = tuple[str, str, bool]  # two crews, and whether the first visits the second


@dataclass(frozen=True)
class Repeat:
    """Two crews that are aboard together more than once.

    Attributes:
        one: The name of one.
        other: The name of the other. For a visit, this is the host.
        is_visit: Whether one is the other's guest.
        periods: When they are together, counted from 1.
        earlier: How often they met at earlier events.
    """

    one: str
    other: str
    is_visit: bool
    periods: tuple[int, ...]
    earlier: int = 0  # how often they met at earlier events

    @property
    def count(self) -> int:
        """How many of these times are repeats."""
        return len(self.periods) - (not self.earlier)

    @property
    def cost(self) -> int:
        """A second time costs 1, a third 2 more, and so on."""
        return math.comb(len(self.periods), 2) + self.earlier * len(self.periods)

    def __str__(self) -> str:
        return self._in_words(Words())

    def _in_words(self, words: Words) -> str:
        when = words.during(self.periods)
        if self.earlier:
            who = f"{self.one} visits {self.other}" if self.is_visit else f"{self.one} and {self.other} meet"
            return f"{who} {when}, though they have met before"
        if self.is_visit:
            return f"{self.one} visits {self.other} {len(self.periods)} times"
        return f"{self.one} and {self.other} meet more than once: {when}"


def repeats_in(fleet: Fleet, timetable: Timetable, rules: Rules) -> list[Repeat]:
    """List a timetable's repeats. Two crews that are together in several roles have a repeated meeting."""
    circle, earlier = circles(fleet), rules.earlier_in(fleet)
    occasions: dict[Pair, list[tuple[int, Contact]]] = defaultdict(list)
    for (host, period), guests in sorted(timetable._gatherings().items(), key=lambda item: item[0][::-1]):
        is_over = period < rules.keep  # its host may have left since
        has_crew = not fleet[host].is_table if host in fleet else not is_over
        known = [guest for guest in guests if guest in fleet] if host in fleet or is_over else []
        contacts = [(guest, host, True) for guest in guests] * has_crew
        for contact in contacts + [(*pair, False) for pair in itertools.combinations(known, 2)]:
            if contact[1] not in circle.get(contact[0], ()):
                occasions[Pair(contact[:2])].append((period + 1, contact))
    found = []
    for pair, own in occasions.items():
        if len(own) > 1 or pair in earlier:
            periods, contacts = map(list, zip(*own, strict=True))
            one, other, is_visit = contacts[0]
            found.append(Repeat(one, other, is_visit and len(set(contacts)) == 1, tuple(periods), earlier.get(pair, 0)))
    return sorted(found, key=lambda repeat: not repeat.is_visit)


def least_cost(units: Fleet, periods: int) -> int:
    """Bound the cost of the repeats by counting. It takes all boats to host that can."""
    hosts = [boat for boat in units if boat.can_host]
    guests = [boat for boat in units if not boat.can_host and not boat.is_table]
    if not hosts:
        return 0
    visits = 0
    for guest in guests:
        fitting = [host for host in hosts if host.spare >= guest.crew]
        if fitting and not any(host.is_table for host in fitting):
            visits += _pairs_if_spread(periods, len(fitting))
    return visits + least_cost_of_meetings(len(guests), [len(hosts)] * periods)


def least_cost_of_meetings(crews: int, places: Sequence[int]) -> int:
    """Bound the cost of the repeats, for crews that gather at so many places in each period."""
    # A cost of 1 for each two periods that a pair shares: any two periods sort the crews into a grid of places.
    by_cells = sum(_pairs_if_spread(crews, one * other) for one, other in itertools.combinations(places, 2))
    meetings = sum(_pairs_if_spread(crews, count) for count in places)
    return max(by_cells, _pairs_if_spread(meetings, max(math.comb(crews, 2), 1)))


def summary(repeats: Sequence[Repeat]) -> str:
    counts = [sum(repeat.count for repeat in repeats if repeat.is_visit == kind) for kind in (False, True)]
    kinds = [
        counted(count, f"repeated {noun}") for count, noun in zip(counts, ("meeting", "visit"), strict=True) if count
    ]
    return listed(kinds) if kinds else "no repeats"


def _pairs_if_spread(things: int, boxes: int) -> int:
    each, over = divmod(things, boxes)
    return boxes * math.comb(each, 2) + over * each
