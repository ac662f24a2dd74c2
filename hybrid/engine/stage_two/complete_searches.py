"""The complete searches, as arms of the portfolio."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...core.form import MERGED
from ..bounds.branch_and_bound import LpTree
from ..bounds.cores import CoreSearch
from ..bounds.learner import Ending, Learner
from ..bounds.root_lp import RootLp
from ..bounds.symmetry_breaking import Comparison, impose
from ..incumbent import Incumbent, Relay
from ..presolve.slack_variables import harden
from ..propagation.propagator import Propagator
from ..propagation.residual import Residual
from ..structure.roles import read_structure
from .shared_state import Board, Guide
from .subsolver import TINY, TREE_ROWS, TREE_SIZE, URGENT, Arm, Search, after_a_first_try

SMALL = 1500  # variables: learning gets a turn before presolve, whose rows could not be named in an explanation
COUNTER_VARIABLES = 100_000  # for the cores' totalizers; a fixed room keeps the memory flat
FIRST_LP_TICKS = 200_000_000  # an LP that takes longer is left to the prices
SMALL_TREE = 10_000  # entries: the tree does some thousand nodes a second
SHRINKAGE = 0.5  # the tree starts again once reduced costs leave no more than this part of its variables


class LearningArm:
    """Conflict-driven search below the cutoff. Every other slice starts from the best solution's values."""

    def __init__(self, board: Board, view: Incumbent, ordering: list[Comparison], budget: float = np.inf) -> None:
        self._incumbent, self._context = view, board.context
        self._learner = _learner_for(view, ordering, 0)
        self._is_ordered = bool(ordering)
        self._budget = budget
        self._slices = 0

    def advance(self, ticks: int) -> int | None:
        learner, incumbent, form = self._learner, self._incumbent, self._incumbent.form
        began, centre = learner.ticks, incumbent.centre
        self._slices += 1
        if centre is not None and self._slices % 2 and not self._is_ordered:
            learner.prefer(centre.values)
        while learner.ticks - began < ticks and not incumbent.settled:
            learner.cut_off(cutoff := incumbent.cutoff)
            ending = learner.run(began + ticks - learner.ticks)
            if ending is Ending.SOLVED:
                values = learner.solution()[: form.variables]
                incumbent.offer(values, form.evaluate(values)[1])
                ticks -= 20 * form.size + 50_000
            elif ending is not Ending.PAUSED:
                if centre is None:  # with the rows ordered, the proof rests on the symmetry of them all
                    self._context.blame(
                        np.array([MERGED]) if self._is_ordered else form.origin[learner.evidence[:-1] > 0]
                    )
                incumbent.prove(cutoff, "exhaustive search")
                return None
        return max(learner.ticks - began, 1) if learner.ticks < self._budget else None


class LpArm:
    """The root's LP and its cuts, which also guide other searches; then the tree, on what reduced costs leave."""

    def __init__(self, board: Board, _seed: int) -> None:
        self._board = board
        self._root = RootLp(board.hardened.form, board.hardened, board.context)
        self._tree: LpTree | None = None
        self._cutoff = self._size = self._spent = 0

    @property
    def urgency(self) -> float:
        """Other searches wait for the first LP. After it, only a narrow gap or a small size gives hope of a proof."""
        board = self._board
        if self._root.latest is None:
            return URGENT if self._spent < FIRST_LP_TICKS and board.form.has_cost else 1
        return URGENT if board.has_narrow_gap or board.form.size < SMALL_TREE else 1

    def advance(self, ticks: int) -> int | None:
        root, board = self._root, self._board
        if root.done:
            if self._tree is None or board.hardened.cutoff < self._cutoff:
                self._plant()
            return None if self._tree is None else self._tree.advance(ticks)
        known = root.latest
        spent = root.advance(ticks)
        self._spent += spent
        if (
            board.is_whole
            and root.latest is not known
            and root.latest
            and root.latest.certificate
            and root.latest.point is not None
        ):
            reduced = np.asarray(root.latest.certificate.reduced / root.latest.certificate.scale, float)
            kept = board.folding.kept_of(board.simplified.form.variables)
            board.guide = Guide(root.latest.point[kept], reduced[kept], is_exact=True)
        return spent

    @cached_property
    def _late(self) -> NDArray[np.bool_]:
        """To fix one digit or unit of an amount that only follows moves the LP to its others, and proves nothing."""
        form = self._board.hardened.form
        return np.asarray(read_structure(form).is_following_digit | (np.diff(form.columns.start[::2]) == 1))

    def _plant(self) -> None:
        view, latest, context = self._board.hardened, self._root.latest, self._board.context
        self._cutoff = view.cutoff
        state = Propagator(self._root.form, self._cutoff)
        forced = (
            latest.certificate.forced(state.values, self._cutoff)
            if latest and latest.certificate
            else np.empty(0, np.int32)
        )
        if self._tree is not None and len(state.values) - len(forced) > SHRINKAGE * self._size:
            return
        if view.centre is None:
            self._tree, self._size = LpTree(state.form, view, context, self._late), len(state.values)
        elif state.start_up() and state.assume(forced):
            residual = Residual.of(state)
            self._size = residual.form.variables
            self._tree = LpTree(residual.form, Relay(residual, view, assumes=False), context, self._late[residual.kept])
        else:
            view.prove(self._cutoff, "LP bounds")


def _learner_for(view: Incumbent, ordering: list[Comparison], spare: int) -> Learner:
    learner = Learner(view.form, spare + sum(map(len, ordering)))
    for comparison in ordering:
        impose(learner, comparison)
    return learner


def _first_learning(board: Board, _seed: int) -> Arm:
    budget = after_a_first_try(board) if board.context.wsat is None else np.inf
    return LearningArm(board, Relay(harden(board.form), board.plain, assumes=False), [], budget)


def _cores(board: Board, _seed: int) -> Arm:
    view = board.hardened
    return _CoreArm(board, CoreSearch(view.form, _learner_for(view, board.ordering, COUNTER_VARIABLES), view))


class _CoreArm:
    def __init__(self, board: Board, search: CoreSearch) -> None:
        self._board, self._search = board, search

    def advance(self, ticks: int) -> int | None:
        """It waits for a first solution, and leaves it to the others to say why there is none."""
        return 0 if self._board.plain.centre is None else self._search.advance(ticks)


def _lp_share(board: Board) -> float:
    form = board.form
    if form.rows > 4 * TREE_ROWS or not board.hardened.form.rows:
        return 0
    form = board.hardened.form
    return (form.rows <= TREE_ROWS and form.size <= TREE_SIZE) * 0.8


FIRST_LEARNING = Search(
    "learning",
    _first_learning,
    share=lambda board: 10 if board.form.variables <= TINY else 0.2 * (board.form.variables <= SMALL),
    delay=lambda board: 0 if board.form.variables <= TINY else 400_000,
    proves=True,
)
LEARNING = Search(
    "learning",
    lambda board, _: LearningArm(board, board.hardened, board.ordering),
    share=lambda board: 0.3 if board.form.has_cost else 0.6,
    delay=after_a_first_try,
    proves=True,
)
CORES = Search("cores", _cores, share=lambda board: 0.3 * board.form.has_cost, delay=after_a_first_try, proves=True)
LP_TREE = Search("LP tree", LpArm, _lp_share, delay=after_a_first_try, proves=True)
