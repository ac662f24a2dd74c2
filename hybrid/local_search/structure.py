"""Reads choice groups, followers and pairs off the rows of a form."""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, ConstLongs, Flags, Ints, Longs

from ..core.form import Columns, Indices, NormalForm, Numbers
from ..core.rows import transpose


class Structure(NamedTuple):
    """What `detect` found. Arrays hold -1 where there is nothing to say."""

    group_row: Indices  # per group: the clause that lists its members, of which exactly one stays true
    group_of: Indices  # per literal that is a member
    is_follower: Indices  # per literal: true just when some row needs it
    follower_in: Indices  # per row
    needed_below: Numbers  # per row: the slack under which it needs its follower, counted as true
    pair_start: Indices  # per member: its pair rows, which say "not this and the partner, or the follower"
    pair_partner: Indices
    pair_row: Indices
    columns: Columns  # the entries that none of the above stands for

    @property
    def grouped_share(self) -> float:
        """The share of the searched variables that belong to a group."""
        searched = len(self.group_of) // 2 - int(self.is_follower.sum())
        return float(np.count_nonzero(self.group_of >= 0) / max(searched, 1))


def detect(form: NormalForm) -> Structure:
    """The structure of a form whose objective is all in soft rows."""
    return _Detector(form).structure(form)


