import hybrid

size = {"van": 3, "lorry": 8, "car": 1, "truck": 6}
model = hybrid.Model()
hired = model.bools("hired", size)
model.add(sum(size[kind] * hired[kind] for kind in size) >= 10, name="load")
model.minimize(sum(hired))

largest = hybrid.Order(key=lambda x: -size[x.key], prefer={hired["car"]: 0})
assert model.solve(principal=hired, heuristic=largest).objective == 2
assert model.solve(principal=hired, heuristic=[hired["lorry"], ~hired["car"]]).objective == 2


def tightest_fit(node):
    missing = 10 - sum(size[x.key] * value for x, value in node.fixed.items())
    return min(node.free, key=lambda x: abs(size[x.key] - missing))


assert model.solve(principal=hired, heuristic=tightest_fit).status == "optimal"


def grow(node):
    chosen = []
    for vehicle in sorted(node.principals, key=lambda x: size[x.key]):
        chosen.append(vehicle)
        outcome = yield chosen
        if outcome.verdict is hybrid.Verdict.SOLVED:
            return


result = model.solve(principal=hired, heuristic=grow)
assert (result.status, result.objective) == ("feasible", 3)


@hybrid.suggest_only
def by_price(node):
    prices = node.prices()
    ranked = sorted(node.principals, key=prices.get)
    for count in range(len(ranked), 0, -1):
        yield ranked[:count]


result = model.solve(principal=hired, heuristic=by_price)
assert (result.status, result.objective) == ("optimal", 2)

import constraint

allowed = constraint.Problem()
allowed.addVariables(list(size), [0, 1])
allowed.addConstraint(lambda lorry, van: not (lorry and van), ["lorry", "van"])
result = model.solve(principal=hired, heuristic=allowed)
assert result.to_dict(hired) == {"van": 0, "lorry": 1, "car": 0, "truck": 1}
