"""The 42-boat rally from Python, and who meets whom at it."""

from hybrid.models import party

plan = party.solve(periods=6)
print(f"{len(plan.timetable.hosts)} hosts, {plan.status}: {plan.reason}")
print("boat 39 visits", *plan.timetable.schedule["39"])

meetings = plan.timetable.meetings()
print("and meets", meetings.degree["39"], "other crews")
