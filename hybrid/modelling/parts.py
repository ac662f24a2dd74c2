"""Splits a sum into parts that no hard constraint ties together, such as the changes to each employee's month."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ..core.rows import component_roots
from .reals import Terms
from .statement import Statement
from .sums import ALWAYS, Sum


def independent_parts(total: Sum, statement: Statement) -> list[Sum]:
    """Split a sum, less its constant, into parts that no hard constraint ties together."""
    graph, store, size, block = statement.graph, statement.rows, statement.size, statement.rows.joined()
    hard = block.take(np.flatnonzero(block.weight == 0))
    constrained = [code >> 1 for code, _ in statement.constraints]
    links = [[atom, *graph[atom].atoms] for atom in graph.below([*constrained, *total.atoms], [ALWAYS])]
    links += (own.meetings.variable.tolist() for own in store.meetings.values() if own.weight is None)
    lengths = np.concatenate([[0], hard.length, np.array(list(map(len, links)), np.int32)])
    atoms = np.concatenate([hard.variable, np.array([atom for link in links for atom in link], np.int32)])
    nodes = len(graph)  # the atoms are shifted by this, to count from 0
    root = component_roots(np.cumsum(lengths, dtype=np.int32), 2 * (atoms + nodes), nodes + size).tolist()
    parts: dict[int, Terms] = defaultdict(list)
    for term in total.terms:
        parts[root[term[0] + nodes]].append(term)
    return [Sum(tuple(terms)) for terms in parts.values()]
