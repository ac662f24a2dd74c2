import hybrid

rent, load = {"north": 9, "south": 7, "east": 6}, [4, 3, 5]
model = hybrid.Model()
opened, serves = model.bools("open", rent), model.bools("serves", rent, len(load))
for shop in range(len(load)):
    model.add(sum(serves[:, shop]) == 1)
for depot in rent:
    model.add(sum(size * serves[depot, shop] for shop, size in enumerate(load)) <= 8 * opened[depot])
model.minimize(sum(rent[depot] * opened[depot] for depot in rent))
result = model.solve(principal=opened, time_limit=5)
assert (result.status, result.objective, result[opened["north"]]) == ("optimal", 13, 0)
