"""What can be said of a problem without searching: its residual and its LP bound."""

import math

from ..core.arrays import Indices
from ..core.checkpoints import StoppedError, interruptible
from ..core.context import Clock
from ..core.form import NormalForm
from ..engine.bounds.relaxation import Relaxation
from ..engine.presolve.big_m import tie_capacities
from ..engine.propagation.propagator import Propagator
from ..engine.propagation.residual import Residual, form_of, system_of
from ..errors import InputError
from ..system import System
from .problem import Problem
from .request import Request


def reduce(problem: Problem) -> tuple[System, Indices]:
    """The residual system, and the problem's variable behind each of its own."""
    residual = _residual(problem, form_of(problem.system))
    if residual is None:
        raise InputError("there is no residual: propagation shows that the rows cannot all hold")
    return system_of(residual.form), residual.kept


def lp_bound(request: Request, time_limit: float) -> float | None:
    """Return the LP bound of the user's rows as they were written, and of our own encodings as the search has them."""
    clock = Clock(time_limit)
    try:
        with interruptible(clock):
            problem = request.problem().without_guess()
    except StoppedError:
        return None
    form = form_of(problem.system)
    refuted = -math.inf if problem.statement.maximises else math.inf
    residual = _residual(problem, form if problem.statement.is_plain else tie_capacities(form).form)
    if residual is None:
        return refuted
    if not residual.form.rows:
        return problem.objective_of(residual.form.offset) or 0
    relaxed = Relaxation(residual.form, clock).solve_whole()
    if relaxed.certificate is not None:
        return problem.objective_of(relaxed.certificate.bound) or 0
    return None if relaxed.refuting_rows is None else refuted


def _residual(problem: Problem, form: NormalForm) -> Residual | None:
    state = Propagator(form, form.max_cost + 1)
    return Residual.of(state) if state.propagate_root() and state.assume(problem.given) else None
