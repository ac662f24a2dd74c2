"""Collects a model's rules, one at a time or by the array, and remembers their names.

Those that are linear in 0-1 variables are kept as arrays of whole numbers. Any other has an empty row there.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core import limits
from ..core.form import Indices, Numbers
from ..errors import InputError, UnsupportedError
from ..system import NO_LOWER, NO_UPPER
from .axes import Axes, spell
from .distances import Margin
from .reals import Number, Terms, WholeRow, tidy
from .shrink import fits, shrink

RowName = str | Sequence[str] | None


class Block(NamedTuple):
    length: Indices
    variable: Indices
    coefficient: Numbers
    lower: Numbers
    upper: Numbers
    weight: Numbers
    once: NDArray[np.bool_]


_TYPES = (np.int32, np.int32, np.int64, np.int64, np.int64, np.int64, np.bool_)


class RealRow(NamedTuple):
    """A row with real numbers, as it was written. The block holds it scaled, and a soft one with a weight of 1."""

    terms: Terms
    lower: Number | None
    upper: Number | None
    weight: Number


class Rule(NamedTuple):
    """A condition that is no linear row of 0-1 variables."""

    code: int
    weight: Number = 0  # 0 if it is hard
    margins: tuple[Margin, ...] = ()  # none if it is hard, or costs its weight just once

    @property
    def atoms(self) -> list[int]:
        return [self.code >> 1, *(atom for total, guard in self.margins for atom in (*total.atoms, guard >> 1))]


class KeyedNames(Sequence[str]):
    """The names of an array of rows, spelled only when asked for."""

    def __init__(self, name: str, axes: Axes) -> None:
        self.name, self._axes = name, axes

    def __len__(self) -> int:
        return math.prod(map(len, self._axes))

    def __getitem__(self, row: Any) -> Any:
        places = np.unravel_index(range(len(self))[row], tuple(map(len, self._axes)))
        return spell(self.name, tuple(axis[place] for axis, place in zip(self._axes, places, strict=True)))


class RowNames:
    """Names by row number. A family of rows keeps one entry, however many rows it has."""

    def __init__(self) -> None:
        self._firsts: list[int] = []
        self._families: list[tuple[int, RowName, bool]] = []  # (rows, name, whether to number them)

    def add(self, first: int, count: int, name: RowName, *, numbered: bool) -> None:
        if name is not None and count:
            self._firsts.append(first)
            self._families.append((count, name, numbered))

    def __getitem__(self, row: int) -> str:
        family = bisect_right(self._firsts, row) - 1
        if family >= 0:
            count, name, numbered = self._families[family]
            position = row - self._firsts[family]
            if position < count and name is not None:
                if not isinstance(name, str):
                    return name[position]
                return f"{name}[{position}]" if numbered else name
        return f"row {row}"

    def find(self, name: str) -> list[int]:
        """The rows with this name, or in the family of this name."""
        rows: list[int] = []
        for first, (count, known, _) in zip(self._firsts, self._families, strict=True):
            if getattr(known, "name", known) == name:
                rows += range(first, first + count)
            elif not isinstance(known, str) or name.startswith(known + "["):
                rows += (row for row in range(first, first + count) if self[row] == name)
        return rows

    def forget_from(self, row: int) -> None:
        family = bisect_left(self._firsts, row)
        del self._firsts[family:], self._families[family:]

    def copy(self) -> RowNames:
        twin = RowNames()
        twin._firsts, twin._families = self._firsts.copy(), self._families.copy()
        return twin


class RowStore:
    def __init__(self) -> None:
        self.count = 0
        self.names = RowNames()
        self.scales: dict[int, int] = {}  # of the rows that had real numbers
        self.real_costs: dict[int, RealRow] = {}
        self.rounded: dict[int, RealRow] = {}  # the hard rows that may have been
        self.rules: dict[int, Rule] = {}
        self._terms = 0
        self._starts = np.zeros(1, np.int64)  # of the rows, once one has been asked for
        self._blocks: list[Block] = []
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
                length, variable, coefficient, *others = self.joined()
                self._blocks = [
                    Block._make([length[:count], variable[:terms], coefficient[:terms], *(a[:count] for a in others)])
                ]
                self.names.forget_from(count)
                for row in range(count, self.count):
                    for notes in (self.scales, self.real_costs, self.rounded, self.rules):
                        notes.pop(row, None)
                self.count, self._terms = count, terms
            raise

    def add_rule(self, rule: Rule, name: str | None) -> None:
        self.rules[self.count] = rule
        self.add([], None, None, int(bool(rule.weight)), not rule.margins and bool(rule.weight), name)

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
        rows = [(terms, lower, upper)]
        if not fits(terms, lower, upper):
            try:
                rows = shrink(terms, lower, upper, keep_distance=weight > 0 and not once)
            except InputError as error:
                raise type(error)(f"{name or f'row {self.count}'}: {error}") from None
        self._make_room(sum(len(row[0]) for row in rows))
        self.names.add(self.count, len(rows), name, numbered=False)
        for terms, lower, upper in rows:
            self._single_terms += terms
            low, high = NO_LOWER if lower is None else lower, NO_UPPER if upper is None else upper
            self._single_rows.append((len(terms), low, high, weight, once))
            self.count += 1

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
        """A plain one, in the user's units."""
        block, unit = self.joined(), Fraction(1, self.scales.get(row, 1))
        if len(self._starts) != self.count + 1:
            self._starts = np.concatenate([[0], np.cumsum(block.length)])
        entries = slice(self._starts[row], self._starts[row + 1])
        terms = zip(block.variable[entries].tolist(), block.coefficient[entries].tolist(), strict=True)
        sides = block.lower.item(row), block.upper.item(row)
        lower, upper = (None if side in (NO_LOWER, NO_UPPER) else tidy(side * unit) for side in sides)
        weight = self.real_costs[row].weight if row in self.real_costs else block.weight.item(row)
        return RealRow([(index, tidy(factor * unit)) for index, factor in terms], lower, upper, weight)

    def joined(self) -> Block:
        self._gather_singles()
        if len(self._blocks) != 1:
            fields = ([np.empty(0, kind), *(block[i] for block in self._blocks)] for i, kind in enumerate(_TYPES))
            self._blocks = [Block._make(map(np.concatenate, fields))]
        return self._blocks[0]

    def copy(self) -> RowStore:
        twin = RowStore()
        twin.count, twin.names, twin._terms = self.count, self.names.copy(), self._terms
        twin._blocks, twin.scales, twin.real_costs = [self.joined()], self.scales.copy(), self.real_costs.copy()
        twin.rules, twin.rounded = self.rules.copy(), self.rounded.copy()
        return twin

    def __deepcopy__(self, _: object) -> RowStore:
        return self.copy()

    def _make_room(self, terms: int) -> None:
        limits.require_at_most(self._terms + terms, limits.MAX_TERMS, "terms")
        self._terms += terms

    def _gather_singles(self) -> None:
        if self._single_rows:
            variable, coefficient = np.array(self._single_terms, np.int64).reshape(-1, 2).T
            length, lower, upper, weight, once = np.array(self._single_rows, np.int64).T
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
