"""A small LP for HiGHS, whose answer is only a suggestion: the caller verifies it in fractions."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..core.limits import MAX_MAGNITUDE
from ..modelling.sums import Range, Sum

MAX_TERMS = 200_000  # a larger LP takes more than its answer is worth
LP_SECONDS = 1
MAX_DENOMINATOR = 10**6  # the true values cancel exactly, and are mostly such simple fractions


class Suggestion(NamedTuple):
    """What the LP gave. Both parts are empty if it is too large, unbounded or unfinished.

    Attributes:
        values: The atoms' values at the optimum.
        multipliers: By row, the duals, or else the Farkas proof that the rows conflict.
    """

    values: dict[int, float]
    multipliers: dict[int, float]


def maximise(target: Sum, surpluses: Sequence[Sum], ranges: dict[int, Range]) -> Suggestion:
    """Maximise the target, with no surplus negative and each atom within its range."""
    if not 0 < sum(len(surplus.terms) for surplus in surpluses) <= MAX_TERMS:
        return Suggestion({}, {})
    highs, found = _lp(target, surpluses, ranges), list[Suggestion]()
    # HiGHS would fix the size of the calling thread's pool. An executor takes no work once the main thread has ended.
    aside = threading.Thread(target=lambda: found.append(_run(highs, list(ranges))))
    aside.start()
    aside.join()
    return found[0]


def as_fractions(floats: dict[int, float]) -> dict[int, Fraction]:
    """The simple fractions nearest to those of some suggested numbers that are not 0."""
    return {key: Fraction(value).limit_denominator(MAX_DENOMINATOR) for key, value in floats.items() if value}


def _lp(target: Sum, surpluses: Sequence[Sum], ranges: dict[int, Range]) -> Any:
    import highspy

    column_of, gains = {atom: at for at, atom in enumerate(ranges)}, dict(target.terms)
    ends = np.array(list(ranges.values()), object).clip(-MAX_MAGNITUDE, MAX_MAGNITUDE).astype(float)
    ends[np.abs(ends) >= MAX_MAGNITUDE] *= np.inf
    terms = [(column_of[atom], factor) for surplus in surpluses for atom, factor in surplus.terms]
    columns, factors = np.array(terms, float).T
    highs: Any = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "presolve": "off", "time_limit": LP_SECONDS}.items():
        highs.setOptionValue(name, value)
    highs.addVars(len(ranges), *ends.T.copy())
    highs.changeColsCost(len(ranges), np.arange(len(ranges)), np.array([-gains.get(atom, 0) for atom in ranges], float))
    lower = np.array([-surplus.constant for surplus in surpluses], float)
    starts = np.cumsum([0, *(len(surplus.terms) for surplus in surpluses[:-1])])
    highs.addRows(
        len(lower), lower, np.full(len(lower), np.inf), len(terms), starts, columns.astype(int), factors.copy()
    )
    return highs


def _run(highs: Any, atoms: list[int]) -> Suggestion:
    highs.run()
    status, solution = highs.getModelStatus().name, highs.getSolution()
    if status == "kInfeasible":
        ray = np.abs(np.nan_to_num(highs.getDualRay()[-1]))
        return Suggestion({}, dict(enumerate(ray / (ray.max(initial=0) or 1))))
    if status != "kOptimal":
        return Suggestion({}, {})
    values, duals = zip(atoms, solution.col_value, strict=True), enumerate(map(abs, solution.row_dual))
    return Suggestion(dict(values), dict(duals))
