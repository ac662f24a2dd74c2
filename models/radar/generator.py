"""Random maps like those of the paper's Table 1. They are ours: the paper's were not published with it."""

import math
import random

from hybrid import InputError

from .maps import MAX_CELLS, Cell, RadarMap, Station, require_within

STATIONS_PER_CELL = 2 / 9  # gives the paper's 22, 44, 200 and 467
PLASTIC = 1.324717957244746  # steps by its inverse powers fill a square most evenly


def generate(cells: int = 100, *, spread: str = "even", significant: float = 100, seed: int = 0) -> RadarMap:
    """Make a nearly square random map like the paper's.

    Args:
        cells: About how many cells it has.
        spread: "even" spaces the stations out, and "uneven" places them at random.
        significant: The per cent of the cells that need coverage.
        seed: The same seed gives the same map.

    Returns:
        The map.

    Raises:
        InputError: An argument is out of its range.
    """
    require_within("the number of cells", cells, 4, MAX_CELLS)
    if spread not in ("even", "uneven"):
        raise InputError(f"the spread must be even or uneven, not {spread!r}")
    if not 0 <= significant <= 100:
        raise InputError(f"the share of significant cells must be from 0 to 100, not {significant!r}")
    chance, side = random.Random(seed), math.isqrt(cells)
    height = next((rows for rows in range(side, side * 2 // 3, -1) if cells % rows == 0), side)
    width = cells // height
    everywhere = [(column, row) for row in range(height) for column in range(width)]
    count = round(len(everywhere) * STATIONS_PER_CELL)
    places = _spread_evenly(count, width, height, chance) if spread == "even" else chance.sample(everywhere, count)
    places.sort(key=lambda cell: cell[::-1])
    return RadarMap(
        width,
        height,
        tuple(Station(str(number), *cell) for number, cell in enumerate(places, 1)),
        frozenset(chance.sample(everywhere, round(len(everywhere) * (100 - significant) / 100))),
    )


def _spread_evenly(count: int, width: int, height: int, chance: random.Random) -> list[Cell]:
    """A low-discrepancy sequence, with each point shaken by up to a cell."""
    x, y = chance.random(), chance.random()
    places: set[Cell] = set()
    while len(places) < count:
        x, y = (x + 1 / PLASTIC) % 1, (y + 1 / PLASTIC**2) % 1
        places.add((int(x * width + chance.uniform(-1, 1)) % width, int(y * height + chance.uniform(-1, 1)) % height))
    return sorted(places)
