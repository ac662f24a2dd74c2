"""How two plans differ. A 0-1 variable, an integer and a choice are one decision each."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Indices, Partial, Values, literals_of
from .rows import RowStore


class Decisions:
    """Some of a model's 0-1 variables and integers."""

    def __init__(self, store: RowStore, size: int, atoms: list[int]) -> None:
        self.atoms, self.integers = atoms, [atom for atom in atoms if atom < 0]
        self.variables = np.array([atom for atom in atoms if atom >= 0], np.int32)
        self._choice_of = 1 + store.choice_of(size)[self.variables]
        self._choices = len(store.of_choices)

    def changes(self, values: Values | Partial) -> Indices:
        """Return literals, of which as many are true as 0-1 decisions have left these values."""
        own = values[self.variables]
        is_settled = np.zeros(self._choices + 1, np.bool_)
        is_settled[self._choice_of[own == 1]] = True  # then the option that is taken speaks for the others
        is_settled[0] = False
        return literals_of(values, self.variables[(own == 1) | ((own == 0) & ~is_settled[self._choice_of])]) ^ 1
