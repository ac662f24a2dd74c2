"""Where stage one gets its selections."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from ...core.arrays import UNSET, Indices, Partial, Values, literals_of
from ...core.context import Context
from ...core.form import MERGED
from ..incumbent import Derivation, Incumbent
from ..propagation.propagator import Propagator
from ..propagation.residual import Residual
from .attempt import Report
from .enumerator import Brancher, Enumerator, Pruning
from .master import MasterProblem
from .neighbours import NeighbourRanking
from .nogoods import Nogoods

FIRST_NEIGHBOUR = 12  # the heuristic's own order has this many turns to itself, unless there is a solution
FIRST_SYMMETRY = 3  # the turn at which it is worth looking for interchangeable principals
SIZE_PER_TURN = 100_000  # of the form, that put it off by a turn, since the looking then takes several turns' time
LATE_DERIVING = 3  # the turn for derived rows, where the modeller has stated one that may well be enough
MAX_PROPOSED = 200_000  # selections remembered


class Source(Protocol):
    @property
    def frontier(self) -> int:
        """No solution costs less than this, unless its selection has been proposed."""

    @property
    def is_exhausted(self) -> bool:
        """Whether it will propose no more."""

    @property
    def derivations(self) -> tuple[Derivation, ...]:
        """How the derived rows that the frontier rests on follow from the model's."""

    def propose(self) -> Indices | None:
        """Return a selection, or None if there is none for now."""

    def key(self, selection: Indices) -> bytes:
        """Return a key that is the same for selections which are symmetric to each other."""

    def tell(self, selection: Indices, report: Report, *, refuted: bool) -> None:
        """Hear how the first attempt at a proposed selection ended."""


