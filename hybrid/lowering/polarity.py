"""Which way the constraints and the costs want each atom to go."""

from __future__ import annotations

from collections import defaultdict

from ..errors import UnsupportedError
from ..modelling.nodes import Alias, Eliminated, Greatest, Junction
from ..modelling.reals import Number, size
from ..modelling.sums import Sum
from ..modelling.tolerance import shortage
from .draft import HIGH, LOW, Draft


class Polarities:
    """An atom is wanted high or low by a comparison, which is content once it holds, or else without end."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._graph = draft, draft.graph
        self.worst: list[Number] = []  # per comparison: the least value of its surplus
        self.drawing: dict[tuple[int, int], list[tuple[int, Number]]] = defaultdict(list)  # comparisons and steps
        self.endless = {(code >> 1, LOW if code & 1 else HIGH) for code in draft.wanted}
        for total in draft.margins:
            self._draw(total.at_face_value())
        for atom in reversed(draft.atoms):
            for want in (HIGH, LOW):
                if (atom, want) in self.endless or (atom, want) in self.drawing:
                    self._pass_on(atom, want)

    def can_gain(self, atom: int, want: int) -> bool:
        """Whether anything could be better off if the atom went further this way."""
        return (atom, want) in self.endless or any(self.worst[at] < 0 for at, _ in self.drawing.get((atom, want), ()))

    def _pass_on(self, atom: int, want: int) -> None:
        if (sides := self._draft.surpluses(2 * atom)) is not None:
            for side in sides:
                self._draw(side if want == HIGH else shortage(self._graph, side))
            return
        node = self._graph[atom]
        for operand in node.operands:
            for own in (want,) if isinstance(node, Greatest | Junction) else (HIGH, LOW):
                self._pull(operand, own)

    def _pull(self, total: Sum, want: int) -> None:
        self.endless.update((atom, want if factor > 0 else -want) for atom, factor in total.terms if atom < 0)

    def _draw(self, surplus: Sum) -> None:
        for atom, factor in surplus.terms:
            if atom < 0:
                self.drawing[atom, HIGH if factor > 0 else LOW].append((len(self.worst), size(factor)))
        self.worst.append(self._graph.range_of(surplus)[0])


def refuse_lost_values(draft: Draft) -> None:
    """A column that a file's reader has eliminated has just one value. Nothing may gain from another that it had."""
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
