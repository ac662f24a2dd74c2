import math
import pickle
import threading
from dataclasses import replace

import numpy as np
import pytest

import hybrid
from hybrid.solving import lexicographic


def wish_or_money():
    model = hybrid.Model()
    x = model.bools("x", 2)
    model.add(x.sum() == 1)
    return model, x, model.add_soft(x[0] == 0, 3, name="wish"), x @ [1, 9]


def test_soft_rows_count_with_the_first_aim_unless_one_names_them():
    model, x, wish, money = wish_or_money()
    for aims, objectives in [
        ((model.soft_cost, money), (0, 9)),
        ((0, money), (0, 9)),
        ((money, model.soft_cost), (1, 3)),
        ((money, wish), (1, 3)),
        ((money, x[1]), (4, 0)),
        ((money + 3 * wish.cost,), (9,)),
        ((money + model.soft_cost,), (4,)),
        ((-money, 0.5 * wish.cost, 7), (-9, 0, 7)),
        ((-wish.cost, money), (-3, 1)),
    ]:
        model.minimize_in_order(*aims)
        result = pickle.loads(pickle.dumps(model.solve()))
        assert (result.status, result.objectives) == ("optimal", objectives)
        assert (result.objective, result.bound, result.stats.stopped_by) == (objectives[0], objectives[0], "finished")
        assert (result.costs, result.violated_rows) == ({"wish": 3 * result[x[0]]}, ("wish",) * result[x[0]])
        assert model.system().evaluate(result.solution.to_array())[1] == objectives[0]
    model.maximize(-money - 3 * model.soft_cost)
    assert model.solve().objectives == (-9,)


def test_an_aim_follows_the_rules_that_it_names():
    model, x, wish, money = wish_or_money()
    model.minimize_in_order(money, model.soft_cost)
    model.add_soft(x[1], 20)
    assert model.solve().objectives == (1, 23)
    model.minimize_in_order(wish.cost, money)
    twin = model.copy()
    twin.soften(wish, 5)
    twin.add(x[0])
    model.remove([wish, "row 2"])
    assert (model.solve().objectives, twin.solve().objectives) == ((0, 1), (25, 1))
    with pytest.raises(hybrid.InputError, match=r"cost\(late\) belongs to another model"):
        model.minimize_in_order(0, twin.add_soft(x[1], name="late").cost)
    assert model.solve().objectives == (0, 1)


def test_a_later_aims_lookup_limits_the_earlier_ones():
    model = hybrid.Model()
    x = model.bools("x", 3)
    model.minimize_in_order(-x.sum(), hybrid.lookup([5, 6, 7], x.sum()))
    assert model.solve().objectives == (-2, 7)


def test_round_off_does_not_break_a_tie():
    model = hybrid.Model()
    pair, whole = model.bool("pair"), model.bool("whole")
    parts = model.bools("parts", 2)
    model.add([pair + whole == 1, parts == pair])
    for preferred in (pair, whole):
        model.minimize_in_order(parts @ [math.pi, math.e] + (math.pi + math.e) * whole, -preferred)
        result = model.solve()
        assert (result.status, result[preferred]) == ("optimal", 1)


def test_what_cannot_be_ranked_is_refused(tmp_path):
    model, x, _, money = wish_or_money()
    for aims, message in [((), "at least one"), ((money, x), "one expression")]:
        with pytest.raises(hybrid.InputError, match=message):
            model.minimize_in_order(*aims)
    model.minimize_in_order(money, x[0])
    assert str(model).splitlines()[:2] == ["minimize x[0] + 9*x[1]", "then minimize x[0]"]
    with pytest.raises(hybrid.InputError, match="ranked aims"):
        model.write(tmp_path / "model.lp")
    model.add(x.sum() == 2)
    assert (model.solve().status, model.solve().objectives) == ("infeasible", ())


