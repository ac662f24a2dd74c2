"""The options of a solve: what they mean, their defaults and their checks."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import Any, TypedDict

from ..core.context import Cancel
from ..core.limits import MAX_WORKERS
from ..core.settings import Wsat
from ..errors import InputError
from ..result import Assignment, Progress, Result
from .given import GivenValues
from .hints import Earlier
from .plugin import StageTwo


class SolveOptions(TypedDict, total=False):
    """The keywords of `Model.solve`, which explains each of them."""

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


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of a solve, checked and with their defaults. This is how they travel through it."""

    principal: Any = None
    heuristic: Any = None
    time_limit: float = 30
    relative_gap: float = 0
    absolute_gap: float = 0
    log: bool = False
    seed: int = 0
    workers: int = field(default_factory=lambda: available_cores())
    strategy: str | Wsat = "auto"
    hint: Result | Assignment | GivenValues | Earlier | None = None
    fix: GivenValues | None = None
    on_solution: Callable[[Result], object] | None = None
    on_progress: Callable[[Progress], object] | None = None
    cancel: Cancel | None = None
    stage_two: StageTwo | None = None
    executor: Executor | None = None

    @property
    def wsat(self) -> Wsat | None:
        """The parameters of the published algorithm, or None for the strategy "auto"."""
        return self.strategy if isinstance(self.strategy, Wsat) else Wsat() if self.strategy == "wsat" else None

    @property
    def named_principals(self) -> object:
        """The principals, or None if they are left for the engine to find."""
        return None if isinstance(self.principal, str) and self.principal == "auto" else self.principal

    @property
    def counts_meetings(self) -> bool:
        """Whether meetings may go without rows, which only our own searches can do."""
        return self.wsat is None and self.stage_two is None

    @property
    def takes_tables(self) -> bool:
        """Whether tables of pairs may go without rows too. Stage one needs those, to propagate its selections."""
        return self.counts_meetings and self.principal is None


_GAPS = {"relative_gap": "a share of 0 or more, such as 0.01", "absolute_gap": "0 or more"}
_METHODS = {
    "on_solution": "__call__",
    "on_progress": "__call__",
    "cancel": "is_set",
    "stage_two": "__call__",
    "executor": "submit",
}


def check_options(given: Mapping[str, Any]) -> Options:
    """Check the keywords of a solve, and fill in the default for each that is missing or None."""
    for name in given.keys() - SolveOptions.__annotations__.keys():
        raise TypeError(f"solve() has no option {name!r}; it has {', '.join(SolveOptions.__annotations__)}")
    options = Options(**{name: value for name, value in given.items() if value is not None})
    if not isinstance(options.time_limit, numbers.Real) or not float(options.time_limit) >= 0:
        raise InputError(f"the time limit must be 0 seconds or more, not {options.time_limit!r}")
    for name, allowed in _GAPS.items():
        if not isinstance(gap := getattr(options, name), numbers.Real) or not 0 <= float(gap) < math.inf:
            raise InputError(f"the {name.replace('_', ' ')} must be {allowed}, not {gap!r}")
    if not isinstance(options.seed, numbers.Integral):
        raise InputError(f"the seed must be a whole number, not {options.seed!r}")
    if not isinstance(options.workers, numbers.Integral) or not 1 <= int(options.workers) <= MAX_WORKERS:
        raise InputError(f"workers must be from 1 to {MAX_WORKERS}, not {options.workers!r}")
    if not isinstance(options.strategy, Wsat) and options.strategy not in ("auto", "wsat"):
        raise InputError(f"the strategy must be 'auto' or 'wsat', not {options.strategy!r}")
    for name, method in _METHODS.items():
        if (value := getattr(options, name)) is not None and not hasattr(value, method):
            raise InputError(f"{name} cannot be {value!r}, which has no {method} method")
    if options.heuristic is not None and options.principal is None:
        raise InputError("a heuristic orders the principal variables, so it needs some")
    return replace(options, seed=int(options.seed), workers=int(options.workers))


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, MAX_WORKERS)
