"""An event in groups: tables are made for a list of names, and the smaller ones go round."""

from __future__ import annotations

import itertools
import logging
from collections import Counter
from dataclasses import replace

from .fleet import Boat, Fleet
from .timetable import Timetable
from .wording import counted, listed

log = logging.getLogger(__name__)


def in_groups(fleet: Fleet, size: int, known: Timetable | None, *, takes_all: bool = False) -> Fleet:
    """Make a fleet of members and tables, in which each row with a crew is one member.

    Groups are named as the fleet's tables, or as in a `known` timetable. With `takes_all`, each name there is a group,
    however few the members need.
    """
    members = [boat for boat in fleet if not boat.is_table]
    if others := [boat.name for boat in members if boat.crew > 1 or boat.host]:
        log.warning("in groups nobody hosts and each row counts as one, also %s", listed(others))
    tables, needed = {boat.name: boat for boat in fleet if boat.is_table}, -(-len(members) // size)
    names = [name for name in (known.hosts if known else ()) if name not in fleet]
    count = len(tables) + len(names)
    if known and not takes_all:  # where fewer are needed, the emptiest go
        visits = Counter(group for boat in members for group in known._places(boat.name))
        fullest = sorted(names, key=lambda name: -visits[name])[:needed]
        names = [name for name in names if name in fullest]
    numbered = (name for number in itertools.count(1) if (name := f"Group {number}") not in fleet and name not in names)
    groups = list(itertools.islice(itertools.chain(tables, names, numbered), max(needed, count * takes_all, 1)))
    if unused := [name for name in tables if name not in groups]:
        log.warning("there are only %s, so these are not used: %s", counted(len(groups), "group"), listed(unused))
    places = (replace(tables.get(name) or Boat(name, 0, 0), capacity=size, host=True) for name in groups)
    return fleet._with_boats([*(replace(boat, capacity=0, crew=1, host=False) for boat in members), *places])


def turns_in_smaller_groups(timetable: Timetable) -> Counter[str]:
    gatherings, largest = timetable._gatherings(), Counter[int]()
    for (_, period), members in gatherings.items():
        largest[period] = max(largest[period], len(members))
    return Counter(
        name for (_, period), members in gatherings.items() if len(members) < largest[period] for name in members
    )


def note_on_sizes(fleet: Fleet, noun: str) -> str | None:
    groups = sum(boat.is_table for boat in fleet)
    size, larger = divmod(len(fleet) - groups, groups)
    if not larger:
        return None
    return (
        f"{counted(len(fleet) - groups, noun)} make {counted(larger, 'group')} of {size + 1} and {groups - larger} of "
        f"{size}; they take turns in the smaller ones"
    )
