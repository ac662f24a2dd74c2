"""Enters stage one in the portfolio of the whole system, so that naming principals cannot hurt."""

from __future__ import annotations

from ...core.context import Context
from ..incumbent import Incumbent
from ..stage_two.subsolver import Subsolver, SubsolverSpec
from .master import MasterProblem
from .two_stage import TwoStageSearch

# Shares of the time, against some 10 for all other subsolvers. A selection says more where it settles the whole cost.
SHARE, OPEN_SHARE = 24, 10
SHARE_BESIDE_LAGRANGIAN = 3  # the enumeration then serves the proofs, and finds what the multipliers overlook


def stage_one_subsolvers(
    own: TwoStageSearch, suggested: TwoStageSearch | None, master: MasterProblem, incumbent: Incumbent, context: Context
) -> list[SubsolverSpec]:
    """Return the two-stage loops, and the search by Lagrangian bounds if the master problem has those."""
    master.read()
    share = OPEN_SHARE if master.leaves_cost_open else SHARE
    specs = [_spec(suggested, share)] if suggested else []
    if master.lagrangian is None or context.wsat:
        return [*specs, _spec(own, share)]
    from .lagrangian_selections import NAME, LagrangianSelections, Ranking  # few problems need its kernel

    ranking = Ranking(master.lagrangian, incumbent)

    def make(_: object, seed: int) -> Subsolver:
        return LagrangianSelections(ranking, master, own.make_attempt(), context, seed)

    return [*specs, SubsolverSpec(NAME, make, lambda _: SHARE, is_parallel=True), _spec(own, SHARE_BESIDE_LAGRANGIAN)]


def _spec(loop: TwoStageSearch, share: float) -> SubsolverSpec:
    return SubsolverSpec(loop.name, lambda *_: loop, lambda _: share, is_parallel=True)
