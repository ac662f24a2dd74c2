"""This wrote reals.pickle, when run with that release. It stored floats as they were typed."""

import math
import pickle
from pathlib import Path

import hybrid

model = hybrid.Model()
n, shelf, x = model.int("n", 0, 50_000), model.int("shelf", 0, 9), model.bools("x", 3)
model.add(2.7183 * n <= 54390.4647, "budget")
model.add(x @ [math.pi, math.e, 0.1] <= math.pi + math.e, "weight")
model.add_soft(x @ [math.hypot(3000, 1000), math.hypot(2000, 5000), 0.5] <= 8000, 0.001, "tour")
model.add_soft(0.25 * n + x[0] <= 5000.5, 0.1, "wish")
model.add_rows([x.indices], [0.5, 1.5, 2.5], upper=1.75, weight=0.3, name="rows")
kept = {"entry": hybrid.lookup([1.5, 2.5, 0.5], shelf), "array": 0.1 * x + 0.2, "condition": 0.1 * n >= 0.3}
model.maximize(n + shelf + kept["entry"] + x @ [25000.10, 31415.9267, 0.1])
Path(__file__).with_name("reals.pickle").write_bytes(pickle.dumps((model, n, x, kept)))
