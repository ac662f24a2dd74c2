"""Makes soft rows hard with costly slack variables, for the complete searches, which know only hard rows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Values, ranges
from ...core.form import NormalForm

MAX_UNITS = 12  # a greater distance is paid in binary digits; units make better cores, but more variables


@dataclass(frozen=True)
class SlackVariables:
    """The rewriting that adds slacks after the parent's variables. Spare slack is dropped as a solution expands."""

    form: NormalForm
    variables: int  # of the parent

    def expand(self, values: Values) -> Values:
        return values[: self.variables]

    def project(self, values: Values) -> Values:
        """Pad the values with zeros for the slacks. That only says which values to try first."""
        return np.concatenate([values, np.zeros(self.form.variables - self.variables, np.uint8)])


def with_slack_variables(form: NormalForm) -> SlackVariables:
    soft = np.flatnonzero(form.weight)
    if not len(soft):
        return SlackVariables(form, form.variables)
    degree, once = form.degree[soft], form.once[soft] > 0
    in_units = ~once & (degree <= MAX_UNITS)
    count = np.where(once, 1, np.where(in_units, degree, np.searchsorted(1 << np.arange(63), degree, side="right")))
    own, place = np.repeat(np.arange(len(soft)), count), ranges(np.zeros_like(count), count)
    is_last = place == count[own] - 1
    digit = np.where(is_last, degree[own] - (1 << place) + 1, 1 << place)
    size = np.where(in_units[own], 1, digit)
    slack_cost = form.weight[soft][own] * np.where(once[own], 1, size)
    slack = 2 * (form.variables + np.arange(len(own), dtype=np.int32))
    ends = form.start[soft + 1][own]
    added = np.zeros(form.rows + 1, np.int32)
    added[soft + 1] = count
    hard = NormalForm(
        form.start + np.cumsum(added, dtype=np.int32),
        np.insert(form.literal, ends, slack),
        np.insert(form.coefficient, ends, size),
        form.degree,
        np.zeros_like(form.weight),
        np.zeros_like(form.once),
        form.origin,
        np.concatenate([form.cost, np.stack([slack_cost, np.zeros_like(slack_cost)], axis=1).ravel()]),
        form.offset,
    )
    earlier = slack[in_units[own] & ~is_last]  # units are used in order
    ones = np.ones(len(earlier), np.int64)
    order = np.stack([earlier, earlier + 3], axis=1).ravel()
    ordered = hard.with_soft_rows(2 * ones, order, np.tile(ones, 2), ones, 0 * ones, hard.cost)
    return SlackVariables(ordered, form.variables)
