"""A radar map as a 0-1 model: the rows MC, PC and OC of Walser's paper."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hybrid import Assignment, Model, VariableArray

from .maps import SECTORS, RadarMap, Settings

_DIRECTIONS = np.array([(1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1)])  # axial, clockwise from east


@dataclass(frozen=True)
class Encoding:
    """The paper's model of a radar map.

    Attributes:
        radar_map: The map.
        model: The model, whose cost is the over-coverage.
        on: `on[station, sector, distance]` is the paper's σ. Sectors count from 0, and distances from 1.
    """

    radar_map: RadarMap
    model: Model
    on: VariableArray

    def settings(self, solution: Assignment) -> Settings:
        """Read a solution as the stations' settings.

        Args:
            solution: The `solution` of a result of this model.

        Returns:
            For each station's name, how far it looks in each sector.
        """
        reaches = solution[self.on].sum(axis=2).tolist()
        return {station.name: tuple(row) for station, row in zip(self.radar_map.stations, reaches, strict=True)}


def encode(radar_map: RadarMap) -> Encoding:
    """Build the paper's model of a map, to extend or to solve yourself.

    Args:
        radar_map: The map.

    Returns:
        The model and its variables.
    """
    model = Model()
    on = model.bools("on", [station.name for station in radar_map.stations], SECTORS, range(1, radar_map.reach + 1))
    model.minimize(0)
    model.add_rows(np.stack([on.indices[..., 1:], on.indices[..., :-1]], -1), [1, -1], upper=0, name="PC")
    cell, watcher = _sightings(radar_map, on.indices)
    still_sees = np.logical_or.accumulate(np.isin(on.indices, watcher)[..., ::-1], axis=2)[..., ::-1]
    model.add_rows(on.indices[~still_sees][:, None], upper=0, name="off the map")
    order = np.argsort(cell, kind="stable")
    starts = np.searchsorted(cell[order], np.arange(radar_map.width * radar_map.height + 1))
    wanted = np.minimum(np.diff(starts), radar_map.coverage)  # footnote 2: as many as can see the cell
    wanted[[row * radar_map.width + column for column, row in radar_map.insignificant]] = 0
    model.add_rows(watcher[order], lower=wanted, starts=starts, name="MC")
    model.add_rows(watcher[order], upper=wanted, starts=starts, weight=1, name="OC")
    return Encoding(radar_map, model, on)


def _sightings(radar_map: RadarMap, on: NDArray[np.int32]) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
    """Return each cell that a variable covers, with that variable. A sector is one side of each ring."""
    sector, distance, along = np.array(
        [(s, d, j) for s in range(SECTORS) for d in range(1, radar_map.reach + 1) for j in range(d)]
    ).T
    offset = distance[:, None] * _DIRECTIONS[sector] + along[:, None] * _DIRECTIONS[(sector + 2) % SECTORS]
    home = np.array([(station.column, station.row) for station in radar_map.stations], np.int64).reshape(-1, 2)
    row = home[:, 1:] + offset[:, 1]
    column = home[:, :1] - home[:, 1:] // 2 + offset[:, 0] + row // 2
    inside = (row >= 0) & (row < radar_map.height) & (column >= 0) & (column < radar_map.width)
    return (row * radar_map.width + column)[inside], on[:, sector, distance - 1][inside]
