"""Reads off the rows whether the choices lie in a grid, as a roster's do, or in one line, as a sequence's do."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.arrays import Indices, Numbers, scrambled
from ...core.checkpoints import checkpoint
from ...core.form import NormalForm
from ...core.rows import component_roots
from .conflicts import binary_clauses
from .roles import Roles
from .sets import Sets

MAX_COUNTS = 20_000  # candidate rows, which are gone through one by one
LEAST_COUNTED = 0.3  # of the cells' options
NEIGHBOURLY = 5  # a row on more cells says little about which are next to each other
MAX_NEIGHBOURS = 100_000  # pairs, likewise gone through one by one


class Grid(NamedTuple):
    """Choices in rows and columns, such as a roster's people and days.

    A *cell* is a choice, with the variables that imply its members. Cells are numbered along their *lines*. The cells
    of a *pool*, such as a day's, stand in the same counting rows, so they can trade their contents without changing a
    count. Their options with one label stand in the same row.
    """

    option_start: Indices  # by cell
    option: Indices  # literals
    label: Indices
    line: Indices  # by cell
    pool: Indices  # numbered along the lines
    pool_start: Indices
    pool_cell: Indices
    is_sequence: bool  # whether each line is a pool


def read_grid(form: NormalForm, roles: Roles) -> Grid | None:
    cell_of, parent = _cells(form, roles)
    rows = Sets.of_rows(form, np.flatnonzero(~roles.is_group_row))
    spans = rows.mapped(np.repeat(cell_of, 2))
    candidates = _counting_rows(form, roles, rows, spans, cell_of)
    # A grid can be read by its lines or across them. The rows that one reading refuses give the other.
    first = _Pools(candidates, cell_of)
    pools = max(first, _Pools(candidates.only(first.crosses), cell_of), key=lambda own: len(own.counted))
    options = _options(roles, cell_of, parent)
    if len(pools.counted) <= LEAST_COUNTED * np.count_nonzero(parent[options >> 1] < 0):
        return None
    pool = pools.pool
    spans = spans.with_items(pool[spans.item] >= 0)
    spans = spans.only(spans.length > 1)
    pools_spanned = spans.mapped(pool)
    is_near = spans.length <= NEIGHBOURLY
    is_sequence = bool(2 * np.count_nonzero(is_near & (pools_spanned.length == 1)) > np.count_nonzero(is_near))
    if is_sequence:
        line, place = pool, _order(spans.only(is_near & (pools_spanned.length == 1)), len(pool))
    else:
        is_along = pools_spanned.length == spans.length
        along = spans.only(is_along)
        line = component_roots(along.start, 2 * along.item, len(pool))
        place = _order(pools_spanned.only(is_along & is_near), len(pool))[pool]
        pool = np.where(pool >= 0, place, -1).astype(np.int32)
    cells = np.flatnonzero(pool >= 0)
    cells = cells[np.lexsort((place[cells], line[cells]))]
    number = np.full(len(pool), -1)
    number[cells] = np.arange(len(cells))
    options = options[number[cell_of[options >> 1]] >= 0]
    by_cell = Sets.by_owner(number[cell_of[options >> 1]], options, len(cells))
    by_pool = Sets.by_owner(pool[cells], np.arange(len(cells)), len(pool))
    label = _labels(by_cell, pools.label, parent, roles)
    return Grid(by_cell.start, by_cell.item, label, line[cells], pool[cells], by_pool.start, by_pool.item, is_sequence)


def _cells(form: NormalForm, roles: Roles) -> tuple[Indices, Indices]:
    """Return each variable's cell and its parent, or -1. That is the one member that it implies, such as a set-up."""
    is_loose = (roles.upper == 1) & (roles.group_of < 0) & ~roles.is_dependent
    is_loose &= np.diff(form.columns.start[::2]) > 0
    _, one, other = binary_clauses(form)
    parent, parents = np.full(form.variables, -1, np.int32), np.zeros(form.variables, np.int64)
    for own, implied in ((one, other), (other, one)):
        is_member = (roles.group_of[implied >> 1] >= 0) & (roles.literal[implied >> 1] == implied)
        hangs = is_loose[own >> 1] & (own & 1 == 1) & is_member
        parent[own[hangs] >> 1] = implied[hangs] >> 1
        parents += np.bincount(own[hangs] >> 1, minlength=form.variables)
    parent[parents > 1] = -1
    cell_of = np.where(parent >= 0, roles.group_of[parent], roles.group_of)
    alone = np.flatnonzero(is_loose & (parent < 0))
    cell_of[alone] = roles.groups + np.arange(len(alone))
    return cell_of, parent


