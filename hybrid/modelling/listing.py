"""A whole model as text."""

from __future__ import annotations

import itertools

from .expressions import integer
from .printing import format_bound, format_code, format_number, format_row, format_sum
from .statement import Statement

MAX_LINES = 200  # of rows, and of integers


def listing(statement: Statement) -> str:
    catalog, rows, lines = statement.catalog, statement.rows, []
    if statement.has_objective:
        sign = -1 if statement.maximises else 1
        terms = [(at, sign * factor) for at, factor in statement.objective]
        objective = format_sum(catalog, terms, sign * statement.constant)
        lines.append(f"{'maximize' if statement.maximises else 'minimize'} {objective}")
    lines += (f"then minimize {format_sum(catalog, *later)}" for later in statement.later_objectives)
    block, count = rows.joined(), rows.count - len(rows.removed)
    for row in itertools.islice((row for row in range(rows.count) if row not in rows.removed), MAX_LINES):
        weight = (rows.rules.get(row) or rows.meetings.get(row) or rows.row(row)).weight
        unit = "once" if block.once[row] else "for a first repeat, and rising" if row in rows.meetings else "per unit"
        cost = f"  (soft: {format_number(weight)} {unit})" if weight else ""
        lines.append(f"{rows.names[row]}: {format_constraint(statement, row)}{cost}")
    if count > MAX_LINES:
        lines.append(f"... and {count - MAX_LINES:,} more rows")
    atoms = list(statement.integers.values())
    integers = (integer(catalog, atom) for atom in atoms[:MAX_LINES])
    lines += (f"{format_bound(own.lower)} <= {own.name} <= {format_bound(own.upper)}" for own in integers)
    if len(atoms) > MAX_LINES:
        lines.append(f"... and {len(atoms) - MAX_LINES:,} more integers")
    return "\n".join(lines) or "an empty model"


def format_constraint(statement: Statement, row: int) -> str:
    rows, catalog = statement.rows, statement.catalog
    if row in rows.meetings:
        return rows.meetings[row].to_text()
    return format_code(catalog, rows.rules[row].code) if row in rows.rules else format_row(catalog, *rows.row(row)[:3])
