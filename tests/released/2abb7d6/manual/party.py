from hybrid.models import party

plan = party.solve(periods=7)  # or a path, a Fleet, or a list of Boats
assert (plan.status, len(plan.timetable.hosts)) == ("optimal", 13)
party.write_plan(plan, "party.html")

smaller = [boat for boat in plan.fleet if boat.name != "30"]
assert party.solve(smaller, earlier=plan.timetable).changes == ("30 has dropped out",)
assert plan.timetable.meetings().has_edge("39", plan.timetable.schedule["39"][0])  # a networkx graph

golf = party.solve([f"Player {number}" for number in range(18)], groups_of=4, periods=3)
assert len(golf.timetable.hosts) == 5
