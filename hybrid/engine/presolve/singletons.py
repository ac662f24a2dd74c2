"""Eliminates *column singletons*: variables and choices that stand in just one row, such as slacks, flags and sizes.

They are no decisions. The row's other terms say what they must be, so their cost is folded into soft rows on those.
"""

from __future__ import annotations

import threading
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.arrays import Indices, Mask, Numbers, Values, segment_sums
from ...core.checkpoints import checkpoint
from ...core.form import NormalForm, PbRow
from ...core.limits import MAX_MAGNITUDE
from ..structure.choices import choice_rows
from ..structure.two_sided import mirrors
from .singleton_costs import CostTable, Singleton, table_for

MANY = 0.01  # of the variables; so many keep repair from moving the choices that they hang on
MAX_ROWS = 30_000  # each takes some 30 microseconds to fold, which must stay below what the search saves
WORK_PER_ROW = 300  # the same, as terms


class _Fold(NamedTuple):
    literal: Indices  # the row's other terms
    coefficient: Numbers
    options: list[list[int]]  # per singleton: the literal that each option makes true, or -1
    table: CostTable


class Folding:
    """The rewriting that folds singletons into soft rows. They stay in the form, but in no row and at no cost."""

    def __init__(self, parent: NormalForm, folds: list[_Fold], dropped: Mask) -> None:
        self._folds = folds
        self._options = np.array([own for fold in folds for options in fold.options for own in options if own >= 0])
        self.count = sum(len(fold.options) for fold in folds)
        cost = parent.cost.copy()
        cost[self._options] = cost[self._options ^ 1] = 0
        offset = parent.offset + sum(fold.table.least_cost for fold in folds)
        rows = [row for fold in folds for row in _rows_of(fold)]
        self.form = replace(parent.only(~dropped), cost=cost, offset=offset).with_rows(rows)
        self._start = np.cumsum([0, *(len(fold.literal) for fold in folds)])
        self._literal = np.concatenate([fold.literal for fold in folds])
        self._coefficient = np.concatenate([fold.coefficient for fold in folds])
        # Solutions come in runs of similar ones, so only the rows whose sum has changed are looked up again.
        self._sums = np.full(len(folds), -1)
        self._values = np.zeros(parent.variables, np.uint8)
        self._lock = threading.Lock()

    def expand(self, values: Values) -> Values:
        sums = segment_sums(self._coefficient * (values[self._literal >> 1] ^ (self._literal & 1)), self._start)
        with self._lock:
            for at in np.flatnonzero(sums != self._sums).tolist():
                fold = self._folds[at]
                for options, chosen in zip(fold.options, fold.table.options_for(int(sums[at])), strict=True):
                    for place, literal in enumerate(options):
                        if literal >= 0:
                            self._values[literal >> 1] = (place == chosen) ^ (literal & 1)
            self._sums, whole = sums, values.copy()
            whole[self._options >> 1] = self._values[self._options >> 1]
        return whole

    def project(self, values: Values) -> Values:
        return values


def has_many_singletons(form: NormalForm) -> bool:
    """Guess quickly whether equalities have many, such as digits, whose literals stand in adjacent rows."""
    start, row = form.columns.start, form.columns.row
    first = start[:-1:2][(np.diff(start) == 1).reshape(-1, 2).all(axis=1)]
    return bool(np.count_nonzero(np.abs(row[first] - row[first + 1]) == 1) > MANY * form.variables)


