"""Many linear expressions in four flat arrays, and the arithmetic on them. Whole numbers never wrap."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import nullcontext
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.collector import collector_paused
from ..core.limits import MAX_MAGNITUDE, MAX_TERMS, require_at_most
from ..errors import InputError
from .entries import RECENT_TABLES
from .reals import Number, Terms, python_number, read, size, tidy

Positions = NDArray[np.integer]
Reals = NDArray[Any]  # int64; or float64, which is not yet read; or fractions and integers past 62 bits, as objects
MANY = 5000  # floats; among more than `read` remembers, it pays to find the distinct ones first
LARGE = 10_000  # beyond this, a product of floats and a constant would not cancel against the terms' products


class Cells(NamedTuple):
    """Cell `i` is `constant[i]` plus the terms `start[i]:start[i + 1]`.

    Floats stay floats for speed. They are read as they leave the array, or before arithmetic that could cancel.
    """

    start: Positions
    variable: Positions
    coefficient: Reals
    constant: Reals

    @classmethod
    def of_numbers(cls, values: Reals) -> Cells:
        return cls(np.zeros(values.size + 1, np.int64), np.empty(0, np.int32), np.empty(0, np.int64), values.ravel())

    @classmethod
    def of_variables(cls, indices: Positions) -> Cells:
        size = indices.size
        return cls(np.arange(size + 1), indices.ravel(), np.ones(size, np.int64), np.zeros(size, np.int64))

    @classmethod
    def of_sums(cls, sums: Sequence[Terms], constants: Sequence[Number]) -> Cells:
        return cls(
            np.cumsum([0, *map(len, sums)]),
            np.array([variable for terms in sums for variable, _ in terms], np.int32),
            _packed([factor for terms in sums for _, factor in terms]),
            _packed(constants),
        )

    def terms(self, cell: int) -> Terms:
        entries = slice(self.start[cell], self.start[cell + 1])
        with collector_paused() if entries.stop - entries.start > MANY else nullcontext():
            return list(zip(self.variable[entries].tolist(), numbers_in(self.coefficient[entries]), strict=True))

    def take(self, positions: Positions) -> Cells:
        first = self.start[positions]
        length = self.start[positions + 1] - first
        start = np.concatenate([[0], np.cumsum(length)])
        require_at_most(int(start[-1]), MAX_TERMS, "terms")
        entries = np.arange(start[-1]) + np.repeat(first - start[:-1], length)
        return Cells(start, self.variable[entries], self.coefficient[entries], self.constant[positions])

    def summed(self, count: int, run: int) -> Cells:
        """Return `count` sums, each of `run` consecutive cells."""
        (constant,) = _read_if((self.constant < 0).any() and (self.constant > 0).any(), self.constant)
        constant = _widened(constant, run).reshape(count, run).sum(axis=1)
        return self._replace(start=self.start[np.arange(count + 1) * run], constant=constant)

    def plus(self, other: Cells) -> Cells:
        own, theirs = _read_if(self.constant.any() and other.constant.any(), self.constant, other.constant)
        size, constant = len(own), _widened(own, 2) + _widened(theirs, 2)
        if not len(self.variable) or not len(other.variable):
            return (self if len(self.variable) else other)._replace(constant=constant)
        both = Cells(
            np.concatenate([self.start, other.start[1:] + self.start[-1]]),
            np.concatenate([self.variable, other.variable]),
            np.concatenate(_read_if(False, self.coefficient, other.coefficient)),
            np.zeros(2 * size, np.int64),
        )
        return both.take(np.arange(2 * size).reshape(2, size).T.ravel()).summed(size, 2)._replace(constant=constant)

    def times(self, factors: Reals, partial: Collection[int]) -> Cells:
        """Multiply each cell by a factor. Terms that come to 0 are dropped, but for those of partial atoms."""
        peak, reach = _peak(factors), _peak(self.constant)
        is_large = reach > 1 and reach * (peak + 1) > LARGE
        coefficient, constant, factors = _read_if(is_large, self.coefficient, self.constant, factors)
        coefficient = _widened(coefficient, peak) * np.repeat(factors, np.diff(self.start))
        constant = _widened(constant, peak) * factors
        kept = coefficient != 0
        if partial:
            kept[~kept] = [atom in partial for atom in self.variable[~kept].tolist()]
        if kept.all():
            return Cells(self.start, self.variable, coefficient, constant)
        start = np.concatenate([[0], np.cumsum(kept)])[self.start]
        return Cells(start, self.variable[kept], coefficient[kept], constant)

    def evaluate(self, values: NDArray[np.integer]) -> Reals:
        terms = _widened(self.coefficient, len(self.variable)) * values[self.variable].astype(np.int64)
        totals = np.add.reduceat(np.append(terms, 0), self.start[:-1]) if len(self.constant) else terms
        return np.asarray(np.where(np.diff(self.start) > 0, totals, 0) + self.constant)


def reals_of(values: object, what: str = "coefficients and bounds") -> Reals:
    """An array of any kind of numbers, as one of the kinds that cells hold."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{what} must be a rectangular array") from None
    if array.dtype.kind in "bi":
        return array.astype(np.int64)
    if array.dtype == np.float64 and not isinstance(values, list | tuple):  # in a list, a large int may hide
        if not np.isfinite(array).all():
            python_number(array[~np.isfinite(array)][0].item(), what)
        return array.astype(np.int64) if _peak(array) < 2**53 and (array == np.rint(array)).all() else array
    items = np.asarray(values, object if array.dtype == np.float64 else None).ravel()
    return _packed([python_number(item, what) for item in items]).reshape(array.shape)


