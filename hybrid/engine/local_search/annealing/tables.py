"""Reads tables of pairs off the rows: for two choices, what each pair of their options costs, and which conflict."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....core.arrays import Indices, Mask, Numbers, Values, pair_count, segment_sums
from ....core.binary_tables import BinaryTables
from ....core.checkpoints import checkpoint
from ....core.form import NormalForm
from ...structure.conflicts import exclusive_sets
from ...structure.roles import Roles, roles_of
from ...structure.sets import distinct
from .table_builder import TableBuilder

LEAST_ENTRIES = 2  # for each member of the two, so that a look-up is cheaper than the rows
MOST_CELLS = 16  # for each entry, so that a table takes no more room than the rows
MAX_PAIRS = 5_000_000  # that the rows on three or more choices may be split into
MAX_CELLS = 2**24  # of all the tables that differ, each way round


class PairTables:
    """A form as tables of pairs, and the rest of its rows.

    From `first_row` on, the rest has rows without terms: one for each table that has conflicts, then those of the
    tables that were handed over and their counters, and then those of any meetings.

    A group has a *link* to each of its tables. That table's cells are in lines, one for each option of the other group.
    Option 0 is for an empty group. A cell is twice its cost over the link's scale, plus 1 for a conflict.
    """

    def __init__(self, whole: NormalForm, *, reads_rows: bool = True) -> None:
        self.whole, self.searched = whole, _with_terms_of_tables(whole)
        form, roles = self.searched, roles_of(self.searched)
        pair = (
            _worthwhile(_pairs_of_rows(form, roles, whole.rows), form, roles) if reads_rows else np.full(form.rows, -1)
        )
        form, roles, pair, is_split = _with_conflicts_split(form, roles, pair)
        pair = self._fill(form, roles, pair)
        is_tabled = pair >= 0
        is_kept = ~is_tabled & ~(is_split & (self._is_complete))
        self._owned = form.only(is_tabled & (roles.owner >= 0))
        self._owner, self._structure = roles.owner[is_tabled & (roles.owner >= 0)], roles
        self._dependents = distinct(self._owner)
        self._leave_out(form, roles, is_kept)

    def completed(self, values: Values) -> Values:
        """Return these values with the dependent variables that the tables stand for set as high as their rows need."""
        form, roles, dependents = self._owned, self._structure, self._dependents
        if not len(dependents):
            return values
        is_owner, is_true = self._is_owner, values[form.literal >> 1] != form.literal & 1
        missing = form.degree - segment_sums(form.coefficient * (is_true & self._is_member), form.start)
        needy = np.flatnonzero(missing > 0)
        level = np.zeros(form.variables, np.int64)
        np.maximum.at(level, self._owner[needy], -(-missing[needy] // form.coefficient[is_owner[needy]]))
        rest, is_negated = np.minimum(level, roles.upper)[dependents], roles.literal[dependents] & 1
        for having, digits in roles.digits(dependents):
            is_set = roles.size[digits] <= rest[having]
            values[digits] = is_set ^ is_negated[having]
            rest[having] -= roles.size[digits] * is_set
        values[dependents] = rest ^ is_negated
        return values

    def _fill(self, form: NormalForm, roles: Roles, pair: Numbers) -> Numbers:
        """Make the tables and the links. Return the rows' pairs, without those that there was no room for."""
        rows = np.flatnonzero(pair >= 0)
        rows = rows[np.lexsort((roles.owner[rows], pair[rows]))].astype(np.int32)
        firsts = np.flatnonzero(np.diff(pair[rows], prepend=-1))
        builder, cells = TableBuilder(form, roles), _CellStore()
        links, conflicting = [], list[int]()
        for key, own in zip(pair[rows[firsts]].tolist(), np.split(rows, firsts[1:]), strict=False):
            one, other = divmod(key, roles.groups)
            table, scale, has_conflicts = builder.table(one, other, own)
            checkpoint(table.size)
            if cells.size > MAX_CELLS:
                pair = np.where(pair >= key, -1, pair)
                break
            row, (straight, turned) = len(conflicting) // 2, cells.places(table)
            links += [(one, other, turned, scale, row), (other, one, straight, scale, row)]
            conflicting += [one, other] * has_conflicts
        self._is_complete = cells.size <= MAX_CELLS
        group, *fields = np.array(sorted(links), np.int64).reshape(-1, 5).T
        self.link_start = np.searchsorted(group, np.arange(roles.groups + 1)).astype(np.int32)
        self.link_group, self.link_cell, self.link_row = (fields[at].astype(np.int32) for at in (0, 1, 3))
        self.link_scale, self.cell = fields[2].copy(), cells.joined()
        self.row_groups: Indices = np.array(conflicting, np.int32)
        return pair

    def _leave_out(self, form: NormalForm, roles: Roles, is_kept: Mask) -> None:
        owned, variable = self._owned, self._owned.literal >> 1
        self._is_member = roles.group_of[variable] >= 0
        self._is_owner = np.flatnonzero(variable == self._owner[owned.row_of_entry])
        gone = distinct(variable[~self._is_member])
        cost, upper = form.cost.copy(), roles.upper.copy()
        cost[2 * gone] = cost[2 * gone + 1] = upper[gone] = 0
        count, rest = len(self.row_groups) // 2, form.only(is_kept)
        self.link_row += rest.rows
        self.first_row = rest.rows
        if self.whole.tables is not None:
            count += self._place_handed(self.whole.tables, is_kept, rest.rows + count)
        if len(self.cell) or count:
            rest = replace(rest, cost=cost).with_empty_rows(np.zeros(count, np.int64))
        self.rest = rest.with_meeting_rows()
        self.roles = _with_more_rows(roles._replace(upper=upper), is_kept, self.rest.rows - self.first_row)

    def _place_handed(self, tables: BinaryTables, is_kept: Mask, first: int) -> int:
        """Number the rows of the tables that were handed over, and return how many new ones that takes."""
        has_terms = np.diff(tables.term_start) > 0
        is_bare = ~has_terms & ~tables.is_item & (tables.weight == 0)
        self.row_of_handed = np.full(tables.count, -1, np.int32)
        self.row_of_handed[has_terms] = np.cumsum(is_kept)[self.whole.rows : self.searched.rows] - 1
        self.first_counter = first + int(np.count_nonzero(is_bare))
        self.row_of_handed[is_bare] = np.arange(first, self.first_counter)
        return self.first_counter + tables.counters - first

    def headroom(self) -> Numbers:
        """Return what each row's slack gets beyond its terms and its degree, while all choices are empty."""
        room, tables = np.zeros(self.rest.rows, np.int64), self.whole.tables
        if tables is not None:
            rows = self.row_of_handed[self.row_of_handed >= 0]
            room[rows] = self.rest.degree[rows] + tables.constant[self.row_of_handed >= 0]
            room[self.first_counter : self.first_counter + tables.counters] = 1
        return room


