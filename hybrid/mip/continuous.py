"""Tries the rules for continuous columns in turn, until none is open."""

from __future__ import annotations

import math
from collections.abc import Iterable

from ..errors import UnsupportedError
from .equalities import define, substitute, substitute_back
from .extremes import take_extreme, take_pinned
from .problem import LinearProblem
from .reduction import Reduction
from .shares import make_shares_whole
from .slacks import fill_slacks

RULES = (define, fill_slacks, take_extreme, take_pinned)  # for one column; the simplest outcome first
MAX_FILL = 2_000_000  # terms that substitution may write: some seconds, after which it is surely a flow


def settle_continuous(reduction: Reduction, problem: LinearProblem) -> None:
    """Apply the reductions while they settle columns. Shares go first, since the others could hide their network."""
    count = math.inf
    while 0 < len(reduction.open) < count:
        count = len(reduction.open)
        make_shares_whole(reduction)
        _apply_rules(reduction, reduction.open)
        if len(reduction.open) == count:
            _substitute_equalities(reduction)
    if reduction.open:
        raise UnsupportedError(_refusal(problem, next(iter(reduction.open))))
    substitute_back(reduction)


def _apply_rules(reduction: Reduction, names: Iterable[str]) -> None:
    while names := list(names):
        reduction.touched.clear()
        for name in names:
            any(name in reduction.open and rule(reduction, name) for rule in RULES)
        names = _touched(reduction)


def _touched(reduction: Reduction) -> Iterable[str]:
    return dict.fromkeys(name for at in sorted(reduction.touched) for name in reduction.open_in.get(at, ()))


def _substitute_equalities(reduction: Reduction) -> None:
    written = 0
    for at in sorted(reduction.open_in):
        row, names = reduction.rows[at], list(reduction.open_in.get(at, ()))
        if row and row.is_equality and names and written < MAX_FILL:
            written += substitute(reduction, at)
            _apply_rules(reduction, names)


def _refusal(problem: LinearProblem, name: str) -> str:
    loose = {own.name for own in problem.columns.values() if own.is_loose} - {name}
    neighbours = ((row, other) for row in problem.rows if name in row.terms for other in row.terms if other in loose)
    why = next((f"it trades off against {other} in {row.name}" for row, other in neighbours), "no row always limits it")
    return (
        f"{name} is continuous, and its value does not follow from the whole-number variables: {why}. "
        "Declare it integer if it is, or use a MIP solver such as HiGHS"
    )
