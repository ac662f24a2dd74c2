"""A model on its way down: a graph of its own, which the steps rewrite, and what must hold in it."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from ..modelling.nodes import Compare, Condition, Equals, Whole
from ..modelling.reals import Number
from ..modelling.statement import NO_RULE, Statement
from ..modelling.sums import Sum
from ..modelling.tolerance import shortage
from .exclusive import ExclusiveRows
from .needs import Needs

# What a rule or a cost wants of a sum. An encoding may err against that wish, but never in its favour.
HIGH, LOW = 1, -1


class Demand(NamedTuple):
    """An *origin* is the number of a rule, or the atom that a row defines."""

    code: int
    origin: int


class Draft:
    def __init__(self, statement: Statement, needs: Needs) -> None:
        self.statement, self.needs = statement, needs
        self.exclusive = ExclusiveRows(statement.rows)
        self.is_literal, self.fixed = needs.is_literal, needs.fixed
        self.is_exact = True  # until a real number is replaced by one near it
        self.guessed: list[int] = []  # integers whose range is only a guess
        self.pinned = set(statement.integers.values() if needs.is_literal else needs.pinned)
        limits = statement.table_limits
        self.graph = statement.graph.copy()
        self.objective = statement.goal_functions.rational()
        self.soft = [rule for rule in statement.rows.rules.values() if rule.weight]
        self.demands = [Demand(rule.code, number) for number, rule in statement.rows.rules.items() if not rule.weight]
        self.demands += [Demand(code, min(code >> 1, NO_RULE)) for code in needs.fixed]
        self.demands += map(Demand._make, needs.lessons.implied)
        self.demands += [Demand(limit.code, limit.rule) for limit in limits]
        self.clauses: list[Demand] = []  # demands that only name values; large models have little else
        self.reasons: dict[int, set[int]] = defaultdict(set)  # by atom or origin: the origins that it leans on
        for limit in limits:
            self.reasons[limit.atom].add(limit.rule)

    @cached_property
    def atoms(self) -> list[int]:
        """All that is in use, each after its operands. A step that changes that calls `forget_atoms`."""
        soft = (atom for rule in self.soft for atom in rule.atoms)
        named = set().union(*(self.graph.parts(code >> 1) for code, _ in self.clauses))
        return self.graph.below([*(code >> 1 for code, _ in self.demands), *self.objective.atoms, *soft, *named])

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
        """Of the functions, after their operands' have narrowed."""
        graph = self.graph
        for atom in self.atoms:
            if not isinstance(graph[atom], Whole | Condition):
                (least, most), (lower, upper) = graph.range_by_operands(graph[atom]), graph.range(atom)
                if max(least, lower) <= min(most, upper):
                    graph.narrow(atom, max(least, lower), min(most, upper))

    def describe(self, origin: int) -> str:
        """For an error: the first rule that has to do with it."""
        rules = self.statement.rows.rules
        users = (number for number, rule in rules.items() if origin in self.graph.below(rule.atoms))
        number = origin if origin >= 0 else next(users, None)
        return "a function in the model" if number is None else self.statement.rows.names[number]

    def rules_behind(self, origins: Iterable[int]) -> list[int]:
        """The rules that rows of these origins come from, or lean on."""
        return sorted(origin for origin in self._behind(origins)[0] if origin >= 0)

    def leans_on_guess(self, origins: Iterable[int]) -> bool:
        return not self._behind(origins)[1].isdisjoint(self.guessed)

    def _behind(self, origins: Iterable[int]) -> tuple[set[int], set[int]]:
        """These origins with all that they lean on, and the atoms in all of those."""
        rules, found, seen = self.statement.rows.rules, set(origins), set[int]()
        pending = list(found)
        while pending:
            origin = pending.pop()
            roots = [origin] if origin < 0 else rules[origin].atoms if origin in rules else []
            atoms = self.graph.below(roots, seen)
            seen.update(atoms)
            further = {own for key in (origin, *atoms) for own in self.reasons.get(key, ()) if own not in found}
            found |= further
            pending += further
        return found, seen
