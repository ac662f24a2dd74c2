"""Prices one selection: its bound, a row for all others, and a head start for stage two."""

from __future__ import annotations

import numpy as np

from ....core.form import UNSET, Indices, Numbers, Partial, ranges
from ..derived_rows import Appraisal
from .subgradient import Lagrangian
from .subproblem import Market

STEPS = 500  # they mostly settle sooner
PATIENCE = 8
OVERSHOOT = 256  # the steps aim this part beyond the cutoff, since they slow down as they near their aim


class Pricer:
    """Each thread needs its own."""

    def __init__(self, market: Market) -> None:
        self._market = market
        self._bounds = Lagrangian(market)

    def appraise(self, values: Partial, cutoff: int) -> Appraisal | None:
        """None unless the values decide every supplier. It may stop short of its best bound, at the cutoff."""
        market, bounds = self._market, self._bounds
        if (values[market.gate[market.state[:-1] == UNSET] >> 1] == UNSET).any():
            return None
        began, limit = bounds.ticks, market.value_below(cutoff)
        steps = 1 if market.is_separable else STEPS
        bounds.bound_one(market.opened_by(values), steps, limit + abs(limit) // OVERSHOOT + 1, limit, PATIENCE)
        row = market.row_of(bounds.prices(), bounds.net_costs())
        return Appraisal(market.bound_of(bounds.best_value), row, bounds.ticks - began)

    def ruled_out(self, cutoff: int) -> Indices:
        """For the selection last appraised: the literals that deny the options which are too dear below the cutoff."""
        options, reduced = self._open_options()
        return self._market.literal[options[reduced > self._market.value_below(cutoff) - self._bounds.best_value]] ^ 1

    def start(self, others: Partial) -> Partial:
        """For the same: each demand's best option at its prices, and these values for all else."""
        market, (options, reduced) = self._market, self._open_options()
        options = options[np.lexsort((reduced, ~np.isin(options, self._bounds.options_in_use())))]
        options = options[market.cost[options] < market.dearest[market.demand[options]]]
        chosen = market.literal[options[np.unique(market.demand[options], return_index=True)[1]]]
        start = others.copy()
        start[market.literal >> 1] = market.literal & 1
        start[chosen >> 1] = 1 - (chosen & 1)
        return start

    def _open_options(self) -> tuple[Numbers, Numbers]:
        market, opened = self._market, np.flatnonzero(self._bounds.opened())
        options = ranges(market.start[opened], np.diff(market.start)[opened])
        return options, market.cost[options] - self._bounds.prices()[market.demand[options]]