def fold_singletons(form: NormalForm) -> Folding | None:
    """Fold the singletons into soft rows, or return None if there are none."""
    mirror = mirrors(form)
    is_second = (mirror >= 0) & (mirror < np.arange(form.rows))  # the two sides of a range count as one row
    variable, row = form.literal >> 1, form.row_of_entry
    uses = np.bincount(variable[~is_second[row]], minlength=form.variables)
    if form.tables is not None:  # their variables are neither singletons nor in private choices
        tabled = np.concatenate([form.tables.option, form.tables.literal])
        uses[tabled[tabled >= 0] >> 1] += 3
    choice_of, choices = _private_choices(form, uses, mirror)
    in_own_choice = np.zeros(form.rows, np.bool_)
    in_own_choice[[own for rows in choices for own in rows if own >= 0]] = True
    is_singleton = ((uses == 1) | (choice_of >= 0))[variable] & ~(is_second | in_own_choice | (form.weight > 0))[row]
    count = segment_sums(is_singleton.astype(np.int64), form.start)
    folds, dropped = [], np.zeros(form.rows, np.bool_)
    room = MAX_MAGNITUDE - max(form.max_cost, form.max_cost - form.offset)
    for own in np.flatnonzero((count > 0) & (count < form.length))[:MAX_ROWS].tolist():
        entries = slice(form.start[own], form.start[own + 1])
        literal, inner = form.literal[entries], is_singleton[entries]
        checkpoint(WORK_PER_ROW)
        coefficient, upper = _unsaturated(form, own, mirror[own])
        sizes = dict(zip(literal[inner].tolist(), coefficient[inner].tolist(), strict=True))
        options = [[single, single ^ 1] for single in sizes if choice_of[single >> 1] < 0]
        own_choices = [choices[at] for at in sorted({int(choice_of[member >> 1]) for member in sizes} - {-1})]
        singletons: list[Singleton] = [((sizes[a], int(form.cost[a])), (0, int(form.cost[b]))) for a, b in options]
        for limit, clause in own_choices:
            members = (form.literal[form.start[limit] : form.start[limit + 1]] ^ 1).tolist()
            options.append(members + [-1] * (clause < 0))
            singletons.append(_choice(form, members, sizes, may_be_empty=clause < 0))
        most = int(coefficient[~inner].sum())
        table = table_for(tuple(singletons), int(form.degree[own]), upper, most)
        if table is not None and (worst := table.worst_cost(most)) < room:
            room -= worst
            folds.append(_Fold(literal[~inner], coefficient[~inner], options, table))
            dropped[[at for at in (own, mirror[own], *(at for rows in own_choices for at in rows)) if at >= 0]] = True
    return Folding(form, folds, dropped) if folds else None


def _private_choices(form: NormalForm, uses: Numbers, mirror: Indices) -> tuple[Indices, list[tuple[int, int]]]:
    """Find the choices whose members stand in only one other row. Return each variable's, and each one's rows."""
    limits, clauses = choice_rows(form)
    is_busy = segment_sums((uses > 2)[form.literal >> 1].astype(np.int64), form.start) > 0
    selected = (
        ~is_busy[limits] & ((clauses < 0) | (clauses == mirror[limits])) & (form.length[limits] > 2 - (clauses >= 0))
    )
    choice_of = np.full(form.variables, -1, np.int32)
    choices: list[tuple[int, int]] = []
    columns, taken = form.columns, set[int]()
    for limit, clause in zip(limits[selected][:MAX_ROWS].tolist(), clauses[selected].tolist(), strict=False):
        members = (form.literal[form.start[limit] : form.start[limit + 1]] >> 1).tolist()
        others: set[int] = set()
        for member in members:
            others.update(columns.row[columns.start[2 * member] : columns.start[2 * member + 2]].tolist())
            if len(others) > 4:
                break
        others -= {limit, clause}
        is_one_row = len(others) == 1 or (len(others) == 2 and mirror[min(others)] == max(others))
        if is_one_row and mirror[limit] == clause and limit not in taken and (choice_of[members] < 0).all():
            choice_of[members] = len(choices)
            choices.append((limit, clause))
            taken |= others
    return choice_of, choices


def _unsaturated(form: NormalForm, row: int, mirror: int) -> tuple[Numbers, int | None]:
    """The coefficients that serve both sides of a row, and its upper bound."""
    coefficient = form.coefficient[form.start[row] : form.start[row + 1]]
    if mirror < 0:
        return coefficient, None
    coefficient = np.maximum(coefficient, form.coefficient[form.start[mirror] : form.start[mirror + 1]])
    return coefficient, int(coefficient.sum() - form.degree[mirror])


def _choice(form: NormalForm, members: list[int], sizes: dict[int, int], *, may_be_empty: bool) -> Singleton:
    idle = [(sizes.get(member ^ 1, 0), int(form.cost[member ^ 1])) for member in members]
    size, cost = map(sum, zip(*idle, strict=True))
    options = [
        (size - own_size + sizes.get(member, 0), cost - own_cost + int(form.cost[member]))
        for member, (own_size, own_cost) in zip(members, idle, strict=True)
    ]
    return (*options, *[(size, cost)] * may_be_empty)


def _rows_of(fold: _Fold) -> list[PbRow]:
    most, rows = int(fold.coefficient.sum()), []
    for piece in fold.table.pieces:
        if degree := piece.degree(most):
            terms = fold.literal ^ (piece.sign < 0), np.minimum(fold.coefficient, degree)
            rows.append(PbRow(*terms, degree, piece.weight, piece.once))
    return rows
