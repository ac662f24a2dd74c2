"""Adds up multiples of some limits, to one that bounds what none of them does alone.

An LP suggests the multiples. The sum is made in fractions, so it holds whatever the LP says.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..modelling.graph import Graph
from ..modelling.nodes import Greatest
from ..modelling.statement import NO_CONSTRAINT
from ..modelling.sums import Sum
from .bounds import Limit
from .small_lp import as_fractions, maximise


def combined_limit(graph: Graph, limits: Sequence[Limit], target: Sum) -> tuple[Sum, list[int]] | None:
    """Return a sum of limits that bounds the target or shows a conflict, with its origins; or None."""
    limits = list(limits)
    for atom in graph.below(atom for surplus, _ in limits for atom in surplus.atoms):
        if isinstance(node := graph[atom], Greatest):
            limits += ((Sum.of_atom(atom).minus(part), NO_CONSTRAINT) for part in node.operands)
    surpluses = [surplus for surplus, _ in limits]
    atoms = sorted({atom for total in (*surpluses, target) for atom in total.atoms})
    multipliers = as_fractions(maximise(target, surpluses, {atom: graph.range(atom) for atom in atoms}).multipliers)
    total = Sum.weighted((multiple, surpluses[at]) for at, multiple in multipliers.items() if multiple)
    return (total, [limits[at][1] for at in multipliers]) if multipliers else None
