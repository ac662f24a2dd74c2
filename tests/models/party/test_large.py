"""Parties with more visits than one model takes. Lowering that limit makes small ones such."""

import random

import pytest
from hybrid.models import party
from hybrid.models.party import Boat, Fleet
from hybrid.models.party.planning import packing, rounds

from benchmarks.instances import drawn_fleet

from .test_rules import all_timetables, random_party, tables


@pytest.fixture(autouse=True)
def no_round_runs_out_of_time(monkeypatch):
    monkeypatch.setattr(rounds, "ROUND_SECONDS", 20)


@pytest.fixture(scope="module")
def large():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rounds, "ROUND_SECONDS", 20)
        return party.solve(drawn_fleet(300), time_limit=600, workers=1)


def test_a_large_party_is_planned_at_the_bound_and_again_with_new_meetings(large):
    again = party.solve(large.fleet, met=[large.timetable], time_limit=600, workers=1)
    for plan, met in ((large, []), (again, [large.timetable])):
        assert (plan.status, len(plan.timetable.hosts), plan.result.objective) == ("optimal", *[plan.lower_bound] * 2)
        assert not party.check(plan.fleet, plan.timetable, met=met)


def test_when_a_guest_leaves_nobody_moves(large):
    gone = next(iter(large.timetable.schedule))
    again = party.solve([boat for boat in large.fleet if boat.name != gone], earlier=large.timetable, time_limit=600)
    assert (again.status, again.changes) == ("optimal", (f"{gone} has dropped out",))


def test_when_a_host_leaves_a_guest_takes_its_place():
    fleet = [Boat(f"B{at}", 10, 2) for at in range(400)]
    first = party.solve(fleet, periods=4, time_limit=600).timetable
    gone = first.hosts[0]
    again = party.solve([boat for boat in fleet if boat.name != gone], earlier=first, time_limit=600)
    assert (again.status, len(again.timetable.hosts)) == ("optimal", 80)
    assert sum("is now a host" in change for change in again.changes) == 1
    assert all(change.endswith(f"instead of {gone}") for change in again.changes if "instead" in change)


def test_a_large_party_spares_the_reluctant_too():
    fleet = [Boat(f"B{at}", 12 if at % 2 else 10, 2, reluctant=bool(at % 2)) for at in range(160)]
    plan = party.solve(fleet, periods=3, time_limit=600)
    assert (plan.status, len(plan.timetable.hosts)) == ("optimal", 32)
    assert not any(plan.fleet[host].reluctant for host in plan.timetable.hosts)


def test_a_heuristic_chooses_the_hosts_of_a_large_party():
    def the_last_ones(node):
        yield node.principals[-60:]

    plan = party.solve([Boat(f"B{at}", 10, 2) for at in range(300)], periods=3, heuristic=the_last_ones, time_limit=600)
    assert plan.timetable.hosts == tuple(f"B{at}" for at in range(240, 300))


def test_a_conference_with_many_tables_has_no_repeats():
    plan = party.solve(tables(100, 10, 1000), periods=2, allow_repeats=True, time_limit=600)
    assert (plan.status, plan.repeats) == ("optimal", ())


def test_shortlists_never_prove_what_is_false(monkeypatch):
    monkeypatch.setattr(rounds, "MAX_VISITS", 0)
    statuses = set()
    for seed in range(40):
        fleet, rules = random_party(seed)
        fewest = next(
            (len(own.hosts) for own in all_timetables(fleet, 2) if not party.check(fleet, own, **rules)), None
        )
        plan = party.solve(fleet, time_limit=0.2 if fewest is None else 600, **rules)
        statuses.add(plan.status)
        assert (plan.timetable is None) == (fewest is None)
        assert fewest is None or plan.lower_bound <= fewest <= len(plan.timetable.hosts)
        assert plan.status != "optimal" or len(plan.timetable.hosts) == fewest
    assert {"optimal", "infeasible"} <= statuses


def test_two_hosts_share_their_guests_with_the_fewest_people_too_many():
    chance = random.Random(0)
    for _ in range(300):
        sizes, rooms = chance.choices(range(1, 8), k=chance.randrange(7)), chance.choices(range(15), k=2)
        shares = {0}
        for size in sizes:
            shares |= {share + size for share in shares}
        excess = {share: max(share - rooms[0], 0) + max(sum(sizes) - share - rooms[1], 0) for share in shares}
        one, other = packing._shared(list(sizes), *rooms, chance)
        assert sorted(one + other) == sorted(sizes)
        assert excess[sum(one)] == min(excess.values())


@pytest.mark.parametrize(("name", "moved"), [("host-drop", 16), ("even-drop", 0)])
def test_drop_outs_from_the_field(data, name, moved):
    folder = data / "field" / "0c20f9b" / "fleets"
    plan = party.solve(
        folder / f"{name}.csv", earlier=party.read_timetable(folder / f"{name}-old.json"), time_limit=600
    )
    assert (plan.status, len(plan.changes)) == ("optimal", 1 + moved)
    assert not party.check(Fleet(plan.fleet), plan.timetable)
