"""Puts together what was asked for: the fleet with its rules in it, the periods and their names."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from hybrid import InputError

from . import courses, groups
from .fleet import DEFAULT_PERIODS, Boat, BoatNames, Fleet, require_plain, tidy
from .mixing import kinds_in
from .rally import rally42
from .reading import read_fleet
from .rules import Rules
from .timetable import Timetable

log = logging.getLogger(__name__)

RALLY_HOSTS = ("1", "2", "3")
FleetSource = Fleet | Iterable[Boat | str] | str | os.PathLike[str] | None


class Event(NamedTuple):
    """A party as it is planned. Its fleet has the periods, any groups as tables, and each home's rule in a dinner."""

    fleet: Fleet
    rules: Rules
    period_names: tuple[str, ...]
    notes: tuple[str, ...]


def arrange(
    source: FleetSource,
    rules: Rules,
    periods: int | None,
    must_host: BoatNames | None,
    never_host: BoatNames,
    hosts: BoatNames | None,
) -> Fleet:
    """The fleet with these hosting rules in it. With none given it is the 42-boat rally, where boats 1-3 host."""
    if source is None:
        source = rally42()
        if must_host is None and hosts is None and not (rules.rotate or rules.groups_of):
            source = source.with_hosts(never=never_host)
            must_host = [name for name in RALLY_HOSTS if source[name].host is None]
    elif isinstance(source, str | os.PathLike):
        source = read_fleet(source, mix=rules.mix, names_suffice=rules.names_suffice)
    own_periods = source.periods if isinstance(source, Fleet) else None
    fleet = Fleet(source, own_periods if periods is None else periods)
    return fleet.with_hosts(must=must_host or (), never=never_host, only=hosts)


def event_of(
    fleet: Fleet, rules: Rules, known: Timetable | None, names: Iterable[str] = (), *, is_check: bool = False
) -> Event:
    """A `known` timetable, to check or to plan from, gives what was not said."""
    if known is not None:
        rotates = rules.rotate or (known._rotates and not rules.groups_of)
        rules = replace(rules, rotate=rotates, keep=rules.keep or known.kept)
    usual = len(courses.USUAL_COURSES) if rules.rotate else DEFAULT_PERIODS
    periods = fleet.periods or (known and known.periods) or usual
    fleet = Fleet(fleet, periods)
    _require_periods_to_keep(rules.keep, known, periods)
    names = tuple(names) or (known.period_names if known and known.periods == periods else ())
    notes: list[str] = []
    if rules.groups_of:
        fleet = groups.in_groups(fleet, rules.groups_of, known, takes_all=is_check)
        notes += filter(None, [groups.note_on_sizes(fleet, rules.words(fleet).member)])
    elif rules.rotate:
        fleet = courses.with_turns(fleet, known.hosts if known else ())
        rules, notes = courses.for_uneven_numbers(fleet, rules)
        names = names or courses.USUAL_COURSES * (periods == len(courses.USUAL_COURSES) and not is_check)
    rules.note_idle_events(fleet)
    for heading in dict.fromkeys(rules.mix).keys() - {kind.heading for kind in kinds_in(fleet, rules)}:
        log.warning("no two have the same %r, so there is nothing to mix; put numbers into a few bands", heading)
    return Event(fleet, rules, _checked_names(names, known.periods if known and is_check else periods), tuple(notes))


def _require_periods_to_keep(keep: int, known: Timetable | None, periods: int) -> None:
    if keep and known is None:
        raise InputError("to keep periods that are over, give the earlier timetable")
    if known is not None and keep > known.periods:
        raise InputError(f"{keep} periods cannot be kept, since the timetable has only {known.periods}")
    if keep >= periods:
        raise InputError(f"with {keep} of {periods} periods over, none is left to plan; ask for more periods")


def _checked_names(names: Iterable[str], periods: int) -> tuple[str, ...]:
    names = tuple(tidy(str(name)) for name in names)
    if names and (len(names) != periods or not all(names)):
        raise InputError(f"there are {periods} periods, but {sum(map(bool, names))} names for them")
    for name in names:
        require_plain(name)
    return names
