"""Who hosts, and who visits whom when."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import networkx


@dataclass(frozen=True)
class Timetable:
    """`schedule` gives each guest's host in each period. In an edited one, "" marks a gap.

    `period_names` is empty where the periods are only numbered.
    """

    hosts: tuple[str, ...]
    schedule: dict[str, tuple[str, ...]]
    periods: int
    period_names: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def guests_of(self, host: str, period: int) -> list[str]:
        """Periods count from 0."""
        return [guest for guest, visits in self.schedule.items() if visits[period : period + 1] == (host,)]

    def meetings(self) -> networkx.Graph[str]:
        """Who meets whom: an edge, with its `period` and `host`, for each two crews that are aboard together."""
        import networkx

        graph: networkx.Graph[str] = networkx.Graph()
        graph.add_nodes_from(self.hosts, role="host")
        graph.add_nodes_from(self.schedule, role="guest")
        guests = self._gatherings()
        for host, period in itertools.product(self.hosts, range(self.periods)):
            aboard = [host, *guests.get((host, period), ())]
            graph.add_edges_from(itertools.combinations(aboard, 2), period=period, host=host)
        return graph

    def changes_from(self, earlier: Timetable) -> list[str]:
        """What someone who holds the earlier timetable needs to be told."""
        changes = []
        for name in dict.fromkeys([*earlier.hosts, *earlier.schedule, *self.hosts, *self.schedule]):
            before, now = earlier._role(name), self._role(name)
            if now is None:
                changes.append(f"{name} has dropped out")
            elif before != now:
                change = "joins as" if before is None else "is now"
                visits = f", visiting {', '.join(self.schedule[name])}" if now == "guest" else ""
                changes.append(f"{name} {change} a {now}{visits}")
            elif now == "guest":
                pairs = itertools.zip_longest(earlier.schedule[name], self.schedule[name])
                changes += (
                    f"{name}, period {period}: {new or 'nobody'} instead of {old or 'nobody'}"
                    for period, (old, new) in enumerate(pairs, 1)
                    if old != new
                )
        return changes

    def _headings(self) -> list[str]:
        return list(self.period_names) or [f"Period {period}" for period in range(1, self.periods + 1)]

    def _gatherings(self) -> dict[tuple[str, int], list[str]]:
        """The guests of each host in each period, where there are any."""
        guests: dict[tuple[str, int], list[str]] = {}
        for guest, visits in self.schedule.items():
            for period, host in enumerate(visits):
                if host:
                    guests.setdefault((host, period), []).append(guest)
        return guests

    def _role(self, name: str) -> str | None:
        return "host" if name in self.hosts else "guest" if name in self.schedule else None
