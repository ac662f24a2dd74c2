"""Three ways to steer stage one, and how many selections each needs beside the plain order."""

from hybrid.models import party

import hybrid

# The boats are listed smallest first, so the order given is a poor one.
fleet = party.Fleet(sorted(party.rally42(), key=lambda boat: boat.capacity))
largest_first = hybrid.Order(key=lambda host: -fleet[host.key].capacity)


def most_room(node):
    """A branching rule: of the boats still undecided, let the one with most spare places host."""
    return max(node.free, key=lambda host: (fleet[host.key].spare, fleet[host.key].crew))


def grow_until_solved(node):
    """A generator: try the 12 largest boats, and add the next one whenever that is not enough."""
    ranked = sorted(node.free, key=lambda host: -fleet[host.key].capacity)
    for count in range(12, len(ranked)):
        outcome = yield ranked[:count]
        if outcome.verdict is hybrid.Verdict.SOLVED:
            return


for name, heuristic in [
    ("given order", "given-order"),
    ("largest first", largest_first),
    ("most room", most_room),
    ("generator", grow_until_solved),
]:
    plan = party.solve(
        fleet, periods=5, heuristic=heuristic, workers=1, on_solution=lambda found: found.objective <= 13
    )
    print(f"{name}: {len(plan.timetable.hosts)} hosts after {plan.result.stats.selections} selections")
