"""Turns a table into a timetable. It has a line for each boat, or one for each boat and period."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ..fleet import Fleet
from ..timetable import Timetable
from ..wording import listed
from .tables import Row, Table, heading, quoted
from .vocabulary import ABSENT, BOAT, HOST, MEMBER, NAME, NOUNS, PERIOD, TABLE, answer_of, word_set
from .workbooks import UNSAVED

_NAME_HEADINGS = ("boat", "name", "boatname", "guest", "crew", "yacht", *sorted(BOAT | NAME | MEMBER | NOUNS.keys()))
_PLACE_HEADINGS = TABLE | HOST | word_set("group room place venue location where flight gruppe groep groupe grupo")
_ASIDES = word_set("note notes remarks comment comments crew capacity people no id berth phone email seat role")
_NUMBERED = re.compile(rf"(?i)(?:{'|'.join(sorted(PERIOD))}|p)?[\W_]*(\d{{1,3}})[\W_]*(?:\(.*\))?")
_EXPECTED = "expected the headings boat, role, period 1, period 2 and so on; or name, round and table"


class _Line(NamedTuple):
    """What a table says of one boat."""

    row: Row
    name: str
    role: str
    places: list[str]  # one for each period


def recognised(cells: list[str]) -> int:
    """How much a row looks like a timetable's header."""
    headings = [heading(cell) for cell in cells]
    has_name = len(set(headings) - {""}) > 1 and any(known in headings for known in _NAME_HEADINGS)
    has_periods = 1 in map(_period, cells) or not PERIOD.isdisjoint(headings)
    return has_name * (1 + ("role" in headings) + has_periods)


def timetable_in(table: Table, spell: Callable[[str], str], fleet: Fleet | None) -> Timetable:
    if not recognised(table.header[1]):
        raise table.error(table.header, _EXPECTED)
    if not table.rows:
        raise table.error(table.header, "there are no boats below this header")
    sheet = _TimetableSheet(table, fleet)
    titles, lines = sheet.by_boat_and_period() or sheet.by_boat()
    place_of = _PlaceNames(lines, spell, fleet)
    hosts: list[str] = []
    schedule: dict[str, tuple[str, ...]] = {}
    for row, typed, role, places in lines:
        if UNSAVED in (typed, *places):
            raise table.error(row, "a formula has no saved value; open the workbook and save it again")
        name = spell(typed)
        visits = tuple(place_of(cell, name) for cell in places)
        if not name or name in hosts or name in schedule:
            raise table.error(row, f"{name} has a row already" if name else "the boat has no name")
        if role not in ("host", "guest", ""):
            raise table.error(row, f"the role must be host or guest, not {role!r}")
        stays_home = set(visits) <= {"", name}
        if role == "host" or (not role and stays_home):
            hosts.append(name)
        came_late = role == "host" and visits[:1] == ("",) and name in visits  # to a running dinner
        if role == "guest" or not stays_home or came_late:
            schedule[name] = visits
    if not sheet.has_roles:  # a table of guests alone
        hosts += (host for visits in schedule.values() for host in visits if host and host not in schedule)
        hosts += (name for name, visits in schedule.items() if name in visits)
    names = tuple(title or f"Period {place}" for place, title in enumerate(titles, 1))
    is_named = list(map(_plain_period, names)) != list(range(1, len(names) + 1))
    return Timetable(tuple(dict.fromkeys(hosts)), schedule, len(names), names if is_named else ())


