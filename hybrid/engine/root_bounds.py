"""The bounds that need no search, on a thread beside it. Each waits first, since the search may end much sooner."""

from __future__ import annotations

from collections.abc import Callable

from ..core.context import Clock, Context
from .incumbent import Incumbent
from .propagation.residual import Residual
from .stage_one.master import READ_SECONDS, MasterProblem

LEAST_WAIT = 0.05  # seconds
EAGER_WAIT, LATE_WAIT = 1e-6, 2e-5  # seconds per entry of the form, before the LP
QUICK_LP = 300_000  # entries; a larger LP waits longer for each, since its time grows faster than it does
FIRST_LP_SECONDS = 2.0  # a slower LP is tried again with twice as long, after a pause
LP_PAUSE = 5  # times that long, so that the LP takes little from the searches


def bound_whole(residual: Residual, master: MasterProblem, incumbent: Incumbent, context: Context) -> None:
    """Derive the capacity cuts and solve the LP, for a search without stage one, which would otherwise derive them."""
    form, clock = incumbent.form, context.clock
    clock.sleep(LEAST_WAIT + READ_SECONDS * form.size)
    if clock.running and form.cost.any():
        master.read()
    eager = EAGER_WAIT * max(form.size / QUICK_LP, 1)
    wait = form.size * (min(eager, LATE_WAIT) if residual.form.has_cost else LATE_WAIT)
    bound_by_lp(lambda: residual, incumbent, context, wait)


def bound_by_lp(root: Callable[[], Residual | None], incumbent: Incumbent, context: Context, wait: float) -> None:
    """Wait, and then prove the bound of the LP relaxation. A slow LP pauses between ever longer tries."""
    clock = context.clock
    clock.sleep(wait)
    if incumbent.settled or not clock.running:
        return
    from .bounds import relaxation

    residual = root() if incumbent.form.size <= relaxation.MAX_SIZE else None
    if residual is None or not residual.form.rows:
        return
    form, seconds = residual.form, FIRST_LP_SECONDS
    while (relaxed := relaxation.Relaxation(form, Clock(min(seconds, clock.remaining), clock)).solve_whole()).paused:
        seconds *= 2
        clock.sleep(LP_PAUSE * seconds)
        if not clock.running:
            return
    if relaxed.certificate is not None:
        incumbent.prove(relaxed.certificate.bound, "the LP relaxation")
    elif relaxed.refuting_rows is not None:
        context.blame(form.origin[relaxed.refuting_rows])
        incumbent.prove(incumbent.cutoff, "the LP relaxation")
