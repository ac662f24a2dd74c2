"""A staff roster with soft preferences, planned again when somebody falls ill."""

import itertools

import hybrid

staff = ["A", "B", "C", "D", "E", "F"]
days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
needed = {"early": 2, "late": 1, "night": 1}

model = hybrid.Model()
duty = {(who, day): model.choice(f"{who} {day}", [*needed, "off"]) for who in staff for day in days}
for day, (shift, count) in itertools.product(days, needed.items()):
    model.add(sum(duty[who, day][shift] for who in staff) == count, name=f"{day} {shift}")
for who in staff:
    model.add(sum(duty[who, day]["off"] for day in days) >= 2, name=f"{who} rests")
    for today, tomorrow in itertools.pairwise(days):
        model.add(hybrid.implies(duty[who, today]["night"], ~duty[who, tomorrow]["early"]))
    model.add_soft(sum(duty[who, day]["night"] for day in days) <= 1, weight=3, name=f"{who}: one night at most")
model.add_soft(duty["A", "Sat"]["off"] + duty["A", "Sun"]["off"] == 2, weight=5, once=True, name="A's weekend")

first = model.solve(time_limit=5)
print(first.summary())
for who in staff:
    print(who, *(f"{first[duty[who, day]]:6}" for day in days))

# Whoever has Wednesday night falls ill that day. Each changed duty now costs 1.
ill = next(who for who in staff if first[duty[who, "Wed"]] == "night")
for choice in duty.values():
    model.add_soft(choice[first[choice]] == 1)
second = model.solve(hint=first, fix={duty[ill, "Wed"]["off"]: 1}, time_limit=2)
for (who, day), choice in duty.items():
    if second[choice] != first[choice]:
        print(f"changed: {who} on {day}, {first[choice]} -> {second[choice]}")