class _CellStore:
    """Stores each table once, both ways round. Most problems have one shape of table, at many scales."""

    def __init__(self) -> None:
        self.size = 0
        self._tables: list[Numbers] = []
        self._places: dict[tuple[int, bytes], tuple[int, int]] = {}

    def places(self, table: Numbers) -> tuple[int, int]:
        key = len(table), table.tobytes()
        if key not in self._places:
            self._places[key] = self.size, self.size + table.size
            self._tables += [table.ravel(), table.T.ravel()]
            self.size += 2 * table.size
        return self._places[key]

    def joined(self) -> Numbers:
        return np.concatenate([np.empty(0, np.int64), *self._tables])


def _with_terms_of_tables(form: NormalForm) -> NormalForm:
    """Add a row that needs all the terms of each handed table, so that its flag is found to be a dependent variable."""
    tables = form.tables
    if tables is None or not len(tables.literal):
        return form
    length = np.diff(tables.term_start)
    degree = segment_sums(tables.coefficient, tables.term_start)[length > 0]
    return form.with_soft_rows(length[length > 0], tables.literal, tables.coefficient, degree, 0 * degree, form.cost)


def _pairs_of_rows(form: NormalForm, roles: Roles, first_handed: int) -> Numbers:
    """Return the key of each row's two groups if a table can stand for it, and else -1.

    A dependent variable's rows go into one table together, and only if it stands in no others.
    """
    variable, row, owner = form.literal >> 1, form.row_of_entry, roles.owner
    unit = np.arange(form.variables)
    numbers = np.flatnonzero(roles.upper > 1)
    for having, digits in roles.digits(numbers):
        unit[digits] = numbers[having]
    group = roles.group_of[variable]
    item = np.where(owner >= 0, form.rows + owner, np.arange(form.rows))
    is_stranger = (group < 0) & (unit[variable] != owner[row])
    is_unfit = np.concatenate([np.zeros(form.rows, np.bool_), form.is_seat()])
    is_unfit[item[row[is_stranger]]] = is_unfit[form.rows + unit[variable[is_stranger]]] = True
    is_unfit[item[first_handed:]] = True
    own_item, own_group = item[row[group >= 0]], group[group >= 0]
    lowest, highest = np.full(len(is_unfit), roles.groups, np.int32), np.full(len(is_unfit), -1, np.int32)
    np.minimum.at(lowest, own_item, own_group)
    np.maximum.at(highest, own_item, own_group)
    is_unfit[own_item[(own_group != lowest[own_item]) & (own_group != highest[own_item])]] = True
    return np.where(~is_unfit & (lowest < highest), lowest.astype(np.int64) * roles.groups + highest, -1)[item]


