"""The rows that the paper's model and the planner's have in common, and the names by which a proof blames rows."""

from __future__ import annotations

import itertools
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hybrid import Model, Rule, VariableArray

from ..units import Units
from .needs import needs

APART, MIN_GUESTS, MEETINGS, ONCE = "are kept apart", "least guests", "meetings", "each host once"
Indices = NDArray[Any]


def add_host_rules(model: Model, host: VariableArray, units: Units, *, skip_twins: bool) -> None:
    """Who must host and who cannot. With `skip_twins`, boats that no rule tells apart host in fleet order."""
    circles = (members for members in units.members.values() if len(members) > 1)
    special = {name for names in (*units.apart, *units.earlier, *circles) for name in names}
    interchangeable = defaultdict(list)
    for boat in units.fleet:
        if boat.host:
            model.add(host[boat.name] == 1, f"{boat.label} must host")
        if not boat.can_host:
            model.add(host[boat.name] == 0, f"{boat.label} cannot host")
        elif skip_twins and boat.name not in special and boat.host is None:
            interchangeable[boat.capacity, boat.crew, boat.reluctant].append(host[boat.name])
    for hosts in interchangeable.values():
        for first, second in itertools.pairwise(hosts):
            model.add(first >= second, "identical boats host in order")


def add_needs(model: Model, host: VariableArray, units: Units) -> None:
    implied = needs(units)
    model.add_rows(
        np.tile(host.indices, (len(implied), 1)),
        [need.supply for need in implied],
        lower=[need.demand for need in implied],
        name=[need.why for need in implied],
    )


def add_grouped(
    model: Model,
    row: Indices,
    variables: Indices,
    coefficients: Indices | int,
    name: str,
    *,
    upper: Indices | None = None,
    lower: Indices | None = None,
    weight: int = 0,
) -> Rule:
    """Add a row for each bound. `row` says which of them each variable belongs to."""
    order, count = (
        np.argsort(row, axis=None, kind="stable"),
        next(len(own) for own in (lower, upper) if own is not None),
    )
    starts = np.searchsorted(row.ravel()[order], np.arange(count + 1))
    terms = variables.ravel()[order], np.broadcast_to(coefficients, row.shape).ravel()[order]
    return model.add_rows(*terms, lower=lower, upper=upper, starts=starts, name=name, weight=weight)
