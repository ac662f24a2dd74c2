"""Finds the rows that only put a limit on the cost."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Mask
from ...core.form import NormalForm

LEAST_LENGTH = 20  # a shorter one is easy to meet


def budget_rows(form: NormalForm) -> Mask:
    """Mark the rows that only limit the cost.

    The searches do better without them, since there is no solution to improve on until such a row holds.
    """
    count = np.count_nonzero(form.cost)
    is_budget = (form.length == count) & (count >= LEAST_LENGTH) & (not form.weight.any() and not form.has_unwritten)
    for row in np.flatnonzero(is_budget).tolist():
        entries = slice(form.start[row], form.start[row + 1])
        ratio = form.cost[form.literal[entries] ^ 1] / form.coefficient[entries]
        is_budget[row] = ratio.min() == ratio.max() > 0
    return np.asarray(is_budget)
