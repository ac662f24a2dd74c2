"""Adds what the soft constraints cost to the objective. Presolve makes soft rows of that for the searches."""

from __future__ import annotations

from ..core.checkpoints import paced
from ..modelling.charges import shortfall
from ..modelling.distances import Margin
from ..modelling.reals import face_value
from ..modelling.sums import Sum
from ..modelling.tolerance import widened
from .draft import Draft


def charge_soft_constraints(draft: Draft) -> None:
    if not draft.soft:
        return
    costs = [draft.objective]
    for constraint in paced(draft.soft):
        distances = [_distance(draft, margin) for margin in constraint.margins] or [Sum.of_code(constraint.code ^ 1)]
        costs += (distance.times(face_value(constraint.weight)) for distance in distances)
    draft.objective, draft.soft = Sum.total(costs), []
    draft.forget_atoms()


def _distance(draft: Draft, margin: Margin) -> Sum:
    total = widened(draft.statement.graph, margin.total)  # as the constraint is judged
    draft.is_exact &= total == margin.total.at_face_value()
    return shortfall(draft.graph, total, margin.guard)
