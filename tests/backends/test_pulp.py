import pytest

pulp = pytest.importorskip("pulp")
from hybrid.backends.pulp import HybridSolver  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
IS_PULP_3 = pulp.__version__.startswith("3")


def knapsack(kind="Integer"):
    problem = pulp.LpProblem("test", pulp.LpMaximize)
    make = getattr(problem, "add_variable", pulp.LpVariable)
    x = [make("a", 0, 1, "Binary"), make("b", -3, 9, kind), make("c", 0, None, "Integer")]
    problem += 2.5 * x[0] + x[1] + 3 * x[2] + 7
    problem += (x[0] + x[1] + 2 * x[2]) / 3 <= 2
    return problem, x


def outcome(problem, solver):
    """Whether it is optimal, infeasible or neither, and whether there is a solution, in either version's terms."""
    answer = problem.solve(solver)
    if hasattr(answer, "has_solution"):
        return answer.status if answer.status in (1, -1) else 0, answer.has_solution
    return answer, problem.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)


def test_the_optimum_and_then_infeasibility(capsys):
    problem, x = knapsack()
    assert outcome(problem, HybridSolver(msg=False, threads=1)) == (1, True)
    assert (pulp.value(problem.objective), [own.varValue for own in x]) == (18.5, [1, -3, 4])
    assert not capsys.readouterr().out
    problem += x[2] >= 5
    assert outcome(problem, HybridSolver()) == (-1, False)
    assert "infeasible" in capsys.readouterr().out


def test_a_solution_without_a_proof_is_not_called_optimal():
    problem, x = knapsack()
    assert outcome(problem, HybridSolver(msg=False, timeLimit=0)) == (0, False)
    for own in x:
        own.setInitialValue(1)
    assert outcome(problem, HybridSolver(msg=False, timeLimit=0, warmStart=True)) == (0, True)
    assert pulp.value(problem.objective) == 13.5


def test_without_an_objective_any_solution_is_final():
    problem = pulp.LpProblem("test")
    x = getattr(problem, "add_variable", pulp.LpVariable)("x", 0, 9, "Integer")
    problem += 3 * x == 6
    assert (outcome(problem, HybridSolver(msg=False)), x.varValue) == ((1, True), 2)


def maker(problem):
    return getattr(problem, "add_variable", pulp.LpVariable)


@pytest.mark.parametrize("kind", ["Continuous", *["continuous", "Real"] * IS_PULP_3])
def test_a_continuous_variable_is_never_made_integer(kind):
    problem = pulp.LpProblem("test")
    hours = maker(problem)("hours", 0, 10, kind)
    problem += hours
    problem += 2 * hours >= 3
    assert (outcome(problem, HybridSolver(msg=False)), hours.varValue) == ((1, True), 1.5)


@pytest.mark.skipif(not IS_PULP_3, reason="later versions check the category themselves")
def test_a_category_that_pulp_misreads_is_refused():
    with pytest.raises(pulp.PulpSolverError, match="write 'Integer' or 'Binary'"):
        knapsack("integer")[0].solve(HybridSolver())


def test_a_true_flow_is_refused_by_name():
    problem = pulp.LpProblem("test")
    ship = [[maker(problem)(f"ship_{plant}_{shop}", 0) for shop in range(3)] for plant in range(2)]
    problem += pulp.lpDot([2, 4, 5, 3, 1, 7], [*ship[0], *ship[1]])
    for plant, own in enumerate(ship):
        problem += pulp.lpSum(own) <= 50 * maker(problem)(f"open_{plant}", 0, 1, "Binary"), f"supply_{plant}"
    for own, need in zip(zip(*ship, strict=True), (20, 30, 25), strict=True):
        problem += pulp.lpSum(own) >= need
    with pytest.raises(pulp.PulpSolverError, match=r"ship_0_0 is continuous.*ship_0_1 in supply_0.*MIP solver"):
        problem.solve(HybridSolver())


