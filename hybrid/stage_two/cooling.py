"""Annealing as an arm of the portfolio: how hot to start, how fast to cool, and where to start again."""

from __future__ import annotations

import math

import numpy as np

from ..core.form import NormalForm, segment_sums
from ..local_search.annealing import Annealer
from ..local_search.structure import Structure
from .arms import Search, before_presolve
from .board import Board
from .walks import run_and_report

FIRST_PACE = 25_000_000  # ticks to cool by a factor of e
GROWTH = 2.0  # of the pace from cycle to cycle, so that the last one has half of the time
STAGE_TICKS = 500_000  # between changes of temperature
MELTED, FROZEN = 0.04, 0.0004  # the shares of chains accepted uphill between which the work is done
PATIENT_URGENCY = 2.5
SMOOTHING = 0.2  # of that share, per stage: one stage has too few chains to measure it
HURRY = 10  # how much faster it cools outside them
LAST_CYCLE = 7  # times as long as the one before; with less time than that left, one cycle takes it all


class CoolingArm:
    """Each cycle is slower than the last. No temperature is set by hand: the costs give a range wide enough for
    any problem, and the search hurries through the parts of it where it is melted or frozen.
    """

    def __init__(self, board: Board, seed: int) -> None:
        self._board, self._incumbent, self._context = board, board.folded, board.context
        steps = _cost_steps(board.folded.form, board.structure)
        self._hottest, self._coldest = float(np.quantile(steps, 0.9)) / 2, float(np.quantile(steps, 0.05)) / 20
        self._walk = Annealer(board.folded.form, board.structure, seed, 4 * self._hottest)
        self._walk.restart(board.start_in(board.folded))
        self._walk.temperature = self._hottest
        self._pace = float(FIRST_PACE)
        self._heat = 1.0
        self._active: list[float] = []  # the temperatures of this cycle that were worth their time
        self._began = self._context.clock.elapsed
        self._may_plan = board.is_whole and not board.context.is_repeatable
        self._last_cycle: tuple[float, float, float] | None = None  # its seconds, and its first and last temperature

    @property
    def urgency(self) -> float:
        """It earns nothing while it is hot, and where the LP is no guide it is the likeliest to win in the end."""
        return 1 if self._board.has_narrow_gap or not len(self._board.structure.member) else PATIENT_URGENCY

    def advance(self, ticks: int) -> int | None:
        walk, stage = self._walk, min(STAGE_TICKS, ticks)
        began = walk.ticks
        for _ in range(ticks // stage):
            proposals, uphill = walk.proposals, walk.uphill
            walk.run(stage)
            self._heat += SMOOTHING * ((walk.uphill - uphill) / max(walk.proposals - proposals, 1) - self._heat)
            self._cool(stage)
        run_and_report(walk, 0, self._incumbent, self._context)
        return max(walk.ticks - began, 1)

    def _cool(self, ticks: int) -> None:
        walk = self._walk
        if self._last_cycle is not None:
            seconds, first, last = self._last_cycle
            walk.temperature = last * (first / last) ** (1.1 * self._context.clock.remaining / seconds - 0.1)
            return
        if is_active := FROZEN <= self._heat <= MELTED:
            self._active.append(walk.temperature)
        walk.temperature *= math.exp(-ticks / self._pace * (1 if is_active else HURRY))
        if walk.temperature < self._coldest:
            self._reheat()

    def _reheat(self) -> None:
        walk, clock, centre = self._walk, self._context.clock, self._incumbent.centre
        run_and_report(walk, 0, self._incumbent, self._context)
        if centre is not None and (walk.best_violations or centre.cost <= walk.best_cost):
            walk.restart(centre.values.astype(np.int8))
        active = self._active or [self._hottest, self._coldest]
        walk.temperature, self._active, self._heat = active[0], [], MELTED
        if self._may_plan and 0 < clock.remaining < LAST_CYCLE * (clock.elapsed - self._began):
            self._last_cycle = clock.remaining, active[0], active[-1]
        self._pace, self._began = self._pace * GROWTH, clock.elapsed


def _cost_steps(form: NormalForm, structure: Structure) -> np.ndarray:
    """The amounts by which single moves change the cost."""
    price = (form.cost[structure.literal] - form.cost[structure.literal ^ 1]).astype(float)
    typical = np.where(form.once, 1, segment_sums(form.coefficient, form.start) / np.maximum(form.length, 1))
    members = price[structure.member]
    cheapest = np.minimum.reduceat(members, structure.group_start[:-1]) if len(members) else members
    cheapest = np.where(structure.may_be_empty, np.minimum(cheapest, 0), cheapest)
    within = members - np.repeat(cheapest, np.diff(structure.group_start))
    steps = np.abs(
        np.concatenate([within, price[(structure.group_of < 0) & (structure.upper > 0)], form.weight * typical])
    )
    return steps[steps > 0] if steps.any() else np.ones(1)


ANNEALING = Search(
    "annealing",
    CoolingArm,
    share=lambda board: (
        0 if not board.form.has_cost or not board.folded.form.rows else 2 if len(board.structure.member) else 0.5
    ),
    delay=lambda board: before_presolve(board) if board.is_presolved else 100 * board.form.size,
    is_parallel=True,
)
