"""The conflict graph of a network's demands, and its cliques. Two conflict if they can never share a supplier."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstFlags, ConstLongs, Flags, Ints, Long, Longs

from ...core.arrays import Indices, Values

MAX_DEMANDS = 4000  # the graph has a byte for each pair
MAX_PAIRS = 300_000_000  # of options; some 0.3 s
CLIQUE_WORK = 30_000_000  # some 30 ms


def conflict_matrix(network: Any) -> Values | None:
    """Return the graph as a flat square matrix, or None if it has no edges or would be too large."""
    limits, count = network.limits, len(network.need)
    if not len(limits.row) or count > MAX_DEMANDS:
        return None
    may_exclude = np.maximum.reduceat(limits.size, limits.start[: len(limits.row)]) > limits.capacity // 2
    pairs = (limits.length[may_exclude] ** 2).sum() + (np.diff(network.start[: len(network.indicator) + 1]) ** 2).sum()
    if not may_exclude.any() or pairs > MAX_PAIRS:
        return None
    entries = np.flatnonzero(np.repeat(may_exclude, limits.length))
    entries = entries[np.argsort(limits.option[entries], kind="stable")]
    first: ConstLongs = np.searchsorted(limits.option[entries], np.arange(len(network.demand) + 1))
    limit: ConstLongs = np.repeat(np.arange(len(limits.row)), limits.length)[entries]
    room: ConstLongs = limits.capacity[limit] - limits.size[entries]  # beside the option
    limit_start: ConstLongs = limits.start
    member: ConstLongs = limits.option
    size: ConstLongs = limits.size
    start: ConstLongs = network.start
    demand: ConstLongs = network.demand
    link: ConstLongs = network.link
    excluded_by: Longs = np.full(len(demand), -1, np.int64)
    demands: Long = count
    graph: Flags = 1 - np.eye(count, dtype=np.uint8).ravel()
    with cython.nogil:
        for supplier in range(len(start) - 2):
            for option in range(start[supplier], start[supplier + 1]):
                for place in range(first[option], first[option + 1]):
                    for entry in range(limit_start[limit[place]], limit_start[limit[place] + 1]):
                        if size[entry] > room[place]:
                            excluded_by[member[entry]] = option
                for other in range(start[supplier], start[supplier + 1]):
                    if excluded_by[other] != option and link[option] >= 0 and link[other] >= 0:
                        graph[demand[option] * demands + demand[other]] = False
    return np.asarray(graph)


def largest_clique(matrix: Values) -> Indices:
    """Return the largest clique that greedy growth finds, from each vertex by the candidate that keeps most others."""
    count: Long = round(len(matrix) ** 0.5)
    graph: ConstFlags = matrix
    seeds: ConstLongs = np.argsort(-matrix.reshape(count, count).sum(axis=1, dtype=np.int64), kind="stable")
    candidate: Ints = np.empty(count, np.int32)
    degree: Ints = np.empty(count, np.int32)  # by vertex, among the candidates
    clique: Ints = np.empty(count, np.int32)
    best: Ints = np.empty(count, np.int32)
    work: Long = CLIQUE_WORK
    best_size: cython.int = 0
    size: cython.int
    left: cython.int
    at: cython.int
    with cython.nogil:
        for seed in range(count):
            clique[0], size, left = seeds[seed], 1, 0
            for vertex in range(count if work > 0 else 0):
                candidate[left] = vertex
                left += graph[clique[0] * count + vertex]
            work -= 2 * left * left
            for at in range(left):
                degree[candidate[at]] = 0
                for other in range(left):
                    degree[candidate[at]] += graph[candidate[at] * count + candidate[other]]
            while left and size + left > best_size:
                joiner = candidate[0]
                for at in range(left):
                    joiner = candidate[at] if degree[candidate[at]] > degree[joiner] else joiner
                clique[size] = joiner
                size += 1
                for at in range(left - 1, -1, -1):
                    leaver = candidate[at]
                    if not graph[joiner * count + leaver]:
                        left -= 1
                        candidate[at] = candidate[left]
                        for other in range(left):
                            degree[candidate[other]] -= graph[leaver * count + candidate[other]]
            if size > best_size:
                best_size = size
                for at in range(size):
                    best[at] = clique[at]
    return np.array(best)[:best_size]
