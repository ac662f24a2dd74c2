"""python-constraint both ways round: its programs on our engine, and its search as our stage one."""

import itertools

import constraint
from hybrid.models import party

from hybrid.csp import HybridSolver

queens = constraint.Problem(HybridSolver())
queens.addVariables(range(12), range(12))
queens.addConstraint(constraint.AllDifferentConstraint())
for a, b in itertools.combinations(range(12), 2):
    queens.addConstraint(lambda x, y, gap=b - a: abs(x - y) != gap, (a, b))
print("queens:", queens.getSolution())

# Any Python predicate can restrict the hosts. Here, no three of them may be moored side by side.
fleet = party.Fleet(party.rally42().boats[:12], periods=4)
names = [boat.name for boat in fleet]
hosts = constraint.Problem()
hosts.addVariables(names, [0, 1])
hosts.addConstraint(constraint.ExactSumConstraint(5))
for neighbours in zip(names, names[1:], names[2:], strict=False):
    hosts.addConstraint(lambda *hosting: not all(hosting), neighbours)
plan = party.solve(fleet, heuristic=hosts, on_solution=lambda _: True)
print("hosts:", *plan.timetable.hosts)
