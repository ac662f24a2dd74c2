import math

import pytest

pyo = pytest.importorskip("pyomo.environ")
from pyomo import gdp  # noqa: E402

import hybrid.backends.pyomo  # noqa: E402

JOBS = {"wash up": 3.5, "cook": 4, "shop": 6}


def chores():
    """Two people share the jobs, so that the later one is done soonest."""
    model = pyo.ConcreteModel()
    model.mine, model.done = pyo.Var(list(JOBS), domain=pyo.Binary), pyo.Var(domain=pyo.NonNegativeReals)
    model.crew = pyo.Block()
    model.crew.helpers, model.crew.need = pyo.Var(domain=pyo.NonNegativeIntegers), pyo.Param(initialize=2, mutable=True)
    model.crew.enough = pyo.Constraint(expr=2 * model.crew.helpers - 1 >= model.crew.need)
    load = sum(hours * model.mine[job] for job, hours in JOBS.items())
    model.me, model.you = pyo.Constraint(expr=load <= model.done), pyo.Constraint(expr=13.5 - load <= model.done)
    model.cost = pyo.Objective(expr=model.done + model.crew.helpers + 1)
    return model


def solve(model, **arguments):
    results = pyo.SolverFactory("hybrid").solve(model, **arguments)
    return str(results.solver.termination_condition), results.problem.lower_bound, results.problem.upper_bound


def test_it_follows_a_model_through_its_changes(capsys):
    model = chores()
    assert solve(model) == ("optimal", 10.5, 10.5)
    assert (model.done.value, model.crew.helpers.value, pyo.value(model.cost)) == (7.5, 2, 10.5)
    model.mine["cook"].fix(1)
    model.mine["shop"].fix(1)
    model.crew.need = 6
    assert solve(model) == ("optimal", 15, 15)
    model.crew.deactivate()
    model.cost.set_value(-model.done)
    model.cost.sense = pyo.maximize
    assert solve(model) == ("optimal", -10, -10)
    assert not capsys.readouterr().out
    model.done.setub(9)
    assert solve(model, tee=True) == ("infeasible", -math.inf, math.inf)
    assert "infeasible after" in capsys.readouterr().out


def test_only_a_proof_or_the_gap_asked_for_is_optimal():
    model = chores()
    with pyo.SolverFactory("hybrid", options={"TimeLimit": 0}) as solver:
        results = solver.solve(model)
    assert (results.solver.termination_condition, results.solver.status, model.done.value) == (
        "maxTimeLimit",
        "aborted",
        None,
    )
    model.mine.set_values(dict.fromkeys(JOBS, 1))
    model.crew.helpers.value = 2
    condition, bound, cost = solve(model, timelimit=0, warmstart=True)
    assert (condition, cost, model.done.value) == ("maxTimeLimit", 16.5, 13.5)
    assert bound <= 10.5
    assert solve(model, warmstart=True, options={"mipgap": 5})[::2] == ("optimal", 16.5)


def test_a_solution_can_be_loaded_later():
    model = chores()
    results = pyo.SolverFactory("hybrid").solve(model, load_solutions=False)
    assert pyo.check_optimal_termination(results)
    assert model.done.value is None
    model.solutions.load_from(results)
    assert pyo.value(model.cost) == 10.5


def test_an_objective_without_a_bound_is_unbounded():
    model = chores()
    model.cost.sense = pyo.maximize
    assert solve(model) == ("unbounded", -math.inf, math.inf)


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        (lambda model: pyo.Constraint(expr=model.done * model.mine["cook"] <= 3), "odd is not linear"),
        (lambda model: pyo.Objective(expr=model.done), "cost and odd are both active"),
        (lambda model: pyo.SOSConstraint(var=model.mine, sos=1), "odd is a SOSConstraint"),
        (lambda model: gdp.Disjunction(expr=[[model.done <= 3], [model.done >= 9]]), "is a Disjunct"),
    ],
)
def test_what_cannot_be_solved_is_refused_by_name(part, cause):
    model = chores()
    model.odd = part(model)
    with pytest.raises(hybrid.InputError, match=cause):
        solve(model)


def test_a_disjunction_is_solved_once_it_is_transformed():
    model = chores()
    model.done.setub(20)
    model.either = gdp.Disjunction(expr=[[model.done <= 3], [model.done >= 9]])
    pyo.TransformationFactory("gdp.bigm").apply_to(model)
    assert solve(model) == ("optimal", 12, 12)


def test_an_unknown_option_and_an_abstract_model_are_refused():
    with pytest.raises(hybrid.InputError, match="no option 'cuts'"):
        solve(chores(), options={"cuts": 1})
    with pytest.raises(hybrid.InputError, match="ConcreteModel"):
        solve(pyo.AbstractModel())


@pytest.mark.parametrize("value", [0.99999999, 1.0000009])
def test_a_variable_that_is_fixed_at_another_solvers_value_is_whole(value):
    model = pyo.ConcreteModel()
    model.open = pyo.Var(range(3), within=pyo.Binary)
    model.two = pyo.Constraint(expr=1000.5 * sum(model.open.values()) == 2001)
    model.rent = pyo.Objective(expr=4 * model.open[0] + 7 * model.open[1] + 5 * model.open[2])
    model.open[0].fix(value, skip_validation=True)
    assert (solve(model), model.open[0].value) == (("optimal", 9, 9), value)
