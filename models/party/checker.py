"""Checks a timetable against the party's rules. It knows nothing of the planner's model."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from .evenness import Seating, Step
from .event import event_of
from .fleet import Boat, Fleet
from .repeats import Repeat, repeats_in
from .rules import Rules
from .timetable import Timetable
from .units import apart_pairs, circles
from .wording import counted


def check(
    fleet: Fleet | Iterable[Boat | str],
    timetable: Timetable,
    *,
    allow_repeats: bool = False,
    met: Iterable[Timetable] = (),
    even: bool = False,
    min_guests: int = 0,
    rotate: bool = False,
    groups_of: int | None = None,
    mix: str | Iterable[str] = (),
    each_table_once: bool = False,
    keep: int = 0,
) -> list[str]:
    """Check a timetable against the party's rules, without any search.

    Args:
        fleet: The boats, or a list of names.
        timetable: What to check.
        allow_repeats: Accept second visits and meetings.
        met: The timetables of earlier events. Crews that were aboard together there have met.
        even: Report head counts that one move or swap would make more level.
        min_guests: How many people each host must have as guests, in each period.
        rotate: It is a running dinner, in which each home that can hosts one course.
        groups_of: Everyone is in groups of at most this size.
        mix: Traits to spread over the hosts, as in `solve`.
        each_table_once: Nobody may come back to a table.
        keep: So many first periods are over, as in `solve`.

    Returns:
        Every broken rule, in words. The list is empty if the timetable is valid.

    Raises:
        InputError: The keywords do not fit each other or the fleet.
    """
    rules = Rules(allow_repeats, met, even, min_guests, rotate, groups_of, mix, each_table_once, keep)  # type: ignore[arg-type]
    event = event_of(fleet if isinstance(fleet, Fleet) else Fleet(fleet), rules, timetable, is_check=True)
    return Checker(event.fleet, timetable, event.rules).everything()


class Checker:
    """Checks a timetable. It judges only the periods that are not over, but counts the meetings of all."""

    def __init__(self, fleet: Fleet, timetable: Timetable, rules: Rules) -> None:
        self._fleet, self._timetable, self._rules = fleet, timetable, rules
        self._words, self._hosts = rules.words(fleet), set(timetable.hosts)
        self._periods = range(rules.keep, timetable.periods)
        self._guests, self._circle = timetable._gatherings(), circles(fleet)

    def everything(self) -> list[str]:
        """List all faults. A timetable is uneven, unfair or badly mixed only if a simple step would improve it."""
        if (broken := self.broken_rules()) or not self._rules.wants_evenness:
            return broken
        return list(map(self._remedy, Seating(self._fleet, self._timetable, self._rules).steps()))

    def broken_rules(self) -> list[str]:
        rules = self._rules
        every = [] if rules.allow_repeats else repeats_in(self._fleet, self._timetable, rules)
        repeats = [repeat for repeat in every if repeat.periods[-1] > rules.keep]
        return [
            *self._strangers(),
            *(problem for boat in self._fleet for problem in (self._turn if rules.rotate else self._role)(boat)),
            *self._visits(repeats),
            *self._gatherings(),
            *(repeat._in_words(self._words) for repeat in repeats if not repeat.is_visit),
            *self._company(),
            *(self._group_sizes() if rules.groups_of else ()),
        ]

    def _strangers(self) -> Iterator[str]:
        names = [*self._timetable.hosts, *self._timetable.schedule]
        for name in dict.fromkeys(names) if self._rules.rotate else names:
            if name not in self._fleet:
                yield f"{name} is not {'on the list' if self._words.period != 'period' else 'in the fleet'}"

    def _role(self, boat: Boat) -> Iterator[str]:
        hosts, places = boat.name in self._hosts, self._timetable.schedule.get(boat.name)
        is_promoted = bool(places and self._rules.keep) and set(self._places(boat.name)) == {boat.name}
        visits, label = places is not None and not is_promoted, self._words.label(boat.name)
        if self._rules.groups_of:
            yield from [f"{label} is in no group"] * (not boat.is_table and not visits)
        elif boat.is_table and visits:
            yield f"{label} has no crew, so it cannot be a guest"
        elif hosts == visits and (boat.host or not boat.is_table):
            yield f"{label} is {'both a host and' if hosts else 'neither a host nor'} a guest"
        elif boat.host is not None and boat.host != hosts:
            yield f"{label} must {'host, but is a guest' if boat.host else 'not host, but does'}"
        if hosts and boat.crew > boat.capacity and not self._rules.groups_of:
            yield f"{label} cannot host: its crew of {boat.crew} exceeds its capacity of {boat.capacity}"

    def _turn(self, boat: Boat) -> Iterator[str]:
        """Check a home's turn to host in a running dinner. Homes that go together have one turn between them."""
        label, schedule = self._words.label(boat.name), self._timetable.schedule
        turns = sum(schedule.get(name, ()).count(name) for name in self._circle[boat.name])
        is_excused = boat.reluctant and len(self._circle[boat.name]) == 1
        if boat.name not in schedule:
            yield f"{label} has no line with a place for each course"
        elif boat.name in self._places(boat.name) and not (boat.host or boat.reluctant):
            yield f"{label} must not host, but does"
        elif (turns > 1 and boat.name in self._places(boat.name)) or (boat.host and not turns and not is_excused):
            yield f"{label} is to host one course, but hosts {turns or 'none'}"

    def _visits(self, repeats: list[Repeat]) -> Iterator[str]:
        words, periods, returns = self._words, self._fleet.periods or self._timetable.periods, defaultdict(list)
        for repeat in repeats:
            if repeat.is_visit:
                returns[repeat.one].append(repeat._in_words(words))
        for guest, visits in self._timetable.schedule.items():
            if len(visits) != periods:
                yield f"{guest} has {counted(len(visits), 'visit')} for {counted(periods, words.period)}"
            yield from returns[guest]
            for period, host in list(enumerate(visits))[self._rules.keep :]:
                when = words.during([period + 1])
                if not host:
                    yield f"{guest} has no {'group' if self._rules.groups_of else 'host'} {when}"
                elif self._rules.rotate:
                    is_out = self._timetable._places(host)[period : period + 1] != (host,)
                    yield from [f"{guest} visits {host} {when}, but {host} is not at home"] * is_out
                elif host not in self._hosts:
                    yield f"{guest} visits {host} {when}, which is not a host"
            for table, times in Counter(visits).items() if self._rules.each_table_once else ():
                is_table = table in self._fleet and self._fleet[table].is_table
                stays = table in self._circle.get(guest, ())
                if times > 1 and is_table and not stays and table in visits[self._rules.keep :]:
                    yield f"{guest} is at {table} {times} times"

    def _gatherings(self) -> Iterator[str]:
        fleet, words, least = self._fleet, self._words, max(self._rules.min_guests, self._rules.rotate)
        places = {place for place in self._guests if place[1] >= self._rules.keep}
        places.update((host, period) for period in self._periods for host in self._timetable._hosts_in(period))
        for host, period in sorted(places, key=lambda place: place[::-1]):
            if host in fleet:
                people = fleet.people(guest for guest in self._guests.get((host, period), ()) if guest in fleet)
                when = words.during([period + 1])
                if people and (everyone := people + fleet[host].crew) > fleet[host].capacity:
                    yield f"{host} has {everyone} people{words.aboard} {when}, but holds {fleet[host].capacity}"
                if people < least:
                    yield f"{host} has {counted(people, 'guest')} {when}, but needs {least}"

    def _company(self) -> Iterator[str]:
        def when(one: str, other: str, *, alike: bool) -> str:
            both = zip(self._periods, self._places(one), self._places(other), strict=False)
            found = [period + 1 for period, here, there in both if here and there and (here == there) == alike]
            return self._words.during(found) if found else ""

        for one, other in apart_pairs(self._fleet):
            if periods := when(one, other, alike=True):
                yield f"{one} and {other} are to be kept apart, but meet {periods}"
        for name, (first, *_) in self._circle.items():
            if name == first:
                continue
            goes_round = not (self._fleet[first].host or self._fleet[first].is_table or self._rules.rotate)
            if periods := when(first, name, alike=False):
                yield f"{first} and {name} are to be together, but are parted {periods}"
            elif goes_round and {first, name} & self._hosts:
                yield f"{first} and {name} are to go round together, but one of them hosts"

    def _group_sizes(self) -> Iterator[str]:
        sizes = {
            period: [len(own) for (_, at), own in self._guests.items() if at == period] for period in self._periods
        }
        for period, own in sizes.items():
            if own and max(own) - min(own) > 1:
                yield f"the groups have from {min(own)} to {max(own)} members in round {period + 1}"

    def _places(self, name: str) -> tuple[str, ...]:
        """Return where a crew is in the periods that are judged. One that has no line stays at home."""
        return self._timetable.schedule.get(name, (name,) * self._timetable.periods)[self._rules.keep :]

    def _remedy(self, step: Step) -> str:
        when = f"{self._words.period} {step.period + 1}"
        if step.partners and step.kind is None:
            return (
                f"{when} is unfair: {step.guests[0]} has too many turns in a smaller group, "
                f"and could change places with {step.partners[0]}"
            )
        if step.kind is None:
            return f"{when} is uneven: {step.guests[0]} could go to {step.target} instead of {step.source}"
        return (
            f"{when} could mix {step.kind.heading} better: {step.source} has too many of {step.kind.text}, "
            f"and {step.guests[0]} could change places with {step.partners[0]}"
        )
