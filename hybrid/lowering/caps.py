"""The range of a long sum, as far as the rows cap it: one shift a day keeps a month's load within 28."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..core.arrays import Indices, Numbers, columns_of, ranges, starts_of
from ..core.checkpoints import checkpoint
from ..core.limits import WIDE
from ..core.rows import transpose
from ..modelling.sums import Range, Sum
from ..modelling.terms import absolute_sum
from .draft import Draft
from .program import Program


class _Capping(NamedTuple):
    """The rows that let only so many of some 0-1 columns be true, by column."""

    start: Indices
    row: Indices
    most: Numbers  # by row
    origin: Indices


class Caps:
    """Finds such rows among the plain ones, and those that the program has so far."""

    def __init__(self, draft: Draft, program: Program) -> None:
        self._draft, self._program = draft, program
        self._capping: _Capping | None = None
        self._rows_read = 0

    def range_of(self, total: Sum, atom: int) -> Range:
        """Return the range of a sum of columns. The rows that this relies on are noted as reasons for the atom."""
        least, most = self._program.range_of(total)
        if self._draft.is_verbatim or not total.has_whole_numbers or absolute_sum(total.terms) > WIDE:
            return least, most
        column, factor = columns_of(total.terms, 2)
        rises, falls = (
            self._excess(column[sign * factor > 0], np.abs(factor[sign * factor > 0]), atom) for sign in (1, -1)
        )
        return least + falls, most - rises

    def _excess(self, column: Numbers, size: Numbers, atom: int) -> int:
        """Return how much of these terms can never be there at once.

        Each term is put down to one of its rows. Which one is best is a set cover, so three simple rules are tried.
        """
        capping = self._read()
        is_known = column < len(capping.start) - 1
        column, size = column[is_known], size[is_known]
        count = np.diff(capping.start[column[:, None] + np.arange(2)]).ravel()
        rows, row = np.unique(capping.row[ranges(capping.start[column], count)], return_inverse=True)
        term, overlap, most = np.arange(len(column)).repeat(count), np.bincount(row), capping.most[rows]
        is_binding = (overlap > most)[row]
        term, row = term[is_binding], row[is_binding]
        checkpoint(len(row))
        best, used = 0, rows[:0]
        for rank in (row, -row, -(overlap / most)[row]):  # the first row, the last, or the tightest
            order = np.lexsort((rank, term))
            chosen = order[np.diff(term[order], prepend=-1) > 0]
            whole, largest = np.zeros((2, len(rows)), np.int64)
            np.add.at(whole, row[chosen], size[term[chosen]])
            np.maximum.at(largest, row[chosen], size[term[chosen]])
            excess = (whole - most * largest).clip(0)
            if excess.sum() > best:
                best, used = int(excess.sum()), rows[excess > 0]
        self._draft.rely_on(atom, capping.origin[used].tolist())
        return best

    def _read(self) -> _Capping:
        program = self._program
        if self._capping is None or len(program.rows) > 2 * self._rows_read:  # so that reading stays linear
            plain, numbers = self._draft.exclusive.counting_rows
            own = [row for row in program.rows if self._is_capping(row.total)]
            length = np.concatenate([plain.length, [len(row.total.terms) for row in own]]).astype(np.int32)
            columns = np.concatenate([plain.variable, [at for row in own for at in row.total.atoms]]).astype(np.int32)
            count, ones = program.first_auxiliary + len(program.spans), np.ones(len(columns), np.int64)
            start, row, _ = transpose(starts_of(length), 2 * columns, ones, count, ones.astype(np.uint8))
            most = np.concatenate([plain.upper, np.array([row.total.constant for row in own], np.int64)])
            origin = np.concatenate([numbers, np.array([row.origin for row in own], np.int32)])
            self._capping, self._rows_read = _Capping(start[::2], row, most, origin), len(program.rows)
        return self._capping

    def _is_capping(self, total: Sum) -> bool:
        is_count = type(total.constant) is int and all(factor == -1 for _, factor in total.terms)
        return is_count and 0 < total.constant < len(total.terms) and self._program.are_flags(total)
