"""Plans a large party in flotillas: the hosts are chosen on the host rows alone, and each guest gets some of them.

Meetings then need rows only within a flotilla, so time and memory grow as the fleet does. A flotilla that fails
refutes nothing: it is dealt again with another, or gets one more host.
"""

from __future__ import annotations

import math
import random
import time
from collections import Counter
from dataclasses import dataclass, replace

from hybrid import Model, Progress, Result, SolveOptions, Stats, Status

from .encoding import MAX_MEETING_ROWS, add_host_rules, meeting_rows
from .fleet import Boat, Fleet
from .reasons import plain_bound, plain_obstacle
from .rules import Rules, Units
from .timetable import Timetable
from .whole import Draft, plan_whole

HOSTS_PER_PERIOD = 2.5  # in a flotilla; with fewer, guests run out of hosts to visit
STRANGERS = 2.5  # how many times as many guests as each one meets
FIRST_SECONDS = 0.3  # for a flotilla; each round that leaves some unsolved allows half as much again
PATIENT_ROUNDS = 3  # before those get another host, so that there is a timetable
HOST_SHARE = 0.2  # of the time, for the choice of hosts


@dataclass(eq=False)
class _Flotilla:
    hosts: list[Boat]
    guests: list[Boat]
    timetable: Timetable | None = None
    extra: int = 0  # how many of its guests the timetable has as hosts

    @property
    def slack(self) -> int:
        return sum(host.spare for host in self.hosts) - sum(guest.crew for guest in self.guests)


