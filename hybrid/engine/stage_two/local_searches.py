"""The row-weighting local searches as subsolvers: when each applies, and how it restarts."""

from __future__ import annotations

import numpy as np

from ...core.arrays import UNSET, Partial
from ...core.context import Context
from ...core.form import NormalForm
from ...core.limits import HUGE
from ...core.settings import Wsat
from ..incumbent import Incumbent
from ..local_search.cover import CoverSearch
from ..local_search.flips import FlipSearch
from ..local_search.repair import RepairSearch
from ..local_search.walk import Walk
from ..local_search.wsat import WsatSearch
from ..structure.roles import roles_of
from .shared_state import SharedState
from .subsolver import Subsolver, SubsolverSpec, before_presolve

Weighting = CoverSearch | FlipSearch | RepairSearch | WsatSearch
FIRST_PATIENCE = 400  # passes over the form without progress, before the first restart
LONG_PATIENCE = 400_000_000  # ticks; on a whole problem with a cost, the weights take this long to learn
LEAST_GROUPED = 0.05  # of the variables, for repair to have moves of its own
WSAT_DELAY = 10_000_000  # ticks, in which our own searches solve most problems
WARM_UP = 200  # passes in which repair solves most problems made of choices, so that the others can wait


class LocalSearchSubsolver:
    """Runs a local search. It restarts ours when they stall; WSAT(PB) has Max-Flips for that."""

    def __init__(
        self, walk: Weighting, start: Partial, incumbent: Incumbent, context: Context, patience: int = 0
    ) -> None:
        self._walk = walk
        self._start = start
        self._incumbent = incumbent
        self._context = context
        self._patience = max(FIRST_PATIENCE * (walk.form.extent + 10_000), patience)
        self._restart_at = 0
        self._restarts = 0

    def advance(self, ticks: int) -> int | None:
        walk = self._walk
        began, record = walk.ticks, (walk.best_violations, walk.best_cost)
        if walk.ticks >= self._restart_at and not isinstance(walk, WsatSearch):
            walk.restart(self._next_start(), self._restarts)
            self._restarts += 1
            self._restart_at = walk.ticks + self._patience
            self._patience += self._patience // 4
        steps, walk.target_cost, walk.cutoff = walk.steps, self._incumbent.bound, self._incumbent.cutoff
        alive = walk.run(ticks)
        self._context.count(flips=walk.steps - steps)
        report(walk, self._incumbent)
        if (walk.best_violations, walk.best_cost) != record:
            self._restart_at = walk.ticks + self._patience
        return max(walk.ticks - began, 1) if alive else None

    def _next_start(self) -> Partial:
        """Return the given start first; then mostly the best solution of any search, and now and then a random one."""
        if self._restarts == 0:
            return self._start
        reference = self._incumbent.reference
        if reference is not None and self._restarts % 3:
            return reference.values.astype(np.int8)
        return cheap_start(self._incumbent.form, np.full_like(self._start, UNSET))


def report(walk: Walk, incumbent: Incumbent) -> None:
    if not walk.best_violations and walk.best_cost < incumbent.cutoff:
        incumbent.offer(walk.best_values(), walk.best_cost)
    elif walk.best_violations and incumbent.wants_near_miss(walk.best_violations):
        incumbent.offer_near_miss(walk.best_values(), walk.best_violations)


def cheap_start(form: NormalForm, start: Partial) -> Partial:
    cheap = np.where(form.cost[0::2] > 0, 0, np.where(form.cost[1::2] > 0, 1, UNSET))
    return np.where(start == UNSET, cheap, start).astype(np.int8)


def _from_cheap_start(shared: SharedState, view: Incumbent, walk: Weighting) -> Subsolver:
    is_patient = shared.is_presolved and view is not shared.plain
    return LocalSearchSubsolver(
        walk, cheap_start(view.form, shared.start_in(view)), view, shared.context, is_patient * LONG_PATIENCE
    )


def _flips(shared: SharedState, seed: int) -> Subsolver:
    return _from_cheap_start(shared, shared.plain, FlipSearch(shared.plain_weighted.form, seed))


def _uniform_flips(shared: SharedState, seed: int) -> Subsolver:
    return _from_cheap_start(shared, shared.weighted.incumbent, FlipSearch(shared.weighted.form, seed, uniform=True))


def _repair(shared: SharedState, seed: int) -> Subsolver:
    weighted = shared.weighted
    walk = RepairSearch(weighted.form, weighted.incidence, seed)
    return LocalSearchSubsolver(walk, shared.start_in(weighted.incumbent), weighted.incumbent, shared.context)


def _published(shared: SharedState, seed: int) -> Subsolver:
    walk = WsatSearch(shared.form.with_cost_as_rows, seed, shared.context.wsat or Wsat(), shared.start)
    return LocalSearchSubsolver(walk, shared.start, shared.plain, shared.context)


def _flips_share(shared: SharedState) -> float:
    """Return the share of flips on the plain form. They go first to find a plan, which a huge form may have already."""
    if shared.is_presolved and shared.form.size >= HUGE and shared.plain.reference is not None:
        return 0
    return 0.15 if shared.plain_weighted.is_grouped else 1


def _is_left_to_annealing(shared: SharedState) -> bool:
    """Say whether a form is huge, is mostly choices and has a solution. Row weighting would then only cost memory."""
    if not shared.is_presolved or shared.form.size < HUGE or shared.plain.reference is None:
        return False
    return 2 * len(roles_of(shared.folded.form).member) > shared.folded.form.variables


def _uniform_share(shared: SharedState) -> float:
    if not shared.form.has_cost or _is_left_to_annealing(shared):
        return 0
    return 0.7 if shared.weighted.is_grouped else 1


def _repair_share(shared: SharedState) -> float:
    """Return repair's share, which is less with a cost, since annealing then makes most of the same moves."""
    if _is_left_to_annealing(shared) or shared.weighted.incidence.grouped_share <= LEAST_GROUPED:
        return 0
    return (1 if shared.weighted.is_grouped else 0.5) * (0.4 if shared.is_presolved else 1)


def _wsat_share(shared: SharedState) -> float:
    """Return WSAT(PB)'s share. It is often best on binary conflicts, and elsewhere gets a little as a safeguard."""
    if shared.form.has_cost:
        return 0
    return 0.6 if shared.weighted.is_pairwise else 0.1 if shared.weighted.is_grouped else 0.4


def _warm_up(shared: SharedState) -> int:
    return 0 if shared.is_presolved else WARM_UP * shared.form.size * shared.weighted.is_grouped


REPAIR = SubsolverSpec("repair", _repair, _repair_share, delay=before_presolve, is_parallel=True)
FLIPS = SubsolverSpec(
    "flips",
    _flips,
    _flips_share,
    delay=_warm_up,
    is_parallel=True,
)
UNIFORM_FLIPS = SubsolverSpec(
    "uniform flips",
    _uniform_flips,
    _uniform_share,
    delay=lambda shared: before_presolve(shared) + _warm_up(shared),
    is_parallel=True,
)
WSAT = SubsolverSpec(
    "wsat",
    _published,
    _wsat_share,
    delay=lambda shared: (
        0 if shared.form.has_cost or shared.weighted.is_pairwise else 2 * _warm_up(shared) + WSAT_DELAY
    ),
    is_parallel=True,
)
ONLY_WSAT = SubsolverSpec("wsat", _published, share=lambda _: 1, is_parallel=True)
