"""Clique merging: replaces pairwise conflicts by rows that allow at most one of many."""

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, Flags, Ints, Long

from ...core.form import NormalForm
from ..structure.conflicts import conflict_graph

WORK = 60  # ticks per conflict; a dense graph's last conflicts stay pairs
LEAST_WORK = 2_000_000


def merge_cliques(form: NormalForm) -> NormalForm:
    """Return a form with the same solutions. Each conflict that no clique covers yet is grown into one, greedily."""
    graph = conflict_graph(form)
    start: ConstInts = graph[0]
    neighbour: ConstInts = graph[1]
    row: ConstInts = graph[2]
    covered: Flags = np.zeros(form.rows, np.uint8)
    votes: Ints = np.zeros(len(start), np.int32)  # how many members of the growing clique a literal conflicts with
    voted: Ints = np.full(len(start), -1, np.int32)  # the member that last voted for it, so a repeated row counts once
    inside: Flags = np.zeros(len(start), np.uint8)
    members: Ints = np.empty(2 * len(neighbour) + len(start), np.int32)
    lengths: Ints = np.empty(len(neighbour), np.int32)
    work: Long = max(WORK * len(neighbour), LEAST_WORK)
    used: cython.int = 0
    cliques: cython.int = 0
    size: cython.int
    with cython.nogil:
        for literal in range(len(start) - 1):
            for edge in range(start[literal], start[literal + 1]):
                if covered[row[edge]] or work < 0 or used > 2 * len(neighbour):
                    continue
                # Candidates come from the shorter list, since one end may conflict with thousands.
                hub, rim = literal, neighbour[edge]
                if start[hub + 1] - start[hub] < start[rim + 1] - start[rim]:
                    hub, rim = rim, hub
                if start[rim + 1] - start[rim] == 1:
                    continue
                size = 0
                for place in range(start[rim] - 2, start[rim + 1]):
                    joiner = hub if place == start[rim] - 2 else rim if place == start[rim] - 1 else neighbour[place]
                    if votes[joiner] < size:  # as for a member, which has no vote of its own
                        continue
                    inside[joiner] = True
                    members[used + size] = joiner
                    size += 1
                    work -= 3 * (start[joiner + 1] - start[joiner])
                    for other in range(start[joiner], start[joiner + 1]):
                        votes[neighbour[other]] += voted[neighbour[other]] != joiner
                        voted[neighbour[other]] = joiner
                for member in range(used, used + size):
                    for other in range(start[members[member]], start[members[member] + 1]):
                        votes[neighbour[other]] = 0
                        voted[neighbour[other]] = -1
                        if size > 2 and inside[neighbour[other]]:
                            covered[row[other]] = True
                for member in range(used, used + size):
                    inside[members[member]] = False
                if size > 2:
                    lengths[cliques] = size
                    cliques += 1
                    used += size
    if not cliques:
        return form
    length = np.asarray(lengths)[:cliques].astype(np.int64)
    kept = form.only(np.asarray(covered) == 0)
    literals = np.asarray(members)[:used] ^ 1
    return kept.with_soft_rows(length, literals, np.ones(used, np.int64), length - 1, np.zeros_like(length), form.cost)
