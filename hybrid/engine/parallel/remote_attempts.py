"""Attempts on an executor's workers, for a solve in which only given selections or a given stage two may be used."""

from __future__ import annotations

from typing import NamedTuple

from ...core.arrays import Indices, Partial
from ...core.context import Clock, Context, ResidualSolver
from ...core.form import NormalForm
from ...core.settings import Wsat
from ..incumbent import Found, Incumbent, NearMiss
from ..stage_one.attempt import Attempter, Report, Task
from .channel import Channel

LEAST_SECONDS = 2.0  # a task cannot be recalled, so it may only last this long, or half the solve so far


class Job(NamedTuple):
    """What all tasks of a solve share."""

    form: NormalForm
    given: Indices
    start: Partial
    wsat: Wsat | None
    stage_two: ResidualSolver | None


class Findings(NamedTuple):
    """What a worker brings home."""

    best: Found | None
    near_miss: NearMiss | None
    counts: dict[str, int]
    blamed: set[int]

    def add_to(self, incumbent: Incumbent, context: Context) -> None:
        context.absorb(self.counts, self.blamed)
        if self.best is not None:
            incumbent.offer(*self.best)
        elif self.near_miss is not None:
            incumbent.offer_near_miss(*self.near_miss)


def attempt_remotely(channel: Channel[Job], incumbent: Incumbent, context: Context, task: Task) -> Report:
    """Have a worker make one attempt. If the task is lost, the report proves nothing."""
    clock = context.clock
    seconds = min(0.9 * clock.remaining, max(LEAST_SECONDS, clock.elapsed / 2))
    answer = channel.ask(_attempt, seconds, task, incumbent.cutoff)
    if answer is None:
        return Report(incumbent.form.offset)
    answer[1].add_to(incumbent, context)
    return answer[0]


def _attempt(job: Job, seconds: float, task: Task, cutoff: int) -> tuple[Report, Findings]:
    incumbent, context = Incumbent(job.form, cutoff), Context(Clock(seconds), job.wsat, job.stage_two)
    report = Attempter(job.form, job.given, job.start, incumbent, context)(task)
    return report, Findings(incumbent.best, incumbent.near_miss, context.counts, context.blamed)
