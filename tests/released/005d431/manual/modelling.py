import hybrid

rent = {"north": 9, "south": 7, "east": 6}
demand = {"a": 4, "b": 3, "c": 5}

model = hybrid.Model()
opened = model.bools("open", rent)
serves = model.bools("serves", rent, demand)
for shop in demand:
    model.add(hybrid.exactly_one(serves[:, shop]), name=f"serve {shop}")
for depot in rent:
    model.add(sum(demand[shop] * serves[depot, shop] for shop in demand) <= 8 * opened[depot])
model.add_soft(opened["south"] + opened["east"] <= 1, weight=5, name="far apart")
model.minimize(sum(rent[depot] * opened[depot] for depot in rent))

result = model.solve(principal=opened, time_limit=5)
assert (result.status, result.objective) == (hybrid.Status.OPTIMAL, 15)
assert result.to_dict(opened) == {"north": 1, "south": 0, "east": 1}

import numpy as np

packing = hybrid.Model()
inside = packing.bools("inside", 3, 5)  # bins, items
packing.add_rows(inside.indices.T, lower=1, upper=1, name="placed")
packing.add_rows(inside, np.array([4, 4, 3, 2, 2]), upper=[6, 5, 4], name="room")
assert packing.solve()[inside].sum() == 5

*found, last = model.solutions(over=opened)
assert [each.objective for each in found] == [15, 16, 18, 27]
assert last.status is hybrid.Status.INFEASIBLE

model.add(opened["north"] + opened["south"] + opened["east"] <= 0, name="no money")
assert "no money" in model.solve().proof_rows

import constraint

from hybrid.csp import HybridSolver

problem = constraint.Problem(HybridSolver(time_limit=5))
problem.addVariables("abc", range(1, 6))
problem.addConstraint(constraint.AllDifferentConstraint())
problem.addConstraint("a * a + b * b == c * c")
assert problem.getSolution()["c"] == 5
