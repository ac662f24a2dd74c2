"""What the subsolvers of one portfolio share: the form in each of its rewritings, and what the relaxations say."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

import numpy as np

from ...core.arrays import UNSET, Floats, Mask, Partial
from ...core.checkpoints import checkpoint
from ...core.context import Context
from ..bounds.dual_ascent import charge_to_rows
from ..incumbent import Incumbent, LenientRelay, Relay
from ..local_search.incidence import index_rows
from ..presolve.budgets import budget_rows
from ..presolve.singletons import fold_singletons, has_many_singletons
from ..structure.roles import roles_of

if TYPE_CHECKING:
    from ..bounds.symmetry_breaking import LexOrder
    from ..local_search.annealing.neighbourhoods import Neighbourhoods
    from ..presolve.simplify import Chain

T = TypeVar("T")
NARROW_GAP = 0.03  # of the cost
PAIRWISE = 0.8  # of the rows
LEAST_FOLDED = 0.002  # of the variables; fewer singletons are not worth the first soft row in a form that has none


class Guide(NamedTuple):
    """A relaxation's view of the folded form's variables."""

    point: Floats
    reduced: Floats  # the cost of 1 beyond that of 0, at the rows' duals
    is_exact: bool  # whether it is the LP's, and not an estimate


class WeightedView:
    """A form as the row-weighting searches walk on it: with all its cost in soft rows, and indexed."""

    def __init__(self, incumbent: Incumbent) -> None:
        charged = charge_to_rows(incumbent.form) if incumbent.form.cost.any() else incumbent.form
        incumbent.prove(charged.offset, "the prices of the covering rows")
        self.incumbent = incumbent
        self.form = charged.with_cost_as_rows.with_meeting_rows()
        self.incidence = index_rows(self.form, roles_of(self.form))
        self.is_grouped = self.incidence.grouped_share > 0.5
        # Where nearly all rows are binary conflicts, as in colouring, exchanges add nothing to flips.
        self.is_pairwise = bool(np.count_nonzero(self.form.length == 2) > PAIRWISE * self.form.rows)


class computed_once(Generic[T]):
    """A property that is worked out once, by the first thread that needs it."""

    def __init__(self, compute: Callable[[SharedState], T]) -> None:
        self._compute, self._name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, shared: SharedState, _: object) -> T:
        with shared.locks.setdefault(self._name, threading.Lock()):
            if self._name not in vars(shared):
                checkpoint(shared.form.size)
                vars(shared)[self._name] = self._compute(shared)
        return vars(shared)[self._name]  # type: ignore[no-any-return]


class SharedState:
    """The rewritings of one form, each seen through an incumbent of its own, and the latest relaxation.

    Nothing is rewritten, or even imported, until a subsolver asks for it, so an easy problem pays for no presolve.
    """

    def __init__(self, plain: Incumbent, context: Context, start: Partial, *, is_whole: bool) -> None:
        self.plain = plain
        self.form = plain.form
        self.context = context
        self.start = start
        self.is_whole = is_whole  # and not one of many residuals, each with a short budget
        self.is_presolved = is_whole and plain.form.has_cost and not plain.form.has_unwritten
        self.is_annealing = False  # until that subsolver is set up, or found not to apply
        self.guide: Guide | None = None
        self.locks: dict[str, threading.Lock] = {}

    def phase(self, name: str) -> AbstractContextManager[None]:
        """Name a part of the set-up for the log. That of a residual is not worth a line."""
        return self.context.phase(name, self.form.size * self.is_whole)

    @computed_once
    def _simplification(self) -> Chain:
        from ..presolve.simplify import Chain, simplify

        if self.form.has_unwritten:  # these rules know only rows
            return Chain(self.form)
        with self.phase("presolve"):
            return simplify(self.form)

    @computed_once
    def simplified(self) -> Incumbent:
        """The form after the general presolve rules."""
        return Relay(self._simplification, self.plain, assumes=False)

    @computed_once
    def _budgets(self) -> Mask:
        return budget_rows(self.simplified.form)

    @computed_once
    def folding(self) -> Chain:
        from ..presolve.simplify import Chain, propagated

        if self.form.meetings:
            return Chain(self.form)
        chain = Chain(self.simplified.form.only(~self._budgets))
        folding = fold_singletons(chain.form)
        if folding is None or (not chain.form.weight.any() and folding.count < LEAST_FOLDED * chain.form.variables):
            return chain
        return propagated(chain.then(folding)) or chain

    @computed_once
    def folded(self) -> Incumbent:
        """The simplified form without its singletons and budgets, for the subsolvers that find solutions."""
        return (LenientRelay if self._budgets.any() else Relay)(self.folding, self.simplified, assumes=False)

    @computed_once
    def all_hard(self) -> Incumbent:
        """The simplified form with slack variables for its soft rows, for the proofs. The slacks come last."""
        from ..presolve.cliques import merge_cliques
        from ..presolve.slack_variables import with_slack_variables

        return Relay(with_slack_variables(merge_cliques(self.simplified.form)), self.simplified, assumes=False)

    @computed_once
    def ordering(self) -> list[LexOrder]:
        """The symmetry-breaking orders, which hold for `all_hard`."""
        from ..bounds.symmetry_breaking import lex_orders

        return lex_orders(self.simplified.form)

    @computed_once
    def neighbourhoods(self) -> Neighbourhoods:
        """Annealing's moves on the folded form."""
        from ..local_search.annealing.neighbourhoods import Neighbourhoods

        return Neighbourhoods(self.folded.form)

    @computed_once
    def plain_weighted(self) -> WeightedView:
        return WeightedView(self.plain)

    @computed_once
    def weighted(self) -> WeightedView:
        """The folded form where presolve pays. A residual, or a form with no cost and few singletons, stays plain."""
        is_worth_it = self.is_presolved or (self.is_whole and has_many_singletons(self.form))
        return WeightedView(self.folded) if is_worth_it else self.plain_weighted

    @property
    def has_narrow_gap(self) -> bool:
        """Whether the relaxations are so near the best solution that they are worth following."""
        view = self.plain
        return view.reference is not None and view.cutoff - view.bound < NARROW_GAP * (view.cutoff - view.form.offset)

    def start_in(self, view: Incumbent) -> Partial:
        """Return the start for the plain or the folded form. A variable stays unset if it was."""
        if view is self.plain:
            return self.start
        ends = (np.where(self.start == UNSET, guess, self.start).astype(np.uint8) for guess in (0, 1))
        low, high = (self.folding.project(self._simplification.project(values)).astype(np.int8) for values in ends)
        return np.where(low == high, low, UNSET).astype(np.int8)
