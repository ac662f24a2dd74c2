"""Annealing as an arm of the portfolio: how hot to start, how fast to cool, and where to start again."""

from __future__ import annotations

import math

import numpy as np

from ..core.form import NormalForm, segment_sums
from ..local_search.annealing import Annealer
from ..local_search.roles import Roles
from .arms import Search
from .board import Board
from .walks import run_and_report

FIRST_CYCLE = 40_000_000  # ticks to cool by a factor of e
GROWTH = 2.0
STAGE_TICKS = 500_000  # between changes of temperature
MELTED, FROZEN = 0.03, 0.0003  # the shares of chains accepted uphill between which the work is done
HURRY = 10  # how much faster it cools outside them


class CoolingArm:
    """Each cycle is slower than the last. No temperature is set by hand: the costs give a range wide enough for
    any problem, and the search hurries through the parts of it where it is melted or frozen.
    """

    def __init__(self, board: Board, seed: int) -> None:
        self._incumbent, self._context = board.folded, board.context
        steps = _cost_steps(board.folded.form, board.roles)
        self._hottest, self._coldest = float(np.quantile(steps, 0.9)) / 2, float(np.quantile(steps, 0.05)) / 8
        self._walk = Annealer(board.folded.form, board.roles, seed, 4 * self._hottest)
        self._walk.restart(board.start_in(board.folded))
        self._walk.temperature = self._hottest
        self._cycle = float(FIRST_CYCLE)
        self._cycles = 0
        self._active: list[float] = []

    def advance(self, ticks: int) -> int | None:
        walk = self._walk
        began = walk.ticks
        for _ in range(max(ticks // STAGE_TICKS, 1)):
            proposals, uphill = walk.proposals, walk.uphill
            walk.run(min(STAGE_TICKS, ticks))
            share = (walk.uphill - uphill) / max(walk.proposals - proposals, 1)
            self._heat = share if not hasattr(self, "_heat") else 0.8 * self._heat + 0.2 * share
            if is_active := FROZEN <= self._heat <= MELTED:
                self._active.append(walk.temperature)
            walk.temperature *= math.exp(-min(STAGE_TICKS, ticks) / self._cycle * (1 if is_active else HURRY))
            if walk.temperature < self._coldest:
                self._reheat()
        run_and_report(walk, 0, self._incumbent, self._context)
        return max(walk.ticks - began, 1)

    def _reheat(self) -> None:
        self._cycles += 1
        self._cycle *= GROWTH
        centre = self._incumbent.centre
        if centre is not None:
            self._walk.restart(centre.values.astype(np.int8))
        self._walk.temperature = self._active[0] if self._active else self._hottest
        self._active = []


def _cost_steps(form: NormalForm, roles: Roles) -> np.ndarray:
    """The amounts by which single moves change the cost."""
    price = (form.cost[roles.literal] - form.cost[roles.literal ^ 1]).astype(float)
    typical = np.where(form.once, 1, segment_sums(form.coefficient, form.start) / np.maximum(form.length, 1))
    members = price[roles.member]
    cheapest = np.minimum.reduceat(members, roles.group_start[:-1]) if len(members) else members
    cheapest = np.where(roles.may_be_empty, np.minimum(cheapest, 0), cheapest)
    within = members - np.repeat(cheapest, np.diff(roles.group_start))
    steps = np.abs(np.concatenate([within, price[(roles.group_of < 0) & (roles.upper > 0)], form.weight * typical]))
    return steps[steps > 0] if steps.any() else np.ones(1)


ANNEALING = Search(
    "annealing",
    CoolingArm,
    share=lambda board: (
        0 if not board.form.has_cost or not board.folded.form.rows else 2 if len(board.roles.member) else 0.5
    ),
    delay=lambda board: 0 if board.is_whole and board.form.has_cost else 100 * board.form.size,
    is_parallel=True,
)
