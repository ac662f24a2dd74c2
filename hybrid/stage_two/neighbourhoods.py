"""The two stages without named principals: fix most variables, propagate, and search what is left."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..core.form import NormalForm, Values, literals_of
from ..proofs.relaxation import Relaxed
from ..propagation.incumbent import Incumbent, Relay
from ..propagation.propagator import Propagator
from ..propagation.residual import Residual

# Searches (form, incumbent, ticks, seed) and returns the ticks spent.
Searcher = Callable[[NormalForm, Incumbent, int, int], int]
BUDGET = 12_000_000
SET_UP_TICKS = 400_000


class NeighbourhoodArm:
    """Frees the variables that the LP is least sure of, or a connected patch of the incumbent.

    Each kind of neighbourhood grows when it is searched to the end, and shrinks when it is not.
    """

    def __init__(
        self, form: NormalForm, incumbent: Incumbent, seed: int, root_lp: Callable[[], Relaxed | None], search: Searcher
    ) -> None:
        self._form = form
        self._incumbent = incumbent
        self._random = np.random.default_rng(seed)
        self._root_lp = root_lp
        self._search = search
        self._state = Propagator(form, form.ceiling + 1)
        self._consistent = self._state.start_up()
        self._root_depth = self._state.depth
        self._sizes = dict.fromkeys((False, True), min(200.0, form.variables / 3))

    def advance(self, ticks: int) -> int | None:
        best, relaxed, state = self._incumbent.best, self._root_lp(), self._state
        by_lp = relaxed is not None and (best is None or self._random.random() < 0.6)
        size = int(self._sizes[by_lp]) + 1
        if not self._consistent:
            return None
        if by_lp and relaxed is not None:
            values, kept = self._sure_by_lp(relaxed, size)
        elif best is not None:
            values, kept = best.values, np.flatnonzero(~self._patch(size))
        else:
            return 10 * ticks  # nothing to go on yet
        spent, settled = SET_UP_TICKS + 10 * self._form.size, True
        state.undo(self._root_depth)
        if state.dive(literals_of(values, kept)):
            residual = Residual.of(state)
            local = Relay(residual, self._incumbent, assumes=True)
            if not local.settled:
                spent += self._search(residual.form, local, BUDGET, int(self._random.integers(2**63)))
            settled = local.settled
        self._sizes[by_lp] = min(max(size * (1.1 if settled else 0.85), 10), self._form.variables)
        return spent

    def _sure_by_lp(self, relaxed: Relaxed, size: int) -> tuple[Values, NDArray[np.intp]]:
        """The variables with high reduced costs on which the LP and the incumbent agree, surest first."""
        assert relaxed.point is not None
        assert relaxed.certificate is not None
        best = self._incumbent.best
        values = np.rint(relaxed.point).astype(np.uint8) if best is None else best.values
        reduced = np.abs(relaxed.certificate.reduced[: len(values)].astype(float))
        sureness = (reduced + 0.05 * reduced.mean() + 1) * self._random.exponential(size=len(values))
        sureness[np.abs(relaxed.point - values) > 0.01] *= 0.01
        return values, np.argsort(sureness)[size:][::-1]

    def _patch(self, size: int) -> NDArray[np.bool_]:
        """About `size` variables that rows connect, spreading from a random one."""
        form, columns = self._form, self._form.columns
        inside = np.zeros(form.variables, np.bool_)
        visited = np.zeros(form.rows, np.bool_)
        queue: list[int] = []
        reach = max(size // 4, 8)  # one long row must not fill the patch
        for position in range(size):
            if len(queue) >= size:
                break
            if position == len(queue):
                queue.append(int(self._random.integers(form.variables)))
                inside[queue[-1]] = True
            variable = queue[position]
            rows = columns.row[columns.start[2 * variable] : columns.start[2 * variable + 2]]
            for row in self._random.permutation(rows[~visited[rows]])[:4]:
                visited[row] = True
                others = form.literal[form.start[row] : form.start[row + 1]] >> 1
                others = self._random.permutation(others[~inside[others]])[:reach]
                inside[others] = True
                queue += others.tolist()
        return inside
