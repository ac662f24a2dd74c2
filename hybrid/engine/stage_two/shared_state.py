"""What the searches of one portfolio share: the form in each of its rewritings, and what the relaxations say."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

import numpy as np

from ...core.arrays import UNSET, Floats, Mask, Partial
from ...core.context import Context
from ...core.form import NormalForm
from ..bounds.dual_ascent import charge_to_rows
from ..incumbent import Incumbent, LenientRelay, Relay
from ..local_search.incidence import Incidence, index_rows
from ..presolve.budgets import budget_rows
from ..presolve.singletons import fold_singletons, has_many_singletons
from ..structure.roles import Roles, roles_of

if TYPE_CHECKING:
    from ..bounds.symmetry_breaking import LexOrder
    from ..local_search.annealing.neighbourhoods import Neighbourhoods
    from ..presolve.simplify import Chain

T = TypeVar("T")
NARROW_GAP = 0.03  # of the cost
PAIRWISE = 0.8  # of the rows
LEAST_FOLDED = 0.002  # of the variables; fewer are not worth the first soft row, which rules out the covering search


class Guide(NamedTuple):
    """A relaxation's view of the folded form's variables."""

    point: Floats
    reduced: Floats  # the cost of 1 beyond that of 0, at the rows' prices
    is_exact: bool  # whether it is the LP's, and not an estimate


class WeightedView(NamedTuple):
    """What the searches by row weights walk on."""

    view: Incumbent
    weighted: NormalForm  # the view's form, with all its cost in soft rows
    incidence: Incidence
    grouped_share: float  # it takes a pass over the form, and is asked for at every step
    is_pairwise: bool  # nearly all rows are conflicts of two, as in colouring, where exchanges add nothing to flips

    @property
    def is_grouped(self) -> bool:
        return self.grouped_share > 0.5


def _ground(view: Incumbent) -> WeightedView:
    charged = charge_to_rows(view.form) if view.form.cost.any() else view.form
    view.prove(charged.offset, "the prices of the covering rows")
    weighted = charged.with_cost_as_rows.with_members_rows()
    is_pairwise = bool(np.count_nonzero(weighted.length == 2) > PAIRWISE * weighted.rows)
    incidence = index_rows(weighted, roles_of(weighted))
    return WeightedView(view, weighted, incidence, incidence.grouped_share, is_pairwise)


class computed_once(Generic[T]):
    """A property that is worked out once, by the first thread that needs it."""

    def __init__(self, compute: Callable[[SharedState], T]) -> None:
        self._compute, self._name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, shared: SharedState, _: object) -> T:
        with shared.locks.setdefault(self._name, threading.Lock()):
            if self._name not in vars(shared):
                vars(shared)[self._name] = self._compute(shared)
        return vars(shared)[self._name]  # type: ignore[no-any-return]


class SharedState:
    """Nothing is rewritten, or even imported, until a search asks for it, so an easy problem pays for no presolve.

    Each rewriting is seen through an incumbent of its own, whose `form` it is.
    """

    def __init__(self, plain: Incumbent, context: Context, start: Partial, *, is_whole: bool) -> None:
        self.plain = plain
        self.form = plain.form
        self.context = context
        self.start = start
        self.is_whole = is_whole  # and not one of many residuals, each with a short budget
        self.may_presolve = plain.form.meetings is None  # its rules know nothing of them
        self.is_presolved = is_whole and plain.form.has_cost and self.may_presolve
        self.guide: Guide | None = None
        self.locks: dict[str, threading.Lock] = {}

    @computed_once
    def _simplification(self) -> Chain:
        from ..presolve.simplify import Chain, simplify

        return simplify(self.form) if self.may_presolve else Chain(self.form)

    @computed_once
    def simplified(self) -> Incumbent:
        return Relay(self._simplification, self.plain, assumes=False)

    @computed_once
    def _budgets(self) -> Mask:
        return budget_rows(self.simplified.form)

    @computed_once
    def folding(self) -> Chain:
        from ..presolve.simplify import Chain, propagated

        form = self.simplified.form
        if not self.may_presolve:
            return Chain(form)
        chain = Chain(form.only(~self._budgets) if self._budgets.any() else form)
        folding = fold_singletons(chain.form)
        if folding is None or (not chain.form.weight.any() and folding.count < LEAST_FOLDED * chain.form.variables):
            return chain
        return propagated(chain.then(folding)) or chain

    @computed_once
    def folded(self) -> Incumbent:
        """For the searches that find solutions."""
        return (LenientRelay if self.may_presolve and self._budgets.any() else Relay)(
            self.folding, self.simplified, assumes=False
        )

    @computed_once
    def all_hard(self) -> Incumbent:
        """For the proofs. The simplified form's variables come first."""
        from ..presolve.cliques import merge_cliques
        from ..presolve.slack_variables import with_slack_variables

        return Relay(with_slack_variables(merge_cliques(self.simplified.form)), self.simplified, assumes=False)

    @computed_once
    def ordering(self) -> list[LexOrder]:
        """It holds for the hardened form."""
        from ..bounds.symmetry_breaking import lex_orders

        return lex_orders(self.simplified.form)

    @computed_once
    def roles(self) -> Roles:
        """In the folded form."""
        return roles_of(self.folded.form)

    @computed_once
    def neighbourhoods(self) -> Neighbourhoods:
        """Annealing's moves on the folded form."""
        from ..local_search.annealing.neighbourhoods import Neighbourhoods

        return Neighbourhoods(self.folded.form, self.roles)

    @computed_once
    def plain_ground(self) -> WeightedView:
        return _ground(self.plain)

    @computed_once
    def ground(self) -> WeightedView:
        """A residual, or a problem without cost or many satellites, gains less from presolve than that takes."""
        is_worth_it = self.is_presolved or (self.is_whole and has_many_singletons(self.form))
        return _ground(self.folded) if is_worth_it else self.plain_ground

    @property
    def has_narrow_gap(self) -> bool:
        """Whether the relaxations are so near the best solution that they are worth following."""
        view = self.plain
        return view.reference is not None and view.cutoff - view.bound < NARROW_GAP * (view.cutoff - view.form.offset)

    def start_in(self, view: Incumbent) -> Partial:
        """The start, for the plain or the folded form. A variable stays unset if it was."""
        if view is self.plain:
            return self.start
        ends = (np.where(self.start == UNSET, guess, self.start).astype(np.uint8) for guess in (0, 1))
        low, high = (self.folding.project(self._simplification.project(values)).astype(np.int8) for values in ends)
        return np.where(low == high, low, UNSET).astype(np.int8)
