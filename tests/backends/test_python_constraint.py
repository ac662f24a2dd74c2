import itertools

import constraint
import pytest
from hybrid.models import party

import hybrid
from hybrid.csp import HybridSolver, IncompleteSearchWarning

RULES = {
    "all different": (constraint.AllDifferentConstraint,),
    "all equal": (constraint.AllEqualConstraint,),
    "exact sum": (lambda: constraint.ExactSumConstraint(7),),
    "weighted min sum": (lambda: constraint.MinSumConstraint(11, [1, 3, 1]),),
    "fractional max sum": (lambda: constraint.MaxSumConstraint(3.5, [0.5, 0.25, 1]),),
    "variable sum": (lambda: constraint.VariableExactSumConstraint("c", ["a", "b"]),),
    "product": (lambda: constraint.MaxProdConstraint(6),),
    "in set": (lambda: constraint.InSetConstraint({2, 3}),),
    "not in set": (lambda: constraint.NotInSetConstraint({2}),),
    "some in set": (lambda: constraint.SomeInSetConstraint({1, 4}, 2, exact=True),),
    "some not in set": (lambda: constraint.SomeNotInSetConstraint({2, 3}, 2),),
    "function": (lambda: lambda c, a: c % a == 1, "ca"),
    "string": (lambda: "a * a + b > c * 2",),
    "strict": (lambda: "a < b",),
    "linear string": (lambda: "2 * a - b != c - 1",),
    "unequal": (lambda: "a + 1 != b",),
    "strict sum": (lambda: "a + b + c < 7",),
    "tenths": (lambda: constraint.ExactSumConstraint(2.1, [0.1 * 3] * 3),),
    "parts": (lambda: constraint.FunctionConstraint(lambda *v: v.count(2) < 2, assigned=False),),
    "string sum": (lambda: "a + b <= c",),
}


def small(solver, make_rule, variables=None):
    problem = constraint.Problem(solver)
    for name, domain in {"a": [1, 2, 3], "b": [2, 3, 4], "c": [1, 2, 3, 4, 5]}.items():
        problem.addVariable(name, domain)
    problem.addConstraint(make_rule(), variables and list(variables))
    return problem


@pytest.mark.parametrize("name", RULES)
def test_all_solutions_equal_those_of_the_packages_own_solver(name):
    ours, theirs = (
        sorted(sorted(solution.items()) for solution in small(solver, *RULES[name]).getSolutions())
        for solver in (HybridSolver(), constraint.BacktrackingSolver())
    )
    assert ours == theirs != []


def test_what_cannot_be_translated_is_refused_by_name():
    class Mine(constraint.Constraint):
        pass

    with pytest.raises(hybrid.InputError, match="Mine"):
        small(HybridSolver(), Mine).getSolution()
    problem = constraint.Problem(HybridSolver())
    problem.addVariables(range(9), range(9))
    problem.addConstraint(lambda *values: True)
    with pytest.raises(hybrid.InputError, match=r"FunctionConstraint.*combinations"):
        problem.getSolution()


def test_none_comes_with_a_proof_or_a_warning():
    solver = HybridSolver()
    assert small(solver, lambda: lambda a, b: a > b + 1, "ab").getSolution() is None
    assert solver.result.status == "infeasible"
    with pytest.warns(IncompleteSearchWarning):
        assert small(HybridSolver(time_limit=0), constraint.AllDifferentConstraint).getSolution() is None


def test_a_problem_drives_stage_one_lazily():
    fleet, calls = party.rally42(), itertools.count()
    problem = constraint.Problem(constraint.BacktrackingSolver())
    problem.addVariables([boat.name for boat in fleet if boat.can_host], [0, 1])
    problem.addConstraint(lambda three, four: next(calls) >= 0 and three != four, ["3", "4"])
    plan = party.solve(fleet, heuristic=problem, on_solution=lambda _: True)
    assert len({"3", "4"} & set(plan.timetable.hosts)) == 1
    assert next(calls) < 100


def test_a_linear_string_on_wide_domains_is_a_row():
    problem = constraint.Problem(HybridSolver())
    problem.addVariables("abc", range(0, 3000, 3))
    problem.addConstraint("2 * a + 5 < b - c")
    solution = problem.getSolution()
    assert 2 * solution["a"] + 5 < solution["b"] - solution["c"]


def test_a_function_is_kept_from_values_that_other_rules_exclude():
    problem, shown = constraint.Problem(HybridSolver()), []
    problem.addVariables("abc", range(3))
    problem.addConstraint(constraint.AllDifferentConstraint())
    problem.addConstraint(lambda a, b: shown.append(a - b) or 2 % (a - b) == 0, "ab")
    problem.addConstraint(lambda b, c: 2 // c, "bc")
    problem.addConstraint("a + c > 2")
    assert len(problem.getSolutions()) == 2
    assert 0 not in shown


def test_an_error_on_values_that_nothing_excludes_is_raised():
    with pytest.raises(ZeroDivisionError):
        small(HybridSolver(), lambda: lambda a: 1 / (a - a), "a").getSolution()


def test_values_need_no_hash():
    problem = constraint.Problem(HybridSolver())
    problem.addVariables("ab", [[1], [2]])
    problem.addConstraint(constraint.AllDifferentConstraint())
    assert sorted(solution["a"] + solution["b"] for solution in problem.getSolutions()) == [[1, 2], [2, 1]]


def test_the_result_is_new_even_if_python_constraint_refutes_the_problem_itself():
    problem = constraint.Problem(solver := HybridSolver())
    problem.addVariable("a", [1, 2])
    assert (problem.getSolution() is not None, solver.result.status) == (True, "feasible")
    problem.addConstraint(lambda a: a > 5, ["a"])
    assert (problem.getSolution(), solver.result.status) == (None, "infeasible")
