"""Lagrangian multipliers for all rows, where the LP is slow or too large: a bound, a guide, and a core of columns.

The core is that of Caprara, Fischetti and Toth's heuristic for set covering (1999).
"""

from __future__ import annotations

import numpy as np

from ...core.arrays import UNSET, literals_of
from ...core.form import NormalForm
from ..bounds.certificate import LinearProgram
from ..bounds.volume import Volume
from ..incumbent import Relay
from ..local_search.cover import CoverSearch
from ..local_search.flips import FlipSearch
from ..propagation.propagator import Propagator
from ..propagation.residual import Residual
from .local_searches import LocalSearchSubsolver, cheap_start
from .shared_state import Guide, SharedState
from .subsolver import SubsolverSpec, after_a_first_try

LEAST_PACE = 0.002  # the multipliers have settled
MAX_PASSES = 1500  # over the form; later ones add next to nothing to the bound
FIRST_PASSES = 100  # after which the multipliers are good enough to guide
TARGET_MARGIN = 0.2  # how far above the bound the steps aim, until a solution is nearer
IN_USE = 0.05  # a column that the guide uses this much stays in the core
MAX_DEMAND = 1000  # a row that needs k columns keeps k times as many; this keeps that sum from overflowing
WIDTH = 4  # columns per row, from which a core is much smaller than the whole
CORE_DEPTHS = (5, 8, 3, 12)  # how many columns each row keeps; restarts take turns
FIRST_TERM = 60_000_000  # ticks on one core; each next term is half as long again


class VolumeSubsolver:
    def __init__(self, shared: SharedState, _seed: int) -> None:
        self._shared, self._incumbent = shared, shared.folded
        self._program = LinearProgram(shared.folded.form)
        self._volume = Volume(self._program)

    def advance(self, ticks: int) -> int | None:
        shared, volume, incumbent = self._shared, self._volume, self._incumbent
        if shared.guide is not None and shared.guide.is_exact:
            return None
        form, began = incumbent.form, volume.ticks
        value = max(volume.best_value, form.offset)
        target = min(incumbent.cutoff, value + TARGET_MARGIN * (value - form.offset) + form.cost.max(initial=1))
        volume.run(max(ticks, 20 * form.size), target)
        certificate = self._program.certify(volume.multipliers(), np.full(form.variables, UNSET, np.int8))
        if certificate.bound >= incumbent.cutoff and incumbent.reference is None:
            shared.context.blame(form.origin)
        incumbent.prove(certificate.bound, "Lagrangian prices")
        is_last = volume.pace < LEAST_PACE or volume.ticks > MAX_PASSES * form.size
        if (is_last or volume.ticks > FIRST_PASSES * form.size) and not (shared.guide and shared.guide.is_exact):
            reduced = np.asarray(certificate.reduced[: form.variables] / certificate.scale, float)
            shared.guide = Guide(volume.point()[: form.variables], reduced, is_exact=False)
        return None if is_last else volume.ticks - began + 10 * form.size


class CoreColumnsSubsolver:
    """Local search on the columns that are cheapest at the guide's multipliers, and those of the best solution."""

    def __init__(self, shared: SharedState, seed: int) -> None:
        self._shared = shared
        self._random = np.random.default_rng(seed)
        self._subsolver: LocalSearchSubsolver | None = None
        self._left = self._terms = 0

    def advance(self, ticks: int) -> int | None:
        guide = self._shared.guide
        if guide is None:
            return 0
        if self._left <= 0:
            self._left = int(FIRST_TERM * 1.5**self._terms)
            self._subsolver = self._search_core(guide, CORE_DEPTHS[self._terms % len(CORE_DEPTHS)])
            self._terms += 1
        spent = self._subsolver and self._subsolver.advance(ticks)
        self._left -= spent or self._left
        return spent or 10 * self._shared.folded.form.size

    def _search_core(self, guide: Guide, depth: int) -> LocalSearchSubsolver | None:
        view = self._shared.folded
        form, reference = view.form, view.reference
        idle = (form.cost[1::2] > 0).astype(np.uint8)
        kept = _cheapest_in_rows(form, guide, depth) | (form.absolute_cost == 0) | (np.abs(guide.point - idle) > IN_USE)
        if reference is not None:
            kept |= reference.values != idle
        state = Propagator(form, form.max_cost + 1)
        if not (state.propagate_root() and state.assume(literals_of(idle, np.flatnonzero(~kept)))):
            return None
        residual = Residual.of(state)
        core, seed = residual.form, int(self._random.integers(2**63))
        is_covering = core.cost.any() and not core.weight.any()
        walk = CoverSearch(core, seed) if is_covering else FlipSearch(core.with_cost_as_rows, seed, uniform=True)
        known = np.full(core.variables, UNSET) if reference is None else residual.project(reference.values)
        start = cheap_start(core, known.astype(np.int8))
        return LocalSearchSubsolver(walk, start, Relay(residual, view, assumes=True), self._shared.context)


def _cheapest_in_rows(form: NormalForm, guide: Guide, depth: int) -> np.ndarray:
    entries = np.flatnonzero(form.cost[form.literal])
    literal, row = form.literal[entries], form.row_of_entry[entries]
    rank = np.argsort(np.argsort(np.stack([guide.reduced, -guide.reduced], axis=1).ravel()))
    order = np.argsort(row.astype(np.int64) << 32 | rank[literal])
    place = np.arange(len(order)) - np.searchsorted(row, row)
    kept = np.zeros(form.variables, np.bool_)
    kept_per_row = depth * form.degree[row].clip(None, MAX_DEMAND) // form.largest[row].clip(1, MAX_DEMAND)
    kept[literal[order][place < kept_per_row] >> 1] = True
    return kept


def _is_wide(shared: SharedState) -> bool:
    form = shared.folded.form
    return bool(np.count_nonzero(form.absolute_cost) > WIDTH * form.rows > 0)


VOLUME = SubsolverSpec(
    "prices",
    VolumeSubsolver,
    share=lambda shared: (4 if _is_wide(shared) else 0.3) * shared.form.has_cost * bool(shared.folded.form.rows),
    delay=after_a_first_try,
    proves=True,
)
CORE_COLUMNS = SubsolverSpec(
    "core columns",
    CoreColumnsSubsolver,
    share=lambda shared: 1.5 * (shared.form.has_cost and _is_wide(shared)),
    delay=after_a_first_try,
    is_parallel=True,
)
