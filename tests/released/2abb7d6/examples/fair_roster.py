"""A fair roster: nights and weekends are spread as evenly as the cover allows."""

import numpy as np

import hybrid

staff, days, shifts = ["A", "B", "C", "D", "E", "F", "G"], 14, ["early", "late", "night"]

model = hybrid.Model()
works = model.bools("works", staff, days, shifts)
model.add(works.sum(axis=0) == [2, 1, 1], name="cover")
model.add(works.sum(axis=2) <= 1, name="one shift a day")
model.add(works[:, :-1, "night"] + works[:, 1:, "early"] <= 1, name="rest")
model.add(abs(works.sum(axis=(1, 2)) - 8) <= 1, name="contract")

nights = works[:, :, "night"].sum(axis=1)
weekends = works[:, np.arange(days) % 7 >= 5].sum(axis=(1, 2))
model.minimize(hybrid.max_of(nights) - hybrid.min_of(nights) + hybrid.max_of(weekends))

result = model.solve()
print(result.summary())
for who in staff:
    print(who, "".join("ELN"[day.argmax()] if day.any() else "." for day in result[works[who]]))
