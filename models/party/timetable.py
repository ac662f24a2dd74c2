"""Who hosts, and who visits whom when."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .wording import Words

if TYPE_CHECKING:
    import networkx

JSON_FORMAT = "hybrid-timetable"
PLAIN_VERSION, BOTH_ROLES_VERSION = 1, 2  # in the second, a host may be in the schedule too


@dataclass(frozen=True)
class Timetable:
    """Who hosts, and where everyone else goes in each period.

    Attributes:
        hosts: The names of the hosts.
        schedule: Each guest's host in each period. In an edited timetable, "" marks a gap. One that both hosts and
            visits, as in a running dinner, is here too, with its own name where it hosts.
        periods: The number of periods.
        period_names: Their names. It is empty where they are only numbered.
        kept: How many first periods were over when it was planned.
    """

    hosts: tuple[str, ...]
    schedule: dict[str, tuple[str, ...]]
    periods: int
    period_names: tuple[str, ...] = field(default=(), compare=False, repr=False)
    kept: int = field(default=0, compare=False, repr=False)

    def guests_of(self, host: str, period: int) -> list[str]:
        """List who visits a host.

        Args:
            host: The host's name.
            period: The period, counted from 0.

        Returns:
            The guests' names.
        """
        return [guest for guest, visits in self.schedule.items() if visits[period : period + 1] == (host,) != (guest,)]

    def meetings(self) -> networkx.Graph[str]:
        """Show who meets whom.

        Returns:
            A graph with an edge, with its `period` and `host`, for each two crews that are aboard together.
        """
        import networkx

        graph: networkx.Graph[str] = networkx.Graph()
        graph.add_nodes_from((name, {"role": self._role(name)}) for name in (*self.hosts, *self.schedule))
        for (host, period), guests in self._gatherings().items():
            graph.add_edges_from(itertools.combinations([host, *guests], 2), period=period, host=host)
        return graph

    def changes_from(self, earlier: Timetable) -> list[str]:
        """Say what someone who holds an earlier timetable needs to be told.

        Args:
            earlier: That timetable.

        Returns:
            A sentence for each change.
        """
        return self._changes_from(earlier, Words())

    def _changes_from(self, earlier: Timetable, words: Words) -> list[str]:
        changes = []
        for name in dict.fromkeys([*earlier.hosts, *earlier.schedule, *self.hosts, *self.schedule]):
            before, now = earlier._role(name), self._role(name)
            places = self.schedule.get(name, ())
            if now is None:
                is_group = words.place == "group" and before == "host"
                changes.append(f"{name} is no longer needed" if is_group else f"{name} has dropped out")
            elif before != now:
                change = "joins as" if before is None else "is now"
                visits = ", ".join(place for place in places[self.kept :] if place != name)
                role = words.place if words.place == "group" and now == "host" else now
                changes.append(f"{name} {change} a {role}" + f", visiting {visits}" * bool(visits))
            elif places and name in earlier.schedule:
                shown = {name: "at home", "": "nobody"}
                changes += (
                    f"{name}, {words.period} {period}: {shown.get(new, new)} instead of {shown.get(old, old)}"
                    for period, (old, new) in enumerate(
                        itertools.zip_longest(earlier.schedule[name], places, fillvalue=""), 1
                    )
                    if old != new
                )
        return changes

    @property
    def _has_both_roles(self) -> bool:
        """Whether some boat hosts in one period and visits in another."""
        return any(name in places and len(set(places)) > 1 for name, places in self.schedule.items())

    @property
    def _rotates(self) -> bool:
        return bool(self.hosts) and self._has_both_roles and self.schedule.keys() >= set(self.hosts)

    def _places(self, name: str) -> tuple[str, ...]:
        """Return where a boat is in each period. That is nowhere if the timetable does not know it."""
        places = self.schedule.get(name) or (name if name in self.hosts else "",) * self.periods
        return (*places, *[""] * self.periods)[: self.periods]

    def _hosts_in(self, period: int) -> list[str]:
        return [
            host for host in self.hosts if host not in self.schedule or host in self.schedule[host][period : period + 1]
        ]

    def _first(self, periods: int) -> Timetable:
        return Timetable(self.hosts, {name: own[:periods] for name, own in self.schedule.items()}, periods)

    def _headings(self, noun: str = "period") -> list[str]:
        return list(self.period_names) or [f"{noun.capitalize()} {period}" for period in range(1, self.periods + 1)]

    def _gatherings(self) -> dict[tuple[str, int], list[str]]:
        """The guests of each host in each period, where there are any."""
        guests: dict[tuple[str, int], list[str]] = {}
        for guest, visits in self.schedule.items():
            for period, host in enumerate(visits):
                if host and host != guest:
                    guests.setdefault((host, period), []).append(guest)
        return guests

    def _role(self, name: str) -> str | None:
        return "host" if name in self.hosts else "guest" if name in self.schedule else None
