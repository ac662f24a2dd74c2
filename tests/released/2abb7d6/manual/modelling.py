import hybrid

rent = {"north": 9, "south": 7, "east": 6}
demand = {"a": 4, "b": 3, "c": 5}

model = hybrid.Model()
opened = model.bools("open", rent)
serves = model.bools("serves", rent, demand)
for shop in demand:
    model.add(hybrid.exactly_one(serves[:, shop]), name=f"serve {shop}")
for depot in rent:
    model.add(sum(demand[shop] * serves[depot, shop] for shop in demand) <= 8 * opened[depot])
model.add_soft(opened["south"] + opened["east"] <= 1, weight=5, name="far apart")
model.minimize(sum(rent[depot] * opened[depot] for depot in rent))

result = model.solve(principal=opened, time_limit=5)
assert (result.status, result.objective) == (hybrid.Status.OPTIMAL, 15)
assert result.to_dict(opened) == {"north": 1, "south": 0, "east": 1}

talks = hybrid.Model()
room = [talks.choice(f"room {at}", ["hall", "attic"]) for at in range(3)]
start = talks.ints("start", 3, lower=9, upper=12)
for one, other in [(0, 1), (0, 2), (1, 2)]:
    talks.add(hybrid.implies(room[one] == room[other], abs(start[one] - start[other]) >= 2))
talks.add(sum(own == "attic" for own in room) <= 1)
talks.minimize(hybrid.max_of(start))
assert talks.solve().objective == 11
assert str(start[0] + 2 * start[1] <= 30) == "start[0] + 2*start[1] <= 30"

fleet = hybrid.Model()
van = fleet.ints("van", 4, upper=2)  # of each parcel
size = fleet.choice("size", ["small", "large"])
loaded = fleet.bools("loaded", 3)
weight = [4, 3, 3, 2]
fleet.add(loaded[van])
for each in range(3):
    fleet.add((van == each) @ weight <= hybrid.lookup({"small": 5, "large": 7}, size))
fleet.minimize(hybrid.lookup([10, 13], size) * loaded.sum())
assert fleet.solve().objective == 26

ward = hybrid.Model()
on = ward.bools("on", 7)
ward.add(hybrid.runs([1, 1, *on], longest=4), name="four days on at most")
ward.add(hybrid.runs(~on, shortest=2), name="two days off together")
ward.maximize(on.sum())
assert ward.solve().objective == 5

dinner = hybrid.Model()
guests = "Ann Bob Cy Di Ed Flo Gus Hal Ivy".split()
seat = dinner.bools("seat", guests, 3, 3)  # courses, tables
dinner.add(seat.sum(axis=2) == 1)
dinner.add(seat.sum(axis=0) <= 3)
dinner.limit_meetings(seat, weight=1, exceptions={("Ann", "Bob"): 0}, name="mixing")
assert dinner.solve().costs == {"mixing": 0}

import numpy as np

packing = hybrid.Model()
inside = packing.bools("inside", 3, 5)  # bins, items
packing.add(inside.sum(axis=0) == 1, name="placed")
packing.add(inside @ np.array([4, 4, 3, 2, 2]) <= [6, 5, 4], name="room")
assert packing.solve()[inside.sum(axis=1)].sum() == 5

packing.add_rows(inside.indices, upper=2, name="two at most")
assert packing.solve().status == "feasible"
