"""Drops a model's own symmetry-breaking rows, which put interchangeable indicators in order.

A maximum of colours does that, for one. The rows save the proofs nothing, since those break symmetry themselves. But
they hinder local search, which gains from emptying any colour or bin, and not just the last.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Values
from ...core.form import NormalForm
from ..structure.conflicts import binary_clauses
from ..structure.symmetry import Swap, symmetry_classes

LEAST_CHAIN = 3  # indicators


@dataclass(frozen=True, eq=False, repr=False)
class Unordering:
    form: NormalForm
    indicators: list[int]  # literals; the parent allows one only if the one before it is true
    swaps: list[Swap]  # of each with the next

    def expand(self, values: Values) -> Values:
        """Sort a solution: each true indicator moves up, with all that belongs to it, past the false ones."""
        ordered, filled = values.copy(), 0
        for at, indicator in enumerate(self.indicators):
            if values[indicator >> 1] != indicator & 1:
                for one, other in reversed(self.swaps[filled:at]):
                    ordered[one], ordered[other] = ordered[other], ordered[one]
                filled += 1
        return ordered

    def project(self, values: Values) -> Values:
        return values


def drop_order(form: NormalForm) -> Unordering | None:
    """Drop a chain of order rows on equally costly indicators. Return None unless they are then interchangeable."""
    rows, one, other = binary_clauses(form)
    earlier, later = np.where(form.cost[one] > 0, one, other), np.where(form.cost[one] > 0, other, one) ^ 1
    is_link = (form.cost[earlier] > 0) & (form.cost[earlier] == form.cost[later])
    rows, earlier, later = rows[is_link], earlier[is_link], later[is_link]
    chain = _longest_chain(dict(zip(earlier.tolist(), later.tolist(), strict=True)))
    if len(chain) < LEAST_CHAIN or len({indicator & 1 for indicator in chain}) > 1:
        return None
    place = np.full(len(form.cost), -1)
    place[chain] = np.arange(len(chain))
    kept = np.ones(form.rows, np.bool_)
    kept[rows[(place[earlier] >= 0) & (place[earlier] < place[later])]] = False
    freed, variables = form.only(kept), np.array(chain, np.int32) >> 1
    classes = symmetry_classes(freed, variables)
    if not classes or len(classes[0].variables) < len(chain):
        return None
    moves_others = any(np.isin(np.concatenate(swap), variables).sum() > 2 for swap in classes[0].swaps)
    return None if moves_others else Unordering(freed, chain, classes[0].swaps)


def _longest_chain(following: dict[int, int]) -> list[int]:
    chains = []
    for head in sorted(following.keys() - following.values()):
        chains.append([head])
        while chains[-1][-1] in following:
            chains[-1].append(following.pop(chains[-1][-1]))
    longest: list[int] = max(chains, key=len, default=[])
    return [*dict.fromkeys(longest)]
