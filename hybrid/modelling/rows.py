"""Collects a model's constraints, one at a time or by the array.

Those that are linear in 0-1 variables are kept as arrays of whole numbers. Any other has an empty row there, and so
has one that was removed: a row keeps its number for good.
"""

from __future__ import annotations

import os
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core import limits
from ..core.arrays import Indices, Numbers, columns_of, ranges
from ..errors import InputError, UnsupportedError
from ..system import NO_LOWER, NO_UPPER
from .catalog import Catalog
from .distances import Margin
from .expressions import Constraint
from .meetings import MeetingRule
from .reals import Number, Terms, WholeRow, tidy
from .row_names import RowName, RowNames
from .shrink import fits, shrink
from .sums import Sum

MAX_SINGLE_TERMS = 1_000_000  # that wait as tuples; a solve takes 0.1 s to make arrays of so many, and cannot stop


class Block(NamedTuple):
    length: Indices
    variable: Indices
    coefficient: Numbers
    lower: Numbers
    upper: Numbers
    weight: Numbers
    once: NDArray[np.bool_]

    @classmethod
    def of(cls, blocks: Sequence[Block]) -> Block:
        fields = ([np.empty(0, kind), *(block[at] for block in blocks)] for at, kind in enumerate(_TYPES))
        return cls._make(map(np.concatenate, fields))

    @classmethod
    def hard(cls, length: Indices, variable: Indices, coefficient: Numbers, lower: Numbers) -> Block:
        """Make hard rows with no upper bound."""
        zeros = np.zeros(len(length), np.int64)
        return cls(length, variable, coefficient, lower, zeros + NO_UPPER, zeros, zeros > 0)

    def take(self, rows: NDArray[np.integer]) -> Block:
        length, variable, coefficient, *others = self
        entries = ranges((np.cumsum(length) - length)[rows], length[rows])
        return Block._make([length[rows], variable[entries], coefficient[entries], *(own[rows] for own in others)])


_TYPES = (np.int32, np.int32, np.int64, np.int64, np.int64, np.int64, np.bool_)


class RealRow(NamedTuple):
    """A row with real numbers, as it was written. The block holds it scaled, and a soft one with a weight of 1."""

    terms: Terms
    lower: Number | None
    upper: Number | None
    weight: Number


class Between(NamedTuple):
    """A sum of atoms, bounded on one side or both."""

    total: Sum
    lower: Number | None
    upper: Number | None


Written = Constraint | Between


class GraphRow(NamedTuple):
    """A condition that is no linear row of 0-1 variables."""

    code: int
    weight: Number = 0  # 0 if it is hard
    margins: tuple[Margin, ...] = ()  # none if it is hard, or costs its weight just once
    partial: tuple[int, ...] = ()  # the partial atoms that it was written with, which simplifying may have dropped

    @classmethod
    def hard(cls, catalog: Catalog, condition: Constraint) -> GraphRow:
        """Make a hard row in the catalog's atoms, even of a condition on another copy of its model."""
        code = catalog.adopt_code(condition._catalog, condition._code(), condition)
        if not (partial := condition._partial_atoms()):
            return cls(code)
        mentioned = catalog.adopt(condition._catalog, Sum.of([(atom, 1) for atom in partial]), condition)
        return cls(code, partial=tuple(mentioned.atoms))

    @property
    def atoms(self) -> list[int]:
        """The atoms that decide whether it holds, and what it costs."""
        return [self.code >> 1, *(atom for total, guard in self.margins for atom in (*total.atoms, guard >> 1))]

    @property
    def written_atoms(self) -> list[int]:
        """Its atoms, and the partial lookups that simplifying may have dropped."""
        return [*self.atoms, *self.partial]


