"""Annealing as an arm of the portfolio: where each cycle starts, and when its solutions are passed on."""

from __future__ import annotations

import numpy as np

from ...core.form import Partial
from ..local_search.annealing.parameters import Plan
from ..local_search.annealing.schedule import Schedule
from .local_searches import report
from .shared_state import Board
from .subsolver import Search, before_presolve

STAGE_TICKS = 500_000  # between changes of temperature
SHARE_WITHOUT_COST = 0.25  # against 1 for repair, which is several times faster on most hard rules on meetings
LEAST_URGENCY = 4  # some two thirds of the time, until other searches earn theirs
EXCHANGING_URGENCY = 30  # where exchanges earn all of its time, no search by single flips comes near it


class CoolingArm:
    def __init__(self, board: Board, seed: int) -> None:
        self._board, self._incumbent, self._context, self._seed = board, board.folded, board.context, seed
        self._awaits_solution = board.repertoire.partitions is not None
        self._is_hemmed_in = False  # by crossing choices that no cycle gets through, and single moves hardly do
        self._set_up(board.repertoire.plan, board.start_in(board.folded))

    def _set_up(self, plan: Plan, start: Partial) -> None:
        self._annealer, self._temperament = self._board.repertoire.annealer(plan, self._seed), plan.temperament
        self._state = self._annealer.state
        self._state.restart(start)
        clock = self._context.clock if self._board.is_whole and not self._context.is_repeatable else None
        self._schedule = Schedule(plan, self._state.form.size, clock)

    @property
    def urgency(self) -> float:
        """It earns nothing while it is hot, and where the LP is no guide it is the likeliest to win in the end."""
        board = self._board
        if board.has_narrow_gap or self._is_hemmed_in or not (board.structure.groups and board.form.has_cost):
            return 1
        return LEAST_URGENCY + EXCHANGING_URGENCY * self._annealer.exchanges_share() ** 2

    def advance(self, ticks: int) -> int | None:
        if self._awaits_solution and (centre := self._incumbent.centre) is not None:
            self._awaits_solution, solution = False, centre.values.astype(np.int8)
            if (plan := self._board.repertoire.plan_from(solution)).keeps_partitions:
                self._set_up(plan, solution)
            self._is_hemmed_in = not plan.keeps_partitions
        state, stage, temperament = self._state, min(STAGE_TICKS, ticks), self._temperament
        began, steps, state.goal = state.ticks, state.steps, self._incumbent.bound
        for _ in range(ticks // stage):
            state.temperature = self._schedule.temperature
            self._annealer.ease = temperament.ease * self._schedule.left**temperament.calming
            self._annealer.run(stage)
            if self._schedule.advance(stage):
                self._begin_cycle()
        self._context.count(flips=state.steps - steps)
        report(state, self._incumbent)
        return max(state.ticks - began, 1)

    def _begin_cycle(self) -> None:
        report(self._state, self._incumbent)
        if (centre := self._incumbent.centre) is not None:
            self._state.restart(centre.values.astype(np.int8))


def _share(board: Board) -> float:
    if not board.form.has_cost:
        return SHARE_WITHOUT_COST if board.form.meetings else 0
    if not board.form.meetings and not board.folded.form.rows:
        return 0
    return 2 if board.structure.groups else 0.5


ANNEALING = Search(
    "annealing",
    CoolingArm,
    _share,
    delay=lambda board: before_presolve(board) if board.is_presolved else 100 * board.form.extent,
    is_parallel=True,
)
