"""What one model may choose from: all visits that fit, or a shortlist of hosts for each guest and period."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .layout import Layout
from .party import NOWHERE, Flags, Party, Places
from .rows import Indices

ROOMY = 4  # times a shortlist's width: the hosts with most room that it also gets, where most guests stay put


class Hosting(NamedTuple):
    """By unit and period."""

    must: Flags
    may: Flags

    @classmethod
    def by_the_rules(cls, party: Party) -> Hosting:
        must, may = (own[:, None].repeat(party.periods, 1) for own in (party.must_host, party.can_host))
        return cls(must & (not party.rules.rotate), may)

    @classmethod
    def as_in(cls, places: Places) -> Hosting:
        at_home = places == np.arange(len(places))[:, None]
        return cls(at_home, at_home)

    @property
    def is_fixed(self) -> bool:
        return bool((self.must == self.may).all())


class Offer(NamedTuple):
    layout: Layout
    hosting: Hosting
    guest: Indices  # by visit, as are the next two
    period: Indices
    host: Indices
    start: Places | None = None
    is_whole: bool = False  # it has each of the party's possible visits, in all periods in turn
    keeps_sizes: bool = False  # each host is to have as many guests of each size as at the start

    @property
    def can_prove(self) -> bool:
        return self.is_whole and self.layout.is_general


def count_visits(party: Party, hosting: Hosting) -> int:
    """Return an upper bound on the number of possible visits."""
    return int(hosting.may.sum(0) @ (party.can_visit[:, None] & ~hosting.must).sum(0))


def every_visit(party: Party, layout: Layout, start: Places | None) -> Offer:
    hosts, spare = np.flatnonzero(party.can_host), layout.capacity.max(1) - party.crew
    fits = party.can_visit & (party.crew <= spare[hosts, None]) & (hosts[:, None] != np.arange(len(spare)))
    host, guest = (own.repeat(party.periods) for own in np.nonzero(fits))
    period = np.arange(len(guest)) % party.periods
    return Offer(layout, Hosting.by_the_rules(party), guest, period, hosts[host], start, is_whole=True)


class Shortlists:
    """Each period has the hosts on a ring of its own, and a guest may go to those near the one that it starts at.

    So any guest that it might displace can mostly take its place, and two guests are seldom near in two periods.
    """

    def __init__(self, party: Party, layout: Layout, hosting: Hosting, start: Places, seed: int) -> None:
        self._party, self._layout, self._hosting = party, layout, hosting
        self._chance = np.random.default_rng(seed)
        self._spare = layout.capacity - party.crew[:, None]
        self._is_guest = party.can_visit[:, None] & ~hosting.must
        units, periods = np.indices(start.shape)
        is_valid = hosting.may[start, periods] & (
            (start == units) | (party.crew[:, None] <= self._spare[start, periods])
        )
        self._start = np.where(hosting.must, units, np.where(is_valid, start, NOWHERE))
        self._is_away = (self._start != NOWHERE) & (self._start != units)

    def for_all(self, width: int) -> Offer:
        return self._offer([self._near(period, own, width) for period, own in enumerate(self._is_guest.T)])

    def for_exchanges(self, width: int) -> Offer:
        """Offer only exchanges between guests of one size, so that a tight packing cannot be lost."""
        lists = [self._near(period, own, width, only_alike=True) for period, own in enumerate(self._is_guest.T)]
        return self._offer(lists)._replace(keeps_sizes=True)

    def for_few(self, troubled: Flags, width: int, *, also_their_company: bool) -> Offer:
        """Offer visits only to the troubled guests, and to those without a host or at a full one."""
        lists = []
        for period, (start, is_guest, is_away) in enumerate(
            zip(self._start.T, self._is_guest.T, self._is_away.T, strict=True)
        ):
            moves = is_guest & (troubled[:, period] | ~is_away | (self._room(period, is_away)[start] < 0))
            moves |= is_guest & ~self._hosting.must[start, period]
            options = self._near(period, moves, width)
            if also_their_company:
                company = is_guest & is_away & np.isin(start, options[1]) & ~moves
                options, moves = np.hstack([options, self._near(period, company, width)]), moves | company
            lists.append(np.hstack([options, self._roomy(period, moves, ROOMY * width)]))
        return self._offer(lists)

    def _near(self, period: int, moves: Flags, width: int, *, only_alike: bool = False) -> Indices:
        """Pair each guest with the nearest hosts that it fits, or that have a guest of its size to change with."""
        crew, start, is_away = self._party.crew, self._start[:, period], self._is_away[:, period]
        ring = self._chance.permutation(np.flatnonzero(self._hosting.may[:, period]))
        position = np.zeros(len(start), np.intp)
        position[ring] = np.arange(len(ring))
        centre = np.where(is_away, position[start], self._chance.integers(max(len(ring), 1), size=len(start)))
        found = [np.empty((2, 0), np.intp)]
        for size in set(crew[moves].tolist()):
            guests, seats_such = np.flatnonzero(moves & (crew == size)), np.zeros(len(start), bool)
            seats_such[start[is_away & (crew == size)]] = True
            fits = (self._spare[ring, period] >= size) & (not only_alike)
            for suitable in map(np.flatnonzero, (fits, seats_such[ring])):
                count = min(width, len(suitable))
                window = np.searchsorted(suitable, centre[guests])[:, None] + np.arange(count) - count // 2
                found.append(np.stack([guests.repeat(count), ring[suitable.take(window.ravel(), mode="wrap")]]))
        return np.hstack(found)

    def _roomy(self, period: int, moves: Flags, count: int) -> Indices:
        """Pair the guests with the hosts that have most room. A guest that may yet host is taken to leave its seats."""
        may_host = self._hosting.may[:, period]
        room = np.where(may_host, self._room(period, self._is_away[:, period] & ~may_host), -1)
        hosts, guests = np.lexsort((self._chance.random(len(room)), -room))[:count], np.flatnonzero(moves)
        guest, host = np.nonzero((self._party.crew[guests, None] <= self._spare[hosts, period]) & (room[hosts] > 0))
        return np.stack([guests[guest], hosts[host]])

    def _room(self, period: int, is_seated: Flags) -> Indices:
        taken = np.bincount(self._start[is_seated, period], self._party.crew[is_seated], len(self._start))
        return np.asarray(self._spare[:, period] - taken)

    def _offer(self, lists: list[Indices]) -> Offer:
        guests, periods = np.nonzero(self._is_guest & self._is_away)
        shape = *self._start.shape, len(self._start)
        keys = [np.ravel_multi_index((guest, period, host), shape) for period, (guest, host) in enumerate(lists)]
        keys.append(np.ravel_multi_index((guests, periods, self._start[guests, periods]), shape))
        guest, period, host = np.unravel_index(np.unique(np.concatenate(keys)), shape)
        is_visit = guest != host
        return Offer(self._layout, self._hosting, guest[is_visit], period[is_visit], host[is_visit], self._start)
