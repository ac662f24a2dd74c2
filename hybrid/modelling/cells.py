"""Many linear expressions in four flat arrays, and the arithmetic on them. Whole numbers never wrap."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.limits import MAX_MAGNITUDE
from ..errors import InputError
from .reals import LARGE, Number, Terms, exact, number, rational, size

Positions = NDArray[np.integer]
Reals = NDArray[Any]  # int64 or float64; or Python's numbers, for fractions and for integers past 62 bits


class Cells(NamedTuple):
    """Cell `i` is `constant[i]` plus the terms `start[i]:start[i + 1]`."""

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
        return list(zip(self.variable[entries].tolist(), self.coefficient[entries].tolist(), strict=True))

    def take(self, positions: Positions) -> Cells:
        first = self.start[positions]
        length = self.start[positions + 1] - first
        start = np.concatenate([[0], np.cumsum(length)])
        entries = np.arange(start[-1]) + np.repeat(first - start[:-1], length)
        return Cells(start, self.variable[entries], self.coefficient[entries], self.constant[positions])

    def summed(self, count: int, run: int) -> Cells:
        """`count` sums, each of `run` consecutive cells."""
        (constant,) = self._exactly([self.constant], _peak(self.constant) > LARGE)
        constant = _widened(constant, run).reshape(count, run).sum(axis=1)
        return self._replace(start=self.start[np.arange(count + 1) * run], constant=constant)

    def plus(self, other: Cells) -> Cells:
        peaks = [_peak(own.constant) + 1 for own in (self, other) if own.constant.any()]
        leader = other if other.variable.min(initial=0) < 0 else self
        own, theirs = leader._exactly([self.constant, other.constant], len(peaks) > 1 and max(peaks) > LARGE)
        size, constant = len(own), _widened(own, 2) + _widened(theirs, 2)
        if not len(self.variable) or not len(other.variable):
            return (self if len(self.variable) else other)._replace(constant=constant)
        both = Cells(
            np.concatenate([self.start, other.start[1:] + self.start[-1]]),
            np.concatenate([self.variable, other.variable]),
            np.concatenate([self.coefficient, other.coefficient]),
            np.zeros(2 * size, np.int64),
        )
        return both.take(np.arange(2 * size).reshape(2, size).T.ravel()).summed(size, 2)._replace(constant=constant)

    def times(self, factors: Reals) -> Cells:
        """Terms that come to 0 are dropped, so that a sparse matrix gives short rows."""
        peak, reach = _peak(factors), _peak(self.constant)
        is_large = reach > 1 and reach * (peak + 1) > LARGE
        coefficient, constant, factors = self._exactly([self.coefficient, self.constant, factors], is_large)
        coefficient = _widened(coefficient, peak) * np.repeat(factors, np.diff(self.start))
        constant = _widened(constant, peak) * factors
        kept = coefficient != 0
        if kept.all():
            return Cells(self.start, self.variable, coefficient, constant)
        start = np.concatenate([[0], np.cumsum(kept)])[self.start]
        return Cells(start, self.variable[kept], coefficient[kept], constant)

    def _exactly(self, arrays: list[Reals], may_cancel: bool) -> list[Reals]:
        """Beside a large constant, floats become fractions, as they do in a single expression."""
        if not may_cancel:
            return arrays
        meant = np.frompyfunc(rational if self.variable.min(initial=0) < 0 else exact, 1, 1)
        return [own if own.dtype.kind == "i" else np.asarray(meant(own)) for own in arrays]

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
            number(array[~np.isfinite(array)][0].item(), what)
        return array.astype(np.int64) if _peak(array) < 2**53 and (array == np.rint(array)).all() else array
    items = np.asarray(values, object if array.dtype == np.float64 else None).ravel()
    return _packed([number(item, what) for item in items]).reshape(array.shape)


def _packed(values: Sequence[Number]) -> Reals:
    kinds, peak = set(map(type, values)), max(map(size, values), default=0)
    if kinds <= {int} and peak < MAX_MAGNITUDE:
        return np.array(values, np.int64)
    return np.array(values, np.float64 if kinds <= {int, float} and peak < 2**53 else object)


def _peak(values: Reals) -> int:
    return max(int(values.max(initial=0)), -int(values.min(initial=0)))


def _widened(values: Reals, growth: int) -> Reals:
    """The same numbers, in a type that can hold `growth` times as much."""
    return values.astype(object) if values.dtype.kind == "i" and _peak(values) * growth >= MAX_MAGNITUDE else values
