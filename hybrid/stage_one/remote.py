"""Sends attempts to an executor's workers, and the problem to each worker only once."""

from __future__ import annotations

import logging
import os
import threading
from collections import OrderedDict
from concurrent.futures import CancelledError, Executor, Future, wait
from dataclasses import replace
from typing import NamedTuple

from ..core.context import Clock, Context, ResidualSolver
from ..core.form import Indices, NormalForm, Partial
from ..core.settings import Wsat
from ..propagation.incumbent import Found, Incumbent, NearMiss
from ..result import PluginError
from .attempt import Attempter, Report, Task

log = logging.getLogger(__name__)

KEPT_JOBS = 4
LEAST_SECONDS = 2.0  # a task cannot be recalled, so it may only last this long, or half the solve so far
MAX_FAILURES = 3
GREETING_SECONDS = 5.0  # how long workers get to answer before the solve goes on without them; less in a short one
OVERDUE_SECONDS = 30.0  # beyond its own time, after which a task that is still held counts as lost


class Job(NamedTuple):
    """What all tasks of a solve share."""

    form: NormalForm
    given: Indices
    start: Partial
    wsat: Wsat | None
    stage_two: ResidualSolver | None


class _Answer(NamedTuple):
    report: Report
    best: Found | None
    near_miss: NearMiss | None
    counts: dict[str, int]
    blamed: set[int]


# Filled only in workers. An executor offers no other place that outlives a task.
_jobs: OrderedDict[bytes, Job] = OrderedDict()
_jobs_lock = threading.Lock()


def _work(token: bytes, job: Job | None, task: Task, cutoff: int, seconds: float) -> _Answer | None:
    """Run in a worker. None asks for the task again, with the job."""
    with _jobs_lock:
        job = _jobs.get(token, job)
        if job is None:
            return None
        _jobs[token] = job
        if len(_jobs) > KEPT_JOBS:
            _jobs.popitem(last=False)
    incumbent, context = Incumbent(job.form, cutoff), Context(Clock(seconds), job.wsat, job.stage_two)
    report = Attempter(job.form, job.given, job.start, incumbent, context)(task)
    return _Answer(report, incumbent.best, incumbent.near_miss, context.counts, context.blamed)


class RemoteAttempter:
    """Called from several threads, each of which waits for its own task. A lost task proves nothing."""

    def __init__(self, executor: Executor, job: Job, incumbent: Incumbent, context: Context) -> None:
        self._executor = executor
        self._job = job._replace(form=replace(job.form))  # without the cached columns
        self._incumbent = incumbent
        self._context = context
        self._token = os.urandom(16)
        self._failures = 0  # in a row
        self._warned = False
        self._patience = context.clock.elapsed + min(GREETING_SECONDS, context.clock.remaining / 3)
        # A pool forks at its first task. That must come before our threads, whose locks the children would inherit.
        try:
            self._greeting: Future[int] | None = executor.submit(int)
        except Exception:  # the first attempts will report it
            self._greeting = None

    @property
    def usable(self) -> bool:
        """Whether to send it the next attempt. A cluster without workers fails no task: it holds them all."""
        clock, greeting = self._context.clock, self._greeting
        while greeting is not None and not greeting.done() and clock.running:
            if clock.elapsed >= self._patience:
                if not self._warned:
                    self._warned = True
                    log.warning("no worker of the executor has answered; going on locally until one does")
                return False
            wait([greeting], timeout=0.05)
        return self._failures < MAX_FAILURES

    def close(self) -> None:
        if self._greeting is not None:
            self._greeting.cancel()

    def __call__(self, task: Task) -> Report:
        try:
            answer = self._send(task, None) or self._send(task, self._job)
        except PluginError:
            raise
        except (Exception, CancelledError) as error:
            self._failures += 1
            log.warning("the executor lost a task (%r)%s", error, "; going on without it" * (not self.usable))
            answer = None
        if answer is None:
            return Report(self._job.form.offset)
        self._failures = 0
        self._context.absorb(answer.counts, answer.blamed)
        if answer.best is not None:
            self._incumbent.offer(*answer.best)
        elif answer.near_miss is not None:
            self._incumbent.offer_near_miss(*answer.near_miss)
        return answer.report

    def _send(self, task: Task, job: Job | None) -> _Answer | None:
        clock = self._context.clock
        if not clock.running:
            return None
        seconds = min(0.9 * clock.remaining, max(LEAST_SECONDS, clock.elapsed / 2))
        future: Future[_Answer | None]
        future = self._executor.submit(_work, self._token, job, task, self._incumbent.cutoff, seconds)
        overdue = clock.elapsed + 2 * seconds + OVERDUE_SECONDS
        while not (future.done() or wait([future], timeout=0.05).done):
            if not clock.running:
                future.cancel()
                return None
            if clock.elapsed > overdue:
                future.cancel()
                raise TimeoutError("no worker has finished it")
        return future.result()
