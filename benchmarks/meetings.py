"""Groups that mix over several rounds, with `limit_meetings`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from statistics import median, median_high

from .harness import PEAK, Settings, table, timed

SHAPES = ((8, 4, 7), (30, 10, 3), (14, 8, 8), (100, 10, 5))  # groups, their size, rounds
PROGRAM = f"""
import json, sys
import hybrid
groups, size, rounds, seed, workers, limit = map(json.loads, sys.argv[1:])
model = hybrid.Model()
at = model.bools("at", groups * size, rounds, groups)
model.add(at.sum(axis=2) == 1)
model.add(at.sum(axis=0) <= size)
model.limit_meetings(at, weight=1)
result = model.solve(seed=seed, workers=workers, time_limit=limit)
found = min(own.seconds for own in result.history if own.objective == result.objective)
print(json.dumps([result.objective, found, {PEAK}]))
"""


def meetings(settings: Settings) -> None:
    """What the repeats cost, the seconds to that cost, and the whole process's memory."""

    def rows() -> Iterator[list[object]]:
        for shape in SHAPES:
            runs = (
                timed(["-c", PROGRAM, *shape, seed, settings.workers, settings.limit]) for seed in range(settings.seeds)
            )
            costs, seconds, peaks = zip(*(json.loads(output) for output, _ in runs), strict=True)
            yield [*shape, median_high(costs), f"{median(seconds):.2f}", f"{max(peaks):.0f}"]

    table(["Groups", "Of", "Rounds", "Repeats' cost", "Seconds", "Peak MB"], rows())
