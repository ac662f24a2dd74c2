"""Solves a program for another library, and says how that ended in the terms that they all have."""

from __future__ import annotations

import enum
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..core.context import Clock
from ..modelling.reals import plain
from ..result import Result, Status
from ..solving.options import check_options
from .problem import LinearProblem
from .rays import improving_ray
from .reduction import UnboundedError
from .translation import Translation


class MipEnding(enum.Enum):
    OPTIMAL = enum.auto()  # or solved, with no objective
    WITHIN_GAP = enum.auto()
    INFEASIBLE = enum.auto()
    UNBOUNDED = enum.auto()
    TIME_LIMIT = enum.auto()
    INTERRUPTED = enum.auto()
    UNPROVED = enum.auto()  # it has stopped by itself


class MipAnswer(NamedTuple):
    ending: MipEnding
    result: Result
    values: dict[str, float] | None
    cause: str | None = None  # why it is unbounded

    def summary(self) -> str:
        return "\n".join(filter(None, [self.result.summary(), self.cause]))


_STOPS = {
    "gap": MipEnding.WITHIN_GAP,
    "time limit": MipEnding.TIME_LIMIT,
    **dict.fromkeys(("interrupt", "cancel", "callback"), MipEnding.INTERRUPTED),
}


def solve_linear(
    problem: LinearProblem, start: Mapping[str, float], options: dict[str, Any], spent: float
) -> MipAnswer:
    """Translate a program and solve it. The time limit covers both, and the seconds that were spent before."""
    clock = Clock(check_options(options).time_limit - spent)
    try:
        translation, unbounded_gain = _bounded(problem), None
    except UnboundedError as error:  # it remains to find out whether there is any solution
        translation, unbounded_gain = Translation(LinearProblem(problem.columns, problem.rows)), str(error)
    result = translation.model.solve(**options | {"time_limit": clock.remaining, "hint": translation.hint(start)})
    if result.solution is None:
        return MipAnswer(MipEnding.INFEASIBLE if result.status is Status.INFEASIBLE else _stop(result), result, None)
    if unbounded_gain:
        return MipAnswer(MipEnding.UNBOUNDED, result, None, unbounded_gain)
    values = {name: plain(value) for name, value in translation.verified_values(result.solution._point).items()}
    is_final = result.status is Status.OPTIMAL or result.objective is None
    return MipAnswer(MipEnding.OPTIMAL if is_final else _stop(result), result, values)


def _bounded(problem: LinearProblem) -> Translation:
    translation = Translation(problem)
    catalog = translation.model._catalog
    if any(map(catalog.graph.is_unbounded, catalog.integers.values())) and (ray := improving_ray(problem)):
        raise UnboundedError.of(*ray)
    return translation


def _stop(result: Result) -> MipEnding:
    return _STOPS.get(str(result.stats.stopped_by), MipEnding.UNPROVED)
