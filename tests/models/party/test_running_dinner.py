import itertools
import json
from collections import Counter
from dataclasses import replace

import pytest
from hybrid.models import party
from hybrid.models.party import Boat, Timetable

from hybrid import InputError


def homes(count):
    return [Boat(f"H{at}", 8, 2) for at in range(count)]


def meetings(timetable):
    places = itertools.combinations(timetable.schedule.values(), 2)
    return Counter(sum(map(str.__eq__, one, other)) for one, other in places)


@pytest.mark.parametrize(("count", "courses"), [(9, 3), (11, 3), (13, 3), (20, 4), (250, 3)])
def test_each_home_hosts_once_and_no_two_meet_twice(count, courses):
    plan = party.solve(homes(count), rotate=True, periods=courses, time_limit=600)
    assert (plan.status, bool(plan.notes)) == ("optimal", bool(count % courses))
    schedule = plan.timetable.schedule
    assert [places.count(name) for name, places in schedule.items()] == [1] * count
    assert max(meetings(plan.timetable)) == 1
    for course in zip(*schedule.values(), strict=True):
        sizes = Counter(course).values()
        assert max(sizes) - min(sizes) <= 1
    assert party.check(homes(count), plan.timetable, rotate=True) == []


def test_ten_homes_get_a_plan_with_the_one_repeat_that_they_force_but_six_are_refused():
    plan = party.solve(homes(10), rotate=True)
    assert (plan.status, meetings(plan.timetable)[2], plan.repeat_bound) == ("optimal", 1, 1)
    assert "some must meet twice" in plan.notes[1]
    assert party.check(homes(10), plan.timetable, rotate=True) == []
    assert "only 2 tables to part them" in party.solve(homes(6), rotate=True).reason
    assert party.solve(homes(6), rotate=True, allow_repeats=True, on_solution=lambda _: True).repeats


def test_who_takes_a_turn():
    fleet = [*homes(12), Boat("Flat", 2, 2), Boat("Never", 8, 2, False), Boat("Silent", 8, 2, reluctant=True)]
    fleet += [Boat("Single", 3, 1, together="Friend"), Boat("Friend", 8, 1)]
    plan = party.solve(fleet, rotate=True, on_solution=lambda _: True)
    assert plan.timetable.hosts == (*(boat.name for boat in homes(12)), "Friend")
    assert plan.timetable.schedule["Single"] == plan.timetable.schedule["Friend"]
    assert party.check(fleet, plan.timetable, rotate=True) == []


def test_a_dinner_from_a_sheet_to_its_files_and_back(run, saved, tmp_path):
    wishes = ["Dessert", "pudding", "3", "DESSERT.", "desserts", "starter or main", "Main course", "any", *[""] * 4]
    rows = "".join(f"H{at},{wish}\n" for at, wish in enumerate(wishes))
    path = saved("homes.csv", "Name,Which course would you prefer to host?\n" + rows)
    outputs = [word for kind in ("json", "csv", "xlsx", "html") for word in ("--output", tmp_path / f"plan.{kind}")]
    code, output, _ = run("party", path, "--rotate", *outputs)
    assert (code, output.splitlines()[-1]) == (0, "12 hosts for 12 homes over 3 courses (optimal).")
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert (plan["version"], plan["period_names"]) == (2, ["Starter", "Main", "Dessert"])
    turns = [places.index(name) for name, places in plan["schedule"].items()]
    assert (turns[:5].count(2), turns[5] < 2, turns[6]) == (4, True, 1)
    assert "Hosting another course than they asked for: H" in output
    for kind in ("csv", "xlsx"):
        assert party.read_timetable(tmp_path / f"plan.{kind}") == party.read_timetable(tmp_path / "plan.json")
        assert run("party", path, "--rotate", "--check", tmp_path / f"plan.{kind}")[0] == 0
    assert (tmp_path / "plan.html").read_text(encoding="utf-8").count("You host") == 12


def test_an_unknown_course_is_refused():
    with pytest.raises(InputError, match="H0 prefers 'cheese', but the courses are Starter, Main and Dessert"):
        party.solve([replace(boat, prefers="cheese") for boat in homes(9)], rotate=True)


def test_the_checker_knows_the_turns():
    fleet = [*map(Boat, "ABC", [8] * 3, [2] * 3), Boat("D", 8, 2, False)]
    edited = Timetable(("A", "D"), {"A": ("A", "A"), "B": ("A", "C"), "C": ("D", "A"), "D": ("D", "A")}, 2)
    assert party.check(fleet, edited, rotate=True, allow_repeats=True) == [
        "A is to host one course, but hosts 2",
        "B is to host one course, but hosts none",
        "C is to host one course, but hosts none",
        "D must not host, but does",
        "B visits C in course 2, but C is not at home",
    ]


def test_when_a_home_drops_out_only_its_guests_move():
    first = party.solve(homes(30), rotate=True).timetable
    plan = party.solve(homes(30)[1:], earlier=first, time_limit=600)
    assert (plan.status, plan.changes[0]) == ("optimal", "H0 has dropped out")
    assert [change.endswith("instead of H0") for change in plan.changes[1:]] == [True, True]


def test_a_home_that_left_its_seats_empty_is_not_taken_to_have_any_number(refused, saved):
    assert "the capacity of B is missing" in refused(
        "party", saved("a.csv", "Home,Seats,People\nA,6,2\nB,,2"), "--rotate"
    )


def test_an_odd_home_needs_two_larger_tables():
    def with_larger(count):
        return party.solve([Boat(f"H{at}", 8 if at < count else 6, 2) for at in range(19)], rotate=True, time_limit=600)

    assert (
        "for 2 courses there are only 12 hosts, with at most 74 seats, but 38 people need 76" in with_larger(1).reason
    )
    assert with_larger(2).status == "optimal"
