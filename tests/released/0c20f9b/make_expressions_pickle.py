"""This wrote expressions.pickle, when run with that release."""

import math
import pickle
import sys
from pathlib import Path

import hybrid


def things(first):
    model = hybrid.Model()
    n, x = model.int("n", -2, 9), model.bools("x", 3)
    p, q = model.choice("p", ["red", "blue"]), model.choice("q", ["blue", "green"])
    load, y = model.ints("load", 2, lower=1, upper=4), model.bool("y")
    model.add([load[0] != 2, hybrid.all_different(load), (p == q) | y], "rules")
    model.add(hybrid.implies(x[0], math.pi * n >= 5), "real")
    model.add(n <= 7 + sys.maxsize * x[1], "saturated")
    model.add_soft(load.sum() + n <= 6, 0.5, "light")
    model.add_soft(abs(load[0] - load[1]) >= 3, 2, "apart", once=True)
    model.maximize(n + hybrid.max_of(load) + 2 * x[0] - 3 * x[1] - y + x[2] * n / 4)
    kept = {
        "integer": n,
        "flag": +(n >= 4),
        "variable": x[0],
        "same": p == q,
        "sum": 2 * n - hybrid.max_of(load) + (n == 7),
        "array": 2 * load + 1,
        "comparisons": load >= 2,
        "either": (n < 0) | ~x[2] | (p != "red"),
        "implication": hybrid.implies(y, load[0] == 4),
    }
    result = model.solve()
    values = {name: result[own] for name, own in kept.items()}
    return kept[first], kept, model, result, values


stored = [pickle.dumps(things(first)) for first in ("integer", "flag", "variable", "same", "array")]
Path(__file__).with_name("expressions.pickle").write_bytes(pickle.dumps(stored))
