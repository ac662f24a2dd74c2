"""A column that an equality defines has no other value, so to substitute it changes no solution.

What is left of the equality says that the column stays within its bounds.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

from ..core.limits import MAX_MAGNITUDE
from ..modelling.catalog import steps_name
from ..modelling.reals import simple_denominator
from ..modelling.sums import Sum
from .columns import add_integer
from .reduction import Reduction, add_multiple, added, ratio

# Terms that a definition may copy. Beyond them its column is kept as an integer, or a long chain would take its square.
MAX_COPIED, USUAL_COPIED = 1000, 50
FREE_COPIES = 50_000  # once so many more have been copied than is usual for each column, the lower limit holds


def define(reduction: Reduction, name: str) -> bool:
    """Settle a column by an equality in which it is the only open one. Return False if there is none."""
    rows = reduction.rows_of[name]
    defining = (at for at, row in rows.items() if row.is_equality and len(reduction.open_in[at]) == 1)
    if (at := next(defining, None)) is None:
        return False
    value = reduction.solved_for(name, rows[at], rows[at].lower)
    basis, copied = ([rows[at].name], reduction.leeway_by(name, [rows[at]])), len(value.terms) * (len(rows) - 1)
    has_room = reduction.copied < FREE_COPIES + USUAL_COPIED * len(reduction.values)
    if (
        copied > (MAX_COPIED if has_room else USUAL_COPIED)
        and (kept := _as_integer(reduction, name, value)) is not None
    ):
        reduction.settle(name, kept, *basis)
        return True
    reduction.copied += copied
    reduction.put(at, reduction.without([name], rows[at]))
    reduction.settle(name, value, *basis)
    return True


def _as_integer(reduction: Reduction, name: str, value: Sum) -> Sum | None:
    """Return a new integer that counts a column in the steps of its value, or None if that has no even steps."""
    scale = simple_denominator(value.numbers) if reduction.graph.has_whole_atoms(value) else None
    if scale is None:
        return None
    (least, most), column = reduction.graph.range_of(value), reduction.open[name]
    lower, upper = math.ceil(max(least, column.lower) * scale), math.floor(min(most, column.upper) * scale)
    if not 0 < upper - lower < MAX_MAGNITUDE // 2:
        return None
    steps = add_integer(reduction.model, name if scale == 1 else steps_name(name), lower, upper)
    return steps.times(Fraction(1, scale))


def substitute(reduction: Reduction, at: int) -> int:
    """Takes the least used open column of an equality out of all rows, as Gauss does. Returns the terms written."""
    name = min(reduction.open_in[at], key=lambda own: len(reduction.rows_of[own]))
    equality, written = reduction.rows_of[name][at], 0
    reduction.put(at, reduction.without([name], equality))
    for other, row in list(reduction.rows_of[name].items()):
        times, terms = ratio(-row.terms[name], equality.terms[name]), dict(row.terms)
        add_multiple(terms, equality.terms.items(), times)
        terms.pop(name, None)
        lower, upper = (added(side, times * equality.lower) for side in (row.lower, row.upper))
        reduction.put(other, replace(row, terms=terms, lower=lower, upper=upper))
        written += len(terms)
    unit_cost = ratio(-reduction.cost[name], equality.terms[name])
    for own in equality.terms.keys() & reduction.open.keys():
        reduction.cost[own] = added(reduction.cost[own], unit_cost * equality.terms[own])
    reduction.close(name)
    reduction.substituted.append((name, equality))
    return written


def substitute_back(reduction: Reduction) -> None:
    """Give the columns that equalities have eliminated their values. No column may be open any more."""
    for name, equality in reversed(reduction.substituted):
        reduction.values[name] = reduction.solved_for(name, equality, equality.lower)
        reduction.defining[name], reduction.leeway[name] = [equality.name], reduction.leeway_by(name, [equality])
