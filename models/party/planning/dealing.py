"""Deals hosts and guests into flotillas that are each likely to have a timetable."""

from __future__ import annotations

import random
from collections import Counter
from dataclasses import dataclass

from ..fleet import Boat

HOSTS_PER_PERIOD = 2.5  # in a flotilla; with fewer, guests run out of hosts to visit
STRANGERS = 2.5  # how many times as many guests as each one meets
ODD_PER_PERIOD = 3  # odd crews that a flotilla needs to fill its odd hosts, with a different one each period


@dataclass(eq=False)
class Flotilla:
    hosts: list[Boat]
    guests: list[Boat]

    @classmethod
    def joined(cls, parts: list[Flotilla]) -> Flotilla:
        return cls([host for part in parts for host in part.hosts], [guest for part in parts for guest in part.guests])

    @property
    def slack(self) -> int:
        return sum(host.spare for host in self.hosts) - sum(guest.crew for guest in self.guests)

    def usual_count(self, periods: int) -> int:
        """The most flotillas that it can be dealt into."""
        per_host = len(self.guests) / max(len(self.hosts), 1)
        size = max(HOSTS_PER_PERIOD * periods, STRANGERS * periods * (per_host - 1) / max(per_host, 1), 2 * per_host)
        return max(int(len(self.hosts) / size), 1)

    def promote(self, count: int, unused: list[Boat]) -> int:
        """Make hosts of the largest guests or unused tables, and say how many there were."""
        able = [boat for boat in self.guests + unused if boat.can_host]
        chosen = sorted(able, key=lambda boat: (boat.reluctant, -boat.capacity, boat.crew))[: max(count, 0)]
        for boat in chosen:
            (unused if boat.is_table else self.guests).remove(boat)
        self.hosts += chosen
        return len(chosen)

    def dealt(self, count: int, periods: int, chance: random.Random) -> list[Flotilla]:
        """Flotillas that are alike, except that the odd boats share a few of them.

        A crew or a host's room is odd if the commonest crew does not divide it. Spread thinly, odd boats waste places.
        """
        unit = Counter(guest.crew for guest in self.guests).most_common(1)[0][0] if self.guests else 1
        hosts = sorted(self.hosts, key=lambda host: (host.spare % unit == 0, -host.spare, chance.random()))
        guests = sorted(self.guests, key=lambda guest: (guest.crew % unit == 0, -guest.crew, chance.random()))
        odd_hosts, odd_guests = sum(bool(host.spare % unit) for host in hosts), [g for g in guests if g.crew % unit]
        needed = -(
            -count * max(odd_hosts * len(guests), 2 * len(odd_guests) * len(hosts)) // max(len(hosts) * len(guests), 1)
        )
        odd_count = min(max(len(odd_guests) // (ODD_PER_PERIOD * periods), needed, 1), count)
        parts, room = [Flotilla([], []) for _ in range(count)], [0] * count

        def place(guest: Boat, at: int, sign: int = 1) -> None:
            (parts[at].guests.append if sign > 0 else parts[at].guests.remove)(guest)
            room[at] -= sign * guest.crew

        for host in hosts:
            at = min(range(odd_count if host.spare % unit else count), key=lambda at: (len(parts[at].hosts), room[at]))
            parts[at].hosts.append(host)
            room[at] += host.spare
        for turn, guest in enumerate(odd_guests):
            place(guest, turn % odd_count)
        for at in range(odd_count - 1):  # the other crews can fill only room that is not odd
            if fitting := [
                guest for guest in parts[at].guests if (room[at] + guest.crew) % unit == 0 < guest.crew % unit
            ]:
                place(fitting[0], at, -1)
                place(fitting[0], at + 1)
        for guest in guests[len(odd_guests) :]:
            place(guest, max(range(count), key=lambda at: (room[at], chance.random())))
        return parts
