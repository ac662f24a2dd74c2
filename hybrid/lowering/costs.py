"""Brings the objective and the soft rows to one scale of whole numbers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..core.arrays import Numbers
from ..core.limits import MAX_MAGNITUDE
from ..errors import UnsupportedError
from ..modelling.cells import Cells
from ..modelling.floats import TOLERANCE
from ..modelling.meetings import MeetingRule
from ..modelling.reals import (
    MAX_SIMPLE,
    ROOM,
    Number,
    Terms,
    common_denominator,
    grid_for,
    row_on_grid,
    scaled_down,
    total_size,
)
from ..modelling.rows import Block, RowStore, magnitudes
from ..system import NO_LOWER, NO_UPPER

ROUND_OFF = 1e-15  # of one multiplication; a cost needs no wider tolerance, since nothing must equal it
TINY = 1e-200  # smaller costs get no finer grid, which would overflow a float


class Costs(NamedTuple):
    """The user's costs times `scale`. Where they are rounded it is down, so that a bound holds for the true ones."""

    rows: Block
    objective: Numbers
    offset: int
    scale: int
    is_exact: bool
    weights: list[int]  # of the constraints on meetings that have no rows


def whole_costs(
    store: RowStore, terms: Terms, constant: Number, size: int, unwritten: Sequence[MeetingRule] = ()
) -> Costs:
    weights = [constraint.weight or 0 for constraint in unwritten]
    worst_unwritten = sum(
        weight * constraint.meetings.max_cost for weight, constraint in zip(weights, unwritten, strict=True)
    )
    block = store.joined()
    factors = [constant, *(factor for _, factor in terms), *weights]
    reals = {
        row: cost.weight / Fraction(1 if block.once[row] else store.scales.get(row, 1))
        for row, cost in store.real_costs.items()
    }
    worst = total_size(factors) + worst_unwritten + _worst_penalty(block, reals)
    if worst >= MAX_MAGNITUDE:
        raise UnsupportedError("the objective and the soft rows together could cost more than 64 bits can hold")
    worst = max(worst, TINY)
    scale = common_denominator([*factors, *reals.values()], worst)
    rounded = scale is None or scale > MAX_SIMPLE or not store.rounded.keys().isdisjoint(reals)
    if scale is None:
        steps = factors[1:]
        for row, cost in store.real_costs.items():
            steps += [cost.weight] if block.once[row] else [cost.weight * factor for _, factor in cost.terms]
        scale = grid_for(steps, ROOM / worst)
    if scale != 1 or not {*map(type, factors)} <= {int}:
        factors = [scaled_down(factor, scale, ROUND_OFF) for factor in factors]
    objective = np.zeros(size, np.int64)
    variables = np.array([variable for variable, _ in terms], np.intp)
    np.add.at(objective, variables, np.array(factors[1 : 1 + len(terms)], np.int64))
    return Costs(
        _with_whole_weights(block, reals, scale), objective, factors[0], scale, not rounded, factors[1 + len(terms) :]
    )


def _worst_penalty(block: Block, reals: dict[int, Number]) -> int:
    if not block.weight.any():
        return 0
    weight = block.weight.astype(float)
    weight[list(reals)] = list(reals.values())
    return math.ceil(weight @ np.where(block.once, 1.0, np.maximum(magnitudes(block), 1)))  # each weight must fit


def _with_whole_weights(block: Block, reals: dict[int, Number], scale: int) -> Block:
    if (scale == 1 and not reals) or not block.weight.any():
        return block
    block = Block._make(field.copy() for field in block)
    block.weight[:] *= scale
    start = np.concatenate([[0], np.cumsum(block.length)])
    cells = Cells(start, block.variable, block.coefficient, block.lower)
    for row, real in reals.items():
        weight = scaled_down(real, scale, ROUND_OFF)
        if not block.once[row] and weight != real * scale and weight < 1 / TOLERANCE:
            # Too few digits are left for the weight, so it goes into the row.
            lower, upper = int(block.lower[row]), int(block.upper[row])
            bounds = None if lower == NO_LOWER else lower * real, None if upper == NO_UPPER else upper * real
            folded = row_on_grid([(at, factor * real) for at, factor in cells.terms(row)], *bounds, scale)
            block.coefficient[start[row] : start[row + 1]] = [factor for _, factor in folded.terms]
            block.lower[row] = NO_LOWER if folded.lower is None else folded.lower
            block.upper[row] = NO_UPPER if folded.upper is None else folded.upper
            weight = 1
        elif not weight:  # it is below the grid, and a weight of 0 would mean hard
            block.lower[row], block.upper[row], weight = NO_LOWER, NO_UPPER, 1
        block.weight[row] = weight
    return block
