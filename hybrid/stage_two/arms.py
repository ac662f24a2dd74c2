"""Drives the compiled searches a slice at a time, and reports what they find."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np

from ..core.context import Context
from ..core.form import UNSET, NormalForm, Partial
from ..local_search.cover import CoverSearch
from ..local_search.flips import FlipSearch
from ..local_search.repair import RepairSearch
from ..local_search.wsat import WsatSearch
from ..proofs.exhaustive import Exhaustive
from ..propagation.incumbent import Incumbent
from ..propagation.propagator import Propagator

Walk = CoverSearch | FlipSearch | RepairSearch | WsatSearch
FIRST_PATIENCE = 400  # passes over the form without progress, before the first restart


class Arm(Protocol):
    """One way to attack a form."""

    def advance(self, ticks: int) -> int | None:
        """Work for about this long. Return the ticks spent, or None if there is no more to do."""


class LocalSearchArm:
    """Runs a local search. It restarts ours when they stall; WSAT(PB) has Max-Flips for that."""

    def __init__(self, walk: Walk, start: Partial, incumbent: Incumbent, context: Context) -> None:
        self._walk = walk
        self._start = start
        self._incumbent = incumbent
        self._context = context
        self._patience = FIRST_PATIENCE * (walk.form.size + 10_000)
        self._restart_at = 0
        self._restarts = 0

    def advance(self, ticks: int) -> int | None:
        walk, incumbent = self._walk, self._incumbent
        began, steps, record = walk.ticks, walk.steps, (walk.best_violations, walk.best_cost)
        walk.goal, walk.cutoff = incumbent.bound, incumbent.cutoff
        if walk.ticks >= self._restart_at and not isinstance(walk, WsatSearch):
            walk.restart(self._next_start(), self._restarts)
            self._restarts += 1
            self._restart_at = walk.ticks + self._patience
            self._patience += self._patience // 4
        alive = walk.run(ticks)
        self._context.count(flips=walk.steps - steps)
        if (walk.best_violations, walk.best_cost) != record:
            self._restart_at = walk.ticks + self._patience
            if walk.best_violations:
                incumbent.offer_near_miss(walk.best_values(), walk.best_violations)
            else:
                incumbent.offer(walk.best_values(), walk.best_cost)
        return walk.ticks - began if alive else None

    def _next_start(self) -> Partial:
        """The given start first; then mostly the incumbent, and now and then a random one."""
        if self._restarts == 0:
            return self._start
        best = self._incumbent.best
        if best is not None and self._restarts % 3:
            return best.values.astype(np.int8)
        return np.full_like(self._start, UNSET)


class ExhaustiveArm:
    def __init__(self, form: NormalForm, incumbent: Incumbent, context: Context) -> None:
        self._incumbent = incumbent
        self._context = context
        self._state = Propagator(form, incumbent.cutoff)
        self._search = Exhaustive(self._state) if self._state.start_up() else None

    def advance(self, ticks: int) -> int | None:
        state, search, incumbent = self._state, self._search, self._incumbent
        began = state.ticks
        state.cutoff = min(state.cutoff, incumbent.cutoff)
        finished = search is None or search.run(ticks)
        if search is not None and search.found:
            incumbent.offer(search.solution(), search.best_cost)
        if not finished:
            return state.ticks - began
        if incumbent.best is None:
            self._context.blame(state.form.origin[state.evidence > 0])
        incumbent.prove(state.cutoff, "exhaustive search")
        return None


ArmMaker = Callable[[], Arm]
