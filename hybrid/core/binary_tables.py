"""Constraints on two choices at a time, kept as tables and not as rows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .arrays import Indices, Mask, Numbers, Partial, Values, ranges, segment_sums, starts_of

TERMS_PER_CELL = 4  # of an item in rows: a clause of three for each entry, and its flag once more in a count
TAKEN, BARRED = -2, -1  # in place of an option's literal, once that is fixed: the two literals of a variable at 1


@dataclass(frozen=True, eq=False, repr=False)
class BinaryTables:
    """Each table has an *entry* for each two options of its two choices: the cell at the sum of their two *keys*.

    Keys keep tables small. A full one has `line * width` and `column` for its keys, but `a == b` needs only a cell for
    each difference, and a family of conditions shares its cells. What the entry means depends on the table:

    - Mostly it is a *need*: the table's terms plus its constant must reach it. So `flag -> a == b` has the term
      `~flag`, and a need of 1 where the two differ.
    - A table with a weight is soft. It has no terms, and costs its weight times its entry.
    - An *item* of an all-different constraint has no terms either. Its entry is a *counter*, and no two items may be
      at the same.
    """

    option_start: Indices  # by choice
    option: Indices  # literals, of which exactly one is true
    choices: Indices  # two for each table
    key_start: Indices  # likewise: where the keys of that choice's options begin
    key: Indices
    cells: Indices  # by table: the number of its run of cells
    cell_start: Indices  # by run
    cell: Numbers  # never negative
    term_start: Indices  # by table
    literal: Indices
    coefficient: Numbers  # positive
    constant: Numbers
    weight: Numbers
    is_item: Mask

    @property
    def count(self) -> int:
        return len(self.weight)

    @property
    def size(self) -> int:
        """The ticks that one pass over the tables takes."""
        return len(self.option) + 4 * self.count + len(self.literal)

    @cached_property
    def largest(self) -> Numbers:
        """Each table's largest entry."""
        return np.asarray(np.maximum.reduceat(self.cell, self.cell_start[:-1])[self.cells])

    @property
    def counters(self) -> int:
        return int(self.largest[self.is_item].max(initial=-1)) + 1

    @property
    def max_cost(self) -> int:
        return int(self.weight @ self.largest)

    @cached_property
    def usual(self) -> Numbers:
        """The commonest entry in each run of cells. Rows list only the others."""
        runs = (np.unique(run, return_counts=True) for run in np.split(self.cell, self.cell_start[1:-1]))
        return np.array([entries[counts.argmax()] for entries, counts in runs], np.int64)

    @cached_property
    def is_unusual(self) -> Mask:
        """Mark the cells that do not have their run's usual entry."""
        return np.asarray(self.cell != self.usual.repeat(np.diff(self.cell_start)))

    @cached_property
    def written_terms(self) -> Numbers:
        """About how many terms each table has as rows."""
        lines, width = np.diff(self.option_start).astype(np.int64)[self.choices].T
        unusual = segment_sums(self.is_unusual.astype(np.int64), self.cell_start)[self.cells]
        is_full = np.diff(self.cell_start)[self.cells] >= lines * width
        listed = np.where(is_full, unusual, lines * np.minimum(unusual, width))
        of_needs = listed + lines * (1 + np.diff(self.term_start))
        return np.asarray(np.where(self.is_item, TERMS_PER_CELL * lines * width, of_needs))

    def only(self, kept: Mask) -> BinaryTables:
        """Return just these tables."""
        length = np.diff(self.term_start)
        terms = ranges(self.term_start[:-1][kept], length[kept])
        return replace(
            self,
            choices=self.choices[kept],
            key_start=self.key_start[kept],
            cells=self.cells[kept],
            term_start=starts_of(length[kept]),
            literal=self.literal[terms],
            coefficient=self.coefficient[terms],
            constant=self.constant[kept],
            weight=self.weight[kept],
            is_item=self.is_item[kept],
        )

    def entries(self, values: Values) -> Numbers:
        """Return each table's entry at these values, or -1 where a choice has not just one option."""
        is_true = (np.append(values, 1)[self.option >> 1] != self.option & 1).astype(np.int64)
        is_valid = segment_sums(is_true, self.option_start) == 1
        taken = segment_sums(is_true * np.arange(len(is_true)), self.option_start) - self.option_start[:-1]
        keys = self.key[self.key_start + np.where(is_valid, taken, 0)[self.choices]]
        entries = self.cell[self.cell_start[self.cells] + keys.sum(axis=1)]
        return np.where(is_valid[self.choices].all(axis=1), entries, -1)

    def evaluate(self, values: Values) -> tuple[int, int]:
        """Return how many hard tables and counters these values violate, and what the soft tables cost."""
        entries = self.entries(values)
        is_true = values[self.literal >> 1] != self.literal & 1
        sums = self.constant + segment_sums(self.coefficient * is_true, self.term_start)
        needs = np.maximum(entries, 0)
        is_short = (sums < needs) & (self.weight == 0) & ~self.is_item
        is_crowded = np.bincount(entries[self.is_item & (entries >= 0)]) > 1
        return int(np.count_nonzero(is_short) + np.count_nonzero(is_crowded)), int(self.weight @ needs)

    def restricted(self, kept: Indices, fixed: Partial) -> BinaryTables:
        """Return the tables on just the kept variables, numbered anew, where the others have these values."""
        renamed = np.where(np.append(fixed, 1).repeat(2) != np.arange(2 * len(fixed) + 2) & 1, TAKEN, BARRED)
        renamed[2 * kept], renamed[2 * kept + 1] = 2 * np.arange(len(kept)), 2 * np.arange(len(kept)) + 1
        literal = renamed[self.literal].astype(np.int32)
        return replace(
            self,
            option=renamed[self.option].astype(np.int32),
            term_start=starts_of(literal >= 0)[self.term_start],
            literal=literal[literal >= 0],
            coefficient=self.coefficient[literal >= 0],
            constant=self.constant + segment_sums(self.coefficient * (literal == TAKEN), self.term_start),
        )
