"""What all parts of one solve share: its settings, its clock and its counters."""

from __future__ import annotations

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from .arrays import Indices, Values
from .form import NormalForm
from .settings import Wsat

THREAD_NAME = "hybrid"
TICKS_PER_SECOND = 300_000_000  # roughly, on one core
NOTICEABLE_SIZE = 100_000  # of a form; a pass over a smaller one takes about a millisecond
_SIZES = ("residual_variables", "residual_rows")  # counts that are those of the first residual, and no sums

# A plugged-in stage two, given (residual, cutoff, seconds, seed): its best values, and whether it finished.
ResidualSolver = Callable[[NormalForm, int, float, int], tuple[Values | None, bool]]


class Cancel(Protocol):
    """A flag that another thread can raise, such as a `threading.Event`."""

    def is_set(self) -> bool: ...


class Clock:
    """Says when to stop, and why."""

    def __init__(self, time_limit: float, cancel: Cancel | None = None) -> None:
        self._started = time.monotonic()
        self._time_limit = time_limit
        self._cancel = cancel
        self._stopped = threading.Event()
        self.stopped_by: str | None = None

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return max(self._time_limit - self.elapsed, 0.0)

    @property
    def running(self) -> bool:
        if self.stopped_by is None:
            if self._cancel is not None and self._cancel.is_set():
                self.stop("cancel")
            elif self.elapsed >= self._time_limit:
                self.stop("time limit")
        return self.stopped_by is None

    def stop(self, cause: str) -> None:
        self.stopped_by = self.stopped_by or cause
        self._stopped.set()

    def reserve(self, seconds: float) -> None:
        """Stop this much early, up to a quarter of the limit, to leave time for what cannot be interrupted."""
        self._time_limit -= min(seconds, self._time_limit / 4)

    def shorten(self, share: float) -> None:
        """Stop after this share of the time that is left."""
        self._time_limit = min(self._time_limit, self.elapsed + share * self.remaining)

    def part(self, share: float) -> Clock:
        """A clock for a share of the time that is left, which also stops when this one does."""
        return Clock(share * self.remaining, self)

    def is_set(self) -> bool:
        return not self.running

    def sleep(self, seconds: float) -> None:
        """Wait this long, or until the solve stops."""
        self._stopped.wait(seconds)


@dataclass(eq=False, repr=False)
class Work:
    """What one search has achieved in the slice under way."""

    name: str
    incumbent: object  # the one that it is judged by
    outer: Work | None
    gain: int = 0  # in cost
    rise: int = 0  # of the bound


class _Current(threading.local):
    work: Work | None = None

    def note(self, incumbent: object, *, gain: int = 0, rise: int = 0) -> None:
        work = self.work
        while work is not None and work.incumbent is not incumbent:
            work = work.outer
        if work is not None:
            work.gain, work.rise = work.gain + gain, work.rise + rise


current = _Current()


@dataclass(eq=False, repr=False)
class Context:
    """The clock, the strategy and the counters of one search. All its threads share it."""

    clock: Clock
    wsat: Wsat | None  # None for the strategy "auto"
    stage_two: ResidualSolver | None = None
    is_repeatable: bool = True  # with one worker, no choice may depend on the clock
    on_phase: Callable[[str, float], None] = lambda name, seconds: None
    start_seconds: float = 0  # that the construction took to assign everything once, as each local search must
    seconds_by_search: dict[str, float] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)
    blamed: set[int] = field(default_factory=set)  # the model's rows that refutations have used
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def is_auto(self) -> bool:
        """Whether stage two is our own portfolio, and neither the published search nor a plugged-in one."""
        return self.wsat is None and self.stage_two is None

    @contextmanager
    def working(self, name: str, incumbent: object) -> Iterator[Work]:
        """Put this thread's time and finds down to the named search, within that which it already works for."""
        outer, began = current.work, time.perf_counter()
        current.work = work = Work(name if outer is None else outer.name, incumbent, outer)
        try:
            yield work
        finally:
            current.work = outer
            if outer is None:
                with self._lock:
                    self.seconds_by_search[name] = self.seconds_by_search.get(name, 0) + time.perf_counter() - began

    @contextmanager
    def phase(self, name: str, size: int) -> Iterator[None]:
        """Tell `on_phase` how long this block took, if it works on a form so large that this can be noticed."""
        began = time.perf_counter()
        try:
            yield
        finally:
            if size >= NOTICEABLE_SIZE:
                self.on_phase(name, time.perf_counter() - began)

    def count(self, **amounts: int) -> None:
        with self._lock:
            self.counts.update(amounts)

    def note_residual(self, form: NormalForm) -> None:
        """Record the size of the first residual, with both sides of an equality as one row."""
        with self._lock:
            if "residual_rows" not in self.counts:
                self.counts["residual_variables"] = form.variables
                self.counts["residual_rows"] = int(np.count_nonzero(np.diff(form.origin, prepend=-1)))

    def blame(self, origins: Indices) -> None:
        """Note that a refutation has used the model's rows of these origins."""
        with self._lock:
            self.blamed.update(origins.tolist())

    def tally(self) -> tuple[Counter[str], set[int]]:
        """Return copies of the counters, and of the rows that refutations have used."""
        with self._lock:
            return self.counts.copy(), self.blamed.copy()

    def absorb(self, counts: dict[str, int], blamed: set[int]) -> None:
        """Add what a remote worker counted and blamed."""
        with self._lock:
            self.counts.update(
                {name: own for name, own in counts.items() if name not in _SIZES or name not in self.counts}
            )
            self.blamed |= blamed
