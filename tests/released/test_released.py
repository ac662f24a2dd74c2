"""What each release stored still opens, and what it named still answers. There is a folder for each release."""

import pickle
import re
from pathlib import Path

import pytest
from hybrid.models import party, radar

import hybrid

from ..test_structure import public_names

RELEASE = "005d431"
OWN = Path(__file__).with_name(RELEASE)


@pytest.fixture(params=["own copy", "reference data"])
def stored(request):
    return OWN if request.param == "own copy" else request.getfixturevalue("data") / "released" / RELEASE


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


def test_no_public_name_goes_and_signatures_gain_only_optional_arguments():
    def split(line):
        name, _, arguments = line.partition("(")
        positional, _, keywords = re.sub(r"(\*\w+),", r"\1, *,", arguments[:-1]).partition("*,")
        listed = [[word.strip() for word in part.split(",") if word.strip()] for part in (positional, keywords)]
        return name, listed

    now = dict(map(split, public_names()))
    for name, (positional, keywords) in map(split, (OWN / "public_names.txt").read_text().splitlines()):
        positional_now, keywords_now = now[name]
        assert positional_now[: len(positional)] == positional, name
        assert set(keywords) <= set(keywords_now), name
        gained = positional_now[len(positional) :] + [word for word in keywords_now if word not in keywords]
        assert all("=" in word or word.startswith("*") for word in gained), name
