"""Where stage one gets its selections."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from ..core.context import Context
from ..core.form import UNSET, Indices, Partial, literals_of
from ..propagation.incumbent import Incumbent
from ..propagation.propagator import Propagator
from .attempt import Report
from .enumerator import Brancher, Enumerator

FIRST_NEIGHBOUR = 12  # the heuristic's own order has this many turns to itself


class Source(Protocol):
    @property
    def frontier(self) -> int:
        """No solution costs less than this, unless its selection has been proposed."""

    @property
    def dry(self) -> bool:
        """Whether it will propose no more."""

    def propose(self, promising: Indices | None) -> Indices | None:
        """A selection, or None for now. `promising` is the one that has come closest."""

    def tell(self, selection: Indices, report: Report, *, refuted: bool) -> None:
        """Hear how the first attempt at a proposed selection ended."""


class Levels:
    """The systematic source. It takes turns at several cost levels, so that no hopeless one holds it up.

    The lowest level gives proofs and, with luck, the optimum at once; the highest gives a first solution
    and then better ones. Depth-first order changes only the last few principals, so some turns go to
    neighbours of the most promising selection instead.
    """

    def __init__(
        self,
        state: Propagator,
        principals: Indices,
        branch: Brancher,
        start: Partial,
        incumbent: Incumbent,
        context: Context,
        seed: int,
    ) -> None:
        self._state = state
        self._root_depth = state.depth
        self._principals = principals
        self._branch = branch
        self._incumbent = incumbent
        self._context = context
        self._seed = seed
        self._frontier = incumbent.bound
        self._enumerators: dict[int, Enumerator] = {}
        self._turns = self._level_turns = 0
        self._hinted = literals_of(start, principals[start[principals] != UNSET])
        prices = state.form.price[principals]
        self.leaves_cost_open = state.form.ceiling - state.form.offset > prices.sum()  # once all principals are fixed
        self._least_price = int(prices[prices > 0].min()) if prices.any() else 1

    @property
    def frontier(self) -> int:
        return max(self._frontier, self._incumbent.bound)

    @property
    def dry(self) -> bool:
        return self.frontier >= self._incumbent.cutoff

    def propose(self, promising: Indices | None) -> Indices | None:
        self._turns += 1
        if self._turns == 1 and len(self._hinted):
            return self._complete(self._hinted)
        if promising is not None and len(promising) and self._turns > FIRST_NEIGHBOUR and self._turns % 2:
            return self._neighbour(promising)
        levels = self._levels()
        level = levels[self._level_turns % len(levels)]
        self._enumerators = {known: self._enumerators[known] for known in levels if known in self._enumerators}
        if level not in self._enumerators:
            self._enumerators[level] = Enumerator(self._state, self._root_depth, self._principals, self._branch, level)
        enumerator = self._enumerators[level]
        selection = enumerator.next_selection(self._context)
        if enumerator.exhausted:
            self._frontier = max(self._frontier, level + 1)
            if self._incumbent.best is None:
                self._context.blame(self._state.form.origin[self._state.evidence > 0])
        self._level_turns += 1
        return selection

    def tell(self, selection: Indices, report: Report, *, refuted: bool) -> None:
        pass

    def _levels(self) -> list[int]:
        top = self._incumbent.cutoff - 1
        low = min(self._frontier, top)  # not the LP bound, whose timing must not change the path
        if self._incumbent.best is not None:
            return [top, (low + top) // 2, top, low]
        step = max(self._least_price, (top - low) >> 8)
        return [low, *(low + (step << i) for i in range(9) if low + (step << i) < top), top]

    def _neighbour(self, selection: Indices) -> Indices | None:
        """Change one or two principals, and keep as many of the others as the rows and the cutoff allow."""
        random = np.random.default_rng([self._seed, self._turns])
        order = random.permutation(selection)
        for negated in random.permutation(2)[: random.integers(1, 3)]:
            place = int(np.argmax((order & 1) == negated))
            order = np.concatenate([order[place : place + 1] ^ 1, order[:place], order[place + 1 :]])
        return self._complete(order)

    def _complete(self, wishes: Indices) -> Indices | None:
        state = self._state
        state.undo(self._root_depth)
        state.cutoff = self._incumbent.cutoff
        consistent = state.assume(wishes[:0]) and state.dive(wishes)
        while consistent and state.values[self._principals].min(initial=0) < 0:
            consistent = state.dive(np.array([self._branch(state)], np.int32))
        return literals_of(state.values, self._principals) if consistent else None
