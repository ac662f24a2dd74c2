"""The party as a 0-1 model: the rows CD, CCAP, GA, GB, U and M of Walser's paper."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hybrid import Assignment, Expression, InputError, Model, Variable, VariableArray

from .fleet import DEFAULT_PERIODS, Fleet
from .planning.needs import needs
from .rules import Rules, Units, circles
from .timetable import Timetable

MAX_MEETING_ROWS = 10_000_000
MAX_STEPS = 12  # beyond so many meetings of one pair, the price of another rises no further
APART, MET, MIN_GUESTS = "are kept apart", "met before", "least guests"  # in the names of rows
Indices = NDArray[np.integer]


@dataclass(frozen=True)
class Encoding:
    """`host[boat]` is the paper's δ, and `visit[(host, guest), period]` its γ, for the visits that fit.

    Boats that go round together have the variables of the first of them.
    """

    fleet: Fleet
    model: Model
    host: VariableArray
    visit: VariableArray

    def timetable(self, solution: Assignment) -> Timetable:
        hosts = tuple(name for name, variable in self.host.items() if solution[variable])
        periods = self.visit.shape[1]
        places = {name: [name] * periods for name in self.host.keys()}  # noqa: SIM118
        for (host, guest), period in itertools.compress(self.visit.keys(), solution[self.visit].ravel().tolist()):
            places[guest][period] = host
        guests = {name: members[0] for name, members in circles(self.fleet).items() if name not in hosts}
        schedule = {name: tuple(places[unit]) for name, unit in guests.items() if not self.fleet[name].is_table}
        return Timetable(hosts, schedule, periods)

    def visits_in(self, timetable: Timetable) -> list[Variable]:
        """The variables of those of its visits that are still possible, once for each crew that makes them."""
        circle = circles(self.fleet)
        planned = Counter(
            ((host, circle[guest][0]), period)
            for guest, hosts in timetable.schedule.items()
            for period, host in enumerate(hosts)
            if guest in circle
        )
        return [self.visit[key] for key in self.visit.keys() for _ in range(planned[key])]  # noqa: SIM118


def encode(fleet: Fleet, *, skip_twins: bool = False) -> Encoding:
    """A model that minimises the number of hosts. With `skip_twins`, identical boats host in fleet order."""
    return encode_with(fleet, Rules(), skip_twins=skip_twins)[0]


def encode_with(fleet: Fleet, rules: Rules, *, skip_twins: bool, repeat_price: int = 1) -> tuple[Encoding, Expression]:
    """Also the cost of meeting again those met at earlier events. The other repeats, if allowed, are soft rows."""
    units, periods = Units(fleet, rules), fleet.periods or DEFAULT_PERIODS
    boats = units.fleet
    require_within_limit(boats, periods)
    names = [boat.name for boat in boats]
    crew, spare = np.array([(boat.crew, boat.spare) for boat in boats]).T
    may_host, may_visit = np.array([(boat.can_host, not boat.host and not boat.is_table) for boat in boats]).T
    fits = may_host[:, None] & may_visit & (crew <= spare[:, None]) & ~np.eye(len(boats), dtype=bool)
    hosts, guests = np.nonzero(fits)

    model = Model()
    host = model.bools("host", names)
    visit = model.bools("visit", [(names[i], names[k]) for i, k in zip(hosts, guests, strict=True)], periods)
    is_special = {
        name
        for names in (*units.apart, *units.earlier, *(m for m in units.members.values() if m[1:]))
        for name in names
    }
    add_host_rules(model, host, boats, rules, set(names) - is_special if skip_twins else set())
    model.add([False] * len(units.contradictions), "contradiction")

    delta, gamma = host.indices, visit.indices
    each = np.arange(periods)
    gathering = hosts[:, None] * periods + each
    model.add_rows(np.stack(np.broadcast_arrays(gamma, delta[hosts, None]), -1), [1, -1], upper=0, name="CD")
    _add_grouped(model, gathering, gamma, crew[guests, None], "CCAP", upper=spare.clip(0).repeat(periods))
    owners = np.concatenate([np.arange(len(boats)), guests])
    places = np.concatenate([delta[:, None].repeat(periods, 1), gamma])
    present = (crew > 0).repeat(periods)  # a table that is not used is nowhere
    _add_grouped(model, owners[:, None] * periods + each, places, 1, "GA", lower=present, upper=np.ones(len(present)))
    if rules.min_guests:
        wanted = np.array([rules.min_guests - boat.crew + fleet[boat.name].crew for boat in boats]).clip(0)
        row = np.concatenate([np.arange(len(boats)), hosts])[:, None] * periods + each
        factors = np.concatenate([-wanted, crew[guests]])[:, None]
        _add_grouped(model, row, places, factors, MIN_GUESTS, lower=np.zeros(len(present)), upper=None)
    contacts = _Contacts(model, units, rules, repeat_price)
    contacts.limit(visit, hosts, guests, "GB")
    contacts.limit(*_add_meetings(model, gamma, names, fits), "M")
    model.minimize(host.sum() + contacts.cost)
    return Encoding(fleet, model, host, visit), contacts.cost


def meeting_rows(fleet: Fleet, periods: int) -> int:
    """At most so many: possible hosts, times pairs of possible guests, times periods."""
    hosts, guests = sum(boat.can_host for boat in fleet), sum(not boat.host and not boat.is_table for boat in fleet)
    return hosts * guests * (guests - 1) // 2 * periods


def require_within_limit(fleet: Fleet, periods: int) -> None:
    if (rows := meeting_rows(fleet, periods)) > MAX_MEETING_ROWS:
        raise InputError(
            f"this party is too large for one model: its hosts, guests and {periods} periods make {rows:,} possible "
            f"meetings, and the limit is {MAX_MEETING_ROWS:,}; name the hosts, or rule some out"
        )


class _Contacts:
    """How often two crews may be aboard together: once, never, or at a rising price."""

    def __init__(self, model: Model, units: Units, rules: Rules, price: int) -> None:
        self.cost = Expression(None, [])
        self._model, self._rules, self._price = model, rules, price
        self._place = {boat.name: at for at, boat in enumerate(units.fleet)}
        self._units = units
        self._crews = np.array(list(units.crews.values()))

    def limit(self, together: VariableArray, one: Indices, other: Indices, name: str) -> None:
        """`together` has a line of periods for each pair."""
        model, line_of = self._model, np.full((len(self._place),) * 2, -1)
        line_of[one, other] = np.arange(len(one))
        pairs = self._crews[one] * self._crews[other]  # none where the host is a table
        lines = together.indices[pairs > 0]
        if not self._rules.allow_repeats:
            model.add_rows(lines, upper=1, name=name)
        for free in range(1, min(lines.shape[1], MAX_STEPS)) if self._rules.allow_repeats else ():
            model.add_rows(lines, upper=free, weight=self._price * pairs[pairs > 0], name=name)

        def between(names: Iterable[str]) -> Indices:
            first, second = map(self._place.__getitem__, names)
            return together.indices[
                [line for line in (line_of[first, second], line_of[second, first]) if line >= 0]
            ].ravel()

        for *units, first, second in self._units.apart:
            if len(barred := between(units)):
                model.add_rows([barred], upper=0, name=[f"{first} and {second} {APART}"])
        earlier = [(between(pair), times) for pair, times in self._units.earlier.items()]
        known = np.concatenate([np.empty(0, np.int32), *(variables for variables, _ in earlier)])
        if self._rules.allow_repeats:
            times = np.repeat([times for _, times in earlier], [len(variables) for variables, _ in earlier])
            self.cost += model.variables[known] @ (self._price * times)
        else:
            model.add_rows(known[:, None], upper=0, name=MET)


def add_host_rules(model: Model, host: VariableArray, fleet: Fleet, rules: Rules, plain: set[str]) -> None:
    """The rows on the hosts alone. Of the `plain` boats, identical ones host in fleet order."""
    twins = defaultdict(list)
    for boat in fleet:
        if boat.host:
            model.add(host[boat.name] == 1, f"{boat.label} must host")
        if not boat.can_host:
            model.add(host[boat.name] == 0, f"{boat.label} cannot host")
        elif boat.name in plain and boat.host is None:
            twins[boat.capacity, boat.crew, boat.reluctant].append(host[boat.name])
    for alike in twins.values():
        for first, second in itertools.pairwise(alike):
            model.add(first >= second, "identical boats host in order")
    implied = list(needs(fleet, fleet.periods or DEFAULT_PERIODS, rules))
    model.add_rows(
        np.tile(host.indices, (len(implied), 1)),
        [need.supply for need in implied],
        lower=[need.demand for need in implied],
        name=[need.why for need in implied],
    )


def _add_grouped(
    model: Model,
    row: Indices,
    variables: Indices,
    coefficients: Indices | int,
    name: str,
    *,
    upper: NDArray[Any] | None,
    lower: NDArray[Any] | None = None,
) -> None:
    """Add a row for each bound. `row` says which of them each variable belongs to."""
    order = np.argsort(row, axis=None, kind="stable")
    starts = np.searchsorted(
        row.ravel()[order], np.arange(next(len(side) for side in (lower, upper) if side is not None) + 1)
    )
    factors = np.broadcast_to(coefficients, row.shape).ravel()[order]
    model.add_rows(variables.ravel()[order], factors, lower=lower, upper=upper, starts=starts, name=name)


def _add_meetings(
    model: Model, gamma: Indices, names: list[str], fits: NDArray[np.bool_]
) -> tuple[VariableArray, Indices, Indices]:
    """The variables that say who meets when, and rows U, for the pairs of guests that have a possible host in common.

    Pairs too large to share that host could go without U rows, but WSAT(PB) then needs five times the flips.
    """
    one, other = np.triu_indices(len(names), 1)
    together = fits[:, one] & fits[:, other]
    may_meet = together.any(axis=0)
    one, other = one[may_meet], other[may_meet]
    meet = model.bools("meet", [(names[a], names[b]) for a, b in zip(one, other, strict=True)], gamma.shape[1])
    host, pair = np.nonzero(together[:, may_meet])
    visit_at = fits.cumsum().reshape(fits.shape) - 1
    rows = np.stack([gamma[visit_at[host, one[pair]]], gamma[visit_at[host, other[pair]]], meet.indices[pair]], -1)
    model.add_rows(rows, [1, 1, -1], upper=1, name="U")
    return meet, one, other
