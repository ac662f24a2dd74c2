"""The rows as the repair search looks them up: by literal, with those on a pair of members listed apart."""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstFlags, ConstInts, ConstLongs, Flags, Ints, Longs

from ...core.arrays import Indices, Numbers
from ...core.form import Columns, NormalForm
from ..structure.roles import Roles


class Incidence(NamedTuple):
    """The groups that cannot be empty, and the dependent variables that they alone decide. -1 stands for none."""

    group_start: Indices
    member: Indices  # literals
    group_of: Indices  # per literal that is a member
    is_dependent: Indices  # per literal: true just when some row needs it
    dependent_in: Indices  # per row
    needed_below: Numbers  # per row: the slack under which it needs its dependent, counted as true
    pair_start: Indices  # per member: its pair rows, which say "not this and the partner, or the dependent"
    pair_partner: Indices
    pair_row: Indices
    columns: Columns  # the entries that none of the above stands for
    grouped_share: float  # of the searched variables, those that belong to a group


def index_rows(form: NormalForm, roles: Roles) -> Incidence:
    """Index a form whose objective is all in soft rows."""
    return _Indexer(form, roles).incidence(form)


@cython.final
@cython.cclass
class _Indexer:
    start: ConstInts
    literal: ConstInts
    degree: ConstLongs
    weight: ConstLongs
    column_start: ConstInts
    column_row: ConstInts
    column_coefficient: ConstLongs
    dependents: ConstInts
    is_group_row: ConstFlags
    group_start: ConstInts
    member: Ints
    group_of: Ints
    is_dependent: Ints
    dependent_in: Ints
    needed_below: Longs
    searched: Flags  # per entry

    def __init__(self, form: NormalForm, roles: Roles) -> None:
        self.start, self.literal, self.degree, self.weight = form.start, form.literal, form.degree, form.weight
        self.column_start, self.column_row, self.column_coefficient = form.columns
        self.dependents = roles.literal[roles.is_dependent & (roles.upper == 1)]
        self.is_group_row = roles.is_group_row.view(np.uint8)
        exact = np.count_nonzero(roles.may_be_empty == 0)  # they come first
        self.group_start = roles.group_start[: exact + 1]
        members, group_of = roles.member[: roles.group_start[exact]], np.full(2 * form.variables, -1, np.int32)
        group_of[roles.literal[members]] = roles.group_of[members]
        self.member, self.group_of = roles.literal[members], group_of
        self.is_dependent = np.zeros(2 * form.variables, np.int32)
        self.dependent_in = np.full(form.rows, -1, np.int32)
        self.needed_below = np.zeros(form.rows, np.int64)
        self.searched = np.ones(len(form.literal), np.uint8)

    def incidence(self, form: NormalForm) -> Incidence:
        row: cython.int
        with cython.nogil:
            for row in range(len(self.degree)):
                if self.is_group_row[row] and self._is_grouped(self.literal[self.start[row]]):
                    self._leave_out(row)
            for at in range(len(self.dependents)):
                if self._hangs_on_groups(self.dependents[at]):
                    self._add_dependent(self.dependents[at])
        pair_start, pair_partner, pair_row = self._find_pairs()
        columns = form.columns_of(np.asarray(self.searched))
        is_searched = np.diff(columns.start[::2]) > 0
        is_searched[np.flatnonzero(np.asarray(self.is_dependent)) >> 1] = False
        is_searched[np.asarray(self.member) >> 1] = True
        return Incidence(
            np.asarray(self.group_start),
            np.asarray(self.member),
            np.asarray(self.group_of),
            np.asarray(self.is_dependent),
            np.asarray(self.dependent_in),
            np.asarray(self.needed_below),
            pair_start,
            pair_partner,
            pair_row,
            columns,
            len(self.member) / max(int(np.count_nonzero(is_searched)), 1),
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_dependent(self, literal: cython.int) -> cython.void:
        self.is_dependent[literal] = True
        for place in range(self.column_start[literal], self.column_start[literal + 1]):
            row = self.column_row[place]
            self.dependent_in[row] = literal
            self.needed_below[row] = self.column_coefficient[place]
            for entry in range(self.start[row], self.start[row + 1]):
                self.searched[entry] = self.literal[entry] != literal

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _hangs_on_groups(self, literal: cython.int) -> cython.bint:
        """Say whether only hard rows hold the literal, and the groups alone decide if they need it."""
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
                others: cython.int = self.start[row + 1] - self.start[row] - (self.dependent_in[row] >= 0)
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
