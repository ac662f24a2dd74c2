"""The value of anything that users can write, given those of the variables. All of it is exact."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .graph import Graph
from .nodes import Equals, Indexed, Junction, Repeats, Whole
from .reals import Number, face_value
from .sums import Sum


class Valuation:
    def __init__(self, graph: Graph, variable: Callable[[int], int], integer: Callable[[str], int]) -> None:
        """Take a function that gives a 0-1 variable's value by its index, and one for an integer's by its name."""
        self.graph = graph
        self.left_a_table = False  # whether some index has been none of its table's keys
        self._variable, self._integer = variable, integer
        self._known: dict[int, Number] = {}
        self._last: tuple[Sum | None, Number] = None, 0  # each step of a cost table asks for the same long sum

    def __getitem__(self, atom: int) -> Number:
        if atom >= 0:
            return self._variable(atom)
        if atom not in self._known:
            is_ready = all(map(self._known.__contains__, self.graph.parts(atom)))
            for own in [atom] if is_ready else self.graph.below([atom], self._known):
                self._known[own] = self._work_out(own)
        return self._known[atom]

    def of(self, total: Sum) -> Number:
        last, result = self._last
        if total is last:
            return result
        result = total.constant
        for atom, factor in total.terms:
            if value := self[atom]:
                result += factor * value
        result = result if type(result) is int else face_value(result)
        self._last = total, result
        return result

    def holds(self, code: int) -> bool:
        return self[code >> 1] != code & 1

    def _work_out(self, atom: int) -> Number:
        node = self.graph[atom]
        if isinstance(node, Whole):
            return self._integer(node.name)
        if isinstance(node, Repeats):
            taken = np.zeros(max(node.atoms, default=0) + 1, np.uint8)
            taken[node.meetings.variable] = list(map(self._variable, node.atoms))
            return node.meetings.evaluate(taken)[1]
        if isinstance(node, Equals):
            return int(self[node.atom] == node.value)
        values = (
            [self.holds(code) for code in node.codes]
            if isinstance(node, Junction)
            else [self.of(operand) for operand in node.operands]
        )
        if isinstance(node, Indexed) and node.place(values) is None:
            self.left_a_table = True
        return node.apply(*values)
