"""Chooses the kinds of move and the annealing parameters that suit a form."""

from __future__ import annotations

import numpy as np

from ....core.arrays import UNSET, Partial
from ....core.form import NormalForm
from ...structure.colouring import read_colouring
from ...structure.grid import read_grid
from ...structure.partitions import read_partitions
from ...structure.roles import roles_of
from .annealer import Annealer
from .blocks import BlockShift, BlockSwap
from .cycles import Cycle
from .ejection_chain import EjectionChain
from .kempe import KempeChain
from .move import Move
from .parameters import MULTI_SCALE, PENALTY_DRIVEN, TEMPERATURE_DRIVEN, CoolingPlan
from .single import Nudge, Reassign, single_moves
from .state import State
from .steps import LARGE, SMALL, sampled_steps, written_steps
from .tables import PairTables

# Exchanges of these lengths are kinds of their own: a long one takes long, and when it is cold is never accepted.
CYCLES = ((2, 4), (5, 12), (13, 80))
CHAINS = ((1, 4), (5, 1000))
LEAST_SPREAD = 2  # of the large step over the small one, for cooling to have different costs to settle in turn
MOSTLY_TABLES = 0.5  # the rest of a form is at most this much of it
STEPS_PER_MEDIAN = 4  # the sampled steps are of single choices, and an exchange moves several
LEAST_CLOSED = 0.2  # of the cycles that are begun; in a tournament most close, and among crews' duties hardly any
ANY_COST = 100  # times a large step: a temperature at which only the invariant rows matter


class Neighbourhoods:
    """The structure that annealing's moves use in one form. All annealers of that form share it."""

    def __init__(self, form: NormalForm) -> None:
        self.tables = PairTables(form)
        searched, roles = self.tables.searched, roles_of(self.tables.searched)
        self.partitions = read_partitions(self.tables.rest, self.tables.roles)
        self.colouring = None if self.partitions else read_colouring(searched, roles)
        self.grid = read_grid(searched, roles)
        small_step, large_step = np.quantile(written_steps(searched, roles), [SMALL, LARGE]).tolist()
        is_graded = self.grid is not None and large_step > LEAST_SPREAD * small_step
        parameters = TEMPERATURE_DRIVEN if form.meetings else MULTI_SCALE if is_graded else PENALTY_DRIVEN
        self.plan = CoolingPlan(parameters, small_step, large_step)
        if form.tables or self.tables.rest.size < MOSTLY_TABLES * form.size:
            self.plan = self._sampled_plan()

    def plan_from(self, solution: Partial) -> CoolingPlan:
        """Return the plan for annealing from a solution. If cycles close from there, it keeps the crossing choices."""
        assert self.partitions is not None
        state = State(self.tables, 0)
        state.set_hard_penalties(self.plan.large_step, self.partitions.rows)
        any_cycle = Cycle(state, self.partitions, 2, CYCLES[-1][1])
        cycles = Annealer(state, EjectionChain(state), [], [any_cycle], TEMPERATURE_DRIVEN)
        if np.mean(sampled_steps(cycles, solution, ANY_COST * self.plan.large_step) > 0) < LEAST_CLOSED:
            return self.plan
        return self._sampled_plan()._replace(keeps_partitions=True)

    def annealer(self, plan: CoolingPlan, seed: int) -> Annealer:
        state = State(self.tables, seed)
        ejection, kept = EjectionChain(state), self.partitions if plan.keeps_partitions else None
        state.set_hard_penalties(plan.parameters.initial_penalty * plan.large_step, kept.rows if kept else [])
        singles, exchanges = (
            single_moves(state, ejection, reassigns=not self._has_only_conflicts()),
            self._exchanges(state),
        )
        if kept:
            exchanges += [Cycle(state, kept, *lengths) for lengths in CYCLES]
        if kept and kept.has_all_members:
            singles = [Nudge(state)] if len(state.loose) else []
        return Annealer(state, ejection, singles, exchanges, plan.parameters)

    def _sampled_plan(self) -> CoolingPlan:
        state, plan = State(self.tables, 0), self.plan._replace(parameters=TEMPERATURE_DRIVEN)
        if not self.tables.roles.groups:
            return plan
        walk = Annealer(state, EjectionChain(state), [Reassign(state)], [], TEMPERATURE_DRIVEN)
        start = np.full(state.form.variables, UNSET, np.int8)
        steps = sampled_steps(walk, start, ANY_COST * self.tables.whole.max_cost)
        small, median = np.quantile(steps[steps > 0], [SMALL, 0.5]).tolist() if steps.any() else (0, 0)
        return CoolingPlan(
            plan.parameters, max(plan.small_step, small), max(plan.large_step, STEPS_PER_MEDIAN * median)
        )

    def _has_only_conflicts(self) -> bool:
        """Whether the shortest Kempe chains are just the single moves that keep all constraints."""
        are_all_tabled = self.tables.roles.is_group_row.sum() == self.tables.first_row
        return self.colouring is not None and are_all_tabled and not self.tables.rest.has_unwritten

    def _exchanges(self, state: State) -> list[Move]:
        moves: list[Move] = []
        if self.colouring:
            moves += [KempeChain(state, self.colouring, *lengths) for lengths in CHAINS]
        if self.grid:
            moves.append(BlockSwap(state, self.grid))
        if self.grid and self.grid.is_sequence:
            moves.append(BlockShift(state, self.grid))
        return moves
