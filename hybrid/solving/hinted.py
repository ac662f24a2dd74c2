"""A hint that is a whole solution is the first result, before the model is even lowered."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..core.arrays import UNSET
from ..core.limits import MAX_MAGNITUDE
from ..modelling.reals import plain
from ..modelling.statement import Point, Statement
from ..modelling.sums import Sum
from ..result import Result, Stats, Status
from .hints import Earlier, Hint, earlier_plan
from .monitor import Monitor
from .options import Options
from .request import Request


def announced_hint(request: Request, options: Options, monitor: Monitor) -> Result | None:
    """Return the hint as a result if it is a solution, and tell the user. A `stopped_by` says that this ends it."""
    result = None if options.hint is None or request.narrow else _judged(request, options.hint)
    if result is None:
        return None
    monitor.note(result.objective, result.bound)
    monitor.print_if_due()
    reply = options.on_solution and options.on_solution(monitor.stamped(result))
    is_stopped = reply is True or reply is np.True_
    if not is_stopped and result.objective is not None:
        return result
    monitor.end_search(result)
    return replace(result, stats=replace(result.stats, stopped_by="callback" if is_stopped else "finished"))


def _judged(request: Request, hint: Hint | Earlier) -> Result | None:
    point = _whole_point(request.snapshot.statement, hint)
    fixed = np.array(request.literals, np.int64)
    if point is None or (point.variables[fixed >> 1] == fixed & 1).any():
        return None
    statement = request.snapshot.objectives.stage((), request.conditions)
    broken, missed, cost = statement.judge(point)
    if broken or (statement.cutoff is not None and cost >= statement.cutoff):
        return None
    sign, objective, bound = -1 if statement.maximises else 1, None, None
    if statement.optimises:
        least = statement.graph.range_of(Sum(tuple(statement.objective), statement.constant).at_face_value())[0]
        objective, bound = plain(sign * cost), plain(sign * least) if least > -MAX_MAGNITUDE else None
    return Result(
        status=Status.FEASIBLE,
        objective=objective,
        objectives=() if objective is None else (objective,),
        bound=bound,
        stats=Stats(seconds=0, stopped_by=None),
        reason=None if bound is None else "the objective's own range",
        solution=request.snapshot.assignment(point),
        violated_rows=tuple(map(statement.rows.names.__getitem__, missed)),
        _bill=statement.bill(missed),
    )


def _whole_point(statement: Statement, hint: Hint | Earlier) -> Point | None:
    """Return the hint's values, if it has one within its bounds for every variable."""
    variables, integers, _ = earlier_plan(statement.catalog, hint)
    variables = variables[: statement.size]
    if (variables[statement.catalog.occupied(statement.size)] == UNSET).any():
        return None
    values = {}
    for name, atom in statement.integers.items():
        lower, upper = statement.catalog.graph.range(atom)
        if atom not in integers or not lower <= integers[atom] <= upper:
            return None
        values[name] = integers[atom]
    return Point(variables.clip(0).astype(np.uint8), values)