def _packed(values: Sequence[Number]) -> Reals:
    kinds, peak = set(map(type, values)), max(map(size, values), default=0)
    if kinds <= {int} and peak < MAX_MAGNITUDE:
        return np.array(values, np.int64)
    if kinds <= {int, float} and peak < 2**53:
        return np.array(values, np.float64)
    return np.array(list(map(read, values)), object)


def numbers_in(values: Reals) -> list[Number]:
    """Read each entry of a flat array as a number."""
    if values.dtype.kind == "f" and len(values) > MANY:
        distinct, places = np.unique(values, return_inverse=True)
        meant = list(map(read, distinct.tolist()))
        return list(map(meant.__getitem__, places.tolist()))
    listed: list[Number] = values.tolist()
    if values.dtype.kind == "i":
        return listed
    return list(map(read, listed) if values.dtype.kind == "f" else map(tidy, map(read, listed)))


def entries_of(values: Reals) -> tuple[Number, ...]:
    """Read a flat table of numbers. Lookups come in families on one table, and all get the same tuple."""
    return tuple(numbers_in(values)) if values.dtype == object else _entries_of(values.tobytes(), values.dtype)


@lru_cache(maxsize=RECENT_TABLES)
def _entries_of(content: bytes, kind: np.dtype[Any]) -> tuple[Number, ...]:
    return tuple(numbers_in(np.frombuffer(content, kind)))


def _read_if(may_cancel: bool | np.bool_, *arrays: Reals) -> list[Reals]:
    """Read the arrays' floats if they may cancel, or stand beside fractions, which they would turn into floats."""
    if not may_cancel and all(own.dtype != object for own in arrays):
        return list(arrays)
    return [np.array(numbers_in(own), object) if own.dtype.kind == "f" else own for own in arrays]


def _peak(values: Reals) -> int:
    return max(int(values.max(initial=0)), -int(values.min(initial=0)))


def _widened(values: Reals, growth: int) -> Reals:
    """Return the same numbers in a type that can hold `growth` times as much."""
    return values.astype(object) if values.dtype.kind == "i" and _peak(values) * growth >= MAX_MAGNITUDE else values
