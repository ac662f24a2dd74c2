"""Polarity analysis: in which direction the constraints and the objective gain from each atom."""

from __future__ import annotations

from collections import defaultdict

from ..core.checkpoints import paced
from ..errors import UnsupportedError
from ..modelling.nodes import Alias, Eliminated, Greatest, Junction
from ..modelling.reals import Number, size
from ..modelling.sums import Sum
from ..modelling.tolerance import shortage
from .draft import HIGH, LOW, Draft


class Polarities:
    """The polarity of each atom. A comparison pulls it high or low only until it holds, and all else without limit."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._graph = draft, draft.graph
        self.worst: list[Number] = []  # per comparison: the least value of its surplus
        self.pulling: dict[tuple[int, int], list[tuple[int, Number]]] = defaultdict(list)  # comparisons and steps
        self.unlimited = {(code >> 1, LOW if code & 1 else HIGH) for code in draft.roots}
        for total in draft.margins:
            self._pull_until_met(total.at_face_value())
        for atom in paced(reversed(draft.atoms)):
            for polarity in (HIGH, LOW):
                if (atom, polarity) in self.unlimited or (atom, polarity) in self.pulling:
                    self._pass_on(atom, polarity)

    def can_gain(self, atom: int, polarity: int) -> bool:
        """Whether anything could be better off if the atom went further this way."""
        comparisons = self.pulling.get((atom, polarity), ())
        return (atom, polarity) in self.unlimited or any(self.worst[at] < 0 for at, _ in comparisons)

    def _pass_on(self, atom: int, polarity: int) -> None:
        if (sides := self._draft.surpluses(2 * atom)) is not None:
            for side in sides:
                self._pull_until_met(side if polarity == HIGH else shortage(self._graph, side))
            return
        node = self._graph[atom]
        for operand in node.operands:
            for own in (polarity,) if isinstance(node, Greatest | Junction) else (HIGH, LOW):
                self._pull_without_limit(operand, own)

    def _pull_without_limit(self, total: Sum, polarity: int) -> None:
        self.unlimited.update((atom, polarity if factor > 0 else -polarity) for atom, factor in total.terms if atom < 0)

    def _pull_until_met(self, surplus: Sum) -> None:
        for atom, factor in surplus.terms:
            if atom < 0:
                self.pulling[atom, HIGH if factor > 0 else LOW].append((len(self.worst), size(factor)))
        self.worst.append(self._graph.range_of(surplus)[0])


def refuse_lost_values(draft: Draft) -> None:
    """Raise if anything could gain from another value of a column that a file's reader has eliminated."""
    if draft.statement.catalog.elimination is None:
        return
    nodes = {atom: node for atom in draft.atoms if isinstance(node := draft.graph[atom], Eliminated) and node.leeway}
    if not nodes:
        return
    polarities = Polarities(draft)
    for atom, node in nodes.items():
        for way in node.leeway:
            if polarities.can_gain(atom, way):
                raise UnsupportedError(
                    f"{node.name} was settled at its best value as the file was read, so no rule, objective or fix "
                    f"can ask for a {'higher' if way == HIGH else 'lower'} one; say that in the file instead"
                )
        draft.graph.replace(atom, Alias(node.operands))
    draft.refresh_ranges()
