"""Recomputes coverage from plane geometry. It knows nothing of the encoding."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from hybrid import InputError

from .maps import SECTORS, Cell, RadarMap, Settings, centre


@dataclass(frozen=True)
class Coverage:
    """How well some settings cover a map.

    Attributes:
        actual: How many stations watch each cell.
        wanted: How many should.
        unwatched: The significant cells that are out of every station's reach.
    """

    actual: dict[Cell, int]
    wanted: dict[Cell, int]
    unwatched: tuple[Cell, ...] = ()  # significant, but out of every station's reach

    @property
    def under_covered(self) -> list[Cell]:
        """The cells that too few stations watch."""
        return [cell for cell, count in self.actual.items() if count < self.wanted[cell]]

    @cached_property
    def over_coverage(self) -> int:
        """The stations too many, summed over the cells."""
        return sum(max(count - self.wanted[cell], 0) for cell, count in self.actual.items())


def check(radar_map: RadarMap, settings: Settings) -> Coverage:
    """Count the coverage of some settings, without the model.

    Args:
        radar_map: The map.
        settings: For each station's name, how far it looks in each of its six sectors.

    Returns:
        The coverage of each cell.

    Raises:
        InputError: A station lacks its six settings, or one is out of range.
    """
    for station in radar_map.stations:
        reaches = settings.get(station.name, ())
        if len(reaches) != SECTORS or min(reaches) < 0 or max(reaches) > radar_map.reach:
            raise InputError(f"station {station.name} needs {SECTORS} settings from 0 to {radar_map.reach}")
    margin = radar_map.reach + 1  # so that no beam leaves the arrays
    watching, within_reach = np.zeros((2, radar_map.height + 2 * margin, radar_map.width + 2 * margin), int)
    for parity in (0, 1):
        found = [(s.column, s.row, *settings[s.name]) for s in radar_map.stations if s.row % 2 == parity]
        columns, rows, *reach_in = np.array(found, int).reshape(-1, 2 + SECTORS).T
        for across, down, sector, distance in _surroundings(parity, radar_map.reach):
            seen = margin + rows + down, margin + columns + across
            np.add.at(within_reach, seen, 1)
            np.add.at(watching, seen, (distance <= reach_in[sector]).astype(int))
    cells, on_map = radar_map.cells, np.s_[margin:-margin, margin:-margin]
    wanted = dict(zip(cells, within_reach[on_map].clip(0, radar_map.coverage).ravel().tolist(), strict=True))
    actual = dict(zip(cells, watching[on_map].ravel().tolist(), strict=True))
    unwatched = tuple(cell for cell, count in wanted.items() if not count and cell not in radar_map.insignificant)
    return Coverage(actual, wanted | dict.fromkeys(radar_map.insignificant, 0), unwatched)


@cache
def _surroundings(row: int, reach: int) -> tuple[tuple[int, int, int, int], ...]:
    """(columns across, rows down, sector, distance) of the cells around a station in an even or odd row."""
    found = []
    for across, down in itertools.product(range(-reach - 1, reach + 2), repeat=2):
        (x, y), (home_x, home_y) = centre((across, row + down)), centre((0, row))
        angle = math.atan2(y - home_y, x - home_x)
        sector = math.floor(angle / math.tau * SECTORS + 1e-9) % SECTORS
        # Rings are hexagons, so the distance is measured along the middle of the sector.
        off_middle = angle - (sector + 0.5) * math.tau / SECTORS
        distance = round(math.hypot(x - home_x, y - home_y) * math.cos(off_middle) / math.cos(math.pi / 6))
        if 1 <= distance <= reach:
            found.append((across, down, sector, distance))
    return tuple(found)
