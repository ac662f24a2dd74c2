import pytest

cp = pytest.importorskip("cpmpy")
from cpmpy.tools.explain import mus  # noqa: E402

import hybrid  # noqa: E402
from benchmarks.spellings import written_in  # noqa: E402
from hybrid.backends.cpmpy import CPM_hybrid  # noqa: E402

CONSTRAINTS = (
    """
cp.AllDifferent(x); ~cp.AllDifferent(x); b == (x[0] != x[1] + 1); b.implies(cp.max(x) < 1); x[0] * x[1] == x[2]
abs(x[0] - x[1]) + b > 2; x[0] // (x[1] + 2) == x[2]; x[0] % 2 == b; x[x[0]] == 2; cp.Circuit(x); b ^ (x[0] > 0)
cp.Table(x, [[0, 1, 2], [2, 2, -1]]) | b; cp.Count(x, 1) >= 2; x[0] ** 2 == x[1] + 2; b * x[0] - cp.min(x) == 1
cp.Cumulative(x, [1, 2, 1], demand=1, capacity=1); cp.NValue(x) == 2; cp.BoolVal(False) | ~b; 2 * x[0] == 3 * x[1]
x[0] // -2 == x[1]; x[0] % x[1] == x[2]; b | (x[0] // x[1] == -1); b == (x[x[0]] > 0); (9 * x[0]) % (9 * x[1] + 10) == 9
cp.NegativeTable(x[:2], [[0, 1], [2, 2]]); cp.Among(x, [0, 2]) == 2; cp.InDomain(x[0], [-1, 2]); cp.Count(x, x[0]) == 2
cp.GlobalCardinalityCount(x, [0, 1], [1, x[2]]); ~cp.GlobalCardinalityCount(x, [0, 1], [1, 2], closed=True)
cp.NValueExcept(x, 0) == 1; cp.cpm_array([[1, 2], [3, 4]])[x[0], x[1]] > 1; cp.Element([b, ~b, 1], x[0] + 1) == 1
cp.Table(x, [[0, 1, 2], [2, 2, -1]]); cp.AllDifferentExcept0(x); cp.sum(x != 0) == b + 1; cp.Increasing(x)
""".strip()
    .replace("\n", "; ")
    .split("; ")
)


@pytest.mark.parametrize("text", CONSTRAINTS)
def test_all_solutions_are_those_of_cpmpys_own_evaluation(text):
    x, b = cp.intvar(-1, 2, shape=3), cp.boolvar()
    constraint = eval(text, {"cp": cp, "x": x, "b": b})
    model, verdicts = cp.Model(constraint), []
    count = model.solveAll(solver="hybrid", display=lambda: verdicts.append(constraint.value()))
    assert all(verdicts)
    assert count == model.solveAll(solver="ortools") > 0


def test_an_objective_a_hint_and_further_constraints():
    x = cp.intvar(0, 9, shape=3)
    solver = CPM_hybrid(cp.Model(cp.AllDifferent(x), maximize=cp.min(x) + x[0] * x[1] - 3))
    solver.solution_hint(x, [1, 2, 3])
    assert solver.solve()
    assert (solver.objective_value(), solver.status().exitstatus.name) == (76, "OPTIMAL")
    solver += cp.sum(x) < 3
    assert not solver.solve()
    assert x[0].value() is None


def test_assumptions_cores_and_cpmpys_own_tools():
    x, (a, b, c) = cp.intvar(0, 9), cp.boolvar(3)
    solver = CPM_hybrid(cp.Model(a.implies(x > 5), b.implies(x < 8), (~c).implies(x < 3)))
    assert not solver.solve(assumptions=[a, b, ~c])
    assert set(solver.get_core()) == {a, ~c}
    assert solver.solve(assumptions=[a, b])
    assert set(map(str, mus([x > 5, x < 8, x != 7, x != 6, x > 1], solver="hybrid"))) == set(
        map(str, [x > 5, x < 8, x != 7, x != 6])
    )


def test_display_shows_each_improvement(capsys):
    x, seen = cp.intvar(0, 9, shape=3), []
    model = cp.Model(cp.AllDifferent(x), maximize=cp.sum(x))
    assert model.solve(solver="hybrid", display=lambda: seen.append(int(x.value().sum())))
    assert seen == sorted(set(seen))
    assert seen[-1] == 24
    assert model.solve(solver="hybrid", display=cp.sum(x))
    assert capsys.readouterr().out.split()[-1] == "24"


def test_functions_reach_hybrid_as_they_were_written():
    x, table = cp.intvar(0, 3, shape=3, name="x"), cp.cpm_array([4, 1, 3, 2])
    rules = [
        cp.GlobalCardinalityCount(x, [0], [1]),
        cp.Table(x[:2], [[0, 1], [0, 2], [3, 3]]),
        x[0] * x[1] <= x[2] // 2,
    ]
    solver = CPM_hybrid(cp.Model(rules, minimize=table[x[1]] + cp.NValue(x) + cp.Count(x, 2)))
    assert repr(solver.native_model) == "<Model with 3 variables and 3 rows>"
    assert solver.solve()
    assert solver.objective_value() == 3


@pytest.mark.parametrize("name", ["median-pmedcap11", "colour-DSJC125.5-24", "steel-22_33_44", "courses-comp01"])
def test_a_constraint_programmers_model_is_about_its_hand_made_rows(data, name):
    lowered = CPM_hybrid(written_in("cp_models.py", name)).native_model.system()
    hand_made = hybrid.read(data / "planning" / f"{name}.opb.xz").system()
    assert lowered.num_variables <= 1.05 * hand_made.num_variables
    assert len(lowered.variable) <= 1.05 * len(hand_made.variable)


def test_all_solutions_are_listed_and_the_solver_stays_usable():
    x, seen = cp.boolvar(shape=8), []
    solver = CPM_hybrid(cp.Model(cp.sum(x) == 4))
    assert solver.solveAll(display=lambda: seen.append(tuple(x.value()))) == len(set(seen)) == 70
    assert solver.status().exitstatus.name == "OPTIMAL"
    assert (solver.solveAll(solution_limit=3), x.value().sum(), solver.status().exitstatus.name) == (3, 4, "FEASIBLE")
    assert solver.solveAll(assumptions=[x[0], ~x[1]]) == 20
    assert (solver.solveAll(assumptions=x[:5]), solver.status().exitstatus.name) == (0, "UNSATISFIABLE")
    solver.minimize(x[0])
    with pytest.raises(cp.exceptions.NotSupportedError):
        solver.solveAll()
