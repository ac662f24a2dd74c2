"""Relaxes a form to rows alone: its tables are written out, and its meetings are dropped."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Values, starts_of
from ...core.binary_tables import BARRED, BinaryTables
from ...core.checkpoints import checkpoint
from ...core.form import NormalForm
from ...core.limits import MAX_MAGNITUDE
from ...core.rows import merge_terms
from ...system import NO_UPPER, System
from ..propagation.residual import form_of
from ..structure.sets import Sets

MAX_WRITTEN = 10_000_000  # terms, on which the searches take some 4 GB. Larger tables are dropped too


@dataclass(frozen=True, eq=False, repr=False)
class InRows:
    """The rewriting to that relaxation. Any variables that it adds come last."""

    form: NormalForm
    variables: int  # of the parent

    def expand(self, values: Values) -> Values:
        return values[: self.variables]

    def project(self, values: Values) -> Values:
        return np.pad(values, (0, self.form.variables - self.variables))


def written_size(form: NormalForm) -> int:
    """Return about how many terms `in_rows` adds."""
    terms = int(form.tables.written_terms.sum()) if form.tables else 0
    return terms if terms <= MAX_WRITTEN else 0


def in_rows(form: NormalForm) -> InRows:
    rows, tables = replace(form, meetings=None, tables=None), form.tables
    if tables is None or not written_size(form):
        return InRows(rows, form.variables)
    fixed = np.flatnonzero(tables.option < 0)  # each gets a variable again, and a row that fixes it
    option, ones = tables.option.copy(), np.ones(len(fixed), np.int64)
    option[fixed] = 2 * (form.variables + np.arange(len(fixed)))
    units, cost = option[fixed] + (tables.option[fixed] == BARRED), np.pad(form.cost, (0, 2 * len(fixed)))
    rows, tables = rows.with_soft_rows(ones, units, ones, ones, 0 * ones, cost), replace(tables, option=option)
    worst = tables.weight * tables.largest.astype(float) @ tables.written_terms + form.max_cost - form.offset
    is_kept = ~tables.is_item & ((tables.weight == 0) | (worst < MAX_MAGNITUDE / 4))
    rows = _with_needs(rows, tables.only(is_kept)) if is_kept.any() else rows
    return InRows(_with_counters(rows, tables) if tables.counters else rows, form.variables)


def _with_needs(form: NormalForm, tables: BinaryTables) -> NormalForm:
    from ...core.table_rows import rows_of_tables

    length, variable, coefficient, lower, table = rows_of_tables(tables)
    terms = merge_terms(starts_of(length), variable, coefficient, form.variables)
    upper, once, costs = (
        np.full(len(lower), NO_UPPER),
        np.zeros(len(lower), np.bool_),
        np.zeros(form.variables, np.int64),
    )
    new = form_of(System(*terms, lower, upper, tables.weight[table], once, costs))
    return form.with_soft_rows(new.length, new.literal, new.coefficient, new.degree, new.weight, form.cost)


def _with_counters(form: NormalForm, tables: BinaryTables) -> NormalForm:
    """Add a flag for each two options of each item, which those make true, and let each counter have just one."""
    options, counters = [], []
    for item in np.flatnonzero(tables.is_item).tolist():
        one, other = (tables.option[slice(*tables.option_start[own : own + 2])] for own in tables.choices[item])
        first, second = tables.key_start[item]
        keys = np.add.outer(tables.key[first : first + len(one)], tables.key[second : second + len(other)])
        options.append(np.column_stack([one.repeat(len(other)), np.tile(other, len(one))]))
        counters.append(tables.cell[tables.cell_start[tables.cells[item]] + keys.ravel()])
        checkpoint(keys.size)
    counter = np.concatenate(counters)
    flags = 2 * (form.variables + np.arange(len(counter), dtype=np.int32))
    clauses = np.column_stack([np.concatenate(options) ^ 1, flags])
    sharing = Sets.by_owner(counter, flags ^ 1, tables.counters)
    sharing = sharing.only(sharing.length > 1)
    length = np.concatenate([np.full(len(clauses), 3), sharing.length])
    literal = np.concatenate([clauses.ravel(), sharing.item], dtype=np.int32)
    degree = np.concatenate([np.ones(len(clauses), np.int64), sharing.length - 1])
    cost = np.pad(form.cost, (0, 2 * len(flags)))
    return form.with_soft_rows(length, literal, np.ones(len(literal), np.int64), degree, 0 * degree, cost)
