"""LP-based branch and bound, with reduced-cost fixing, propagation and pseudo-cost branching."""

from __future__ import annotations

import heapq
import itertools
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Indices, Mask, literals_of
from ...core.context import Context
from ...core.form import NormalForm
from ..incumbent import Incumbent
from ..propagation.propagator import Propagator
from .relaxation import Relaxation
from .root_lp import pivot_ticks

NODE_TICKS = 150_000  # what Python and HiGHS spend on a node before any pivot
INTEGRAL = 1e-6
NOTHING = np.empty(0, np.int32)


@dataclass(slots=True)
class _TreeNode:
    parent: _TreeNode | None
    literals: Indices  # what it fixes beyond its parent; the branching literal is last
    bound: int
    value: float = 0.0  # the parent's LP value
    distance: float = 0.0  # how far the branching literal was from true in the parent's LP

    def path(self) -> Indices:
        parts, node = [self.literals], self.parent
        while node is not None:
            parts.append(node.literals)
            node = node.parent
        return np.concatenate(parts)


class BranchAndBound:
    """Plunges from the open node with the lowest bound. Every node that it prunes has a certificate."""

    def __init__(self, form: NormalForm, incumbent: Incumbent, context: Context, late: Mask | None = None) -> None:
        """Set up the root. The search branches on the `late` variables only where no other is fractional."""
        self._form = form
        self._late = np.zeros(form.variables, np.bool_) if late is None else late
        self._incumbent = incumbent
        self._context = context
        self._relaxation = Relaxation(form, context.clock)
        self._state = Propagator(form, incumbent.cutoff)
        self._current = _TreeNode(None, NOTHING, form.offset) if self._state.propagate_root() else None
        self._root_depth = self._state.depth
        self._open: list[tuple[float, int, _TreeNode]] = []
        self._order = itertools.count(0, -1)
        self._pivot_ticks = pivot_ticks(form)
        # Pseudo-costs: per literal, the LP value gained per unit of distance in making it true.
        self._gains = np.zeros(2 * form.variables)
        self._trials = np.zeros(2 * form.variables)

    def advance(self, ticks: int) -> int | None:
        spent = 0
        while spent < ticks and self._context.clock.running:
            if self._current is None:
                if not self._open:
                    self._finish()
                    return None
                self._current = heapq.heappop(self._open)[2]
            spent += NODE_TICKS + 4 * self._form.size + self._visit(self._current, ticks)
        waiting = [node.bound for node in (self._current, *(entry[2] for entry in self._open[:1])) if node]
        if waiting:
            self._incumbent.prove(min(waiting), "LP bounds")
        return spent

    def _finish(self) -> None:
        if self._incumbent.best is None:
            self._context.blame(self._form.origin[self._state.evidence > 0])
        self._incumbent.prove(self._incumbent.cutoff, "LP bounds")

    def _visit(self, node: _TreeNode, ticks: int) -> int:
        """Close the node, or split it and move to one child. Return the ticks spent on pivots."""
        state, self._current = self._state, None
        state.undo(self._root_depth)
        state.cutoff = self._incumbent.cutoff
        if node.bound >= state.cutoff or not state.assume(node.path()):
            return 0
        if state.depth == self._form.variables:
            self._incumbent.offer(state.values.astype(np.uint8), state.incurred_cost)
            return 0
        relaxed = self._relaxation.solve_within(state.values, 50 + ticks // self._pivot_ticks)
        if relaxed.paused:
            self._current = node
        elif relaxed.refuting_rows is not None:
            state.evidence[relaxed.refuting_rows] = True
        elif relaxed.certificate is None or relaxed.point is None:
            self._split(node, NOTHING, np.full(self._form.variables, 0.5), node.value)
        else:
            value = relaxed.certificate.total / relaxed.certificate.scale
            self._learn(node, value)
            node.bound = max(node.bound, self._form.next_cost(relaxed.certificate.bound))
            self._try_if_integral(relaxed.point)
            if node.bound < self._incumbent.cutoff:
                forced = relaxed.certificate.forced(state.values, self._incumbent.cutoff)
                self._split(node, forced, relaxed.point, value)
        return relaxed.iterations * self._pivot_ticks

    def _try_if_integral(self, point: Floats) -> None:
        rounded = np.rint(point).astype(np.uint8)
        if np.abs(point - rounded).max() < INTEGRAL:
            state, depth = self._state, self._state.depth
            if state.assume(literals_of(rounded, np.arange(len(point)))):
                self._incumbent.offer(rounded, state.incurred_cost)
            state.undo(depth)

    def _learn(self, node: _TreeNode, value: float) -> None:
        if node.distance > INTEGRAL:
            self._gains[node.literals[-1]] += max(value - node.value, 0) / node.distance
            self._trials[node.literals[-1]] += 1

    def _split(self, node: _TreeNode, forced: Indices, point: Floats, value: float) -> None:
        free = self._state.values < 0
        fractional = np.flatnonzero(free & (np.minimum(point, 1 - point) > INTEGRAL))
        variables = next(filter(len, (fractional[~self._late[fractional]], fractional)), np.flatnonzero(free))
        literals = 2 * variables[:, None] + (0, 1)
        distances = np.abs(point[variables, None] - (1, 0))
        typical = (self._gains.sum() + 1e-6) / (self._trials.sum() + 1)
        estimates = distances * (self._gains[literals] + typical) / (self._trials[literals] + 1)
        chosen = estimates.prod(axis=1).argmax()
        first = int(distances[chosen, 1] < distances[chosen, 0] / 2)  # lean to 1, which decides more
        shared = _TreeNode(node, forced, node.bound) if len(forced) else node
        self._current, other = (
            _TreeNode(
                shared, literals[chosen, side : side + 1].astype(np.int32), node.bound, value, distances[chosen, side]
            )
            for side in (first, 1 - first)
        )
        heapq.heappush(self._open, (other.bound, next(self._order), other))
