"""A whole model as text."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ..system import NO_LOWER, NO_UPPER
from .cells import Cells
from .expressions import Expression
from .printing import spell_number, spell_row
from .reals import Number
from .rows import RowStore
from .variables import Catalog

MAX_LINES = 200  # of rows, and of integers


def listing(catalog: Catalog, rows: RowStore, goal: Expression | None, *, maximises: bool) -> str:
    lines = [] if goal is None else [f"maximize {-goal!r}" if maximises else f"minimize {goal!r}"]
    block = rows.joined()
    cells = Cells(np.concatenate([[0], np.cumsum(block.length)]), block.variable, block.coefficient, block.lower)
    for row in range(min(rows.count, MAX_LINES)):
        unit = Fraction(1, rows.scales.get(row, 1))
        sides = int(block.lower[row]), int(block.upper[row])
        lower, upper = (None if side in (NO_LOWER, NO_UPPER) else side * unit for side in sides)
        text = spell_row(catalog, [(at, factor * unit) for at, factor in cells.terms(row)], lower, upper)
        weight: Number = rows.real_costs[row].weight if row in rows.real_costs else int(block.weight[row])
        cost = f"  (soft: {spell_number(weight)} {'once' if block.once[row] else 'per unit'})" if weight else ""
        lines.append(f"{rows.names[row]}: {text}{cost}")
    if rows.count > MAX_LINES:
        lines.append(f"... and {rows.count - MAX_LINES:,} more rows")
    integers = list(catalog.integers.values())
    lines += (f"{integer.lower} <= {integer.name} <= {integer.upper}" for integer in integers[:MAX_LINES])
    if len(integers) > MAX_LINES:
        lines.append(f"... and {len(integers) - MAX_LINES:,} more integers")
    return "\n".join(lines) or "an empty model"
