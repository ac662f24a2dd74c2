"""Re-planning while the event is under way."""

import json

import pytest
from hybrid.models import party
from hybrid.models.party import Boat, Timetable

from hybrid import InputError

from .test_rules import tables

EARLIER = Timetable(("A", "B"), {"C": ("A", "B"), "D": ("B", "A"), "E": ("B", "A")}, 2)


def test_periods_that_are_over_stay_though_their_host_has_left_and_a_guest_now_hosts(run, saved, tmp_path):
    fleet = saved("fleet.csv", "boat,capacity,crew\nB,4,1\nC,4,1\nD,0,1\nE,0,1\nF,0,1")
    earlier = saved("old.csv", "Boat,Role,P1,P2\nA,host\nB,host\nC,guest,A,B\nD,guest,B,A\nE,guest,A,B")
    outputs = "--output", tmp_path / "new.json", "--output", tmp_path / "new.csv"
    code, output, _ = run("party", fleet, "--from", earlier, "--keep", 1, *outputs)
    plan = json.loads((tmp_path / "new.json").read_text())
    assert (code, plan["status"], plan["version"], plan["kept"], plan["hosts"]) == (0, "optimal", 2, 1, ["B", "C"])
    assert [plan["schedule"][name] for name in "CDE"] == [["A", "C"], ["B", "C"], ["A", "B"]]
    assert plan["schedule"]["F"][0] == ""
    assert "C is now a host\n" in output
    assert run("party", fleet, "--check", tmp_path / "new.json")[0] == 0
    assert run("party", fleet, "--check", tmp_path / "new.csv", "--keep", 1)[0] == 0
    assert "C visits A in period 1" in run("party", fleet, "--check", tmp_path / "new.csv")[1]


def test_their_meetings_count():
    fleet = [Boat("A", 9, 1, True), Boat("B", 9, 1, True), *(Boat(name, 0, 1) for name in "CDE")]
    assert party.solve(fleet, earlier=EARLIER, keep=1).status == "infeasible"
    assert party.check(fleet, EARLIER, keep=1) == ["D and E meet more than once: in periods 1 and 2"]
    plan = party.solve(fleet, earlier=EARLIER, keep=1, allow_repeats=True)
    assert (plan.status, plan.changes, plan.repeat_bound) == ("optimal", (), 1)


def test_repeats_that_are_over_are_no_obstacle_to_a_further_period():
    fleet = [*(Boat(name, 2, 1, True) for name in "XYZ"), *(Boat(name, 0, 1) for name in "CDE")]
    plan = party.solve(fleet, periods=3, earlier=EARLIER, keep=2)
    assert {name: places[:2] for name, places in plan.timetable.schedule.items()} == EARLIER.schedule


def test_a_table_that_is_over_has_been_visited():
    earlier = Timetable(("T0", "T1"), {"P0": ("T0", "T0")}, 2)
    plan = party.solve(tables(2, 3, 1), earlier=earlier, keep=1, each_table_once=True)
    assert plan.timetable.schedule == {"P0": ("T0", "T1")}


def test_a_home_that_has_hosted_has_had_its_turn_and_a_late_one_gets_one(tmp_path):
    homes = [f"H{at}" for at in range(21)]
    first = party.solve(homes, rotate=True).timetable
    gone = next(name for name, places in first.schedule.items() if places[2] == name)
    homes[homes.index(gone)] = "Late"
    plan = party.solve(homes, rotate=True, earlier=first, keep=1, time_limit=600)
    assert plan.timetable.schedule["Late"][::2] == ("", "Late")
    assert all(plan.timetable.schedule[name][0] == first.schedule[name][0] for name in homes if name != "Late")
    party.write_plan(plan, tmp_path / "plan.csv")
    assert party.check(homes, party.read_timetable(tmp_path / "plan.csv"), rotate=True, keep=1) == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"keep": 1}, "give the earlier"), ({"keep": 2, "earlier": EARLIER}, "none is left"), ({"keep": -1}, "from 0 up")],
)
def test_what_cannot_be_kept_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        party.solve(**arguments)
