"""Substitutes the integers that constraints define, as in `load == sum(...)`. They are no decisions."""

from __future__ import annotations

import math

from ..core.checkpoints import paced
from ..modelling import building
from ..modelling.nodes import Alias
from ..modelling.statement import HardConstraint
from ..modelling.sums import Sum
from .draft import Draft
from .tables import Scopes
from .uses import MAX_PAIRS, Uses

MAX_WORK = 2_000_000  # terms that substitution may copy or visit
MAX_GROWTH = 8  # a chain of definitions is cut where it is so many times as long as one link, or it takes its square
MAX_TRIES = 3  # of an equality's integers


def substitute_defined(draft: Draft) -> None:
    zeros = (draft.zero_of(code >> 1) for code, _ in paced(draft.constraints) if not code & 1)
    if any(_candidates(draft, zero) for zero in zeros if zero is not None):
        substitution = _Definitions(draft)
        draft.constraints = [
            own for constraint in paced(draft.constraints) for own in substitution.constraints_for(constraint)
        ]
        draft.forget_atoms()
        draft.refresh_ranges()


def _candidates(draft: Draft, zero: Sum) -> list[int]:
    return [
        atom
        for atom, factor in zero.terms
        if abs(factor) == 1 and draft.is_open(atom) and draft.span(Sum.of_atom(atom))
    ]


class _Definitions:
    def __init__(self, draft: Draft) -> None:
        self._draft, self._graph = draft, draft.graph
        self._named = Uses(draft).named
        self._uses = draft.users
        self._lengths: dict[int, int] = {}  # of the definitions, written out
        self._beneath: set[int] = set()  # all that they are made of
        self._kept: set[int] = set()  # the unknowns of those that are named, which must stay a small table
        self._chained: set[int] = set()  # those that are defined by defined ones
        self._work = 0

    def constraints_for(self, constraint: HardConstraint) -> list[HardConstraint]:
        """Return what replaces a constraint. Of a definition, only its integer's bounds are left."""
        draft, graph = self._draft, self._graph
        if constraint.code & 1 or (zero := draft.zero_of(constraint.code >> 1)) is None:
            return [constraint]
        candidates = [atom for atom in _candidates(draft, zero) if atom not in self._kept]
        candidates.sort(key=lambda atom: (atom in self._named, -draft.span(Sum.of_atom(atom)), atom))
        for atom in candidates[:MAX_TRIES]:
            rest = zero.without(atom).times(-dict(zero.terms)[atom])
            if self._take(atom, rest):
                lower, upper = graph.range(atom)
                graph.replace(atom, Alias((rest,)))
                draft.reasons[atom].add(constraint.origin)
                limits = (
                    building.compare(graph, total, ">=") for total in (rest.shifted(-lower), Sum((), upper).minus(rest))
                )
                return [HardConstraint(code, atom) for code in limits]
        return [constraint]

    def _take(self, atom: int, rest: Sum) -> bool:
        length = sum(self._lengths.get(own, 1) for own in rest.atoms)
        work = length * self._uses[atom] - len(rest.terms)
        is_chained = any(
            self._lengths.get(own, 0) > MAX_GROWTH * len(rest.terms) and own in self._chained for own in rest.atoms
        )
        if is_chained or self._work + work > MAX_WORK:
            return False
        # An integer that no definition has used yet cannot lie beneath one.
        below = self._graph.below(rest.atoms, () if atom in self._beneath else self._beneath)
        self._work += len(below) * (atom in self._beneath)
        if atom in below:
            return False
        if atom in self._named:
            scope = Scopes(self._graph).of(rest)
            if scope is None or math.prod(self._draft.span(Sum.of_atom(own)) + 1 for own in scope) > MAX_PAIRS:
                return False
            self._kept.update(scope if len(scope) > 1 else ())
            self._named.update(scope)
        self._beneath.update(below)
        if not self._lengths.keys().isdisjoint(rest.atoms):
            self._chained.add(atom)
        self._lengths[atom], self._work = length, self._work + work
        return True