def _worthwhile(pair: Numbers, form: NormalForm, roles: Roles) -> Numbers:
    """Keep the pairs whose tables pay. A few long rows stay as they are: how far those are missed guides the search."""
    rows = np.flatnonzero(pair >= 0)
    keys, table, count = np.unique(pair[rows], return_inverse=True, return_counts=True)
    one, other = (np.diff(roles.group_start)[side] for side in np.divmod(keys, max(roles.groups, 1)))
    entries = np.bincount(table, form.length[rows], len(keys))
    is_worth_it = (entries >= LEAST_ENTRIES * (one + other)) & (count >= np.minimum(one, other))
    is_worth_it &= one.astype(np.int64) * other <= MOST_CELLS * entries
    pair[rows[~is_worth_it[table]]] = -1
    return pair


def _with_conflicts_split(form: NormalForm, roles: Roles, pair: Numbers) -> tuple[NormalForm, Roles, Numbers, Mask]:
    """Split each at-most-one on several groups into pairs, if all those have tables, and mark the split rows."""
    is_split = np.zeros(form.rows, np.bool_)
    if not (pair >= 0).any():
        return form, roles, pair, is_split
    sets = exclusive_sets(form, roles)
    sets = sets.only(sets.length > 2)
    if not sets.count or pair_count(sets.length) > MAX_PAIRS:
        return form, roles, pair, is_split
    one, other = sets.pairs()
    lacks_table = ~np.isin(_key(roles, one, other), distinct(pair[pair >= 0]))
    set_of_pair = sets.owner_of_pairs()
    is_covered = np.bincount(set_of_pair[lacks_table], minlength=sets.count) == 0
    is_split[sets.name[is_covered]] = True
    conflicts = distinct((one.astype(np.int64) * form.variables + other)[is_covered[set_of_pair]])
    one, other = np.divmod(conflicts, form.variables)
    literal, ones = roles.literal[np.column_stack([one, other]).ravel()] ^ 1, np.ones(len(one), np.int64)
    return (
        form.with_soft_rows(2 * ones, literal, np.repeat(ones, 2), ones, 0 * ones, form.cost),
        _with_more_rows(roles, np.ones(form.rows, np.bool_), len(one)),
        np.concatenate([pair, _key(roles, one, other)]),
        np.pad(is_split, (0, len(one))),
    )


def _key(roles: Roles, one: Indices | Numbers, other: Indices | Numbers) -> Numbers:
    groups = roles.group_of[one].astype(np.int64), roles.group_of[other]
    return np.asarray(np.minimum(*groups) * roles.groups + np.maximum(*groups))


def _with_more_rows(roles: Roles, is_kept: Mask, count: int) -> Roles:
    return roles._replace(
        is_group_row=np.pad(roles.is_group_row[is_kept], (0, count)),
        owner=np.pad(roles.owner[is_kept], (0, count), constant_values=-1),
    )
