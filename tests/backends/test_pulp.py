import pytest

pulp = pytest.importorskip("pulp")
from hybrid.backends.pulp import HybridSolver  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def knapsack(kind="Integer"):
    problem = pulp.LpProblem("test", pulp.LpMaximize)
    make = getattr(problem, "add_variable", pulp.LpVariable)
    x = [make("a", 0, 1, "Binary"), make("b", -3, 9, kind), make("c", 0, None, "Integer")]
    problem += 2.5 * x[0] + x[1] + 3 * x[2] + 7
    problem += x[0] / 3 + x[1] / 3 + 2 * x[2] / 3 <= 2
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


def test_a_continuous_variable_is_refused_by_name():
    with pytest.raises(pulp.PulpSolverError, match="b is continuous"):
        knapsack("Continuous")[0].solve(HybridSolver())


@pytest.mark.skipif(not pulp.__version__.startswith("3"), reason="later versions check the category themselves")
@pytest.mark.parametrize(
    ("kind", "cause"),
    [("continuous", "b is continuous"), ("Real", "b is continuous"), ("integer", "write 'Integer' or 'Binary'")],
)
def test_a_category_in_other_words_is_never_made_integer(kind, cause):
    with pytest.raises(pulp.PulpSolverError, match=cause):
        knapsack(kind)[0].solve(HybridSolver())
