"""What reading a file has settled for good: the columns that became expressions, and the rows that this rests on."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple


class Closure(NamedTuple):
    rows: set[str]
    columns: set[str]


@dataclass(frozen=True, eq=False, repr=False)
class Elimination:
    """Rows and columns go by their names in the file.

    Attributes:
        order: All of the file's rows.
        defining: For each column whose value or range rests on some rows, those rows. They cannot be changed.
        mentions: For each row, the columns in it that have defining rows or are expressions.
        leeway: For each column that is an expression, the directions in which the file would let it differ from that.
        restate: Given a `Statement`, some rows, and the columns that must keep their present meaning: the statement
            with those rows translated anew, as if the file had no others.
    """

    order: Sequence[str]
    defining: Mapping[str, Sequence[str]]
    mentions: Mapping[str, Sequence[str]]
    leeway: Mapping[str, tuple[int, ...]]
    restate: Callable[[Any, Collection[str], Collection[str]], Any]

    @cached_property
    def column_defined_by(self) -> dict[str, str]:
        """Maps each defining row to one of its columns."""
        by_rows = {id(rows): (column, rows) for column, rows in self.defining.items()}  # many share one list
        return {row: column for column, rows in by_rows.values() for row in rows}

    def closure(self, columns: Iterable[str]) -> Closure:
        """Return these columns and the rows that define them, and so on for the columns in those rows."""
        found, visited = Closure(set(), set(columns)), set[int]()
        pending = list(found.columns)
        while pending:
            rows = self.defining.get(pending.pop(), ())
            if id(rows) not in visited:
                visited.add(id(rows))
                found.rows.update(rows)
                further = {column for row in rows for column in self.mentions.get(row, ())} - found.columns
                found.columns.update(further)
                pending += further
        return found

    def with_defining_rows(self, rows: Sequence[str], columns: Iterable[str]) -> tuple[str, ...]:
        """Return these rows, and all that they and these columns rest on. The file's come first, in its order."""
        mentioned = (column for row in rows for column in self.mentions.get(row, ()))
        sought = self.closure([*columns, *mentioned]).rows.union(rows)
        return tuple(dict.fromkeys([*filter(sought.__contains__, self.order), *rows]))
