"""Large neighbourhood search: fixes most variables, propagates, and gives the rest to a MIP solver.

"MIP rounding" is like RENS (Berthold), and "MIP core" like RINS (Danna, Rothberg and Le Pape).
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...core.arrays import Floats, Indices, Mask, Values, literals_of
from ..incumbent import Relay
from ..propagation.propagator import Propagator
from ..propagation.residual import Residual
from ..structure.roles import roles_of
from .shared_state import Guide, SharedState
from .sub_mip import solve_by_mip
from .subsolver import HIGH_PRIORITY, SubsolverSpec, after_a_first_try

if TYPE_CHECKING:  # to import it takes a tenth of the time of a small solve
    from numpy.random import Generator

# Given a size, the literals to fix, the surest first; or None if there is nothing to go on yet.
Neighbourhood = Callable[[SharedState, "Generator", int], Indices | None]
FIRST_BUDGET = 60_000_000  # ticks, some 0.2 s: about what HiGHS needs to leave the root
GROWTH, SHRINKAGE = 1.3, 0.75  # of the size; they nearly cancel, so about half the neighbourhoods are finished
BUDGET_GROWTH = 1.25  # after each neighbourhood that gave nothing
SET_UP_TICKS = 400_000  # Python's part of one
FIRST_TRIES = 3  # enough for the size to find its order of magnitude
UNAIDED = 3  # times that budget, where HiGHS has no solution to start from
SHARE = 0.7  # of each, against 1 for a local search
CORE_NOISE = 0.2  # so that no two cores are quite the same
SOFT_CHANCES = (0.0, 0.2, 1.0)  # of spreading along soft rows; a roster needs one nurse's days, and one day's nurses
ROWS_FOLLOWED = 6  # from each released variable, so that a long column does not release everything
ALTERNATIVES = 8  # of which the guide picks the one to make room for
MOST_DIFFERING = 400  # a core grows with the guide's doubts, but not to where HiGHS stays at the root


class LnsSubsolver:
    """Searches one kind of neighbourhood, which grows if it is exhausted in vain and shrinks if time runs out."""

    def __init__(self, kind: Neighbourhood, size: int, shared: SharedState, seed: int) -> None:
        self._kind = kind
        self._shared = shared
        self._random = np.random.default_rng(seed)
        self._state = Propagator(shared.folded.form, shared.folded.form.max_cost + 1)
        self._consistent = self._state.propagate_root()
        self._root_depth = self._state.depth
        self._size = float(size)
        self._budget = float(FIRST_BUDGET * (UNAIDED if kind is _around_guide else 1))
        self._tries = 0

    @property
    def priority(self) -> float:
        """The factor on its share. It is high for the first tries, as one says little, and where the gap is narrow."""
        is_guided = self._kind in (_around_guide, _towards_guide)
        return HIGH_PRIORITY if self._tries < FIRST_TRIES or (is_guided and self._shared.has_narrow_gap) else 1

    def advance(self, ticks: int) -> int | None:
        shared, state, view = self._shared, self._state, self._shared.folded
        if not self._consistent:
            return None
        fixed = self._kind(shared, self._random, round(self._size))
        if fixed is None:
            return 0
        spent, finished, cutoff = SET_UP_TICKS + 20 * view.form.size, True, view.cutoff
        state.undo(self._root_depth)
        if state.dive(fixed):
            residual = Residual.of(state)
            local = Relay(residual, view, assumes=True)
            if not residual.form.rows:
                values = (residual.form.cost[1::2] > 0).astype(np.uint8)
                local.offer(values, residual.form.offset)
            elif not local.settled:
                start = view.reference and residual.project(view.reference.values)
                seed = int(self._random.integers(2**31))
                effort = solve_by_mip(local, shared.context, start, int(self._budget), seed)
                spent, finished, self._tries = spent + effort.ticks, effort.finished, self._tries + 1
        if view.cutoff == cutoff or not finished:
            self._size = min(max(self._size * (GROWTH if finished else SHRINKAGE), 4), view.form.variables)
        if view.cutoff == cutoff and not finished:
            self._budget *= BUDGET_GROWTH
        return spent


def _around_guide(shared: SharedState, random: Generator, size: int) -> Indices | None:
    """Fix variables at the LP's rounded values. The best solution is left out, since a poor one would mislead."""
    guide = shared.guide
    return _core(guide, np.rint(guide.point).astype(np.uint8), random, size) if guide and guide.is_exact else None


def _towards_guide(shared: SharedState, random: Generator, size: int) -> Indices | None:
    """Fix variables at the best solution's values, where the guide agrees with them."""
    guide, reference = shared.guide, shared.folded.reference
    return guide and reference and _core(guide, reference.values, random, size)


