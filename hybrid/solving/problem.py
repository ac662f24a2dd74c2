"""A model frozen for one use: its System, with the names and the sense that the System lacks."""

from __future__ import annotations

from dataclasses import dataclass

from ..modelling.rows import RowNames
from ..modelling.variables import Catalog
from ..system import System


@dataclass(frozen=True)
class Problem:
    system: System
    catalog: Catalog
    row_names: RowNames
    optimises: bool  # whether there is an objective or a soft row
    maximises: bool
    scale: int  # the cost is the objective times this, where a file had decimals
    cutoff: int | None  # solutions must cost less

    def objective_of(self, cost: int) -> float | None:
        """A cost, as the model's author counts it."""
        if not self.optimises:
            return None
        signed = -cost if self.maximises else cost
        return signed if self.scale == 1 else signed / self.scale