class RowStore:
    def __init__(self) -> None:
        self.count = 0
        self.names = RowNames()
        self.scales: dict[int, int] = {}  # of the rows that had real numbers
        self.real_costs: dict[int, RealRow] = {}
        self.rounded: dict[int, RealRow] = {}  # those that are on a grid
        self.rules: dict[int, GraphRow] = {}
        self.meetings: dict[int, MeetingRule] = {}
        self.written: dict[int, Written] = {}  # where the row does not show how far the constraint is from holding
        self.split: dict[int, tuple[Written, int]] = {}  # what became several rows, and how many; by the first
        self.removed: set[int] = set()
        self.spare: set[int] = set()  # those of them that a split constraint may need again
        self.of_choices: set[int] = set()
        self._lineage = [(0, os.urandom(12))]  # from which row on each copy of the model has added its own
        self._terms = 0
        self._starts = np.zeros(1, np.int64)  # of the rows, once one has been asked for
        self._blocks: list[Block] = []
        self._overwrites: list[tuple[Sequence[int], Block]] = []  # that the blocks do not have yet
        self._overwritten: set[int] = set()  # their rows
        self._single_terms: Terms = []
        self._single_rows: list[tuple[int, int, int, int, bool]] = []

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """Take back the rows that this block added, if it raises."""
        count, terms = self.count, self._terms
        try:
            yield
        except Exception:
            if self.count > count:
                self._blocks = [self.joined().take(np.arange(count))]
                self.names.forget_from(count)
                self._forget(range(count, self.count))
                self.count, self._terms = count, terms
            raise

    def choice_of(self, variables: int) -> Indices:
        """Return the number of the choice that each of so many variables is an option of, or -1."""
        choices = self.joined().take(np.array(sorted(self.of_choices), np.intp))
        numbers = np.full(variables, -1, np.int32)
        numbers[choices.variable] = np.repeat(np.arange(len(choices.length)), choices.length)
        return numbers

    def add_rule(self, constraint: GraphRow, name: str | None) -> None:
        self.rules[self.count] = constraint
        self.add([], None, None, int(bool(constraint.weight)), not constraint.margins and bool(constraint.weight), name)

    def add_choice(self, variables: list[int], name: str) -> None:
        self.add([(index, 1) for index in variables], 1, 1, 0, False, name)
        self.of_choices.add(self.count - 1)

    def add_meetings(self, constraint: MeetingRule, name: str | None) -> None:
        self.meetings[self.count] = constraint
        self.add([], None, None, int(constraint.weight is not None), False, name)

    def add_scaled(self, row: WholeRow, cost: int | RealRow, once: bool, name: str | None) -> None:
        first = self.count
        self.add(row.terms, row.lower, row.upper, cost if isinstance(cost, int) else 1, once, name)
        if row.scale != 1:
            self.scales.update(dict.fromkeys(range(first, self.count), row.scale))
        if not isinstance(cost, int):
            self.real_costs.update(dict.fromkeys(range(first, self.count), cost))

    def add(
        self, terms: Terms, lower: int | None, upper: int | None, weight: int, once: bool, name: str | None
    ) -> None:
        rows, first = [(terms, lower, upper)], self.count
        if is_shrunk := not fits(terms, lower, upper):
            try:
                rows = shrink(terms, lower, upper, keep_distance=weight > 0 and not once)
            except InputError as error:
                raise type(error)(f"{name or f'row {self.count}'}: {error}") from None
        self._make_room(sum(len(row[0]) for row in rows))
        self.names.add(self.count, len(rows), name, numbered=False)
        for own, low, high in rows:
            self._single_terms += own
            self._single_rows.append(
                (len(own), NO_LOWER if low is None else low, NO_UPPER if high is None else high, weight, once)
            )
            self.count += 1
        if len(self._single_terms) > MAX_SINGLE_TERMS:
            self._gather_singles()
        if is_shrunk:
            self.remember(first, Between(Sum(tuple(terms)), lower, upper))

    def add_spare(self, count: int, name: str | None = None) -> None:
        for row in range(self.count, self.count + count):
            self.add([], None, None, 0, False, name)
            self.removed.add(row)
            self.spare.add(row)

    def remember(self, first: int, written: Written) -> None:
        """What the rows from this one on come from, so that they can be softened."""
        if self.count == first + 1:
            self.written[first] = written
        elif self.count > first:
            self.split[first] = written, self.count - first

    def remove(self, rows: Sequence[int]) -> None:
        empty, (nothing, zeros) = RowStore(), (np.zeros(size, np.int64) for size in (0, len(rows)))
        fields = zeros, nothing, nothing, zeros + NO_LOWER, zeros + NO_UPPER, zeros, zeros
        empty.add_block(Block._make(map(np.asarray, fields, _TYPES)), None)
        self.overwrite(rows, empty)
        self.removed.update(rows)

    def harden(self, rows: Collection[int]) -> None:
        """Make soft rows hard. None of them may have real numbers, which are rounded in another way for a hard row."""
        block, places = self.joined(), list(rows)
        weight, once = block.weight.copy(), block.once.copy()
        weight[places], once[places] = 0, False
        self._blocks = [block._replace(weight=weight, once=once)]
        self.rules |= {row: self.rules[row]._replace(weight=0, margins=()) for row in self.rules.keys() & places}
        self.meetings |= {row: self.meetings[row].at_weight(None) for row in self.meetings.keys() & places}

    def overwrite(self, rows: Sequence[int], other: RowStore) -> None:
        """Put all the other's rows in these places. The names stay."""
        block = other.joined()
        self._make_room(len(block.variable) - int(self.block_for(rows).length[list(rows)].sum()))
        self._overwrites.append((rows, block))
        self._overwritten.update(rows)
        self._forget(rows)
        for own, theirs in zip(self._notes, other._notes, strict=True):
            own.update({rows[row]: note for row, note in theirs.items()})
        for marked in (self.removed, self.spare):
            marked.update(rows[row] for row in other.spare)

    def add_block(self, block: Block, name: RowName, scale: int = 1) -> None:
        count = len(block.length)
        for row in too_large(block)[:1]:
            raise UnsupportedError(f"row {row} of these needs more than 64 bits; Model.add can saturate it")
        self._make_room(len(block.variable))
        self._gather_singles()
        self._blocks.append(block)
        self.names.add(self.count, count, name, numbered=True)
        if scale != 1:
            self.scales.update(dict.fromkeys(range(self.count, self.count + count), scale))
        self.count += count

    def row(self, row: int) -> RealRow:
        """Return a plain row in the user's units."""
        block, unit = self.block_for([row]), tidy(Fraction(1, self.scales.get(row, 1)))
        if len(self._starts) != self.count + 1:
            self._starts = np.concatenate([[0], np.cumsum(block.length)])
        entries = slice(self._starts[row], self._starts[row + 1])
        terms = zip(block.variable[entries].tolist(), block.coefficient[entries].tolist(), strict=True)
        sides = block.lower.item(row), block.upper.item(row)
        lower, upper = (None if side in (NO_LOWER, NO_UPPER) else tidy(side * unit) for side in sides)
        weight = self.real_costs[row].weight if row in self.real_costs else block.weight.item(row)
        return RealRow([(index, tidy(factor * unit)) for index, factor in terms], lower, upper, weight)

    def joined(self) -> Block:
        """Return all the rows as one block."""
        block = self.block_for(())
        if self._overwrites:
            places = np.concatenate([np.array(rows, np.intp) for rows, _ in self._overwrites])
            order = np.arange(self.count)
            order[places] = self.count + np.arange(len(places))
            block = Block.of([block, *(own for _, own in self._overwrites)]).take(order)
            self._blocks, self._starts, self._overwrites, self._overwritten = [block], self._starts[:1], [], set()
        return block

    def block_for(self, rows: Iterable[int]) -> Block:
        """Return a block in which at least these rows are up to date. So a loop that changes rows copies none."""
        if not self._overwritten.isdisjoint(rows):
            return self.joined()
        self._gather_singles()
        if len(self._blocks) != 1:
            self._blocks = [Block.of(self._blocks)]
        return self._blocks[0]

    @property
    def soft(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.joined().weight)

    def lineage_of(self, rows: Sequence[int]) -> bytes:
        """Return a token that tells the copy of the model which added the last of these rows from all others."""
        return self._lineage[bisect_right(self._lineage, rows[-1], key=lambda own: own[0]) - 1][1] if rows else b""

    def has_rows_of(self, lineage: bytes, rows: Sequence[int]) -> bool:
        return not rows or (rows[-1] < self.count and self.lineage_of(rows) == lineage)

    def part_ways(self) -> None:
        """Start a new lineage, so that further rows are not taken for those of the store that this was copied from."""
        self._lineage = [*(own for own in self._lineage if own[0] < self.count), (self.count, os.urandom(12))]

    def copy(self) -> RowStore:
        """Copy the store. The two share the arrays, which nothing changes in place."""
        clone = RowStore()
        self.joined()
        vars(clone).update({name: own if isinstance(own, int) else own.copy() for name, own in vars(self).items()})
        clone.part_ways()
        return clone

    def __deepcopy__(self, _: object) -> RowStore:
        return self.copy()

    @property
    def _notes(self) -> tuple[dict[int, Any], ...]:
        return self.scales, self.real_costs, self.rounded, self.rules, self.meetings, self.written, self.split

    def _forget(self, rows: Sequence[int]) -> None:
        for notes in filter(None, self._notes):
            for row in rows:
                notes.pop(row, None)
        self.removed.difference_update(rows)
        self.spare.difference_update(rows)

    def _make_room(self, terms: int) -> None:
        limits.require_at_most(self._terms + terms, limits.MAX_TERMS, "terms")
        self._terms += terms

    def _gather_singles(self) -> None:
        if self._single_rows:
            variable, coefficient = columns_of(self._single_terms, 2)
            length, lower, upper, weight, once = columns_of(self._single_rows, 5)
            fields = (length, variable, coefficient, lower, upper, weight, once)
            self._blocks.append(Block._make(map(np.ascontiguousarray, fields, _TYPES)))
            self._single_terms, self._single_rows = [], []


def too_large(block: Block) -> NDArray[np.intp]:
    def peak(values: Numbers) -> int:
        return max(int(values.max(initial=0)), -int(values.min(initial=0)))

    bounds = max(peak(block.lower[block.lower != NO_LOWER]), peak(block.upper[block.upper != NO_UPPER]))
    if bounds + peak(block.coefficient) * int(block.length.max(initial=0)) >= limits.MAX_MAGNITUDE:
        return np.flatnonzero(magnitudes(block) >= limits.MAX_MAGNITUDE)
    return np.empty(0, np.intp)


def magnitudes(block: Block) -> NDArray[np.float64]:
    """Per row, roughly: its coefficients' sizes plus its larger bound's. No distance is greater."""
    row = np.repeat(np.arange(len(block.length)), block.length)
    sizes = np.bincount(row, np.abs(block.coefficient.astype(float)), len(block.length))
    lower = np.where(block.lower == NO_LOWER, 0.0, block.lower)
    upper = np.where(block.upper == NO_UPPER, 0.0, block.upper)
    return np.asarray(sizes + np.maximum(np.abs(lower), np.abs(upper)))
