"""The searches that know nothing of counted meetings, as one subsolver. They bound the cost, and suggest solutions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from ...core.arrays import Values
from ...core.form import NormalForm
from ..incumbent import Incumbent, Proof, Relay
from .shared_state import SharedState
from .subsolver import SubsolverSpec

SHARE = 0.3  # mostly they soon solve the rows alone, and are then dropped
WAIT = 40  # passes over the form, in which the searches that count solve an easy problem


class Stepping(Protocol):
    spent: int

    def step(self) -> bool: ...


@dataclass(frozen=True, eq=False, repr=False)
class _Rows:
    form: NormalForm

    def expand(self, values: Values) -> Values:
        return values

    project = expand


class RelaxedRelay(Relay):
    """The incumbent of the rows alone. Their bounds hold with the meetings too, but their solutions need not."""

    def __init__(self, parent: Incumbent) -> None:
        super().__init__(_Rows(replace(parent.form, meetings=None)), parent, assumes=True)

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


def without_meetings(make_portfolio: Callable[[Incumbent, SharedState, int], Stepping]) -> SubsolverSpec:
    def make(shared: SharedState, seed: int) -> RelaxedSubsolver:
        view = RelaxedRelay(shared.plain)
        return RelaxedSubsolver(view, make_portfolio(view, shared, seed))

    return SubsolverSpec("the rows alone", make, share=lambda _: SHARE, delay=lambda shared: WAIT * shared.form.extent)
