"""Cutting planes. The LP's point says which to try; each is derived in exact integers from rows that hold."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from ...core.arrays import Floats, Numbers, ranges, segment_sums
from ...core.form import NormalForm, PbRow

LEAST_DEPTH = 1e-3  # by which a cut must miss the point, as a distance
FRACTIONAL = 1e-4
MAX_DEGREE = 10**4  # a cut with a larger one is divided down, which weakens it little and keeps the LP stable
DIVISOR = 2**6 * 3**3 * 5**2 * 7 * 11 * 13  # multipliers with small denominators are whole in this unit
MAX_ROWS = 200  # tried singly in one round
MAX_NODES = 600  # literals in the graph that is searched for cliques


class Separator:
    """Finds cuts that separate a point of the LP from a form without soft rows."""

    def __init__(self, form: NormalForm, point: Floats) -> None:
        self._form = form
        self._value = np.stack([point, 1 - point], axis=1).ravel().clip(0, 1)  # per literal
        self._is_fractional = np.minimum(self._value, 1 - self._value) > FRACTIONAL
        self._slack = segment_sums(form.coefficient, form.start) - form.degree

    def best(self, cuts: Iterable[PbRow | None], most: int) -> list[PbRow]:
        """Return the deepest of the cuts that separate the point, each once."""
        distinct = {cut.literal.tobytes() + cut.coefficient.tobytes(): cut for cut in cuts if cut is not None}
        deep = sorted(((self._depth(cut), at, cut) for at, cut in enumerate(distinct.values())), reverse=True)
        return [cut for depth, _, cut in deep[:most] if depth > LEAST_DEPTH]

    def from_single_rows(self) -> Iterator[PbRow | None]:
        form = self._form
        surplus = np.bincount(form.row_of_entry, form.coefficient * self._value[form.literal], form.rows) - form.degree
        is_open = segment_sums(self._is_fractional[form.literal].astype(np.int64), form.start) > 0
        rows = np.flatnonzero(is_open & (form.largest > 1) & (surplus < 0.5 * form.largest))
        for row in rows[np.argsort(surplus[rows] / form.largest[rows], kind="stable")[:MAX_ROWS]].tolist():
            entries = slice(form.start[row], form.start[row + 1])
            own = PbRow(form.literal[entries], form.coefficient[entries], int(form.degree[row]))
            yield self._cover(own)
            yield _count(own)
            divisors = np.unique(own.coefficient[self._is_fractional[own.literal]])[-4:].tolist()
            yield from self.best((self._rounded(own, divisor) for divisor in divisors if divisor > 1), 1)

    def from_multipliers(self, multipliers: Floats) -> PbRow | None:
        """Derive Gomory's cut from a sum of rows. Each row's surplus is a whole number, so any sign will do."""
        form = self._form
        rows = np.flatnonzero(np.abs(multipliers) * DIVISOR >= 0.5)
        reach = (self._slack[rows] + 2.0 * form.degree[rows]).sum()
        if not len(rows) or reach * DIVISOR * max(np.abs(multipliers).max(), 1) > 2.0**60:
            return None
        weights = np.rint(multipliers[rows] * DIVISOR).astype(np.int64)
        factors, bound = self._sum(rows, weights)
        return self._mixed_rounding(np.arange(form.variables), factors, bound, DIVISOR, (rows, -weights))

    def cliques(self) -> Iterator[PbRow]:
        """Yield clique cuts: sets of literals, any two of which would take more from some row than it can spare."""
        form, value = self._form, self._value
        nodes = np.flatnonzero(self._is_fractional)
        nodes = nodes[np.argsort(-value[nodes], kind="stable")[:MAX_NODES]]
        place = np.full(len(value), -1)
        place[nodes] = np.arange(len(nodes))
        is_large = 2 * form.coefficient > self._slack[form.row_of_entry]
        entries = np.flatnonzero(is_large & (place[form.literal ^ 1] >= 0))
        node, row = place[form.literal[entries] ^ 1], form.row_of_entry[entries]
        first, last = np.searchsorted(row, row), np.searchsorted(row, row, side="right")
        if (last - first).sum() > 100 * MAX_NODES**1.5:
            return
        clashes = np.zeros((len(nodes), len(nodes)), np.bool_)
        clashes[np.repeat(node, last - first), node[ranges(first, last - first)]] = True
        np.fill_diagonal(clashes, False)
        for seed in np.flatnonzero(clashes @ value[nodes] + value[nodes] > 1 + LEAST_DEPTH)[:MAX_ROWS].tolist():
            clique, candidates = [seed], clashes[seed].copy()
            while candidates.any():
                clique.append(int(candidates.argmax()))
                candidates &= clashes[clique[-1]]
            yield PbRow(np.sort(nodes[clique]) ^ 1, np.ones(len(clique), np.int64), len(clique) - 1)

    def _depth(self, cut: PbRow) -> float:
        sizes = cut.coefficient.astype(float)
        return float(cut.degree - sizes @ self._value[cut.literal]) / max(float(np.linalg.norm(sizes)), 1)

    def _cover(self, row: PbRow) -> PbRow | None:
        """Return an extended cover cut: the row cannot lose all of some literals, nor more of any that are as large."""
        order = np.argsort(self._value[row.literal] / row.coefficient, kind="stable")
        slack = row.coefficient.sum() - row.degree
        size = int(np.searchsorted(np.cumsum(row.coefficient[order]), slack, side="right")) + 1
        if size > len(order):
            return None
        members = row.coefficient >= row.coefficient[order[:size]].max()
        members[order[:size]] = True
        count = int(members.sum())
        return PbRow(row.literal[members], np.ones(count, np.int64), count - size + 1)

    def _rounded(self, row: PbRow, divisor: int) -> PbRow | None:
        negated = row.literal & 1
        factors = np.where(negated, -row.coefficient, row.coefficient)
        bound = row.degree - int(row.coefficient @ negated)
        return self._mixed_rounding(row.literal >> 1, factors, bound, divisor, None)

    def _sum(self, rows: Numbers, weights: Numbers) -> tuple[Numbers, int]:
        """Return a weighted sum of rows, as a factor for each variable and a right side."""
        form = self._form
        length = form.start[rows + 1] - form.start[rows]
        entries = ranges(form.start[rows], length)
        by_literal = np.zeros(2 * form.variables, np.int64)
        np.add.at(by_literal, form.literal[entries], form.coefficient[entries] * np.repeat(weights, length))
        return by_literal[0::2] - by_literal[1::2], int(weights @ form.degree[rows]) - int(by_literal[1::2].sum())

    def _mixed_rounding(
        self, variable: Numbers, factors: Numbers, bound: int, divisor: int, surpluses: tuple[Numbers, Numbers] | None
    ) -> PbRow | None:
        """Derive the mixed-integer rounding cut of `factors @ variables + (rows' surpluses) >= bound`.

        Each variable is counted from the bound that the point is nearer to.
        """
        sign = np.where(self._value[2 * variable] > 0.5, -1, 1)
        bound -= int(factors[sign < 0].sum())
        rest = bound % divisor
        if not divisor < 100 * rest < 99 * divisor:
            return None

        def rounded(numbers: Numbers) -> Numbers:
            return numbers // divisor * rest + np.minimum(numbers % divisor, rest)

        factors = sign * rounded(sign * factors)
        bound = rest * (bound // divisor + 1) + int(factors[sign < 0].sum())
        if surpluses is not None:
            more, more_bound = self._sum(surpluses[0], rounded(surpluses[1]))
            factors, bound = factors + more, bound + more_bound
        degree = bound - int(factors[factors < 0].sum())
        return self._tidied(2 * variable + (factors < 0), np.abs(factors), degree, rest)

    def _tidied(self, literal: Numbers, coefficient: Numbers, degree: int, unit: int) -> PbRow | None:
        """Give away the terms that are only noise, divide and saturate. `unit` is what the cut gains on the point."""
        is_noise = coefficient * MAX_DEGREE < unit
        degree -= int(coefficient[is_noise].sum())
        if degree <= 0 or is_noise.all():
            return None
        literal, coefficient = literal[~is_noise], np.minimum(coefficient[~is_noise], degree)
        divisor = max(int(np.gcd.reduce(coefficient)), min(unit, degree) // MAX_DEGREE)
        coefficient = -(-coefficient // divisor)
        return PbRow(literal, coefficient, -(-degree // divisor)) if coefficient.max() < MAX_DEGREE**2 else None


def _count(row: PbRow) -> PbRow:
    """Return the cardinality row that this row implies: it needs at least as many literals as of its largest."""
    fewest = int(np.searchsorted(np.cumsum(np.sort(row.coefficient)[::-1]), row.degree)) + 1
    return PbRow(row.literal, np.ones(len(row.literal), np.int64), fewest)
