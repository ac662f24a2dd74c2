"""Hands what a neighbourhood leaves free to HiGHS's MIP solver. Its solutions are verified, and its bounds ignored."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.arrays import Values
from ...core.context import TICKS_PER_SECOND, Context
from ..bounds.certificate import LinearProgram
from ..bounds.highs import Highs
from ..bounds.root_lp import pivot_ticks
from ..incumbent import Incumbent

SET_UP_TICKS = 3_000_000  # HiGHS takes some 10 ms on the smallest problem
PIVOT_SURCHARGE = 4  # for the cuts, propagation and heuristics that go with the pivots
OVERTIME = 1.5  # of its budget, where the clock may end a sub-problem
NODE_TICKS = 200_000  # turns a budget into a limit on nodes, which does not depend on the clock


class Effort(NamedTuple):
    ticks: int
    finished: bool  # by HiGHS's own account, which only sizes the next neighbourhood


def solve_by_mip(incumbent: Incumbent, context: Context, start: Values | None, ticks: int, seed: int) -> Effort:
    """Search the incumbent's form for about so long."""
    form, program = incumbent.form, LinearProgram(incumbent.form)
    highs = Highs(form, program, context.clock, integral=True)
    per_pivot = PIVOT_SURCHARGE * pivot_ticks(form)
    highs.set(
        random_seed=seed % 2**31,
        mip_rel_gap=0.0,
        mip_abs_gap=0.99 * highs.cost_scale,
        mip_max_nodes=max(ticks // NODE_TICKS, 1),
        mip_detect_symmetry=False,
        mip_allow_restart=False,
        mip_pscost_minreliable=0,
        mip_heuristic_run_feasibility_jump=start is None,
    )
    if start is not None and form.evaluate(start) == (0, incumbent.cutoff):
        highs.api.setSolution(form.variables, np.arange(form.variables, dtype=np.int32), start.astype(float))
    elif incumbent.cutoff <= form.max_cost:
        highs.set(objective_bound=(incumbent.cutoff - program.offset - 0.5) * highs.cost_scale)
    status = highs.run_mip(np.inf if context.is_repeatable else OVERTIME * ticks / TICKS_PER_SECOND)
    if status is None:
        return Effort(ticks, finished=False)
    solution, info = highs.api.getSolution(), highs.api.getInfo()
    if solution.value_valid:
        values = np.rint(solution.col_value[: form.variables]).clip(0, 1).astype(np.uint8)
        violations, cost = form.evaluate(values)
        if not violations:
            incumbent.offer(values, cost)
    spent = SET_UP_TICKS + 300 * form.size + max(info.simplex_iteration_count, 0) * per_pivot
    is_in_time = spent < 2 * ticks or not context.is_repeatable
    return Effort(spent, finished=is_in_time and status in ("kOptimal", "kInfeasible", "kObjectiveBound"))
