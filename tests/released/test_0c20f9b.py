"""What the second release stored still opens: integers, conditions, period names and repeats."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from hybrid.models import party

import hybrid

RELEASE = "0c20f9b"


def test_the_timetables_are_one_and_valid_with_repeats(stored):
    fleet = party.read_fleet(stored / "fleet.csv")
    timetables = [party.read_timetable(stored / f"timetable.{kind}", fleet) for kind in ("json", "csv", "xlsx")]
    assert timetables[0] == timetables[1] == timetables[2]
    assert {timetable.period_names for timetable in timetables} == {("Starter", "Main", "19:30")}
    assert party.check(fleet, timetables[0], allow_repeats=True) == []
    assert party.check(fleet, timetables[0])


@pytest.mark.parametrize("name", ["problem.lp", "problem.mps"])
def test_the_problems_solve(stored, name):
    result = hybrid.read(stored / name).solve()
    assert (result.status, result.objective) == ("optimal", 16.5)


@pytest.mark.parametrize("name", ["solution.json", "solution.txt"])
def test_the_solutions_are_valid(stored, run, name):
    assert run("check", stored / "problem.lp", stored / name)[:2] == (0, "valid, objective 16.5\n")


def test_the_pickled_model_solves_and_grows(stored):
    model, room, start, end, result = pickle.loads((stored / "model-and-result.pickle").read_bytes())
    assert (result[end], result.objective) == (11, 16.5)
    assert set(result[room]) <= {"hall", "attic"}
    assert model.solve(hint=result).objective == 16.5
    model.add(start[1] >= 13)
    later = model.solve()
    assert (later.status, later.objective, later[end]) == ("optimal", 19.5, max(later[start]))
    assert pickle.loads(pickle.dumps(model)).solve().objective == 19.5


def test_the_pickled_explanation_and_plan_are_whole(stored, tmp_path):
    explanation, plan = pickle.loads((stored / "explanation-and-plan.pickle").read_bytes())
    assert set(explanation.rows) == {"after lunch", "early"}
    assert "after lunch" in explanation.summary()
    assert len(plan.repeats) == 9
    assert party.check(plan.fleet, plan.timetable, allow_repeats=True) == []
    for name in ("plan.html", "plan.json"):
        party.write_plan(plan, tmp_path / name)
    assert party.read_timetable(tmp_path / "plan.json") == plan.timetable


@pytest.mark.parametrize("order", range(5))
def test_pickled_expressions_keep_their_meaning_whichever_came_first(order):
    pickles = pickle.loads((Path(__file__).with_name(RELEASE) / "expressions.pickle").read_bytes())
    for _ in range(2):
        first, kept, model, result, values = loaded = pickle.loads(pickles[order])
        assert any(first is own for own in kept.values())
        for name, own in kept.items():
            assert np.array_equal(result[own], values[name]), name
        assert kept["integer"] is model.variable("n")
        assert repr(kept["sum"]) == "2*n - max(load[0], load[1]) + (n == 7)"
        assert list(result.to_dict())[-4:] == ["y", "n", "load[0]", "load[1]"]
        assert model.solve().objective == model.solve(hint=result, time_limit=0).objective == result.objective == 11.75
        pickles[order] = pickle.dumps(loaded)
    model.add([~kept["same"], kept["flag"] == 0, kept["comparisons"]])
    later = model.solve()
    assert (later.objective, later[kept["integer"]], later.violated_rows) == (5.25, 3, ("light", "apart"))
