"""Sends tasks to an executor's workers, and what they share to each worker only once."""

from __future__ import annotations

import importlib
import logging
import os
import threading
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor, Future, wait
from typing import Any, Generic, TypeVar

from ...core.context import Clock
from ...errors import UserCodeError

log = logging.getLogger(__name__)
J = TypeVar("J")  # a job
A = TypeVar("A")  # an answer

KEPT_JOBS = 4
MAX_FAILURES = 3
GREETING_SECONDS = 5.0  # how long workers get to answer before the solve goes on without them; less in a short one
OVERDUE_SECONDS = 30.0  # beyond its own time, after which a task that is still held counts as lost
POLL_SECONDS = 0.01  # a solve ends at most this late

# Filled only in workers. An executor offers no other place that outlives a task.
_jobs: OrderedDict[bytes, Any] = OrderedDict()
_jobs_lock = threading.Lock()


def _work(token: bytes, job: J | None, function: Callable[..., A], *arguments: object) -> A | None:
    """Run a task in a worker. Return None to ask for it again with the job, if this worker lacks that."""
    with _jobs_lock:
        job = _jobs.get(token, job)
        if job is None:
            return None
        _jobs[token] = job
        if len(_jobs) > KEPT_JOBS:
            _jobs.popitem(last=False)
    return function(job, *arguments)


class Channel(Generic[J]):
    """The connection to an executor for one job. Several threads may use it, and each waits for its own task."""

    def __init__(self, executor: Executor, job: J, clock: Clock) -> None:
        """Greet the workers at once. A pool forks at its first task, and must not inherit our threads' locks."""
        self._executor, self._job, self._clock = executor, job, clock
        self._token = os.urandom(16)
        self._failures = 0  # in a row
        self._warned = False
        self._patience = clock.elapsed + min(GREETING_SECONDS, clock.remaining / 3)
        self._greeting: Future[int] | None = None
        importlib.import_module("highspy")  # now, since a pool may fork later, while a thread of ours imports it
        try:
            self._greeting = executor.submit(int)
        except Exception as error:
            self._failures = MAX_FAILURES
            log.warning("the executor takes no task (%r); going on without it", error)

    @property
    def is_broken(self) -> bool:
        return self._failures >= MAX_FAILURES

    @property
    def usable(self) -> bool:
        """Whether to send it the next task. A cluster without workers fails no task: it holds them all."""
        clock, greeting = self._clock, self._greeting
        while greeting is not None and not greeting.done() and clock.running:
            if clock.elapsed >= self._patience:
                if not self._warned:
                    self._warned = True
                    log.warning("no worker of the executor has answered; going on locally until one does")
                return False
            wait([greeting], timeout=POLL_SECONDS)
        return not self.is_broken

    def close(self) -> None:
        if self._greeting is not None:
            self._greeting.cancel()

    def ask(self, function: Callable[..., A], seconds: float, *arguments: object) -> A | None:
        """Have a worker call `function(job, seconds, *arguments)`. None if the task is lost, or the solve has ended."""
        try:
            answer = self._send(None, function, seconds, arguments) or self._send(
                self._job, function, seconds, arguments
            )
        except UserCodeError:
            raise
        except (Exception, CancelledError) as error:
            self._failures += 1
            log.warning("the executor lost a task (%r)%s", error, "; going on without it" * self.is_broken)
            return None
        self._failures = 0
        return answer

    def _send(
        self, job: J | None, function: Callable[..., A], seconds: float, arguments: tuple[object, ...]
    ) -> A | None:
        clock = self._clock
        if not clock.running:
            return None
        future = self._executor.submit(_work, self._token, job, function, seconds, *arguments)
        overdue = clock.elapsed + 2 * seconds + OVERDUE_SECONDS
        while not (future.done() or wait([future], timeout=POLL_SECONDS).done):
            if not clock.running:
                future.cancel()
                return None
            if clock.elapsed > overdue:
                future.cancel()
                raise TimeoutError("no worker has finished it")
        return future.result()