class Levels:
    """The systematic source. It takes turns at several cost levels, so that no hopeless one holds it up.

    The lowest level gives proofs and, with luck, the optimum at once; the highest gives a first solution
    and then better ones. Depth-first order changes only the last few principals, so some turns go to
    neighbours of the best assignment's selection instead.
    """

    def __init__(
        self,
        state: Propagator,
        master: MasterProblem,
        branch: Brancher,
        start: Partial,
        incumbent: Incumbent,
        context: Context,
        seed: int,
        known_symmetric: list[int],
    ) -> None:
        self._state = state
        self._root_depth = state.depth
        self._master = master
        self._principals = principals = master.principals
        self._own_rows = state.form.rows  # any further ones are derived
        self._deriving_turn = LATE_DERIVING if state.bounding_row >= 0 else 1
        self._symmetry_turn = FIRST_SYMMETRY + state.form.size // SIZE_PER_TURN
        self._branch = branch
        self._incumbent = incumbent
        self._context = context
        self._seed = seed
        self._frontier = incumbent.bound
        self._enumerators: dict[int, Enumerator] = {}
        self._turns = self._level_turns = 0
        self._pruning = Pruning(Nogoods(), {}, master)
        self._classes: list[list[int]] = []  # by place among the principals
        self._neighbour_ranking: NeighbourRanking | None = None
        self._proposed: set[bytes] = set()
        self._known_symmetric = set(known_symmetric)
        self._hinted = literals_of(start, principals[start[principals] != UNSET])
        costs = state.form.absolute_cost[principals]
        self._least_cost = int(costs[costs > 0].min()) if costs.any() else 1

    @property
    def frontier(self) -> int:
        return max(self._frontier, self._incumbent.bound)

    @property
    def is_exhausted(self) -> bool:
        return self.frontier >= self._incumbent.cutoff

    @property
    def derivations(self) -> tuple[Derivation, ...]:
        return tuple(self._master.used.values())

    def propose(self) -> Indices | None:
        self._turns += 1
        if self._turns == self._symmetry_turn:
            self._find_symmetric()
        if self._turns == self._deriving_turn and len(self._principals):
            self._adopt_supply_rows()
        if self.is_exhausted:
            return None
        if self._turns == 1 and len(self._hinted):
            return self._complete(self._hinted)
        known = self._incumbent.best or self._incumbent.near_miss
        own_turns = FIRST_SYMMETRY if self._incumbent.best else FIRST_NEIGHBOUR
        is_due = self._turns >= own_turns and (self._turns % 2 or (known and known.values is not self._around()))
        if known is not None and len(self._principals) and is_due:
            return self._neighbour(known.values)
        levels = self._levels()
        level = levels[self._level_turns % len(levels)]
        self._enumerators = {known: self._enumerators[known] for known in levels if known in self._enumerators}
        if level not in self._enumerators:
            self._enumerators[level] = Enumerator(
                self._state, self._root_depth, self._principals, self._branch, self._pruning, level
            )
        enumerator = self._enumerators[level]
        selection = enumerator.next_selection(self._context)
        if enumerator.exhausted:
            self._frontier = max(self._frontier, level + 1)
            self._note_evidence()
        self._level_turns += 1
        return selection

    def key(self, selection: Indices) -> bytes:
        signs = (selection & 1).astype(np.uint8)
        for places in self._classes:
            signs[places] = np.sort(signs[places])
        return signs.tobytes()

    def tell(self, selection: Indices, report: Report, *, refuted: bool) -> None:
        key = self.key(selection)
        if key in self._proposed:
            return
        if len(self._proposed) >= MAX_PROPOSED:
            self._proposed.clear()
        self._proposed.add(key)
        if report.nogood is not None and len(report.nogood) < len(selection):
            self._pruning.nogoods.add(report.nogood)

    def _adopt_supply_rows(self) -> None:
        """Add the capacity cuts to the propagator, where they also force principals and guide the heuristic."""
        self._master.read()
        if not self._master.supply_rows or self.is_exhausted:
            return
        self._frontier = max(self._frontier, self._master.supply_bound)
        old = self._state
        old.undo(self._root_depth)
        cuts = [row.as_row() for row in self._master.supply_rows]
        state = Propagator(old.form.with_rows(cuts), self._incumbent.cutoff)
        state.evidence[: self._own_rows] = old.evidence
        fixed = literals_of(old.values, np.flatnonzero(old.values != UNSET))
        is_consistent = state.propagate_root() and state.assume(fixed)
        self._state, self._root_depth, self._enumerators = state, state.depth, {}
        if not is_consistent:
            self._frontier = self._incumbent.cutoff
            self._note_evidence()

    def _note_evidence(self) -> None:
        """Record the rows that have forced or failed, since the frontier now rests on them."""
        evidence = self._state.evidence > 0
        for row, is_used in zip(self._master.supply_rows, evidence[self._own_rows :], strict=False):
            if is_used:
                self._master.rely_on(row.derivation)
        if self._incumbent.best is None:
            self._context.blame(self._state.form.origin[: self._own_rows][evidence[: self._own_rows]])

    def _find_symmetric(self) -> None:
        self._state.undo(self._root_depth)
        free = self._principals[self._state.values[self._principals] == UNSET].tolist()
        place = {own: at for at, own in enumerate(self._principals.tolist())}
        for variables in [free] if len(free) > 1 and set(free) <= self._known_symmetric else self._interchangeable():
            self._pruning.symmetric.update(dict.fromkeys(variables, variables))
            self._classes.append([place[own] for own in variables])
            self._context.blame(np.array([MERGED], np.int32))  # a refutation now rests on all rows

    def _interchangeable(self) -> Iterator[list[int]]:
        """Yield the classes of symmetric principals. A symmetry counts only if it moves no other principal."""
        from ..structure.symmetry import symmetry_classes

        residual = Residual.of(self._state)
        is_principal = np.isin(residual.kept, self._principals)
        for orbit in symmetry_classes(residual.form, np.flatnonzero(is_principal).astype(np.int32)):
            if all(is_principal[swap.one].sum() + is_principal[swap.other].sum() == 2 for swap in orbit.swaps):
                yield residual.kept[orbit.variables].tolist()

    def _around(self) -> Values | None:
        return None if self._neighbour_ranking is None else self._neighbour_ranking.values

    def _levels(self) -> list[int]:
        top = self._incumbent.cutoff - 1
        low = min(self._frontier, top)  # not the LP bound, whose timing must not change the path
        if self._incumbent.best is not None:
            return [top, (low + top) // 2, top, low]
        step = max(self._least_cost, (top - low) >> 8)
        between = [low + (step << i) for i in range(9) if low + (step << i) < top]
        return [low, *between[:1], top, *between[1:]]

    def _neighbour(self, values: Values) -> Indices | None:
        if self._neighbour_ranking is None or self._neighbour_ranking.values is not values:
            self._neighbour_ranking = NeighbourRanking(self._state.form, self._principals, values)
        random = np.random.default_rng([self._seed, self._turns])
        selection = self._complete(self._neighbour_ranking.preferences(random))
        return None if selection is None or self.key(selection) in self._proposed else selection

    def _complete(self, preferences: Indices) -> Indices | None:
        state = self._state
        state.undo(self._root_depth)
        state.cutoff = self._incumbent.cutoff
        consistent = state.assume(preferences[:0]) and state.dive(preferences)
        while consistent and state.values[self._principals].min(initial=0) < 0:
            consistent = state.dive(np.array([self._branch(state)], np.int32))
        is_open = consistent and not self._pruning.rule_out(state.values, state.cutoff)
        return literals_of(state.values, self._principals) if is_open else None
