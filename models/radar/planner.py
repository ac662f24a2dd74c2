"""From a map to checked settings, in one call."""

from __future__ import annotations

import os
import time
from dataclasses import dataclass, field
from typing import Unpack

from hybrid import Result, SolveOptions, Status

from ..timing import deduct_time_since
from .checker import Coverage, check
from .encoding import encode
from .generator import generate
from .maps import RadarMap, Settings, read_map


@dataclass(frozen=True)
class Plan:
    """The answer for one map.

    Attributes:
        radar_map: The map.
        status: OPTIMAL if no settings have less over-coverage, and else FEASIBLE.
        over_coverage: The stations too many, summed over the cells.
        lower_bound: No settings have less over-coverage.
        settings: For each station's name, how far it looks in each sector.
        coverage: The coverage of each cell.
        result: The solver's own result, with its statistics.
    """

    radar_map: RadarMap = field(repr=False)
    status: Status
    over_coverage: int
    lower_bound: int
    settings: Settings = field(repr=False)
    coverage: Coverage = field(repr=False)
    result: Result = field(repr=False)

    @property
    def gap(self) -> int:
        """The over-coverage less its lower bound."""
        return self.over_coverage - self.lower_bound


def solve(radar_map: RadarMap | str | os.PathLike[str] | None = None, **options: Unpack[SolveOptions]) -> Plan:
    """Cover a map's significant cells with the least over-coverage.

    Args:
        radar_map: A map, or the path of its file. By default, a small generated one.
        **options: Those of `Model.solve`.

    Returns:
        The plan, whose settings always cover what can be covered.

    Raises:
        InputError: The file cannot be read, or an option cannot be used.

    >>> from hybrid.models import radar
    >>> radar.solve(radar.generate(100)).coverage.under_covered
    []
    """
    began = time.monotonic()
    if not isinstance(radar_map, RadarMap):
        radar_map = generate() if radar_map is None else read_map(radar_map)
    encoding = encode(radar_map)
    deduct_time_since(began, options, times=2)  # checking the settings takes about as long again
    result = encoding.model.solve(**options)
    settings: Settings
    if result.solution is None:  # stopped at once; full power always covers what can be covered
        status, settings = (Status.FEASIBLE, {station.name: (radar_map.reach,) * 6 for station in radar_map.stations})
    else:
        status, settings = result.status, encoding.settings(result.solution)
    coverage = check(radar_map, settings)
    if coverage.under_covered or result.objective not in (None, coverage.over_coverage):
        raise AssertionError("the settings failed their check, which is a fault in hybrid; please report it")
    return Plan(radar_map, status, coverage.over_coverage, int(result.bound or 0), settings, coverage, result)
