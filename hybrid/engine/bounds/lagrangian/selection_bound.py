"""The Lagrangian bound of one selection. It also gives a cut on all others, and a start for stage two."""

from __future__ import annotations

import numpy as np

from ....core.arrays import UNSET, Indices, Numbers, Partial, ranges
from ..derived_rows import BoundWithCut
from .subgradient import Subgradient
from .subproblem import LagrangianSubproblem

STEPS = 500  # they mostly settle sooner
PATIENCE = 8
OVERSHOOT = 256  # the steps' target is this part beyond the cutoff, since they slow down as they near it


class SelectionBound:
    """Bounds selections, and keeps the multipliers of the last one. Each thread needs its own."""

    def __init__(self, lagrangian: LagrangianSubproblem) -> None:
        self._lagrangian = lagrangian
        self._bounds = Subgradient(lagrangian)

    def bound_with_cut(self, values: Partial, cutoff: int) -> BoundWithCut | None:
        """Bound a selection, stopping early at the cutoff. Return None unless the values decide every supplier."""
        lagrangian, bounds = self._lagrangian, self._bounds
        if (values[lagrangian.indicator[lagrangian.state[:-1] == UNSET] >> 1] == UNSET).any():
            return None
        began, limit = bounds.ticks, lagrangian.value_below(cutoff)
        steps = 1 if lagrangian.is_separable else STEPS
        bounds.bound_one(lagrangian.opened_by(values), steps, limit + abs(limit) // OVERSHOOT + 1, limit, PATIENCE)
        row = lagrangian.row_of(bounds.multipliers(), bounds.net_costs())
        return BoundWithCut(lagrangian.bound_of(bounds.best_value), row, bounds.ticks - began)

    def ruled_out(self, cutoff: int) -> Indices:
        """Return the literals that reduced costs force in the last selection, for solutions below the cutoff."""
        options, reduced = self._open_options()
        gap = self._lagrangian.value_below(cutoff) - self._bounds.best_value
        return self._lagrangian.literal[options[reduced > gap]] ^ 1

    def start(self, others: Partial) -> Partial:
        """Return a start for the last selection: each demand's best option at its multiplier, and else these values."""
        lagrangian, (options, reduced) = self._lagrangian, self._open_options()
        options = options[np.lexsort((reduced, ~np.isin(options, self._bounds.options_in_use())))]
        options = options[lagrangian.cost[options] < lagrangian.max_multiplier[lagrangian.demand[options]]]
        chosen = lagrangian.literal[options[np.unique(lagrangian.demand[options], return_index=True)[1]]]
        start = others.copy()
        start[lagrangian.literal >> 1] = lagrangian.literal & 1
        start[chosen >> 1] = 1 - (chosen & 1)
        return start

    def _open_options(self) -> tuple[Numbers, Numbers]:
        lagrangian, opened = self._lagrangian, np.flatnonzero(self._bounds.opened())
        options = ranges(lagrangian.start[opened], np.diff(lagrangian.start)[opened])
        return options, lagrangian.cost[options] - self._bounds.multipliers()[lagrangian.demand[options]]
