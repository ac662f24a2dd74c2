"""Works out a table of pairs from the rows on two choices."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstFlags, ConstInts, ConstLongs, Flags, Ints, Long, Longs
from cython.cimports.hybrid.engine.local_search.distance import shortfall

from ....core.arrays import Numbers
from ....core.form import NormalForm


@cython.final
@cython.cclass
class TableBuilder:
    """Builds the table of two groups. Their options are numbered in one run, with the second's from `middle` on."""

    start: ConstInts
    literal: ConstInts
    coefficient: ConstLongs
    degree: ConstLongs
    weight: ConstLongs
    once: ConstFlags
    owner: ConstInts
    unit_literal: ConstInts
    upper: ConstLongs
    unit_cost: ConstLongs
    group_of: ConstInts
    group_start: ConstInts
    rank: ConstInts
    middle: cython.int
    end: cython.int
    effect: Longs  # of each option on the row at hand
    candidates: Ints  # the options that may leave it short
    cost: Longs  # by cell
    is_conflict: Flags
    level: Longs  # of the dependent in `level_of`
    level_of: Ints

    def __init__(self, form: NormalForm, roles: Any) -> None:
        self.start, self.literal, self.coefficient = form.start, form.literal, form.coefficient
        self.degree, self.weight, self.once = form.degree, form.weight, form.once
        self.owner, self.unit_literal, self.upper = roles.owner, roles.literal, roles.upper
        self.unit_cost, self.rank = roles.unit_costs(form), roles.rank
        self.group_of, self.group_start = roles.group_of, roles.group_start
        options = 2 * int(np.diff(roles.group_start).max(initial=0)) + 2
        self.effect, self.candidates = np.zeros(options, np.int64), np.empty(options, np.int32)

    def table(self, one: cython.int, other: cython.int, rows: ConstInts) -> tuple[Numbers, int, bool]:
        """Return the cells, with a line for each option of `one`; their scale; and whether any is a conflict.

        The rows of a dependent variable must stand together.
        """
        self.middle = self.group_start[one + 1] - self.group_start[one] + 1
        width = self.group_start[other + 1] - self.group_start[other] + 1
        self.end = self.middle + width
        cost, is_conflict = np.zeros(self.middle * width, np.int64), np.zeros(self.middle * width, np.uint8)
        self.cost, self.is_conflict = cost, is_conflict
        self.level, self.level_of = np.empty(len(cost), np.int64), np.full(len(cost), -1, np.int32)
        for at in range(len(rows)):
            self._add_row(rows[at], one)
        scale = int(np.gcd.reduce(cost)) or 1
        return (cost // scale * 2 + is_conflict).reshape(self.middle, width), scale, bool(is_conflict.any())

    @cython.cfunc
    def _add_row(self, row: cython.int, one: cython.int) -> cython.void:
        slack: Long = -self.degree[row]  # with both groups empty, and the owner at 0
        step: Long = 0  # the owner's
        option: cython.int
        self.effect[: self.end] = 0
        for entry in range(self.start[row], self.start[row + 1]):
            unit = self.literal[entry] >> 1
            if self.group_of[unit] >= 0:
                is_negated = self.literal[entry] != self.unit_literal[unit]
                option = 1 + self.rank[unit] + (0 if self.group_of[unit] == one else self.middle)
                self.effect[option] = -self.coefficient[entry] if is_negated else self.coefficient[entry]
                slack += self.coefficient[entry] * is_negated
            elif unit == self.owner[row]:
                step = self.coefficient[entry]
        firsts = self._list_candidates(0, self.middle, slack + self._least(self.middle, self.end), 0)
        count = self._list_candidates(self.middle, self.end, slack + self._least(0, self.middle), firsts)
        for first in range(firsts):
            for second in range(firsts, count):
                left, right = self.candidates[first], self.candidates[second]
                if slack + self.effect[left] + self.effect[right] < 0:
                    cell = left * (self.end - self.middle) + right - self.middle
                    self._charge(cell, row, slack + self.effect[left] + self.effect[right], step)

    @cython.cfunc
    def _least(self, first: cython.int, last: cython.int) -> Long:
        least: Long = 0
        for option in range(first, last):
            least = min(least, self.effect[option])
        return least

    @cython.cfunc
    def _list_candidates(self, first: cython.int, last: cython.int, slack: Long, count: cython.int) -> cython.int:
        for option in range(first, last):
            if slack + self.effect[option] < 0:
                self.candidates[count] = option
                count += 1
        return count

    @cython.cfunc
    def _charge(self, cell: cython.int, row: cython.int, slack: Long, step: Long) -> cython.void:
        owner = self.owner[row]
        if self.weight[row]:
            self.cost[cell] += self.weight[row] * shortfall(slack, self.once[row])
        elif owner < 0 or (step - 1 - slack) // step > self.upper[owner]:
            self.is_conflict[cell] = True
        else:
            before = self.level[cell] if self.level_of[cell] == owner else 0
            self.level[cell], self.level_of[cell] = max(before, (step - 1 - slack) // step), owner
            self.cost[cell] += self.unit_cost[owner] * (self.level[cell] - before)
