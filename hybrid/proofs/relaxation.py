"""The LP relaxation, solved by HiGHS. Nothing that HiGHS says is believed without a certificate."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..core.context import Clock
from ..core.form import UNSET, Indices, NormalForm, Partial
from .certificate import Certificate, Floats, LinearProgram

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
        import highspy

        self._clock = clock
        self._program = program = LinearProgram(form)
        self._values = np.full(form.variables, UNSET, np.int8)
        # HiGHS refuses very large numbers, so it sees each row and the cost scaled down.
        self._row_scale = 1 / np.maximum(form.largest, 1)
        self._cost_scale = 1 / max(float(np.abs(program.cost).max(initial=0)) / 1e4, 1)
        highs: Any = highspy.Highs()
        self._highs = highs
        self._set(output_flag=False, presolve="off", threads=1)
        columns = len(program.cost)
        highs.passModel(
            columns,
            form.rows,
            len(program.row),
            highspy.MatrixFormat.kColwise,
            highspy.ObjSense.kMinimize,
            0.0,
            program.cost * self._cost_scale,
            np.zeros(columns),
            program.upper.astype(float),
            program.right * self._row_scale,
            np.full(form.rows, np.inf),
            program.start,
            program.row,
            program.coefficient * self._row_scale[program.row],
            np.zeros(columns, np.int32),
        )

    def solve_whole(self) -> Relaxed:
        """Solve by the interior-point method, which is many times faster on large systems."""

        def interrupt_if_stopped(event: Any) -> None:
            if not clock.running:
                event.interrupt()

        clock = self._clock
        self._highs.cbIpmInterrupt.subscribe(interrupt_if_stopped)
        self._highs.cbSimplexInterrupt.subscribe(interrupt_if_stopped)
        self._set(solver="ipm", run_crossover="off")
        status = self._run()
        if status != "kOptimal" and clock.running:
            self._set(solver="simplex")  # only simplex leaves a ray behind
            status = self._run()
        return self._read(status)

    def solve_within(self, values: Partial, iterations: int) -> Relaxed:
        """Solve with these variables fixed, by dual simplex from the last basis."""
        changed = np.flatnonzero(values != self._values).astype(np.int32)
        if len(changed):
            now = self._values[changed] = values[changed]
            self._highs.changeColsBounds(len(changed), changed, (now == 1) * 1.0, (now != 0) * 1.0)
        self._set(simplex_iteration_limit=iterations)
        return self._read(self._run())

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _run(self) -> str:
        self._set(time_limit=self._highs.getRunTime() + self._clock.remaining)  # its clock sums all runs
        if self._highs.run().name == "kError" and self._highs.getModelStatus().name == "kNotset":
            self._set(threads=0)  # the caller's own use of HiGHS has fixed this thread's pool size
            self._highs.run()
        return str(self._highs.getModelStatus().name)

    def _read(self, status: str) -> Relaxed:
        iterations = max(self._highs.getInfoValue("simplex_iteration_count")[1], 0)
        if status == "kOptimal":
            solution = self._highs.getSolution()
            duals = np.array(solution.row_dual) * self._row_scale / self._cost_scale
            point = np.array(solution.col_value)[: len(self._values)]
            return Relaxed(iterations, point, self._program.certify(duals, self._values))
        if status == "kInfeasible":
            _, exists, ray = self._highs.getDualRay()
            if exists and np.any(ray):
                ray = ray / np.abs(ray).max() * self._row_scale
                if self._program.certify(ray, self._values, ray=True).total > 0:
                    return Relaxed(iterations, refuting_rows=np.flatnonzero(ray > 0).astype(np.int32))
        return Relaxed(iterations, paused=status in ("kIterationLimit", "kTimeLimit"))