def _options(roles: Roles, cell_of: Indices, parent: Indices) -> Indices:
    """List the literals that are options of a cell. A variable that is a cell by itself has two."""
    alone = np.flatnonzero(cell_of >= roles.groups)
    literals = roles.literal[roles.member], 2 * np.flatnonzero(parent >= 0), 2 * alone, 2 * alone + 1
    return np.concatenate(literals, dtype=np.int32)


def _counting_rows(form: NormalForm, roles: Roles, rows: Sets, spans: Sets, cell_of: Indices) -> Sets:
    """The options of each row that counts one option in each of some cells. Those bounded on both sides go first."""
    rows = rows.with_items(cell_of[rows.item >> 1] >= 0)
    is_unit = (form.largest[rows.name] == 1) | (roles.owner[rows.name] >= 0)
    rows = rows.only(is_unit & (rows.length == spans.length) & (rows.length > 2))
    variable = rows.item >> 1
    is_member, is_negated = roles.group_of[variable] >= 0, rows.item != roles.literal[variable]
    members, negated = rows.sums(is_member), rows.sums(is_member & is_negated)
    is_turned = np.where(members > 0, negated > 0, 2 * rows.sums(is_negated) > rows.length)
    rows = rows._replace(item=rows.item ^ np.repeat(is_turned, rows.length))
    _, same = np.unique(rows.sums(scrambled(rows.item)), return_inverse=True)
    is_two_sided = (np.bincount(same, is_turned) > 0)[same] & (np.bincount(same, ~is_turned) > 0)[same]
    is_conflict = is_turned & (form.degree[rows.name] >= rows.length - 1) & ~is_two_sided
    is_cover = (members == 0) & ~is_two_sided  # with no choices, any covering problem would pass for a grid
    is_repeat = is_two_sided & is_turned
    selected = np.flatnonzero(((negated == 0) | (negated == members)) & ~(is_conflict | is_cover | is_repeat))
    order = selected[np.lexsort((-rows.length[selected], ~is_two_sided[selected]))][:MAX_COUNTS]
    return rows.taken(order)


class _Pools:
    """Takes each counting row in turn that lies in one pool, or begins another."""

    def __init__(self, rows: Sets, cell_of: Indices) -> None:
        self.pool = np.full(int(cell_of.max(initial=-1)) + 1, -1, np.int32)  # by cell
        self.label = np.full(2 * len(cell_of), -1, np.int32)  # by literal
        self.crosses = np.zeros(rows.count, np.bool_)
        for number, options in enumerate(np.split(rows.item, rows.start[1:-1]) if rows.count else ()):
            checkpoint(len(options))
            cells = cell_of[options >> 1]
            met = self.pool[cells]
            met = met[met >= 0]
            self.crosses[number] = len(met) and (2 * len(met) < len(cells) or met.min() < met.max())
            if not self.crosses[number] and self.label[options].max() < 0:
                self.label[options], self.pool[cells] = number, met[0] if len(met) else cells[0]

    @property
    def counted(self) -> Numbers:
        return np.flatnonzero(self.label >= 0)


def _labels(by_cell: Sets, counted: Indices, parent: Indices, roles: Roles) -> Indices:
    """Label each option by its counting row. One that no row counts goes by its child, or else by its order."""
    label, width = counted.astype(np.int64), int(counted.max()) + 1
    children = np.flatnonzero((parent >= 0) & (counted[0::2] >= 0))
    parents = roles.literal[parent[children]]
    label[parents] = np.where(counted[parents] < 0, width + counted[2 * children], counted[parents])
    label = label[by_cell.item]
    rest = np.cumsum(label < 0, dtype=np.int64)
    rest -= np.repeat(np.concatenate([[0], rest])[by_cell.start[:-1]], by_cell.length)
    return np.where(label < 0, 2 * width + rest, label).astype(np.int32)


def _order(rows: Sets, count: int) -> Numbers:
    """Each item's place along paths that join the items that most often stand in short rows together."""
    one, other = rows.pairs()
    keys, shared = np.unique(one.astype(np.int64) * count + other, return_counts=True)
    neighbours: list[list[int]] = [[] for _ in range(count)]
    far_end = list(range(count))
    for key in keys[np.argsort(-shared, kind="stable")[:MAX_NEIGHBOURS]].tolist():
        left, right = divmod(key, count)
        if len(neighbours[left]) < 2 and len(neighbours[right]) < 2 and far_end[left] != right:
            neighbours[left].append(right)
            neighbours[right].append(left)
            left, right = far_end[left], far_end[right]
            far_end[left], far_end[right] = right, left
    place: dict[int, int] = {}
    for item in range(count):
        ahead = [item] if len(neighbours[item]) < 2 and item not in place else []
        while ahead:
            place[ahead[0]] = len(place)
            ahead = [own for own in neighbours[ahead[0]] if own not in place]
    return np.array([place[item] for item in range(count)], np.int64)
