"""Lets the time limit and `cancel` stop work that has no loop of slices, such as lowering and presolve.

Such work calls `checkpoint` between its passes. Within `interruptible`, that raises `StoppedError` once the clock has
stopped, and the half-done work is thrown away. Anywhere else it does nothing.
"""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Protocol, TypeVar

T = TypeVar("T")
# Work is counted in terms that Python handles. So much takes a few milliseconds, and a small model needs no more: it is
# lowered and propagated even with no time left.
WORK_BETWEEN_LOOKS = 30_000
WORK_PER_ITEM = 20  # a condition, a row or the like, beside its terms


class StoppedError(Exception):
    """The clock has stopped. It never reaches the user."""


class Running(Protocol):
    @property
    def running(self) -> bool: ...


class _Watch(threading.local):
    clock: Running | None = None
    work = 0  # since the last look at the clock


_watch = _Watch()


@contextmanager
def interruptible(clock: Running) -> Iterator[None]:
    """Let this thread's checkpoints heed a clock. The block must leave nothing broken if it is cut short at one."""
    outer, _watch.clock, _watch.work = _watch.clock, clock, 0
    try:
        yield
    finally:
        _watch.clock = outer


def checkpoint(terms: int = 0) -> None:
    """Count one item of work with so many terms, and raise `StoppedError` if it is time to stop."""
    _watch.work = work = _watch.work + WORK_PER_ITEM + terms
    if work >= WORK_BETWEEN_LOOKS:
        _watch.work = 0
        if _watch.clock is not None and not _watch.clock.running:
            raise StoppedError


def paced(items: Iterable[T]) -> Iterator[T]:
    """Yield the items, with a checkpoint before each."""
    for item in items:
        checkpoint()
        yield item
