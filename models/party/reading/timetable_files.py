"""Reads a timetable back from the JSON, CSV or workbook that we wrote, or that somebody typed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from hybrid import InputError, files

from ..fleet import Fleet, require_plain, tidy
from ..timetable import BOTH_ROLES_VERSION, JSON_FORMAT, PLAIN_VERSION, Timetable
from .tables import find_table, read_content
from .timetable_sheets import recognised, timetable_in


def timetable_in_file(path: files.AnyPath, fleet: Fleet | None, encoding: str | None) -> Timetable:
    name, content = files.display_name(path), read_content(path, encoding)

    def spell(boat: str) -> str:
        require_plain(boat := tidy(boat))
        return fleet.spelling_of(boat) if fleet else boat

    if isinstance(content, str) and content.lstrip().startswith("{"):
        with files.blaming(name):
            return _from_json(files.parse_json(content), spell)
    return timetable_in(find_table(name, content, recognised), spell, fleet)


def _from_json(document: dict[str, Any], spell: Callable[[str], str]) -> Timetable:
    def names(items: object) -> tuple[str, ...]:
        if not isinstance(items, list) or not all(isinstance(item, str | int) for item in items):
            raise InputError(f"expected a list of boat names, found {str(items)[:40]}")
        return tuple(spell(str(item)) for item in items)

    version = document.get("version", PLAIN_VERSION)
    if version not in (PLAIN_VERSION, BOTH_ROLES_VERSION) and document.get("format", JSON_FORMAT) == JSON_FORMAT:
        raise InputError(f"this release reads version 1 and version 2 of {JSON_FORMAT}, not {version!r}")
    files.require_version(document, JSON_FORMAT, version)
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
    kept = document.get("kept", 0)
    if not isinstance(kept, int) or not 0 <= kept < max(periods, 1):
        raise InputError(f'expected "kept" to be a number of periods, and fewer than all, not {kept!r}')
    return Timetable(tuple(dict.fromkeys(names(document["hosts"]))), schedule, periods, tuple(map(str, titles)), kept)
