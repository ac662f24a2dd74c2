"""The options of a solve: what they mean, their defaults and their checks."""

from __future__ import annotations

import numbers
import os
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from typing import Any, TypedDict

import numpy as np

from ..core.context import Cancel
from ..core.form import UNSET, Indices, Partial
from ..core.limits import MAX_WORKERS
from ..core.settings import Wsat
from ..errors import InputError
from ..modelling.variables import Catalog
from ..result import Assignment, Progress, Result
from .plugin import StageTwo

Values = Mapping[Any, int]  # from variables or negated ones to 0 or 1


class SolveOptions(TypedDict, total=False):
    """The keywords of `Model.solve`.

    Attributes:
        principal: The variables that stage one enumerates: an array, a list, or a list of arrays.
        heuristic: How it orders them: a built-in's name, a list of literals, an `Order`, a branching
            callable, a generator function of selections, or a `constraint.Problem`.
        time_limit: Seconds, presolve included; 30 by default, and `math.inf` for none.
        seed: With one worker, the same seed follows the same path.
        workers: Threads, or tasks in flight on the executor. By default, the cores available.
        strategy: "auto", or the published algorithm: "wsat", or a `Wsat` with its parameters.
        hint: A warm start: an earlier result, or values for some variables.
        fix: Values that hold for this solve only.
        on_solution: Called with a `Result` for each improvement. Returning True stops the search.
        on_progress: Called with a `Progress` on each improvement and ten times a second; likewise.
        cancel: A `threading.Event` that stops the search once it is set.
        stage_two: A solver to use on each residual in place of ours.
        executor: Where to run stage two: any `concurrent.futures.Executor`.
    """

    principal: Any
    heuristic: Any
    time_limit: float
    seed: int
    workers: int | None
    strategy: str | Wsat
    hint: Result | Assignment | Values | None
    fix: Values | None
    on_solution: Callable[[Result], object] | None
    on_progress: Callable[[Progress], object] | None
    cancel: Cancel | None
    stage_two: StageTwo | None
    executor: Executor | None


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
    options |= {name: value for name, value in given.items() if value is not None}
    if not isinstance(options["time_limit"], numbers.Real) or not float(options["time_limit"]) >= 0:
        raise InputError(f"the time limit must be 0 seconds or more, not {options['time_limit']!r}")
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


def literals_given(catalog: Catalog, values: Values) -> Indices:
    """The literals that these values make true."""
    if not isinstance(values, Mapping):
        raise InputError(f"expected a dict from variables to 0 or 1, not {values!r}")
    for literal, value in values.items():
        if not isinstance(value, numbers.Real | np.bool_) or value not in (0, 1):
            raise InputError(f"the value of {literal!r} must be 0 or 1, not {value!r}")
    return np.array([catalog.code_of(literal) ^ (not value) for literal, value in values.items()], np.int32)


def start_from(catalog: Catalog, size: int, hint: Result | Assignment | Values | None) -> Partial:
    """A hint as an array. The result of another model carries over by the variables' names."""
    start = np.full(size, UNSET, np.int8)
    if isinstance(hint, Result):
        hint = hint.solution or hint.closest
    if isinstance(hint, Assignment):
        if hint._catalog.token == catalog.token:
            start[: len(hint._values)] = hint._values[:size]
        else:
            earlier = hint.to_dict()
            start[:] = [earlier.get(name, UNSET) for name in catalog.names()[:size]]
    elif hint is not None:
        literals = literals_given(catalog, hint)
        start[literals >> 1] = 1 - (literals & 1)
    return start
