"""Depot location: stage one chooses the depots, and stage two assigns the shops."""

import hybrid

rent = {"north": 90, "south": 70, "east": 60, "west": 85, "centre": 140}
size = {"north": 60, "south": 45, "east": 40, "west": 55, "centre": 100}
demand = dict(enumerate([12, 7, 15, 9, 11, 14, 6, 10, 13, 8, 16, 9]))

model = hybrid.Model()
opened = model.bools("open", rent)
serves = model.bools("serves", rent, demand)
for shop in demand:
    model.add(hybrid.exactly_one(serves[:, shop]), name=f"serve {shop}")
for depot in rent:
    model.add(sum(demand[shop] * serves[depot, shop] for shop in demand) <= size[depot] * opened[depot])
model.add(sum(size[depot] * opened[depot] for depot in rent) >= sum(demand.values()), name="enough room in all")
model.minimize(sum(rent[depot] * opened[depot] for depot in rent))

result = model.solve(principal=opened)
print(result.summary())
print("open:", *(depot for depot in rent if result[opened[depot]]))
