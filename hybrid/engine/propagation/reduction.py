"""What is left of a form under a propagated partial assignment."""

import cython
import numpy as np
from cython.cimports.hybrid.core.views import Ints, Long, Longs, Trits
from cython.cimports.hybrid.engine.propagation.propagator import Propagator

from ...core.arrays import Indices, Partial
from ...core.form import NormalForm


@cython.final
@cython.cclass
class ResidualBuilder:
    """Drops the satisfied rows, and fixes the pure literals: those that no remaining row or cost opposes."""

    source: Propagator
    value: Trits
    missing: Longs  # what each row still needs from its free literals
    occurrences: Ints  # how many unsatisfied rows hold each literal
    pending: Ints
    pending_count: cython.int

    def __init__(self, source: Propagator) -> None:
        self.source = source
        self.value = source.values.copy()
        self.missing = np.empty(source.form.rows, np.int64)
        self.occurrences = source.form.helps_unwritten().astype(np.int32)
        self.pending = np.empty(source.form.variables, np.int32)
        self.pending_count = 0
        with cython.nogil:
            self._count_occurrences()
            self._fix_pure_literals()

    def extract(self) -> tuple[NormalForm, Indices, Partial]:
        """Return the residual form, the variable behind each of its variables, and the values of all the others."""
        form: NormalForm = self.source.form
        values = np.asarray(self.value)
        kept = np.flatnonzero(values < 0).astype(np.int32)
        renamed: Ints = np.cumsum(values < 0, dtype=np.int32) - np.int32(1)
        live = np.flatnonzero(np.asarray(self.missing) > 0).astype(np.int32)
        entries = int((form.start[live + 1] - form.start[live]).sum())
        starts, literals = np.zeros(len(live) + 1, np.int32), np.empty(entries, np.int32)
        coefficients, degrees = np.empty(entries, np.int64), np.empty(len(live), np.int64)
        row_at: Ints = live
        start: Ints = starts
        literal: Ints = literals
        coefficient: Longs = coefficients
        degree: Longs = degrees
        source = self.source
        offset: Long = source.incurred_cost
        rows: cython.int = 0
        size: cython.int = 0
        divisor: Long
        with cython.nogil:
            for index in range(len(row_at)):
                row = row_at[index]
                # The incurred cost has charged for a soft row's certain shortfall; only the rest is open.
                certain = max(-source.slack[row], 0)
                missing = self.missing[row] - certain
                if missing <= 0 or (certain and source.once[row]):
                    continue
                divisor = 1 if source.weight[row] and not source.once[row] else 0
                for entry in range(source.start[row], source.start[row + 1]):
                    old = source.literal[entry]
                    if self.value[old >> 1] < 0:
                        literal[size] = 2 * renamed[old >> 1] + (old & 1)
                        coefficient[size] = min(source.coefficient[entry], missing)
                        if divisor != 1:
                            divisor = _gcd(divisor, coefficient[size])
                        size += 1
                if divisor > 1:
                    missing = (missing + divisor - 1) // divisor
                    for entry in range(start[rows], size):
                        coefficient[entry] //= divisor
                row_at[rows] = row
                degree[rows] = missing
                rows += 1
                start[rows] = size
        live = live[:rows]
        residual = NormalForm(
            starts[: rows + 1],
            literals[:size],
            coefficients[:size],
            degrees[:rows],
            form.weight[live],
            form.once[live],
            form.origin[live],
            form.cost.reshape(-1, 2)[kept].ravel(),
            offset,
        )
        return residual, kept, values

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _count_occurrences(self) -> cython.void:
        for row in range(len(self.missing)):
            missing = self.source.degree[row]
            for entry in range(self.source.start[row], self.source.start[row + 1]):
                literal = self.source.literal[entry]
                if self.value[literal >> 1] == 1 - (literal & 1):
                    missing -= self.source.coefficient[entry]
            self.missing[row] = missing
            if missing > 0:
                for entry in range(self.source.start[row], self.source.start[row + 1]):
                    self.occurrences[self.source.literal[entry]] += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fix_if_pure(self, literal: cython.int) -> cython.void:
        variable = literal >> 1
        if self.value[variable] < 0 and self.occurrences[literal ^ 1] == 0 and self.source.cost[literal] == 0:
            self.value[variable] = 1 - (literal & 1)
            self.pending[self.pending_count] = literal
            self.pending_count += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fix_pure_literals(self) -> cython.void:
        for variable in range(len(self.value)):
            self._fix_if_pure(2 * variable + 1)
            self._fix_if_pure(2 * variable)
        while self.pending_count:
            self.pending_count -= 1
            literal = self.pending[self.pending_count]
            if self.occurrences[literal] == 0:
                continue
            for place in range(self.source.column_start[literal], self.source.column_start[literal + 1]):
                row = self.source.column_row[place]
                if self.missing[row] <= 0:
                    continue
                self.missing[row] -= self.source.column_coefficient[place]
                if self.missing[row] <= 0:
                    for entry in range(self.source.start[row], self.source.start[row + 1]):
                        self.occurrences[self.source.literal[entry]] -= 1
                        self._fix_if_pure(self.source.literal[entry] ^ 1)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _gcd(a: Long, b: Long) -> Long:
    while b:
        a, b = b, a % b
    return a
