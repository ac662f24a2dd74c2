"""Stage two: shares the time on one form among the searches that suit it, by what each achieves."""

from __future__ import annotations

import math
import random
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...core.arrays import UNSET, Partial
from ...core.checkpoints import StoppedError, interruptible
from ...core.context import TICKS_PER_SECOND, Context
from ..incumbent import Incumbent
from . import annealing, local_searches, on_rows
from .shared_state import SharedState
from .subsolver import Subsolver, SubsolverSpec

MIN_SLICE, MAX_SLICE = 100_000, 10_000_000  # ticks; the longest is some 30 ms
REWARD = 1.5  # the shares that success can earn, against 1 for all the first shares together
MEMORY = 0.4  # credit fades over this part of the time so far
BOUND_CREDIT = 0.5  # for closing the whole gap from below; a better solution earns about 1
STEP_TICKS = 25_000  # Python's part of a slice
TREND = 0.3  # how far each gain moves the typical one: it forgets within a few, as gains shrink fast
LEAST_SAMPLE = 0.02  # of the time so far, over which a rate is taken at least; one lucky slice is no rate
LEAST_CREDIT = 0.01  # where all credit has faded below this, the first shares rule again
WAIT = 0.02  # of the time so far, before a search that waits for another's result is asked again
SET_UP_SECONDS = 3e-7  # per entry of the form: what a search may take to start, and the clock cannot stop
SECOND_COPY = 30_000_000  # how far a busy search must be ahead of its turn for another copy of it to start


@dataclass(eq=False, repr=False)
class _Slot:
    spec: SubsolverSpec
    share: float
    due: float  # the slot with the least goes next; work adds to it, in inverse proportion to the share
    idle: list[Subsolver] = field(default_factory=list)
    priority: float = 1
    running: int = 0
    spent: float = 0
    credit: float = 0  # both fade
    recent: float = 0


