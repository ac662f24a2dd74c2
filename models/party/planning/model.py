"""The one model that plans any party. Each guest takes one of the visits on offer in each period."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection
from functools import cached_property
from typing import Any

import numpy as np

from hybrid import Assignment, Expression, Model, Rule, Variable

from ..evenness import fair_band
from ..groups import turns_in_smaller_groups
from ..mixing import kinds_in
from .criteria import Criterion
from .hosts import criteria_on_hosts, host_variables, total
from .offers import Offer
from .party import NOWHERE, Party, Places
from .rows import APART, MEETINGS, MIN_GUESTS, ONCE, Indices, add_grouped, add_host_rules, add_needs

STEPS = (0, 1, 3)  # beyond each of these distances from what is even, a further one costs more
Stated = Expression | int | list[Rule]  # an objective; it may be what some soft rules cost


class PartyModel:
    """A *seat* is a unit at a host in one period: a visit, or a host at home.

    Attributes:
        ranked: The objectives that the model pursues, in their order.
        constants: The values of the others. One that cannot be judged until the hosts are fixed is infinite.
    """

    def __init__(self, party: Party, offer: Offer, criteria: Collection[Criterion], *, skip_twins: bool) -> None:
        self._party, self._offer, self._rules = party, offer, party.rules
        self.model = Model()
        self.host = host_variables(self.model, party, offer.layout)
        self._at_home = np.broadcast_to(self.host.indices.reshape(len(party.names), -1), offer.hosting.may.shape)
        hosts, periods = np.nonzero(offer.hosting.may)
        self._variable = np.concatenate([self._visit_variables(), self._at_home[hosts, periods]])
        self._unit, self._place = np.concatenate([offer.guest, hosts]), np.concatenate([offer.host, hosts])
        self._period = np.concatenate([offer.period, periods])
        self._is_home = self._unit == self._place
        self._add_hosting(skip_twins=skip_twins)
        self._add_seating()
        self._add_single_visits()
        self._add_apart()
        stated = {**criteria_on_hosts(self.host, party), **self._meetings(), Criterion.SHAPE: self._shape()}
        if offer.hosting.is_fixed:
            stated |= self._criteria_with_fixed_hosts()
        if party.earlier:
            stated[Criterion.LOST] = self._lost_visits()
        self.ranked = [criterion for criterion in criteria if _is_open(stated.get(criterion))]
        self.constants = {
            criterion: _constant(stated.get(criterion)) for criterion in criteria if criterion not in self.ranked
        }
        self._set_criteria([stated[criterion] for criterion in self.ranked])

    def hint(self) -> dict[Variable, int]:
        start = self._offer.start
        if start is None:
            return {}
        is_taken, variables = start[self._unit, self._period] == self._place, self.model.variables
        closed = self._variable[self._is_home & ~is_taken] if self._is_home[is_taken].any() else self._variable[:0]
        return dict.fromkeys(variables[closed], 0) | dict.fromkeys(variables[self._variable[is_taken]], 1)

    def places(self, solution: Assignment) -> Places:
        is_taken = solution[self.model.variables][self._variable] > 0
        places = np.full(self._at_home.shape, NOWHERE)
        places[self._unit[is_taken], self._period[is_taken]] = self._place[is_taken]
        return places

    def _visit_variables(self) -> Indices:
        party, offer = self._party, self._offer
        if not offer.is_whole:
            return self.model.bools("visit", len(offer.guest)).indices
        hosts, guests = (
            map(party.names.__getitem__, own[:: party.periods].tolist()) for own in (offer.host, offer.guest)
        )
        return self.model.bools("visit", list(zip(hosts, guests, strict=True)), party.periods).indices.ravel()

    def _add_hosting(self, *, skip_twins: bool) -> None:
        party, model, hosting = self._party, self.model, self._offer.hosting
        if self._offer.is_whole and not self._rules.rotate:
            add_host_rules(model, self.host, party.units, skip_twins=skip_twins)
        else:
            periods = slice(None if self._rules.rotate else 1)
            must, may = (own[:, periods].astype(int) for own in hosting)
            model.add_rows(self._at_home[:, periods, None], lower=must, upper=may, name="hosts")
        if not self._rules.rotate and not hosting.is_fixed:
            add_needs(model, self.host, party.units)
            if self._rules.allow_repeats and party.can_visit.any():
                model.add(self.host[party.crew > 0].sum() < int((party.crew > 0).sum()), "somebody visits")

    def _add_seating(self) -> None:
        party, cell = self._party, self._unit * self._party.periods + self._period
        present = (party.crew > 0).repeat(party.periods)  # a table that is not used is nowhere
        add_grouped(self.model, cell, self._variable, 1, "one place", lower=present, upper=np.ones(len(present), int))
        self._add_limit(party.crew, self._offer.layout.capacity, "capacity", is_upper=True)
        if self._offer.keeps_sizes and self._offer.start is not None:
            self._add_sizes_as_at(self._offer.start)
        if least := max(self._rules.min_guests, self._rules.rotate):
            self._add_limit(party.crew, party.own_crew[:, None] + least, MIN_GUESTS, is_upper=False)

    def _add_sizes_as_at(self, start: Places) -> None:
        party = self._party
        for size in set(party.crew[party.can_visit].tolist()):
            has_size, count = party.crew == size, np.zeros(start.shape, int)
            np.add.at(count, (start[has_size], np.arange(party.periods)), 1)
            self._add_limit(has_size.astype(int), count, "guests of one size", is_upper=True)

    def _add_limit(self, amount: Indices, limit: Indices, name: str, *, is_upper: bool, weight: int = 0) -> list[Rule]:
        """Bound what the units at a host amount to, itself included. The limits are by host and period."""
        limit = np.broadcast_to(limit, self._at_home.shape)
        gathering, factor = self._place * self._party.periods + self._period, amount[self._unit]
        most = np.bincount(gathering, factor, limit.size).reshape(limit.shape)
        can_fail = most > limit if is_upper else amount[:, None] < limit
        if is_upper and not weight:  # it also keeps guests from a boat that does not host
            can_fail |= ~self._offer.hosting.must
        factor = factor - self._is_home * limit[self._place, self._period]
        counts = (can_fail & self._offer.hosting.may).ravel()[gathering] & (factor != 0)
        if not counts.any():
            return []
        rows, row = np.unique(gathering[counts], return_inverse=True)
        side = {"upper" if is_upper else "lower": np.zeros(len(rows), int)}
        return [add_grouped(self.model, row, self._variable[counts], factor[counts], name, weight=weight, **side)]

    def _add_single_visits(self) -> None:
        """Forbid a second visit where the rules do, and a first one to a host that the guest knows."""
        party, count = self._party, len(self._party.names)
        is_table = party.own_crew[self._place] == 0
        counts = ~self._is_home & np.where(is_table, self._rules.each_table_once, not self._rules.allow_repeats)
        keys = self._unit[counts] * count + self._place[counts]
        pairs, row, visits = np.unique(keys, return_inverse=True, return_counts=True)
        met = (map(party.unit_of.__getitem__, pair) for pair in party.units.earlier)
        known = [(guest, host) for pair in met for guest, host in itertools.permutations(pair) if party.own_crew[host]]
        barred = np.array([guest * count + host for guest, host in (*known, *party.tables_seen)], int)
        most = 1 - np.isin(pairs, barred, kind="table")
        is_needed = (visits > most)[row]
        pairs, row = np.unique(row[is_needed], return_inverse=True)
        add_grouped(self.model, row, self._variable[counts][is_needed], 1, ONCE, upper=most[pairs])

    def _add_apart(self) -> None:
        party, gathering = self._party, self._place * self._party.periods + self._period
        for one, other, first, second in party.units.apart:
            ones, others = (self._seats_of[party.unit_of[name]] for name in (one, other))
            _, here, there = np.intersect1d(gathering[ones], gathering[others], True, return_indices=True)
            pairs = np.stack([self._variable[ones[here]], self._variable[others[there]]], 1)
            self.model.add_rows(pairs, upper=1, name=[f"{first} and {second} {APART}"] * len(pairs))

    @cached_property
    def _seats_of(self) -> list[Indices]:
        """By unit."""
        return np.split(
            np.argsort(self._unit, kind="stable"), np.bincount(self._unit, None, len(self._at_home)).cumsum()
        )

    def _meetings(self) -> dict[Criterion, Stated]:
        """Limit the meetings. Each crew is a member, so that a unit's repeats count for all its crews."""
        party, fleet, seats = self._party, self._party.units.whole, self._seats_of_crews()
        crews = [[name for name in members if not fleet[name].is_table] for members in party.units.members.values()]
        number = {name: at for at, name in enumerate(itertools.chain(*crews))}
        last = int(seats[:, 1].max(initial=-1))  # no later one is a member
        mates = (pair for own in crews for pair in itertools.combinations(map(number.__getitem__, own), 2))
        exceptions = {pair: party.periods for pair in mates if pair[1] <= last}
        earlier = (
            (sorted(map(number.__getitem__, pair)), times) for pair, times in self._rules.earlier_in(fleet).items()
        )
        met = {
            (one, other): times for (one, other), times in earlier if other <= last and (one, other) not in exceptions
        }

        def limit(at_most: int, weight: int | None, name: str) -> list[Rule]:
            if party.periods + max(met.values(), default=0) <= at_most:
                return []
            given: dict[str, Any] = {"exceptions": exceptions, "met": met, "seats": seats[:, 1:]}
            return [self.model.limit_meetings(seats[:, 0], at_most, weight=weight, name=name, **given)]

        if not self._rules.allow_repeats:
            limit(1, None, MEETINGS)
            return {}
        return {Criterion.REPEATS: limit(1, 1, MEETINGS), Criterion.THIRDS: limit(2, 1, "third meetings")}

    def _seats_of_crews(self) -> Indices:
        """Return a line for each seat of each crew: its variable, crew, period and host."""
        party, copies = self._party, self._party.size[self._unit]
        if not (self._rules.allow_repeats or self._rules.rotate):
            # The rows on single visits speak for such hosts, and a search that hears it twice is slower.
            copies[self._is_home & (party.own_crew[self._unit] > 0)] = 0
        seat = np.arange(len(copies)).repeat(copies)
        turn = np.arange(len(seat)) - (copies.cumsum() - copies)[seat]
        crew = (party.size.cumsum() - party.size)[self._unit[seat]] + turn
        return np.stack([self._variable[seat], crew, self._period[seat], self._place[seat]], 1)

    def _shape(self) -> list[Rule]:
        party = self._party
        if self._rules.rotate:
            tables, ones = np.array(self._offer.layout.tables), np.ones(len(party.names), int)
            return self._add_band(ones, len(ones) // tables, -(-len(ones) // tables), "table sizes")
        return self._add_turns() if self._rules.groups_of else []

    def _add_turns(self) -> list[Rule]:
        """Add fair turns as soft constraints, since they can be impossible: as for 14 in groups of 4 for 3 rounds."""
        party, capacity = self._party, self._offer.layout.capacity
        is_smaller = party.must_host[:, None] & (capacity < capacity[party.must_host].max(0))
        counts, members = is_smaller[self._place, self._period] & ~self._is_home, np.flatnonzero(party.can_visit)
        if not counts.any():
            return []
        turns = turns_in_smaller_groups(party.past) if party.past else {}
        so_far = np.array([turns.get(name, 0) for name in party.names])[members]
        each = so_far.repeat(party.size[members])
        band = fair_band(each.tolist(), (each + party.periods).tolist(), int(each.sum() + capacity[is_smaller].sum()))
        least, most = np.array(band)[party.size[members].cumsum() - 1].T - so_far
        terms = np.searchsorted(members, self._unit[counts]), self._variable[counts], 1
        bands = ({"lower": least - step, "upper": most + step} for step in STEPS if step < party.periods)
        return [add_grouped(self.model, *terms, "turns in smaller groups", weight=1, **band) for band in bands]

    def _criteria_with_fixed_hosts(self) -> dict[Criterion, Stated]:
        party, is_host = self._party, self._offer.hosting.must
        hosts, mix, even = is_host.sum(0).clip(1), list[Rule](), list[Rule]()
        for kind in kinds_in(party.event.fleet, self._rules):
            amount = np.bincount([party.unit_of[name] for name in kind.members], None, len(party.names))
            mix += self._add_band(amount, amount.sum() // hosts, -(-amount.sum() // hosts), f"mix {kind.heading}")
        if self._rules.even:
            least, most = np.zeros((2, *is_host.shape), int)
            for period, own in enumerate(is_host.T):
                limits = party.crew[own].tolist(), self._offer.layout.capacity[own, period].tolist()
                least[own, period], most[own, period] = np.reshape(fair_band(*limits, int(party.crew.sum())), (-1, 2)).T
            even = self._add_band(party.crew, least, most, "even")
        chosen = is_host.any(1)
        counts = {Criterion.HOSTS: int(chosen.sum()), Criterion.RELUCTANT: int((chosen & party.is_reluctant).sum())}
        missed = {Criterion.WISHES: int((is_host & ~party.wishes)[party.wishes.any(1)].sum())}
        return {Criterion.MIX: mix, Criterion.EVEN: even, **counts, **missed}

    def _add_band(self, amount: Indices, least: Indices, most: Indices, name: str) -> list[Rule]:
        """Add soft limits on both sides of an amount at each host."""
        sides = [side for step in STEPS for side in ((least - step, False), (most + step, True))]
        return [
            rule
            for limit, is_upper in sides
            for rule in self._add_limit(amount, limit, name, is_upper=is_upper, weight=1)
        ]

    def _lost_visits(self) -> Expression | int:
        shape = *self._at_home.shape, len(self._at_home)
        planned = np.sort(np.ravel_multi_index(self._party.planned, shape))
        seats = np.ravel_multi_index((self._unit, self._period, self._place), shape)
        crews = np.searchsorted(planned, seats, "right") - np.searchsorted(planned, seats)
        return len(planned) - total(self.model.variables[self._variable], crews)

    def _set_criteria(self, criteria: list[Stated]) -> None:
        if not criteria:  # so that a result counts the hosts, and is optimal
            self.model.minimize(self.constants[Criterion.HOSTS])
            return
        first, *later = criteria  # soft rules count with the first objective, unless another names them
        costs = (
            sum(rule.cost for rule in criterion) if isinstance(criterion, list) else criterion for criterion in later
        )
        self.model.minimize_in_order(0 if isinstance(first, list) else first, *costs)


def _is_open(criterion: Stated | None) -> bool:
    return bool(criterion) if isinstance(criterion, list) else isinstance(criterion, Expression)


def _constant(criterion: Stated | None) -> float:
    return math.inf if criterion is None else criterion if isinstance(criterion, int) else 0
