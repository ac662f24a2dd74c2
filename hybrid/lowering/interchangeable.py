"""Merges interchangeable decisions, such as a course's lectures, and adds each decision's own rows.

Two are interchangeable if their columns are the same in every row and in the objective. Then only the sums of their
columns matter. Where a row keeps those sums from reaching 2, one set of 0-1 columns can stand for all of them.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterable

from ..core.checkpoints import checkpoint, paced
from ..modelling.reals import Number
from ..modelling.sums import ZERO, Sum
from .draft import Draft
from .encodings import Decision
from .program import LinearRow, Program


def merge_interchangeable(draft: Draft, program: Program, decisions: list[Decision]) -> list[Decision]:
    """Merge the interchangeable decisions in the program, and return the decisions that are left."""
    if not decisions:
        return []
    program.objective = _without_unavoidable_costs(program.objective, decisions)
    columns = _Occurrences(program, decisions)
    classes: dict[Hashable, list[Decision]] = defaultdict(list)
    for decision in paced(decisions):
        is_free = draft.pinned.isdisjoint(decision.merged[0]) and columns.entangled.isdisjoint(decision.columns)
        classes[columns.signature(decision) if is_free else decision].append(decision)
    left: list[Decision] = []
    replaced: dict[int, Sum] = {}
    for first, *others in classes.values():
        limits = columns.limits_on_cells(first) if others else None
        if limits is None:
            left += [first, *others]
            continue
        left.append(first)
        for other in others:
            first.merged += other.merged
            replaced |= dict.fromkeys(other.columns, ZERO)
        for atom in itertools.chain.from_iterable(first.merged):
            draft.reasons[atom] |= {*limits, *(atoms[0] for atoms in first.merged)}
    own_rows = []
    for decision in left:
        checkpoint(len(decision.columns))
        kept = columns.margins_to_keep(decision)
        own_rows += _rows_of(decision, kept)
        for side in {*range(len(decision.margins))} - {*kept}:
            replaced |= {
                column: _count(decision.cells_of(side, at)) for at, column in enumerate(decision.margins[side])
            }
    if replaced:
        _replace(program, replaced)
    program.rows += own_rows
    return left


class _Occurrences:
    """Where the decisions' columns stand."""

    def __init__(self, program: Program, decisions: list[Decision]) -> None:
        self._program = program
        # These columns must stay as they are.
        self.entangled = {column for own in program.all_false for column in own.guard.atoms}
        self.entangled |= {code >> 1 for codes, _ in program.clauses for code in codes}
        for codes in {id(side): side for own in program.conflicts for side in own[:2]}.values():
            self.entangled.update((codes >> 1).tolist())
        self.entangled |= {own.guard >> 1 for own in program.conflicts if isinstance(own.guard, int)}
        for options in {id(side): side for own in program.tables for side in own.options}.values():
            self.entangled.update(code >> 1 for code in options)
        self.entangled |= {column for own in program.tables if own.total for column in own.total.atoms}
        decisions = [own for own in decisions if len(own.margins) > 1 or self.entangled.isdisjoint(own.columns)]
        self._entries: dict[int, list[tuple[int, Number]]] = {own: [] for one in decisions for own in one.columns}
        all_false = (_count(own.columns) for own in program.all_false)
        sums = itertools.chain((row.total for row in program.rows), all_false, [program.objective])
        for at, total in enumerate(sums if decisions else ()):
            checkpoint(len(total.terms))
            for column, factor in total.terms:
                if column in self._entries:
                    self._entries[column].append((at, factor))
        self._ranges: dict[int, tuple[Number, Number]] = {}

    def signature(self, decision: Decision) -> Hashable:
        return tuple(map(tuple, decision.values)), *(tuple(self._entries[column]) for column in decision.columns)

    def limits_on(self, columns: range) -> set[int] | None:
        """The origins of rows that keep each of these columns from counting twice, if there are such."""
        origins = set()
        for column in columns:
            for row, factor in self._entries[column]:
                if self._forbids_two(row, factor):
                    break
            else:
                return None
            origins.add(self._program.rows[row].origin)
        return origins

    def limits_on_cells(self, decision: Decision) -> set[int] | None:
        by_margins = set[int]().union(*filter(None, map(self.limits_on, decision.margins)))
        return by_margins or self.limits_on(decision.cells)

    def margins_to_keep(self, decision: Decision) -> list[int]:
        """Say which of two integers keeps its columns: the one that most rows use. The other's become sums of cells."""
        if len(decision.margins) == 1:
            return [0]
        sides = [side for side, own in enumerate(decision.margins) if not decision.merged[1:] or self.limits_on(own)]
        needed = [side for side in sides if not self.entangled.isdisjoint(decision.margins[side])]
        sides.sort(key=lambda side: -sum(len(self._entries[column]) for column in decision.margins[side]))
        return needed or sides[:1]

    def _forbids_two(self, at: int, factor: Number) -> bool:
        if at >= len(self._program.rows):
            return False
        row = self._program.rows[at]
        if at not in self._ranges:
            self._ranges[at] = self._program.range_of(row.total)
        least, most = self._ranges[at]
        return most + 2 * factor < 0 if factor < 0 else row.is_equality and least + 2 * factor > 0


def _without_unavoidable_costs(objective: Sum, decisions: list[Decision]) -> Sum:
    """Move the cost of each decision's cheapest value into the objective's constant."""
    costs, constant = dict(objective.terms), objective.constant
    for columns in (own for decision in decisions for own in {decision.cells, *decision.margins}):
        if least := min(costs.get(column, 0) for column in columns):
            costs |= {column: costs.get(column, 0) - least for column in columns}
            constant += least
    return Sum.of(costs.items(), constant)


def _rows_of(decision: Decision, kept: list[int]) -> list[LinearRow]:
    counted = decision.margins[kept[0]] if kept else decision.cells
    sums = [_count(counted).shifted(-len(decision.merged))]
    for side in kept if len(decision.margins) > 1 else ():
        sums += (
            _count(decision.cells_of(side, at)).minus(Sum.of_atom(column))
            for at, column in enumerate(decision.margins[side])
        )
    return [LinearRow(total, decision.merged[0][0], is_equality=True) for total in sums]


def _replace(program: Program, replaced: dict[int, Sum]) -> None:
    def rewritten(total: Sum) -> Sum:
        checkpoint(len(total.terms))
        if replaced.keys().isdisjoint(total.atoms):
            return total
        kept = [term for term in total.terms if term[0] not in replaced]
        parts = [(factor, own) for column, factor in total.terms if (own := replaced.get(column, ZERO)).terms]
        return Sum.weighted([(1, Sum(tuple(kept))), *parts], total.constant)

    program.rows = [row._replace(total=rewritten(row.total)) for row in program.rows]
    program.all_false = [own._replace(columns=rewritten(_count(own.columns)).atoms) for own in program.all_false]
    program.objective = rewritten(program.objective)
    program.drop_columns(replaced)


def _count(columns: Iterable[int]) -> Sum:
    return Sum(tuple([(column, 1) for column in columns]))
