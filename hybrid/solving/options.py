"""The options of a solve: what they mean, their defaults and their checks."""

from __future__ import annotations

import numbers
import os
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from typing import Any, TypedDict

import numpy as np

from ..core.context import Cancel
from ..core.form import UNSET, Indices, Partial
from ..core.limits import MAX_WORKERS
from ..core.settings import Wsat
from ..errors import InputError
from ..modelling.integers import Integer
from ..modelling.reals import number
from ..modelling.variables import Catalog, Choice
from ..result import Assignment, Progress, Result
from .plugin import StageTwo
from .problem import Problem

Values = Mapping[Any, Any]  # from variables or negated ones to 0 or 1; or from integers and choices to their values


class SolveOptions(TypedDict, total=False):
    """The keywords of `Model.solve`.

    Attributes:
        principal: The variables that stage one enumerates: an array, a list, or a list of arrays; or
            "auto" for those that switch many others on. By default those are used where they pay; [] means none.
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
        raise InputError(f"expected a dict from variables to their values, not {values!r}")
    return np.array([code for item in values.items() for code in _literals(catalog, *item)], np.int32)


def _literals(catalog: Catalog, variable: object, value: Any) -> Iterator[int]:
    if isinstance(variable, Choice):
        if value not in variable._axes[0]:
            raise InputError(f"{variable!r} has no option {value!r}")
        yield from (catalog.code_of(x) ^ (option != value) for option, x in variable.items())
    elif isinstance(variable, Integer):
        catalog.require_own(variable)
        if not isinstance(whole := number(value, "values"), int) or not variable.lower <= whole <= variable.upper:
            bounds = f"from {variable.lower} to {variable.upper}"
            raise InputError(f"the value of {variable!r} must be a whole number {bounds}, not {value!r}")
        digits = variable._number.variables
        yield from (2 * at + 1 - digit for at, digit in zip(digits, variable._number.digits(whole), strict=True))
        if digits and (by_value := catalog.known_helper(digits[0])):
            yield from (2 * at + (own != whole) for own, at in enumerate(by_value.variables, variable.lower))
    elif not isinstance(value, numbers.Real | np.bool_) or value not in (0, 1):
        raise InputError(f"the value of {variable!r} must be 0 or 1, not {value!r}")
    else:
        yield catalog.code_of(variable) ^ (not value)


def start_from(problem: Problem, hint: Result | Assignment | Values | None) -> Partial:
    """A hint as an array. The result of another model carries over by the variables' names."""
    catalog, size = problem.catalog, problem.system.num_variables
    start = np.full(size, UNSET, np.int8)
    if isinstance(hint, Result):
        hint = hint.solution or hint.closest
    if isinstance(hint, Assignment):
        if catalog.shared_with(hint._catalog) >= min(len(hint._values), size):
            start[: len(hint._values)] = hint._values[:size]
            hint = None
        else:
            earlier = hint.to_dict()
            start[:] = [UNSET if earlier.get(name) not in (0, 1) else earlier[name] for name in catalog.names()[:size]]
            known = ((integer, earlier[name]) for name, integer in catalog.integers.items() if name in earlier)
            hint = {integer: value for integer, value in known if integer.lower <= value <= integer.upper}
    if hint is not None:
        literals = literals_given(catalog, hint)
        start[literals >> 1] = 1 - (literals & 1)
    if catalog.helpers and (start != UNSET).any():
        stated = catalog.visible(size).tolist() + [at for x in catalog.integers.values() for at in x._number.variables]
        if (start[stated] != UNSET).all():
            return problem.with_true_helpers(start.clip(0).astype(np.uint8)).astype(np.int8)
    return start
