"""Estimates how large the encoding will be, to refuse what is past the limits before any time is spent on it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ..core import limits
from ..core.binary_tables import TERMS_PER_CELL
from ..core.checkpoints import paced
from ..errors import UnsupportedError
from ..modelling import nodes
from ..modelling.entries import unusual_count
from ..modelling.sums import Sum
from .counting import is_counted
from .draft import Draft
from .uses import MAX_PAIRS, Uses

MAX_TABLE_TERMS = 200_000  # in the rows of all tables of pairs; beyond it, the searches do better with the tables
MAX_JOINT_CELLS = 300_000  # likewise, of the combinations of integers that are chosen together
TERMS_PER_LINE = 3  # of an equality of two unknowns: a clause for each value
LIMITS = {"variables": limits.MAX_VARIABLES, "terms": limits.MAX_TERMS, "conditions": limits.MAX_CONDITIONS}


def estimate_size(draft: Draft, uses: Uses) -> None:
    """Say whether the draft has large tables, and raise if it is too large even so.

    This counts only what can grow faster than the model does. The limits are checked again on what is written.
    """
    estimate = _Estimate(draft, uses)
    for atom in paced(draft.atoms):
        estimate.add_node(atom)
    for number, constraint in draft.statement.rows.meetings.items():
        if not is_counted(constraint, draft.needs) and constraint.weight != 0:
            estimate.sizes["terms"][number] += TERMS_PER_LINE * constraint.meetings.possible_meetings
    table_terms, joint_cells = estimate.table_terms, estimate.joint_cells
    draft.has_large_tables = table_terms.total() > MAX_TABLE_TERMS or joint_cells.total() > MAX_JOINT_CELLS
    if not draft.hands_over:
        estimate.sizes["terms"] += table_terms
        estimate.sizes["variables"] += joint_cells + estimate.flags
    for things, sizes in estimate.sizes.items():
        if sizes.total() > LIMITS[things]:
            ((origin, most),) = sizes.most_common(1)
            raise UnsupportedError(
                f"{draft.describe(origin)} is too large: it would take some {most:,} {things}, and the whole model "
                f"{sizes.total():,}, where the limit is {LIMITS[things]:,}"
            )


class _Estimate:
    """The sizes by atom, or by the number of a constraint on meetings."""

    def __init__(self, draft: Draft, uses: Uses) -> None:
        self._graph, self._uses = draft.graph, uses
        self._joint = set(uses.joint(lambda atom: uses.count((atom,))))
        self._stated = {code for code, _ in draft.constraints}
        self._counted: set[int] = set()  # the integers whose values have been
        self.sizes: dict[str, Counter[int]] = {things: Counter() for things in LIMITS}
        # What tables of pairs take unless they are handed over.
        self.table_terms, self.joint_cells, self.flags = Counter[int](), Counter[int](), Counter[int]()

    def add_node(self, atom: int) -> None:
        node, uses = self._graph[atom], self._uses
        if isinstance(node, nodes.Different | nodes.Distinct):
            self._add_items(atom, node.operands)
        elif isinstance(node, nodes.Lookup | nodes.Allowed | nodes.Compare):
            pair = uses.scopes.of_atom(atom) or ()
            if len(pair) == 2 and pair not in self._joint and all(map(self._has_literals, pair)):
                self.table_terms[atom] += self._table_terms(atom, node, *(uses.count((own,)) for own in pair))
        for integer in uses.tabulated.intersection(self._graph.parts(atom)) - self._counted:
            self._counted.add(integer)
            self.sizes["variables"][atom] += uses.count((integer,)) * isinstance(self._graph[integer], nodes.Whole)

    def _table_terms(self, atom: int, node: nodes.GraphNode, lines: int, width: int) -> int:
        if isinstance(node, nodes.Lookup):
            return lines * TERMS_PER_LINE + lines * width * unusual_count(node.entries) // len(node.entries)
        if isinstance(node, nodes.Allowed):
            listed = min(len(node.tuples), abs(lines * width - len(node.tuples)))
            return lines * TERMS_PER_LINE + listed
        is_linear = len(node.operands) == 1 and all(self._uses.scopes.of_atom(own) == (own,) for own in node.atoms)
        return 0 if is_linear or 2 * atom + 1 in self._stated else TERMS_PER_LINE * lines

    def _add_items(self, atom: int, items: Sequence[Sum]) -> None:
        scopes = [self._uses.scopes.of(item) for item in items]
        for scope in scopes:
            if scope is None or not all(map(self._has_literals, scope)) or self._is_wide_pair(scope):
                self.sizes["conditions"][atom] += len(items) * (len(items) - 1) // 2
                return
        for scope in filter(None, scopes):
            count = self._uses.count(scope)
            if scope in self._joint:
                self.joint_cells[atom] += count
            elif len(scope) == 2:
                self.table_terms[atom] += TERMS_PER_CELL * count
                self.flags[atom] += count
            else:
                self.sizes["terms"][atom] += count

    def _is_wide_pair(self, scope: Sequence[int]) -> bool:
        return len(scope) == 2 and self._uses.count(tuple(scope)) > MAX_PAIRS

    def _has_literals(self, unknown: int) -> bool:
        is_integer = isinstance(self._graph.node(unknown), nodes.Whole)
        return not is_integer or unknown in self._uses.tabulated or self._uses.count((unknown,)) <= 2
