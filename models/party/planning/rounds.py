"""What the model is offered: every visit, if they all fit into it; else new shortlists, round after round."""

from __future__ import annotations

import itertools
import math
import random
from functools import cached_property

import numpy as np

from ..repeats import repeats_in
from .criteria import Criterion
from .hosts import HostChoice
from .layout import Layout
from .offers import Hosting, Offer, Shortlists, count_visits, every_visit
from .packing import packed
from .party import NOWHERE, Flags, Party, Places
from .search import PartySearch

MAX_VISITS = 60_000  # in one model, which then takes some 150 MB; only the narrowest shortlists may have more
FEW_VISITS = 15_000  # some 50 boats; beyond them, shortlists find a timetable sooner than an enumeration of hosts
STEERING = ("heuristic", "hint", "fix", "stage_two", "executor")  # options that are meant for the whole model
STEERED = 3  # times MAX_VISITS, where one of those is given
DESPERATE = 8  # times MAX_VISITS, while there is no timetable at all
WIDTH = 4  # of a large party's first shortlists; a sound start needs few options, and memory grows with them
RETRIES = 3  # rounds before shortlists widen or hosts are added, since a new start mostly does it
PATIENCE = 6  # rounds without a better timetable, after which a search ends
ROUND_SECONDS, VISIT_SECONDS = 0.25, 5e-6  # a first round has the one, and the other for each visit
GROWTH = 1.5  # of that time, with each round that brings nothing
HOST_SHARE = 0.2  # of the time, at most, for the choice of hosts


def run(search: PartySearch) -> None:
    party, hosting = search.party, Hosting.by_the_rules(search.party)
    is_steered = any(search.options.get(name) is not None for name in STEERING)
    visits = count_visits(party, hosting)
    fits = visits <= MAX_VISITS * (STEERED if is_steered else 1)
    can_prove = fits and search.layout.is_general
    rounds = _ShortlistRounds(search, takes_all=fits and not can_prove)
    is_soon_solved = not party.earlier and (hosting.is_fixed or visits <= FEW_VISITS)
    if not (can_prove and (is_steered or is_soon_solved)):
        rounds.run(has_sequel=can_prove)
    if can_prove and not search.has_ended:
        has_sequel = not hosting.is_fixed and bool(party.rules.mix or party.rules.even)
        search.solve(every_visit(party, search.layout, _start(search, hosting)), search.remaining / (1 + has_sequel))
    if search.best and math.inf in search.best.values.values() and not search.stopped_by:  # some need the hosts first
        offer = rounds.around_best(WIDTH)
        search.solve(offer, search.remaining if fits else _seconds(offer, RETRIES))


