"""Substitutes one literal for another that must always equal it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Indices, Values
from ...core.form import MERGED, NormalForm
from ...core.rows import component_roots, merge_terms
from ..propagation.residual import form_of, system_of
from ..structure.conflicts import binary_clauses


@dataclass(frozen=True, eq=False, repr=False)
class Substitution:
    """The rewriting that replaces equivalent literals. They stay in the form, but in no row and at no cost."""

    form: NormalForm
    representative: Indices  # per variable: the literal that it equals

    def expand(self, values: Values) -> Values:
        return np.asarray(values[self.representative >> 1] ^ (self.representative & 1), np.uint8)

    def project(self, values: Values) -> Values:
        return values


def substitute_equivalents(form: NormalForm) -> Substitution | None:
    """Substitute the literals that clauses of two show to be equal, or return None if no two are."""
    _, one, other = binary_clauses(form)
    low, high = np.minimum(one, other).astype(np.int64), np.maximum(one, other).astype(np.int64)
    keys, opposites = np.sort(low << 32 | high), (low ^ 1) << 32 | (high ^ 1)
    mutual = keys[np.minimum(np.searchsorted(keys, opposites), len(keys) - 1)] == opposites
    if not mutual.any():
        return None
    # The components of a graph with a node for each literal are the classes of equal ones.
    edges = np.stack([low[mutual], high[mutual] ^ 1], axis=1).ravel().astype(np.int32)
    roots = component_roots(np.arange(0, len(edges) + 1, 2, dtype=np.int32), 2 * edges, 2 * form.variables)
    # Where a literal equals its own negation, the rows are left for the search to refute.
    representative = np.where(roots[0::2] == roots[1::2], 2 * np.arange(form.variables), roots[0::2]).astype(np.int32)
    system, negated = system_of(form), representative & 1
    flips = negated[system.variable]
    lower = system.lower.copy()
    np.subtract.at(lower, form.row_of_entry[flips > 0], system.coefficient[flips > 0])
    coefficient = np.where(flips, -system.coefficient, system.coefficient)
    start, variable, coefficient = merge_terms(
        system.start, representative[system.variable] >> 1, coefficient, form.variables
    )
    objective = np.zeros_like(system.objective)
    np.add.at(objective, representative >> 1, np.where(negated, -system.objective, system.objective))
    offset = system.offset + int(system.objective @ negated)
    with_new_rows = replace(system, start=start, variable=variable, coefficient=coefficient, lower=lower)
    merged = form_of(replace(with_new_rows, objective=objective, offset=offset))
    return Substitution(replace(merged, origin=np.full_like(merged.origin, MERGED)), representative)
