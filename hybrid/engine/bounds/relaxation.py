"""The LP relaxation, solved by HiGHS. Nothing that HiGHS says is believed without a certificate."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...core.arrays import UNSET, Floats, Indices, Partial
from ...core.context import Clock
from ...core.form import NormalForm, PbRow
from .certificate import Certificate, LinearProgram
from .highs import Highs

IDLE = 1e-5  # of surplus, in a row scaled to coefficients of at most 1
MAX_SIZE = 3_000_000  # beyond this, an LP costs far more memory and time than the search itself


class Relaxed(NamedTuple):
    """The outcome of one LP solve. With none of `certificate`, `refuting_rows` and `paused`, it says nothing."""

    iterations: int
    point: Floats | None = None
    certificate: Certificate | None = None
    refuting_rows: Indices | None = None
    paused: bool = False


class Relaxation:
    def __init__(self, form: NormalForm, clock: Clock) -> None:
        self._clock = clock
        self.form = form
        self._program = LinearProgram(form)
        self._values = np.full(form.variables, UNSET, np.int8)
        self._highs = Highs(form, self._program, clock)
        self._highs.set(presolve="off")

    def heed_clock(self) -> None:
        """Let HiGHS stop when the clock does. Short solves are quicker without those callbacks."""
        self._highs.stop_with_clock(self._highs.api.cbIpmInterrupt, self._highs.api.cbSimplexInterrupt)

    def solve_whole(self) -> Relaxed:
        """Solve by the interior-point method, which is many times faster on large systems."""
        self.heed_clock()
        self._highs.set(solver="ipm", run_crossover="off")
        status = self._highs.run()
        if status != "kOptimal" and self._clock.running:
            self._highs.set(solver="simplex")  # only simplex leaves a ray behind
            status = self._highs.run()
        return self._read(status)

    def solve_within(self, values: Partial, iterations: int) -> Relaxed:
        """Solve with these variables fixed, by dual simplex from the last basis."""
        changed = np.flatnonzero(values != self._values).astype(np.int32)
        if len(changed):
            now = self._values[changed] = values[changed]
            self._highs.api.changeColsBounds(len(changed), changed, (now == 1) * 1.0, (now != 0) * 1.0)
        self._highs.set(simplex_iteration_limit=iterations)
        return self._read(self._highs.run())

    def add_cuts(self, cuts: list[PbRow]) -> None:
        """Add rows to the LP. The basis stays, so that the next solve starts from it."""
        self.form = self.form.with_rows(cuts)
        self._program = LinearProgram(self.form)
        self._highs.add_last_rows(self.form, len(cuts))

    def drop_idle_rows(self, first: int) -> None:
        """Drop those rows from `first` on that the last solution left slack."""
        surplus = np.array(self._highs.api.getSolution().row_value) - self._program.right * self._highs.row_scale
        is_idle = (surplus > IDLE) & (np.arange(self.form.rows) >= first)
        if is_idle.any():
            self.form = self.form.only(~is_idle)
            self._program = LinearProgram(self.form)
            self._highs.drop_rows(is_idle)

    def tableau_rows(self, point: Floats, most: int) -> Iterator[Floats]:
        """Yield the simplex tableau's rows of the most fractional variables, each as multipliers of the rows."""
        basic = np.asarray(self._highs.api.getBasicVariables()[1])
        places = np.flatnonzero((basic >= 0) & (basic < len(point)))
        distance = np.abs(point[basic[places]] - 0.5)
        count = min(most, np.count_nonzero(distance < 0.48))
        for place in places[np.argsort(distance, kind="stable")[:count]].tolist():
            yield np.asarray(self._highs.api.getBasisInverseRow(place)[1]) * self._highs.row_scale

    def _read(self, status: str) -> Relaxed:
        iterations = max(self._highs.api.getInfoValue("simplex_iteration_count")[1], 0)
        if status == "kOptimal":
            solution = self._highs.api.getSolution()
            duals = np.array(solution.row_dual) * self._highs.row_scale / self._highs.cost_scale
            point = np.array(solution.col_value)[: len(self._values)]
            return Relaxed(iterations, point, self._program.certify(duals, self._values))
        if status == "kInfeasible":
            _, exists, ray = self._highs.api.getDualRay()
            if exists and np.any(ray):
                ray = ray / np.abs(ray).max() * self._highs.row_scale
                if self._program.certify(ray, self._values, ray=True).total > 0:
                    return Relaxed(iterations, refuting_rows=np.flatnonzero(ray > 0).astype(np.int32))
        return Relaxed(iterations, paused=status in ("kIterationLimit", "kTimeLimit", "kInterrupt"))