def test_slacks_have_cbcs_sign():
    problem, x = knapsack()
    problem += x[2] >= 1, "floor"
    problem += x[0] <= 1.5, "roof"
    problem.solve(HybridSolver(msg=False))
    rows = problem.constraints.values() if IS_PULP_3 else problem.constraints()
    assert [row.slack for row in rows] == [pytest.approx(0), -3, 0.5]


def test_an_objective_without_a_bound_needs_a_solution_to_be_unbounded():
    problem, x = knapsack()
    problem.setObjective(x[0] + maker(problem)("gift", 0))
    status = problem.solve(HybridSolver(msg=False))
    assert (getattr(status, "status", status), x[0].varValue) == (-2, None)
    problem += x[2] >= 5
    assert outcome(problem, HybridSolver(msg=False)) == (-1, False)


def test_on_request_any_plan_is_called_optimal():
    problem, x = knapsack()
    solver = HybridSolver(msg=False, timeLimit=0, warmStart=True, optimalAtLimit=True)
    assert outcome(problem, solver) == (0, False)
    for own in x:
        own.setInitialValue(1)
    assert outcome(problem, solver) == (1, True)
    assert solver.result.status == "feasible"
    assert not IS_PULP_3 or problem.sol_status == pulp.LpSolutionIntegerFeasible


@pytest.mark.parametrize("gap", [{"gapRel": 5}, {"gapAbs": 50}])
def test_a_gap_ends_the_search_of_a_solver_got_by_name(gap):
    problem, x = knapsack()
    for own in x:
        own.setInitialValue(1)
    solver = pulp.getSolverFromDict(pulp.getSolver("HYBRID", msg=False, warmStart=True, **gap).copy().toDict())
    status = problem.solve(solver)
    assert (solver.result.stats.stopped_by, pulp.value(problem.objective)) == ("gap", 13.5)
    assert (status, problem.sol_status) == (1, 2) if IS_PULP_3 else status.status == pulp.LpSolveStatus.GapLimit


def test_progress_is_shown_unless_it_is_turned_off(capsys):
    knapsack()[0].solve(HybridSolver())
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].split() == ["seconds", "cost", "bound", "gap"]
    assert sum(line.startswith("optimal after") for line in lines) == 1
    assert "objective 18.5, bound 18.5, gap 0.0" in lines


@pytest.mark.parametrize(("lower", "upper", "best"), [(0, (1 - 0.8) / 0.1, 2), (0, 1.9999995, 2), (3.0000004, 3.5, 3)])
def test_a_bound_with_round_off_is_the_whole_number(lower, upper, best):
    problem = pulp.LpProblem("test", pulp.LpMaximize)
    problem += (vans := maker(problem)("vans", lower, upper, "Integer"))
    assert (outcome(problem, HybridSolver(msg=False, warmStart=None, seed=None)), vans.varValue) == ((1, True), best)


@pytest.mark.parametrize("at_limit", [False, True])
def test_integers_that_gain_together_without_end_are_unbounded(at_limit):
    problem = pulp.LpProblem("test", pulp.LpMaximize)
    bought, sold = (maker(problem)(name, 0, None, "Integer") for name in ("bought", "sold"))
    problem += 5 * sold - 3 * bought
    problem += sold <= bought + 10
    status = problem.solve(HybridSolver(msg=False, optimalAtLimit=at_limit))
    assert getattr(status, "status", status) == -2
    problem += 2 * sold >= 3 * bought
    assert (outcome(problem, HybridSolver(msg=False)), sold.varValue) == ((1, True), 30)


def test_the_widest_guess_is_never_called_optimal():
    problem = pulp.LpProblem("test")
    x, y = (maker(problem)(name, 0, None, "Integer") for name in "xy")
    p, q = (maker(problem)(name, 0, 1, "Binary") for name in "pq")
    problem += 3 * p + q
    problem += x - y + p + 2 * q == 1
    problem += x - y <= 0
    assert outcome(problem, solver := HybridSolver(msg=False, optimalAtLimit=True)) == (0, True)
    assert solver.result.stats.stopped_by == "guess"
