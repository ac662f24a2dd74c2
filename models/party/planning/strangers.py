"""Moves the guests to those whom they know least. That gives a fair first timetable where repeats only cost."""

from __future__ import annotations

import numpy as np

from .party import NOWHERE, Party, Places
from .rows import Indices

SWEEPS = 2  # over all periods: the first sees only the earlier ones, and a third gains under a tenth
APART = 10  # a pair that must be apart counts as having met so often in each period, which outweighs any repeats


def seat_among_strangers(party: Party, places: Places, kind_of: Indices) -> None:
    """Exchange guests to avoid repeats. They have one size and kind, so each host stays as full and as mixed."""
    met, class_of = _earlier_meetings(party), party.crew * (kind_of.max() + 1) + kind_of
    for sweep in range(SWEEPS):
        for place in places.T:
            present = np.flatnonzero((place != NOWHERE) & (party.crew > 0))
            if sweep:
                _count_meetings(met, present, place, -1)
            _exchange(met, present, place, class_of)
            _count_meetings(met, present, place, 1)


def _earlier_meetings(party: Party) -> Indices:
    """Count how often each two units have met, which is what a further meeting costs."""
    met = np.zeros((len(party.names), len(party.names)), np.int32)
    apart = ((own[:2], APART * party.periods) for own in party.units.apart)
    for pair, times in (*party.units.earlier.items(), *apart):
        one, other = map(party.unit_of.__getitem__, pair)
        met[[one, other], [other, one]] += times
    return met


def _companies(present: Indices, place: Indices) -> list[Indices]:
    """Return the crews at each host."""
    in_order = present[np.argsort(place[present], kind="stable")]
    return np.split(in_order, np.flatnonzero(np.diff(place[in_order])) + 1) if len(present) else []


def _count_meetings(met: Indices, present: Indices, place: Indices, times: int) -> None:
    for company in _companies(present, place):
        met[np.ix_(company, company)] += times
    np.fill_diagonal(met, 0)


def _exchange(met: Indices, present: Indices, place: Indices, class_of: Indices) -> None:
    """Let each guest who has a repeat in this period make the exchange that saves most."""
    cost_at = np.zeros_like(met)  # by host and unit
    for company in _companies(present, place):
        cost_at[place[company[0]]] = met[company].sum(axis=0)
    guests = present[place[present] != present]
    for guest in guests.tolist():
        if not cost_at[host := place[guest], guest]:
            continue
        others = guests[(class_of[guests] == class_of[guest]) & (place[guests] != host)]
        now = cost_at[host, guest] + cost_at[place[others], others]
        saving = now - (cost_at[place[others], guest] + cost_at[host, others] - 2 * met[guest, others])
        if saving.max(initial=0) > 0:
            other = others[saving.argmax()]
            cost_at[host] += met[other] - met[guest]
            cost_at[place[other]] += met[guest] - met[other]
            place[guest], place[other] = place[other], host
