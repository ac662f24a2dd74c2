"""Reads a fleet from a spreadsheet, an Essence parameter file or the JSON of PyCSP3 or CPMpy."""

from __future__ import annotations

import logging
from collections.abc import Callable, Collection

from hybrid import InputError, files

from ..fleet import Fleet
from ..wording import Words, counted, listed
from .fleet_columns import Headings
from .fleet_parameters import fleet_in_parameters
from .fleet_sheets import FleetSheet
from .name_lists import find_list
from .tables import find_table, read_content, words_of
from .vocabulary import TABLE

log = logging.getLogger(__name__)


def read_and_describe(
    path: files.AnyPath, encoding: str | None, headings: Headings, show: Collection[str]
) -> tuple[Fleet, Callable[[Words], str]]:
    """The fleet, and what makes a line that says how the file was understood."""
    name, content = files.display_name(path), read_content(path, encoding)
    with files.blaming(name):
        fleet = fleet_in_parameters(content) if isinstance(content, str) else None
        if fleet and (headings.settled or headings.mix or show):
            raise InputError("it is not a table, so it has no columns to name or show")
    if fleet:
        _note_missing_crews(name, fleet)
        size = f"{counted(len(fleet), 'boat')} and {sum(boat.crew for boat in fleet)} people"
        return fleet, lambda _: f"Read {name}: {size}."
    table = (
        find_list(name, content, headings) if headings.names_suffice else find_table(name, content, headings.recognised)
    )
    sheet = FleetSheet(table, headings, show)
    _note_missing_crews(name, sheet.fleet)
    return sheet.fleet, sheet.summary


def _note_missing_crews(file_name: str, fleet: Fleet) -> None:
    """Warn of boats with a crew of 0. That makes a table, but is also how people strike a boat out."""
    hosts = [boat for boat in fleet if boat.can_host]
    if len(hosts) > 1 and all(boat.is_table for boat in hosts):
        return
    places = TABLE | {"room", "group", "flight", "topic"}
    if names := [boat.name for boat in fleet if boat.is_table and places.isdisjoint(words_of(boat.name))]:
        whose = "has a crew of 0, so it is a table" if len(names) == 1 else "have crews of 0, so they are tables"
        log.warning("%s: %s %s; delete the row of a boat that is not coming", file_name, listed(names, 30), whose)
