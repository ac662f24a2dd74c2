"""Adds up multiples of some limits, to one that bounds what none of them does alone.

An LP suggests the multiples. The sum is made in fractions, so it holds whatever the LP says.
"""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import Any

import numpy as np

from ..core.form import Floats
from ..core.limits import MAX_MAGNITUDE
from ..modelling.graph import Graph
from ..modelling.nodes import Greatest
from ..modelling.statement import NO_RULE
from ..modelling.sums import Sum
from .bounds import Limit

MAX_TERMS = 200_000  # a larger LP takes more than the bound is worth
LP_SECONDS = 1
MAX_DENOMINATOR = 10**6  # the true multiples cancel exactly, and are mostly such simple fractions


def combined_limit(graph: Graph, limits: Sequence[Limit], target: Sum) -> tuple[Sum, list[int]] | None:
    """A sum that keeps the target from growing without end, or shows that the limits conflict; and its origins."""
    limits = list(limits)
    for atom in graph.below(atom for surplus, _ in limits for atom in surplus.atoms):
        if isinstance(node := graph[atom], Greatest):
            limits += ((Sum.of_atom(atom).minus(part), NO_RULE) for part in node.operands)
    if not 0 < sum(len(surplus.terms) for surplus, _ in limits) <= MAX_TERMS:
        return None
    with ThreadPoolExecutor(1) as aside:  # HiGHS would fix the size of the calling thread's pool
        multiples = aside.submit(_multiples, graph, [surplus for surplus, _ in limits], target).result()
    used = [
        (Fraction(multiples[at]).limit_denominator(MAX_DENOMINATOR), *limits[at]) for at in np.flatnonzero(multiples)
    ]
    total = Sum.weighted((multiple, surplus) for multiple, surplus, _ in used if multiple)
    return (total, [origin for _, _, origin in used]) if used else None


def _multiples(graph: Graph, surpluses: list[Sum], target: Sum) -> Floats:
    """The duals of the LP that maximises the target, or its proof of a conflict. Zeros if there is neither."""
    import highspy

    atoms = sorted({atom for total in (*surpluses, target) for atom in total.atoms})
    column_of, gains = {atom: at for at, atom in enumerate(atoms)}, dict(target.terms)
    ends = np.array(list(map(graph.range, atoms)), object).clip(-MAX_MAGNITUDE, MAX_MAGNITUDE).astype(float)
    ends[np.abs(ends) >= MAX_MAGNITUDE] *= np.inf
    terms = [(column_of[atom], factor) for surplus in surpluses for atom, factor in surplus.terms]
    columns, factors = np.array(terms, float).T
    highs: Any = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "presolve": "off", "time_limit": LP_SECONDS}.items():
        highs.setOptionValue(name, value)
    highs.addVars(len(atoms), *ends.T.copy())
    highs.changeColsCost(len(atoms), np.arange(len(atoms)), np.array([-gains.get(atom, 0) for atom in atoms], float))
    lower = np.array([-surplus.constant for surplus in surpluses], float)
    starts = np.cumsum([0, *(len(surplus.terms) for surplus in surpluses[:-1])])
    highs.addRows(
        len(lower), lower, np.full(len(lower), np.inf), len(terms), starts, columns.astype(int), factors.copy()
    )
    highs.run()
    status = highs.getModelStatus().name
    if status == "kInfeasible":
        ray = np.abs(np.nan_to_num(highs.getDualRay()[-1]))
        return np.asarray(ray / (ray.max(initial=0) or 1))
    return np.abs(highs.getSolution().row_dual) if status == "kOptimal" else np.zeros(0)