class Portfolio:
    """Runs subsolvers in slices, and gives more time to those that improve the solution or the bound.

    Any number of threads may call `step`. With one, the same seed always takes the same path.
    """

    def __init__(
        self,
        incumbent: Incumbent,
        context: Context,
        seed: int,
        *,
        start: Partial | None = None,
        is_whole: bool = True,
        extra: Sequence[SubsolverSpec] = (),
    ) -> None:
        self.spent = 0
        start = np.full(incumbent.form.variables, UNSET, np.int8) if start is None else start
        self.shared = SharedState(incumbent, context, start, is_whole=is_whole)
        self._seeds = random.Random(seed)
        self._waiting = [*extra, *_subsolvers_for(self.shared)]
        self._slots: list[_Slot] = []
        self._is_timed = is_whole and not context.is_repeatable
        self._being_made = 0  # subsolvers
        self._typical_gain = 0.0  # as a logarithm
        self._lock = threading.Lock()
        self._admitting = threading.Lock()

    def run(self, ticks: int) -> None:
        """Step on this thread until the form is settled or the budget is spent."""
        shared = self.shared
        while self.spent < ticks and not shared.plain.settled and shared.context.clock.running and self.step():
            pass

    def step(self) -> bool:
        """Give the search that is due one slice. False means that none has anything left to do."""
        try:
            return self._step()
        except StoppedError:  # in the middle of a set-up
            return False

    def _step(self) -> bool:
        incumbent, context = self.shared.plain, self.shared.context
        self._admit()
        with self._lock:
            slot = self._next()
            if slot is not None:
                slot.running += 1
                self._being_made += not slot.idle
                subsolver, seed = slot.idle.pop() if slot.idle else None, self._seeds.getrandbits(64)
        if slot is None:
            context.clock.sleep(0.001 if self._slots or self._waiting else 0)
            return bool(self._slots or self._waiting)
        with context.working(slot.spec.name, incumbent.top) as work:
            subsolver = subsolver or self._make(slot.spec, seed)
            if not context.clock.running:  # making a subsolver takes a pass over the form
                return False
            cutoff, bound = incumbent.cutoff, incumbent.bound
            began = time.perf_counter()
            spent = subsolver.advance(int(min(max(slot.spent // 2, MIN_SLICE, 4 * incumbent.form.size), MAX_SLICE)))
        if spent == 0 and self._is_timed:
            context.clock.sleep(0.0002)  # a thread that only asks would keep the GIL from those that work
        with self._lock:
            slot.running -= 1
            if spent is None:
                self._slots = [other for other in self._slots if other is not slot]
                return True
            slot.idle.append(subsolver)
            slot.priority = getattr(subsolver, "priority", 1)
            if not spent:  # it waits for another's result
                soonest = min((other.due for other in self._slots if other is not slot), default=0)
                slot.due = max(slot.due, soonest) + MIN_SLICE + WAIT * self.spent
                self.spent += STEP_TICKS
                return True
            ticks = (time.perf_counter() - began) * TICKS_PER_SECOND if self._is_timed else spent + STEP_TICKS
            gap = max(min(cutoff, incumbent.cutoff) - bound, work.rise, 1)
            self._account(slot, ticks, self._credit(work.gain) + BOUND_CREDIT * work.rise / gap)
        return True

    def _admit(self) -> None:
        """Ask the subsolvers whose delay is over whether they apply. One thread does, as it may take a presolve."""
        if not self._waiting or self._being_made or not self._admitting.acquire(blocking=False):
            return
        try:
            for spec in self._waiting:
                if spec.delay(self.shared) <= self.spent and self._has_time_to_set_up():
                    share = self._ask(spec)
                    if spec.proves and share >= 1 and not self.spent:  # it may well need no other
                        return
            if self._waiting and not self._slots:
                self._ask(min(self._waiting, key=lambda spec: spec.delay(self.shared)))
        finally:
            self._admitting.release()

    def _make(self, spec: SubsolverSpec, seed: int) -> Subsolver:
        with self.shared.phase(f"setting up {spec.name}"), interruptible(self.shared.context.clock):
            subsolver = spec.make(self.shared, seed)
        with self._lock:
            self._being_made -= 1
        return subsolver

    def _ask(self, spec: SubsolverSpec) -> float:
        with interruptible(self.shared.context.clock):
            share = spec.share(self.shared)
        with self._lock:
            self._waiting = [other for other in self._waiting if other is not spec]
            if share:
                self._slots.append(_Slot(spec, share, min((slot.due for slot in self._slots), default=0)))
        return share

    def _has_time_to_set_up(self) -> bool:
        context = self.shared.context
        needed = max(SET_UP_SECONDS * self.shared.form.size, context.start_seconds * self.shared.is_whole)
        return context.clock.running and context.clock.remaining > needed

    def _next(self) -> _Slot | None:
        """Return the slot that is due. While another thread sets a search up, one that needs no set-up goes first."""
        ready = [slot for slot in self._slots if not slot.running or slot.spec.is_parallel]
        if self._being_made or self._admitting.locked():
            ready = [slot for slot in ready if slot.idle] or ready
        return min(ready, key=lambda slot: slot.due + SECOND_COPY * slot.running * len(self._slots), default=None)

    def _credit(self, gain: int) -> float:
        """Return the credit for an improvement, by its size beside recent ones, since the first are huge and easy."""
        if not gain:
            return 0
        size = math.log(gain)
        credit = 2 / (1 + math.exp(min(self._typical_gain - size, 50)))
        self._typical_gain += TREND * (size - self._typical_gain)
        return credit

    def _account(self, slot: _Slot, ticks: float, credit: float) -> None:
        self.spent += int(ticks)
        kept = math.exp(-ticks / (MEMORY * self.spent + MAX_SLICE))
        for other in self._slots:
            other.credit, other.recent = other.credit * kept, other.recent * kept
        slot.spent, slot.credit, slot.recent = slot.spent + ticks, slot.credit + credit, slot.recent + ticks
        least_sample = LEAST_SAMPLE * self.spent + MIN_SLICE
        rates = {other: other.credit / (other.recent + least_sample) for other in self._slots}
        earned = rates.get(slot, 0) / (sum(rates.values()) + LEAST_CREDIT / least_sample)
        first = slot.share * slot.priority / sum(other.share * other.priority for other in {*self._slots, slot})
        slot.due += ticks / (first + REWARD * earned)


def _subsolvers_for(shared: SharedState) -> Sequence[SubsolverSpec]:
    if shared.form.has_unwritten:
        repair = () if shared.form.tables else (local_searches.REPAIR,)
        return *repair, annealing.ANNEALING, on_rows.on_rows(_on_rows_alone)
    from . import registry  # an easy problem with meetings is solved in less time than these take to load

    if shared.context.wsat:
        return registry.PUBLISHED
    return registry.FOR_THE_WHOLE if shared.is_whole else registry.FOR_RESIDUALS


def _on_rows_alone(view: Incumbent, shared: SharedState, seed: int) -> Portfolio:
    start = np.pad(shared.start, (0, view.form.variables - len(shared.start)), constant_values=UNSET)
    return Portfolio(view, shared.context, seed, start=start, is_whole=shared.is_whole)
