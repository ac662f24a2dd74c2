"""Chooses hosts before any guest is seated, by what every timetable needs of them. That also bounds the objectives."""

from __future__ import annotations

import numpy as np

from hybrid import Expression, Model, Result, SolveOptions, Status, VariableArray

from . import heuristics
from .criteria import Criterion, Values
from .layout import Layout
from .offers import Hosting
from .party import Flags, Party
from .rows import Indices, add_host_rules, add_needs


def host_variables(model: Model, party: Party, layout: Layout) -> VariableArray:
    """Add a host variable for each name; in a running dinner for each course too, with one turn for each home."""
    if not party.rules.rotate:
        return model.bools("host", party.names)
    host = model.bools("host", party.names, party.periods)
    turns = party.must_host.astype(int)
    model.add_rows(host.indices, lower=turns, upper=turns, name="one course each")
    model.add_rows(host.indices.T, lower=layout.tables, upper=layout.tables, name="hosts of a course")
    model.add_rows(host.indices.T, party.capacity, lower=int(party.crew.sum()), name="seats at a course")
    return host


def total(variables: VariableArray, factors: Indices) -> Expression | int:
    """Return a weighted sum, or a plain 0 if nothing counts, since an objective that is a number takes no search."""
    counts = np.flatnonzero(factors)
    return variables.reshape(-1)[counts] @ factors.ravel()[counts].astype(int) if len(counts) else 0


def criteria_on_hosts(host: VariableArray, party: Party) -> dict[Criterion, Expression | int]:
    if not party.rules.rotate:
        return {Criterion.RELUCTANT: total(host, party.is_reluctant), Criterion.HOSTS: host.sum()}
    is_unwanted = party.wishes.any(1, keepdims=True) & ~party.wishes
    return {Criterion.HOSTS: int(party.must_host.sum()), Criterion.WISHES: total(host, is_unwanted)}


def steered(options: SolveOptions, party: Party, host: VariableArray) -> SolveOptions:
    """Return the options with the hosts as principals, and the party's own heuristics looked up."""
    heuristic = options.get("heuristic")
    own = heuristics.BUILT_IN.get(heuristic or "capacity") if isinstance(heuristic, str | None) else None
    return options | SolveOptions(principal=host, heuristic=own(party.units.fleet) if own else heuristic)


class HostChoice:
    """`hosts` is by unit and period, and None if nothing was found."""

    def __init__(self, party: Party, layout: Layout, options: SolveOptions) -> None:
        self._party, self._is_steered = party, options.get("heuristic") is not None
        model = Model()
        host = host_variables(model, party, layout)
        criteria = criteria_on_hosts(host, party)
        guest, period, visited = party.planned
        self._visits_to = np.bincount(visited, minlength=len(party.names))
        if party.rules.rotate:
            at_stake = np.zeros(host.shape, int)
            np.add.at(at_stake, (visited, period), 1)
            lost = int(at_stake.sum()) - total(host, at_stake)
        else:
            add_host_rules(model, host, party.units, skip_twins=False)
            add_needs(model, host, party.units)
            model.add_rows(host.indices[self._visits_to > 0, None], lower=1)
            lost = total(host, np.bincount(guest, minlength=len(party.names)) * (self._visits_to == 0))
        ranked = {key: own for key, own in ({Criterion.LOST: lost} | criteria).items() if not isinstance(own, int)}
        model.minimize_in_order(*ranked.values() or [0])
        options = options | SolveOptions(stage_two=None)
        if self._is_steered:
            options = steered(options, party, host)
        elif not party.rules.rotate:
            options = options | SolveOptions(hint=dict(zip(host, self._likely().tolist(), strict=True)))
        self.result: Result = model.solve(**options)
        self._values: Values = dict(zip(ranked, self.result.objectives, strict=False))
        chosen = self.result[host].reshape(len(party.names), -1) > 0 if self.result else None
        self.hosts: Flags | None = None if chosen is None else np.broadcast_to(chosen, layout.capacity.shape)

    @property
    def count(self) -> int:
        return 0 if self.hosts is None else int(self.hosts.any(1).sum())

    def lower_bounds(self) -> Values:
        """Return the objectives' proved bounds. Each holds where the objectives before it are at theirs."""
        party, lost = self._party, self._values.get(Criterion.LOST, 0)
        if self.result.status is not Status.OPTIMAL or (party.rules.rotate and party.earlier):
            return {}
        # The earlier hosts were taken to stay. One that has lost all its guests need not.
        all_stay = bool((self._visits_to[self._visits_to > 0] > lost).all())
        return self._values if all_stay else {Criterion.LOST: lost}

    def with_more(self, extra: int, seed: int) -> Flags:
        """Add so many hosts. With a seed above 0, others of the same capacities may replace the chosen ones."""
        party = self._party
        assert self.hosts is not None
        if party.rules.rotate:
            return self.hosts
        is_host, order = self.hosts[:, 0].copy(), self._order(seed)
        if seed and not self._is_steered:
            rank = 2 * party.capacity + party.is_reluctant
            for own in (order[rank[order] == value] for value in set(rank[is_host].tolist())):
                is_host[own] = np.arange(len(own)) < is_host[own].sum()
        is_host[order[~is_host[order]][:extra]] = True
        return np.broadcast_to(is_host[:, None], self.hosts.shape)

    def with_reserves(self, count: int, seed: int) -> Hosting:
        """Choose for a re-plan: visited boats stay hosts, and the other chosen ones and some reserves may host."""
        party, may = self._party, self.with_more(0, 0).copy()
        if party.rules.rotate:
            return Hosting(may, may)
        order = self._order(seed)
        may[order[~may[order, 0]][:count]] = True
        return Hosting(may & (party.must_host | (self._visits_to > 0))[:, None], may)

    def _likely(self) -> Flags:
        party, order = self._party, self._order(0)
        count = np.searchsorted(party.capacity[order].cumsum(), party.crew.sum()) + 1
        is_host: Flags = party.must_host | (self._visits_to > 0)
        is_host[order[:count]] = True
        return is_host

    def _order(self, seed: int) -> Indices:
        """Order the boats that can host, best first. Equal capacities go by the largest crew, or else at random."""
        party = self._party
        ties = np.random.default_rng(seed).random(len(party.crew)) if seed else -party.crew
        order = np.lexsort((ties, -party.capacity, party.is_reluctant, self._visits_to == 0, ~party.must_host))
        return np.extract(party.can_host[order], order)
