"""Sorts a form's variables into choices, whole numbers and followers, for the search by chained moves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.form import Indices, NormalForm, Numbers, ranges, scrambled, segment_sums
from .choices import choice_rows

MAX_LAYERS = 8  # of followers that follow followers; deeper ones are searched


class Roles(NamedTuple):
    """A *unit* is a variable, or a number's first digit, with a value from 0 to `upper`. Arrays are by variable."""

    literal: Indices  # the one that is true at 1
    upper: Numbers  # 0 for a number's other digits
    next_digit: Indices  # from a unit to its digits, largest first; -1 ends
    size: Numbers  # of a digit
    group_of: Indices
    group_start: Indices
    member: Indices
    may_be_empty: NDArray[np.uint8]  # by group
    is_group_row: NDArray[np.bool_]  # by row
    owner: Indices  # by row: the follower that is just as high as this and its other rows need

    @property
    def is_follower(self) -> NDArray[np.bool_]:
        return np.bincount(self.owner[self.owner >= 0], minlength=len(self.upper)) > 0

    @property
    def is_following_digit(self) -> NDArray[np.bool_]:
        marks, digits = np.zeros(len(self.upper), np.bool_), np.flatnonzero(self.is_follower & (self.upper > 1))
        while len(digits):
            marks[digits], following = True, self.next_digit[digits]
            digits = following[following >= 0].astype(np.intp)
        return marks


def assign_roles(form: NormalForm) -> Roles:
    return _Casting(form).roles()


