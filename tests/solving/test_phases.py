"""What comes before the search: the hint, the lowering, the construction and the set-up, and stopping in each."""

import logging
import math
import re
import threading

import numpy as np
import pytest

import hybrid
from hybrid.engine import construction
from hybrid.engine.stage_two import shared_state
from hybrid.lowering import steps
from hybrid.solving import problem, single_objective

from ..pairs import PairCase
from ..reference import random_case


class AfterLooks:
    """A `cancel` that is set once it has been looked at so often."""

    def __init__(self, looks):
        self.left = looks

    def is_set(self):
        self.left -= 1
        return self.left < 0


def apart(count):
    """Its lowering makes a condition for each two integers."""
    model = hybrid.Model()
    x = model.ints("x", count, upper=10**6)
    model.add(hybrid.all_different(x))
    model.minimize(x[0] + x[1])
    return model, x


def packing(bins=100, seed=0):
    """Large bins cost less for their room."""
    chance, model = np.random.default_rng(seed), hybrid.Model()
    room, size = np.resize([10, 100], bins), chance.integers(1, 9, 3 * bins)
    used, put = model.bools("used", bins), model.bools("put", len(size), bins)
    model.add(put.sum(axis=1) == 1)
    model.add(size @ put <= room * used)
    model.minimize(used @ np.resize([2.5, 10], bins))
    return model, size.sum()


@pytest.mark.parametrize(
    ("options", "cause"), [({"time_limit": 0}, "time limit"), ({"cancel": AfterLooks(2)}, "cancel")]
)
def test_the_lowering_is_stopped(options, cause, monkeypatch, capsys):
    monkeypatch.setattr(steps, "write_meetings", None)  # it must not get so far
    result = apart(1000)[0].solve(log=True, **options)
    assert (result.status, result.stats.stopped_by, result.bound) == ("unknown", cause, None)
    assert "lowering was stopped after" in capsys.readouterr().out


def test_a_model_whose_lowering_was_stopped_solves_as_before():
    model, _ = apart(60)
    assert not model.solve(cancel=AfterLooks(0))
    assert model.solve(on_solution=lambda _: True, time_limit=math.inf)


