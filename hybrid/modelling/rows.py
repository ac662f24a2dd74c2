"""Collects a model's rows, one at a time or by the array, and remembers their names."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core import limits
from ..core.form import Indices, Numbers
from ..errors import InputError
from ..system import NO_LOWER, NO_UPPER
from .expressions import Terms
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
            if known == name:
                rows += range(first, first + count)
            elif not isinstance(known, str) or name.startswith(known + "["):
                rows += (row for row in range(first, first + count) if self[row] == name)
        return rows

    def copy(self) -> RowNames:
        twin = RowNames()
        twin._firsts, twin._families = self._firsts.copy(), self._families.copy()
        return twin


class RowStore:
    def __init__(self) -> None:
        self.count = 0
        self.names = RowNames()
        self._terms = 0
        self._blocks: list[Block] = []
        self._single_terms: Terms = []
        self._single_rows: list[tuple[int, int, int, int, bool]] = []

    def add(
        self, terms: Terms, lower: int | None, upper: int | None, weight: int, once: bool, name: str | None
    ) -> None:
        rows = [(terms, lower, upper)]
        if not fits(terms, lower, upper):
            try:
                rows = shrink(terms, lower, upper, keep_distance=weight > 0 and not once)
            except InputError as error:
                raise InputError(f"{name or f'row {self.count}'}: {error}") from None
        self._make_room(sum(len(row[0]) for row in rows))
        self.names.add(self.count, len(rows), name, numbered=False)
        for terms, lower, upper in rows:
            self._single_terms += terms
            low, high = NO_LOWER if lower is None else lower, NO_UPPER if upper is None else upper
            self._single_rows.append((len(terms), low, high, weight, once))
            self.count += 1

    def add_block(self, block: Block, name: RowName) -> None:
        count = len(block.length)
        if not isinstance(name, str | None) and len(name) != count:
            raise InputError(f"there are {len(name)} names for {count} rows")
        _require_fit(block)
        self._make_room(len(block.variable))
        self._gather_singles()
        self._blocks.append(block)
        self.names.add(self.count, count, name, numbered=True)
        self.count += count

    def joined(self) -> Block:
        self._gather_singles()
        if len(self._blocks) != 1:
            fields = ([np.empty(0, kind), *(block[i] for block in self._blocks)] for i, kind in enumerate(_TYPES))
            self._blocks = [Block._make(map(np.concatenate, fields))]
        return self._blocks[0]

    def copy(self) -> RowStore:
        twin = RowStore()
        twin.count, twin.names, twin._terms, twin._blocks = (
            self.count,
            self.names.copy(),
            self._terms,
            [self.joined()],
        )
        return twin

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


def make_block(
    variables: ArrayLike,
    coefficients: ArrayLike,
    lower: ArrayLike | None,
    upper: ArrayLike | None,
    weight: ArrayLike,
    once: ArrayLike,
    starts: ArrayLike | None,
    variable_count: int,
) -> Block:
    """Check and copy the arguments of `Model.add_rows`."""
    index = _integers(variables, "variables")
    limits.require_at_most(max(index.size, math.prod(index.shape[:-1])), limits.MAX_TERMS, "terms or rows")
    if index.size and not 0 <= index.min() <= index.max() < variable_count:
        raise InputError(f"variables must be indices from 0 to {variable_count - 1}")
    if starts is not None:
        edges = _integers(starts, "starts")
        if index.ndim != 1 or edges.ndim != 1 or edges[:1].tolist() + edges[-1:].tolist() != [0, index.size]:
            raise InputError("with starts, variables must be flat, and starts must run from 0 to their number")
        length = np.diff(edges.astype(np.int64))
        if (length < 0).any():
            raise InputError("starts must not decrease")
        shape = length.shape
    elif index.ndim:
        shape = index.shape[:-1]
        length = np.full(shape, index.shape[-1]).ravel()
    else:
        raise InputError("variables must be an array whose last axis runs along each row")
    if lower is None and upper is None:
        raise InputError("rows need a lower bound, an upper bound or both")
    block = Block(
        length.astype(np.int32),
        index.astype(np.int32, order="C").ravel(),
        _spread(coefficients, index.shape, "coefficients"),
        _spread(NO_LOWER if lower is None else lower, shape, "lower"),
        _spread(NO_UPPER if upper is None else upper, shape, "upper"),
        _spread(weight, shape, "weight"),
        _spread(once, shape, "once") != 0,
    )
    if (block.weight < 0).any():
        raise InputError("weights must not be negative")
    if ((block.lower > block.upper) & (block.weight > 0)).any():
        raise InputError("a soft row's lower bound must not exceed its upper bound")
    return block


def _integers(values: ArrayLike, what: str) -> NDArray[np.integer]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{what} must be a rectangular array; give ragged rows with starts") from None
    if array.dtype.kind == "i":
        return array
    if array.dtype.kind in "buf" and (np.abs(array) < 2**62).all() and (array % 1 == 0).all():
        return array.astype(np.int64)
    raise InputError(f"{what} must be an array of whole numbers that fit 64 bits")


def _spread(values: ArrayLike, shape: tuple[int, ...], what: str) -> Numbers:
    array = _integers(values, what)
    try:
        return np.broadcast_to(array, shape).astype(np.int64, order="C").ravel()
    except ValueError:
        raise InputError(f"{what} has the shape {array.shape}, which does not fit {shape}") from None


def _require_fit(block: Block) -> None:
    def peak(values: Numbers) -> int:
        return max(int(values.max(initial=0)), -int(values.min(initial=0)))

    bounds = max(peak(block.lower[block.lower != NO_LOWER]), peak(block.upper[block.upper != NO_UPPER]))
    if bounds + peak(block.coefficient) * int(block.length.max(initial=0)) >= limits.MAX_MAGNITUDE:
        too_large = np.flatnonzero(magnitudes(block) >= limits.MAX_MAGNITUDE)
        if len(too_large):
            raise InputError(f"row {too_large[0]} of these needs more than 64 bits; Model.add can saturate it")


def magnitudes(block: Block) -> NDArray[np.float64]:
    """Per row, roughly: its coefficients' sizes plus its larger bound's. No distance is greater."""
    row = np.repeat(np.arange(len(block.length)), block.length)
    sizes = np.bincount(row, np.abs(block.coefficient.astype(float)), len(block.length))
    lower = np.where(block.lower == NO_LOWER, 0.0, block.lower)
    upper = np.where(block.upper == NO_UPPER, 0.0, block.upper)
    return np.asarray(sizes + np.maximum(np.abs(lower), np.abs(upper)))
