"""What surrounds a solve on the command line: signals, a cluster and live progress."""

from __future__ import annotations

import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..result import Progress
from ..solving.options import SolveOptions, check_options

CONNECT_SECONDS = 5


@contextmanager
def solve_options(
    time_limit: float,
    seed: int,
    workers: int | None,
    strategy: str,
    heuristic: str | None = None,
    scheduler: str | None = None,
) -> Iterator[SolveOptions]:
    """Turn a command's shared flags into options for a solve. Inside this block, SIGINT and SIGTERM cancel it.

    Args:
        time_limit: Seconds.
        seed: The random seed.
        workers: The number of threads, or None for the cores available.
        strategy: "auto" or "wsat".
        heuristic: A built-in heuristic's name, or "module:object".
        scheduler: The address of a Dask scheduler, whose workers join the search.

    Yields:
        The keywords for `Model.solve`.

    Raises:
        InputError: A value cannot be used, or the scheduler cannot be reached.
    """
    options = SolveOptions(time_limit=time_limit, seed=seed, workers=workers, strategy=strategy)
    check_options(options)
    with ExitStack() as stack:
        if heuristic is not None:
            options["heuristic"] = heuristic
            if ":" in heuristic:  # users expect a module in their own folder to be found
                sys.path.append(str(Path.cwd()))
        if scheduler is not None:
            client = stack.enter_context(_connect(scheduler))
            stack.enter_context(warnings.catch_warnings())
            warnings.filterwarnings("ignore", "Sending large graph")  # it goes to each worker only once
            options["executor"] = client.get_executor(pure=False)
            options["workers"] = workers or max(sum(client.nthreads().values()), 1)
        options["cancel"] = cancel = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            stack.callback(signal.signal, number, signal.signal(number, lambda *_: cancel.set()))
        yield options


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install hybrid-pb with its [dask] extra") from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


@contextmanager
def live_progress(
    objective_name: str, describe: Callable[[Progress], str] | None = None
) -> Iterator[Callable[[Progress], None] | None]:
    """Keep one line of stderr up to date during a solve inside this block.

    Args:
        objective_name: What the line calls the objective.
        describe: Puts the progress in other words.

    Yields:
        A function to pass as `on_progress`, or None unless stderr is a terminal.
    """
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console

    with Console(stderr=True).status("preparing") as status:

        def show(progress: Progress) -> None:
            parts = [f"{objective_name} so far: {'none' if progress.objective is None else progress.objective}"]
            parts += [f"bound: {progress.bound}"] * (progress.bound is not None)
            parts += [f"gap: {progress.gap}"] * (progress.gap is not None)
            parts += [f"selections tried: {progress.selections}"] * (progress.selections > 0)
            status.update("   ".join([*([describe(progress)] if describe else parts), f"{progress.seconds:.1f} s"]))

        yield show
