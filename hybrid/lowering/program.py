"""A model as linear rows over columns, each a whole number from 0 to its span. The user's 0-1 variables come first."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ..core import limits
from ..core.arrays import Indices, Numbers
from ..core.checkpoints import checkpoint
from ..modelling.reals import Number
from ..modelling.sums import ZERO, Range, Sum
from ..modelling.terms import range_of_columns
from ..modelling.valuation import Valuation

Meaning = Callable[[Valuation], Sequence[Number]]  # the values of some consecutive columns, given the model's


class LinearRow(NamedTuple):
    """The row `total >= 0`, or `total == 0`."""

    total: Sum
    origin: int
    is_equality: bool = False


class AllFalse(NamedTuple):
    """None of some 0-1 columns is true, unless the guard is 1 or more. It stays whole until decisions are merged."""

    columns: list[int]
    guard: Sum
    origin: int


class Conflicts(NamedTuple):
    """The clauses that `one[i]` and `other[i]` are not both true, unless the guard is. Timetables have millions."""

    one: Numbers  # codes
    other: Numbers
    guard: int | Numbers | None  # for all the clauses, or for each
    origin: int


class TableRow(NamedTuple):
    """A sum that must reach the entry of a table of two unknowns, as in `BinaryTables`. An item has no sum."""

    pair: tuple[int, ...]
    options: tuple[Sequence[int], Sequence[int]]  # codes
    keys: tuple[Indices, Indices]
    cells: Numbers
    total: Sum | None
    origin: int


class Program:
    def __init__(self, first_auxiliary: int) -> None:
        self.first_auxiliary = first_auxiliary
        self.spans: list[int] = []  # of the auxiliary columns; 0 for one that is gone
        self.labels: list[str] = []
        self.meanings: list[tuple[int, Meaning]] = []  # each with its first column
        self.rows: list[LinearRow] = []
        self.all_false: list[AllFalse] = []
        self.conflicts: list[Conflicts] = []
        self.tables: list[TableRow] = []
        self.counters = 0  # that the items among those use
        self.clauses: list[tuple[list[int], int]] = []  # short ones, as codes, with their origins
        self.objective = ZERO  # without the terms of the user's 0-1 variables as they were written

    def add_columns(self, labels: Iterable[str], meaning: Meaning | None, span: int = 1) -> range:
        first = self.first_auxiliary + len(self.spans)
        self.labels += labels
        checkpoint(len(self.labels) - len(self.spans))
        self.spans += [span] * (len(self.labels) - len(self.spans))
        limits.require_at_most(self.first_auxiliary + len(self.spans), limits.MAX_VARIABLES, "variables")
        if meaning is not None:
            self.meanings.append((first, meaning))
        return range(first, self.first_auxiliary + len(self.spans))

    def add_column(self, label: str, meaning: Callable[[Valuation], Number], span: int = 1) -> Sum:
        return Sum.of_atom(self.add_columns([label], lambda values: [meaning(values)], span)[0])

    def drop_columns(self, columns: Iterable[int]) -> None:
        for column in columns:
            self.spans[column - self.first_auxiliary] = 0

    def span(self, column: int) -> int:
        return 1 if column < self.first_auxiliary else self.spans[column - self.first_auxiliary]

    def are_flags(self, total: Sum) -> bool:
        return all(self.span(column) == 1 for column in total.atoms if column >= self.first_auxiliary)

    def range_of(self, total: Sum) -> Range:
        return range_of_columns(total.terms, total.constant, self.first_auxiliary, self.spans)

    def add_clause(self, codes: list[int], origin: int) -> None:
        checkpoint()
        self.clauses.append((codes, origin))

    def add_row(self, total: Sum, origin: int) -> None:
        """Add `total >= 0`. A row that always holds is left out, and the two sides of an equality become one row."""
        checkpoint(len(total.terms))
        last = self.rows[-1] if self.rows else None
        if self.range_of(total)[0] >= 0:
            return
        may_be_opposite = last and last.origin == origin and last.total.constant == -total.constant
        if may_be_opposite and last and len(last.total.terms) == len(total.terms) > 0 and last.total == total.times(-1):
            self.rows[-1] = last._replace(is_equality=True)
        else:
            self.rows.append(LinearRow(total, origin))
