"""Problems for the two stages, with no principals named; and the search on further processes."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from statistics import median, median_high

import hybrid

from . import instances
from .harness import Settings, table
from .planning import FAMILIES, PLANNING, read_public, reference
from .spellings import from_cpmpy, written_in

PUBLIC = ("sites", "plants", "median", "tasks")
GENERATED = {
    "plants, 80 sites and 400 customers": lambda: instances.plants(80, 400, 3, seed=1),
    "network design, 60 arcs": lambda: instances.network_design(14, 60, 40, seed=1),
}
REMOTE = ("assign-e20400", "cover-rail507", "courses-comp04", "plants-yang1")


def stages(settings: Settings) -> None:
    """The cost and the bound at the limit, and the seconds to that cost or to the proof. A star is a proof."""

    def rows() -> Iterator[list[object]]:
        for name, best, solve in _cases(settings):
            if settings.wants(name):
                options = {"time_limit": settings.limit, "workers": settings.workers}
                results = [solve(seed=seed, **options) for seed in range(settings.seeds)]
                cost, bound = (median_high(getattr(own, part) for own in results) for part in ("objective", "bound"))
                seconds = median(map(_seconds, results))
                yield [name, best, f"{cost}{'*' * (cost == bound)}", bound, f"{seconds:.1f}"]

    table(["Problem", "Optimum", "Cost", "Bound", "Seconds"], rows())


def remote(settings: Settings) -> None:
    """The cost without an executor, and with as many worker processes as threads. One is killed at half time."""

    def cost(model: hybrid.Model, pool: Callable[[int], AbstractContextManager[Executor | None]], kills: bool) -> float:
        costs = []
        for seed in range(settings.seeds):
            with pool(settings.workers) as executor, _killing(executor if kills else None, settings.limit / 2):
                options = {"seed": seed, "time_limit": settings.limit, "workers": settings.workers}
                costs.append(model.solve(executor=executor, **options).objective)
        return median_high(costs)

    ways = [(lambda _: nullcontext(), False), (_processes, False), (_processes, True), (_dask, False), (_dask, True)]
    models = ((name, read_public(name)) for name in REMOTE if settings.wants(name))
    rows = ([name, *(cost(model, *way) for way in ways)] for name, model in models)
    table(["File", "Local", "Process pool", "One killed", "Dask", "One killed"], rows)


def _cases(settings: Settings) -> Iterator[tuple[str, object, Callable[..., hybrid.Result]]]:
    for folder in (FAMILIES, PLANNING):
        for name, known in reference(folder, settings).items():
            if name.startswith(PUBLIC):
                yield name, known["best"], lambda name=name, **options: read_public(name).solve(**options)
    yield "party, in CPMpy", 12, _party_by_cpmpy
    yield "party, in PuLP", 12, _party_by_pulp
    for name, build in GENERATED.items():
        yield name, "unknown", lambda build=build, **options: build().solve(**options)


def _party_by_cpmpy(**options: object) -> hybrid.Result:
    return from_cpmpy("party").solve(**options)


def _party_by_pulp(time_limit: float, workers: int, seed: int) -> hybrid.Result:
    from hybrid.backends.pulp import HybridSolver

    solver = HybridSolver(True, False, time_limit, workers, seed=seed)
    written_in("mip_models.py", "party").solve(solver)
    return solver.result


def _seconds(result: hybrid.Result) -> float:
    if result.status == "optimal":
        return result.stats.seconds
    return min(own.seconds for own in result.history if own.objective == result.objective)


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    with ProcessPoolExecutor(count, multiprocessing.get_context("spawn")) as pool:
        yield pool


@contextmanager
def _dask(count: int) -> Iterator[Executor]:
    from distributed import Client, LocalCluster

    cluster = LocalCluster(n_workers=count, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        yield client.get_executor(pure=False)


@contextmanager
def _killing(executor: Executor | None, seconds: float) -> Iterator[None]:
    if executor is None:
        yield
        return
    killer = threading.Timer(seconds, os.kill, (executor.submit(os.getpid).result(), signal.SIGKILL))
    killer.start()
    try:
        yield
    finally:
        killer.cancel()
