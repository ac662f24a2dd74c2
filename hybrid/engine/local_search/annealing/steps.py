"""The amounts by which moves change the cost. They give the range of temperatures that can matter."""

from __future__ import annotations

import numpy as np

from ....core.arrays import Floats, Partial, segment_sums
from ....core.form import NormalForm
from ...structure.roles import Roles
from .annealer import Annealer

SMALL, LARGE = 0.05, 0.9  # quantiles of the cost's steps; those beyond are too few to set a temperature by
SAMPLE = 200  # moves; the median of so many is good to a sixth


def written_steps(form: NormalForm, roles: Roles) -> Floats:
    """Return the steps that single objective coefficients and weights make."""
    unit_cost = roles.unit_costs(form).astype(float)
    typical = np.where(form.once, 1, segment_sums(form.coefficient, form.start) / np.maximum(form.length, 1))
    members = unit_cost[roles.member]
    cheapest = np.minimum.reduceat(members, roles.group_start[:-1]) if len(members) else members
    cheapest = np.where(roles.may_be_empty, np.minimum(cheapest, 0), cheapest)
    within = members - np.repeat(cheapest, np.diff(roles.group_start))
    repeats = form.meetings.weight if form.meetings else form.weight[:0]
    entries = form.tables.weight if form.tables else form.weight[:0]
    steps = np.abs(np.concatenate([within, unit_cost[roles.group_of < 0], form.weight * typical, repeats, entries]))
    return np.asarray(steps[steps > 0]) if steps.any() else np.ones(1)


def sampled_steps(annealer: Annealer, start: Partial, temperature: float) -> Floats:
    """Return the steps along a short random walk. Where a move bears on many costs, they far exceed any single one."""
    state = annealer.state
    state.restart(start)
    state.temperature, costs = temperature, [state.cost]
    for _ in range(SAMPLE):
        annealer.run(1)
        costs.append(state.cost)
    return np.abs(np.diff(np.array(costs, float)))
