"""Tells the integers that name something, such as a room or a shift, from those that count."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable

from ..core.checkpoints import paced
from ..modelling import nodes
from ..modelling.sums import Sum
from .draft import Draft
from .tables import Scope, Scopes

FEW_VALUES = 16  # so few cost no more than their digits would
MAX_VALUES = 256  # of an integer that is only compared with others; more would swamp the model
MAX_KEYS = 4096  # of one that indexes a table, which is as long anyway
MAX_JOINT = 4096  # combinations of two integers that are chosen as one
MAX_PAIRS = 40_000  # of the values of two integers, in one table
VALUES_PER_ITEM = 4  # among many that must differ, a variable for each value takes less than a row for each pair
VALUES_PER_MENTION = 8  # an integer names something if so large a share of its values is asked for


class Uses:
    """What each integer's values are needed for.

    Attributes:
        named: Those whose values must be told apart one by one.
        tabulated: Those too of which some function is taken. That can be done on a sum as well.
        pairs: Two at a time, those that together name one thing, such as a room at an hour.
    """

    def __init__(self, draft: Draft) -> None:
        atoms = [atom for atom in draft.atoms if not isinstance(draft.graph[atom], nodes.Junction)]
        self._draft, self.scopes = draft, Scopes(draft.graph, atoms)
        self.named: set[int] = set()
        self.tabulated: set[int] = set()
        self.pairs: set[Scope] = set()
        self._mentions: Counter[int] = Counter()
        stated = {code for code, _ in draft.constraints}
        for atom in paced(atoms):
            node = draft.graph[atom]
            if isinstance(node, nodes.Equals) or (isinstance(node, nodes.Compare) and node.relation == "=="):
                if 2 * atom not in stated:
                    self._note_equality(self.scopes.of_atom(atom) or ())
            else:
                self._note_function(node)
        for atom, count in self._mentions.items():
            values = self.count((atom,))
            if count > 2 and values <= VALUES_PER_MENTION * count:
                self.named.add(atom)
            elif values <= FEW_VALUES:
                self.tabulated.add(atom)
        self.tabulated |= self.named

    def joint(self, count_of: Callable[[int], int]) -> list[Scope]:
        """Return the pairs of integers that can be chosen together, if they have so many values: those in no other."""
        pairs = [pair for pair in self.pairs if len(pair) == 2]
        uses = Counter(atom for pair in pairs for atom in pair)
        return [
            pair
            for pair in pairs
            if all(uses[atom] == 1 and self._draft.is_open(atom) and count_of(atom) > 1 for atom in pair)
            and math.prod(map(count_of, pair)) <= MAX_JOINT
        ]

    def _note_function(self, node: nodes.GraphNode) -> None:
        if isinstance(node, nodes.Different | nodes.Distinct):
            for item in node.operands:
                self.pairs.add(self._note(self.named, item, max(MAX_VALUES, VALUES_PER_ITEM * len(node.operands))))
        elif isinstance(node, nodes.Lookup) and len(node.keys) == 1:
            self._note(self.tabulated, node.operands[0], MAX_KEYS)
        elif isinstance(node, nodes.Indexed | nodes.Allowed):
            items = node.indices if isinstance(node, nodes.Indexed) else node.operands
            unknowns = {unknown for item in items for unknown in self._note(self.named, item, MAX_KEYS)}
            if not isinstance(node, nodes.Element):
                self.pairs.add(tuple(sorted(unknowns)))
        elif isinstance(node, nodes.Quotient | nodes.Remainder):
            if len(self.scopes.of(node.operands[0]) or ()) == 1:
                self._note(self.tabulated, node.operands[0], MAX_VALUES)
        elif isinstance(node, nodes.Product):
            factor = min(node.operands, key=self._draft.span)
            if len(self.scopes.of(factor) or ()) == 1:
                self._note(self.tabulated, factor, FEW_VALUES)

    def _note_equality(self, scope: Scope) -> None:
        if len(scope) == 1:
            self._mentions[scope[0]] += 1
        elif scope and scope[1] < 0 and not self.named.issuperset(scope):
            self.named.update(scope if all(self.count((own,)) <= MAX_VALUES for own in scope) else ())

    def _note(self, kind: set[int], item: Sum, most: int) -> Scope:
        """Add an item's unknowns to a kind, and return them, if they have few enough values."""
        scope = self.scopes.of(item) or ()
        if self.count(scope) > (most if len(scope) == 1 else MAX_PAIRS):
            return ()
        kind.update(scope)
        return scope

    def count(self, scope: Scope) -> int:
        """Count the combinations of some unknowns' values."""
        return math.prod(int(upper - lower) + 1 for lower, upper in map(self._draft.graph.range, scope))
