"""The party and the other tight assignment problems."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean, mean, median

from hybrid.models import party

import hybrid

from . import instances
from .harness import Settings, race, table

Row = list[object]


def table2(settings: Settings) -> None:
    """The paper's Table 2 under the strategy "wsat", on one worker."""

    def rows() -> Iterator[Row]:
        for hosts, (paper_seconds, _, _) in instances.HOST_SETS.items():
            model = instances.rung(hosts, 6)
            results = _seeded(model, settings, strategy="wsat")
            flips, seconds = mean(r.stats.flips for r in results), mean(r.stats.seconds for r in results)
            paper = 1100 * paper_seconds
            yield [hosts, _solved(results), f"{flips:,.0f}", f"{paper:,.0f}", f"{flips / paper:.2f}", f"{seconds:.3f}"]

    table(["Hosts", "Solved", "Mean flips", "Paper's flips", "Ratio", "Mean s"], rows())
    stalled = _seeded(instances.rung("1-9,16-19", 7), replace(settings, seeds=5, limit=1), strategy="wsat")
    print(f"\nFlip rate: {median(r.stats.flips / r.stats.seconds for r in stalled) / 1e6:.2f} M/s")


def ladder(settings: Settings) -> None:
    """The 21 rungs on one worker, as built and from a shuffled, complemented OPB file."""

    def rows(folder: str) -> Iterator[Row]:
        for hosts, periods in instances.LADDER:
            model, path = instances.rung(hosts, periods), Path(folder, "rung.opb")
            instances.rebuilt(model.system(), shuffle_seed=periods).write(path)
            row: Row = [hosts, periods]
            for results in (_seeded(model, settings), _seeded(hybrid.read(path), settings)):
                row += [_solved(results), f"{1000 * median(r.stats.seconds for r in results):.0f}"]
            yield row

    with tempfile.TemporaryDirectory() as folder:
        table(["Hosts", "Periods", "Solved", "Median ms", "Shuffled: solved", "Median ms"], rows(folder))


def peers(settings: Settings) -> None:
    """The 21 rungs beside CP-SAT and Exact."""
    _against_peers(((f"{h}, {p} periods", instances.rung(h, p)) for h, p in instances.LADDER), settings)


def families(settings: Settings) -> None:
    """Assignment, colouring and golfers beside CP-SAT and Exact: the time to a first solution."""
    _against_peers(((name, make()) for name, make in instances.families()), settings)


def selection(settings: Settings) -> None:
    """Free host selection: our time to the best known count, and CP-SAT on the same model, implied rows included."""

    def rows() -> Iterator[Row]:
        for must, periods, best in instances.FREE_SELECTION:
            fleet = instances.rally(periods, must=must)
            results = [
                party.solve(
                    fleet,
                    seed=seed,
                    workers=settings.workers,
                    time_limit=settings.limit,
                    on_solution=lambda result, best=best: result.objective <= best,  # type: ignore[misc]
                ).result
                for seed in range(settings.seeds)
            ]
            reached = sum(result.objective is not None and result.objective <= best for result in results)
            seconds = [result.stats.seconds for result in results]
            peer = race("CP-SAT", party.encode(fleet, skip_twins=True).model.system(), replace(settings, seeds=1))
            yield [
                must,
                periods,
                best,
                f"{reached}/{len(results)}",
                f"{median(seconds):.2f}",
                f"{max(seconds):.2f}",
                peer.quality(),
            ]

    table(["Must host", "Periods", "Hosts", "Reached", "Median s", "Slowest s", "CP-SAT's hosts"], rows())


def open_rungs(settings: Settings) -> None:
    """The five rungs that nobody is known to have solved."""

    def rows() -> Iterator[Row]:
        for hosts, periods in instances.OPEN_RUNGS:
            plan = party.solve(hosts=hosts, periods=periods, time_limit=settings.limit, workers=settings.workers)
            result = plan.result
            yield [hosts, periods, plan.status, f"{result.stats.seconds:.1f}", len(result.violated_rows)]

    table(["Hosts", "Periods", "Status", "Seconds", "Fewest violated rows"], rows())


def _seeded(model: hybrid.Model, settings: Settings, strategy: str = "auto") -> list[hybrid.Result]:
    return [
        model.solve(seed=seed, workers=1, time_limit=settings.limit, strategy=strategy)
        for seed in range(settings.seeds)
    ]


def _solved(results: list[hybrid.Result]) -> str:
    return f"{sum(result.solution is not None for result in results)}/{len(results)}"


def _against_peers(models: Iterable[tuple[str, hybrid.Model]], settings: Settings) -> None:
    ratios: dict[str, list[float]] = {"CP-SAT": [], "Exact": []}

    def rows() -> Iterator[Row]:
        for name, model in models:
            system = model.system()
            ours, *others = (race(solver, system, settings) for solver in ("hybrid", *ratios))
            for peer, runs in zip(ratios, others, strict=True):
                ratios[peer].append(runs.seconds / ours.seconds)
            yield [name, *(runs.timing() for runs in (ours, *others)), *(f"{ratios[peer][-1]:,.1f}" for peer in ratios)]

    table(["System", "hybrid", *ratios, *(f"{peer} / hybrid" for peer in ratios)], rows())
    print()
    for peer, values in ratios.items():
        ahead = sum(ratio > 1 for ratio in values)
        print(f"{peer}: {geometric_mean(values):.0f} times by geometric mean; ahead on {ahead} of {len(values)}")
