"""What is settled before a search: how many host each course, and which groups are the smaller ones."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..courses import shared_out
from ..repeats import least_cost_of_meetings
from .party import Party
from .rows import Indices


class Layout(NamedTuple):
    capacity: Indices  # by unit and period
    tables: list[int]  # of a running dinner, by course
    is_general: bool  # no other layout could do better, so what is proved for this one holds for the party

    @classmethod
    def of(cls, party: Party, draw: int = 0) -> Layout:
        """Draw a party's layout. Where it matters, each further draw may give another."""
        capacity = party.capacity[:, None].repeat(party.periods, 1)
        if party.rules.rotate:
            return cls(capacity, _tables_by_course(party, keeps=not draw), not party.earlier)
        groups = np.flatnonzero(party.must_host)
        if not party.rules.groups_of:
            return cls(capacity, [], True)
        size, larger = divmod(int(party.size.sum()), len(groups))
        _, period, host = party.planned
        members = np.zeros(capacity.shape)
        np.add.at(members, (host, period), 1)
        members += party.size[:, None]  # those that stay at a table
        if draw:
            members += np.random.default_rng(draw).random(members.shape)
        capacity[groups] = size + (np.argsort(np.argsort(-members[groups], 0, kind="stable"), 0) < larger)
        are_alike = not (
            party.earlier or party.rules.each_table_once or party.size[groups].any() or _bars_tables(party)
        )
        has_lost_a_group = party.earlier is not None and len(party.earlier.hosts) > len(groups)
        return cls(capacity, [], (are_alike or not larger) and not has_lost_a_group)


def _bars_tables(party: Party) -> bool:
    return any(party.units.whole[name].is_table for names in party.units.apart for name in names[2:])


def _tables_by_course(party: Party, *, keeps: bool) -> list[int]:
    """Count each course's hosts. The most wanted get the odd ones, and a re-plan keeps numbers that still work."""
    hosts, homes = int(party.must_host.sum()), len(party.names)
    demand = (party.wishes / party.wishes.sum(1, keepdims=True).clip(1)).sum(0)
    at_home = party.planned_places == np.arange(homes)[:, None]
    before = (at_home & (at_home.cumsum(1) == 1)).sum(0)
    level = shared_out(hosts, [0] * party.periods, (before * homes + demand).tolist())
    kept = shared_out(hosts, before.tolist(), demand.tolist())
    if not keeps or not min(kept) or 2 * max(kept) > homes:
        return level
    return kept if least_cost_of_meetings(homes, kept) <= least_cost_of_meetings(homes, level) else level