class _Casting:
    def __init__(self, form: NormalForm) -> None:
        self._form = form
        self._literal = 2 * np.arange(form.variables, dtype=np.int32)
        self._upper = np.ones(form.variables, np.int64)
        self._next_digit = np.full(form.variables, -1, np.int32)
        self._size = np.ones(form.variables, np.int64)
        self._open = np.ones(form.variables, np.bool_)  # no role yet
        self._groups: list[tuple[Indices, bool]] = []
        self._is_group_row = np.zeros(form.rows, np.bool_)
        self._owner = np.full(form.rows, -1, np.int32)

    def roles(self) -> Roles:
        form = self._form
        limits, clauses = choice_rows(form)
        exact = clauses >= 0
        # A row like `x = y + z` is a choice too, so those whose members stand in the fewest others go first.
        entries = ranges(form.start[limits[exact]], form.length[limits[exact]])
        rivalry = segment_sums(
            np.bincount(form.literal[entries] >> 1, minlength=form.variables)[form.literal >> 1], form.start
        )
        for at in np.flatnonzero(exact)[
            np.argsort((rivalry / np.maximum(form.length, 1))[limits[exact]], kind="stable")
        ]:
            self._add_group([limits[at], clauses[at]], negated=True, may_be_empty=False)
        # Where nothing else wants a clause's literals true, one of them is as good as several.
        is_paid_for = form.cost[np.arange(len(form.cost)) ^ 1] > 0
        wishes = segment_sums((np.diff(form.columns.start) + is_paid_for)[form.literal], form.start)
        for row in np.flatnonzero(
            (wishes == form.length) & (form.degree == 1) & (form.weight == 0) & ~self._is_group_row
        ):
            self._add_group([int(row)], negated=False, may_be_empty=False)
        self._find_numbers()
        self._find_followers()
        loose = limits[~exact & (form.length[limits] > 2)]
        is_free = segment_sums((~self._open)[form.literal >> 1].astype(np.int64), form.start) == 0
        for row in sorted(loose[is_free[loose]].tolist(), key=lambda row: form.start[row] - form.start[row + 1]):
            self._add_group([row], negated=True, may_be_empty=True)
        self._find_followers()
        self._open &= self._upper > 1  # what is left of 0-1 variables is searched, and numbers may follow it
        self._find_followers()
        members = np.concatenate([np.empty(0, np.int32), *(members for members, _ in self._groups)])
        sizes = [len(members) for members, _ in self._groups]
        group_of = np.full(form.variables, -1, np.int32)
        group_of[members] = np.repeat(np.arange(len(sizes)), sizes)
        groups = (
            group_of,
            np.cumsum([0, *sizes], dtype=np.int32),
            members,
            np.array([empty for _, empty in self._groups], np.uint8),
        )
        return Roles(self._literal, self._upper, self._next_digit, self._size, *groups, self._is_group_row, self._owner)

    def _add_group(self, rows: list[int], *, negated: bool, may_be_empty: bool) -> None:
        literals = self._form.literal[self._form.start[rows[0]] : self._form.start[rows[0] + 1]] ^ negated
        members = literals >> 1
        if len(members) > 1 and self._open[members].all() and (self._upper[members] == 1).all():
            self._literal[members], self._open[members], self._is_group_row[rows] = literals, False, True
            self._groups.append((members, may_be_empty))

    def _find_numbers(self) -> None:
        """Variables whose columns are multiples of one, and whose sizes reach every amount, are a number's digits."""
        form, columns = self._form, self._form.columns
        pattern = segment_sums(scrambled(columns.row), columns.start)
        key = pattern[0::2] + 3 * pattern[1::2]
        free = np.flatnonzero(self._open & (key != 0))
        free = free[np.argsort(key[free], kind="stable")]
        edges = np.flatnonzero(np.diff(key[free], prepend=0, append=0))
        for first, last in zip(
            edges[:-1][np.diff(edges) > 1].tolist(), edges[1:][np.diff(edges) > 1].tolist(), strict=True
        ):
            digits = free[first:last]
            length = columns.start[2 * digits + 2] - columns.start[2 * digits]
            if (length != length[0]).any():
                continue
            entries = columns.start[2 * digits, None] + np.arange(length[0])
            block, price = columns.coefficient[entries], form.cost[2 * digits] - form.cost[2 * digits + 1]
            order = np.lexsort((np.abs(price), block.sum(axis=1)))
            digits, block, price = digits[order], block[order], price[order]
            sizes = price // price[0] if price[0] else (block // block[0]).max(axis=1)
            is_complete = (
                (sizes > 0).all() and (np.diff(sizes) >= 0).all() and (sizes <= np.cumsum(sizes) - sizes + 1).all()
            )
            if not is_complete or float(sizes.sum()) * float(block[0].sum() + abs(price[0])) > 2.0**58:
                continue
            expected = np.minimum(sizes[:, None] * block[0], form.degree[columns.row[entries[0]]])
            if (expected == block).all() and (price == sizes * price[0]).all():
                self._upper[digits], self._open[digits[1:]], self._size[digits] = 0, False, sizes
                self._upper[digits[0]] = sizes.sum()
                self._next_digit[digits] = [digits[-1], -1, *digits[1:-1]]

    def _find_followers(self) -> None:
        """A variable follows the hard rows in which all others have their roles, on the side that has most of them."""
        form, variable, row = self._form, self._form.literal >> 1, self._form.row_of_entry
        for _ in range(MAX_LAYERS):
            is_open = self._open[variable]
            alone = (segment_sums(is_open.astype(np.int64), form.start) == 1) & (form.weight == 0)
            entries = np.flatnonzero(is_open & alone[row])
            rows = np.bincount(form.literal[entries], minlength=2 * form.variables).reshape(-1, 2)
            rows[form.cost.reshape(-1, 2)[:, ::-1] > 0] = 0  # the cost would keep it from ever falling back
            followers = np.flatnonzero(rows.any(axis=1))
            if not len(followers):
                return
            self._literal[followers] = 2 * followers + rows[followers].argmax(axis=1)
            self._open[followers] = False
            entries = entries[
                (form.literal[entries] == self._literal[variable[entries]]) & ~self._open[variable[entries]]
            ]
            self._owner[row[entries]] = variable[entries]