class FlotillaSearch:
    def __init__(self, fleet: Fleet, rules: Rules, options: SolveOptions) -> None:
        self._began = time.monotonic()
        self._fleet, self._rules, self._options = fleet, rules, options
        self._units = Units(fleet, rules)
        self._periods = fleet.periods or 1
        self._random = random.Random(options.get("seed", 0))
        self._stopped_by: str | None = None
        self._counts: Counter[str] = Counter()
        self._bound = plain_bound(fleet, rules)[0]
        self._best: Timetable | None = None

    def plan(self, *, gives_up: bool) -> Draft:
        """If it `gives_up`, it ends after a few rounds, for a caller that has another way."""
        hosts = self._choose_hosts()
        if hosts is None:
            return self._draft(Status.INFEASIBLE if self._stopped_by is None else Status.UNKNOWN)
        guests = [boat for boat in self._units.fleet if boat.name not in hosts and not boat.is_table]
        flotillas = self._deal([self._units.fleet[name] for name in hosts], guests)
        for round_ in range(2 * PATIENT_ROUNDS if gives_up else 10**9):
            seconds = FIRST_SECONDS * 1.5 ** min(round_, 20)
            for flotilla in flotillas:
                if flotilla.timetable is None or flotilla.extra:
                    self._attempt(flotilla, 0, seconds)
                if flotilla.timetable is None and (round_ >= PATIENT_ROUNDS or self._is_late()):
                    self._attempt(flotilla, max(round_ - PATIENT_ROUNDS, 0) ** 2 + 1, FIRST_SECONDS)
            self._keep([flotilla.timetable for flotilla in flotillas])
            failed = [flotilla for flotilla in flotillas if flotilla.timetable is None or flotilla.extra]
            if not failed or not self._is_running():
                break
            for flotilla in failed:
                self._deal_again(flotilla, flotillas, seconds)
        is_least = self._best is not None and len(self._best.hosts) <= self._bound
        return self._draft(Status.OPTIMAL if is_least else Status.FEASIBLE if self._best else Status.UNKNOWN)

    def plan_parts(self, earlier: Timetable, rules: Rules, *, keeps: bool) -> Draft:
        """Plan again within the flotillas that a timetable falls into. Newcomers join those with most room."""
        units, parts = self._units.fleet, _connected(earlier)
        groups = [[units[name] for name in part if name in units] for part in parts]
        room = [sum(boat.capacity * (boat.name in earlier.hosts) - boat.crew for boat in group) for group in groups]
        placed = {name for part in parts for name in part}
        for boat in sorted((boat for boat in units if boat.name not in placed), key=lambda boat: -boat.crew):
            at = room.index(max(room))
            groups[at].append(boat)
            room[at] -= boat.crew
        groups = sorted(filter(None, groups), key=lambda group: group[0].name)
        found = []
        for done, group in enumerate(groups):
            fleet = self._fleet_of(group, None if keeps else set(earlier.hosts))
            options = self._options_for(self._remaining() / (len(groups) - done))
            draft = plan_whole(fleet, rules, earlier if keeps else None, options, None if keeps else earlier)
            found.append(self._note(draft.result) and draft.timetable)
        self._keep([timetable or None for timetable in found])
        return self._draft(Status.FEASIBLE if self._best else Status.UNKNOWN)

    def _choose_hosts(self) -> list[str] | None:
        fleet = self._units.fleet
        if plain_obstacle(self._fleet, self._rules):
            return None
        model = Model()
        host = model.bools("host", [boat.name for boat in fleet])
        add_host_rules(model, host, fleet, self._rules, set())
        model.minimize(host.sum())
        order = sorted(
            (boat for boat in fleet if boat.can_host), key=lambda boat: (not boat.host, -boat.capacity, -boat.crew)
        )
        largest = {boat.name for boat in order[: self._bound]}
        hint = {variable: int(name in largest) for name, variable in host.items()}
        result = model.solve(**self._options_for(HOST_SHARE * self._remaining()) | SolveOptions(hint=hint))
        self._note(result)
        self._bound = max(self._bound, int(result.bound or 0))
        return [boat.name for boat in order if not result or result[host[boat.name]]]

    def _deal(self, hosts: list[Boat], guests: list[Boat]) -> list[_Flotilla]:
        per_host = len(guests) / max(len(hosts), 1)
        size = max(
            HOSTS_PER_PERIOD * self._periods,
            STRANGERS * self._periods * (per_host - 1) / max(per_host, 1),
            2 * per_host,
        )
        count = max(int(len(hosts) / size), 1)
        while (
            count < len(hosts)
            and meeting_rows(self._fleet_of(hosts[::count] + guests[::count], {h.name for h in hosts}), self._periods)
            > MAX_MEETING_ROWS / 2
        ):
            count += 1
        return _dealt(hosts, guests, count, self._random)

    def _deal_again(self, failed: _Flotilla, flotillas: list[_Flotilla], seconds: float) -> None:
        """Share its boats anew with a flotilla that has room to spare, if both then have a timetable."""
        others = [other for other in flotillas if other is not failed and other.timetable and not other.extra]
        if others and self._is_running():
            partner = max(self._random.sample(others, min(len(others), 4)), key=lambda other: other.slack)
            pair = _dealt(failed.hosts + partner.hosts, failed.guests + partner.guests, 2, self._random)
            if all(self._attempt(new, 0, seconds) for new in pair):
                for old, new in zip((failed, partner), pair, strict=True):
                    vars(old).update(vars(new))

    def _attempt(self, flotilla: _Flotilla, extra: int, seconds: float) -> bool:
        spare = sorted((guest for guest in flotilla.guests if guest.can_host), key=lambda guest: -guest.capacity)[
            :extra
        ]
        if not self._is_running() or (extra and not spare):
            return False
        fleet = self._fleet_of(flotilla.hosts + flotilla.guests, {boat.name for boat in flotilla.hosts + spare})
        seconds *= max(meeting_rows(fleet, self._periods) / 100_000, 1)
        options = self._options_for(seconds) | SolveOptions(on_solution=lambda _: True)
        draft = plan_whole(fleet, replace(self._rules, even=False), None, options)
        if self._note(draft.result):
            flotilla.timetable, flotilla.extra = draft.timetable, len(spare)
        self._report()
        return draft.timetable is not None

    def _fleet_of(self, units: list[Boat], hosts: set[str] | None) -> Fleet:
        boats = [self._fleet[name] for unit in units for name in self._units.members[unit.name]]
        return Fleet(
            boats if hosts is None else (replace(boat, host=boat.name in hosts) for boat in boats), self._periods
        )

    def _keep(self, parts: list[Timetable | None]) -> None:
        found = [part for part in parts if part]
        hosts = {host for part in found for host in part.hosts}
        if len(found) == len(parts) and (self._best is None or len(hosts) < len(self._best.hosts)):
            visits = {guest: own for part in found for guest, own in part.schedule.items()}
            names = [boat.name for boat in self._fleet]
            schedule = {name: visits[name] for name in names if name in visits}
            self._best = Timetable(tuple(name for name in names if name in hosts), schedule, self._periods)
            on_solution = self._options.get("on_solution")
            if on_solution is not None and on_solution(self._draft(Status.FEASIBLE).result) is True:
                self._stopped_by = "callback"
            self._report()

    def _report(self) -> None:
        on_progress, hosts = self._options.get("on_progress"), len(self._best.hosts) if self._best else None
        progress = Progress(
            seconds=self._elapsed(), has_solution=bool(hosts), objective=hosts, bound=self._bound, selections=0
        )
        if on_progress is not None and on_progress(progress) is True:
            self._stopped_by = "callback"

    def _options_for(self, seconds: float) -> SolveOptions:
        options = self._options.copy()
        for name in ("on_solution", "on_progress", "heuristic", "hint"):
            options.pop(name, None)  # type: ignore[misc]
        return options | SolveOptions(time_limit=min(seconds, self._remaining()), seed=self._random.getrandbits(32))

    def _note(self, result: Result) -> bool:
        self._counts.update(flips=result.stats.flips, attempts=1)
        if result.stats.stopped_by in ("interrupt", "cancel"):
            self._stopped_by = result.stats.stopped_by
        return bool(result)

    def _elapsed(self) -> float:
        return time.monotonic() - self._began

    def _remaining(self) -> float:
        return 0 if self._stopped_by else max(self._options["time_limit"] - self._elapsed(), 0)

    def _is_late(self) -> bool:
        return self._best is None and self._remaining() < 2 * self._elapsed()

    def _is_running(self) -> bool:
        if not self._remaining():
            self._stopped_by = self._stopped_by or "time limit"
        return self._stopped_by is None

    def _draft(self, status: Status) -> Draft:
        stats = Stats(seconds=self._elapsed(), stopped_by=self._stopped_by or "finished", selections=1, **self._counts)
        hosts, bound = (
            len(self._best.hosts) if self._best else None,
            None if status is Status.INFEASIBLE else self._bound,
        )
        return Draft(status, self._best, Result(status=status, objective=hosts, bound=bound, stats=stats), self._bound)


