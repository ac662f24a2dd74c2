"""Reads a timetable back from the JSON, CSV or workbook that we wrote, perhaps after editing by hand."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from hybrid import InputError, files

from .fleet import Fleet, require_plain, tidy
from .tables import Table, find_table, heading, read_content
from .timetable import Timetable
from .workbooks import UNSAVED

JSON_FORMAT, JSON_VERSION = "hybrid-timetable", 1
_NAME_HEADINGS = ("boat", "name", "boatname", "guest", "crew", "yacht")
_ASIDES = {
    "note",
    "notes",
    "remarks",
    "comment",
    "comments",
    "crew",
    "capacity",
    "people",
    "no",
    "id",
    "berth",
    "phone",
}


def read_timetable(path: files.AnyPath, fleet: Fleet | None = None, encoding: str | None = None) -> Timetable:
    """Read a timetable without judging it. With a fleet, names may be typed in any case."""
    name, content = files.display_name(path), read_content(path, encoding)

    def spell(boat: str) -> str:
        require_plain(boat := tidy(boat))
        return fleet.spelling_of(boat) if fleet else boat

    if isinstance(content, str) and content.lstrip().startswith("{"):
        with files.blaming(name):
            return _from_json(files.parse_json(content), spell)
    return _from_table(find_table(name, content, _recognised), spell, fleet)


def _from_json(document: dict[str, Any], spell: Callable[[str], str]) -> Timetable:
    def names(items: object) -> tuple[str, ...]:
        if not isinstance(items, list) or not all(isinstance(item, str | int) for item in items):
            raise InputError(f"expected a list of boat names, found {str(items)[:40]}")
        return tuple(spell(str(item)) for item in items)

    files.require_version(document, JSON_FORMAT, JSON_VERSION)
    if not isinstance(document.get("schedule"), dict) or not document.get("hosts"):
        raise InputError('it holds no timetable: expected "hosts" and "schedule"')
    schedule = {spell(guest): names(visits) for guest, visits in document["schedule"].items()}
    if len(schedule) < len(document["schedule"]):
        raise InputError("a guest stands twice in the schedule")
    periods = document.get("periods", max(map(len, schedule.values()), default=1))
    if not isinstance(periods, int):
        raise InputError(f'expected a whole number as "periods", found {periods!r}')
    titles = document.get("period_names", [])
    if not isinstance(titles, list) or len(titles) not in (0, periods):
        raise InputError('expected "period_names" to be a list with a name for each period')
    return Timetable(tuple(dict.fromkeys(names(document["hosts"]))), schedule, periods, tuple(map(str, titles)))


def _period(cell: str) -> int | None:
    number = re.fullmatch(r"(?i)(?:period|round|p)?[\W_]*(\d{1,3})[\W_]*(?:\(.*\))?", cell)
    return int(number[1]) if number else None


def _recognised(cells: list[str]) -> int:
    headings = [heading(cell) for cell in cells]
    has_name = len(set(headings) - {""}) > 1 and any(known in headings for known in _NAME_HEADINGS)
    return has_name * (1 + ("role" in headings) + (1 in map(_period, cells)))


def _period_columns(table: Table, places: list[int], boats: set[str]) -> list[int]:
    """Any heading may name a period. A column is something else only if its heading or all its cells say so."""
    header = table.header[1]

    def is_period(at: int) -> bool:
        cells = {row[at].casefold() for _, row in table.rows} - {""}
        if re.match(r"(?i)(period|round)\b", header[at]) or _period(header[at]):
            return True
        if heading(header[at]) in _ASIDES and not (cells and cells <= boats and not all(map(str.isdigit, cells))):
            return False
        return bool(cells & boats) or (bool(header[at]) and not cells)

    periods = list(filter(is_period, places))
    table.ignore_columns((at for at in places if at not in periods), ", because it is no period")
    numbers = [_period(header[at]) or 0 for at in periods]
    if not all(numbers) or not any(re.search(r"(?i)[pr]|^1$", header[at]) for at in periods):
        return periods
    if sorted(numbers) != list(range(1, len(numbers) + 1)):
        raise table.error(table.header, "expected the headings boat, role, period 1, period 2 and so on")
    return [at for _, at in sorted(zip(numbers, periods, strict=True))]


def _from_table(table: Table, spell: Callable[[str], str], fleet: Fleet | None) -> Timetable:
    headings = [heading(cell) for cell in table.header[1]]
    if not _recognised(table.header[1]):
        raise table.error(table.header, "expected the headings boat and role, and one for each period")
    name_at = next(headings.index(known) for known in _NAME_HEADINGS if known in headings)
    boats = {boat.name.casefold() for boat in fleet or ()}
    footnotes = table.footnotes(
        lambda cells: not fleet or len({*cells}) > 2 or any(cell.casefold() in boats for cell in cells)
    )
    table.skip(footnotes, "it is a note below the table")
    table = replace(table, rows=table.rows[: len(table.rows) - len(footnotes)])
    boats |= {cells[name_at].casefold() for _, cells in table.rows}
    others = [at for at, known in enumerate(headings) if at != name_at and known != "role"]
    if not fleet and "role" not in headings:  # a table of guests alone, whose hosts only its cells name
        boats |= {cells[at].casefold() for _, cells in table.rows for at in others if headings[at] not in _ASIDES}
    periods = _period_columns(table, others, boats)
    if not periods:
        raise table.error(table.header, "expected the headings boat, role, period 1, period 2 and so on")
    hosts: list[str] = []
    schedule: dict[str, tuple[str, ...]] = {}
    for row in table.rows:
        table.require_aligned(row)
        if UNSAVED in (row[1][at] for at in (name_at, *periods)):
            raise table.error(row, "a formula has no saved value; open the workbook and save it again")
        name = spell(row[1][name_at])
        visits = tuple(spell(row[1][at]) for at in periods)
        role = heading(row[1][headings.index("role")]) if "role" in headings else ""
        if not name or name in hosts or name in schedule:
            raise table.error(row, f"{name} has a row already" if name else "the boat has no name")
        if role not in ("host", "guest", ""):
            raise table.error(row, f"the role must be host or guest, not {role!r}")
        stays_home = set(visits) <= {"", name}
        if role == "host" or (not role and stays_home):
            hosts.append(name)
        if role == "guest" or not stays_home:
            schedule[name] = visits
    if "role" not in headings:  # a table of guests alone
        hosts += (host for visits in schedule.values() for host in visits if host and host not in schedule)
    names = tuple(table.header[1][at] or f"Period {place}" for place, at in enumerate(periods, 1))
    is_named = list(map(_period, names)) != list(range(1, len(names) + 1))
    return Timetable(tuple(dict.fromkeys(hosts)), schedule, len(periods), names if is_named else ())
