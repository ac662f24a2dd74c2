"""The normal form: the one representation of a problem that every kernel reads."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Indices, Mask, Numbers, Values, segment_sums, starts_of
from .binary_tables import BinaryTables
from .meetings import Meetings
from .rows import largest_coefficients, transpose

MERGED = -1  # the origin of a row that stands for no single row of the model


class Columns(NamedTuple):
    """The rows that hold each literal."""

    start: Indices
    row: Indices
    coefficient: Numbers


class PbRow(NamedTuple):
    """One pseudo-Boolean row, `sum(coefficient * literal) >= degree`, to add to a form."""

    literal: NDArray[np.integer]
    coefficient: NDArray[np.integer]
    degree: int
    weight: int = 0
    once: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class NormalForm:
    """Rows `sum(coefficient * literal) >= degree` with 0 < coefficient <= degree, and a cost to minimise.

    A row of weight 0 is hard. A soft row costs its weight per unit of shortfall, or just once if `once`.
    """

    start: Indices
    literal: Indices
    coefficient: Numbers
    degree: Numbers
    weight: Numbers
    once: Values
    origin: Indices  # the model's row behind each row
    cost: Numbers  # per literal; never negative, and zero for at least one of a complementary pair
    offset: int
    choice_of: Indices | None = None  # by variable: the choice that the model declared it an option of, or -1
    meetings: Meetings | None = None  # a further constraint, without which the rows are a relaxation
    tables: BinaryTables | None = None  # likewise

    @property
    def variables(self) -> int:
        return len(self.cost) // 2

    @property
    def rows(self) -> int:
        return len(self.degree)

    @property
    def size(self) -> int:
        """The ticks that one pass over the form takes."""
        return len(self.literal) + self.rows + self.variables

    @property
    def has_unwritten(self) -> bool:
        """Whether it has constraints that are no rows. Only some local searches can keep those."""
        return self.meetings is not None or self.tables is not None

    def declared_choices(self) -> Indices:
        """Return `choice_of` for every variable, with -1 for those that presolve has added."""
        declared = np.full(self.variables, -1, np.int32)
        if self.choice_of is not None:
            declared[: len(self.choice_of)] = self.choice_of
        return declared

    def is_seat(self) -> Mask:
        """Mark the variables that the meetings depend on."""
        marks = np.zeros(self.variables + 1, np.bool_)
        if self.meetings is not None:
            marks[self.meetings.variable] = True
        return marks[:-1]

    def helps_unwritten(self) -> Mask:
        """Mark the literals that a constraint without rows may need: empty seats, and the terms of tables."""
        marks = np.zeros(2 * self.variables, np.bool_)
        marks[1::2] = self.is_seat()
        if self.tables is not None:
            marks[self.tables.literal] = True
        return marks

    @cached_property
    def columns(self) -> Columns:
        return self.columns_of(np.ones(len(self.literal), np.uint8))

    def columns_of(self, is_selected: Values) -> Columns:
        """Return the columns of just the selected entries."""
        return Columns(*transpose(self.start, self.literal, self.coefficient, self.variables, is_selected))

    @cached_property
    def largest(self) -> Numbers:
        return largest_coefficients(self.start, self.coefficient)

    @cached_property
    def max_cost(self) -> int:
        """No assignment costs more."""
        soft = np.flatnonzero(self.weight)
        worst = self.weight[soft] * np.where(self.once[soft], 1, self.degree[soft])
        unwritten = sum(own.max_cost for own in self._unwritten)
        return self.offset + int(self.cost.sum()) + int(worst.sum()) + unwritten

    @property
    def _unwritten(self) -> list[Meetings | BinaryTables]:
        return [own for own in (self.meetings, self.tables) if own is not None]

    @property
    def absolute_cost(self) -> Numbers:
        """Each variable's objective coefficient, without its sign."""
        return self.cost[0::2] + self.cost[1::2]

    def costly_literals(self, variables: Indices) -> Indices:
        """Return each variable's literal that has a cost, or the positive one if neither has."""
        return np.asarray(2 * variables + (self.cost[2 * variables + 1] > 0), np.int32)

    @cached_property
    def cost_step(self) -> int:
        """Any two assignments' costs differ by a multiple of this."""
        steps = [self.cost, self.weight, *(own.weight for own in self._unwritten)]
        return int(np.gcd.reduce(np.concatenate([own[own != 0] for own in steps]))) or 1

    def next_cost(self, bound: int) -> int:
        """The bound, rounded up to a cost that an assignment could have."""
        return bound + (self.offset - bound) % self.cost_step

    @property
    def has_cost(self) -> bool:
        return self.max_cost > self.offset

    @property
    def extent(self) -> int:
        """The size of the form and its unwritten constraints together. A search's budget goes by this."""
        return self.size + sum(own.size for own in self._unwritten)

    @cached_property
    def row_of_entry(self) -> Indices:
        return np.repeat(np.arange(self.rows, dtype=np.int32), np.diff(self.start))

    @property
    def with_cost_as_rows(self) -> NormalForm:
        """The same problem with each objective term as a soft row of one literal, as local search needs it."""
        return self._with_cost_as_rows if self.cost.any() else self

    @cached_property
    def _with_cost_as_rows(self) -> NormalForm:
        costly = np.flatnonzero(self.cost).astype(np.int32)
        ones = np.ones(len(costly), np.int64)
        return self.with_soft_rows(ones, costly ^ 1, ones, ones, self.cost[costly], np.zeros_like(self.cost))

    @property
    def length(self) -> Indices:
        return np.diff(self.start)

    def only(self, kept: Mask) -> NormalForm:
        """A copy with just these rows."""
        if kept.all():
            return self
        entries = kept[self.row_of_entry]
        start = starts_of(self.length[kept])
        return replace(
            self,
            start=start,
            literal=self.literal[entries],
            coefficient=self.coefficient[entries],
            degree=self.degree[kept],
            weight=self.weight[kept],
            once=self.once[kept],
            origin=self.origin[kept],
        )

    def with_rows(self, rows: Sequence[PbRow]) -> NormalForm:
        """A copy with these rows too."""
        if not rows:
            return self
        literal, coefficient, degree, weight, once = zip(*rows, strict=True)
        return self.with_soft_rows(
            np.array(list(map(len, literal))),
            np.concatenate(literal).astype(np.int32),
            np.concatenate(coefficient).astype(np.int64),
            np.array(degree, np.int64),
            np.array(weight, np.int64),
            self.cost,
            once=np.array(once, np.uint8),
        )

    def with_empty_rows(self, weight: Numbers) -> NormalForm:
        """A copy with rows that have no terms, whose slack a search keeps for what is not written as rows."""
        zeros = np.zeros_like(weight)
        return self.with_soft_rows(zeros, self.literal[:0], zeros[:0], zeros, weight, self.cost)

    def with_meeting_rows(self) -> NormalForm:
        """Return a copy with an empty row for each lane of the meetings, whose slack `MeetingCounts` keeps."""
        return self.with_empty_rows(self.meetings.lane_weights) if self.meetings else self

    def evaluate(self, values: Values) -> tuple[int, int]:
        """Return how many hard rows the values violate, and their cost."""
        truth = np.stack([values, 1 - values], axis=1).ravel()
        short = np.maximum(self.degree - segment_sums(self.coefficient * truth[self.literal], self.start), 0)
        cost = self.offset + int(self.cost @ truth) + int(self.weight @ np.where(self.once, short > 0, short))
        verdicts = [(int(np.count_nonzero(short[self.weight == 0])), cost)]
        verdicts += (own.evaluate(values) for own in self._unwritten)
        return sum(violated for violated, _ in verdicts), sum(cost for _, cost in verdicts)

    def with_soft_rows(
        self,
        length: NDArray[np.integer],
        literal: Indices,
        coefficient: Numbers,
        degree: Numbers,
        weight: Numbers,
        cost: Numbers,
        extra_offset: int = 0,
        once: Values | None = None,
    ) -> NormalForm:
        """A copy in which new soft rows stand for part of the objective; `cost` is what remains of it."""
        return replace(
            self,
            start=np.concatenate([self.start, self.start[-1] + np.cumsum(length)], dtype=np.int32),
            literal=np.concatenate([self.literal, literal]),
            coefficient=np.concatenate([self.coefficient, coefficient]),
            degree=np.concatenate([self.degree, degree]),
            weight=np.concatenate([self.weight, weight]),
            once=np.concatenate([self.once, np.zeros(len(degree), np.uint8) if once is None else once]),
            origin=np.concatenate([self.origin, np.full(len(degree), MERGED, np.int32)]),
            cost=cost,
            offset=self.offset + extra_offset,
        )
