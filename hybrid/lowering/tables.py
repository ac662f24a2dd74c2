"""Which unknowns each atom depends on. Whatever depends on just one small unknown is a table of its values."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

from ..core.checkpoints import checkpoint, paced
from ..modelling.graph import Graph
from ..modelling.nodes import Position, Repeats, Whole
from ..modelling.reals import Number
from ..modelling.sums import Sum

Scope = tuple[int, ...]  # the unknowns, in order: 0-1 variables, integers and choices
Table = list[Number]  # by an unknown's values


class Scopes:
    def __init__(self, graph: Graph, atoms: Iterable[int] = ()) -> None:
        """Work out the scopes of these atoms at once, each after its operands. That is quicker than one by one."""
        self._graph = graph
        self._known: dict[int, Scope | None] = {}
        for atom in paced(atoms):
            self._known[atom] = self._work_out(atom)

    def of(self, total: Sum) -> Scope | None:
        """Return the unknowns that a sum depends on, or None if there are more than two."""
        return self._of_all(total.atoms)

    def of_atom(self, atom: int) -> Scope | None:
        if atom >= 0:
            return (atom,)
        if atom not in self._known:
            for own in self._graph.below([atom], self._known):
                self._known[own] = self._work_out(own)
        return self._known[atom]

    def only_unknown(self, atom: int) -> int | None:
        """Return an atom's unknown if it has just one. Most clauses show more in their first two parts."""
        parts = self._graph.parts(atom) if atom < 0 else ()
        if len(parts) > 1 and () != self.of_atom(parts[0]) != self.of_atom(parts[1]) != ():
            return None
        scope = self.of_atom(atom)
        return scope[0] if scope and len(scope) == 1 else None

    def _of_all(self, atoms: Iterable[int]) -> Scope | None:
        found: Scope = ()
        for own in map(self.of_atom, atoms):
            if own is None:
                return None
            if own != found:
                found = tuple(sorted({*found, *own})) if found else own
                if len(found) > 2:
                    return None
        return found

    def _work_out(self, atom: int) -> Scope | None:
        node, (lower, upper) = self._graph[atom], self._graph.range(atom)
        if lower == upper:
            return ()
        if isinstance(node, Repeats):  # it has no operands to tabulate
            return None
        return (atom,) if type(node) in (Whole, Position) else self._of_all(node.atoms)


class Tables:
    def __init__(self, graph: Graph, scopes: Scopes, values_of: Callable[[int], Sequence[int]]) -> None:
        self._graph, self._scopes, self._values_of = graph, scopes, values_of
        self._known: dict[int, Table] = {}

    def of(self, total: Sum, scope: Scope) -> Table:
        """Tabulate a sum over a scope of at most one unknown, which must include its own."""
        if len(total.terms) == 1 and total.terms[0][1] == 1 and not total.constant:
            return self.of_atom(total.terms[0][0], scope)
        table = [total.constant] * math.prod(len(self._values_of(unknown)) for unknown in scope)
        for atom, factor in total.terms:
            table = [so_far + factor * own for so_far, own in zip(table, self.of_atom(atom, scope), strict=True)]
        return table

    def of_atom(self, atom: int, scope: Scope) -> Table:
        own = self._scopes.of_atom(atom)
        table = list[Number](self._values_of(atom)) if own == (atom,) else self._of_function(atom)
        return table if own == scope else self.of(Sum((), table[0]), scope)

    def __contains__(self, atom: object) -> bool:
        """Whether an atom's table needs no further work."""
        if not isinstance(atom, int) or atom in self._known:
            return True
        scope, (lower, upper) = self._scopes.of_atom(atom), self._graph.range(atom)
        if scope == () and lower == upper:
            self._known[atom] = [lower]
        return scope == (atom,) or atom in self._known

    def _of_function(self, atom: int) -> Table:
        if atom not in self._known:
            for own in self._graph.below([atom], self):
                node, scope = self._graph[own], self._scopes.of_atom(own) or ()
                self._known[own] = node.apply_all(*(self.of(operand, scope) for operand in node.operands))
                checkpoint(len(self._known[own]))
        return self._known[atom]
