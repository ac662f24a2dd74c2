"""Encodes what needs no auxiliary column, since those of the variables, the integers and the choices can express it."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from ..core.checkpoints import checkpoint
from ..modelling.nodes import All, Compare, Equals, Junction
from ..modelling.reals import Number, tidy
from ..modelling.sums import ALWAYS, FALSE, ONE, TRUE, ZERO, Sum, count_of
from .draft import Draft
from .encodings import Encodings
from .pair_tables import PairTable, PairTables
from .tables import Scope, Tables
from .uses import MAX_PAIRS

Cases = dict[Number, Sum]  # for each value, what is 1 where it is taken


class ExactEncoder:
    def __init__(self, draft: Draft, encodings: Encodings) -> None:
        self.draft, self.graph, self.encodings, self.scopes = draft, draft.graph, encodings, encodings.scopes
        self.tables = Tables(draft.graph, self.scopes, encodings.values_of)
        self.pair_tables = PairTables(draft.graph, self.scopes, self.tables)
        self._exact: dict[int, Sum | None] = {}
        self._literals: dict[int, int | None] = {}
        self._cases: dict[Sum, Cases] = {}
        self._grouped: dict[Sum, dict[Number, list[int]]] = {}
        self._cliques: dict[int, list[int]] = defaultdict(list)  # by column: sets of which at most one is true
        self._clique_origins: list[int] = []

    def exact(self, atom: int) -> Sum | None:
        """Return the atom as a sum of existing columns, or None if it needs another."""
        if atom >= 0:
            return Sum.of_atom(atom)
        if atom not in self._exact:
            checkpoint()
            self._exact[atom] = self._work_out(atom)
        return self._exact[atom]

    def literal(self, code: int) -> int | None:
        """Return a condition as a column's code, if it is one. TRUE and FALSE stay what they are."""
        atom = code >> 1
        if atom not in self._literals:
            exact = self.exact(atom)
            is_constant = exact is not None and not exact.terms
            self._literals[atom] = (TRUE if exact == ONE else FALSE) if is_constant else exact and exact.as_code()
        known = self._literals[atom]
        return known if known is None else known ^ (code & 1)

    def is_tabulated(self, item: Sum) -> bool:
        scope = self.scopes.of(item)
        return scope == () or self.encodings.codes(scope) is not None or self.table_of(item) is not None

    def exact_cases(self, item: Sum) -> Cases | None:
        if item not in self._cases:
            if self.scopes.of(item) == ():
                return {self.tables.of(item, ())[0]: ONE}
            if (grouped := self.grouped(item)) is None:
                return None
            self._cases[item] = {value: count_of(own) if len(grouped) > 1 else ONE for value, own in grouped.items()}
        return self._cases[item]

    def grouped(self, item: Sum) -> dict[Number, list[int]] | None:
        """Return the literals at which an item takes each of its values, if it has such."""
        if item not in self._grouped:
            scope = self.scopes.of(item)
            if scope is None or (codes := self.encodings.codes(scope)) is None:
                return None
            grouped = self._grouped[item] = {}
            for value, code in zip(self._entries(item, scope), codes, strict=True):
                grouped.setdefault(value, []).append(code)
        return self._grouped[item]

    def pair(self, scope: Scope | None) -> Scope | None:
        """Return the scope if it is of two unknowns with a literal for each of their values, and else None."""
        if scope is None or len(scope) != 2 or scope[1] >= 0:
            return None
        return scope if self.encodings.codes(scope[:1]) and self.encodings.codes(scope[1:]) else None

    def table_of(self, item: Sum) -> PairTable | None:
        """Return an item's table if it is on such a pair, with few enough entries to go through them all."""
        pair = self.pair(self.scopes.of(item))
        if pair is None or math.prod(len(self.encodings.values_of(unknown)) for unknown in pair) > MAX_PAIRS:
            return None
        return self.pair_tables.of(item, pair)

    def note_clique(self, count: Sum, origin: int) -> None:
        """Note that a constraint allows at most one of these columns to be true."""
        if not self.draft.is_verbatim and _is_count(count):
            for column in count.atoms:
                self._cliques[column].append(len(self._clique_origins))
            self._clique_origins.append(origin)

    def _entries(self, total: Sum, scope: Scope) -> Sequence[Number]:
        """Return a sum's value at each literal of one unknown, or of two that are chosen together."""
        if len(scope) < 2:
            return self.tables.of(total, scope)
        table = self.pair_tables.of(total, scope)
        assert table is not None
        checkpoint(table.places.size)
        return list(map(table.cells.__getitem__, table.places.ravel().tolist()))

    def _work_out(self, atom: int) -> Sum | None:
        node = self.graph[atom]
        if isinstance(node, Equals) and (grouped := self.grouped(Sum.of_atom(node.atom))) is not None:
            return ONE if grouped.keys() == {node.value} else count_of(grouped.get(node.value, ()))
        if atom in self.encodings.numbers:
            return self.encodings.numbers[atom]
        scope = self.scopes.of_atom(atom)
        if scope == ():
            return Sum((), self.tables.of_atom(atom, scope)[0])
        if scope and (codes := self.encodings.codes(scope)) is not None:
            return by_literals(codes, self._entries(Sum.of_atom(atom), scope))
        if isinstance(node, Compare):
            return self._by_exclusive_variables(atom, node)
        return self._as_count(atom, node) if isinstance(node, Junction) and self._cliques else None

    def _by_exclusive_variables(self, atom: int, node: Compare) -> Sum | None:
        """Encode a comparison as a table of which variable is true, where at most one of them is."""
        draft = self.draft
        if draft.is_verbatim or self.graph.parts(atom):
            return None
        if (constraint := draft.exclusive.holding(variables := node.atoms)) is None:
            return None
        draft.note_reason(atom, constraint)
        sides = [(dict(side.terms), side.constant) for side in node.operands]
        base, *values = (node.apply(*(own.get(at, 0) + rest for own, rest in sides)) for at in (ALWAYS, *variables))
        return Sum.of([(index, value - base) for index, value in zip(variables, values, strict=True)], base)

    def _as_count(self, atom: int, node: Junction) -> Sum | None:
        """Encode a disjunction of parts that exclude each other as their sum."""
        if any(isinstance(self.graph.node(own), Junction) or self.exact(own) is None for own in node.atoms):
            return None
        parts = Sum.total(Sum.of_code(code ^ isinstance(node, All)) for code in node.codes)
        count = Sum.weighted([(factor, self.exact(own) or ZERO) for own, factor in parts.terms], parts.constant)
        first, *rest = (self._cliques.get(column, ()) for column in count.atoms or [ALWAYS])
        shared = set(first).intersection(*rest)
        if not shared or not _is_count(count):
            return None
        self.draft.note_reason(atom, self._clique_origins[min(shared)])
        return ONE.minus(count) if isinstance(node, All) else count


def by_literals(codes: Sequence[int], values: Sequence[Number]) -> Sum:
    """Return the sum that takes each value where its literal is true, given that just one is."""
    base, count = Counter(values).most_common(1)[0]
    if 2 * count <= len(values):
        base = min(values)
    parts = [(code, value - base) for code, value in zip(codes, values, strict=True) if value != base]
    terms = tuple([(code >> 1, tidy(-rise if code & 1 else rise)) for code, rise in parts])
    return Sum(terms, tidy(base + sum(rise for code, rise in parts if code & 1)))


def _is_count(total: Sum) -> bool:
    return not total.constant and all(factor == 1 for _, factor in total.terms)
