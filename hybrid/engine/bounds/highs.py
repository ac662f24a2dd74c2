"""Runs HiGHS so that it heeds the solve's clock, and disturbs neither Ctrl-C nor the caller's own use of it."""

from __future__ import annotations

import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Mask
from ...core.context import THREAD_NAME, Clock
from ...core.form import NormalForm
from ..propagation.residual import system_of
from .certificate import LinearProgram

POLL_SECONDS = 0.02
GRACE_SECONDS = 0.15  # for HiGHS to stop by itself, as it nearly always does
LARGEST_COST = 1e4  # HiGHS refuses very large numbers, so it sees each row and the cost scaled down


class Highs:
    """A HiGHS instance with one form loaded. Use `api` for everything but running it."""

    def __init__(self, form: NormalForm, program: LinearProgram, clock: Clock, *, integral: bool = False) -> None:
        import highspy

        self._clock = clock
        self.row_scale = 1 / np.maximum(form.largest, 1)
        sizes = np.abs(program.cost[program.cost != 0])
        # Costs that span many orders must not all but the largest fall below the tolerances.
        self.cost_scale = 1 / max(
            min(sizes.max(initial=0) / LARGEST_COST, sizes.min(initial=2**62)), sizes.max(initial=0) / 1e12, 1
        )
        api: Any = highspy.Highs()
        self.api = api
        self.set(output_flag=False, threads=1)
        columns = len(program.cost)
        is_integer: NDArray[np.int32] = np.full(columns, integral, np.int32)
        self.api.passModel(
            columns,
            form.rows,
            len(program.row),
            highspy.MatrixFormat.kColwise,
            highspy.ObjSense.kMinimize,
            0.0,
            program.cost * self.cost_scale,
            np.zeros(columns),
            program.upper.astype(float),
            program.right * self.row_scale,
            np.full(form.rows, np.inf),
            program.start,
            program.row,
            program.coefficient * self.row_scale[program.row],
            is_integer,
        )

    def add_last_rows(self, form: NormalForm, count: int) -> None:
        """Load the last rows of a form that has grown by so many hard ones."""
        added = system_of(form.only(np.arange(form.rows) >= form.rows - count))
        self.row_scale = 1 / np.maximum(form.largest, 1)
        scale = self.row_scale[-count:]
        factors = added.coefficient * np.repeat(scale, np.diff(added.start))
        bounds = added.lower * scale, np.full(count, np.inf)
        self.api.addRows(count, *bounds, len(factors), added.start[:-1], added.variable, factors)

    def drop_rows(self, dropped: Mask) -> None:
        self.api.deleteRows(int(dropped.sum()), np.flatnonzero(dropped).astype(np.int32))
        self.row_scale = self.row_scale[~dropped]

    def set(self, **options: object) -> None:
        for name, value in options.items():
            self.api.setOptionValue(name, value)

    def stop_with_clock(self, *callbacks: Any) -> None:
        clock = self._clock
        for callback in callbacks:
            callback.subscribe(lambda event: None if clock.running else event.interrupt())

    def run(self) -> str:
        """Solve an LP, and return the name of the status.

        HiGHS runs only on our own threads. On the caller's it would swallow Ctrl-C in its callbacks, and fix the
        size of that thread's pool for the caller's own use of it.
        """
        self.set(time_limit=self.api.getRunTime() + self._clock.remaining)  # its clock sums all runs
        if threading.current_thread().name == THREAD_NAME:
            self.api.run()
        else:
            self._run_aside(None)
        return str(self.api.getModelStatus().name)

    def run_mip(self, seconds: float) -> str | None:
        """Solve a MIP, and return the name of the status.

        Return None if the solve has stopped while HiGHS was in a round of cuts, where it heeds nothing for seconds. It
        is then left to end that round on its own thread.
        """
        self.set(time_limit=min(self._clock.remaining, seconds))
        self.stop_with_clock(self.api.cbMipInterrupt)
        return str(self.api.getModelStatus().name) if self._run_aside(GRACE_SECONDS) else None

    def _run_aside(self, grace: float | None) -> bool:
        done = threading.Event()  # a join that Ctrl-C has broken off cannot be taken up again

        def run() -> None:
            try:
                self.api.run()
            finally:
                done.set()

        thread = threading.Thread(target=run, name=THREAD_NAME, daemon=False)  # Python must not exit under HiGHS
        try:
            thread.start()
            while not done.wait(POLL_SECONDS) and self._clock.running:
                pass
        except BaseException:
            self._clock.stop("interrupt")
            raise
        finally:
            if thread.ident is not None:
                thread.join(grace)
        return done.is_set()
