"""From a System to the kernels' normal form, to what propagation leaves of it, and back."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ...core.arrays import Indices, Partial, Values, segment_sums
from ...core.checkpoints import checkpoint
from ...core.form import NormalForm
from ...core.rows import normalise
from ...system import NO_UPPER, System
from .propagator import Propagator
from .reduction import ResidualBuilder

ROW_SIZES = ("degree", "coefficient")  # all that can change in a row that keeps its terms


class Rewriting(Protocol):
    """A form whose best solutions, expanded, are best for its parent. Both count cost alike."""

    @property
    def form(self) -> NormalForm: ...

    def expand(self, values: Values) -> Values:
        """Postsolve: return the parent's values. A solution gives a solution, which costs the same."""

    def project(self, values: Values) -> Values:
        """Return this form's values near the parent's, to search around. They need not be a solution."""


@dataclass(frozen=True, eq=False, repr=False)
class Residual:
    """The rewriting that leaves out the variables with a value."""

    form: NormalForm
    kept: Indices  # the parent's variable behind each of the form's
    fixed: Partial  # the values of the parent's other variables

    @classmethod
    def of(cls, state: Propagator) -> Residual:
        form, kept, fixed = ResidualBuilder(state).extract()
        if _is_unchanged(form, state.form):  # then its columns and its structure need not be made and kept twice
            return cls(state.form, kept, fixed)
        if state.form.choice_of is not None:
            form = replace(form, choice_of=state.form.declared_choices()[kept])
        if state.form.meetings is not None:
            form = replace(form, meetings=state.form.meetings.restricted(kept, fixed))
        if state.form.tables is not None:
            form = replace(form, tables=state.form.tables.restricted(kept, fixed))
        checkpoint(form.size)
        return cls(form, kept, fixed)

    def expand(self, values: Values) -> Values:
        whole = self.fixed.astype(np.uint8)
        whole[self.kept] = values
        return whole

    def project(self, values: Values) -> Values:
        return values[self.kept]


def _is_unchanged(residual: NormalForm, form: NormalForm) -> bool:
    has_all = (residual.variables, residual.offset) == (form.variables, form.offset)
    return has_all and all(np.array_equal(getattr(residual, own), getattr(form, own)) for own in ROW_SIZES)


def form_of(system: System) -> NormalForm:
    objective = system.objective
    checkpoint(len(system.variable))
    cost = np.stack([np.maximum(objective, 0), np.maximum(-objective, 0)], axis=1).ravel()
    start, literal, coefficient, degree, origin = normalise(system)
    weight, once = system.weight[origin], (system.once & (system.weight > 0))[origin].view(np.uint8)
    offset = system.offset + int(np.minimum(objective, 0).sum())
    return NormalForm(start, literal, coefficient, degree, weight, once, origin, cost, offset)


def system_of(form: NormalForm) -> System:
    negated = form.literal & 1
    return System(
        start=form.start.copy(),
        variable=form.literal >> 1,
        coefficient=np.where(negated, -form.coefficient, form.coefficient),
        lower=form.degree - segment_sums(form.coefficient * negated, form.start),
        upper=np.full(form.rows, NO_UPPER),
        weight=form.weight.copy(),
        once=form.once.astype(np.bool_),
        objective=form.cost[0::2] - form.cost[1::2],
        offset=form.offset + int(form.cost[1::2].sum()),
    )
