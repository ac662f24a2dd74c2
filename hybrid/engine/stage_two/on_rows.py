"""The searches that know only rows, as one subsolver for a form that has more. They prove, and suggest solutions.

They get the tables written out, and go without the meetings.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np

from ...core.form import MERGED
from ..incumbent import Incumbent, Proof, Relay
from ..presolve.in_rows import in_rows, written_size
from .shared_state import SharedState
from .subsolver import SubsolverSpec

SHARE = 0.3  # mostly they soon solve the rows alone, and are then dropped
WAIT = 40  # passes over the form, in which the searches that count solve an easy problem
# Over the tables' rows, which are only written once annealing has had time that they would not make up for.
WAIT_WITHOUT_SOLUTION, WAIT_WITH_SOLUTION = 500, 5000


class Stepping(Protocol):
    spent: int

    def step(self) -> bool: ...


class RelaxedRelay(Relay):
    """The incumbent of a relaxation in rows. Its bounds hold for the whole, but its solutions need not."""

    def __init__(self, parent: Incumbent) -> None:
        super().__init__(in_rows(parent.form), parent, assumes=True)

    def _accept_proof(self, proof: Proof) -> None:
        super()._accept_proof(proof)
        self._parent.prove(*self.proof)


class RelaxedSubsolver:
    def __init__(self, view: RelaxedRelay, portfolio: Stepping) -> None:
        self._view, self._portfolio = view, portfolio

    def advance(self, ticks: int) -> int | None:
        before = self._portfolio.spent
        if self._view.settled or not self._portfolio.step():
            return None
        return max(self._portfolio.spent - before, 1)


def on_rows(make_portfolio: Callable[[Incumbent, SharedState, int], Stepping]) -> SubsolverSpec:
    def make(shared: SharedState, seed: int) -> RelaxedSubsolver:
        view = RelaxedRelay(shared.plain)
        if shared.form.tables:  # their rows have no origins to blame
            shared.context.blame(np.array([MERGED], np.int32))
        return RelaxedSubsolver(view, make_portfolio(view, shared, seed))

    return SubsolverSpec("the rows alone", make, share=lambda _: SHARE, delay=_delay)


def _delay(shared: SharedState) -> int:
    form = shared.form
    if form.tables is None:
        return WAIT * form.extent
    passes = WAIT_WITHOUT_SOLUTION if shared.plain.reference is None else WAIT_WITH_SOLUTION
    return passes * (form.extent + written_size(form))
