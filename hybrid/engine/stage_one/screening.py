"""Bounds a selection before it is searched: by its Lagrangian bound, and by the derived rows."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ...core.arrays import Indices, Partial
from ...core.context import Context
from ..bounds.derived_rows import BoundWithCut, DerivedRow
from ..incumbent import Incumbent
from .master import MasterProblem

if TYPE_CHECKING:
    from ..bounds.lagrangian.selection_bound import SelectionBound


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

    def __call__(self, selection: Indices) -> Screened:
        cutoff, values = self._incumbent.cutoff, self._master.root_values.copy()
        values[selection >> 1] = 1 - (selection & 1)
        bound, ticks = self._incumbent.form.offset, 0
        if bounded := self._lagrangian_bound(values, cutoff):
            bound, ticks = max(bound, bounded.bound), bounded.ticks
            if bound >= cutoff:
                return Screened(bound, self._refute(bounded.row, selection, values, cutoff), ticks)
        if row := self._master.rows.violated(values, cutoff):
            return Screened(max(bound, cutoff), self._refute(row, selection, values, cutoff), ticks)
        return Screened(bound, None, ticks, self._selection_bound if bounded else None)

    def _lagrangian_bound(self, values: Partial, cutoff: int) -> BoundWithCut | None:
        """Find the Lagrangian bound, and keep its cut. Without a solution, only a cut that refutes is of use."""
        if self._master.lagrangian is None:
            return None
        from ..bounds.lagrangian.selection_bound import SelectionBound

        self._selection_bound = self._selection_bound or SelectionBound(self._master.lagrangian)
        bounded = self._selection_bound.bound_with_cut(values, cutoff)
        if bounded and (self._incumbent.best is not None or bounded.bound >= cutoff):
            self._master.rows.add(bounded.row)
        return bounded

    def _refute(self, row: DerivedRow, selection: Indices, values: Partial, cutoff: int) -> Indices:
        self._master.rely_on(row.derivation)
        nogood = row.nogood(values, cutoff)
        return selection if nogood is None else nogood[self._master.root_values[nogood >> 1] != 1 - (nogood & 1)]
