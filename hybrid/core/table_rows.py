"""Writes binary tables out as rows, in a time that is linear in those."""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, ConstLongs, Ints, Long, Longs

from .arrays import Indices, Numbers, starts_of
from .binary_tables import BinaryTables

FEW = cython.declare(cython.int, 3)  # a line lists its exceptions if they are less than one in so many of its entries


class TableRows(NamedTuple):
    """Rows `sum(coefficient * variable) >= lower`, each with the table that it is from."""

    length: Indices
    variable: Indices
    coefficient: Numbers
    lower: Numbers
    table: Indices


def rows_of_tables(tables: BinaryTables) -> TableRows:
    """Write a row for each option of each table's first choice. There must be no items, and no fixed options.

    For the option `x`, whose line has the entries `e[j]` at the other choice's options `y[j]`, the row is
    `terms + max(e) * ~x >= base + sum((e[j] - base) * y[j])`. The base is the entry that leaves fewest terms.
    """
    writer = _RowWriter(tables)
    writer.write_all()  # this only counts
    rows, terms = writer.rows, writer.terms
    kinds = (rows, np.int32), (terms, np.int32), (terms, np.int64), (rows, np.int64), (rows, np.int32)
    written = TableRows._make([np.empty(size, kind) for size, kind in kinds])
    writer.length, writer.variable, writer.factor, writer.lower, writer.table = written
    writer.is_counting = False
    writer.write_all()
    return written


@cython.final
@cython.cclass
class _RowWriter:
    option_start: ConstInts
    option: ConstInts
    choices: ConstInts
    key_start: ConstInts
    key: ConstInts
    cells: ConstInts
    cell_start: ConstInts
    cell: ConstLongs
    term_start: ConstInts
    literal: ConstInts
    coefficient: ConstLongs
    constant: ConstLongs
    usual: ConstLongs
    unusual_start: ConstInts  # by run of cells
    unusual: ConstInts
    first_with_key: Ints  # the second choice's options, in a list for each key
    next_with_key: Ints
    listed: Ints  # the options in the line at hand, and their entries
    entry: Longs
    is_counting: cython.bint
    rows: Long
    terms: Long
    bound: Long  # of the row at hand
    length: Ints
    variable: Ints
    factor: Longs
    lower: Longs
    table: Ints

    def __init__(self, tables: BinaryTables) -> None:
        self.option_start, self.option, self.key = tables.option_start, tables.option, tables.key
        self.choices, self.key_start = tables.choices.ravel(), tables.key_start.ravel()
        self.cells, self.cell_start, self.cell = tables.cells, tables.cell_start, tables.cell
        self.term_start, self.literal, self.coefficient = tables.term_start, tables.literal, tables.coefficient
        self.constant, self.usual = tables.constant, tables.usual
        self.unusual_start = starts_of(tables.is_unusual)[tables.cell_start]
        self.unusual = np.flatnonzero(tables.is_unusual).astype(np.int32)
        width = np.diff(tables.option_start).max()
        self.first_with_key = np.full(np.diff(tables.cell_start).max(), -1, np.int32)
        self.next_with_key, self.listed = np.empty(width, np.int32), np.empty(width, np.int32)
        self.entry = np.empty(width, np.int64)
        self.is_counting = True

    def write_all(self) -> None:
        table: cython.int
        with cython.nogil:
            self.rows = self.terms = 0
            for table in range(len(self.cells)):
                self._write_table(table)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _write_table(self, table: cython.int) -> cython.void:
        one, other, run = self.choices[2 * table], self.choices[2 * table + 1], self.cells[table]
        width, keys = self.option_start[other + 1] - self.option_start[other], self.key_start[2 * table + 1]
        is_sparse: cython.bint = FEW * cython.cast(Long, self.unusual_start[run + 1] - self.unusual_start[run]) < width
        at: cython.int
        for at in range(width - 1, -1, -1):
            self.next_with_key[at] = self.first_with_key[self.key[keys + at]]
            self.first_with_key[self.key[keys + at]] = at
        for at in range(self.option_start[one + 1] - self.option_start[one]):
            line, own = self.cell_start[run] + self.key[self.key_start[2 * table] + at], self.option_start[one] + at
            if is_sparse:
                self._write_row(table, self.option[own], self._list_unusual(run, line), self.usual[run])
            else:
                self._write_row(table, self.option[own], width, self._list_all(line, keys, width))
        for at in range(width):
            self.first_with_key[self.key[keys + at]] = -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _list_unusual(self, run: cython.int, line: cython.int) -> cython.int:
        """List the options at which a line has an unusual entry, and count them."""
        count: cython.int = 0
        for place in range(self.unusual_start[run], self.unusual_start[run + 1]):
            at = self.first_with_key[self.unusual[place] - line] if self.unusual[place] >= line else -1
            while at >= 0:
                self.listed[count], self.entry[count] = at, self.cell[self.unusual[place]]
                count += 1
                at = self.next_with_key[at]
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _list_all(self, line: cython.int, keys: cython.int, width: cython.int) -> Long:
        """List a whole line. Return its base: the greatest entry if few differ from that, and else the least."""
        least = most = self.cell[line + self.key[keys]]
        below_most: cython.int = 0
        at: cython.int
        for at in range(width):
            self.listed[at], self.entry[at] = at, self.cell[line + self.key[keys + at]]
            least, most = min(least, self.entry[at]), max(most, self.entry[at])
        for at in range(width):
            below_most += self.entry[at] < most
        return most if FEW * below_most < width else least

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _write_row(self, table: cython.int, own: cython.int, count: cython.int, base: Long) -> cython.void:
        most, first, others = base, self.terms, self.option_start[self.choices[2 * table + 1]]
        for at in range(count):
            most = max(most, self.entry[at])
        if not most:
            return
        self.bound = base - self.constant[table]
        self._add_term(own ^ 1, most)
        for at in range(count):
            if self.entry[at] != base:
                self._add_term(self.option[others + self.listed[at]], base - self.entry[at])
        for at in range(self.term_start[table], self.term_start[table + 1]):
            self._add_term(self.literal[at], self.coefficient[at])
        if not self.is_counting:
            self.length[self.rows], self.lower[self.rows], self.table[self.rows] = self.terms - first, self.bound, table
        self.rows += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_term(self, literal: cython.int, factor: Long) -> cython.void:
        if not self.is_counting:
            self.variable[self.terms], self.factor[self.terms] = literal >> 1, -factor if literal & 1 else factor
            self.bound -= factor * (literal & 1)
        self.terms += 1
