"""Which variables stage one enumerates."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.arrays import Indices
from ...core.limits import MAX_AUTO_SIZE
from ..propagation.propagator import Propagator
from ..propagation.residual import Residual
from ..structure.indicators import governing_indicators, indicators


class Principals(NamedTuple):
    named: Indices | None
    is_asked: bool  # for the indicators, whether they pay or not
    is_plain: bool  # no part of the search has been replaced
    known_symmetric: list[int]  # variables that presolve has shown to be interchangeable

    def find(self, root: Propagator) -> Indices:
        """Return the named principals, or else the indicators.

        Unless they were asked for, it looks for indicators only in a plain search with a cost.
        """
        if self.named is not None:
            return self.named
        if not self.is_asked and not (self.is_plain and root.form.has_cost and root.form.size < MAX_AUTO_SIZE):
            return np.empty(0, np.int32)
        residual = Residual.of(root)
        return residual.kept.take((indicators if self.is_asked else governing_indicators)(residual.form) >> 1)
