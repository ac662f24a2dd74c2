import math

import numpy as np
import pytest

import hybrid
from hybrid.solving import monitor


def covering(sign=1):
    """Its first bound is far from its first solutions."""
    chance, model = np.random.default_rng(1), hybrid.Model()
    x = model.bools("x", 60)
    model.add((chance.random((90, 60)) < 0.15) @ x >= 1)
    cost = x @ chance.integers(20, 40, 60)
    model.minimize(cost) if sign > 0 else model.maximize(-cost / 2)
    return model


@pytest.mark.parametrize("sign", [1, -1])
def test_a_gap_ends_the_search_and_proves_nothing(sign):
    result = covering(sign).solve(relative_gap=0.99, workers=1, time_limit=math.inf)
    assert (result.status, result.stats.stopped_by) == ("feasible", "gap")
    assert 0 < result.gap <= 0.99 * abs(result.objective)
    earlier = [own for own in result.history if own.gap is not None and own[1:3] != result.history[-1][1:3]]
    assert all(own.gap > 0.99 * abs(own.objective) for own in earlier)


@pytest.mark.parametrize(("sign", "allowed"), [(1, 200), (-1, 100.5)])
def test_an_absolute_gap_counts_in_the_objectives_units(sign, allowed):
    result = covering(sign).solve(absolute_gap=allowed, workers=1, time_limit=math.inf)
    assert (result.status, result.stats.stopped_by) == ("feasible", "gap")
    assert next(own.gap for own in result.history if own.gap is not None and own.gap <= allowed) == result.gap


@pytest.mark.parametrize("kind", ["relative", "absolute"])
@pytest.mark.parametrize("gap", [-0.1, math.nan, "1%"])
def test_a_gap_that_is_no_size_is_refused(gap, kind):
    with pytest.raises(hybrid.InputError, match=f"{kind} gap"):
        hybrid.Model().solve(**{f"{kind}_gap": gap})


@pytest.mark.parametrize("sign", [1, -1])
def test_the_history_has_every_solution_and_ends_on_the_result(sign, capsys):
    found = []
    result = covering(sign).solve(on_solution=found.append, time_limit=math.inf)
    seconds, objectives, bounds, gaps, _ = np.array(result.history, float).T
    assert (np.diff(seconds) >= 0).all()
    assert (sign * np.diff(bounds) >= 0).all()
    assert list(dict.fromkeys(objectives[~np.isnan(objectives)])) == [own.objective for own in found]
    assert (objectives[-1], bounds[-1], gaps[-1]) == (result.objective, result.bound, 0)
    assert found[0].history[-1].objective == found[0].objective
    assert capsys.readouterr() == ("", "")


def test_the_log_shows_the_first_solution_and_the_end(capsys):
    found = []
    result = covering().solve(log=True, on_solution=found.append, time_limit=math.inf)
    heading, *lines, last = map(str.split, capsys.readouterr().out.splitlines())
    assert heading == ["seconds", "cost", "bound", "gap"]
    assert next(line[1] for line in lines if line[1] != "-") == str(found[0].objective)
    assert lines[-1][1:] == [str(result.objective), str(result.bound), "0.00%"]
    assert last[:2] == ["optimal", "after"]


def test_a_refuted_model_shows_no_bound(capsys):
    model = covering()
    model.add(model.variables.sum() <= 0)
    assert model.solve(log=True).history[-1][1:] == (None, None, None, 0)
    assert capsys.readouterr().out.splitlines()[-1].startswith("infeasible after")


def test_news_waits_for_its_turn_and_silence_is_broken(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr(monitor.Monitor, "seconds", property(lambda _: now[0]))
    watcher = monitor.Monitor(prints=True)
    for now[0], cost in [(0, 9), (0.01, 8), (0.02, 7), (0.2, 7), (1, 7), (6, 7)]:
        watcher.note(cost, 0)
        watcher.print_if_due()
    shown = [line.split()[:2] for line in capsys.readouterr().out.splitlines()[1:]]
    assert shown == [["0.00", "9"], ["0.20", "7"], ["6.00", "7"]]
