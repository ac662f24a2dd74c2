"""Checks a timetable against the party's rules. It knows nothing of the encoding."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from .evenness import levelling_moves
from .fleet import Fleet
from .repeats import Repeat, repeats_in
from .rules import Rules, apart_pairs, circles
from .timetable import Timetable
from .wording import counted


def check(
    fleet: Fleet,
    timetable: Timetable,
    *,
    allow_repeats: bool = False,
    met: Iterable[Timetable] = (),
    even: bool = False,
    min_guests: int = 0,
) -> list[str]:
    """Every broken rule, in words; none if the timetable is valid. The keywords are those of `solve`."""
    rules = Rules(allow_repeats, met, even, min_guests)  # type: ignore[arg-type]
    rules.note_idle_events(fleet)
    return broken_rules(fleet, timetable, rules)


def broken_rules(fleet: Fleet, timetable: Timetable, rules: Rules) -> list[str]:
    """A timetable is uneven if a crew could just move to an emptier host."""
    repeats = [] if rules.allow_repeats else repeats_in(fleet, timetable, rules)
    broken = [
        *_roles(fleet, timetable),
        *_visits(fleet, timetable, repeats),
        *_gatherings(fleet, timetable, rules),
        *(str(repeat) for repeat in repeats if not repeat.is_visit),
        *_company(fleet, timetable),
    ]
    if broken or not rules.even:
        return broken
    return [
        f"period {move.period + 1} is uneven: {move.guests[0]} could go to {move.target} instead of {move.source}"
        for move in levelling_moves(fleet, timetable, rules)
    ]


def _roles(fleet: Fleet, timetable: Timetable) -> Iterator[str]:
    for name in (*timetable.hosts, *timetable.schedule):
        if name not in fleet:
            yield f"{name} is not in the fleet"
    for boat in fleet:
        hosts, visits = boat.name in timetable.hosts, boat.name in timetable.schedule
        if boat.is_table and visits:
            yield f"{boat.label} has no crew, so it cannot be a guest"
        elif hosts == visits and (boat.host or not boat.is_table):
            yield f"{boat.label} is {'both a host and' if hosts else 'neither a host nor'} a guest"
        elif boat.host is not None and boat.host != hosts:
            yield f"{boat.label} must {'host, but is a guest' if boat.host else 'not host, but does'}"
        if hosts and boat.crew > boat.capacity:
            yield f"{boat.label} cannot host: its crew of {boat.crew} exceeds its capacity of {boat.capacity}"


def _visits(fleet: Fleet, timetable: Timetable, repeats: list[Repeat]) -> Iterator[str]:
    periods, returns = fleet.periods or timetable.periods, defaultdict(list)
    for repeat in repeats:
        if repeat.is_visit:
            returns[repeat.one].append(str(repeat))
    for guest, visits in timetable.schedule.items():
        if len(visits) != periods:
            yield f"{guest} has {counted(len(visits), 'visit')} for {counted(periods, 'period')}"
        yield from returns[guest]
        for period, host in enumerate(visits, 1):
            if not host:
                yield f"{guest} has no host in period {period}"
            elif host not in timetable.hosts:
                yield f"{guest} visits {host} in period {period}, which is not a host"


def _gatherings(fleet: Fleet, timetable: Timetable, rules: Rules) -> Iterator[str]:
    guests = timetable._gatherings()
    places = {*guests, *((host, period) for host in timetable.hosts for period in range(timetable.periods))}
    for host, period in sorted(places, key=lambda place: place[::-1]):
        if host in fleet:
            people = fleet.people(guest for guest in guests.get((host, period), ()) if guest in fleet)
            if people and (aboard := people + fleet[host].crew) > fleet[host].capacity:
                yield f"{host} has {aboard} people aboard in period {period + 1}, but holds {fleet[host].capacity}"
            if people < rules.min_guests:
                yield f"{host} has {counted(people, 'guest')} in period {period + 1}, but needs {rules.min_guests}"


def _company(fleet: Fleet, timetable: Timetable) -> Iterator[str]:
    def places(name: str) -> tuple[str, ...]:
        return timetable.schedule.get(name, (name,) * timetable.periods)

    def periods(one: str, other: str, *, alike: bool) -> str:
        both = enumerate(zip(places(one), places(other), strict=False), 1)
        found = [str(period) for period, (here, there) in both if here and there and (here == there) == alike]
        return f"in period{'s' * (len(found) > 1)} {' and '.join(found)}" if found else ""

    for one, other in apart_pairs(fleet):
        if when := periods(one, other, alike=True):
            yield f"{one} and {other} are to be kept apart, but meet {when}"
    for name, (first, *_) in circles(fleet).items():
        if name == first:
            continue
        if when := periods(first, name, alike=False):
            yield f"{first} and {name} are to be together, but are parted {when}"
        elif not (fleet[first].host or fleet[first].is_table) and {first, name} & set(timetable.hosts):
            yield f"{first} and {name} are to go round together, but one of them hosts"
