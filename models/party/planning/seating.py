"""A first timetable at once, where repeats are allowed and the hosts are given."""

from __future__ import annotations

import numpy as np

from ..checker import broken_rules
from ..fleet import Fleet
from ..rules import Rules, Units
from ..timetable import Timetable

TRIES = 5  # orders of the guests in each period, since one may leave the last of them no room


def seated_greedily(fleet: Fleet, rules: Rules) -> Timetable | None:
    """Each guest in turn, the largest first, goes where it knows the fewest. None if that breaks a hard rule."""
    units, random = Units(fleet, rules), np.random.default_rng(0)
    boats, periods = list(units.fleet), fleet.periods or 1
    place = {boat.name: at for at, boat in enumerate(boats)}
    hosts = np.flatnonzero([bool(boat.host) for boat in boats])
    guests = np.flatnonzero([not (boat.host or boat.is_table) for boat in boats])
    crew, spare = np.array([(boat.crew, boat.spare) for boat in boats]).T
    known = np.zeros((len(boats), len(boats)))  # how often each two have met
    for pair, times in [*units.earlier.items(), *((names[:2], np.inf) for names in units.apart)]:
        ends = [place[name] for name in pair]
        known[ends, ends[::-1]] += times

    def seat() -> tuple[float, np.ndarray]:
        room, cost, host_of, total = spare[hosts], known[:, hosts], np.arange(len(boats)), 0.0
        for guest in guests[np.lexsort((random.random(len(guests)), -crew[guests]))]:
            price = np.where(room >= crew[guest], cost[guest], np.inf)
            at = np.lexsort((-room, price))[0]
            host_of[guest], total = hosts[at], total + price[at]
            room[at] -= crew[guest]
            cost[:, at] += known[guest]
        return total, host_of

    visits = []
    for _ in range(periods if len(hosts) else 0):
        host_of = min((seat() for _ in range(TRIES)), key=lambda seated: seated[0])[1]
        known += (host_of[:, None] == host_of) & (crew[:, None] * crew > 0)
        visits.append([boats[host].name for host in host_of])
    names = tuple(boats[host].name for host in hosts)
    unit_of = {name: place[unit] for unit, members in units.members.items() for name in members}
    moving = (boat.name for boat in fleet if boat.name not in names and not boat.is_table)
    timetable = Timetable(names, {name: tuple(own[unit_of[name]] for own in visits) for name in moving}, periods)
    return None if broken_rules(fleet, timetable, Rules(True, rules.met, False, rules.min_guests)) else timetable
