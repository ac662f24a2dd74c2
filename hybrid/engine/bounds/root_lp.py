"""The LP at the root of the tree: solved a slice at a time, and then tightened by rounds of cuts."""

from __future__ import annotations

import itertools

import numpy as np

from ...core.arrays import UNSET
from ...core.context import Context
from ...core.form import NormalForm
from ..incumbent import Incumbent
from .cuts import Separator
from .relaxation import Relaxation, Relaxed

MAX_ROUNDS = 60  # so that slow but steady cuts still leave the tree some time
STALLED_ROUNDS = 4  # that together close less than LEAST_GAIN of the gap, after which the cuts end
LEAST_GAIN = 0.01
CUTS_PER_ROUND = 100  # more make the next LP slower than they make it tighter
TABLEAU_ROWS = 50  # each costs a pass over the rows
ROUND_TICKS = 5_000_000  # Python's part of a round


def pivot_ticks(form: NormalForm) -> int:
    return 2000 + 10 * form.rows + len(form.literal) // 3


class RootLp:
    """The cutting-plane loop, for a form without soft rows. When it is `done`, `form` has the cuts that bind."""

    def __init__(self, form: NormalForm, incumbent: Incumbent, context: Context) -> None:
        self.form = form
        self.latest: Relaxed | None = None
        self.done = False
        self._own = form
        self._incumbent = incumbent
        self._context = context
        self._relaxation = Relaxation(form, context.clock)
        self._relaxation.heed_clock()
        self._values: list[float] = []
        self._unfinished = 0  # pivots

    def advance(self, ticks: int) -> int:
        relaxation, incumbent = self._relaxation, self._incumbent
        free = np.full(self.form.variables, UNSET, np.int8)
        # Each pause costs simplex its perturbation and its weights, so the slices grow.
        relaxed = relaxation.solve_within(free, 100 + self._unfinished + 8 * ticks // pivot_ticks(relaxation.form))
        self._unfinished = (self._unfinished + relaxed.iterations) * relaxed.paused
        spent = relaxed.iterations * pivot_ticks(relaxation.form) + 20 * relaxation.form.size
        if relaxed.refuting_rows is not None:
            self._context.blame(relaxation.form.origin[relaxed.refuting_rows])
            incumbent.prove(incumbent.cutoff, "the LP relaxation")
        if relaxed.certificate is None or relaxed.point is None:
            self.done = not relaxed.paused
            return spent
        self.latest = relaxed
        if relaxed.certificate.bound >= incumbent.cutoff and incumbent.best is None:
            self._context.blame(relaxation.form.origin)
        method = "the LP relaxation with cuts" if self._values else "the LP relaxation"
        incumbent.prove(relaxed.certificate.bound, method)
        self._values.append(relaxed.certificate.total / relaxed.certificate.scale)
        cuts = []
        if not (incumbent.settled or self._has_stalled()):
            separator = Separator(relaxation.form, relaxed.point)
            sums = map(separator.from_multipliers, relaxation.tableau_rows(relaxed.point, TABLEAU_ROWS))
            candidates = itertools.chain(separator.from_single_rows(), separator.cliques(), sums)
            cuts = separator.best(candidates, CUTS_PER_ROUND)
            # Dense cuts must not make the LP many times as slow.
            room = max(len(self._own.literal) // 2, 10_000)
            sizes = itertools.accumulate(len(cut.literal) for cut in cuts)
            cuts = [cut for cut, size in zip(cuts, sizes, strict=True) if size <= room]
        relaxation.drop_idle_rows(self._own.rows)
        self.form, self.done = relaxation.form, not cuts
        if cuts:
            relaxation.add_cuts(cuts)
        return spent + ROUND_TICKS + 100 * relaxation.form.size

    def _has_stalled(self) -> bool:
        if len(self._values) <= STALLED_ROUNDS:
            return False
        gain, earlier = self._values[-1] - self._values[-1 - STALLED_ROUNDS], self._values[-1 - STALLED_ROUNDS]
        gap = min(self._incumbent.cutoff - earlier, 0.1 * abs(earlier) + 1)
        return gain < LEAST_GAIN * gap or len(self._values) > MAX_ROUNDS
