"""A map of hexagonal cells with radar stations, and its JSON file."""

from __future__ import annotations

import json
import math
import numbers
from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

from hybrid import InputError, files

JSON_FORMAT, JSON_VERSION = "hybrid-radar-map", 1
MAX_CELLS = 1_000_000
MAX_REACH = 30
MAX_SIGHTINGS = 20_000_000  # stations x the cells within one's reach
MAX_BYTES = 50_000_000
SECTORS = 6
_SPACES = dict.fromkeys([0xA0, 0xAD, *range(0x2000, 0x2010), 0x202F, 0x205F, 0x2060, 0x3000], " ")  # as pasted text has

Cell = tuple[int, int]  # (column, row), from the top left; odd rows stand half a cell to the right
Settings = dict[str, tuple[int, ...]]  # per station: how far it looks in each sector, clockwise from east


def require_within(what: str, value: object, least: int, most: int) -> None:
    if not isinstance(value, numbers.Integral) or isinstance(value, bool) or not least <= int(value) <= most:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {value!r}")


def centre(cell: Cell) -> tuple[float, float]:
    """Where a cell lies, with neighbours one apart and y growing downwards."""
    return cell[0] + cell[1] % 2 / 2, cell[1] * math.sqrt(3) / 2


@dataclass(frozen=True)
class Station:
    """A radar station.

    Attributes:
        name: Its name, which no other on the map has.
        column: The column of its cell, from 0.
        row: The row of its cell, from 0.
    """

    name: str
    column: int
    row: int


@dataclass(frozen=True)
class RadarMap:
    """A map of hexagonal cells, each a (column, row) from 0, with radar stations on some.

    Attributes:
        width: The number of columns.
        height: The number of rows.
        stations: The stations.
        insignificant: The cells that need no coverage.
        reach: How many cells away a station can see. It does not see its own.
        coverage: How many stations should watch each significant cell.

    Raises:
        InputError: A number is out of its range, or something lies off the map.
    """

    width: int
    height: int
    stations: tuple[Station, ...]
    insignificant: frozenset[Cell] = frozenset()
    reach: int = 4
    coverage: int = 3

    def __post_init__(self) -> None:
        require_within("the width", self.width, 1, MAX_CELLS)
        require_within("the height", self.height, 1, MAX_CELLS // self.width)
        require_within("the reach", self.reach, 1, MAX_REACH)
        require_within("the coverage", self.coverage, 1, 100)
        require_within(
            "the number of stations", len(self.stations), 0, MAX_SIGHTINGS // (3 * self.reach * (self.reach + 1))
        )
        for station in self.stations:
            if (
                not isinstance(station.name, str)
                or not station.name
                or not station.name.translate(_SPACES).isprintable()
            ):
                raise InputError(f"a station's name must be printable text, not {station.name!r}")
            self._require_cell(f"station {station.name}", station.column, station.row)
        for cell in self.insignificant:
            self._require_cell("an insignificant cell", *cell)
        for name, count in Counter(station.name for station in self.stations).most_common(1):
            if count > 1:
                raise InputError(f"{count} stations are named {name}")

    @property
    def cells(self) -> list[Cell]:
        """All the cells, row by row."""
        return [(column, row) for row in range(self.height) for column in range(self.width)]

    def _require_cell(self, what: str, column: object, row: object) -> None:
        require_within(f"the column of {what}", column, 0, self.width - 1)
        require_within(f"the row of {what}", row, 0, self.height - 1)


def read_map(path: files.AnyPath) -> RadarMap:
    """Read a map.

    Args:
        path: A JSON file, as `write_map` writes it.

    Returns:
        The map.

    Raises:
        InputError: The file cannot be read, or is no map.
    """
    data = files.read_bytes(path, MAX_BYTES)
    with files.blaming(files.display_name(path)):
        try:
            return _from_json(files.parse_json(files.decode(data)))
        except UnicodeError:
            raise InputError("it is not Unicode text; save it as UTF-8") from None


def write_map(radar_map: RadarMap, path: files.AnyPath) -> None:
    """Write a map as JSON.

    Args:
        radar_map: The map.
        path: The file.

    Raises:
        InputError: The file cannot be written.
    """
    fields = asdict(radar_map) | {"insignificant": sorted(radar_map.insignificant)}
    document = {"format": JSON_FORMAT, "version": JSON_VERSION, **fields}
    files.write_atomically(path, (json.dumps(document, default=int) + "\n").encode())


def _from_json(document: dict[str, Any]) -> RadarMap:
    files.require_version(document, JSON_FORMAT, JSON_VERSION)
    fields = {key: value for key, value in document.items() if key not in ("format", "version")}
    for key in fields.keys() - RadarMap.__annotations__.keys():
        raise InputError(f"unknown key {key!r}; a map has {', '.join(RadarMap.__annotations__)}")
    stations, cells = fields.get("stations"), fields.get("insignificant", [])
    if not isinstance(stations, list) or not all(isinstance(station, dict) for station in stations):
        raise InputError('expected "stations", a list of objects with "column", "row" and perhaps "name"')
    if not isinstance(cells, list) or not all(
        isinstance(cell, list) and list(map(type, cell)) == [int, int] for cell in cells
    ):
        raise InputError('expected "insignificant" to be a list of [column, row] pairs')
    fields["stations"] = tuple(
        Station(station.get("name", str(number)), station.get("column"), station.get("row"))
        for number, station in enumerate(stations, 1)
    )
    fields["insignificant"] = frozenset(map(tuple, cells))
    return RadarMap(**{"width": None, "height": None, **fields})