class _TimetableSheet:
    def __init__(self, table: Table, fleet: Fleet | None) -> None:
        self._headings = headings = [heading(cell) for cell in table.header[1]]
        self.has_roles = "role" in headings
        self._name_at = next(headings.index(known) for known in _NAME_HEADINGS if known in headings)
        self._others = [at for at, known in enumerate(headings) if at != self._name_at and known != "role"]
        boats = {boat.name.casefold() for boat in fleet or ()}
        footnotes = table.footnotes(
            lambda cells: not fleet or len({*cells}) > 2 or any(cell.casefold() in boats for cell in cells)
        )
        table.skip(footnotes, "it is a note below the table")
        self._table = table = replace(table, rows=table.rows[: len(table.rows) - len(footnotes)])
        self._boats = boats | {cells[self._name_at].casefold() for _, cells in table.rows}
        if not fleet and not self.has_roles:  # a table of guests alone, whose hosts only its cells name
            places = [at for at in self._others if headings[at] not in _ASIDES]
            self._boats |= {cells[at].casefold() for _, cells in table.rows for at in places}

    def by_boat(self) -> tuple[list[str], list[_Line]]:
        periods = self._period_columns()
        return [self._table.header[1][at] for at in periods], list(self._lines(periods))

    def by_boat_and_period(self) -> tuple[list[str], list[_Line]] | None:
        """Read a sheet in which one column says the period and another the place, or return None."""
        table = self._table
        when = [at for at in self._others if self._headings[at] in PERIOD and not _period(table.header[1][at])]
        rest = [at for at in self._others if at not in when and self._headings[at] not in _ASIDES]
        where = self._place_columns() or rest
        if not when or not where or any(_period(table.header[1][at]) for at in rest):
            return None
        names, periods = ({cells[at].casefold() for _, cells in table.rows} for at in (self._name_at, when[0]))
        is_plainly_so = not self.has_roles and (len(periods) == 1 or self._place_columns())
        if len(names) == len(table.rows) and not is_plainly_so:  # "Day" may as well be a period's name
            return None
        if len(where) > 1:
            headings = listed([quoted(table.header[1][at]) for at in where])
            raise table.error(table.header, f"{headings} could each say where a boat was; keep one of them")
        table.ignore_columns(at for at in self._others if at not in when + where)
        stays = [(" ".join(map(_whole, line.places[1:])).strip(), line) for line in self._lines(where + when)]
        titles = list(dict.fromkeys(title for title, _ in stays))
        if all(map(_period, titles)):
            titles.sort(key=lambda title: _period(title) or 0)
        lines: dict[str, _Line] = {}
        for title, stay in stays:
            if not title:
                raise table.error(stay.row, f"it has no {table.header[1][when[0]]}")
            places = lines.setdefault(stay.name.casefold(), stay._replace(places=[""] * len(titles))).places
            if places[titles.index(title)] not in ("", stay.places[0]):
                raise table.error(stay.row, f"{stay.name} is in two places at once")
            places[titles.index(title)] = stay.places[0]
        return titles, list(lines.values())

    def _lines(self, columns: list[int]) -> Iterator[_Line]:
        for row in self._table.rows:
            self._table.require_aligned(row)
            role = heading(row[1][self._headings.index("role")]) if self.has_roles else ""
            yield _Line(row, row[1][self._name_at], role, [row[1][at] for at in columns])

    def _place_columns(self) -> list[int]:
        bare = {at: re.sub(r"(no|nr|number|name)$", "", self._headings[at]) for at in self._others}
        return [at for at, word in bare.items() if word in _PLACE_HEADINGS]

    def _period_columns(self) -> list[int]:
        table, header = self._table, self._table.header[1]
        periods = list(filter(self._is_period, self._others)) or self._place_columns()
        if not periods:
            raise table.error(table.header, _EXPECTED)
        table.ignore_columns((at for at in self._others if at not in periods), ", because it is no period")
        numbers = [_plain_period(header[at]) or 0 for at in periods]
        if not all(numbers) or not any(re.search(r"(?i)[pr]|^1$", header[at]) for at in periods):
            return periods
        if sorted(numbers) != list(range(1, len(numbers) + 1)):
            raise table.error(table.header, _EXPECTED)
        return [at for _, at in sorted(zip(numbers, periods, strict=True))]

    def _is_period(self, at: int) -> bool:
        """Say whether a column is a period. It is, unless its heading or all its cells say otherwise."""
        title, cells = self._table.header[1][at], {row[at].casefold() for _, row in self._table.rows} - {""}
        if re.match(r"(?i)(period|round)\b", title) or _period(title):
            return True
        if self._headings[at] in _ASIDES and not (cells and cells <= self._boats and not all(map(str.isdigit, cells))):
            return False
        return bool(cells & self._boats) or (bool(title) and not cells)


class _PlaceNames:
    """What a cell says of where a boat is. A dash is nowhere, unless a boat has that name."""

    def __init__(self, lines: list[_Line], spell: Callable[[str], str], fleet: Fleet | None) -> None:
        self._spell = spell
        self._known = {spell(line.name) for line in lines if line.name != UNSAVED} | {boat.name for boat in fleet or ()}
        self._spelling = {name.casefold(): name for name in sorted(self._known)}
        letters = {cell.casefold() for line in lines for cell in line.places if len(cell) == 1 and cell.isalpha()}
        self._absent = ABSENT | ({"x"} if letters == {"x"} else set())

    def __call__(self, cell: str, boat: str) -> str:
        place = self._spell(cell)
        place = place if place in self._known else _whole(place)
        if place in self._known:
            return place
        if answer_of(place) in self._absent or not place.strip("-\u2010\u2013\u2014\u2212./?_"):
            return ""
        return boat if answer_of(place) in HOST else self._spelling.setdefault(place.casefold(), place)


def _whole(cell: str) -> str:
    """Drop the ".0" that pandas writes after a whole number in a column that has a gap."""
    return re.sub(r"^(\d+)[.,]0$", r"\1", cell)


def _period(cell: str) -> int | None:
    number = _NUMBERED.fullmatch(cell)
    return int(number[1]) if number else None


def _plain_period(cell: str) -> int | None:
    """Return a heading's period if it says no more than that. "Course 2" is a name, and keeps its words."""
    return _period(cell) if re.match(r"(?i)(?:period|round|p)?[\W_]*\d", cell) else None