def _dealt(hosts: list[Boat], guests: list[Boat], count: int, chance: random.Random) -> list[_Flotilla]:
    """Flotillas that are alike: the largest first, each boat goes where most is left for it."""
    flotillas = [_Flotilla([], []) for _ in range(count)]
    room = [0] * count
    for host in sorted(hosts, key=lambda host: (-host.spare, chance.random())):
        at = min(range(count), key=lambda at: (len(flotillas[at].hosts), room[at]))
        flotillas[at].hosts.append(host)
        room[at] += host.spare
    taken: Counter[tuple[int, int]] = Counter()
    plenty = Counter(guest.crew for guest in guests)
    for guest in sorted(guests, key=lambda guest: (-guest.crew, chance.random())):
        # Each size is spread evenly as long as there is room, since small crews are what fills the gaps.
        share = math.ceil(plenty[guest.crew] / count) + (guest.crew <= 2)
        at = max(
            range(count),
            key=lambda at: (room[at] >= guest.crew, taken[at, guest.crew] < share, room[at], chance.random()),
        )
        flotillas[at].guests.append(guest)
        room[at] -= guest.crew
        taken[at, guest.crew] += 1
    return flotillas


def _connected(timetable: Timetable) -> list[list[str]]:
    part_of = {name: [name] for name in (*timetable.hosts, *timetable.schedule)}
    for guest, visits in timetable.schedule.items():
        for host in visits:
            if host in part_of and part_of[host] is not part_of[guest]:
                small, large = sorted((part_of[host], part_of[guest]), key=len)
                large += small
                part_of.update(dict.fromkeys(small, large))
    parts = sorted({id(part): part for part in part_of.values()}.values(), key=len)
    while len(parts) > 1 and len(parts[0]) == 1:  # a host that had no guests
        parts[-1] += parts.pop(0)
    return parts
