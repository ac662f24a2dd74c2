"""Sums that rows cap, and models that are refused for their size before they are lowered."""

import itertools
import random

import numpy as np
import pytest

import hybrid
from hybrid.lowering import curves, encoder, steps


def roster(people, days, daily):
    model = hybrid.Model()
    works = model.bools("works", days, daily, people)
    model.add(works.sum(axis=2) == 1, "staffed")
    once = model.add(works.sum(axis=1) <= 1, "one a day")
    model.minimize(((works.sum(axis=(0, 1)) - 5) ** 2).sum())
    return model, works, once


def test_a_load_that_one_shift_a_day_caps_is_one_small_table():
    model, works, _ = roster(60, 28, 40)
    assert model.system().num_variables - works.size <= 60 * (28 + 2 * 5)
    assert model.solve(on_solution=lambda _: True).bound >= 0


def test_a_load_of_integers_is_capped_by_their_all_different():
    model = hybrid.Model()
    who = model.ints("who", 6, 8, upper=9)
    model.add([hybrid.all_different(who[day]) for day in range(6)])
    model.minimize(sum((who == person).sum() ** 2 for person in range(10)))
    assert model.system().num_variables <= 6 * 8 * 10 + 10 * 6
    assert model.solve(on_solution=lambda own: own.objective == 232).objective == 8 * 5**2 + 2 * 4**2


def test_a_cap_goes_with_its_rule():
    model = hybrid.Model()
    take = model.bools("take", 30)
    cap = model.add(take.sum() <= 3, "few")
    model.maximize(take.sum() ** 2)
    assert model.solve().objective == 9
    model.remove(cap)
    assert model.solve().objective == 900


def test_a_refutation_names_the_rule_that_capped_a_sum():
    model = hybrid.Model()
    take = model.bools("take", 30)
    model.add(take.sum() <= 3, "few")
    model.add(take.sum() ** 2 >= 10, "square")
    assert set(model.solve().proof_rows) == set(model.explain().rows) == {"few", "square"}


def test_no_cap_loses_a_solution(monkeypatch, seeds):
    monkeypatch.setattr(encoder, "LONG", 0)
    points, capped = np.array(list(itertools.product((0, 1), repeat=8))), 0
    for seed in seeds(150):
        monkeypatch.setattr(curves, "MAX_COPIED_TERMS", seed % 2 * 2000)
        chance, model, is_solution = random.Random(seed), hybrid.Model(), np.ones(len(points), bool)
        x = model.bools("x", 8)
        for _ in range(chance.randint(1, 4)):
            some, most = chance.sample(range(8), chance.randint(2, 5)), chance.choice([1, 1, 2])
            model.add(x[some].sum() <= most)
            is_solution &= points[:, some].sum(axis=1) <= most
        factors, shift, sign = chance.choices([1, 1, 2, -1, -3], k=8), chance.randint(-3, 3), chance.choice([1, 1, -1])
        model.minimize(sign * (x @ factors - shift) ** 2)
        costs, system = sign * (points @ factors - shift) ** 2, model.system()
        problem = model._request().problem()
        for point, cost in zip(points[is_solution], costs[is_solution], strict=True):
            violated, own = system.evaluate(problem.lowered.auxiliary.write(point.astype(np.int8), {}))
            assert (len(violated), own) == (0, cost)
        assert model.solve(workers=1).objective == costs[is_solution].min()
        capped += bool(problem.lowered.auxiliary.draft.exclusive.used)
    assert capped > 100


@pytest.mark.parametrize(("upper", "things"), [(10**6, "conditions"), (20_000, "variables")])
def test_too_many_wide_integers_are_refused_by_name_before_any_is_encoded(upper, things, monkeypatch):
    monkeypatch.setattr(steps, "Encodings", None)
    model = hybrid.Model()
    x = model.ints("x", 8000, upper=upper)
    model.add(x[0] >= x[1], "small")
    model.add(hybrid.all_different(x), "apart")
    with pytest.raises(hybrid.InputError, match=f"^apart is too large: .* {things}"):
        model.solve()


def test_tables_that_are_too_large_for_rows_are_refused_only_where_rows_are_needed():
    model, table = hybrid.Model(), np.random.default_rng(0).integers(0, 99, (700, 700))
    x = model.ints("x", 700, upper=699)
    model.add([hybrid.lookup(table, x[at - 1], x[at]) <= 90 for at in range(700)], "near")
    with pytest.raises(hybrid.InputError, match=r"^near\[\d+\] is too large: .* terms"):
        model.system()
    assert model.solve(time_limit=np.inf)


def test_runs_powers_and_broadcasts_past_the_limits_are_refused_as_they_are_written():
    model = hybrid.Model()
    x, n = model.bools("x", 30_000), model.int("n", 0, 9)
    with pytest.raises(hybrid.InputError, match="terms for runs of at least 1500"):
        hybrid.runs(x[:3000], shortest=1500)
    with pytest.raises(hybrid.InputError, match="a power reaches numbers of"):
        (n**62) ** 62
    with pytest.raises(hybrid.InputError, match=r"entries in the shape \(30000, 30000\)"):
        x[:, None] + x
    with pytest.raises(hybrid.InputError, match=r"900,000,000 terms"):
        x.sum() * np.ones(30_000, int)


def test_a_product_far_past_64_bits_is_refused_by_name():
    model = hybrid.Model()
    model.add(((model.int("x", 0, 999) + model.int("y", 0, 999)) ** 20) ** 20 >= 5, "huge")
    with pytest.raises(hybrid.InputError, match=r"^huge is too large"):
        model.solve()
