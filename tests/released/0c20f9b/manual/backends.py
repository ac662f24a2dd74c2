import constraint

from hybrid.csp import HybridSolver

problem = constraint.Problem(HybridSolver(time_limit=5))
problem.addVariables("abc", range(1, 6))
problem.addConstraint(constraint.AllDifferentConstraint())
problem.addConstraint("a * a + b * b == c * c")
assert problem.getSolution()["c"] == 5
