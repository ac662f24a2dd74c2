"""The planning problems as they are first written in CPMpy, PuLP and hybrid, beside their hand-made rows."""

from __future__ import annotations

import math
import runpy
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median, median_high
from typing import Any

from . import instances
from .harness import PEAK, Settings, table, timed

FOLDER = instances.DATA / "spellings"
# name: the model's further arguments, and the cost that its hand-made rows reach
CP_MODELS: dict[str, tuple[tuple[int, ...], int]] = {
    "assign-e20400": ((), 44878),
    "median-pmedcap11": ((), 1007),
    "colour-DSJC125.5-24": ((24,), 17),
    "colour-le450_15c-24": ((24,), 15),
    "cars-200_01": ((), 1),
    "steel-22_33_44": ((22, 33, 44), 32),
    "bins-t60_3": ((), 20),
    "roster-5": ((), 1156),
    "roster-12": ((), 4180),
    "courses-comp01": ((), 5),
    "courses-comp04": ((), 38),
    "party": ((6,), 12),
}
MIP_MODELS = (
    "median-pmedcap11",
    "colour-DSJC125.5-24",
    "cars-200_01",
    "steel-22_33_44",
    "bins-t60_3",
    "roster-12",
    "party",
)
SMALL_COUNTS = ("cars", "steel", "courses")  # these are level within 2, and the others within 2%
CHILD = f"""
import sys
sys.path.append(sys.argv[1])
from benchmarks.spellings import run_once
print(*run_once(*sys.argv[2:4], *map(int, sys.argv[4:6]), float(sys.argv[6])), {PEAK})
"""


def spellings(settings: Settings) -> None:
    """The cost at the time limit, the seconds before the solve, and the peak megabytes of the whole process."""
    cases = (
        [(name, "CPMpy") for name in CP_MODELS] + [(name, "PuLP") for name in MIP_MODELS] + [("roster-12", "hybrid")]
    )

    def rows() -> Iterator[list[object]]:
        for name, spelling in cases:
            if settings.wants(f"{name} {spelling}"):
                cost, seconds, megabytes = _runs(name, spelling, settings)
                is_measured = not settings.recorded and name != "party"
                target = _runs(name, "rows", settings)[0] if is_measured else CP_MODELS[name][1]
                is_level = cost <= (target + 2 if name.startswith(SMALL_COUNTS) else target * 1.02)
                shown = "none" if cost == math.inf else f"{cost:g}" + " (behind)" * (not is_level)
                yield [name, spelling, f"{target:g}", shown, f"{seconds:.1f}", f"{megabytes:.0f}"]

    table(["Problem", "Written in", "Hand-made rows", "Cost", "Seconds to hand over", "MB"], rows())


def _runs(name: str, spelling: str, settings: Settings) -> tuple[float, float, float]:
    command = ["-c", CHILD, Path(__file__).parents[1], name, spelling]
    runs = (timed([*command, seed, settings.workers, settings.limit])[0] for seed in range(settings.seeds))
    costs, seconds, megabytes = zip(*(map(float, output.split()[-3:]) for output in runs), strict=True)
    return median_high(costs), median(seconds), max(megabytes)


def written_in(file_name: str, name: str) -> Any:
    family = name.partition("-")[0]
    path = instances.DATA / "party" / "rally42.csv" if name == "party" else FOLDER / f"{name}.txt"
    return runpy.run_path(str(FOLDER / file_name))[family](path.read_text(), *CP_MODELS[name][0])


def from_cpmpy(name: str) -> Any:
    """The hybrid model that the back end makes of a CPMpy model."""
    from hybrid.backends.cpmpy import CPM_hybrid

    return CPM_hybrid(written_in("cp_models.py", name)).native_model


def from_pulp(name: str) -> Any:
    """The hybrid model of a PuLP model, by way of an LP file."""
    import hybrid

    with tempfile.TemporaryDirectory() as folder:
        written_in("mip_models.py", name).writeLP(path := f"{folder}/model.lp")
        return hybrid.read(path)


def run_once(name: str, spelling: str, seed: int, workers: int, limit: float) -> tuple[float, float]:
    """The cost, which the model's own library confirms, and the seconds that the model took to reach hybrid."""
    run = {"CPMpy": _by_cpmpy, "PuLP": _by_pulp}.get(spelling, partial(_by_hybrid, spelling))
    return run(name, seed, workers, limit)


def _by_hybrid(spelling: str, name: str, seed: int, workers: int, limit: float) -> tuple[float, float]:
    import hybrid

    from .rosters import natural_roster

    began, planning = time.perf_counter(), instances.DATA / "planning"
    model = hybrid.read(planning / f"{name}.opb.xz") if spelling == "rows" else natural_roster(planning / f"{name}.txt")
    seconds, cost = time.perf_counter() - began, model.solve(time_limit=limit, seed=seed, workers=workers).objective
    return math.inf if cost is None else cost, seconds


def _by_pulp(name: str, seed: int, workers: int, limit: float) -> tuple[float, float]:
    """Here the time limit covers the handing over."""
    from hybrid.backends.pulp import HybridSolver

    written, solver = written_in("mip_models.py", name), HybridSolver(True, False, limit, workers, seed=seed)
    began = time.perf_counter()
    written.solve(solver)
    seconds = time.perf_counter() - began - solver.result.stats.seconds
    if solver.result and not written.valid(1e-9):
        raise AssertionError("hybrid returned a wrong solution")
    return written.objective.value() if solver.result else math.inf, seconds


def _by_cpmpy(name: str, seed: int, workers: int, limit: float) -> tuple[float, float]:
    from cpmpy.expressions.utils import flatlist

    from hybrid.backends.cpmpy import CPM_hybrid

    written, began = written_in("cp_models.py", name), time.perf_counter()
    solver, seconds = CPM_hybrid(written), time.perf_counter() - began
    if not solver.solve(time_limit=limit, seed=seed, workers=workers):
        return math.inf, seconds
    if (
        not all(own.value() for own in flatlist(written.constraints))
        or written.objective_.value() != solver.objective_value()
    ):
        raise AssertionError("hybrid returned a wrong solution")
    return solver.objective_value(), seconds
