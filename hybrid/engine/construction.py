"""The first plan, before any presolve: a greedy pass over the choices, and a descent that goes on during set-up."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..core.arrays import UNSET, Indices, Partial
from ..core.checkpoints import interruptible
from ..core.context import Clock, Context
from .incumbent import Incumbent, Relay
from .parallel.threads import WorkerThreads
from .propagation.propagator import Propagator
from .propagation.residual import Residual
from .stage_two.local_searches import report
from .stage_two.shared_state import SharedState
from .stage_two.subsolver import SubsolverSpec
from .structure.roles import roles_of

NAME = "construction"
# In a smaller form, the other searches' own first descent ends before this one would be set up. Without a cost, that
# descent is the whole solve, and repair is the quicker for longer.
LEAST_SIZE, LEAST_SIZE_WITHOUT_COST = 50_000, 1_000_000
SLICE = 3_000_000  # ticks between two looks at the clock, some 10 ms
DESCENT_PASSES = 20  # over the form, before anything else is set up; also those between two reports
TEMPERATURE = 0.1  # of a small step of the cost: hardly a move goes uphill, but ties are broken at random
SHARE = 4  # of the portfolio's time, until annealing is set up


def construct(incumbent: Incumbent, context: Context, given: Indices, start: Partial, seed: int) -> Descent | None:
    """Offer a first plan if the form is large and has choices, and return the descent that goes on from there."""
    form = incumbent.form
    if form.size < (LEAST_SIZE if form.has_cost else LEAST_SIZE_WITHOUT_COST) or not context.clock.running:
        return None
    root = Propagator(form, form.max_cost + 1)
    if not (root.propagate_root() and root.assume(given)):
        return None
    if form.size < LEAST_SIZE_WITHOUT_COST and _has_settled_cost(root):
        return None
    with interruptible(context.clock):
        residual = Residual.of(root)
        if not roles_of(residual.form).groups:
            return None
    with context.phase(NAME, form.size), context.working(NAME, incumbent):
        context.note_residual(residual.form)
        with interruptible(context.clock):
            descent = Descent(Relay(residual, incumbent, assumes=True), context, start[residual.kept], seed)
        descent.begin()
    return descent


def _has_settled_cost(root: Propagator) -> bool:
    """Say whether propagation has settled all of the cost, as it does once a party's hosts are given."""
    form = root.form
    has_soft = form.max_cost > form.offset + form.cost.sum()
    return not has_soft and not form.absolute_cost[root.values == UNSET].any()


class Descent:
    """Annealing's single moves on the form as it is, at next to no temperature, and ruin and recreate."""

    def __init__(self, incumbent: Incumbent, context: Context, start: Partial, seed: int) -> None:
        from .local_search.annealing import annealer, ejection_chain, greedy, parameters, single, state, steps, tables

        self._incumbent, self._context, self._passes = incumbent, context, DESCENT_PASSES * incumbent.form.size
        as_rows = tables.PairTables(incumbent.form, reads_rows=False)
        form, cost_steps = incumbent.form, steps.written_steps(as_rows.searched, roles_of(as_rows.searched))
        by_tables = (form.tables.weight * form.tables.largest).max() if form.tables else 0
        large_step = float(max(np.quantile(cost_steps, steps.LARGE), by_tables))
        self._penalty = parameters.PENALTY_DRIVEN.initial_penalty * large_step
        self._state = state.State(as_rows, seed)
        self._state.temperature = TEMPERATURE * float(cost_steps.min())
        self._strict_penalty = form.max_cost - form.offset + 1  # no cost makes up for a broken row
        self._state.set_hard_penalties(self._strict_penalty, [])
        self._greedy = greedy.Greedy(self._state, start)
        ejection = ejection_chain.EjectionChain(self._state)
        moves = single.single_moves(self._state, ejection)
        self._annealer = annealer.Annealer(self._state, ejection, moves, [], parameters.PENALTY_DRIVEN)

    def begin(self) -> None:
        """Construct a plan, in both ways if there are fixed charges, and descend a little from the better one."""
        state, began = self._state, self._context.clock.elapsed
        if not self._construct(amortises=False):
            return
        self._context.start_seconds = self._context.clock.elapsed - began
        if self._greedy.has_fixed_charges:
            if not self._construct(amortises=True):
                return
            state.restart(state.best_values().astype(np.int8))
        state.set_hard_penalties(self._penalty, [])
        self._descend(self._passes, self._context.clock)

    def _construct(self, *, amortises: bool) -> bool:
        """Return whether there was time to finish."""
        self._greedy.begin(amortises)
        while not self._greedy.run(SLICE):
            if not self._context.clock.running:
                return False
        report(self._state, self._incumbent)
        return True

    @property
    def plan(self) -> Partial:
        """The best assignment so far, in the variables of the form that it was made for. It need not be a solution."""
        return self._incumbent.expand(self._state.best_values()).astype(np.int8)

    @contextmanager
    def meanwhile(self, workers: int) -> Iterator[None]:
        """Go on descending on another thread during this block, if there is more than one worker."""
        clock = self._context.clock.part(1)

        def descend() -> None:
            with self._context.working(NAME, self._incumbent):
                while clock.running and self._descend(self._passes, clock):
                    pass

        with WorkerThreads(clock, self._incumbent) as threads:
            if workers > 1:
                threads.beside(descend)
            yield

    def as_subsolver(self) -> SubsolverSpec:
        """Join a portfolio, in which it keeps the plan improving until annealing takes over."""
        waiting = [self]  # the portfolio's slot is to hold the last reference, so that its memory goes when that does

        def make(shared: SharedState, _seed: int) -> _UntilAnnealing:
            return _UntilAnnealing(waiting.pop(), shared)

        return SubsolverSpec(NAME, make, share=lambda _: SHARE)

    def advance(self, ticks: int) -> int:
        return self._descend(max(ticks, self._passes), self._context.clock)

    def _descend(self, ticks: int, clock: Clock) -> int:
        """Return the ticks spent, which are none once the plan meets the bound."""
        state = self._state
        began, steps, state.target_cost = state.ticks, state.steps, self._incumbent.bound
        while state.ticks - began < ticks and clock.running and not self._meets_bound():
            self._annealer.run(min(SLICE, ticks))
            if self._greedy.has_fixed_charges and not self._meets_bound():  # no single move saves a shared charge
                state.set_hard_penalties(self._strict_penalty, [])
                self._greedy.ruin_and_recreate(min(SLICE, ticks))
                state.set_hard_penalties(self._penalty, [])
            if not state.best_violations and self._incumbent.reference is None:  # the first solution does not wait
                report(state, self._incumbent)
        self._context.count(flips=state.steps - steps)
        report(state, self._incumbent)
        return state.ticks - began

    def _meets_bound(self) -> bool:
        return not self._state.hard_count and self._state.cost <= self._state.target_cost


class _UntilAnnealing:
    def __init__(self, descent: Descent, shared: SharedState) -> None:
        self._descent, self._shared = descent, shared

    def advance(self, ticks: int) -> int | None:
        return None if self._shared.is_annealing else self._descent.advance(ticks) or None