def _core(guide: Guide, values: Values, random: Generator, size: int) -> Indices:
    """Return the literals to fix: all but those where guide and values differ, and those of least reduced cost."""
    differs = _differs(guide, values)
    confidence = _confidence(guide, random) * np.where(differs, 1e-9, 1)
    freed = size * (min(int(differs.sum()), MOST_DIFFERING) + 100) // 100
    return literals_of(values, np.argsort(confidence)[freed:][::-1])


def _differs(guide: Guide, values: Values) -> Mask:
    return np.asarray(np.abs(guide.point - values) > (0.01 if guide.is_exact else 0.1))


def _confidence(guide: Guide, random: Generator) -> Floats:
    reduced = np.abs(guide.reduced)
    noise = random.exponential(size=len(reduced)) ** CORE_NOISE
    return np.asarray((reduced + 0.05 * CORE_NOISE * reduced.mean() + 1e-6) * noise)


def _release(shared: SharedState, random: Generator, size: int) -> Indices | None:
    """Fix the best solution's decisions, but for some that are related to each other."""
    reference, roles, form = shared.folded.reference, roles_of(shared.folded.form), shared.folded.form
    if reference is None:
        return None
    is_loose = (roles.group_of < 0) & ~roles.is_dependent
    taken = np.where(is_loose, form.costly_literals(np.arange(form.variables, dtype=np.int32)), roles.literal)
    is_taken = reference.values != (taken & 1)
    is_decision = ~roles.is_dependent
    released = _related(shared, random, is_taken, is_decision, size)
    kept = np.flatnonzero(is_taken & is_decision & ~released)
    return np.concatenate([taken[kept], _unpromising(shared, taken, is_decision & ~is_taken, released)], dtype=np.int32)


def _unpromising(shared: SharedState, taken: Indices, is_spare: Mask, released: Mask) -> Indices:
    """Return the literals that keep untaken variables so, where they share no row with a released one."""
    form = shared.folded.form
    variable = form.literal >> 1
    touched = np.zeros(form.rows, np.bool_)
    touched[form.row_of_entry[released[variable]]] = True
    near = np.zeros(form.variables, np.bool_)
    near[variable[touched[form.row_of_entry]]] = True
    return taken[is_spare & ~near & (roles_of(shared.folded.form).group_of < 0)] ^ 1


def _related(shared: SharedState, random: Generator, is_taken: Mask, is_decision: Mask, size: int) -> Mask:
    """Mark related decisions: those in a taken variable's rows, and those that block its alternatives."""
    form, columns, guide = shared.folded.form, shared.folded.form.columns, shared.guide
    candidates = np.flatnonzero(is_taken)
    released = np.zeros(form.variables, np.bool_)
    soft_chance = random.choice(SOFT_CHANCES)
    queue: list[int] = []
    count = 0

    def in_row(row: int) -> Indices:
        return form.literal[form.start[row] : form.start[row + 1]] >> 1

    def rows_of(variable: int) -> list[int]:
        rows = columns.row[columns.start[2 * variable] : columns.start[2 * variable + 2]]
        rows = rows if random.random() < soft_chance else rows[form.weight[rows] == 0]
        return list(random.permutation(rows)[:ROWS_FOLLOWED])

    for position in range(2 * size if len(candidates) else 0):
        if count >= size:
            break
        if position >= len(queue):
            queue.append(int(random.choice(candidates)))
            count += is_decision[queue[-1]] and not released[queue[-1]]
            released[queue[-1]] = True
        rows = rows_of(queue[position])
        if rows:
            options = random.choice(in_row(rows[0]), ALTERNATIVES if guide else 1)
            rows += rows_of(options[np.abs(guide.reduced[options]).argmin()] if guide else options[0])
        for row in rows:
            others = in_row(row)
            others = random.permutation(others[is_taken[others] & ~released[others]])[: max(size - count, 0)]
            released[others] = True
            count += int(is_decision[others].sum())
            queue += others.tolist()
    return released


def _search(name: str, kind: Neighbourhood, size: int) -> SubsolverSpec:
    return SubsolverSpec(
        name,
        partial(LnsSubsolver, kind, size),
        share=lambda shared: SHARE * bool(shared.form.has_cost and shared.folded.form.rows),
        delay=after_a_first_try,
        is_parallel=True,
    )


# The first sizes take HiGHS a tenth of a second or so.
LP_ROUNDING = _search("MIP rounding", _around_guide, 200)
LP_CORE = _search("MIP core", _towards_guide, 130)
RELEASE = _search("MIP release", _release, 15)
