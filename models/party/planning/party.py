"""What is left to plan, as arrays. Units are numbered in the fleet's order, and periods from the first to come."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..courses import wishes_of
from ..event import Event
from ..fleet import Fleet
from ..timetable import Timetable
from ..units import Units
from .rows import Indices

NOWHERE = -1
Flags = NDArray[np.bool_]
Places = Indices  # by unit and period: the host that it is at, which may be itself; or NOWHERE


class Party:
    """The periods that are over count as an earlier event."""

    def __init__(self, event: Event, earlier: Timetable | None) -> None:
        self.event, self.earlier = event, earlier
        fleet, rules, kept = event.fleet, event.rules, event.rules.keep
        self.past = earlier._first(kept) if earlier and kept else None
        if self.past:
            rules = replace(rules, met=(*rules.met, self.past), keep=0)
            fleet = Fleet(fleet, (fleet.periods or 0) - kept)
        if self.past and rules.rotate:
            done = {name for name, places in self.past.schedule.items() if name in places}
            fleet = fleet._with_boats(replace(boat, host=False) if boat.name in done else boat for boat in fleet)
        self.units, self.rules = Units(fleet, rules), rules
        self.periods, self.boats = self.units.periods, self.units.fleet.boats
        self.names = [boat.name for boat in self.boats]
        self.unit_of = {name: at for at, members in enumerate(self.units.members.values()) for name in members}
        self.crew, capacity = np.array([(boat.crew, boat.capacity) for boat in self.boats]).T
        self.capacity: Indices = capacity.clip(max=self.crew.sum())
        self.own_crew = np.array([fleet[name].crew for name in self.names])  # without those that stay with it
        self.size = np.array(list(self.units.crews.values()))  # in crews
        roles = [(boat.can_host, bool(boat.host), boat._is_last_resort) for boat in self.boats]
        self.can_host, self.must_host, self.is_reluctant = np.array(roles, bool).T
        self.can_visit = (self.crew > 0) & (rules.rotate | ~self.must_host)

    @cached_property
    def without_repeats(self) -> Party:
        return Party(self.event._replace(rules=replace(self.event.rules, allow_repeats=False)), self.earlier)

    @property
    def has_given_hosts(self) -> bool:
        return not self.rules.rotate and bool((self.must_host | ~self.can_host).all())

    @cached_property
    def planned(self) -> tuple[Indices, Indices, Indices]:
        """The guest, period and host of each earlier visit that is still possible, once for each crew that makes it.

        To host a course of a running dinner counts as a visit to oneself.
        """
        schedule, kept = self.earlier.schedule if self.earlier else {}, self.event.rules.keep
        visits = [
            (self.unit_of[name], period, self.unit_of[host])
            for name, places in schedule.items()
            for period, host in enumerate(places[kept:][: self.periods])
            if name in self.unit_of and host in self.units.members
        ]
        guest, period, host = np.array(visits, np.intp).reshape(-1, 3).T
        fits = self.can_visit[guest] & (self.crew[guest] + self.crew[host] <= self.capacity[host])
        is_possible = self.can_host[host] & np.where(guest == host, self.rules.rotate, fits)
        return guest[is_possible], period[is_possible], host[is_possible]

    @cached_property
    def planned_places(self) -> Places:
        guest, period, host = self.planned
        places = np.full((len(self.names), self.periods), NOWHERE)
        places[guest[::-1], period[::-1]] = host[::-1]  # where a unit's crews differ, its first decides
        return places

    @cached_property
    def hosted(self) -> Flags:
        """By the earlier timetable."""
        hosts = set(self.earlier.hosts if self.earlier else ())
        return np.array([boat.name in hosts and boat.can_host for boat in self.boats])

    @cached_property
    def wishes(self) -> Flags:
        """By unit and course: whether it has asked to host that."""
        asked, kept = np.zeros((len(self.names), self.periods + self.event.rules.keep), bool), self.event.rules.keep
        for boat in self.event.fleet if self.rules.rotate else ():
            asked[self.unit_of[boat.name], list(wishes_of(boat, self.event.period_names, asked.shape[1]))] = True
        asked[~self.must_host] = False
        return asked[:, kept:]

    @cached_property
    def tables_seen(self) -> set[tuple[int, int]]:
        """The units, each with a table that it has been at."""
        fleet, schedule = self.event.fleet, self.past.schedule if self.past else {}
        stays = ((name, host) for name, hosts in schedule.items() for host in hosts if name in fleet and host in fleet)
        return {(self.unit_of[name], self.unit_of[host]) for name, host in stays if fleet[host].is_table}

    def timetable(self, places: Places) -> Timetable:
        """Return the timetable of the whole event, with the periods that are over."""
        fleet, kept = self.event.fleet, self.event.rules.keep
        later = [tuple(self.names[host] for host in own if host != NOWHERE) for own in places.tolist()]
        hosts, schedule = [], {}
        for boat in fleet:
            before = self.past._places(boat.name) if self.past else ()
            whole = (*before, *later[self.unit_of[boat.name]])
            is_host = boat.name in (whole if self.rules.rotate else whole[kept:])
            hosts += [boat.name] * is_host
            if not boat.is_table and (self.rules.rotate or not is_host or set(whole) - {boat.name, ""}):
                schedule[boat.name] = whole
        return Timetable(tuple(hosts), schedule, kept + self.periods, self.event.period_names, kept)
