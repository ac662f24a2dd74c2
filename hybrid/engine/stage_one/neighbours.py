"""Changes a selection a little, in the way that an assignment with it suggests."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...core.arrays import Floats, Indices, Values, literals_of, ranges, segment_sums
from ...core.form import NormalForm

if TYPE_CHECKING:
    from numpy.random import Generator

GREED = 0.5  # the chance that a change takes the best principal left for it


class NeighbourRanking:
    """Rates how much an assignment needs each principal's value, so that the emptiest bin is the first to close."""

    def __init__(self, form: NormalForm, principals: Indices, values: Values) -> None:
        self.values = values
        self._literals = literals_of(values, principals)
        truth = np.stack([values, 1 - values], axis=1).ravel()
        slack = segment_sums(form.coefficient * truth[form.literal], form.start) - form.degree

        def effect(literals: Indices, sign: int) -> Floats:
            first = form.columns.start[literals]
            length = form.columns.start[literals + 1] - first
            entries = ranges(first, length)
            row = form.columns.row[entries]
            after = slack[row] + sign * form.columns.coefficient[entries]
            change = (np.minimum(slack[row], 0) - np.minimum(after, 0)) / form.largest[row]
            return np.bincount(np.repeat(np.arange(len(literals)), length), change, len(literals)).astype(float)

        # The rows that changing it would break, less those violated ones that it would help.
        self._harm = effect(self._literals, -1) + effect(self._literals ^ 1, 1)

    def preferences(self, random: Generator) -> Indices:
        """Return the literals to dive on: one or two changes first, and then the present values, most needed first."""
        literals, harm = self._literals, self._harm
        order = np.lexsort((random.random(len(literals)), harm))
        changes = []
        for negated in (0, 1)[: random.integers(1, 3)] if random.random() < 0.9 else (1,):
            candidates = order[(literals[order] & 1) == negated]
            if len(candidates):
                changes.append(literals[candidates[(random.geometric(GREED) - 1) % len(candidates)]] ^ 1)
        return np.concatenate([changes, literals[order[::-1]]]).astype(np.int32)
