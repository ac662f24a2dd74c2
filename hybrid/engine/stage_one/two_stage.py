"""The two-stage loop: select, attempt, and come back to what is undecided."""

from __future__ import annotations

import heapq
import itertools
import logging
import random
import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from ...core.arrays import Indices
from ...core.context import Context
from ..incumbent import Incumbent
from .attempt import Attempt, Report, Task
from .sources import Source

log = logging.getLogger(__name__)

TURN_TICKS = 100_000  # Python's part of a turn
FIRST_EFFORT = 100  # passes over the residual, for a new selection
MAX_EFFORT = 2**40  # centuries; a plugged-in stage two that gives up at once would double it past any float
PROPOSAL_EFFORT = 5  # charged for asking, so that a source with nothing new cannot starve the revisits
PROPOSALS = 30  # at most so many come between two revisits
MAX_SEEN = 200_000  # selections remembered; to forget one only risks trying it again
UNKNOWN_VIOLATIONS = 10
COMPARED = 15  # from the top of the heap, where the closest are
MAX_SURCHARGE = 8  # first efforts; new selections still get a tenth of the time


@dataclass(eq=False, repr=False)
class _Candidate:
    """A selection that may still hold a better solution."""

    literals: Indices
    key: bytes
    bound: int
    effort: int = FIRST_EFFORT  # of its next attempt
    violations: int | None = None
    queued: bool = False

    @property
    def rank(self) -> int:
        """Its place in the queue. Selections that came closest get most time, but each one's turn comes."""
        return self.effort * (1 + (UNKNOWN_VIOLATIONS if self.violations is None else self.violations)) ** 2


class TwoStageSearch:
    """The loop over selections. Half its effort goes to new ones, and half to those that are undecided.

    Any number of threads may call `advance` or `step`.
    """

    def __init__(
        self,
        make_attempt: Callable[[], Attempt],
        incumbent: Incumbent,
        context: Context,
        seed: int,
        name: str,
        source: Source,
    ) -> None:
        self.name, self.make_attempt = name, make_attempt
        self._idle_attempts: list[Attempt] = []
        self._source = source
        self._incumbent = incumbent
        self._context = context
        self._seeds = random.Random(seed)
        self._seen: dict[bytes, Report | None] = {}
        self._undecided: list[tuple[int, int, _Candidate]] = []
        self._open_bounds: Counter[int] = Counter()
        self._arrival = itertools.count()
        self._credit = 0  # effort on new selections, less effort on revisits
        self._in_flight = 0
        self._lock = threading.Lock()

    def advance(self, ticks: int = 0) -> int | None:
        """Take one turn, however long that is, with an `Attempt` that no other thread is using."""
        with self._lock:
            attempt = self._idle_attempts.pop() if self._idle_attempts else self.make_attempt()
        spent = self.step(attempt)
        self._idle_attempts.append(attempt)
        return spent

    def step(self, attempt: Attempt, *, selects: bool = True) -> int | None:
        """Take one turn of the two-stage loop. Return the ticks spent, or None if there is nothing left to try.

        A thread that never selects is an extra one, and takes nothing from the new selections' half.
        """
        with self._lock:
            candidate = (self._revisit() or self._select()) if selects else self._revisit(is_extra=True)
            self._raise_bound()
            if candidate is None and self._source.is_exhausted and not (self._in_flight or self._undecided):
                return None
            task = candidate and self._assign(candidate)
        if candidate and task:
            report = attempt(task)
            with self._lock:
                self._record(candidate, report, first=task.effort == FIRST_EFFORT)
                self._raise_bound()
            return TURN_TICKS + report.ticks
        if self._in_flight or not selects:
            self._context.clock.sleep(0.0005 if selects else 0.01)
        return TURN_TICKS

    def _revisit(self, *, is_extra: bool = False) -> _Candidate | None:
        while self._undecided:
            candidate = self._undecided[0][2]
            is_due = is_extra or self._source.is_exhausted or self._credit >= candidate.effort
            if candidate.bound < self._incumbent.cutoff and not is_due:
                return None
            heapq.heappop(self._undecided)
            candidate.queued = False
            if candidate.bound < self._incumbent.cutoff:
                self._credit -= 0 if is_extra else candidate.effort
                return candidate
        return None

    def _select(self) -> _Candidate | None:
        if self._source.is_exhausted:
            return None
        self._credit += max(PROPOSAL_EFFORT, self._undecided[0][2].effort // PROPOSALS if self._undecided else 0)
        literals = self._source.propose()
        if literals is None:
            return None
        key = self._source.key(literals)
        if key in self._seen:
            if earlier := self._seen[key]:
                self._tell(literals, earlier)
            return None
        if len(self._seen) >= MAX_SEEN:
            self._seen.clear()
        self._seen[key] = None
        self._credit += FIRST_EFFORT
        self._context.count(selections=1)
        candidate = _Candidate(literals, key, self._incumbent.bound)
        self._open_bounds[candidate.bound] += 1
        return candidate

    def _assign(self, candidate: _Candidate) -> Task:
        task = Task(candidate.literals, candidate.effort, self._seeds.getrandbits(63))
        self._in_flight += 1
        self._context.count(attempts=1)
        candidate.effort = min(2 * candidate.effort, MAX_EFFORT)
        is_last = self._source.is_exhausted and not self._undecided
        if is_last or (candidate.violations and not self._context.is_repeatable):
            self._queue(candidate)  # another worker does better to join in, with its own seed, than to try a worse one
        return task

    def _record(self, candidate: _Candidate, report: Report, *, first: bool) -> None:
        self._in_flight -= 1
        log.debug("selection %s: %s", candidate.literals, report)
        if report.cost is not None:
            candidate.violations = 0
        elif report.violations is not None:
            candidate.violations = report.violations
        self._rebound(candidate, max(candidate.bound, report.bound))
        if first:
            self._credit += self._surcharge(report)
            self._seen[candidate.key] = report
            self._tell(candidate.literals, report)
        if candidate.bound < self._incumbent.cutoff:
            self._queue(candidate)
        elif report.cost is None:
            self._context.count(refuted=1)

    def _surcharge(self, report: Report) -> int:
        """Return the extra effort to charge for a new selection that has stayed far behind the closest old one."""
        if report.violations is None or not self._undecided:
            return 0
        contenders = (old.violations for *_, old in self._undecided[:COMPARED] if old.bound < self._incumbent.cutoff)
        closest = min(filter(None, contenders), default=report.violations)
        return FIRST_EFFORT * min(max(report.violations // closest - 1, 0), MAX_SURCHARGE)

    def _tell(self, literals: Indices, report: Report) -> None:
        self._source.tell(literals, report, refuted=report.cost is None and report.bound >= self._incumbent.cutoff)

    def _queue(self, candidate: _Candidate) -> None:
        if not candidate.queued:
            candidate.queued = True
            heapq.heappush(self._undecided, (candidate.rank, next(self._arrival), candidate))

    def _rebound(self, candidate: _Candidate, bound: int) -> None:
        self._open_bounds[candidate.bound] -= 1
        if not self._open_bounds[candidate.bound]:
            del self._open_bounds[candidate.bound]
        candidate.bound = bound
        self._open_bounds[bound] += 1

    def _raise_bound(self) -> None:
        if self._source.frontier > self._incumbent.bound:
            bound = min([self._source.frontier, *self._open_bounds])
            self._incumbent.prove(bound, "enumeration", derivations=self._source.derivations)
