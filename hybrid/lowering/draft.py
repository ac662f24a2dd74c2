"""A model on its way down: a graph of its own, which the steps rewrite, and what must hold in it."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from ..core.checkpoints import paced
from ..modelling.nodes import Compare, Condition, Equals, Whole
from ..modelling.reals import Number
from ..modelling.statement import HardConstraint, Statement
from ..modelling.sums import Sum
from ..modelling.tolerance import shortage
from .exclusive import ExclusiveRows
from .needs import Needs

# Polarities: the direction in which a constraint or a cost gains from a sum. An encoding may err only the other way.
HIGH, LOW = 1, -1


class Draft:
    """The model that the steps rewrite: its `constraints`, its `objective` and its `soft` constraints.

    A step that needs to know what is in use walks `roots` and `margins`, which cover all three.
    """

    def __init__(self, statement: Statement, needs: Needs) -> None:
        self.statement, self.needs = statement, needs
        self.exclusive = ExclusiveRows(statement.rows)
        self.is_verbatim = needs.is_verbatim
        self.is_exact = True  # until a real number is replaced by one near it
        self.has_large_tables = False  # of pairs; the estimate of its size sets this
        self.guessed: list[int] = []  # integers whose range is only a guess
        self.pinned = set(statement.integers.values() if needs.is_verbatim else needs.pinned)
        self.constraints = [*statement.constraints, *map(HardConstraint._make, needs.refinements.implied)]
        self.graph = statement.graph.copy()
        self.objective = statement.objective_functions.at_face_value()
        self.soft = [constraint for constraint in statement.rows.rules.values() if constraint.weight]
        self.reasons: dict[int, set[int]] = defaultdict(set)  # by atom or origin: the origins that it leans on
        self._reasons_of_variables: dict[int, set[int]] = defaultdict(set)
        for lookup, condition in statement.domain_conditions:
            self.reasons[lookup].add(condition.origin)

    @property
    def hands_over(self) -> bool:
        """Whether its tables of pairs go to the searches as they are. A guess needs rows, to see what rests on it."""
        return self.has_large_tables and self.needs.takes_tables and not self.guessed

    def serves(self, needs: Needs) -> bool:
        """Whether the steps would have come to the same for these needs."""
        return self.needs == (needs if self.has_large_tables else replace(needs, takes_tables=self.needs.takes_tables))

    @property
    def roots(self) -> Iterator[int]:
        """The atoms that constraints and costs use: `2 * atom` for polarity HIGH, and `2 * atom + 1` for LOW."""
        yield from (code for code, _ in self.constraints)
        yield from (2 * atom + (factor > 0) for atom, factor in self.objective.terms)
        for constraint in self.soft:
            yield from (constraint.code, *(guard ^ 1 for _, guard in constraint.margins))

    @property
    def margins(self) -> Iterator[Sum]:
        """The sums that cost as far as they are below 0."""
        return (total for constraint in self.soft for total, _ in constraint.margins)

    @cached_property
    def atoms(self) -> list[int]:
        """All that is in use, each after its operands. A step that changes that calls `forget_atoms`."""
        in_margins = (atom for total in self.margins for atom in total.atoms)
        return self.graph.below([*(code >> 1 for code in self.roots), *in_margins])

    @cached_property
    def users(self) -> Counter[int]:
        """How many nodes use each node. The objective counts as one."""
        return Counter(itertools.chain(self.objective.atoms, *map(self.graph.parts, self.atoms)))

    def forget_atoms(self) -> None:
        for name in ("atoms", "users"):
            vars(self).pop(name, None)

    def is_open(self, atom: int) -> bool:
        """Whether it is an integer that a step may narrow or do away with."""
        return atom < 0 and isinstance(self.graph[atom], Whole) and atom not in self.pinned

    def may_narrow(self, atom: int) -> bool:
        """Whether it is an integer that may lose the values which the constraints forbid."""
        if atom not in self.pinned:
            return self.is_open(atom)
        return self.statement.graph.is_unbounded(atom) and not self.needs.drops_constraints  # or its range is a guess

    def span(self, total: Sum) -> Number:
        least, most = self.graph.range_of(total)
        return most - least

    def surpluses(self, code: int) -> Sequence[Sum] | None:
        """Sums that are all not negative just where a condition holds; None if it is no such comparison."""
        node = self.graph.node(code >> 1)
        if isinstance(node, Equals) and not code & 1:
            return [node.operands[0], node.operands[0].times(-1)]
        if not isinstance(node, Compare):
            return None
        if not code & 1:
            return node.operands
        return [shortage(self.graph, node.operands[0])] if len(node.operands) == 1 else None

    def zero_of(self, atom: int) -> Sum | None:
        """The whole sum that is 0 just where this atom holds, if it is such an equality."""
        node = self.graph.node(atom)
        if isinstance(node, Equals):
            return node.operands[0]
        if not isinstance(node, Compare) or len(node.operands) < 2:
            return None
        total, opposite = node.operands
        return total if total.constant == -opposite.constant and self.graph.is_whole(total) else None

    def refresh_ranges(self) -> None:
        """Narrow the functions' ranges, after those of their operands have narrowed."""
        graph = self.graph
        for atom in paced(self.atoms):
            if not isinstance(graph[atom], Whole | Condition):
                (least, most), (lower, upper) = graph.range_by_operands(graph[atom]), graph.range(atom)
                if max(least, lower) <= min(most, upper):
                    graph.narrow(atom, max(least, lower), min(most, upper))

    def describe(self, origin: int) -> str:
        """Name the first constraint that has to do with an origin, for an error message."""
        constraints = self.statement.rows.rules
        users = (number for number, constraint in constraints.items() if origin in self.graph.below(constraint.atoms))
        number = origin if origin >= 0 else next(users, None)
        return "a function in the model" if number is None else self.statement.rows.names[number]

    def note_reason(self, atom: int, *origins: int) -> None:
        """Note that an atom's encoding relies on these origins.

        No constraint leads to an atom that the encoding has made, so this is noted at a variable or an integer in it.
        """
        while atom < 0 and (operands := self.graph[atom].atoms):
            atom = operands[0]
        (self.reasons if atom < 0 else self._reasons_of_variables)[atom].update(origins)

    def rely_on(self, atom: int, origins: Sequence[int]) -> None:
        """Note that an atom's encoding relies on the rows of these origins, plain or not."""
        if origins:
            self.exclusive.used.update(own for own in origins if own >= 0 and own not in self.statement.rows.rules)
            self.note_reason(atom, *origins)

    def constraints_behind(self, origins: Iterable[int]) -> list[int]:
        """Return the constraints that rows of these origins come from, or rely on."""
        return sorted(origin for origin in self._behind(origins)[0] if origin >= 0)

    def relies_on_guess(self, origins: Iterable[int]) -> bool:
        return not self._behind(origins)[1].isdisjoint(self.guessed)

    def _behind(self, origins: Iterable[int]) -> tuple[set[int], set[int]]:
        """Return these origins with all that their encodings rely on, and the atoms in all of those."""
        constraints, found, seen = self.statement.rows.rules, set(origins), set[int]()
        pending = list(found)
        while pending:
            origin = pending.pop()
            roots = [origin] if origin < 0 else constraints[origin].written_atoms if origin in constraints else []
            atoms = self.graph.below(roots, seen)
            seen.update(atoms)
            further = {own for key in (origin, *atoms) for own in self.reasons.get(key, ())}
            if noted := self._reasons_of_variables:
                further.update(own for atom in atoms for at in self.graph[atom].atoms for own in noted.get(at, ()))
            further -= found
            found |= further
            pending += further
        return found, seen
