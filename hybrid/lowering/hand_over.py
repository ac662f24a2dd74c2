"""A program's tables of pairs in the System's variables: written out as rows, or handed to the searches as they are."""

from __future__ import annotations

import itertools
from collections.abc import Sequence, Sized
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from ..core import limits
from ..core.arrays import Indices, Mask, Numbers, segment_sums, starts_of
from ..core.binary_tables import BinaryTables
from ..core.checkpoints import checkpoint
from ..core.table_rows import rows_of_tables
from ..modelling.rows import Block
from ..modelling.sums import ZERO
from .arrays import EncodedRows
from .costs import Costs
from .digits import Digits
from .mapping import Auxiliaries
from .program import TableRow

Part = TypeVar("Part", bound=Sized)


class HandedOver(NamedTuple):
    """The tables that have no rows, and their origins."""

    tables: BinaryTables
    origins: Indices


def split_tables(auxiliary: Auxiliaries) -> tuple[list[TableRow], list[TableRow]]:
    """Return the tables to write out, and those to hand over. The searches only keep tables on whole choices."""
    written, handed, is_choice = list[TableRow](), list[TableRow](), auxiliary.encodings.is_choice
    for table in auxiliary.program.tables:
        (handed if auxiliary.draft.hands_over and all(map(is_choice, table.pair)) else written).append(table)
    return written, handed


def written_out(listed: Sequence[TableRow], digits: Digits) -> EncodedRows:
    tables, origins = as_arrays(listed, digits)
    limits.require_at_most(int(tables.written_terms.sum()), limits.MAX_TERMS, "terms")
    rows = rows_of_tables(tables)
    checkpoint(len(rows.variable))
    return EncodedRows(Block.hard(*rows[:4]), origins[rows.table])


def as_arrays(listed: Sequence[TableRow], digits: Digits) -> HandedOver:
    options, choices = _shared([side for table in listed for side in table.options])
    keys, key_numbers = _shared([side for table in listed for side in table.keys])
    runs, run_numbers = _shared([table.cells for table in listed])
    codes = np.fromiter(itertools.chain.from_iterable(options), np.int32)
    totals = [table.total or ZERO for table in listed]
    term_start, variable, factor = digits.arrays(totals)
    checkpoint(len(codes) + len(listed))
    tables = BinaryTables(
        option_start=starts_of(list(map(len, options))),
        option=2 * digits.first_digits[codes >> 1] + (codes & 1),
        choices=choices.reshape(-1, 2),
        key_start=starts_of(list(map(len, keys)))[key_numbers].reshape(-1, 2),
        key=np.concatenate(keys),
        cells=run_numbers,
        cell_start=starts_of(list(map(len, runs))),
        cell=np.concatenate(runs),
        term_start=term_start,
        literal=(2 * variable + (factor < 0)).astype(np.int32),
        coefficient=np.abs(factor),
        constant=np.array([total.constant for total in totals], np.int64)
        + segment_sums(factor.clip(None, 0), term_start),
        weight=np.zeros(len(listed), np.int64),
        is_item=np.array([table.total is None for table in listed]),
    )
    return HandedOver(tables, np.array([table.origin for table in listed], np.int32))


def with_costs_in_tables(
    tables: BinaryTables, listed: Sequence[TableRow], auxiliary: Auxiliaries, rows: Block, costs: Costs
) -> tuple[BinaryTables, Costs]:
    """Make each table soft whose one column only carries its entry to the objective. That column is then free."""
    variable, length = tables.literal >> 1, np.diff(tables.term_start)
    if not len(variable):
        return tables, costs
    uses = np.bincount(np.concatenate([rows.variable, variable]), minlength=len(costs.objective))
    uses[_decisions(auxiliary)] += 1
    cost = np.where(tables.literal & 1, -1, 1) * costs.objective[variable]
    weight = cost[tables.term_start[:-1].clip(None, len(cost) - 1)]  # that of a column's first digit
    is_unfit = (uses[variable] > 1) | (cost != weight.repeat(length) * tables.coefficient)
    is_soft = np.array([table.total is not None and len(table.total.terms) == 1 for table in listed])
    is_soft &= (segment_sums(is_unfit.astype(np.int64), tables.term_start) == 0) & (weight > 0) & (tables.constant == 0)
    is_soft &= tables.largest <= segment_sums(tables.coefficient, tables.term_start)
    is_freed: Mask = is_soft.repeat(length)
    objective = costs.objective.copy()
    offset = costs.offset + int(objective[variable[is_freed]].clip(None, 0).sum())
    objective[variable[is_freed]] = 0
    softened = replace(
        tables,
        term_start=starts_of(length * ~is_soft),
        literal=tables.literal[~is_freed],
        coefficient=tables.coefficient[~is_freed],
        weight=weight * is_soft,
    )
    return softened, costs._replace(objective=objective, offset=offset)


def _decisions(auxiliary: Auxiliaries) -> Numbers:
    """Return the variables that a solution is read from, though they may stand in no row."""
    columns = (column for number in auxiliary.encodings.numbers.values() for column in number.atoms)
    digits = [index for column in columns for index in auxiliary.digits.variables(column)]
    return np.concatenate([np.arange(auxiliary.program.first_auxiliary), np.array(digits, np.int64)])


def _shared(parts: Sequence[Part]) -> tuple[list[Part], Indices]:
    """Return the distinct ones among some parts, by their identity, and the number of each part among those."""
    distinct = {id(part): part for part in parts}
    number_of = dict(zip(distinct, itertools.count()))
    return list(distinct.values()), np.array([number_of[id(part)] for part in parts], np.int32)
