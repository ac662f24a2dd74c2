"""The party as a 0-1 model: the rows CD, CCAP, GA, GB, U and M of Walser's paper. It is for export and study."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hybrid import Assignment, Expression, InputError, Model, Variable, VariableArray

from .fleet import Fleet
from .planning.rows import APART, MIN_GUESTS, Indices, add_grouped, add_host_rules, add_needs
from .rules import Rules
from .timetable import Timetable
from .units import Units, circles

MAX_MEETING_ROWS = 10_000_000  # which take some 3 GB
MAX_STEPS = 12  # beyond so many meetings of one pair, the price of another rises no further
MET = "met before"  # the name of some rows


@dataclass(frozen=True)
class Encoding:
    """The paper's model of a party. Boats that go round together have the variables of the first of them.

    Attributes:
        fleet: The boats.
        model: The model, which minimises the number of hosts.
        host: `host[boat]` is the paper's δ.
        visit: `visit[(host, guest), period]` is the paper's γ, for the visits that fit.
    """

    fleet: Fleet
    model: Model
    host: VariableArray
    visit: VariableArray

    def timetable(self, solution: Assignment) -> Timetable:
        """Read a solution as a timetable.

        Args:
            solution: The `solution` of a result of this model.

        Returns:
            The hosts, and each guest's visits.
        """
        hosts = tuple(name for name, variable in self.host.items() if solution[variable])
        periods = self.visit.shape[1]
        places = {name: [name] * periods for name in self.host.keys()}  # noqa: SIM118
        for (host, guest), period in itertools.compress(self.visit.keys(), solution[self.visit].ravel().tolist()):
            places[guest][period] = host
        guests = {name: members[0] for name, members in circles(self.fleet).items() if name not in hosts}
        schedule = {name: tuple(places[unit]) for name, unit in guests.items() if not self.fleet[name].is_table}
        return Timetable(hosts, schedule, periods)

    def visits_in(self, timetable: Timetable) -> list[Variable]:
        """Find the variables of a timetable's visits, as for counting how many are kept.

        Args:
            timetable: An earlier timetable.

        Returns:
            The variable of each visit that is still possible, once for each crew that makes it.
        """
        circle = circles(self.fleet)
        planned = Counter(
            ((host, circle[guest][0]), period)
            for guest, hosts in timetable.schedule.items()
            for period, host in enumerate(hosts)
            if guest in circle
        )
        return [self.visit[key] for key in self.visit.keys() for _ in range(planned[key])]  # noqa: SIM118


def encode(fleet: Fleet, *, skip_twins: bool = False) -> Encoding:
    """Build the paper's model of a party, to extend or to solve yourself.

    Args:
        fleet: The boats, with their number of periods.
        skip_twins: Break symmetry: identical boats then host in the order of the fleet.

    Returns:
        The model and its variables.

    Raises:
        InputError: The model would be too large.
    """
    return encode_with(fleet, Rules(), skip_twins=skip_twins)


def encode_with(fleet: Fleet, rules: Rules, *, skip_twins: bool = False) -> Encoding:
    """A file holds one objective, so where repeats are allowed each costs more than all hosts."""
    if rules.rotate or rules.mix or rules.keep or rules.groups_of or rules.each_table_once:
        raise InputError("the paper's rows know nothing of --rotate, --groups-of, --mix, --keep and --each-table-once")
    units = Units(fleet, rules)
    boats, periods = units.fleet, units.periods
    _require_within_limit(boats, periods)
    names = [boat.name for boat in boats]
    crew, spare = np.array([(boat.crew, boat.spare) for boat in boats]).T
    may_host, may_visit = np.array([(boat.can_host, not boat.host and not boat.is_table) for boat in boats]).T
    fits = may_host[:, None] & may_visit & (crew <= spare[:, None]) & ~np.eye(len(boats), dtype=bool)
    hosts, guests = np.nonzero(fits)

    model = Model()
    host = model.bools("host", names)
    visit = model.bools("visit", [(names[i], names[k]) for i, k in zip(hosts, guests, strict=True)], periods)
    add_host_rules(model, host, units, skip_twins=skip_twins)
    add_needs(model, host, units)
    model.add([False] * len(units.contradictions), "contradiction")

    delta, gamma = host.indices, visit.indices
    each = np.arange(periods)
    gathering = hosts[:, None] * periods + each
    model.add_rows(np.stack(np.broadcast_arrays(gamma, delta[hosts, None]), -1), [1, -1], upper=0, name="CD")
    add_grouped(model, gathering, gamma, crew[guests, None], "CCAP", upper=spare.clip(0).repeat(periods))
    owners = np.concatenate([np.arange(len(boats)), guests])
    places = np.concatenate([delta[:, None].repeat(periods, 1), gamma])
    present = (crew > 0).repeat(periods)  # a table that is not used is nowhere
    add_grouped(model, owners[:, None] * periods + each, places, 1, "GA", lower=present, upper=np.ones(len(present)))
    if rules.min_guests:
        wanted = np.array([rules.min_guests - boat.crew + fleet[boat.name].crew for boat in boats]).clip(0)
        row = np.concatenate([np.arange(len(boats)), hosts])[:, None] * periods + each
        factors = np.concatenate([-wanted, crew[guests]])[:, None]
        add_grouped(model, row, places, factors, MIN_GUESTS, lower=np.zeros(len(present)), upper=None)
    contacts = _Contacts(model, units, rules, len(fleet) + 1)
    contacts.limit(visit, hosts, guests, "GB")
    contacts.limit(*_add_meetings(model, gamma, names, fits), "M")
    model.minimize(host.sum() + contacts.cost)
    return Encoding(fleet, model, host, visit)


def _require_within_limit(fleet: Fleet, periods: int) -> None:
    hosts, guests = sum(boat.can_host for boat in fleet), sum(not boat.host and not boat.is_table for boat in fleet)
    if (rows := hosts * guests * (guests - 1) // 2 * periods) > MAX_MEETING_ROWS:
        raise InputError(
            f"this party is too large for the paper's rows: its hosts, guests and {periods} periods make {rows:,} "
            f"possible meetings, and the limit is {MAX_MEETING_ROWS:,}; name the hosts, or rule some out"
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
        """Limit the contacts of some pairs. `together` has a line of periods for each pair."""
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
