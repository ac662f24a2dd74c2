"""The complete searches, as subsolvers of the portfolio."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...core.arrays import Mask
from ...core.form import MERGED
from ..bounds.branch_and_bound import BranchAndBound
from ..bounds.cores import CoreSearch
from ..bounds.learner import Learner, LearnerStatus
from ..bounds.root_lp import RootLp
from ..bounds.symmetry_breaking import LexOrder, impose
from ..incumbent import Incumbent, Relay
from ..presolve.slack_variables import with_slack_variables
from ..propagation.propagator import Propagator
from ..propagation.residual import Residual
from ..structure.roles import roles_of
from .shared_state import Guide, SharedState
from .subsolver import (
    HIGH_PRIORITY,
    TINY,
    TREE_ROWS,
    TREE_SIZE,
    Subsolver,
    SubsolverSpec,
    after_a_first_try,
    after_a_long_try,
)

SMALL = 1500  # variables: learning gets a turn before presolve, whose rows could not be named in an explanation
COUNTER_VARIABLES = 100_000  # for the cores' totalizers; a fixed room keeps the memory flat
FIRST_LP_TICKS = 200_000_000  # an LP that takes longer is left to the volume algorithm
SMALL_TREE = 10_000  # entries: the tree does some thousand nodes a second
SHRINKAGE = 0.5  # the tree starts again once reduced costs leave no more than this part of its variables


class LearningSubsolver:
    """Conflict-driven search below the cutoff. Every other slice starts from the best solution's values."""

    def __init__(self, shared: SharedState, view: Incumbent, ordering: list[LexOrder], budget: float = np.inf) -> None:
        self._incumbent, self._context = view, shared.context
        self._learner = _learner_for(view, ordering, 0)
        self._is_ordered = bool(ordering)
        self._budget = budget
        self._slices = 0

    def advance(self, ticks: int) -> int | None:
        learner, incumbent, form = self._learner, self._incumbent, self._incumbent.form
        began, reference = learner.ticks, incumbent.reference
        self._slices += 1
        if reference is not None and self._slices % 2 and not self._is_ordered:
            learner.prefer(reference.values)
        while learner.ticks - began < ticks and not incumbent.settled:
            learner.cut_off(cutoff := incumbent.cutoff)
            status = learner.run(began + ticks - learner.ticks)
            if status is LearnerStatus.SOLVED:
                values = learner.solution()[: form.variables]
                incumbent.offer(values, form.evaluate(values)[1])
                ticks -= 20 * form.size + 50_000
            elif status is not LearnerStatus.PAUSED:
                if reference is None:  # with the rows ordered, the proof rests on the symmetry of them all
                    used = np.array([MERGED]) if self._is_ordered else form.origin[learner.evidence[:-1] > 0]
                    self._context.blame(used)
                incumbent.prove(cutoff, "exhaustive search")
                return None
        return max(learner.ticks - began, 1) if learner.ticks < self._budget else None


