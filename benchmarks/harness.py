"""Runs solvers in their own processes, verifies what they return, and prints tables."""

from __future__ import annotations

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import hybrid

from .child import ANSWER

# An expression for a child's own peak megabytes, on Linux. Its resource usage would include its parent's.
PEAK = 'int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024'
CP_SAT_WORKERS = 8  # for a cost: with fewer it loses its neighbourhood and local searches, whatever the cores


@dataclass(frozen=True)
class Settings:
    seeds: int
    limit: float
    workers: int
    only: tuple[str, ...] = ()  # parts of the names of the files to run
    recorded: bool = False  # whether the peers' recorded figures stand in for runs

    def wants(self, name: str) -> bool:
        return not self.only or any(part in name for part in self.only)


@dataclass(frozen=True)
class Runs:
    """One solver's runs on one system. A run that did not finish counts as the limit."""

    solve_call: list[float]
    whole_process: list[float]
    costs: list[int | None]
    finished: int

    @property
    def seconds(self) -> float:
        return statistics.median(self.solve_call)

    def timing(self) -> str:
        missed = len(self.costs) - self.finished
        return f"{self.seconds:.3g} ({statistics.median(self.whole_process):.2f})" + "†" * missed

    def quality(self, less: int = 0) -> str:
        """The median cost, and the median time if most runs proved it."""
        cost = statistics.median_high(np.inf if cost is None else cost - less for cost in self.costs)
        proved = f", proved in {self.seconds:.2f} s" if 2 * self.finished > len(self.costs) else ""
        return "none" if cost == np.inf else f"{cost}{proved}"


def race(solver: str, system: hybrid.System, settings: Settings) -> Runs:
    calls, wholes, costs, finished = [], [], [], 0
    workers = (
        max(settings.workers, CP_SAT_WORKERS) if solver == "CP-SAT" and system.objective.any() else settings.workers
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "system.npz")
        np.savez(path, **vars(system))
        for seed in range(settings.seeds):
            child = Path(__file__).with_name("child.py")
            output, whole = timed([child, solver, path, seed, workers, settings.limit])
            seconds, values, done = json.loads(output.rpartition(ANSWER)[2].splitlines()[0])
            violated, cost = ((), None) if values is None else system.evaluate(values)
            if len(violated):
                raise AssertionError(f"{solver} returned a wrong solution")
            calls.append(min(seconds, settings.limit) if done else settings.limit)
            wholes.append(whole)
            costs.append(cost)
            finished += done
    return Runs(calls, wholes, costs, finished)


def timed(arguments: list[object]) -> tuple[str, float]:
    """Run Python with these arguments. Return its output and its seconds."""
    began = time.perf_counter()
    done = subprocess.run([sys.executable, "-P", *map(str, arguments)], stdout=subprocess.PIPE, text=True, check=True)
    return done.stdout, time.perf_counter() - began


def table(headings: list[str], rows: Iterable[Iterable[object]]) -> None:
    """Print Markdown, each row as it comes."""
    print("\n| " + " | ".join(headings) + " |\n|" + "---|" * len(headings))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
