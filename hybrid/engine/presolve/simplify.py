"""Runs the presolve rules in turn, and chains their maps back."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Indices, Values
from ...core.form import MERGED, NormalForm
from ..propagation.propagator import Propagator
from ..propagation.residual import Residual, Rewriting
from .choice_sums import complete_choices, eliminate_defined
from .dominance import dominating_literals
from .equivalences import substitute_equivalents


@dataclass(frozen=True)
class Chain:
    """Rewritings, each of the form that the one before it gave."""

    form: NormalForm
    steps: tuple[Rewriting, ...] = ()

    def then(self, step: Rewriting) -> Chain:
        return Chain(step.form, (*self.steps, step))

    def expand(self, values: Values) -> Values:
        for step in reversed(self.steps):
            values = step.expand(values)
        return values

    def project(self, values: Values) -> Values:
        for step in self.steps:
            values = step.project(values)
        return values

    def kept_of(self, variables: int) -> Indices:
        """Which of the first form's variables are left in the last. One that was added counts as `variables`."""
        kept = np.arange(variables, dtype=np.int32)
        for step in self.steps:
            added = np.full(max(step.form.variables - len(kept), 0), variables, np.int32)
            kept = kept[step.kept] if isinstance(step, Residual) else np.concatenate([kept, added])
        return kept


@dataclass(frozen=True)
class _Dominance:
    """The rewriting for dominated columns. It changes no row, and projects each true one to its dominator."""

    form: NormalForm
    dominator: Indices

    def expand(self, values: Values) -> Values:
        return values

    def project(self, values: Values) -> Values:
        truth = np.stack([values, 1 - values], axis=1).ravel()
        for literal in np.flatnonzero((self.dominator >= 0) & (truth > 0)).tolist():
            while self.dominator[literal] >= 0:
                literal = self.dominator[literal]
            truth[literal], truth[literal ^ 1] = 1, 0
        return truth[0::2].copy()


def simplify(form: NormalForm) -> Chain:
    """Return a form with the same optimum, without equivalent or defined literals and dominated columns."""
    chain = Chain(form)
    if substitution := substitute_equivalents(form):
        chain = propagated(chain.then(substitution)) or chain
    if elimination := eliminate_defined(chain.form):
        chain = propagated(chain.then(elimination)) or chain
    if completion := complete_choices(chain.form):
        chain = propagated(chain.then(completion)) or chain
    dominator = dominating_literals(chain.form)
    if (dominator >= 0).any():
        dropped = (np.flatnonzero(dominator >= 0) ^ 1).astype(np.int32)
        return propagated(chain.then(_Dominance(chain.form, dominator)), dropped) or chain
    return chain


def propagated(chain: Chain, literals: Indices | None = None) -> Chain | None:
    """Extend the chain by propagation. Return None at a conflict, which the searches then find and explain."""
    state = Propagator(chain.form, chain.form.max_cost + 1)
    if not state.propagate_root() or not (literals is None or state.assume(literals)):
        return None
    residual = Residual.of(state)
    return chain.then(replace(residual, form=replace(residual.form, origin=np.full_like(residual.form.origin, MERGED))))
