import itertools
import json
import random
from dataclasses import replace

import pytest
from hybrid.models import party
from hybrid.models.party import Boat, Fleet, Timetable

from benchmarks.instances import rally
from hybrid import InputError


def test_the_rally_has_13_hosts_proved(run):
    code, output, errors = run("party", "--json")
    plan = json.loads(output)
    assert (code, errors, plan["status"], len(plan["hosts"]), plan["lower_bound"]) == (0, "", "optimal", 13, 13)
    assert {"1", "2", "3"} <= set(plan["hosts"])
    assert party.check(rally(6), Timetable(plan["hosts"], plan["schedule"], 6)) == []


@pytest.mark.parametrize("heuristic", ["capacity", "spare-capacity"])
def test_with_none_required_twelve_suffice(heuristic):
    plan = party.solve(must_host="none", heuristic=heuristic)
    assert (plan.status, len(plan.timetable.hosts)) == ("optimal", 12)


@pytest.mark.parametrize(("must_host", "periods", "hosts"), [("none", 9, 12), ("1-3", 12, 14)])
def test_long_parties_that_end_with_a_proof(must_host, periods, hosts):
    plan = party.solve(must_host=must_host, periods=periods, workers=1, time_limit=120)
    assert (plan.status, len(plan.timetable.hosts)) == ("optimal", hosts)


def test_the_residual_is_walsers():
    stats = party.encode(rally(6, hosts="1-13")).model.solve().stats
    assert (stats.residual_variables, stats.residual_rows) == (4632, 30_964)


@pytest.mark.parametrize(
    ("boats", "periods", "hosts"),
    [(5, 4, 4), (6, 5, 5), (7, 6, 6), (8, 6, 6), *((boats, 5, 5) for boats in range(9, 15)), (12, 7, 7), (12, 9, 9)],
)
def test_small_rallies_are_proved(boats, periods, hosts):
    plan = party.solve(rally(periods, boats=boats))
    assert (plan.status, len(plan.timetable.hosts), plan.lower_bound) == ("optimal", hosts, hosts)


def test_csplib_files_bring_their_periods(data):
    plans = [party.solve(path) for path in sorted((data / "party" / "csplib").iterdir())]
    assert [len(plan.timetable.hosts) for plan in plans] == [5, 4, 5, 6, 6, 5, 5, 5, 5, 5, 5]


def fewest_hosts_by_brute_force(fleet):
    names = [boat.name for boat in fleet]
    for count in range(len(names) + 1):
        for hosts in itertools.combinations(names, count):
            guests = [name for name in names if name not in hosts]
            for visits in itertools.product(itertools.permutations(hosts, fleet.periods), repeat=len(guests)):
                if not party.check(fleet, Timetable(hosts, dict(zip(guests, visits, strict=True)), fleet.periods)):
                    return count
    return None


def test_the_planner_the_papers_rows_and_the_implied_ones_agree_with_the_rules():
    chance = random.Random(0)
    for _ in range(100):
        sizes = [
            (chance.choice((1, 4, 5, 8)), chance.randint(1, 3), chance.choice([None] * 6 + [True, False]))
            for _ in range(5)
        ]
        fleet = Fleet((Boat(f"b{at}", *size) for at, size in enumerate(sizes)), chance.randint(1, 3))
        plan, fewest = party.solve(fleet), fewest_hosts_by_brute_force(fleet)
        assert (plan.status, plan.lower_bound) == ("infeasible" if fewest is None else "optimal", fewest)
        assert party.encode(fleet).model.solve().objective == fewest


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (
            "--hosts 1-9,16-19 --periods 8",
            "boat 39's crew of 7 fits on only 7 of these hosts, so there can be at most 7 periods",
        ),
        ("--hosts 1-12", "hold 124 people, but 128 are coming"),
        ("--must-host 40", "boat 40 must host, but its own crew of 2 exceeds its capacity of 0"),
    ],
)
def test_an_impossible_party_is_explained(run, arguments, reason):
    code, output, _ = run("party", *arguments.split())
    assert code == 1
    assert "infeasible" in output
    assert reason in output


def test_a_party_past_the_limit_is_refused_before_any_model_is_built():
    with pytest.raises(InputError, match="2,000 boats"):
        party.solve([Boat(str(number), 8, 2) for number in range(2001)])


def test_the_checker_lists_each_broken_rule():
    fleet = Fleet([Boat("A", 5, 2, False), Boat("B", 9, 1), *(Boat(name, 4, 2) for name in "CDEF")], 2)
    timetable = Timetable(("A", "B"), {"C": ("A", "B"), "D": ("A", "B"), "E": ("B", "B"), "G": ("C", "")}, 2)
    assert party.check(fleet, timetable) == [
        "G is not in the fleet",
        "A must not host, but does",
        "F is neither a host nor a guest",
        "E visits B 2 times",
        "G visits C in period 1, which is not a host",
        "G has no host in period 2",
        "A has 6 people aboard in period 1, but holds 5",
        "C and D meet more than once: in periods 1 and 2",
    ]


def test_who_meets_whom():
    graph = Timetable(("A", "B"), {"C": ("A", "B"), "D": ("A", "")}, 2).meetings()
    assert sorted(map(sorted, graph.edges)) == [["A", "C"], ["A", "D"], ["B", "C"], ["C", "D"]]
    assert graph.edges["C", "D"] == {"period": 0, "host": "A"}


@pytest.fixture(scope="module")
def earlier():
    return party.solve(workers=1)


def test_when_a_guest_drops_out_nothing_else_changes(earlier):
    plan = party.solve([boat for boat in earlier.fleet if boat.name != "30"], earlier=earlier.timetable)
    assert (plan.status, plan.changes) == ("optimal", ("30 has dropped out",))


def test_a_boat_that_joins_leaves_most_visits_alone(earlier):
    boats = [*earlier.fleet, Boat("Tern", 0, 1)]
    plan = party.solve(boats, earlier=earlier.timetable, on_solution=lambda found: found.objective < 15)
    assert plan.changes[-1].startswith("Tern joins as a guest")
    assert len(plan.changes) <= 15


def test_a_larger_crew_moves_only_those_it_must():
    fleet = Fleet([Boat("A", 5, 1, True), Boat("B", 9, 1, True), Boat("C", 0, 2), Boat("D", 0, 2), Boat("E", 0, 1)])
    timetable = Timetable(("A", "B"), {"C": ("A",), "D": ("A",), "E": ("B",)}, 1)
    plan = party.solve([replace(boat, crew=5) if boat.name == "D" else boat for boat in fleet], earlier=timetable)
    assert (plan.status, plan.changes) == ("optimal", ("D, period 1: B instead of A",))
