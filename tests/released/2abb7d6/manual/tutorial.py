import numpy as np

import hybrid

chance = np.random.default_rng(1)
sites = "Ashby Brook Carr Dale Elm Ford Glen Holt".split()
rent = dict(zip(sites, chance.integers(60, 120, 8).tolist()))
room = dict(zip(sites, chance.integers(40, 90, 8).tolist()))
need = chance.integers(3, 10, 30)  # of each shop
trip = chance.integers(1, 20, (8, 30))  # what it costs from each site to each shop

model = hybrid.Model()
rented = model.bools("rented", sites)
serves = model.bools("serves", sites, 30)

model.add(serves.sum(axis=0) == 1, name="one depot")
for site in sites:
    model.add(serves[site, :] @ need <= room[site] * rented[site], name=f"room at {site}")
model.minimize(sum(rent[site] * rented[site] for site in sites) + (serves * trip).sum())

result = model.solve(time_limit=60)
assert result.status == "optimal"
print(result.objective, [site for site in sites if result[rented[site]]])

only_two = {rented[site]: 0 for site in sites[2:]}
assert model.solve(fix=only_two).status == "infeasible"
assert "room at Ashby" in model.explain(fix=only_two).rows

staged = model.solve(principal=rented, time_limit=60)
assert staged.objective == result.objective
print(staged.stats.selections, "selections were tried")

best_value = hybrid.Order(key=lambda depot: rent[depot.key] / room[depot.key])
assert model.solve(principal=rented, heuristic=best_value, time_limit=60).objective == result.objective


def rent_then_exchange(node):
    ranked = sorted(node.principals, key=lambda depot: rent[depot.key] / room[depot.key])
    for count in range(1, len(ranked) + 1):
        outcome = yield ranked[:count]
        if outcome.verdict is hybrid.Verdict.SOLVED:
            break
    for given_up in ranked[:count]:
        for taken in ranked[count:]:
            yield [taken, *(depot for depot in ranked[:count] if depot is not given_up)]


guided = model.solve(principal=rented, heuristic=hybrid.suggest_only(rent_then_exchange), time_limit=60)
assert (guided.status, guided.objective) == ("optimal", result.objective)
