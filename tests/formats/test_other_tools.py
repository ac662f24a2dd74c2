"""Files that other tools write during the test read to the true optimum, and they read ours."""

import itertools
import random
from fractions import Fraction

import pytest

import hybrid

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


class Knapsacks:
    """Thirds, negative bounds, a fixed variable, a range and a constant, under awkward names."""

    def __init__(self, seed):
        chance = random.Random(seed)
        self.bounds = {"x[0,1]": (0, 1), "e1": (0, 1), "on": (1, 1), "n": (-2, 3), "bin": (0, 1)}
        self.costs = [Fraction(chance.randint(-9, 9), chance.choice((1, 4))) for _ in self.bounds]
        self.factors = [Fraction(chance.randint(1, 5), 3) for _ in self.bounds]
        self.lower, self.upper, self.maximises = 1, chance.randint(2, 4), seed % 2 == 0

    def weighed(self, factors, x):
        return sum(float(factor) * own for factor, own in zip(factors, x, strict=True))

    def optimum(self):
        points = itertools.product(*(range(low, high + 1) for low, high in self.bounds.values()))
        inside = (x for x in points if self.lower <= sum(map(Fraction.__mul__, self.factors, x)) <= self.upper)
        return (max if self.maximises else min)(self.weighed(self.costs, x) for x in inside)


def by_pulp(case, path):
    pulp = pytest.importorskip("pulp")
    problem = pulp.LpProblem("test", pulp.LpMaximize if case.maximises else pulp.LpMinimize)
    make = getattr(problem, "add_variable", pulp.LpVariable)
    x = [make(name, *bounds, cat="Integer") for name, bounds in case.bounds.items()]
    problem += case.weighed(case.costs, x)
    problem += case.weighed(case.factors, x) >= case.lower
    problem += case.weighed(case.factors, x) <= case.upper
    (problem.writeLP if path.suffix == ".lp" else problem.writeMPS)(str(path))
    return 0


def by_pyomo(case, path):
    pyomo = pytest.importorskip("pyomo.environ")
    model = pyomo.ConcreteModel()
    model.x = pyomo.Var(list(case.bounds), domain=pyomo.Integers, bounds=lambda _, name: case.bounds[name])
    x = list(model.x.values())
    model.objective = pyomo.Objective(expr=case.weighed(case.costs, x) + 7, sense=-1 if case.maximises else 1)
    model.band = pyomo.Constraint(expr=(case.lower, case.weighed(case.factors, x), case.upper))
    model.write(str(path), io_options={"symbolic_solver_labels": True})
    return 7


def by_scip(case, path):
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    x = [model.addVar(name, "I", *bounds) for name, bounds in case.bounds.items()]
    model.addCons(case.lower <= (case.weighed(case.factors, x) <= case.upper))
    model.setObjective(case.weighed(case.costs, x) + 7, "maximize" if case.maximises else "minimize")
    model.writeProblem(str(path), verbose=False)
    return 7


def by_or_tools(case, path):
    solver = pytest.importorskip("ortools.linear_solver.pywraplp").Solver.CreateSolver("SAT")
    x = [solver.IntVar(*bounds, name) for name, bounds in case.bounds.items()]
    band = solver.RowConstraint(3 * case.lower, 3 * case.upper, "band")  # it writes only six digits, so no thirds
    for factor, own in zip(case.factors, x, strict=True):
        band.SetCoefficient(own, float(3 * factor))
    (solver.Maximize if case.maximises else solver.Minimize)(case.weighed(case.costs, x) + 7)
    path.write_text(
        solver.ExportModelAsLpFormat(False) if path.suffix == ".lp" else solver.ExportModelAsMpsFormat(False, False)
    )
    return 7


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("write", [by_pulp, by_pyomo, by_scip, by_or_tools])
def test_their_files_give_the_true_optimum(tmp_path, write, suffix):
    for seed in range(12):
        case, path = Knapsacks(seed), tmp_path / f"a{suffix}"
        constant = write(case, path)
        result = hybrid.read(path).solve()
        assert (result.status, result.objective) == ("optimal", case.optimum() + constant), path.read_text()