@cython.final
@cython.cclass
class _Detector:
    start: ConstInts
    literal: ConstInts
    coefficient: ConstLongs
    degree: ConstLongs
    weight: ConstLongs
    largest: ConstLongs
    column_start: ConstInts
    column_row: ConstInts
    column_coefficient: ConstLongs
    mark: Ints
    group_of: Ints
    group_row: Ints
    groups: cython.int
    is_follower: Ints
    follower_in: Ints
    needed_below: Longs
    searched: Flags  # per entry

    def __init__(self, form: NormalForm) -> None:
        self.start, self.literal, self.coefficient = form.start, form.literal, form.coefficient
        self.degree, self.weight, self.largest = form.degree, form.weight, form.largest
        self.column_start, self.column_row, self.column_coefficient = form.columns
        self.mark = np.full(2 * form.variables, -1, np.int32)
        self.group_of = np.full(2 * form.variables, -1, np.int32)
        self.group_row = np.empty(form.variables, np.int32)
        self.groups = 0
        self.is_follower = np.zeros(2 * form.variables, np.int32)
        self.follower_in = np.full(form.rows, -1, np.int32)
        self.needed_below = np.zeros(form.rows, np.int64)
        self.searched = np.ones(len(form.literal), np.uint8)

    def structure(self, form: NormalForm) -> Structure:
        with cython.nogil:
            self._find_groups()
            self._find_followers()
        pair_start, pair_partner, pair_row = self._find_pairs()
        return Structure(
            np.asarray(self.group_row)[: self.groups],
            np.asarray(self.group_of),
            np.asarray(self.is_follower),
            np.asarray(self.follower_in),
            np.asarray(self.needed_below),
            pair_start,
            pair_partner,
            pair_row,
            transpose(form, self.searched),
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_groups(self) -> cython.void:
        row: cython.int
        for row in range(len(self.degree)):
            length = self.start[row + 1] - self.start[row]
            if self.weight[row] == 0 and self.largest[row] == 1 and self.degree[row] == length - 1:
                clause = self._clause_opposite(row)
                if clause >= 0 and self._add_group(clause):
                    self._leave_out(row)
        # Where nothing else wants a clause's literals true, one of them is as good as several.
        for row in range(len(self.degree)):
            if self.weight[row] == 0 and self.degree[row] == 1 and self._is_only_wish(row):
                self._add_group(row)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _clause_opposite(self, at_most_one: cython.int) -> cython.int:
        """The hard clause that makes this row an exactly-one, or -1."""
        length = self.start[at_most_one + 1] - self.start[at_most_one]
        rarest = self.literal[self.start[at_most_one]] ^ 1
        for entry in range(self.start[at_most_one], self.start[at_most_one + 1]):
            member = self.literal[entry] ^ 1
            if self._is_grouped(member):
                return -1
            self.mark[member] = at_most_one
            if self._occurrences(member) < self._occurrences(rarest):
                rarest = member
        for place in range(self.column_start[rarest], self.column_start[rarest + 1]):
            row = self.column_row[place]
            if self.weight[row] == 0 and self.degree[row] == 1 and self.start[row + 1] - self.start[row] == length:
                entry = self.start[row]
                while entry < self.start[row + 1] and self.mark[self.literal[entry]] == at_most_one:
                    entry += 1
                if entry == self.start[row + 1]:
                    return row
        return -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_only_wish(self, row: cython.int) -> cython.bint:
        for entry in range(self.start[row], self.start[row + 1]):
            if self._occurrences(self.literal[entry]) > 1:
                return False
        return self.start[row + 1] > self.start[row]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_group(self, clause: cython.int) -> cython.bint:
        for entry in range(self.start[clause], self.start[clause + 1]):
            if self._is_grouped(self.literal[entry]):
                return False
        for entry in range(self.start[clause], self.start[clause + 1]):
            self.group_of[self.literal[entry]] = self.groups
        self.group_row[self.groups] = clause
        self.groups += 1
        self._leave_out(clause)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_followers(self) -> cython.void:
        literal: cython.int
        for literal in range(len(self.is_follower)):
            if self._is_grouped(literal) or self.is_follower[literal ^ 1] or not self._can_follow(literal):
                continue
            self.is_follower[literal] = True
            for place in range(self.column_start[literal], self.column_start[literal + 1]):
                row = self.column_row[place]
                self.follower_in[row] = literal
                self.needed_below[row] = self.column_coefficient[place]
                for entry in range(self.start[row], self.start[row + 1]):
                    self.searched[entry] = self.literal[entry] != literal

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _can_follow(self, literal: cython.int) -> cython.bint:
        """Whether only hard rows want the literal, and the groups alone decide if they need it."""
        for place in range(self.column_start[literal], self.column_start[literal + 1]):
            row = self.column_row[place]
            if self.weight[row]:
                return False
            for entry in range(self.start[row], self.start[row + 1]):
                if self.literal[entry] != literal and not self._is_grouped(self.literal[entry]):
                    return False
        return True

    def _find_pairs(self) -> tuple[Indices, Indices, Indices]:
        starts = np.zeros(len(self.group_of) + 1, np.int32)
        partners, rows = np.empty(len(self.literal), np.int32), np.empty(len(self.literal), np.int32)
        pair_start: Ints = starts
        pair_partner: Ints = partners
        pair_row: Ints = rows
        is_pair: Flags = np.zeros(len(self.degree), np.uint8)
        both: Ints = np.empty(len(self.degree), np.int32)  # a pair's members, XORed
        size: cython.int = 0
        row: cython.int
        with cython.nogil:
            for row in range(len(self.degree)):
                others: cython.int = self.start[row + 1] - self.start[row] - (self.follower_in[row] >= 0)
                if self.weight[row] or self.degree[row] != 1 or others != 2:
                    continue
                both[row] = 0
                for entry in range(self.start[row], self.start[row + 1]):
                    if self.searched[entry] and self.group_of[self.literal[entry] ^ 1] >= 0:
                        both[row] ^= self.literal[entry] ^ 1
                        others -= 1
                if others == 0:
                    is_pair[row] = True
                    self._leave_out(row)
            for member in range(len(self.group_of)):
                if self.group_of[member] >= 0:
                    for place in range(self.column_start[member ^ 1], self.column_start[(member ^ 1) + 1]):
                        row = self.column_row[place]
                        if is_pair[row]:
                            pair_partner[size] = both[row] ^ member
                            pair_row[size] = row
                            size += 1
                pair_start[member + 1] = size
        return starts, partners[:size], rows[:size]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _leave_out(self, row: cython.int) -> cython.void:
        for entry in range(self.start[row], self.start[row + 1]):
            self.searched[entry] = False

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_grouped(self, literal: cython.int) -> cython.bint:
        return self.group_of[literal] >= 0 or self.group_of[literal ^ 1] >= 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _occurrences(self, literal: cython.int) -> cython.int:
        return self.column_start[literal + 1] - self.column_start[literal]
