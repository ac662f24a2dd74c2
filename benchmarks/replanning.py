"""What planning code does after its first solve: repairs and lists."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from typing import Any

import numpy as np

import hybrid

from . import instances
from .harness import Settings, table
from .rosters import roster_and_shifts

SICK_CALLS = {"one day": (1, 1), "three days": (1, 3), "three people, a day each": (3, 1)}  # people, and days each
NEAR = 1.01  # of its final cost: the first solve counts as done from then on
SOLVERS = ("hybrid", "ortools")


def repairs(settings: Settings) -> None:
    """After sick calls, the fewest changes and then the least cost: seconds to prove both, model changes included."""

    def rows() -> Iterator[list[object]]:
        for name in filter(settings.wants, ("roster-5", "roster-12")):
            runs = [list(_plan_and_repair(name, seed, settings)) for seed in range(settings.seeds)]
            for call, figures in zip(SICK_CALLS, zip(*runs, strict=True), strict=True):
                first, changes, *repaired = map(median, zip(*figures, strict=True))
                shown = ("not proved" if seconds == math.inf else f"{seconds:.2f}" for seconds in repaired)
                yield [name, call, f"{first:.1f}", f"{changes:g}", *shown]

    table(["Roster", "Sick", "First solve, to within 1% of its end", "Changes", "Repair", "Without the hint"], rows())


def _plan_and_repair(name: str, seed: int, settings: Settings) -> Iterator[tuple[float, ...]]:
    model, works = roster_and_shifts(instances.DATA / "planning" / f"{name}.txt")
    options = hybrid.SolveOptions(time_limit=settings.limit, seed=seed, workers=settings.workers)
    first = model.solve(**options)
    done = next(own.seconds for own in first.history if own.objective and own.objective <= NEAR * first.objectives[0])
    duties = [key[:2] for key, value in first.to_dict(works).items() if value]  # type: ignore[index]
    for people, days in SICK_CALLS.values():
        picked = (duties[at] for at in np.random.default_rng(seed).choice(len(duties), people, replace=False))
        sick = {works[who, day : day + days]: 0 for who, day in picked}
        results = [_repair(model, first, options | hybrid.SolveOptions(fix=sick, hint=hint)) for hint in (first, None)]
        yield done, results[0][0], *(seconds for _, seconds in results)


def _repair(model: hybrid.Model, first: hybrid.Result, options: hybrid.SolveOptions) -> tuple[float, float]:
    began, replan = time.perf_counter(), model.copy()
    replan.minimize_in_order(replan.changes_from(first), replan.soft_cost)
    result = replan.solve(**options)
    seconds = time.perf_counter() - began if result.status is hybrid.Status.OPTIMAL else math.inf
    return result.objectives[0] if result else math.inf, seconds


def listing(settings: Settings) -> None:
    """Seconds to list all solutions of a CPMpy model, by `solveAll`, once the solver is made."""
    import cpmpy as cp

    import hybrid.backends.cpmpy  # noqa: F401 - it registers the solver

    def half_of(size: int) -> Any:
        return cp.Model(cp.sum(cp.boolvar(shape=size)) == size // 2)

    def queens(size: int) -> Any:
        column = cp.intvar(0, size - 1, shape=size)
        return cp.Model([cp.AllDifferent(column + slope * np.arange(size)) for slope in (-1, 0, 1)])

    cases: dict[str, Callable[[], Any]] = {
        "7 of 14": partial(half_of, 14),
        "9 of 18": partial(half_of, 18),
        "10 queens": partial(queens, 10),
    }

    def timed(solver: Any) -> tuple[int, float]:
        began = time.perf_counter()
        return solver.solveAll(time_limit=settings.limit), time.perf_counter() - began

    def rows() -> Iterator[list[object]]:
        for name, make in cases.items():
            runs = [[timed(cp.SolverLookup.get(own, make())) for _ in range(settings.seeds)] for own in SOLVERS]
            counts = " or ".join(map(str, {count for own in runs for count, _ in own}))
            yield [name, counts, *(f"{median(seconds for _, seconds in own):.2f}" for own in runs)]

    table(["Problem", "Solutions", "hybrid", "CP-SAT"], rows())
