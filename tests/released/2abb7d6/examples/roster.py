"""A week's roster: the first plan, a sick call, and then a week that cannot be staffed as the rules stand."""

import itertools

import hybrid

staff = ["A", "B", "C", "D", "E", "F"]
days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
needed = {"early": 2, "late": 1, "night": 1}

model = hybrid.Model()
duty = {(who, day): model.choice(f"{who} {day}", [*needed, "off"]) for who in staff for day in days}
for day, (shift, count) in itertools.product(days, needed.items()):
    model.add(sum(duty[who, day] == shift for who in staff) == count, name=f"{day} {shift}")
contracts = []
for who in staff:
    week = [duty[who, day] for day in days]
    on = [own != "off" for own in week]
    contracts.append(model.add(sum(on) <= 5, name=f"{who} works five days at most"))
    contracts.append(model.add(hybrid.runs(on, longest=4), name=f"{who} works four in a row at most"))
    for today, tomorrow in itertools.pairwise(week):
        model.add(hybrid.implies(today == "night", tomorrow != "early"), name=f"{who} sleeps after a night")
    model.add_soft(hybrid.runs(on, shortest=2, ends="open"), 2, name="single days on")
    model.add_soft(sum(own == "night" for own in week) <= 1, 3, name="second nights")
model.add_soft((duty["A", "Sat"] == "off") & (duty["A", "Sun"] == "off"), 5, name="A's weekend")


def show(title: str, plan: hybrid.Result) -> None:
    print(f"\n{title}: {plan.summary()}\n ", *(f"{day:6}" for day in days))
    for who in staff:
        print(who, *(f"{plan[duty[who, day]]:6}" for day in days))


first = model.solve(time_limit=10)
show("The first plan", first)

# Whoever has Wednesday night calls in sick. Monday and Tuesday are over, and as few duties as possible may change.
ill = next(who for who in staff if first[duty[who, "Wed"]] == "night")
past = {duty[who, day]: first[duty[who, day]] for who in staff for day in days[:2]}
replan = model.copy()
replan.minimize_in_order(replan.changes_from(first), replan.soft_cost)
second = replan.solve(hint=first, fix=past | {duty[ill, "Wed"]: "off"}, time_limit=10)
print(f"\n{ill} is ill on Wednesday: {second.objectives[0]} changes, and then a cost of {second.objectives[1]}")
for (who, day), choice in duty.items():
    if second[choice] != first[choice]:
        print(f"changed: {who} on {day}, {first[choice]} -> {second[choice]}")

# Next week F is away. Terms of contract that stand in the way may be broken, but that comes before all wishes.
away = {duty["F", day]: "off" for day in days}
relaxed = []
while conflict := model.explain(fix=away).rows:
    blamed = [rule for rule in contracts if rule.name in conflict]
    if not blamed:
        raise SystemExit(f"no contract is to blame: {conflict}")
    print("\nWith F away, the shifts cannot be staffed while", *(rule.name for rule in blamed), sep="\n  ")
    model.soften(blamed)
    relaxed += blamed
model.minimize_in_order(sum(rule.cost for rule in relaxed), model.soft_cost)
show("The relaxed week", model.solve(hint=first, fix=away, time_limit=10))
