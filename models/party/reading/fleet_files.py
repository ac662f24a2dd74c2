"""Reads a fleet from a spreadsheet, an Essence parameter file or the JSON of PyCSP3 or CPMpy."""

from __future__ import annotations

import logging
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from hybrid import InputError, files

from ..fleet import Boat, Fleet
from ..wording import counted, listed
from .fleet_columns import Headings
from .fleet_sheets import FleetSheet
from .tables import find_table, read_content, words_of
from .vocabulary import TABLE

log = logging.getLogger(__name__)


def rally42() -> Fleet:
    """The rally of Smith, Brailsford, Hubbard and Williams (1996): CSPLib problem 13, CC BY 4.0."""
    return read_fleet(Path(__file__).with_name("rally42.csv"))


def read_fleet(
    path: files.AnyPath,
    encoding: str | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    show: Collection[str] = (),
) -> Fleet:
    """Read a fleet, whatever the file's name.

    Args:
        encoding: For text that is not Unicode.
        columns: Settles headings, as in `{"crew": "How many are you?"}`.
        show: Further headings, whose cells become the boats' `details`.
    """
    return read_and_describe(path, encoding, columns or {}, show)[0]


def read_and_describe(
    path: files.AnyPath, encoding: str | None, columns: Mapping[str, str], show: Collection[str]
) -> tuple[Fleet, str]:
    """The fleet, and a line that says how the file was understood."""
    name, content = files.display_name(path), read_content(path, encoding)
    if isinstance(content, str):
        is_json = re.match(r"\s*(?:\[\s*)?\{", content)
        if is_json or re.search(r"(?m)^[ \t]*letting\s+\w+\s+be\b", content):
            with files.blaming(name):
                if columns or show:
                    raise InputError("it is not a table, so it has no columns to name or show")
                fleet = _from_json(content) if is_json else _from_essence(content)
            _note_missing_crews(name, fleet)
            return fleet, f"Read {name}: {counted(len(fleet), 'boat')} and {sum(boat.crew for boat in fleet)} people."
    headings = Headings(columns)
    sheet = FleetSheet(find_table(name, content, headings.recognised), headings, show)
    _note_missing_crews(name, sheet.fleet)
    return sheet.fleet, sheet.summary()


def _note_missing_crews(file_name: str, fleet: Fleet) -> None:
    """A crew of 0 makes a table, but is also how people strike a boat out."""
    places = TABLE | {"room", "group"}
    if names := [boat.name for boat in fleet if boat.is_table and places.isdisjoint(words_of(boat.name))]:
        whose = "has a crew of 0, so it is a table" if len(names) == 1 else "have crews of 0, so they are tables"
        log.warning("%s: %s %s; delete the row of a boat that is not coming", file_name, listed(names, 30), whose)


def _from_essence(text: str) -> Fleet:
    parts = re.split(r"\bletting\s+(\w+)\s+be\b", re.sub(r"\$.*", "", text))
    given = {name: " ".join(value.split()) for name, value in zip(parts[1::2], parts[2::2], strict=True)}
    if len(given) < len(parts) // 2:
        raise InputError("it sets a parameter twice")

    def value_of(name: str, shape: str, expected: str) -> list[int]:
        if not re.fullmatch(shape, given.get(name, "")):
            raise InputError(f"expected 'letting {name} be' and {expected}, found {given.get(name, '')[:40]!r}")
        return [int(number) for number in re.findall(r"\d+", given[name])]

    (boats,), (periods,) = (value_of(name, r"\d{1,9}", "a number") for name in ("n_boats", "n_periods"))
    columns = []
    for name in ("capacity", "crew"):
        numbers = value_of(
            name, r"function ?\((?: ?\d{1,9} ?--> ?\d{1,9} ?(?:,|(?=\))))* ?\)", "a function(1 --> 6, ...)"
        )
        pairs = sorted(zip(numbers[0::2], numbers[1::2], strict=True))
        if len(pairs) != boats or [boat for boat, _ in pairs] != list(range(1, boats + 1)):
            raise InputError(f"{name} must give one value for each boat from 1 to {boats}")
        columns.append([value for _, value in pairs])
    return Fleet((Boat(str(number), *sizes) for number, sizes in enumerate(zip(*columns, strict=True), 1)), periods)


def _from_json(text: str) -> Fleet:
    documents = files.parse_json(f'{{"all": {text}}}')["all"] if text.lstrip()[0] == "[" else [files.parse_json(text)]
    if not all(isinstance(one, dict) and one.keys() & {"boats", "n_boats", "nPeriods"} for one in documents):
        raise InputError('expected "nPeriods" and "boats", as PyCSP3 has them')
    if len(documents) > 1:
        raise InputError(f"it holds several fleets, {len(documents)} in all; save the one to plan in a file of its own")
    return _from_cpmpy(documents[0]) if "n_boats" in documents[0] else _from_pycsp3(documents[0])


def _from_cpmpy(document: dict[str, Any]) -> Fleet:
    columns: Any = document.get("capacity"), document.get("crew_size")
    if not all(isinstance(column, list) and len(column) == document["n_boats"] for column in columns):
        raise InputError('expected "capacity" and "crew_size", each a list of "n_boats" numbers, as CPMpy has them')
    boats = (Boat(str(number), *sizes) for number, sizes in enumerate(zip(*columns, strict=True), 1))
    return Fleet(boats, document.get("n_periods"))


def _from_pycsp3(document: dict[str, Any]) -> Fleet:
    boats = document.get("boats")
    if document.get("nPeriods") is None:
        raise InputError('expected "nPeriods" and "boats", as PyCSP3 has them')
    if not isinstance(boats, list) or not all(isinstance(boat, dict) for boat in boats):
        raise InputError('expected "boats", a list of objects with "capacity" and "crewSize"')
    return Fleet(
        (Boat(str(number), boat.get("capacity"), boat.get("crewSize")) for number, boat in enumerate(boats, 1)),
        document.get("nPeriods"),
    )