class _ShortlistRounds:
    """Solves one shortlist after another. With `takes_all` every visit fits, and only the layout varies."""

    def __init__(self, search: PartySearch, *, takes_all: bool) -> None:
        self._search, self._party, self._layout, self._takes_all = search, search.party, search.layout, takes_all
        self._chance = random.Random(str(search.options.get("seed")))
        self._fruitless = 0

    def run(self, *, has_sequel: bool) -> None:
        """Solve shortlists, round after round. Before a search of every visit, it makes only a few tries."""
        search = self._search
        choice = self._choose_hosts()
        for number in range(RETRIES) if has_sequel else itertools.count():
            before = search.best and search.best.values
            if number and not self._layout.is_general:
                self._layout = Layout.of(self._party, number)
            if number and (self._party.rules.rotate or choice.hosts is None):
                choice = self._choose_hosts()
            propose = self._revision if self._party.earlier else self._fresh
            if choice.hosts is not None and (offer := propose(choice, number)):
                share = 1 / (RETRIES + 1) if has_sequel else 1
                search.solve(offer, min(_seconds(offer, self._fruitless), share * search.remaining))
            self._fruitless = self._fruitless + 1 if before == (search.best and search.best.values) else 0
            if search.has_ended or not search.remaining or self._has_lost_hope(number):
                return

    def around_best(self, width: int) -> Offer:
        """Offer the best timetable's hosts, and every visit to them if those fit."""
        assert self._search.best is not None
        places = self._search.best.places
        hosting = Hosting.as_in(places)
        width = len(places) if count_visits(self._party, hosting) <= MAX_VISITS else width
        return self._shortlists(hosting, places).for_all(width)

    def _has_lost_hope(self, number: int) -> bool:
        """Say whether to stop. A re-plan is to be quick, so it also ends within one guest's visits of its bound."""
        search = self._search
        if search.best is None or search.first_unmet is not Criterion.LOST or self._takes_all:
            return search.best is not None and self._fruitless >= PATIENCE
        is_near = search.best.values[Criterion.LOST] - search.lower_bounds[Criterion.LOST] <= self._party.periods
        return bool(self._fruitless or (number and is_near))

    def _choose_hosts(self) -> HostChoice:
        return self._search.choose_hosts(self._layout, max(HOST_SHARE * self._search.remaining, ROUND_SECONDS))

    def _fresh(self, choice: HostChoice, number: int) -> Offer | None:
        """Offer a new packing, or return None if these hosts seem not to hold the guests and there are more."""
        party, best = self._party, self._search.best
        if self._takes_all:
            return every_visit(party, self._layout, best and best.places)
        if best and (self._search.first_unmet not in (Criterion.RELUCTANT, Criterion.HOSTS) or party.has_given_hosts):
            return self.around_best(self._width)
        if best:
            extra = self._chance.randrange(max(int(best.values[Criterion.HOSTS]) - choice.count, 1))
        else:
            extra = int(2 ** (min(number, len(party.names).bit_length() + RETRIES) - RETRIES))
        hosts = choice.with_more(extra, number)
        start, is_packed = packed(party, self._layout, hosts, self._seed())
        if not is_packed and not party.rules.rotate and (hosts[:, 0] != party.can_host).any():
            return None
        lists = self._shortlists(Hosting(hosts, hosts), start)
        is_free = not is_packed or 2 * self._width >= choice.count or self._fruitless % 2 or self._party.rules.even
        return lists.for_all(self._width) if is_free else lists.for_exchanges(2 * self._width)

    def _revision(self, choice: HostChoice, number: int) -> Offer:
        """Make a re-plan's offer: first to those who must move, then also to those they might displace, then to all."""
        party, best = self._party, self._search.best
        if self._takes_all and number:
            return every_visit(party, self._layout, best.places if best else _as_planned(party))
        if best and number > 1 and self._search.first_unmet is not Criterion.LOST:
            return self.around_best(self._width)
        start, troubled = _as_planned(party), self._troubled.copy()
        if (is_new := (party.planned_places == NOWHERE).all(0)).any():  # periods that the earlier timetable lacks
            start[:, is_new] = packed(party, self._layout, choice.with_more(0, 0), self._seed())[0][:, is_new]
            troubled[:, is_new] = True
        lists = self._shortlists(choice.with_reserves(WIDTH * (number + 1), number), start)
        if number > 1 and not best and not number % 2:
            return lists.for_all(self._width)
        return lists.for_few(troubled, WIDTH * (1 + number // 2), also_their_company=bool(number))

    @cached_property
    def _troubled(self) -> Flags:
        """By unit and period: whom the earlier timetable has with someone that it should not meet."""
        party = self._party
        assert party.earlier is not None
        places, troubled = _as_planned(party), np.zeros(party.planned_places.shape, bool)
        repeats = repeats_in(party.event.fleet, party.earlier, party.event.rules)
        for pair in [*((own.one, own.other) for own in repeats), *(own[:2] for own in party.units.apart)]:
            if all(name in party.unit_of for name in pair):
                one, other = map(party.unit_of.__getitem__, pair)
                troubled[[one, other]] |= places[one] == places[other]
        return troubled

    def _shortlists(self, hosting: Hosting, start: Places) -> Shortlists:
        return Shortlists(self._party, self._layout, hosting, start, self._seed())

    @property
    def _width(self) -> int:
        cells = max(int(self._party.can_visit.sum()) * self._party.periods, 1)
        most = max(MAX_VISITS * (1 if self._search.best else DESPERATE) // cells, WIDTH)
        return min(max(WIDTH, FEW_VISITS // cells) << min(self._fruitless // RETRIES, most.bit_length()), most)

    def _seed(self) -> int:
        return self._chance.getrandbits(32)


def _seconds(offer: Offer, fruitless: int) -> float:
    return (ROUND_SECONDS + VISIT_SECONDS * len(offer.guest)) * GROWTH ** min(fruitless, 100)


def _start(search: PartySearch, hosting: Hosting) -> Places | None:
    party = search.party
    if search.best:
        return search.best.places
    if party.earlier:
        return _as_planned(party)
    if hosting.is_fixed and party.rules.allow_repeats:  # so that there is a timetable at once
        return packed(party, search.layout, hosting.must, 0)[0]
    return None


def _as_planned(party: Party) -> Places:
    is_at_home = party.hosted[:, None] & (not party.rules.rotate)
    return np.where(is_at_home, np.arange(len(party.names))[:, None], party.planned_places)
