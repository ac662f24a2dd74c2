import hybrid

model = hybrid.Model()
works = model.bools("works", ["Ann", "Bo"], 6)
cover = model.add(works.sum(axis=0) == 1, name="cover")
model.add(hybrid.runs(works, longest=3), name="three in a row")
wish = model.add_soft(works["Ann"].sum() <= 2, weight=4, name="Ann's wish")
wages = works.sum(axis=1) @ [10, 12]
model.minimize(wages)
assert model.solve().objective == 68

holiday = {works["Bo", :4]: 0}
assert "three in a row" in model.explain(fix=holiday).rows
what_if = model.copy()
what_if.soften("three in a row", 20)
assert what_if.solve(fix=holiday).costs == {"three in a row": 20, "Ann's wish": 8}
what_if.remove([cover, wish])
assert (what_if.solve().objective, model.solve().objective) == (0, 68)

model.minimize_in_order(model.soft_cost, wages)
assert model.solve().objectives == (0, 68)
model.minimize_in_order(wages, wish.cost)
assert model.solve().objectives == (62, 12)

first = model.solve()
ill = next(day for day in range(6) if first[works["Ann", day]])
model.minimize_in_order(model.changes_from(first), wages, model.soft_cost)
second = model.solve(hint=first, fix={works["Ann", ill]: 0})
assert second.objectives[0] == 2
