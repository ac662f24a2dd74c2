"""A model's integers, functions and conditions. Each stands once, however often it was written."""

from __future__ import annotations

import math
import threading
from collections.abc import Container, Hashable, Iterable, Sequence

from ..core.checkpoints import checkpoint
from ..core.limits import NO_BOUND
from .entries import Entries, grain_of, hash_of
from .nodes import Alias, All, Charge, Condition, Element, GraphNode, Greatest, Indexed, Keys, Lookup, Power, Product
from .reals import Number, size
from .sums import Range, Sum
from .terms import range_of_terms

_ADDING = threading.Lock()  # results may be read, and so make nodes, in several threads


class Graph:
    """The functions and conditions of a model, each stored once. It only ever grows, except in the lowering's copy."""

    def __init__(self) -> None:
        self._nodes: list[GraphNode] = []
        self._ranges: list[Range] = []
        self._parts: list[Sequence[int]] = []  # of each node: the atoms of its operands that are nodes too
        self._atoms: dict[GraphNode, int] = {}
        self.partial: set[int] = set()  # the atoms with a lookup in them whose index may be none of its keys
        self.charges: list[int] = []
        self._grains: dict[int, Number] = {}  # of the atoms that need not be whole
        self._entries: dict[Hashable, Entries] = {}
        self.narrow(self.add(All(())), 1, 1)

    def __len__(self) -> int:
        return len(self._nodes)

    def __getitem__(self, atom: int) -> GraphNode:
        return self._nodes[~atom]

    def node(self, atom: int) -> GraphNode | None:
        """Return an atom's node, or None for a 0-1 variable."""
        return self._nodes[~atom] if atom < 0 else None

    def add(self, node: GraphNode) -> int:
        """Return a node's atom, and add the node if the graph has no equal one."""
        atom = self._atoms.get(node)
        return self.append(node) if atom is None else atom

    def append(self, node: GraphNode) -> int:
        """Add a node as a new atom, even if the graph has an equal one."""
        atoms = node.atoms
        checkpoint(len(atoms))  # the lowering may make very many
        with _ADDING:
            atom, parts, is_condition = ~len(self._nodes), _nodes_among(atoms), isinstance(node, Condition)
            self._ranges.append((0, 1) if is_condition else self.range_by_operands(node))
            self._parts.append(parts)
            self._nodes.append(node)
            if not is_condition and (grain := self._grain_of_node(node)):
                self._grains[atom] = grain
            if (self.partial and not self.partial.isdisjoint(parts)) or self._may_leave_table(node):
                self.partial.add(atom)
            if isinstance(node, Charge):
                self.charges.append(atom)
            self._atoms[node] = atom
        return atom

    def shared(self, entries: Entries) -> Entries:
        """Return the one copy of a table that serves all its lookups."""
        known = self._entries.setdefault(hash_of(entries), entries)
        return known if known is entries or known == entries else entries

    def copy(self) -> Graph:
        clone = Graph()
        with _ADDING:
            vars(clone).update({name: value.copy() for name, value in vars(self).items()})
        return clone

    def narrow(self, atom: int, lower: Number, upper: Number) -> None:
        self._ranges[~atom] = lower, upper

    def replace(self, atom: int, node: GraphNode) -> None:
        self._nodes[~atom], self._parts[~atom] = node, _nodes_among(node.atoms)

    def parts(self, atom: int) -> Sequence[int]:
        return self._parts[~atom]

    def range(self, atom: int) -> Range:
        return self._ranges[~atom] if atom < 0 else (0, 1)

    def range_of(self, total: Sum) -> Range:
        return range_of_terms(total.terms, total.constant, self._ranges)

    def range_by_operands(self, node: GraphNode) -> Range:
        return node.range(*map(self.range_of, node.operands))

    def is_real(self, atom: int) -> bool:
        """Whether it can take a value that is not whole."""
        return atom in self._grains

    def is_binary(self, atom: int) -> bool:
        lower, upper = self._ranges[~atom] if atom < 0 else (0, 1)
        return lower >= 0 and upper <= 1 and atom not in self._grains

    def is_unbounded(self, atom: int) -> bool:
        lower, upper = self.range(atom)
        return lower <= -NO_BOUND or upper >= NO_BOUND

    def has_whole_atoms(self, total: Sum) -> bool:
        return not self._grains or self._grains.keys().isdisjoint(total.atoms)

    def is_whole(self, total: Sum) -> bool:
        return total.has_whole_numbers and self.has_whole_atoms(total)

    def grain(self, total: Sum) -> Number:
        """The size of the smallest amount that it is made of."""
        sizes = (size(factor) * self._grains.get(atom, 1) for atom, factor in total.terms)
        return min(sizes, default=size(total.constant))

    def below(self, atoms: Iterable[int], known: Container[int] = ()) -> list[int]:
        """The nodes that these atoms are made of, each after its operands. It does not go into known ones."""
        order: list[int] = []
        seen: set[int] = set()
        parts, stack = self._parts, [atom for atom in atoms if atom < 0][::-1]
        while stack:
            atom = stack.pop()
            if atom >= 0:  # the complement of one whose operands are done
                order.append(~atom)
            elif atom not in seen and atom not in known:
                seen.add(atom)
                if seen.issuperset(parts[~atom]):
                    order.append(atom)
                else:
                    stack.append(~atom)
                    stack += parts[~atom]
        return order

    def _may_leave_table(self, node: GraphNode) -> bool:
        """Whether it is a lookup with an index that can take a value which is no key."""
        if not isinstance(node, Indexed):
            return False
        axes = zip(map(self.range_of, node.indices), node.keys, strict=True)
        return not all(_covers(keys, int(least), int(most)) for (least, most), keys in axes)

    def partial_lookups(self, atoms: Iterable[int]) -> list[int]:
        """The lookups in these atoms whose indices may leave their tables."""
        below = self.below(self.partial.intersection(atoms)) if self.partial else []
        return [atom for atom in below if atom in self.partial and self._may_leave_table(self[atom])]

    def charges_below(self, atoms: Iterable[int]) -> list[Charge]:
        nodes = map(self.__getitem__, self.below(atoms) if self.charges else ())
        return [node for node in nodes if isinstance(node, Charge)]

    def _grain_of_node(self, node: GraphNode) -> Number:
        """Return the smallest amount that a node is made of, or 0 if it is whole."""
        if isinstance(node, Lookup):
            return grain_of(node.entries)
        if not isinstance(node, Alias | Greatest | Element | Product | Power) or all(map(self.is_whole, node.operands)):
            return 0
        grains = [self.grain(part) for part in (node.entries if isinstance(node, Element) else node.operands)]
        if isinstance(node, Product | Power):
            return math.prod(grains * (node.exponent if isinstance(node, Power) else 1))
        return min(grain for grain in grains if grain)


def _nodes_among(atoms: Sequence[int]) -> Sequence[int]:
    return tuple([atom for atom in atoms if atom < 0])


def _covers(keys: Keys, least: int, most: int) -> bool:
    if isinstance(keys, range) and keys.step == 1:
        return keys.start <= least and most < keys.stop
    return sum(least <= key <= most for key in keys) > most - least
