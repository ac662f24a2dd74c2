"""A PuLP program for cutting stock, in which only the solver is ours. It needs the extra `pulp`."""

import pulp

from hybrid.backends.pulp import HybridSolver

ordered = {45: 9, 36: 6, 31: 13, 14: 21}
patterns = [(2, 0, 0, 0), (1, 1, 0, 1), (0, 2, 0, 2), (0, 1, 2, 0), (0, 0, 3, 0), (1, 0, 1, 1), (0, 0, 0, 7)]

problem = pulp.LpProblem("rolls", pulp.LpMinimize)
rolls = {pattern: problem.add_variable(f"rolls{at}", 0, None, "Integer") for at, pattern in enumerate(patterns)}
problem += pulp.lpSum(rolls.values())
for at, count in enumerate(ordered.values()):
    problem += pulp.lpSum(pattern[at] * rolls[pattern] for pattern in patterns) >= count

problem.solve(HybridSolver(timeLimit=10, msg=False, optimalAtLimit=True))
print(f"{pulp.value(problem.objective):.0f} rolls")
