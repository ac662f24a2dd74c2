"""The master problem: what one search has derived about its principals alone. All threads share it."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING

import numpy as np

from ...core.arrays import Indices, Partial
from ...core.context import Context
from ...core.form import MERGED, NormalForm
from ...core.limits import MAX_AUTO_SIZE
from ..bounds.derived_rows import DerivedRow, DerivedRows
from ..incumbent import Derivation, Incumbent
from ..propagation.propagator import Propagator

if TYPE_CHECKING:
    from ..bounds.lagrangian.multipliers import Multipliers, MultiplierSearch
    from ..bounds.lagrangian.subproblem import LagrangianSubproblem

READ_SECONDS = 2e-7  # per entry of the form, which the clock cannot stop


class MasterProblem:
    """The derived rows and the Lagrangian subproblem. It is empty until `read`, so a quick solve pays nothing."""

    def __init__(self, root: Propagator, given: Indices, principals: Indices, incumbent: Incumbent, context: Context):
        """The root has the given literals, and no conflict. All that is derived holds below its cutoff."""
        form: NormalForm = root.form
        self.principals = principals
        self.root_values: Partial = root.values.copy()
        # Whether some of the cost is still undecided once all principals are fixed.
        self.leaves_cost_open = form.max_cost - form.offset > form.absolute_cost[principals].sum()
        self.supply_rows: list[DerivedRow] = []
        self.supply_bound = form.offset
        self.lagrangian: LagrangianSubproblem | None = None
        self._multiplier_search: MultiplierSearch | None = None
        self.rows = DerivedRows(len(principals))
        self.used: dict[str, Derivation] = {}  # by method: the first whose row ruled something out
        self._form, self._given, self._incumbent, self._context = form, given, incumbent, context
        self._cutoff = root.cutoff
        self._is_read = form.size >= MAX_AUTO_SIZE
        self._lock = threading.Lock()

    @property
    def multipliers(self) -> Multipliers | None:
        """The Lagrangian multipliers, once they have settled."""
        return None if self._multiplier_search is None else self._multiplier_search.settled

    def root(self) -> Propagator:
        """Make a new propagator in the root's state."""
        root = Propagator(self._form, self._cutoff)
        root.propagate_root()
        root.assume(self._given)
        return root

    def read(self) -> None:
        """Derive the rows of supply against demand, and prove their bounds."""
        with self._lock:
            if not self._is_read and self._context.clock.remaining >= READ_SECONDS * self._form.size:
                self._is_read = True
                self._derive()

    def _derive(self) -> None:
        from ..bounds.lagrangian.multipliers import MultiplierSearch
        from ..bounds.lagrangian.subproblem import lagrangian_of
        from ..bounds.supply import least_cost, supply_rows
        from ..structure.network import read_network

        network = read_network(self.root(), self.principals)
        if network is None or not self._context.clock.running:
            return
        self.supply_rows = supply_rows(network)
        self.lagrangian = lagrangian_of(network, self.principals, self.supply_rows)
        self._multiplier_search = self.lagrangian and MultiplierSearch(self.lagrangian)
        for row in self.supply_rows:
            self.rows.add(row, lasts=True)
            bound = least_cost(row, network.root)
            self.supply_bound = max(self.supply_bound, bound)
            self._prove(bound, row.derivation)

    def seek_multipliers(self, ticks: int) -> int:
        """Take the Lagrangian subproblem's multipliers further, and prove their bound. Returns the ticks spent."""
        search, lagrangian = self._multiplier_search, self.lagrangian
        assert search is not None
        assert lagrangian is not None
        spent = search.advance(ticks, self._incumbent.cutoff)
        self._prove(search.bound, lagrangian.derivation)
        if spent and search.settled and self._incumbent.best:
            self.rows.add(lagrangian.row_of(search.settled.of_demands, search.settled.net), lasts=True)
        return spent

    def _prove(self, bound: int, derivation: Derivation) -> None:
        if bound >= self._incumbent.cutoff:
            self.rely_on(derivation)
        self._incumbent.prove(bound, derivation.method, derivations=(derivation,))

    def rely_on(self, derivation: Derivation) -> None:
        """Note that the row of this derivation has ruled something out, so that the proof names it."""
        self.used.setdefault(derivation.method, derivation)
        if self._incumbent.best is None:
            has_top_cost = self._cutoff <= self._form.max_cost  # and any row may have had a part in reaching it
            rows = derivation.rows
            self._context.blame(np.array([MERGED], np.int32) if rows is None or has_top_cost else rows)
