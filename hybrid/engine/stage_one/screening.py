"""Bounds a selection before it is searched: by the derived rows, by multipliers, and by its LP where that pays."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ...core.arrays import Indices, Partial
from ...core.context import Context
from ..bounds.derived_rows import Appraisal, DerivedRow
from ..incumbent import Incumbent
from ..stage_two.subsolver import HEAVY_DELAY, TREE_ROWS, TREE_SIZE
from .master import MasterProblem

if TYPE_CHECKING:
    from ..bounds.benders import DualCuts
    from ..bounds.lagrangian.selection_bound import SelectionBound

LP_TICKS = 30_000_000  # for one selection's LP; the next goes on from where it stopped
LP_SHARE = 0.05  # of the attempts' work, that may go to LPs which refute nothing
LP_REWARD = 3  # such LPs, for each that does


class Screened(NamedTuple):
    bound: int
    nogood: Indices | None  # if it is refuted
    ticks: int
    selection_bound: SelectionBound | None = None  # if that has just appraised it


class Screen:
    """Bounds selections, and adds the cuts that this gives to the master problem. Each thread needs its own."""

    def __init__(self, master: MasterProblem, incumbent: Incumbent, context: Context) -> None:
        self._master, self._incumbent, self._context = master, incumbent, context
        self._selection_bound: SelectionBound | None = None
        self._duals: DualCuts | None = None
        self._lp_credit = -LP_SHARE * HEAVY_DELAY

    def earn(self, ticks: int) -> None:
        """Hear of the work that a search took."""
        self._lp_credit += LP_SHARE * ticks

    def __call__(self, selection: Indices) -> Screened:
        cutoff, values = self._incumbent.cutoff, self._master.root_values.copy()
        values[selection >> 1] = 1 - (selection & 1)
        bound, ticks, selection_bound = self._incumbent.form.offset, 0, None
        for appraise in (self._by_multipliers, self._by_rows, self._by_lp):
            if appraisal := appraise(selection, values, cutoff):
                bound, ticks = max(bound, appraisal.bound), ticks + appraisal.ticks
                if appraisal.row is not None and bound >= cutoff:
                    return Screened(bound, self._refute(appraisal.row, selection, values, cutoff), ticks)
                selection_bound = self._selection_bound if appraise == self._by_multipliers else selection_bound
        return Screened(bound, None, ticks, selection_bound)

    def _by_multipliers(self, _selection: Indices, values: Partial, cutoff: int) -> Appraisal | None:
        lagrangian = self._master.lagrangian
        if lagrangian is None:
            return None
        if self._selection_bound is None:
            from ..bounds.lagrangian.selection_bound import SelectionBound

            self._selection_bound = SelectionBound(lagrangian)
        return self._learn(self._selection_bound.appraise(values, cutoff), cutoff)

    def _by_rows(self, _selection: Indices, values: Partial, cutoff: int) -> Appraisal | None:
        row = self._master.rows.violated(values, cutoff)
        return row and Appraisal(cutoff, row, 0)

    def _by_lp(self, selection: Indices, _values: Partial, cutoff: int) -> Appraisal | None:
        form = self._incumbent.form
        if self._lp_credit < 0 or not len(selection) or form.rows > TREE_ROWS or form.size > TREE_SIZE:
            return None
        from ..bounds.benders import DualCuts

        self._duals = self._duals or DualCuts(self._master.root(), self._context.clock)
        appraisal = self._duals.appraise(selection, cutoff, LP_TICKS)
        self._lp_credit += appraisal.ticks * (LP_REWARD if appraisal.bound >= cutoff else -1)
        return self._learn(appraisal, cutoff)

    def _learn(self, appraisal: Appraisal | None, cutoff: int) -> Appraisal | None:
        """Without a solution, only a row that refutes is of use, and its rows are then blamed."""
        if appraisal and appraisal.row and (self._incumbent.best is not None or appraisal.bound >= cutoff):
            self._master.rows.add(appraisal.row)
        return appraisal

    def _refute(self, row: DerivedRow, selection: Indices, values: Partial, cutoff: int) -> Indices:
        self._master.rely_on(row.derivation)
        nogood = row.nogood(values, cutoff)
        return selection if nogood is None else nogood[self._master.root_values[nogood >> 1] != 1 - (nogood & 1)]
