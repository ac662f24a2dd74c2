"""Our stage one with CP-SAT as stage two. It needs ortools, and a model without soft rows."""

from hybrid.models import party
from ortools.sat.python import cp_model

import hybrid

# A proof from stage two is believed, and CP-SAT 9.15's presolve has given false ones on coefficients near 10^12.
TRUSTED = 10**9


def cp_sat(system, *, cutoff, time_limit, seed):
    model = cp_model.CpModel()
    x = [model.new_bool_var("") for _ in range(system.num_variables)]
    for variables, coefficients, lower, _ in map(system.row, range(system.num_rows)):  # all rows are >=
        model.add(sum(factor * x[at] for at, factor in zip(variables, coefficients, strict=True)) >= lower)
    cost = system.offset + cp_model.LinearExpr.weighted_sum(x, system.objective.tolist())
    model.add(cost < cutoff)
    model.minimize(cost)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    is_small = max(abs(system.coefficient).max(initial=0), abs(system.objective).max(initial=0)) <= TRUSTED
    solver.parameters.cp_model_presolve = bool(is_small)
    solver.parameters.random_seed = seed
    status = solver.solve(model)
    values = [solver.value(variable) for variable in x] if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    return hybrid.Answer(values, complete=bool(is_small) and status in (cp_model.OPTIMAL, cp_model.INFEASIBLE))


plan = party.solve(party.rally42().boats[:12], periods=5, stage_two=cp_sat, workers=1)
print(f"{len(plan.timetable.hosts)} hosts, {plan.status}")
