import numpy as np

import hybrid

rent, load = np.array([9.5, 7, 6]), np.array([4, 3, 5])
model = hybrid.Model()
opened, serves = model.bools("open", 3), model.bools("serves", 3, 3)  # depots, shops
model.add(serves.sum(axis=0) == 1)
model.add(serves @ load <= 8 * opened)
model.minimize(opened @ rent)
result = model.solve(time_limit=5)
assert (result.status, result.objective, list(result[opened])) == ("optimal", 13, [0, 1, 1])
