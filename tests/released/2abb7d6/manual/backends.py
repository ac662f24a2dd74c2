import pulp

from hybrid.backends.pulp import HybridSolver

problem = pulp.LpProblem("shifts")
early, late = (problem.add_variable(name, 0, None, "Integer") for name in ("early", "late"))
short = problem.add_variable("short", 0)
problem += 8 * early + 10.5 * late + 4 * short
problem += 3 * early + 4 * late + short >= 14.5
problem.solve(HybridSolver(timeLimit=10, optimalAtLimit=True))
assert (early.value(), late.value(), short.value()) == (2, 2, 0.5)

import constraint

from hybrid.csp import HybridSolver

problem = constraint.Problem(HybridSolver(time_limit=5))
problem.addVariables("abc", range(1, 6))
problem.addConstraint(constraint.AllDifferentConstraint())
problem.addConstraint("a * a + b * b == c * c")
assert problem.getSolution()["c"] == 5