def test_ctrl_c_during_the_lowering_returns_the_hint(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(steps, "write_meetings", interrupted)
    model, x = apart(3)
    assert model.solve().stats.stopped_by == "interrupt"
    result = model.solve(hint={x: [4, 5, 6]})
    assert (result.status, result.objective, result.stats.stopped_by) == ("feasible", 9, "interrupt")


def test_the_other_calls_with_a_time_limit_keep_it_in_the_lowering(monkeypatch):
    monkeypatch.setattr(steps, "write_meetings", None)
    model, _ = apart(1000)
    assert model.lp_bound(time_limit=0) is None
    assert model.explain(time_limit=0).status == "unknown"
    assert [own.status for own in model.solutions(time_limit=0)] == ["unknown"]


def test_a_valid_hint_is_announced_before_the_model_is_lowered(monkeypatch):
    monkeypatch.setattr(problem, "lower", None)
    (model, x), found = apart(1000), []
    result = model.solve(hint={x: np.arange(1000) + 7}, on_solution=lambda own: found.append(own) or True)
    assert [(own.objective, own.bound) for own in (*found, result)] == [(15, 0)] * 2
    assert (result.stats.stopped_by, result[x[2]], result.history[0].objective) == ("callback", 9, 15)


def test_a_hint_that_is_no_solution_is_not_one_when_time_is_up():
    model, x = apart(1000)
    valid = np.arange(1000)
    assert model.solve(hint={x: valid}, time_limit=0).objective == 1
    assert not model.solve(hint={x: valid // 2}, time_limit=0)
    assert not model.solve(hint={x[1:]: valid[1:]}, time_limit=0)
    assert not model.solve(hint={x: valid}, fix={x[0]: 5000}, time_limit=0)


def test_a_hint_does_not_outweigh_a_fixed_flag_or_another_models_bounds():
    wide, narrow = hybrid.Model(), hybrid.Model()
    wide.maximize(wide.int("n", 0, 9) + wide.bool("flag"))
    narrow.maximize(narrow.int("n", 0, 5) + narrow.bool("flag"))
    assert narrow.solve(hint=wide.solve()).objective == 6
    assert wide.solve(hint=wide.solve(), fix={"flag": 0}).objective == 9


@pytest.mark.parametrize("keys", ["abc", "cab"])
def test_a_plan_of_another_build_is_a_hint_by_its_names(keys):
    def build(keys):
        model = hybrid.Model()
        x = model.bools("x", keys, [(1, "u"), (2, "v")])
        model.maximize(x["a"].sum() - x["b"].sum() - x["c"].sum() + model.int("n", 0, 3))
        return model

    plan, found = build("abc").solve(), []
    for hint in (plan, plan.to_dict()):
        build(keys).solve(hint=hint, on_solution=lambda own: found.append(own.to_dict()) or True)
    assert found == [plan.to_dict()] * 2
    assert found[0]["x[a,2,v]"] == 1


def test_holding_an_aim_is_stopped_and_the_plan_stays(monkeypatch):
    model, cancel, lowered = hybrid.Model(), threading.Event(), single_objective._lowered
    works = model.bools("works", 100, 56)
    model.add(works.sum(axis=0) >= 99)
    model.add_soft(hybrid.runs(works, longest=3))
    model.minimize_in_order(model.soft_cost, works.sum())

    def cancelled_at_the_second_aim(lower, clock, monitor, refinements):
        if monitor.level:
            cancel.set()
            monkeypatch.setattr(problem, "lower", None)
        return lowered(lower, clock, monitor, refinements)

    monkeypatch.setattr(single_objective, "_lowered", cancelled_at_the_second_aim)
    result = model.solve(cancel=cancel, relative_gap=1, time_limit=math.inf)
    assert (result.status, result.stats.stopped_by, len(result.objectives)) == ("feasible", "cancel", 2)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_cancel_at_any_look_at_the_clock_leaves_a_sound_result(workers):
    model, total = packing()
    found = [model.solve(cancel=AfterLooks(looks), workers=workers) for looks in (*range(12), *range(12, 150, 9))]
    assert {own.stats.stopped_by for own in found} <= {"cancel", "finished"}
    assert all(own.objective >= total / 10 >= own.bound - 10 for own in found if own)
    assert not found[0]
    assert found[-1]


def test_a_set_up_is_cut_short(monkeypatch):
    cancel, folded = threading.Event(), []
    monkeypatch.setattr(shared_state, "budget_rows", lambda form: cancel.set() or np.zeros(form.rows, bool))
    monkeypatch.setattr(
        shared_state,
        "index_rows",
        lambda *own, index=shared_state.index_rows: folded.append(cancel.is_set()) or index(*own),
    )
    result = packing()[0].solve(cancel=cancel, principal=[], workers=1, time_limit=math.inf)
    assert (result.status, result.stats.stopped_by) == ("feasible", "cancel")
    assert not any(folded)


def test_the_first_plan_is_constructed_before_presolve_and_amortises_fixed_charges(monkeypatch, caplog):
    monkeypatch.setattr(single_objective, "reformulate_big_m", None)
    (model, total), found = packing(), []
    good = 10 * (total // 100 + 2)
    monkeypatch.setattr(single_objective, "MAX_AUTO_SIZE", 0)
    with caplog.at_level(logging.INFO, "hybrid"):
        model.solve(on_solution=lambda own: found.append(own.objective) or len(found) == 2, workers=1)
    assert found[0] > good >= found[1]
    costs = re.findall(r"solution of cost (\S+) after \S+ s, by construction", caplog.text)
    assert list(map(float, costs[:2])) == found[:2]


def test_the_log_names_the_phases_of_a_large_model(capsys):
    packing(160)[0].solve(log=True, cancel=AfterLooks(300), workers=1)
    heading, *lines = capsys.readouterr().out.splitlines()
    assert heading.split() == ["seconds", "cost", "bound", "gap"]
    phases = [match[1] for line in lines if (match := re.fullmatch(r" *[\d.]+   (.+) took [\d.]+ s", line))]
    assert phases[:3] == ["lowering", "construction", "reformulation"]


def test_a_construction_changes_no_answer(monkeypatch, seeds):
    for name in ("LEAST_SIZE", "LEAST_SIZE_WITHOUT_COST"):
        monkeypatch.setattr(construction, name, 0)
    monkeypatch.setattr(single_objective, "HUGE", 0)
    for seed in seeds(100):
        case = PairCase(seed)
        model, _, fix = case.model()
        assert model.solve(fix=fix, workers=1 + seed % 2).objective == min(case.solutions().values(), default=None)
        case = random_case(seed)
        result = case.model()[0].solve(workers=1 + seed % 2)
        assert (result.objective or 0 if result else None) == case.optimum()