def unprovable():
    """A market split, and a flag that is free. No search proves the first in these tests' time."""
    chance, model = np.random.default_rng(0), hybrid.Model()
    x, flag, sizes = model.bools("x", 60), model.bool("flag"), chance.integers(0, 100, (7, 60))
    model.add_soft(sizes @ x == sizes.sum(axis=1) // 2)
    return model, flag


def test_an_unproved_aim_starves_no_other_and_gets_back_what_they_leave(monkeypatch):
    """The clock is left out: each search ends on its first solution, as if its time were over."""
    turns, solve_objective = [], lexicographic.solve_objective

    def hurried(freeze, options, monitor, share, hinted):
        turns.append((monitor.level, options.time_limit * share))
        ends = {"on_solution": lambda own: monitor.level == 0 or own.objective == -1}
        result = solve_objective(freeze, replace(options, **ends), monitor)
        return replace(result, stats=replace(result.stats, stopped_by="time limit"))

    monkeypatch.setattr(lexicographic, "solve_objective", hurried)
    model, flag = unprovable()
    model.minimize_in_order(model.soft_cost, -flag)
    result = model.solve(time_limit=100_000, workers=1)
    assert (result.status, result.objectives[1], result.stats.stopped_by) == ("feasible", -1, "time limit")
    assert [aim for aim, _ in turns[:3]] == [0, 1, 0]
    assert [seconds for _, seconds in turns[:3]] == pytest.approx([50_000, 100_000, 100_000], rel=0.01)


def test_the_first_aims_share_starts_with_its_first_solution():
    model, flag = unprovable()
    model.minimize_in_order(model.soft_cost, -flag)
    shortened, cancel = [], threading.Event()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lexicographic.Clock, "shorten", lambda _, share: shortened.append(share) or cancel.set())
        result = model.solve(time_limit=math.inf, cancel=cancel)
    assert (shortened, result.status, result.stats.stopped_by) == ([0.5], "feasible", "cancel")


def test_callbacks_see_only_better_plans_and_stop_all_aims(capsys):
    model = hybrid.Model()
    x, seen = model.bools("x", 12), []
    model.add(x.sum() >= 5)
    model.minimize_in_order(x.sum(), x @ np.arange(12, 0, -1), -x[0])
    hint = dict.fromkeys(x, 0) | dict.fromkeys(x[:7], 1)
    result = model.solve(hint=hint, on_solution=seen.append, log=True)
    objectives = [own.objectives for own in seen]
    assert objectives == sorted(set(objectives), reverse=True)
    assert (objectives[0], objectives[-1]) == ((7, 63, -1), (5, 15, 0))
    assert list(dict.fromkeys(own.aim for own in result.history)) == [0, 1, 2]
    assert "aim 3" in capsys.readouterr().out
    assert "the aims in order: 5, 15, 0" in result.summary()
    stopped = model.solve(hint=hint, on_solution=lambda _: True)
    assert (stopped.status, stopped.objectives, stopped.stats.stopped_by) == ("feasible", (7, 63, -1), "callback")


@pytest.mark.parametrize("tie", ["nothing", "a row", "a condition", "a lookup", "a fix", "a soft rule"])
def test_a_proved_aim_is_held_part_by_part_only_where_nothing_ties_the_parts(tie):
    """Tied, the first aim can move its one unit from either pair to the other."""
    for preferred in range(2):
        model = hybrid.Model()
        x, fix = model.bools("x", 2, 2), {}
        model.add(x[:, 0] <= x[:, 1])
        either = hybrid.max_of(x[0, 1], x[1, 1]) >= 1
        last = hybrid.lookup({1: 0, 2: 0}, x[:, 1].sum()) if tie == "a lookup" else 0
        if tie in ("a row", "a condition"):
            model.add(either if tie == "a condition" else x[:, 1].sum() >= 1)
        elif tie == "a soft rule":
            model.add_soft(either, 5)
        elif tie == "a fix":
            fix = {either: True}
        model.minimize_in_order(x.sum(), -x[preferred, 1], last)
        assert model.solve(fix=fix).objectives == ((0, 0, 0) if tie == "nothing" else (1, -1, 0))


def test_a_gap_holds_for_each_aim():
    model, flag = unprovable()
    model.minimize_in_order(model.soft_cost + 10**6, -flag)
    result = model.solve(relative_gap=0.5, time_limit=math.inf, hint=dict.fromkeys(model.variables, 0))
    assert (result.status, result.objectives[1], result.stats.stopped_by) == ("feasible", -1, "gap")
