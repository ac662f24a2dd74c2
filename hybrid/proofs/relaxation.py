"""The LP relaxation, solved by HiGHS. Nothing that HiGHS says is believed without a certificate."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..core.context import Clock
from ..core.form import UNSET, Indices, NormalForm, Partial
from .certificate import Certificate, Floats, LinearProgram
from .highs import Highs

MAX_SIZE = 3_000_000  # beyond this, an LP costs far more memory and time than the search itself


class Relaxed(NamedTuple):
    """One LP solve. With none of `certificate`, `refuting_rows` and `paused`, it told us nothing."""

    iterations: int
    point: Floats | None = None
    certificate: Certificate | None = None
    refuting_rows: Indices | None = None
    paused: bool = False


class Relaxation:
    def __init__(self, form: NormalForm, clock: Clock) -> None:
        self._clock = clock
        self._program = LinearProgram(form)
        self._values = np.full(form.variables, UNSET, np.int8)
        self._highs = Highs(form, self._program, clock)
        self._highs.set(presolve="off")

    def solve_whole(self) -> Relaxed:
        """Solve by the interior-point method, which is many times faster on large systems."""
        clock = self._clock
        self._highs.stop_with_clock(self._highs.api.cbIpmInterrupt, self._highs.api.cbSimplexInterrupt)
        self._highs.set(solver="ipm", run_crossover="off")
        status = self._highs.run()
        if status != "kOptimal" and clock.running:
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
        return Relaxed(iterations, paused=status in ("kIterationLimit", "kTimeLimit"))
