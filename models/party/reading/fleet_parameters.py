"""Reads a fleet as constraint modelling tools write it: an Essence parameter file, or the JSON of PyCSP3 or CPMpy."""

from __future__ import annotations

import re
from typing import Any

from hybrid import InputError, files

from ..fleet import Boat, Fleet


def fleet_in_parameters(text: str) -> Fleet | None:
    """Read a fleet from a solver's parameter file, or return None if the text is in no such format."""
    if re.match(r"\s*(?:\[\s*)?\{", text):
        return _from_json(text)
    return _from_essence(text) if re.search(r"(?m)^[ \t]*letting\s+\w+\s+be\b", text) else None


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
