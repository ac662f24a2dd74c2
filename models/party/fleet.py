"""The boats, and how people name them."""

from __future__ import annotations

import numbers
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from hybrid import InputError

MAX_BOATS = 2000  # and as many tables
MAX_PEOPLE = 100_000  # on one boat; also the capacity of one that has no limit
MAX_PERIODS = 100
DEFAULT_PERIODS = 6

BoatNames = str | Iterable[str | int]  # "1-3,Tern", or a collection of such


def tidy(name: str) -> str:
    """A name without stray spaces, and with accents in one spelling."""
    return unicodedata.normalize("NFC", " ".join(name.replace("\u200b", "").replace("\ufeff", "").split()))


def folded(answer: str) -> str:
    """Normalise an answer in a sheet, so that it no longer depends on how it was typed."""
    return unicodedata.normalize("NFKC", answer).casefold().rstrip(".!")


def require_plain(name: str) -> None:
    """Refuse a name that could steer a terminal, or has no place in a workbook."""
    if any(unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff" for letter in name):
        raise InputError(f"the name {name!r} has a control character")


@dataclass(frozen=True)
class Boat:
    """One boat with its crew; or a home, a person or a table.

    Attributes:
        name: Its name, which no other in the fleet has.
        capacity: How many people it holds, its own crew included.
        crew: How many people belong to it. 0 makes it a table.
        host: True if it must host, False if it never does, and None if it may.
        apart: The boats whose crews this one's never meets, as host, as guest or on a third boat.
        together: The boats whose crews this one's goes round with.
        details: Headings and texts, such as a berth, to print on the cards.
        reluctant: It did not offer to host, so it hosts only if the others will not do.
        prefers: The course that it would like to host, by name or number, or several with commas.
        traits: Headings and texts, such as a company, by which it can be mixed with others. A dict will do.

    Raises:
        InputError: The name is empty, or a number is no whole number in its range.
    """

    name: str
    capacity: int
    crew: int
    host: bool | None = None
    apart: tuple[str, ...] = ()
    together: tuple[str, ...] = ()
    details: tuple[tuple[str, str], ...] = field(default=(), compare=False, repr=False)
    reluctant: bool = field(default=False, compare=False, repr=False)
    prefers: str = field(default="", compare=False, repr=False)
    traits: tuple[tuple[str, str], ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", tidy(str(self.name)))
        if not self.name:
            raise InputError("the boat has no name")
        require_plain(self.name)
        for size in ("capacity", "crew"):
            value = getattr(self, size)
            if not isinstance(value, numbers.Integral) or isinstance(value, bool) or not 0 <= int(value) <= MAX_PEOPLE:
                raise InputError(
                    f"the {size} of {self.name} must be a whole number from 0 to {MAX_PEOPLE:,}, not {value!r}"
                )
            object.__setattr__(self, size, int(value))
        if self.host is not None:
            object.__setattr__(self, "host", bool(self.host))
        for rule in ("apart", "together"):
            others = getattr(self, rule)
            names = (tidy(str(other)) for other in ([others] if isinstance(others, str | int) else others))
            object.__setattr__(self, rule, tuple(dict.fromkeys(names)))
        object.__setattr__(self, "prefers", tidy(str(self.prefers or "")))
        traits = ((tidy(str(key)), tidy(str(text))) for key, text in dict(self.traits).items() if text is not None)
        object.__setattr__(self, "traits", tuple(traits))

    @cached_property
    def spare(self) -> int:
        """Room for guests. If it is negative, the boat cannot host."""
        return self.capacity - self.crew

    @cached_property
    def is_table(self) -> bool:
        """With no crew it is a table or a room: it never visits, and to come back to it is no repeat."""
        return not self.crew

    @cached_property
    def can_host(self) -> bool:
        """Whether it is allowed to host, and holds its own crew."""
        return self.host is not False and self.spare >= 0

    @property
    def _is_last_resort(self) -> bool:
        return self.reluctant and self.can_host and not self.host

    @property
    def label(self) -> str:
        """Its name, as a sentence would have it."""
        return f"boat {self.name}" if self.name.isdigit() else self.name


@dataclass(frozen=True, init=False)
class Fleet:
    """The boats of one party. `fleet[name]` is one of them, and iterating gives all.

    Attributes:
        boats: The boats, in their order.
        periods: The number of periods, where their source gave one.
        noun: What the event calls one of them, such as "player". Without it, the word goes by the kind of event.
    """

    boats: tuple[Boat, ...]
    periods: int | None
    noun: str = field(default="", compare=False, repr=False)

    def __init__(self, boats: Iterable[Boat | str], periods: int | None = None, *, noun: str = "") -> None:
        """Make a fleet.

        Args:
            boats: The boats. A plain name is one person, with room for any number.
            periods: The number of periods, if it is known.
            noun: What the event calls one of them.

        Raises:
            InputError: There are no boats or too many, two have one name, or the periods are out of range.
        """
        listed = (Boat(boat, MAX_PEOPLE, 1) if isinstance(boat, str) else boat for boat in boats)
        object.__setattr__(self, "boats", tuple(listed))
        object.__setattr__(self, "periods", periods)
        object.__setattr__(self, "noun", noun or (boats.noun if isinstance(boats, Fleet) else ""))
        if not 1 <= max(Counter(boat.is_table for boat in self.boats).values(), default=0) <= MAX_BOATS:
            raise InputError(f"a fleet must have from 1 to {MAX_BOATS:,} boats, not {len(self.boats):,}")
        for name, count in Counter(boat.name for boat in self.boats).most_common(1):
            if count > 1:
                raise InputError(f"{count} boats are named {name}")
        if periods is not None and (not isinstance(periods, numbers.Integral) or not 1 <= periods <= MAX_PERIODS):
            raise InputError(f"the number of periods must be from 1 to {MAX_PERIODS}, not {periods!r}")

    def __iter__(self) -> Iterator[Boat]:
        return iter(self.boats)

    def __len__(self) -> int:
        return len(self.boats)

    def __contains__(self, name: object) -> bool:
        return name in self._by_name

    def __getitem__(self, name: object) -> Boat:
        return self._by_name[str(name)]

    def with_hosts(self, *, must: BoatNames = (), never: BoatNames = (), only: BoatNames | None = None) -> Fleet:
        """Add rules on who hosts. Each argument is a collection of names, or a text such as "1-3,7".

        Args:
            must: The boats that must host.
            never: The boats that must not.
            only: The whole set of hosts. It replaces the boats' own rules.

        Returns:
            A new fleet.

        Raises:
            InputError: A name is unknown, or a boat is told both to host and not to.
        """
        wanted, barred = self._select(must), self._select(never)
        if only is None:
            wanted |= {boat.name for boat in self if boat.host}
            barred |= {boat.name for boat in self if boat.host is False}
        else:
            hosts = self._select(only)
            wanted, barred = wanted | hosts, barred | (self._by_name.keys() - hosts)
        for boat in self:
            if boat.name in wanted and boat.name in barred:
                raise InputError(f"{boat.label} is told both to host and not to host")
        rules = dict.fromkeys(wanted, True) | dict.fromkeys(barred, False)
        ruled = ((boat, rules.get(boat.name)) for boat in self)
        return self._with_boats(boat if boat.host is host else replace(boat, host=host) for boat, host in ruled)

    def people(self, names: Iterable[str]) -> int:
        """Count heads.

        Args:
            names: Some of the boats' names.

        Returns:
            The size of their crews together.
        """
        return sum(self[name].crew for name in names)

    def spelling_of(self, name: str) -> str:
        """Match a name that was typed in any case.

        Args:
            name: The name as typed.

        Returns:
            The fleet's own spelling if just one boat matches, and else the name as it is.
        """
        name = tidy(name)
        alike = [known for known in self._by_name if known.casefold() == name.casefold()] if name not in self else []
        return alike[0] if len(alike) == 1 else name

    def _with_boats(self, boats: Iterable[Boat]) -> Fleet:
        return Fleet(boats, self.periods, noun=self.noun)

    @cached_property
    def _by_name(self) -> dict[str, Boat]:
        return {boat.name: boat for boat in self.boats}

    def _select(self, names: BoatNames) -> set[str]:
        selected: set[str] = set()
        for item in map(str, [names] if isinstance(names, str | int) else names):
            for part in [item] if self.spelling_of(item) in self else item.split(","):
                selected.update(self._expand(self.spelling_of(part)))
        return selected

    def _expand(self, part: str) -> list[str]:
        """A name, a range of numbers, or a range between two names. Numbers count rows if no name is one."""
        names = list(self._by_name)
        if part in self:
            return [part]
        if part.casefold() in ("", "none"):
            return []
        if span := re.fullmatch(r"(\d{1,9})(?: ?[-\u2013] ?(\d{1,9}))?", part):
            numbered = {int(name): name for name in names if name.isdecimal() and len(name) < 10}
            numbered = numbered or dict(enumerate(names, 1))
            first, last = int(span[1]), int(span[2] or span[1])
            if first > last:
                raise InputError(f"the range {part} runs backwards")
            for end in {first, last} - numbered.keys():
                raise InputError(f"there is no boat {end} in the fleet")
            return [name for number, name in numbered.items() if first <= number <= last]
        for dash in re.finditer("[-\u2013]", part):
            ends = self.spelling_of(part[: dash.start()]), self.spelling_of(part[dash.end() :])
            if ends[0] in self and ends[1] in self:
                first, last = sorted(map(names.index, ends))
                return names[first : last + 1]
        raise InputError(f"there is no boat {part!r} in the fleet")
