"""Lex-leader symmetry breaking (Crawford, Ginsberg, Luks and Roy, 1996), for the complete searches only.

Of the solutions that symmetries make of each other, only the lexicographically greatest is searched.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...core.arrays import Indices
from ...core.form import NormalForm
from ..structure.conflicts import conflict_graph
from ..structure.indicators import indicators
from ..structure.symmetry import SymmetryClass, symmetry_classes
from .learner import Learner

COMPARED = 60  # pairs of each swap; later ones hardly ever decide
CLIQUE_STARTS = 100
MAX_NODES = 3000  # of the conflict graph that is searched for a clique

LexOrder = list[tuple[int, int]]  # the first variables, read as a binary number, are at least the second


def lex_orders(form: NormalForm) -> list[LexOrder]:
    """Return a lexicographic order for each symmetry. All go by one order of the variables, so they hold together.

    The indicators come first, and then a clique of their users. The order then pins that clique down, one member to
    each colour or bin, and propagation sees how many those take.
    """
    classes = symmetry_classes(form, indicators(form) >> 1)
    rank = np.arange(form.variables) + float(form.variables) ** 2
    for number, orbit in enumerate(classes):
        block = _clique_first(form, orbit)
        rank[block] = np.arange(len(block)) * float(form.variables) + number
        for swap in orbit.swaps:
            ahead, behind = np.where(rank[swap.one] < rank[swap.other], (swap.one, swap.other), (swap.other, swap.one))
            rank[behind] = rank[ahead] + 1 / form.variables
    rank[:] = np.argsort(np.argsort(rank, kind="stable"))
    found = []
    for swap in (swap for orbit in classes for swap in orbit.swaps):
        pairs = np.where(rank[swap.one] < rank[swap.other], (swap.one, swap.other), (swap.other, swap.one)).T
        found.append(list(map(tuple, pairs[np.argsort(rank[pairs[:, 0]])[:COMPARED]].tolist())))
    return found


def impose(learner: Learner, lex_order: LexOrder) -> None:
    """Add an order as clauses. Each pair takes a spare variable, which is true where all pairs so far are equal."""
    for clause in _clauses(learner, lex_order):
        learner.add_clause(np.array(clause, np.int32))


def _clauses(learner: Learner, lex_order: LexOrder) -> Iterator[list[int]]:
    unequal: list[int] = []
    for ahead, behind in lex_order:
        equal = 2 * learner.new_variable()
        yield [*unequal, 2 * ahead, 2 * behind + 1]
        yield [*unequal, 2 * ahead, equal]
        yield [*unequal, 2 * behind + 1, equal]
        unequal = [equal + 1]


def _clique_first(form: NormalForm, orbit: SymmetryClass) -> Indices:
    """Order a class's first indicator and its users: the indicator, a large clique, and then the other users.

    Those come by the number of their conflicts with the clique.
    """
    block = orbit.swaps[0].one
    block = np.sort(block[block != orbit.variables[0]])[:MAX_NODES]
    start, neighbour, _ = conflict_graph(form)
    place = np.full(2 * form.variables, len(block))
    place[2 * block] = np.arange(len(block))
    clashes = np.zeros((len(block), len(block) + 1), np.bool_)
    for at, variable in enumerate(block.tolist()):
        clashes[at, place[neighbour[start[2 * variable] : start[2 * variable + 1]]]] = True
    clashes = clashes[:, :-1]
    best: list[int] = []
    for first in np.argsort(-clashes.sum(axis=1), kind="stable")[:CLIQUE_STARTS].tolist():
        clique, candidates = [first], np.flatnonzero(clashes[first])
        while len(candidates) and len(clique) + len(candidates) > len(best):
            clique.append(int(candidates[clashes[np.ix_(candidates, candidates)].sum(axis=1).argmax()]))
            candidates = candidates[clashes[clique[-1], candidates]]
        best = max(best, clique, key=len)
    closeness = clashes[best].sum(axis=0)
    closeness[best] = len(block)
    return np.concatenate([orbit.variables[:1], block[np.argsort(-closeness, kind="stable")]]).astype(np.int32)
