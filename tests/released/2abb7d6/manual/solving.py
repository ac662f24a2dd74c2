import hybrid

rent = {"north": 9, "south": 7, "east": 6}
model = hybrid.Model()
opened = model.bools("open", rent)
model.add(opened.sum() >= 2, name="two depots")
model.minimize(sum(rent[depot] * opened[depot] for depot in rent))
assert model.solve(time_limit=5).to_dict(opened) == {"north": 0, "south": 1, "east": 1}

*found, last = model.solutions(over=opened)
assert [each.objective for each in found] == [13, 15, 16, 22]
assert last.status is hybrid.Status.INFEASIBLE
assert [each.objective for each in model.solutions(distance=2) if each] == [13, 15, 16]

model.add(opened["north"] + opened["south"] <= 1, name="far apart")
model.add(~opened["east"], name="sold")
model.add(opened["north"] <= opened["south"], name="supply")
explanation = model.explain()
assert (explanation.rows, explanation.minimal) == (("two depots", "far apart", "sold"), True)
