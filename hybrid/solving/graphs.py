"""A model's structure as a networkx graph."""

from __future__ import annotations

import itertools
from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from ..core.arrays import Indices, pair_count, segment_sums
from ..core.limits import require_at_most
from .problem import Problem

if TYPE_CHECKING:
    import networkx

MAX_PAIRS = 20_000_000


def interactions(problem: Problem, variables: Indices) -> networkx.Graph[str]:
    import networkx

    system = problem.system
    selected = np.isin(system.variable, variables)
    counts = segment_sums(selected.astype(np.int64), system.start)
    require_at_most(pair_count(counts), MAX_PAIRS, "pairs of variables in a row")
    shared: Counter[tuple[int, int]] = Counter()
    for row in np.flatnonzero(counts > 1):
        entries = slice(system.start[row], system.start[row + 1])
        shared.update(itertools.combinations(sorted(system.variable[entries][selected[entries]].tolist()), 2))
    names = {index: problem.name(index) for index in variables.tolist()}
    graph: networkx.Graph[str] = networkx.Graph()
    graph.add_nodes_from(names.values())
    graph.add_weighted_edges_from((names[a], names[b], rows) for (a, b), rows in shared.items())
    return graph
