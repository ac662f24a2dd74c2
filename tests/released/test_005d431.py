"""What the first release stored still opens."""

import pickle

import pytest
from hybrid.models import party, radar

import hybrid

RELEASE = "005d431"


def test_the_timetables_are_one_and_valid(stored):
    fleet = party.read_fleet(stored / "fleet.csv")
    first, *others = (party.read_timetable(stored / f"timetable.{kind}", fleet) for kind in ("json", "csv", "xlsx"))
    assert party.check(fleet, first) == []
    assert others == [first, first]


def test_the_map_solves_and_the_plan_fits_it(stored):
    radar_map = radar.read_map(stored / "map.json")
    assert radar.solve(radar_map).over_coverage == 0
    plan = hybrid.files.parse_json((stored / "radar-plan.json").read_text())
    coverage = radar.check(radar_map, plan["settings"])
    assert (coverage.under_covered, coverage.over_coverage) == ([], plan["over_coverage"])


@pytest.mark.parametrize("name", ["solution.json", "solution.txt"])
def test_the_solutions_are_valid(stored, run, name):
    assert run("check", stored / "problem.opb", stored / name)[:2] == (0, "valid, objective 5\n")


def test_the_pickled_model_solves_and_grows(stored):
    model, take, bag, result = pickle.loads((stored / "model-and-result.pickle").read_bytes())
    assert (result[bag], result.objective, result.summary().split()[0]) == ("large", 5, "optimal")
    assert model.solve(hint=result).objective == 5
    assert result[take].sum() > 0
    model.add(sum(take) == 0)
    assert model.solve()[take].sum() == 0
