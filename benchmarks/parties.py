"""`hybrid party` from start to exit, with its bytecode cached as it is after an install."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple
from unittest.mock import patch

from hybrid.models import party

from . import instances
from .harness import PEAK, Settings, table, timed

COMMAND = f"from hybrid.cli.main import script; script(); print({PEAK})"
EVENTS = {  # so many names, each in one of 12 companies
    "a running dinner of 31 homes": (31, "--rotate"),
    "a running dinner of 400 homes": (400, "--rotate"),
    "42 in groups of 4, mixed, 6 rounds": (42, "--groups-of 4 --mix company --periods 6"),
    "300 in groups of 10, 3 rounds": (300, "--groups-of 10 --periods 3"),
    "1,000 in groups of 8, mixed, 4 rounds": (1000, "--groups-of 8 --mix company --periods 4"),
    "112 in groups of 8, 8 rounds, with repeats": (112, "--groups-of 8 --periods 8 --allow-repeats"),
}


class Run(NamedTuple):
    plan: dict[str, Any]
    seconds: float
    peak: float


def startup(settings: Settings) -> None:
    """The rally beside `import numpy`; the 100-boat rally; and CSPLib's small ones."""
    with _workplace():
        pairs = [(timed(["-c", "import numpy"])[1], timed(["-m", "hybrid", "party"])[1]) for _ in range(settings.seeds)]
        runs = [_run(instances.DATA / "party" / "rally100.csv", "--seed", seed) for seed in range(settings.seeds)]
    numpy_seconds, ours = map(median, zip(*pairs, strict=True))
    print(f"\nimport numpy {numpy_seconds:.2f} s, hybrid party {ours:.2f} s, ratio {ours / numpy_seconds:.1f}")
    print("rally100:", {(run.plan["status"], len(run.plan["hosts"])) for run in runs}, *_cost(runs))
    small = [(5, 4), (6, 5), (7, 6), (8, 6), *((boats, 5) for boats in range(9, 15))]
    plans = [party.solve(instances.rally(periods, boats=boats)) for boats, periods in small]
    statuses, slowest = {str(plan.status) for plan in plans}, max(plan.result.stats.seconds for plan in plans)
    print(f"CSPLib's ten: {statuses}, slowest {slowest:.3f} s")


def fleets(settings: Settings) -> None:
    """Fleets drawn from the rally's boats, with free hosts and 6 periods; a second event for them; and drop-outs."""

    def jobs(folder: Path, boats: int, seed: int) -> Iterator[tuple[str, Run]]:
        fleet, plan, limit = instances.drawn_fleet(boats, seed), folder / "plan.json", ("--time-limit", settings.limit)
        first = _run(_saved(folder, fleet), "--output", plan, *limit)
        yield "plan", first
        yield "with --met", _run(_saved(folder, fleet), "--met", plan, *limit)
        for role, names in (("host", first.plan["hosts"]), ("guest", list(first.plan["schedule"]))):
            left = (boat for boat in fleet if boat.name != names[0])
            yield f"a {role} drops out", _run(_saved(folder, left), "--from", plan, *limit)

    def rows(folder: Path) -> Iterator[list[object]]:
        for boats in (300, 1000, 2000):
            by_seed = [dict(jobs(folder, boats, seed)) for seed in range(settings.seeds)]
            for job in by_seed[0]:
                runs = [own[job] for own in by_seed]
                excess = ", ".join(str(len(run.plan["hosts"]) - run.plan["lower_bound"]) for run in runs)
                yield [boats, job, excess, ", ".join(str(_needless(run.plan)) for run in runs), *_cost(runs)]

    with _workplace() as folder:
        table(["Boats", "Job", "Hosts above the bound", "Other changes", "Median s", "Slowest s", "MB"], rows(folder))


def events(settings: Settings) -> None:
    """Running dinners and groups, from lists of names."""

    def rows(path: Path) -> Iterator[list[object]]:
        for name, (count, options) in EVENTS.items():
            path.write_text("name,company\n" + "".join(f"P{at},{at * at % 23}\n" for at in range(count)))
            arguments = path, *options.split(), "--time-limit", settings.limit
            runs = [_run(*arguments, "--seed", seed) for seed in range(settings.seeds)]
            statuses = ", ".join(sorted({run.plan["status"] for run in runs}))
            yield [name, statuses, median(run.plan.get("repeat_cost", 0) for run in runs), *_cost(runs)]

    with _workplace() as folder:
        table(["Event", "Status", "Repeats' cost", "Median s", "Slowest s", "MB"], rows(folder / "names.csv"))


@contextmanager
def _workplace() -> Iterator[Path]:
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.dict(os.environ, PYTHONPYCACHEPREFIX=folder, PYTHONDONTWRITEBYTECODE=""),
    ):
        _run(_saved(Path(folder), instances.drawn_fleet(200)))  # which fills the cache
        yield Path(folder)


def _run(*arguments: object) -> Run:
    output, seconds = timed(["-c", COMMAND, "party", *arguments, "--json"])
    plan, peak = map(json.loads, output.splitlines())
    return Run(plan, seconds, peak)


def _saved(folder: Path, boats: Iterable[party.Boat]) -> Path:
    path = folder / "fleet.csv"
    path.write_text("boat,capacity,crew\n" + "".join(f"{boat.name},{boat.capacity},{boat.crew}\n" for boat in boats))
    return path


def _needless(plan: dict[str, Any]) -> int:
    """The changes beyond the drop-out itself and the visits to it: new hosts, and guests that make room."""
    changes = plan.get("changes", [])
    gone = [change.partition(" ")[0] for change in changes if change.endswith("dropped out")]
    return sum(change.rpartition("instead of ")[2] not in gone for change in changes) - len(gone)


def _cost(runs: list[Run]) -> list[str]:
    seconds = [run.seconds for run in runs]
    return [f"{median(seconds):.2f}", f"{max(seconds):.2f}", f"{max(run.peak for run in runs):.0f}"]
