"""A model frozen for one use: its System, with the names and the sense that the System lacks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core.form import Values
from ..core.rows import merge_terms
from ..modelling.costs import GRID, whole_costs
from ..modelling.definitions import define_helpers
from ..modelling.expressions import Expression
from ..modelling.rows import RowNames, RowStore
from ..modelling.variables import Catalog
from ..system import System


@dataclass(frozen=True)
class Problem:
    system: System
    catalog: Catalog
    row_names: RowNames
    own_rows: int  # those after them define the hidden variables
    row_scales: dict[int, int]
    optimises: bool  # whether there is an objective or a soft row
    maximises: bool
    scale: int  # the cost is the objective times this
    cutoff: int | None  # solutions must cost less
    true_cost: Callable[[System, Values], float] | None  # where the System's is rounded

    @classmethod
    def of(
        cls, catalog: Catalog, rows: RowStore, goal: Expression | None, *, maximises: bool, cutoff: int | None
    ) -> Problem:
        """The rows must be a copy, since this adds to them. The goal is to be minimised."""
        own_rows, terms = rows.count, [] if goal is None else goal._own_terms()
        if catalog.helpers:
            terms = define_helpers(rows, catalog, terms)
        size = catalog.size
        block, objective, offset, scale, true_cost = whole_costs(
            rows, terms, 0 if goal is None else goal._constant, size
        )
        start = np.concatenate([[0], np.cumsum(block.length)], dtype=np.int32)
        merged = merge_terms(start, block.variable, block.coefficient, size)
        system = System(*merged, block.lower, block.upper, block.weight, block.once, objective, offset)
        optimises = goal is not None or cutoff is not None or bool(block.weight.any())
        cutoff = None if cutoff is None else cutoff * scale
        return cls(system, catalog, rows.names, own_rows, rows.scales, optimises, maximises, scale, cutoff, true_cost)

    def objective_of(self, cost: int) -> float | None:
        """A cost, as the model's author counts it."""
        if not self.optimises:
            return None
        signed = -cost if self.maximises else cost
        return signed if self.scale == 1 else signed / self.scale

    def objective_at(self, values: Values, cost: int) -> float | None:
        if self.true_cost is None:
            return self.objective_of(cost)
        return self.true_cost(self.system, values) * (-1 if self.maximises else 1) + 0.0

    def with_true_helpers(self, values: Values) -> Values:
        """A helper that is tied in one direction only may stray from its meaning. Putting it right harms no row."""
        if not self.catalog.helpers:
            return values
        settled = values.tolist()
        for helper in self.catalog.helpers:
            if helper.variables.stop <= len(settled):
                settled[helper.variables.start : helper.variables.stop] = helper.values(settled.__getitem__)
        return np.array(settled, np.uint8)

    def verified_cost(self, values: Values) -> int:
        """Of values with true helpers. A rounded row may feel that a number's digits have changed."""
        violated, cost = self.system.evaluate(values)
        if any(self.row_scales.get(row, 1) <= GRID for row in violated.tolist()):
            raise AssertionError("a solution failed verification, which is a fault in hybrid; please report it")
        return cost
