"""One solver on one system, in a process of its own. A peer's process never imports hybrid."""

import json
import math
import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

ANSWER = "\nanswer: "  # a solver may print before and after it
ABSENT = 2**62  # a bound beyond this is no bound
Arrays = dict[str, Any]
Answer = tuple[float, list[int] | None, bool]  # seconds in the solve call, values, whether it finished


def rows(system: Arrays) -> Iterator[tuple[list[int], list[int], int, int]]:
    start, variable, coefficient = (system[name].tolist() for name in ("start", "variable", "coefficient"))
    bounds = zip(system["lower"].clip(-ABSENT).tolist(), system["upper"].clip(None, ABSENT).tolist(), strict=True)
    for first, last, (lower, upper) in zip(start, start[1:], bounds, strict=False):
        yield variable[first:last], coefficient[first:last], lower, upper


def run_hybrid(system: Arrays, seed: int, workers: int, limit: float) -> Answer:
    import hybrid

    model = hybrid.Model()
    x = list(model.bools("x", len(system["objective"])))
    terms = system["variable"], system["coefficient"]
    model.add_rows(*terms, lower=system["lower"], upper=system["upper"], starts=system["start"])
    if system["objective"].any():
        model.minimize(sum(cost * x[at] for at, cost in enumerate(system["objective"].tolist()) if cost))
    began = time.perf_counter()
    result = model.solve(seed=seed, workers=workers, time_limit=limit)
    seconds = time.perf_counter() - began
    return (seconds, result.solution and result.solution.to_array().tolist(), result.stats.stopped_by == "finished")


def run_cp_sat(system: Arrays, seed: int, workers: int, limit: float) -> Answer:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    x = [model.new_bool_var("") for _ in system["objective"]]
    for variables, coefficients, lower, upper in rows(system):
        total = cp_model.LinearExpr.weighted_sum([x[at] for at in variables], coefficients)
        model.add_linear_constraint(total, max(lower, -(2**50)), min(upper, 2**50))
    if system["objective"].any():
        model.minimize(cp_model.LinearExpr.weighted_sum(x, system["objective"].tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.random_seed, solver.parameters.num_workers = seed, workers
    solver.parameters.max_time_in_seconds = limit
    began = time.perf_counter()
    status = solver.solve(model)
    seconds = time.perf_counter() - began
    values = [solver.value(variable) for variable in x] if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    return seconds, values, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def run_exact(system: Arrays, seed: int, workers: int, limit: float) -> Answer:
    """Exact has one thread, and is used for feasibility only."""
    import exact

    solver = exact.Exact([("seed", str(seed + 1)), ("verbosity", "0")])
    names = [f"x{at}" for at in range(len(system["objective"]))]
    for name in names:
        solver.addVariable(name)
    for variables, coefficients, lower, upper in rows(system):
        terms = [(factor, names[at]) for at, factor in zip(variables, coefficients, strict=True)]
        solver.addConstraint(terms, lower > -ABSENT, lower, upper < ABSENT, upper)
    began = time.perf_counter()
    state = solver.runFull(False, limit)
    seconds = time.perf_counter() - began
    return seconds, solver.getLastSolutionFor(names) if solver.hasSolution() else None, state != "TIMEOUT"


def run_highs(system: Arrays, seed: int, workers: int, limit: float) -> Answer:
    import highspy

    solver, size = highspy.Highs(), len(system["objective"])
    for name, value in {
        "output_flag": False,
        "random_seed": seed,
        "threads": workers,
        "time_limit": limit,
        "mip_rel_gap": 0.0,
    }.items():
        solver.setOptionValue(name, value)
    lower, upper = (np.where(np.abs(b := system[side] * 1.0) > ABSENT, b * 1e30, b) for side in ("lower", "upper"))
    solver.passModel(
        size,
        len(lower),
        len(system["variable"]),
        highspy.MatrixFormat.kRowwise,
        highspy.ObjSense.kMinimize,
        0.0,
        system["objective"] * 1.0,
        np.zeros(size),
        np.ones(size),
        lower,
        upper,
        system["start"],
        system["variable"],
        system["coefficient"] * 1.0,
        np.ones(size, np.int32),
    )
    began = time.perf_counter()
    solver.run()
    seconds, solution = time.perf_counter() - began, solver.getSolution()
    values = np.rint(solution.col_value).astype(int).tolist() if solution.value_valid else None
    return seconds, values, solver.getModelStatus() == highspy.HighsModelStatus.kOptimal


def run_local_mip(system: Arrays, seed: int, workers: int, limit: float) -> Answer:
    """Local-MIP has one thread, and proves nothing."""
    import localmip_py as local_mip

    builder = local_mip.ModelBuilder()
    for at, cost in enumerate(system["objective"].tolist()):
        builder.add_var(f"x{at}", 0, 1, cost, local_mip.VarType.binary)
    for variables, coefficients, *sides in rows(system):
        builder.add_con(*(side if abs(side) < ABSENT else side * math.inf for side in sides), variables, coefficients)
    began = time.perf_counter()
    solver = local_mip.LocalMIP(builder.prepare())
    solver.set_random_seed(seed)
    solver.set_time_limit(limit)
    solver.set_log_obj(False)
    solver.run()
    return time.perf_counter() - began, list(map(round, solver.get_solution())) if solver.is_feasible() else None, False


SOLVERS = {
    "hybrid": run_hybrid,
    "CP-SAT": run_cp_sat,
    "Exact": run_exact,
    "HiGHS": run_highs,
    "Local-MIP": run_local_mip,
}

if __name__ == "__main__":
    name, path, seed, workers, limit = sys.argv[1:]
    print(ANSWER + json.dumps(SOLVERS[name](dict(np.load(path)), int(seed), int(workers), float(limit))))