class LpSubsolver:
    """The root's LP and its cuts, which also guide other searches; then the tree, on what reduced costs leave."""

    def __init__(self, shared: SharedState, _seed: int) -> None:
        self._shared = shared
        self._root = RootLp(shared.all_hard.form, shared.all_hard, shared.context)
        self._tree: BranchAndBound | None = None
        self._cutoff = self._size = self._spent = 0

    @property
    def priority(self) -> float:
        """The factor on its share.

        It is high for the first LP, which other subsolvers wait for, and later where a narrow gap or a small size
        promises a proof.
        """
        shared = self._shared
        if self._root.latest is None:
            return HIGH_PRIORITY if self._spent < FIRST_LP_TICKS and shared.form.has_cost else 1
        return HIGH_PRIORITY if shared.has_narrow_gap or shared.form.size < SMALL_TREE else 1

    def advance(self, ticks: int) -> int | None:
        root, shared = self._root, self._shared
        if root.done:
            if self._tree is None or shared.all_hard.cutoff < self._cutoff:
                self._restart_tree()
            return None if self._tree is None else self._tree.advance(ticks)
        known = root.latest
        spent = root.advance(ticks)
        self._spent += spent
        latest = root.latest
        if shared.is_whole and latest is not known and latest and latest.certificate and latest.point is not None:
            reduced = np.asarray(latest.certificate.reduced / latest.certificate.scale, float)
            kept = shared.folding.kept_of(shared.simplified.form.variables)
            shared.guide = Guide(latest.point[kept], reduced[kept], is_exact=True)
        return spent

    @cached_property
    def _late(self) -> Mask:
        """Mark the digits of dependent numbers and the column singletons, which the tree branches on last.

        To fix one digit of such an amount only moves the LP to its other digits.
        """
        form = self._shared.all_hard.form
        return np.asarray(roles_of(form).is_dependent_digit | (np.diff(form.columns.start[::2]) == 1))

    def _restart_tree(self) -> None:
        view, latest, context = self._shared.all_hard, self._root.latest, self._shared.context
        self._cutoff = view.cutoff
        state = Propagator(self._root.form, self._cutoff)
        certificate = latest.certificate if latest else None
        forced = certificate.forced(state.values, self._cutoff) if certificate else np.empty(0, np.int32)
        if self._tree is not None and len(state.values) - len(forced) > SHRINKAGE * self._size:
            return
        if view.reference is None:
            self._tree, self._size = BranchAndBound(state.form, view, context, self._late), len(state.values)
        elif state.propagate_root() and state.assume(forced):
            residual = Residual.of(state)
            self._size = residual.form.variables
            local = Relay(residual, view, assumes=False)
            self._tree = BranchAndBound(residual.form, local, context, self._late[residual.kept])
        else:
            view.prove(self._cutoff, "LP bounds")


def _learner_for(view: Incumbent, ordering: list[LexOrder], spare: int) -> Learner:
    learner = Learner(view.form, spare + sum(map(len, ordering)))
    for lex_order in ordering:
        impose(learner, lex_order)
    return learner


def _first_learning(shared: SharedState, _seed: int) -> Subsolver:
    budget = after_a_first_try(shared) if shared.context.wsat is None else np.inf
    return LearningSubsolver(shared, Relay(with_slack_variables(shared.form), shared.plain, assumes=False), [], budget)


def _cores(shared: SharedState, _seed: int) -> Subsolver:
    view = shared.all_hard
    return _CoreSubsolver(shared, CoreSearch(view.form, _learner_for(view, shared.ordering, COUNTER_VARIABLES), view))


class _CoreSubsolver:
    def __init__(self, shared: SharedState, search: CoreSearch) -> None:
        self._shared, self._search = shared, search

    def advance(self, ticks: int) -> int | None:
        """Wait for a first solution, since the other searches can better say why there is none."""
        return 0 if self._shared.plain.reference is None else self._search.advance(ticks)


def _lp_share(shared: SharedState) -> float:
    form = shared.form
    if form.rows > 4 * TREE_ROWS or not shared.all_hard.form.rows:
        return 0
    form = shared.all_hard.form
    return (form.rows <= TREE_ROWS and form.size <= TREE_SIZE) * 0.8


FIRST_LEARNING = SubsolverSpec(
    "learning",
    _first_learning,
    share=lambda shared: 10 if shared.form.variables <= TINY else 0.2 * (shared.form.variables <= SMALL),
    delay=lambda shared: 0 if shared.form.variables <= TINY else 400_000,
    proves=True,
)
LEARNING = SubsolverSpec(
    "learning",
    lambda shared, _: LearningSubsolver(shared, shared.all_hard, shared.ordering),
    share=lambda shared: 0.3 if shared.form.has_cost else 0.6,
    delay=after_a_long_try,
    proves=True,
)
CORES = SubsolverSpec("cores", _cores, lambda shared: 0.3 * shared.form.has_cost, delay=after_a_long_try, proves=True)
LP_TREE = SubsolverSpec("LP tree", LpSubsolver, _lp_share, delay=after_a_first_try, proves=True)
