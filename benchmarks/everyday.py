"""Seven everyday problems, at their usual size and at ten times that, each as a first model for hybrid and CP-SAT."""

from __future__ import annotations

import json
import math
import runpy
import subprocess
from collections.abc import Iterator
from statistics import median_high
from typing import NamedTuple

from . import instances
from .harness import CP_SAT_WORKERS, PEAK, Settings, table, timed

MODELS = instances.DATA / "scale" / "scale_models.py"
# What a short program that was written for just that problem reaches, by the README beside the models.
YARDSTICKS = {
    ("school", 1000): -688,
    ("employees", 150): -3116,
    ("beds", 1500): 522_224,
    ("cloud", 400): 299_850,
    ("wedding", 1000): -28_842,
    ("reviewers", 3000): -7_893_077,
}
SET_UP = """
import json, math, runpy, sys, time
path, name = sys.argv[1:3]
size, seed, workers, limit = map(json.loads, sys.argv[3:])
case = runpy.run_path(path)[name](size)
"""
HYBRID = f"""{SET_UP}
import hybrid.model
began = time.perf_counter()
model, options, _ = case.hybrid()
built = time.perf_counter()
result = model.solve(seed=seed, workers=workers, time_limit=limit, **options)
ended = time.perf_counter()
first = min((own.seconds for own in result.history if own.objective is not None), default=math.inf)
print(json.dumps([result.objective if result else math.inf, first, ended - built, {PEAK}, built - began]))
"""
CP_SAT = f"""{SET_UP}
from ortools.sat.python import cp_model
began = time.perf_counter()
model = case.cpsat()
built = time.perf_counter()
solver, found = cp_model.CpSolver(), []
solver.parameters.random_seed, solver.parameters.num_workers = seed, workers
solver.parameters.max_time_in_seconds = limit
class Listener(cp_model.CpSolverSolutionCallback):
    def on_solution_callback(self):
        found.append(time.perf_counter() - built)
solver.solve(model, Listener())
ended = time.perf_counter()
cost = round(solver.objective_value) if found else math.inf
print(json.dumps([cost, min(found, default=math.inf), ended - built, {PEAK}, built - began]))
"""


class Figures(NamedTuple):
    cost: float
    first_plan: float
    returned: float
    megabytes: float
    building: float

    def cells(self) -> list[str]:
        found = ["none", ""] if self.cost == math.inf else [f"{self.cost:,}", f"{self.first_plan:.2f}"]
        return [*found, f"{self.returned:.1f}", f"{self.megabytes:,.0f}", f"{self.building:.2f}"]


def everyday(settings: Settings) -> None:
    """The cost, the seconds to a first plan, to the return and to build, and the process's memory. CP-SAT runs once."""

    def rows() -> Iterator[list[object]]:
        for problem, sizes in runpy.run_path(str(MODELS))["SIZES"].items():
            for case in ((problem.__name__, size) for size in sizes):
                if settings.wants(name := "{} {}".format(*case)):
                    runs = [
                        _run(HYBRID, case, seed, settings.workers, settings.limit) for seed in range(settings.seeds)
                    ]
                    ours = Figures(*map(median_high, zip(*runs, strict=True)))
                    yardstick = f"{YARDSTICKS[case]:,}" if case in YARDSTICKS else ""
                    yield [name, yardstick, *ours.cells(), *([] if settings.recorded else _peer(case, settings))]

    headings = ["First plan", "Returns", "MB", "Build"]
    table(["Problem", "Yardstick", "hybrid", *headings, *([] if settings.recorded else ["CP-SAT", *headings])], rows())


def _peer(case: tuple[str, int], settings: Settings) -> list[str]:
    try:
        return _run(CP_SAT, case, 0, max(settings.workers, CP_SAT_WORKERS), settings.limit).cells()
    except subprocess.CalledProcessError:  # as when it runs out of memory
        return ["failed"]


def _run(program: str, case: tuple[str, int], seed: int, workers: int, limit: float) -> Figures:
    output, _ = timed(["-c", program, MODELS, *case, seed, workers, limit])
    return Figures(*json.loads(output))
