"""What the third release stored still opens: dinners, groups, amounts, expression graphs, meetings and ranked aims."""

import math
import pickle
from pathlib import Path

import pytest
from hybrid.models import party

import hybrid

RELEASE = "2abb7d6"


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_the_dinners_are_one_and_valid(stored, run, kind):
    code, output, _ = run("party", stored / "homes.csv", "--rotate", "--check", stored / f"dinner.{kind}")
    assert code == 0
    assert "is valid" in output
    fleet = party.read_fleet(stored / "homes.csv")
    own, first = (party.read_timetable(stored / f"dinner.{own}", fleet) for own in (kind, "json"))
    assert own.schedule == first.schedule


def test_the_groups_are_valid(stored, run):
    options = "--groups-of", 3, "--mix", "company"
    code, output, _ = run("party", stored / "names.csv", *options, "--check", stored / "groups.json")
    assert code == 0
    assert "is valid" in output


def test_the_solution_with_amounts_is_valid_and_optimal(stored, run):
    assert run("check", stored / "amounts.lp", stored / "solution.json")[:2] == (0, "valid, objective 38.0\n")
    assert hybrid.read(stored / "amounts.lp").solve().objective == 38


def test_the_pickled_plan_is_whole(stored, tmp_path):
    plan = pickle.loads((stored / "dinner-plan.pickle").read_bytes())
    assert (plan.status, len(plan.timetable.hosts)) == ("optimal", 9)
    for name in ("plan.html", "plan.json"):
        party.write_plan(plan, tmp_path / name)
    assert party.read_timetable(tmp_path / "plan.json") == plan.timetable


def test_the_pickled_model_solves_and_changes(stored):
    model, n, size, wish, result = pickle.loads((stored / "model-and-result.pickle").read_bytes())
    solved = model.solve()
    assert result.objectives == solved.objectives == (42.5, -6)
    assert model.solve(fix={n: result[n], size: result[size]}).objectives == (42.5, -6)
    model.remove(wish)
    assert model.solve().objectives == pickle.loads(pickle.dumps(model)).solve().objectives == (41, -6)


def test_the_floats_of_a_pickled_model_are_read_as_new_ones_are():
    model, n, x, kept = pickle.loads((Path(__file__).parent / RELEASE / "reals.pickle").read_bytes())
    result = model.solve()
    assert (result.status, result[n], result[x].tolist()) == ("optimal", 20009, [1, 1, 0])
    assert (result[kept["entry"]], result[kept["condition"]]) == (2.5, 1)
    assert result[kept["array"]].tolist() == pytest.approx([0.3, 0.3, 0.2])
    tour = 0.001 * (math.hypot(3000, 1000) + math.hypot(2000, 5000) - 8000)
    assert result.costs == pytest.approx({"tour": tour, "wish": 0.275, "rows": 0.075})
    model.soften(["budget", "weight"], 100.5)
    assert pickle.loads(pickle.dumps(model)).solve().status == "optimal"
