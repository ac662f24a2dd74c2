"""Says in the organiser's words why a bound holds, or why a party is impossible."""

from __future__ import annotations

from hybrid import Result

from .encoding import APART, MET, MIN_GUESTS
from .fleet import DEFAULT_PERIODS, Fleet
from .needs import needs
from .rules import Rules, Units
from .wording import counted, listed


def plain_bound(fleet: Fleet, rules: Rules) -> tuple[int, str]:
    """The best bound on the hosts that one need gives, which unlike the search's can be put in words."""
    fleet = Units(fleet, rules).fleet
    required = sum(bool(boat.host) for boat in fleet)
    best = required, "that many are required to host"
    for need in needs(fleet, fleet.periods or DEFAULT_PERIODS, rules):
        supplies = list(zip(need.supply, fleet, strict=True))
        missing = need.demand - sum(amount for amount, boat in supplies if boat.host)
        count = required
        for amount in sorted((amount for amount, boat in supplies if boat.can_host and not boat.host), reverse=True):
            count, missing = count + (missing > 0), missing - amount
        if count > best[0]:
            best = count, need.why + (f", given the {required} that must host" if required else "")
    return best


def plain_obstacle(fleet: Fleet, rules: Rules) -> str | None:
    """What makes the party impossible, where that takes no search to see."""
    units = Units(fleet, rules)
    for contradiction in units.contradictions:
        return contradiction
    hosts = [boat for boat in units.fleet if boat.host]
    for boat in hosts:
        whose = "its own crew" if len(units.members[boat.name]) == 1 else "with those that stay with it, its crew"
        if not boat.can_host:
            return (
                f"{boat.label} must host, but {whose} of {boat.crew} exceeds its capacity of {boat.capacity}; "
                "let it be a guest"
            )
        if fleet[boat.name].spare < rules.min_guests:
            return f"{boat.label} must host, but has no room for {counted(rules.min_guests, 'guest')}; ask for fewer"
    guests = sum(boat.crew for boat in fleet if not boat.host)
    if guests < rules.min_guests * len(hosts):
        return f"{counted(guests, 'guest')} are too few for each of {len(hosts)} hosts to have {rules.min_guests}"
    for need in needs(units.fleet, fleet.periods or DEFAULT_PERIODS, rules):
        if not need.is_met_by_all(units.fleet):
            has_circles = len(units.fleet) < len(fleet)
            return need.shortage + " (boats that go round together count as one crew)" * has_circles
    return None


def why_impossible(fleet: Fleet, rules: Rules, result: Result) -> str:
    if obstacle := plain_obstacle(fleet, rules):
        return obstacle
    blamed = [name for name in result.proof_rows if name.endswith(APART)]
    for row, words in (
        (MET, "some have met before"),
        (MIN_GUESTS, f"each host needs {counted(rules.min_guests, 'guest')}"),
    ):
        blamed += [words] * any(name.startswith(row + "[") for name in result.proof_rows)
    return (
        "however the crews are placed, a boat is too full"
        + ", or a crew repeats a visit or a meeting" * (not rules.allow_repeats)
        + (f", given that {listed(blamed, 6)}" if blamed else "")
        + f"; {'have fewer periods, or ' * (not rules.allow_repeats)}let more boats host"
    )
