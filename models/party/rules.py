"""What may be asked of a party beyond its fleet."""

from __future__ import annotations

import itertools
import logging
import numbers
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from hybrid import InputError

from .fleet import Fleet, tidy
from .timetable import Timetable
from .wording import Words

log = logging.getLogger(__name__)

Pair = frozenset[str]


@dataclass(frozen=True)
class Rules:
    """The keywords that `solve` and `check` share. `solve` describes them."""

    allow_repeats: bool = False
    met: tuple[Timetable, ...] = ()
    even: bool = False
    min_guests: int = 0
    rotate: bool = False
    groups_of: int | None = None
    mix: tuple[str, ...] = ()
    each_table_once: bool = False
    keep: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "met", (self.met,) if isinstance(self.met, Timetable) else tuple(self.met))
        if not all(isinstance(event, Timetable) for event in self.met):
            raise InputError("met takes timetables, as read_timetable gives them")
        object.__setattr__(self, "mix", tuple(map(tidy, [self.mix] if isinstance(self.mix, str) else self.mix)))
        _require_whole(self.min_guests, 0, "the least number of guests")
        _require_whole(self.keep, 0, "the number of periods to keep")
        if self.groups_of is not None:
            _require_whole(self.groups_of, 2, "the size of a group")
            if self.rotate:
                raise InputError("an event is either in groups or a running dinner, and cannot be both")

    @property
    def wants_evenness(self) -> bool:
        return bool(self.even or self.mix or self.groups_of)

    @property
    def names_suffice(self) -> bool:
        return bool(self.rotate or self.groups_of)

    def words(self, fleet: Fleet) -> Words:
        if self.rotate:
            return Words(fleet.noun or "home", "host", "course", "Running dinner")
        if self.groups_of:
            return Words(fleet.noun or "person", "group", "round", f"Groups of {self.groups_of}")
        if not (hosts := [boat for boat in fleet if boat.can_host]) or not all(boat.is_table for boat in hosts):
            return Words(fleet.noun or "boat")
        own = "party" if any(boat.crew > 1 for boat in fleet) else "person"
        is_copied = fleet.noun == "boat" and own == "person"  # from the example's heading
        return Words(own if is_copied else fleet.noun or own, "table", "period", "Seating plan")

    @cached_property
    def _contacts(self) -> Counter[Pair]:
        return sum(map(_contacts_at, self.met), Counter())

    def earlier_in(self, fleet: Fleet) -> dict[Pair, int]:
        """How often each two of its crews met at the earlier events."""
        crews = {boat.name for boat in fleet if not boat.is_table}
        return {pair: times for pair, times in self._contacts.items() if pair <= crews}

    def note_idle_events(self, fleet: Fleet) -> None:
        """Warn of an earlier event that binds nobody. It has likely been misread, or has the names in another way."""
        for number, event in enumerate(self.met, 1):
            if not pairs_met_at(event, fleet):
                which = f"earlier event {number}" if len(self.met) > 1 else "the earlier event"
                whose = self.words(fleet).crews if self.rotate or self.groups_of else "crews of this fleet"
                log.warning("no two %s met at %s, so it changes nothing", whose, which)


def _require_whole(number: int, least: int, what: str) -> None:
    if not isinstance(number, numbers.Integral) or not least <= number < 2**31:
        raise InputError(f"{what} must be a whole number from {least} up, not {number!r}")


def pairs_met_at(event: Timetable, fleet: Fleet) -> int:
    return len(Rules(met=(event,)).earlier_in(fleet))


def _contacts_at(event: Timetable) -> Counter[Pair]:
    contacts: Counter[Pair] = Counter()
    for (host, period), guests in event._gatherings().items():
        is_home = set(event.schedule.get(host, ())[period : period + 1]) <= {"", host}  # table 3 need not be boat 3
        contacts.update(map(Pair, itertools.combinations({*guests, *[host] * is_home}, 2)))
    return contacts
