"""The options of a solve: what they mean, their defaults and their checks."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from typing import Any, TypedDict

from ..core.context import Cancel
from ..core.limits import MAX_WORKERS
from ..core.settings import Wsat
from ..errors import InputError
from ..result import Assignment, Progress, Result
from .given import GivenValues
from .plugin import StageTwo


class SolveOptions(TypedDict, total=False):
    """The keywords of `Model.solve`.

    Attributes:
        principal: The variables that stage one enumerates: an array, a list, or a list of arrays; or
            "auto" for those that switch many others on. By default those are used where they pay; [] means none.
        heuristic: How it orders them: a built-in's name, a list of literals, an `Order`, a branching
            callable, a generator function of selections, or a `constraint.Problem`.
        time_limit: Seconds, presolve included; 30 by default, and `math.inf` for none.
        relative_gap: Stop once the bound is within this share of the objective, such as 0.01.
        absolute_gap: Stop once the bound is within this amount of the objective.
        log: Print the time, the cost, the bound and the gap as they change.
        seed: With one worker, the same seed follows the same path.
        workers: Threads; by default, the cores available. With an executor, also the tasks in flight there.
        strategy: "auto", or the published algorithm: "wsat", or a `Wsat` with its parameters.
        hint: A warm start: an earlier result, or values for some variables.
        fix: Values that hold for this solve only.
        on_solution: Called with a `Result` for each improvement. Returning True stops the search.
        on_progress: Called with a `Progress` on each improvement and ten times a second; likewise.
        cancel: A `threading.Event` that stops the search once it is set.
        stage_two: A solver to use on each residual in place of ours.
        executor: Further workers for the search: any `concurrent.futures.Executor`.
    """

    principal: Any
    heuristic: Any
    time_limit: float
    relative_gap: float | None
    absolute_gap: float | None
    log: bool
    seed: int
    workers: int | None
    strategy: str | Wsat
    hint: Result | Assignment | GivenValues | None
    fix: GivenValues | None
    on_solution: Callable[[Result], object] | None
    on_progress: Callable[[Progress], object] | None
    cancel: Cancel | None
    stage_two: StageTwo | None
    executor: Executor | None


_GAPS = {"relative_gap": "a share of 0 or more, such as 0.01", "absolute_gap": "0 or more"}
_METHODS = {
    "on_solution": "__call__",
    "on_progress": "__call__",
    "cancel": "is_set",
    "stage_two": "__call__",
    "executor": "submit",
}


def check_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """All options, with the defaults filled in."""
    options: dict[str, Any] = dict.fromkeys(SolveOptions.__annotations__)
    for name in given.keys() - options.keys():
        raise TypeError(f"solve() has no option {name!r}; it has {', '.join(options)}")
    options |= {"time_limit": 30, "seed": 0, "workers": available_cores(), "strategy": "auto"}
    options |= dict.fromkeys(_GAPS, 0)
    options |= {name: value for name, value in given.items() if value is not None}
    if not isinstance(options["time_limit"], numbers.Real) or not float(options["time_limit"]) >= 0:
        raise InputError(f"the time limit must be 0 seconds or more, not {options['time_limit']!r}")
    for name, selected in _GAPS.items():
        if not isinstance(options[name], numbers.Real) or not 0 <= float(options[name]) < math.inf:
            raise InputError(f"the {name.replace('_', ' ')} must be {selected}, not {options[name]!r}")
    if not isinstance(options["seed"], numbers.Integral):
        raise InputError(f"the seed must be a whole number, not {options['seed']!r}")
    if not isinstance(options["workers"], numbers.Integral) or not 1 <= int(options["workers"]) <= MAX_WORKERS:
        raise InputError(f"workers must be from 1 to {MAX_WORKERS}, not {options['workers']!r}")
    if not isinstance(options["strategy"], Wsat) and options["strategy"] not in ("auto", "wsat"):
        raise InputError(f"the strategy must be 'auto' or 'wsat', not {options['strategy']!r}")
    for name, method in _METHODS.items():
        if options[name] is not None and not hasattr(options[name], method):
            raise InputError(f"{name} cannot be {options[name]!r}, which has no {method} method")
    if options["heuristic"] is not None and options["principal"] is None:
        raise InputError("a heuristic orders the principal variables, so it needs some")
    return options


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, MAX_WORKERS)


def named_principals(options: Mapping[str, Any]) -> object:
    """None if they are left open."""
    named = options["principal"]
    return None if isinstance(named, str) and named == "auto" else named
