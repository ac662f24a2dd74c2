"""Benders' cuts, for any rows: the duals of one selection's LP relaxation bound the cost of every selection."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Indices, Partial
from ...core.context import Clock
from ..incumbent import Derivation
from ..propagation.propagator import Propagator
from .certificate import Certificate
from .derived_rows import Appraisal, DerivedRow
from .relaxation import Relaxation
from .root_lp import pivot_ticks

METHOD = "cuts from the duals"
BITS = 60  # of the sum of a row's coefficients
SET_UP_PASSES = 30  # over the form, to hand HiGHS a selection and to certify its answer


class DualCuts:
    """Each LP starts from the last one's basis. Each thread needs its own."""

    def __init__(self, root: Propagator, clock: Clock) -> None:
        self._root = root
        self._relaxation = Relaxation(root.form, clock)
        self._relaxation.heed_clock()

    def appraise(self, selection: Indices, cutoff: int, ticks: int) -> Appraisal:
        """It has no row if the LP was not solved in so many ticks."""
        form, values = self._root.form, self._root.values.copy()
        chosen = selection[values[selection >> 1] < 0]
        values[chosen >> 1] = 1 - (chosen & 1)
        relaxed = self._relaxation.solve_within(values, ticks // pivot_ticks(form) + 1)
        spent = relaxed.iterations * pivot_ticks(form) + SET_UP_PASSES * form.size
        if relaxed.ray is not None and relaxed.refuting_rows is not None:
            rows = relaxed.refuting_rows
            derivation = Derivation(METHOD, (form.origin[rows],), np.unique(form.origin[self._root.explain(rows)]))
            return Appraisal(cutoff, _row(relaxed.ray, chosen >> 1, values, derivation, 0), spent)
        if relaxed.certificate is None or relaxed.priced_rows is None:
            return Appraisal(form.offset, None, spent)
        certificate, derivation = relaxed.certificate, Derivation(METHOD, (form.origin[relaxed.priced_rows],), None)
        row = _row(certificate, chosen >> 1, values, derivation, certificate.scale)
        return Appraisal(min(certificate.bound, self._root.cutoff), row, spent)


def _row(
    certificate: Certificate, variables: Indices, values: Partial, derivation: Derivation, scale: int
) -> DerivedRow:
    """The certificate holds for other values too, if each change adds its reduced cost. Rounding only weakens it."""
    variables = variables[certificate.reduced[variables] != 0]
    is_costly = (certificate.reduced[variables] > 0).astype(np.bool_)
    sizes = [abs(int(reduced)) for reduced in certificate.reduced[variables]]
    costliest = certificate.total + sum(
        size for size, saves in zip(sizes, values[variables] != is_costly, strict=True) if saves
    )
    unit = 1 << max(sum(sizes).bit_length() - BITS, 0)
    coefficient = np.array([-(-size // unit) for size in sizes], np.int64)
    literal = np.asarray(2 * variables + is_costly, np.int32)
    return DerivedRow(literal, coefficient, costliest, derivation, scale, unit)
