"""Facility location with real distances. Stage one chooses the sites, and stage two assigns the customers."""

import numpy as np

import hybrid

random = np.random.default_rng(1)
sites, customers = random.uniform(0, 100, (8, 2)), random.uniform(0, 100, (30, 2))
distance = np.linalg.norm(customers[:, None] - sites, axis=2)
demand, rent, capacity = random.integers(5, 20, 30), random.uniform(80, 120, 8), 130

model = hybrid.Model()
opened, serves = model.bools("open", 8), model.bools("serves", 30, 8)
model.add(serves.sum(axis=1) == 1)
model.add(serves <= opened)
model.add(demand @ serves <= capacity * opened)
model.minimize(opened @ rent + (distance * serves).sum())

result = model.solve(principal=opened)
print(f"{result.status}: cost {result.objective:.2f} with sites {np.flatnonzero(result[opened])}")
