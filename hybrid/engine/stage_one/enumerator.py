"""Stage one's systematic search: every assignment of the principals that propagation allows."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...core.arrays import UNSET, Indices, Partial, literals_of
from ...core.context import Context
from ..propagation.propagator import Propagator
from .master import MasterProblem
from .nogoods import Nogoods

Brancher = Callable[[Propagator], int]  # the literal to try first; called while some principal is free
NODES_PER_CALL = 300  # beyond the depth of the tree


def first_free(order: Indices) -> Brancher:
    """Make a rule that branches on the first free literal of an order. The order must have all principals."""
    return lambda state: int(order[np.argmax(state.values[order >> 1] == UNSET)])


class Pruning(NamedTuple):
    """The nogoods, symmetries and derived rows by which every enumerator prunes."""

    nogoods: Nogoods
    symmetric: dict[int, list[int]]  # for each interchangeable principal, its class
    master: MasterProblem

    def rule_out(self, values: Partial, cutoff: int) -> bool:
        if self.nogoods.rule_out(values):
            return True
        row = self.master.rows.violated(values, cutoff)
        if row is not None:
            self.master.rely_on(row.derivation)
        return row is not None


class _Branch(NamedTuple):
    literals: list[int]
    depth: int  # of the trail, before it
    is_second: bool


class Enumerator:
    """Walks depth first over the selections that could cost at most `level`, a few nodes per call.

    Enumerators of different levels share one propagator, so each call first replays its own path.
    """

    def __init__(
        self, state: Propagator, root_depth: int, principals: Indices, branch: Brancher, pruning: Pruning, level: int
    ):
        self._pruning = pruning
        self.exhausted = False
        self._state = state
        self._root_depth = root_depth
        self._principals = principals
        self._branch = branch
        self._level = level
        self._path: list[_Branch] = []
        self._alive = True

    def next_selection(self, context: Context) -> Indices | None:
        """Return the next selection, or None if this call's nodes have run out or `exhausted` is now set."""
        self._replay()
        for _ in range(NODES_PER_CALL + len(self._principals)):
            if not context.clock.running:
                break
            if not self._alive:
                while self._path and self._path[-1].is_second:
                    self._path.pop()
                if not self._path:
                    self.exhausted = True
                    break
                failed = self._path.pop()
                self._state.undo(failed.depth)
                context.count(backtracks=1)
                self._alive = self._decide(self._opposite(failed.literals[0]), is_second=True)
            elif self._state.values[self._principals].min(initial=0) < 0:
                self._alive = self._decide([self._branch(self._state)], is_second=False)
            else:
                self._alive = False
                return literals_of(self._state.values, self._principals)
        return None

    def _replay(self) -> None:
        path, self._path = self._path, []
        self._state.undo(self._root_depth)
        self._state.cutoff = self._level + 1
        consistent = self._holds([])
        for decision in path:
            consistent = consistent and self._decide(decision.literals, is_second=decision.is_second)
        self._alive = self._alive and consistent

    def _opposite(self, literal: int) -> list[int]:
        """Return the second branch's literals. By orbital branching, they cover each free symmetric principal."""
        symmetric = self._pruning.symmetric.get(literal >> 1, [literal >> 1])
        return [2 * own + 1 - (literal & 1) for own in symmetric if own == literal >> 1 or self._state.values[own] < 0]

    def _decide(self, literals: list[int], *, is_second: bool) -> bool:
        self._path.append(_Branch(literals, self._state.depth, is_second))
        return self._holds(literals)

    def _holds(self, literals: list[int]) -> bool:
        state = self._state
        if not state.assume(np.array(literals, np.int32)) or self._pruning.rule_out(state.values, self._level + 1):
            return False
        return state.lower_bound() <= self._level
