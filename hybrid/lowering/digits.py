"""Where each column's binary digits stand among the System's variables."""

from __future__ import annotations

import itertools
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..core import limits
from ..core.arrays import Indices, Numbers, Values, columns_of, ranges, starts_of
from ..modelling.reals import Terms
from ..modelling.sums import Sum
from .program import Program


class Digits:
    def __init__(self, program: Program) -> None:
        self._program = program
        self.span = program.span
        self.first = [*range(program.first_auxiliary)]  # by column
        self.first += itertools.accumulate(map(int.bit_length, program.spans), initial=program.first_auxiliary)
        self.count = self.first[-1]
        limits.require_at_most(self.count, limits.MAX_VARIABLES, "variables")
        spans = enumerate(program.spans, program.first_auxiliary)
        self._sizes = {column: sizes_of(span) for column, span in spans if span != 1}

    def variables(self, column: int) -> range:
        return range(self.first[column], self.first[column + 1])

    def terms(self, total: Sum) -> Terms:
        first, sizes = self.first, self._sizes
        if not sizes or sizes.keys().isdisjoint(total.atoms):
            return [(first[column], factor) for column, factor in total.terms]
        return [
            (index, factor * size)
            for column, factor in total.terms
            for index, size in enumerate(sizes.get(column, (1,)), first[column])
        ]

    @cached_property
    def first_digits(self) -> Indices:
        return np.array(self.first, np.int32)

    def arrays(self, totals: Sequence[Sum]) -> tuple[Indices, Indices, Numbers]:
        """Return some sums of small whole numbers in the System's variables: their starts, variables and factors."""
        column, factor = columns_of(list(itertools.chain.from_iterable(total.terms for total in totals)), 2)
        start, first = starts_of([len(total.terms) for total in totals]), self.first_digits
        if not self._sizes:
            return start, first[column], np.ascontiguousarray(factor)
        size, count = np.ones(self.count, np.int64), np.diff(first)[column]
        digits = [index for column in self._sizes for index in self.variables(column)]
        size[digits] = [min(own, limits.MAX_MAGNITUDE) for sizes in self._sizes.values() for own in sizes]
        variable = ranges(first[column], count).astype(np.int32)
        return starts_of(count)[start], variable, factor.repeat(count) * size[variable]

    def name(self, index: int) -> str:
        """Name an auxiliary variable."""
        column = bisect_right(self.first, index) - 1
        digit = f", digit {index - self.first[column]}" * (column in self._sizes)
        return f"*{index} {self._program.labels[column - self._program.first_auxiliary]}{digit}"

    def read(self, values: Values) -> list[int]:
        """The value of each column."""
        columns: list[int] = np.append(values, 0)[self.first[:-1]].tolist()
        for column, sizes in self._sizes.items():
            columns[column] = sum(itertools.compress(sizes, values[self.first[column] : self.first[column + 1]]))
        return columns

    def literals(self, column: int, value: int) -> list[int]:
        """Return the digits of a value, or of the nearest that the column has. The last is 1 only where it must be."""
        rest = min(max(value, 0), self.span(column))
        if column not in self._sizes:
            return [2 * self.first[column] + 1 - rest]
        *powers, last = self._sizes[column] or [0]
        needs_last = rest > sum(powers)
        bits = [*((rest - last * needs_last) >> place & 1 for place in range(len(powers))), needs_last]
        return [2 * index + 1 - bit for index, bit in zip(self.variables(column), bits, strict=False)]

    def canonical_encoding(self, column: int) -> Terms:
        """Return a sum that is negative where a column's digits are not those that `literals` gives."""
        *powers, (last, size) = self.terms(Sum.of_atom(column))
        return [*powers, (last, size - sum(own for _, own in powers) - 1)]


def sizes_of(span: int) -> list[int]:
    """Sizes whose subsets add up to every number from 0 to `span`, and no other."""
    powers = [1 << place for place in range(span.bit_length() - 1)]
    return [*powers, span - sum(powers)] if span else []
