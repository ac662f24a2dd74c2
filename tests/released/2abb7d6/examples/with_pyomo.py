"""A Pyomo program that shares jobs among machines, in which only the solver is ours. It needs the extra `pyomo`."""

import pyomo.environ as pyo

import hybrid.backends.pyomo  # noqa: F401 (it registers the solver)

hours = {"cut": 3.5, "drill": 4, "weld": 6, "paint": 2.5, "pack": 1.5, "test": 5}
machines = ["old", "new", "spare"]

model = pyo.ConcreteModel()
model.runs = pyo.Var(list(hours), machines, domain=pyo.Binary)
model.end = pyo.Var(domain=pyo.NonNegativeReals)
model.rows = pyo.ConstraintList()
for job in hours:
    model.rows.add(sum(model.runs[job, machine] for machine in machines) == 1)
for machine in machines:
    model.rows.add(sum(hours[job] * model.runs[job, machine] for job in hours) <= model.end)
model.soonest = pyo.Objective(expr=model.end)

results = pyo.SolverFactory("hybrid").solve(model, timelimit=10)
print(f"done after {model.end.value} hours, {results.solver.termination_condition}")
