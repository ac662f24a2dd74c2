"""Counts the repeated visits and meetings of a timetable, and says how few there could be."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from .fleet import Fleet
from .rules import Pair, Rules, circles
from .timetable import Timetable
from .wording import counted, listed


@dataclass(frozen=True)
class Repeat:
    """Two crews that are aboard together more than once. For a visit, `other` is the host. Periods count from 1."""

    one: str
    other: str
    is_visit: bool
    periods: tuple[int, ...]
    earlier: int = 0  # how often they met at earlier events

    @property
    def count(self) -> int:
        return len(self.periods) - (not self.earlier)

    @property
    def cost(self) -> int:
        """A second time costs 1, a third 2 more, and so on."""
        return math.comb(len(self.periods), 2) + self.earlier * len(self.periods)

    def __str__(self) -> str:
        when = f"in period{'s' * (len(self.periods) > 1)} {' and '.join(map(str, self.periods))}"
        if self.earlier:
            who = f"{self.one} visits {self.other}" if self.is_visit else f"{self.one} and {self.other} meet"
            return f"{who} {when}, though they have met before"
        if self.is_visit:
            return f"{self.one} visits {self.other} {len(self.periods)} times"
        return f"{self.one} and {self.other} meet more than once: {when}"


def repeats_in(fleet: Fleet, timetable: Timetable, rules: Rules) -> list[Repeat]:
    circle, earlier = circles(fleet), rules.earlier_in(fleet)
    periods_of = defaultdict(list)
    for (host, period), guests in sorted(timetable._gatherings().items(), key=lambda item: item[0][::-1]):
        visits = [] if host in fleet and fleet[host].is_table else [(guest, host, True) for guest in guests]
        meetings = [
            (*pair, False)
            for pair in itertools.combinations(guests, 2)
            if host in fleet and all(map(fleet.__contains__, pair))
        ]
        for one, other, is_visit in visits + meetings:
            if other not in circle.get(one, ()):
                periods_of[one, other, is_visit].append(period + 1)
    found = (Repeat(*key, tuple(periods), earlier.get(Pair(key[:2]), 0)) for key, periods in periods_of.items())
    return sorted((repeat for repeat in found if repeat.count), key=lambda repeat: not repeat.is_visit)


def least_cost(units: Fleet, periods: int) -> int:
    """A bound on the cost of the repeats, by counting. It takes all boats to host that can."""
    hosts = [boat for boat in units if boat.can_host]
    guests = [boat for boat in units if not boat.can_host and not boat.is_table]
    if not hosts:
        return 0
    visits = 0
    for guest in guests:
        fitting = [host for host in hosts if host.spare >= guest.crew]
        if fitting and not any(host.is_table for host in fitting):
            visits += _pairs_if_spread(periods, len(fitting))
    # A cost of 1 for each two periods that a pair shares: any two periods sort the guests into hosts² cells.
    by_cells = math.comb(periods, 2) * _pairs_if_spread(len(guests), len(hosts) ** 2)
    by_pairs = _pairs_if_spread(periods * _pairs_if_spread(len(guests), len(hosts)), max(math.comb(len(guests), 2), 1))
    return visits + max(by_cells, by_pairs)


def summary(repeats: Sequence[Repeat]) -> str:
    counts = [sum(repeat.count for repeat in repeats if repeat.is_visit == kind) for kind in (False, True)]
    kinds = [
        counted(count, f"repeated {noun}") for count, noun in zip(counts, ("meeting", "visit"), strict=True) if count
    ]
    return listed(kinds) if kinds else "no repeats"


def _pairs_if_spread(things: int, boxes: int) -> int:
    each, over = divmod(things, boxes)
    return boxes * math.comb(each, 2) + over * each
