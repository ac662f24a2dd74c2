"""Annealing as a subsolver of the portfolio: where each cycle starts, and when its solutions are passed on."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...core.arrays import Partial
from ...core.limits import HUGE
from ..structure.roles import roles_of
from .local_searches import report
from .shared_state import SharedState
from .subsolver import SubsolverSpec, before_presolve

if TYPE_CHECKING:
    from ..local_search.annealing.parameters import CoolingPlan

STAGE_TICKS = 500_000  # between changes of temperature
LARGE = 50_000  # a form with tables or meetings counts as huge from this size on, since those are not in its size
REPORT_PASSES = 20  # over the form between two reports at least, each of which takes a few to map back and verify
SHARE_WITHOUT_COST = 0.25  # against 1 for repair, which is several times faster on most hard rules on meetings
LEAST_PRIORITY = 4  # some two thirds of the time, until other searches earn theirs
EXCHANGING_PRIORITY = 30  # where exchanges earn all of its time, no search by single flips comes near it


class AnnealingSubsolver:
    def __init__(self, shared: SharedState, seed: int) -> None:
        self._shared, self._incumbent, self._context, self._seed = shared, shared.folded, shared.context, seed
        self._awaits_solution = shared.neighbourhoods.partitions is not None
        self._is_immobile = False  # by crossing choices that no cycle gets through, and single moves hardly do
        # A huge form's first cycle is too short to start from nothing, and its solutions are slow to verify.
        self._is_huge = shared.form.size >= (LARGE if shared.form.has_unwritten else HUGE)
        reference = shared.folded.reference if self._is_huge else None
        start = shared.start_in(shared.folded) if reference is None else reference.values.astype(np.int8)
        self._set_up(shared.neighbourhoods.plan, start)
        shared.is_annealing = True

    def _set_up(self, plan: CoolingPlan, start: Partial) -> None:
        from ..local_search.annealing.schedule import Schedule  # an easy solve never anneals

        self._annealer, self._parameters = self._shared.neighbourhoods.annealer(plan, self._seed), plan.parameters
        self._state = self._annealer.state
        self._state.restart(start)
        clock = self._context.clock if self._shared.is_whole and not self._context.is_repeatable else None
        self._schedule = Schedule(plan, self._state.form.size, clock)

    @property
    def priority(self) -> float:
        """The factor on its share. It earns nothing while hot, but is the likeliest to win where the LP is no guide."""
        shared = self._shared
        has_costly_choices = roles_of(shared.folded.form).groups and shared.form.has_cost
        if shared.has_narrow_gap or self._is_immobile or not has_costly_choices:
            return 1
        return LEAST_PRIORITY + EXCHANGING_PRIORITY * self._annealer.exchanges_share() ** 2

    def advance(self, ticks: int) -> int | None:
        if self._awaits_solution and (reference := self._incumbent.reference) is not None:
            self._awaits_solution, solution = False, reference.values.astype(np.int8)
            if (plan := self._shared.neighbourhoods.plan_from(solution)).keeps_partitions:
                self._set_up(plan, solution)
            self._is_immobile = not plan.keeps_partitions
        state, stage, parameters = self._state, min(STAGE_TICKS, ticks), self._parameters
        began, steps, state.target_cost = state.ticks, state.steps, self._incumbent.bound
        for _ in range(max(ticks, REPORT_PASSES * state.form.size * self._is_huge) // stage):
            if not self._context.clock.running:
                break
            state.temperature = self._schedule.temperature
            self._annealer.decay = parameters.decay * self._schedule.left**parameters.decay_exponent
            self._annealer.run(stage)
            if self._schedule.advance(stage):
                self._begin_cycle()
        self._context.count(flips=state.steps - steps)
        report(state, self._incumbent)
        return max(state.ticks - began, 1)

    def _begin_cycle(self) -> None:
        report(self._state, self._incumbent)
        if (reference := self._incumbent.reference) is not None:
            self._state.restart(reference.values.astype(np.int8))


def _share(shared: SharedState) -> float:
    form = shared.form
    if not form.has_cost:
        share = 1 if form.tables else SHARE_WITHOUT_COST if form.meetings else 0
    elif not form.has_unwritten and not shared.folded.form.rows:
        share = 0
    else:
        share = 2 if roles_of(shared.folded.form).groups else 0.5
    shared.is_annealing |= not share
    return share


def _delay(shared: SharedState) -> int:
    if shared.form.tables:  # no other search keeps them
        return 0
    return before_presolve(shared) if shared.is_presolved else 100 * shared.form.extent


ANNEALING = SubsolverSpec("annealing", AnnealingSubsolver, _share, delay=_delay, is_parallel=True)
