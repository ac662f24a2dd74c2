"""Plans a large party in flotillas: the hosts are chosen on the host rows alone, and each guest gets some of them.

Meetings then need rows only within a flotilla, so time and memory grow as the fleet does. A flotilla that fails
refutes nothing: it is dealt again with others, and then they get more hosts.
"""

from __future__ import annotations

import itertools
import math
import random
import time
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from hybrid import Model, Progress, Result, SolveOptions, Stats, Status

from ..encoding import MAX_MEETING_ROWS, add_host_rules, meeting_rows
from ..fleet import Boat, Fleet
from ..rules import Rules, Units
from ..timetable import Timetable
from .dealing import Flotilla
from .reasons import plain_bound, plain_obstacle
from .whole import Draft, plan_whole

FIRST_SECONDS = 0.2  # for a flotilla; one that has a timetable seldom needs a third of this
DEALS = 2  # of the flotillas that fail, before they get another host
TRIES = 8  # after which those seconds have doubled, and a search that may give up does so, unless it is one host off
HOST_SHARE = 0.2  # of the time, for the choice of hosts
SMALL_ROWS, LARGE_ROWS = 100_000, 500_000  # meeting rows of a usual flotilla, and of one that takes some 200 MB
Solved = list[tuple[Flotilla, Timetable]]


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
        self._least_price = self._bound
        self._best: Timetable | None = None

    def plan(self, *, gives_up: bool) -> Draft:
        """`gives_up` is for a caller that has another way."""
        fleet = self._units.fleet
        hosts = None if plain_obstacle(self._fleet, self._rules) else self._choose_hosts(list(fleet), -1)
        if hosts is None:
            return self._draft(Status.INFEASIBLE if self._stopped_by is None else Status.UNKNOWN)
        solved: Solved = []
        for tries in itertools.count():
            solved = self._improved(solved, tries) if solved else self._cover(list(fleet), hosts, len(fleet), tries)
            if solved:
                self._keep([timetable for _, timetable in solved])
            excess = self._price(self._best.hosts) - self._least_price if self._best else math.inf
            if excess <= 0 or not self._is_running() or (gives_up and tries >= TRIES and excess > 1):
                break
        return self._draft(Status.OPTIMAL if excess <= 0 else Status.FEASIBLE if self._best else Status.UNKNOWN)

    def _improved(self, solved: Solved, tries: int) -> Solved:
        """Plan those with most room to spare again, as few of them as could do with fewer hosts."""
        solved = sorted(solved, key=lambda pair: -pair[0].slack - self._random.expovariate(1))
        count = min(2 + self._random.randrange(3), len(solved))
        while self._is_running():
            pool = Flotilla.joined([flotilla for flotilla, _ in solved[:count]])
            boats = pool.hosts + pool.guests
            hosts = self._choose_hosts(boats, self._random.choice((-1, -1, 1)))
            if hosts is not None and len(hosts) < len(pool.hosts):
                better = self._cover(boats, hosts, len(pool.hosts) - 1, tries)
                return better + solved[count:] if better else solved
            if count >= len(solved):
                break
            count += count // 2
        return solved

    def _cover(self, boats: list[Boat], hosts: list[Boat], most: int, tries: int) -> Solved:
        """Flotillas with timetables for all these boats, with these hosts and `most` in all; or none."""
        chosen = {host.name for host in hosts}
        others = [boat for boat in boats if boat.name not in chosen]
        pool = Flotilla([*hosts], [boat for boat in others if not boat.is_table])
        unused, spare = [boat for boat in others if boat.is_table], most - len(hosts)
        solved: Solved = []
        for deal in itertools.count(1):
            failed = []
            for flotilla in pool.dealt(self._count_for(pool, 1 + (tries % 3 == 2)), self._periods, self._random):
                if timetable := self._attempt(flotilla, FIRST_SECONDS * (1 + tries / TRIES)):
                    solved.append((flotilla, timetable))
                else:
                    failed.append(flotilla)
            if not failed:
                return solved
            if not self._is_running() or (deal > DEALS and spare <= 0):
                break
            if solved:  # its room may be what they lack
                solved.sort(key=lambda pair: pair[0].slack)
                failed.append(solved.pop()[0])
            pool = Flotilla.joined(failed)
            is_late = self._best is None and self._remaining() < 2 * self._elapsed()
            if deal % DEALS == 0 or is_late:
                added = pool.promote(min((deal // DEALS) ** 2 // 4 + 1 + is_late * len(failed) // 3, spare), unused)
                spare = spare - added if added else 0
        return []

    def _count_for(self, pool: Flotilla, scale: int) -> int:
        """How many flotillas to make of it. Larger ones are slower, but can do what small ones cannot."""
        usual = pool.usual_count(self._periods)
        count = max(usual // scale, 1)

        def rows(count: int) -> float:
            return len(pool.hosts) * len(pool.guests) ** 2 / count**3 / 2 * self._periods

        while count < len(pool.hosts) and rows(count) > (LARGE_ROWS if count < usual else MAX_MEETING_ROWS / 2):
            count += 1
        return count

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
            self._note(draft.result)
            found.append(draft.timetable)
        self._keep(found)
        return self._draft(Status.FEASIBLE if self._best else Status.UNKNOWN)

    def _choose_hosts(self, boats: list[Boat], crew_order: int) -> list[Boat] | None:
        """As few as the host rows allow. Equally large boats go by their crews, the largest first if negative."""
        model = Model()
        host = model.bools("host", [boat.name for boat in boats])
        add_host_rules(model, host, Fleet(boats, self._periods), self._rules, set())
        model.minimize(host @ [self._price([boat.name]) for boat in boats])
        order = sorted(
            (boat for boat in boats if boat.can_host),
            key=lambda boat: (not boat.host, boat._is_last_resort, -boat.capacity, crew_order * boat.crew),
        )
        held = list(itertools.accumulate(boat.capacity for boat in order))
        largest = {boat.name for boat in order[: bisect_left(held, sum(boat.crew for boat in boats)) + 1]}
        hint = {variable: int(name in largest) for name, variable in host.items()}
        result = model.solve(**self._options_for(HOST_SHARE * self._remaining()) | SolveOptions(hint=hint))
        self._note(result)
        if result.status is Status.INFEASIBLE:
            return None
        if len(boats) == len(self._units.fleet):
            self._least_price = max(self._least_price, int(result.bound or 0))
            self._bound = self._bound if any(boat._is_last_resort for boat in boats) else self._least_price
        return [boat for boat in order if not result or result[host[boat.name]]]

    def _price(self, hosts: Iterable[str]) -> int:
        """A reluctant host counts for more than all others."""
        return sum(1 + len(self._fleet) * self._fleet[host]._is_last_resort for host in hosts)

    def _attempt(self, flotilla: Flotilla, seconds: float) -> Timetable | None:
        if not self._is_running() or flotilla.slack < 0:
            return None
        fleet = self._fleet_of(flotilla.hosts + flotilla.guests, {boat.name for boat in flotilla.hosts})
        scale = max(meeting_rows(fleet, self._periods) / SMALL_ROWS, 1)
        options = self._options_for(scale * seconds) | SolveOptions(on_solution=lambda _: True)
        if scale > 2:  # each worker would have its own copy of the rows
            options["workers"] = 1
        draft = plan_whole(fleet, replace(self._rules, even=False), None, options)
        self._note(draft.result)
        self._report()
        return draft.timetable

    def _fleet_of(self, units: list[Boat], hosts: set[str] | None) -> Fleet:
        boats = [self._fleet[name] for unit in units for name in self._units.members[unit.name]]
        return Fleet(
            boats if hosts is None else (replace(boat, host=boat.name in hosts) for boat in boats), self._periods
        )

    def _keep(self, parts: Sequence[Timetable | None]) -> None:
        found = [part for part in parts if part]
        hosts = {host for part in found for host in part.hosts}
        if len(found) == len(parts) and (self._best is None or self._price(hosts) < self._price(self._best.hosts)):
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

    def _note(self, result: Result) -> None:
        self._counts.update(flips=result.stats.flips, attempts=1)
        if result.stats.stopped_by in ("interrupt", "cancel"):
            self._stopped_by = result.stats.stopped_by

    def _elapsed(self) -> float:
        return time.monotonic() - self._began

    def _remaining(self) -> float:
        return 0 if self._stopped_by else max(self._options["time_limit"] - self._elapsed(), 0)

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
