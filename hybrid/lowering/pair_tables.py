"""Tabulates what depends on two unknowns, once for a whole family of conditions of one shape."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..core.arrays import Indices
from ..core.checkpoints import checkpoint
from ..modelling.graph import Graph
from ..modelling.nodes import Keys, Lookup
from ..modelling.reals import Number
from ..modelling.sums import Sum
from .tables import Scope, Scopes, Tables
from .uses import MAX_PAIRS

T = TypeVar("T")
Cells = Sequence[Number]
SUMS_PER_VALUE = 64  # past MAX_PAIRS, a table by sums may have so many cells for each value of its unknowns


class PairTable(NamedTuple):
    """The entry for the first unknown's value number `i` and the second's `j` is `cells[one[i] + other[j]]`.

    Some cells may be no entry. Tables of one family share their three parts, so identity tells that those are equal.
    """

    one: Indices
    other: Indices
    cells: Cells

    @property
    def places(self) -> Indices:
        """The cell of each entry, with a line for each value of the first unknown."""
        return np.add.outer(self.one, self.other)


class _Line(NamedTuple):
    """A sum on one unknown, by that one's values. If it is whole, it spans `span` from `least` on."""

    values: Cells
    least: int = 0
    span: int | None = None


class PairTables:
    """Makes each atom's table from those of its operands, and remembers each result by what it was made of."""

    def __init__(self, graph: Graph, scopes: Scopes, tables: Tables) -> None:
        self._graph, self._scopes, self._tables = graph, scopes, tables
        self._of_atoms: dict[int, PairTable | None] = {}
        self._lines: dict[tuple[Sum, int], _Line] = {}
        self._made: dict[Hashable, Any] = {}

    def __contains__(self, atom: object) -> bool:
        """Whether an atom needs no further table of pairs."""
        return not isinstance(atom, int) or atom in self._of_atoms or len(self._scopes.of_atom(atom) or ()) < 2

    def of_atom(self, atom: int) -> PairTable | None:
        """Return the table of an atom on two unknowns, or None if it would be too large."""
        if atom not in self._of_atoms:
            for own in self._graph.below([atom], self):
                checkpoint()
                self._of_atoms[own] = self._of_node(own, self._scopes.of_atom(own) or ())
        return self._of_atoms[atom]

    def of(self, total: Sum, pair: Scope) -> PairTable | None:
        """Return the table of a sum on these two unknowns, or None if it would be too large."""
        sides: tuple[list[tuple[int, Number]], ...] = [], []
        factors, parts = list[Number](), list[PairTable | None]()
        for term in total.terms:
            if (scope := self._scopes.of_atom(term[0])) == pair:
                factors.append(term[1])
                parts.append(self.of_atom(term[0]))
            else:
                sides[scope == pair[1:]].append(term)
        if any(sides) or not parts:
            factors.append(-1 if sides[0] and sides[0][0][1] < 0 else 1)  # so that a sum and its negation share keys
            lines = (self._line(Sum(tuple(own)).times(factors[-1]), at) for own, at in zip(sides, pair, strict=True))
            parts.append(self._by_sums(*lines))
        if factors == [1] and not total.constant:
            return parts[0]
        return self._combined((*factors, total.constant), partial(_weighted, factors, total.constant), parts)

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return what was made for this key, or make it now. An identity in a key must be of something made so."""
        if key not in self._made:
            self._made[key] = make()
        made: T = self._made[key]
        return made

    def _of_node(self, atom: int, pair: Scope) -> PairTable | None:
        node = self._graph[atom]
        if isinstance(node, Lookup) and (table := self._of_matrix(node, pair)):
            return table
        return self._combined(node.shape, node.apply_all, [self.of(operand, pair) for operand in node.operands])

    def _of_matrix(self, node: Lookup, pair: Scope) -> PairTable | None:
        """Take a lookup's entries for the cells, if it has an index on each unknown that stays among its keys."""
        scopes = [self._scopes.of(index) or () for index in node.operands]
        if scopes not in ([pair[:1], pair[1:]], [pair[1:], pair[:1]]):
            return None
        keys, strides = {}, (len(node.keys[1]), 1)
        for index, (unknown,), axis, stride in zip(node.operands, scopes, node.keys, strides, strict=True):
            line = self._line(index, unknown)
            keys[unknown] = self.once((id(line), axis, stride), partial(_positions, line.values, axis, stride))
        one, other = keys[pair[0]], keys[pair[1]]
        return None if one is None or other is None else PairTable(one, other, node.entries)

    def _line(self, total: Sum, unknown: int) -> _Line:
        if (total, unknown) not in self._lines:
            values = tuple(self._tables.of(total, (unknown,)))
            checkpoint(len(values))
            self._lines[total, unknown] = self.once(("line", values), partial(_line_of, values))
        return self._lines[total, unknown]

    def _by_sums(self, one: _Line, other: _Line) -> PairTable | None:
        """Tabulate the sum of two lines: by a cell for each amount if those are few, and else for each entry."""
        lines, width = len(one.values), len(other.values)
        if one.span is not None and other.span is not None:
            least, count = one.least + other.least, one.span + other.span + 1
            if count <= min(lines * width, max(MAX_PAIRS, SUMS_PER_VALUE * (lines + width))):
                first, second = (self.once((id(own), "keys"), partial(_rises, own)) for own in (one, other))
                cells = range(least, least + count)
                return PairTable(first, second, self.once(cells, lambda: cells))
        if lines * width > MAX_PAIRS:
            return None
        pairs = partial(itertools.product, one.values, other.values)
        return PairTable(*self._full_keys(lines, width), self.once((id(one), id(other)), lambda: [*map(sum, pairs())]))

    def _combined(
        self, shape: Hashable, function: Callable[..., Cells], parts: Sequence[PairTable | None]
    ) -> PairTable | None:
        """Apply a function to some tables' cells. Those with different keys are first written out in full."""
        tables = [part for part in parts if part is not None]
        if len(tables) < len(parts):
            return None
        leader = max(tables, key=lambda own: len(own.cells))
        if any(len(cells) > 1 and (one is not leader.one or other is not leader.other) for one, other, cells in tables):
            if len(leader.one) * len(leader.other) > MAX_PAIRS:
                return None
            leader, *_ = tables = list(map(self._in_full, tables))

        def applied() -> Cells:
            checkpoint(len(leader.cells) * len(tables))
            count = len(leader.cells)
            return function(*(own.cells if len(own.cells) > 1 else [own.cells[0]] * count for own in tables))

        return PairTable(leader.one, leader.other, self.once((shape, *[id(own.cells) for own in tables]), applied))

    def _in_full(self, table: PairTable) -> PairTable:
        def entries() -> Cells:
            return list(map(table.cells.__getitem__, table.places.ravel().tolist()))

        keys = self._full_keys(len(table.one), len(table.other))
        return PairTable(*keys, self.once(("full", *map(id, table)), entries))

    def _full_keys(self, lines: int, width: int) -> tuple[Indices, Indices]:
        places = partial(np.arange, dtype=np.int32)
        return self.once(("keys", lines, width), lambda: (places(0, lines * width, width), places(width)))


def _line_of(values: Cells) -> _Line:
    if any(value % 1 for value in values):
        return _Line(values)
    return _Line(values, int(min(values)), int(max(values) - min(values)))


def _rises(line: _Line) -> Indices:
    return np.array([value - line.least for value in line.values], np.int32)


def _positions(values: Cells, axis: Keys, stride: int) -> Indices | None:
    place_of = dict[Number, int](zip(axis, itertools.count(0, stride)))
    return np.array([place_of[value] for value in values], np.int32) if place_of.keys() >= set(values) else None


def _weighted(factors: Sequence[Number], constant: Number, *columns: Cells) -> Cells:
    return [constant + sum(map(operator.mul, factors, own)) for own in zip(*columns, strict=True)]
