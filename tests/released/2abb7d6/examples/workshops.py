"""Talks into rooms and hours, written with one integer for each decision, as a constraint programmer would."""

import numpy as np

import hybrid

audience = np.array([120, 40, 80, 60, 20, 100, 40, 80, 20])
track = np.array([0, 0, 0, 1, 1, 1, 2, 2, 2])
seats = np.array([130, 80, 45])
HOURS, SITTING = 4, 2  # the hours of a morning or an afternoon

model = hybrid.Model()
hour = model.ints("hour", len(audience), upper=HOURS - 1)
room = model.ints("room", len(audience), upper=len(seats) - 1)
model.add(hybrid.all_different(hour * len(seats) + room), name="one talk at a time")
model.add(hybrid.lookup(seats, room) >= audience, name="enough seats")
model.add([hybrid.all_different(hour[track == own]) for own in set(track)], name="a track can be followed")
model.add(hour[0] // SITTING == 0, name="the keynote is in the morning")

moves = sum(hybrid.count_distinct(room[track == own]) - 1 for own in set(track))
crowd = [audience @ (hour == own) for own in range(HOURS)]
model.minimize(1000 * moves + sum((own - audience.sum() // HOURS) ** 2 for own in crowd))

result = model.solve(time_limit=5)
print(f"{result[moves]} changes of room, {result.status}; listeners by the hour: {result[crowd]}")
for talk, (when, where) in enumerate(zip(result[hour], result[room], strict=True)):
    print(f"talk {talk}: hour {when}, room {where}")
