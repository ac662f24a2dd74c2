"""What each step of the lowering does to a System, and that the answers stay true."""

import copy
import itertools
import math
import random
import sys

import numpy as np
import pytest

import hybrid
from hybrid.lowering import steps


@pytest.fixture
def model():
    return hybrid.Model()


def size_of(model):
    system = model.system()
    return system.num_variables, system.num_rows, len(system.variable)


def test_a_generous_bound_costs_nothing():
    def roster(most):
        model = hybrid.Model()
        works, extra, short = model.bools("works", 6), model.int("extra", 0, most), model.int("short", -most, most)
        model.add([works.sum() - extra <= 2, works.sum() + short >= 5, short >= 0, works[0] + works[1] == 2])
        model.minimize(extra + 3 * short)
        return model

    assert size_of(roster(10**15)) == size_of(roster(5))
    assert roster(10**15).solve().objective == 3


def test_a_value_that_cannot_pay_can_still_be_fixed_hinted_and_listed(model):
    x, extra = model.bools("x", 2), model.int("extra", 0, 5)
    model.add(x.sum() - extra <= 1)
    model.minimize(extra)
    assert model.solve(fix={extra: 4}).objective == 4
    assert model.solve(hint={extra: 4}).objective == 0
    assert sorted(result[extra] for result in model.solutions(extra) if result) == [0, 1, 2, 3, 4, 5]


def test_an_integer_that_names_something_has_no_digits_and_a_defined_one_nothing(model):
    slab, load = model.ints("slab", 4, upper=2), model.ints("load", 3, upper=10**6)
    model.add([load[at] == np.array([3, 4, 5, 6]) @ (slab == at) for at in range(3)])
    model.add(load <= 8)
    assert size_of(model) == (12, 4 + 3, 24)
    result = model.solve()
    assert result[load].tolist() == np.bincount(result[slab], [3, 4, 5, 6]).tolist()


@pytest.mark.parametrize("order", [1, -1])
def test_definitions_that_go_in_a_circle_stay_rules(model, order):
    a, b, c = model.ints("n", 3, lower=-9, upper=9)
    model.add([a == b + c, b == hybrid.max_of(a, 0) - 2, c == a - 3][::order])
    assert model.solve()[[a, b, c]] == [5, 3, 2]


def timetable(seed):
    """Two courses of two lectures, each with a period and a room. Some seeds tell a course's lectures apart."""
    chance = random.Random(seed)
    rent, spread, favoured = [chance.randrange(4) for _ in range(2)], chance.randrange(4), chance.randrange(3)

    def problem(library, when, where):
        rules = [library.all_different([p * 2 + r for p, r in zip(when, where, strict=True)])]
        rules += [library.all_different(own) for own in (when[:2], when[2:])[: 1 + seed % 2]]
        rules += [own != favoured for own in when[: 1 + (seed % 5 > 0)]]
        cost = sum(library.lookup(rent, r) for r in where) + 3 * library.count_distinct(where[:2])
        return rules, cost - spread * library.count_distinct([p // 2 for p in when[2:]]) + (seed % 7 == 0) * when[3]

    return problem


class Plain:
    lookup = staticmethod(list.__getitem__)
    count_distinct = staticmethod(lambda values: len(set(values)))
    all_different = staticmethod(lambda values: len(set(values)) == len(values))


def test_alike_lectures_share_their_variables_and_keep_the_optimum():
    sizes = set()
    for seed in range(30):
        model, problem = hybrid.Model(), timetable(seed)
        when, where = list(model.ints("when", 4, upper=3)), list(model.ints("where", 4, upper=1))
        rules, cost = problem(hybrid, when, where)
        model.add(rules)
        model.minimize(cost)
        points = itertools.product(itertools.product(range(4), repeat=4), itertools.product(range(2), repeat=4))
        costs = {point: cost for point in points for rules, cost in [problem(Plain, *point)] if all(rules)}
        result = model.solve()
        assert result.objective == costs[tuple(result[when]), tuple(result[where])] == min(costs.values())
        assert model.solve(hint=result, time_limit=0).objective == result.objective
        assert model.system().evaluate(result.solution.to_array())[1] == result.objective
        sizes.add(model.system().num_variables)
    assert min(sizes) < 30 < 45 < max(sizes)
    assert sum(map(bool, model.solutions(when[:2]))) == len({point[0][:2] for point in costs})


@pytest.mark.parametrize("used", [hybrid.count_distinct, lambda box: hybrid.max_of(box) + 1])
def test_bins_in_use_are_indicators_that_bound_the_load(model, used):
    sizes, box = np.array([7, 6, 5, 5, 4, 3, 3, 3, 2, 2]), model.ints("box", 10, upper=6)
    model.add([sizes @ (box == at) <= 10 for at in range(7)])
    model.minimize(used(box))
    result = model.solve()
    assert model.lp_bound() == result.objective == result[used(box)] == 4


@pytest.mark.parametrize("width", [1, 20, 300])
def test_squares_share_out_fairly_however_wide_the_loads(model, width):
    hours, x = np.array([5, 7, 3, 4, 9, 2]) * width + np.arange(6), model.bools("x", 2, 6)
    model.add(x.sum(axis=0) == 1)
    model.minimize(((x @ hours - hours.sum() / 2) ** 2).sum())
    loads = np.array(list(itertools.product((0, 1), repeat=6))) @ hours
    result = model.solve()
    assert (result.status, result.objective) == ("optimal", 2 * ((loads - hours.sum() / 2) ** 2).min())


def test_wide_integers_multiply(model):
    a, b = model.ints("n", 2, lower=2, upper=300)
    model.add([a * b == 127 * 211, a <= b])
    assert model.solve()[[a, b]] == [127, 211]


def test_a_long_chain_of_functions_needs_no_deep_stack(model):
    x, level = model.bools("x", sys.getrecursionlimit()), 0
    for own in x:
        level = hybrid.max_of(level + 3 * own - 1, 0)
    model.add(level == 4)
    assert model.solve(fix=dict.fromkeys(x[:-2], 0))[level] == 4
    assert len(str(model)) < 1000


def test_a_refutation_names_the_rules_that_were_folded_into_others(model):
    x, n, total = model.bools("x", 4), model.int("n", 0, 99), model.int("total", 0, 99)
    model.add(total == 2 * x.sum() + n, "defined")
    model.add(n <= 3, "small")
    model.add(model.int("other", 0, 9) <= 3, "aside")
    model.add(total >= 12, "large")
    assert set(model.solve().proof_rows) == set(model.explain().rows) == {"defined", "small", "large"}


def test_a_wrong_encoding_is_caught_by_the_rules_as_written(model, monkeypatch):
    n = model.int("n", 0, 5)
    model.add(n * model.int("m", 0, 5) == 7)
    monkeypatch.setattr(steps, "flatten_conjunctions", lambda draft: draft.constraints.clear())
    with pytest.raises(AssertionError, match="failed verification"):
        model.solve()


def test_a_copy_takes_functions_of_the_originals_variables(model):
    a, b = model.ints("n", 2, upper=5)
    twin = copy.deepcopy(model)
    model.add(a % 2 == 1)
    twin.add(abs(a - b) >= 5)
    twin.maximize(a * 2 + b)
    assert twin.solve()[[a, b, abs(a - b)]] == [5, 0, 5]


def test_a_real_factor_on_an_integer_that_is_compared_by_value(model):
    n, x, root = model.int("n", 0, 200), model.bool("x"), math.sqrt(3)
    model.add([hybrid.implies(math.pi * n >= 5, x), n != 3])
    model.maximize(n)
    assert model.solve().objective == 200
    model.add(root * n == root * 190)
    assert model.solve().objective == 190


@pytest.mark.parametrize("kind", ["lp", "mps", "opb"])
def test_a_row_beyond_64_bits_on_an_integer(model, tmp_path, kind):
    n, x = model.int("n", 0, 15), model.bool("x")
    model.add([n <= 13 + sys.maxsize * x, hybrid.all_different(n, 1, 2)])
    model.maximize(n - 20 * x)
    model.write(tmp_path / f"model.{kind}")
    assert model.solve().objective == hybrid.read(tmp_path / f"model.{kind}").solve().objective == 13


def test_a_real_maximum_admits_its_tie_and_no_more(model):
    x, sizes = model.bools("x", 3), [1000 * math.pi, 1000 * math.e, math.sqrt(1.5)]
    model.add([hybrid.max_of(x * sizes) <= sizes[2], x[2]])
    assert model.solve()[x].tolist() == [0, 0, 1]
    model.add(hybrid.max_of(x * sizes) + hybrid.max_of(x * sizes) > 2 * sizes[2])
    assert model.solve().status == "infeasible"


@pytest.mark.parametrize("factor", [0.1, 0.001, math.pi])
@pytest.mark.parametrize("key", [0, slice(None)])
@pytest.mark.parametrize("is_shifted", [False, True])
def test_large_constants_cancel(model, factor, key, is_shifted):
    epoch = 1_700_000_000
    t = model.ints("t", 1, lower=epoch, upper=epoch + 20)
    model.add(factor * (t[key] - epoch) <= factor * 2 if is_shifted else factor * t[key] <= factor * (epoch + 2))
    model.maximize(factor * (t[key] - epoch) if key == 0 else (factor * (t - epoch)).sum())
    assert model.solve().objective == pytest.approx(factor * 2, rel=1e-12)


def test_a_condition_or_an_expression_can_be_fixed(model):
    x, y = model.bools("x", 2)
    model.minimize(x + y)
    both = +(x + y >= 2)
    assert model.solve(fix={both: 1})[[both, x + y]] == [1, 2]
    assert model.solve(fix={x - y: -1})[[x, y]] == [0, 1]


def test_a_heuristic_sets_integer_principals_by_value(model):
    n, room, seen = model.int("n", 0, 9), model.int("room", 0, 3), []
    model.add(hybrid.all_different(room, 1, 2))
    model.minimize(n + room)

    def proposals(node):
        seen.extend(own.name for own in node.principals)
        yield {n: 7, room: 3}

    assert model.solve(principal=[n, room], heuristic=proposals).objective == 10
    assert len(set(seen)) == 8


def test_values_that_only_rounding_lets_pass_are_refused_and_the_search_goes_on(model):
    place = model.int("n", 0, 4) + model.int("m", 0, 1) + 2 * model.bool("x")
    table = [-1, -1, -1, math.sqrt(3) / 7, math.pi, 1000 * math.e, 1000 * math.e, 10**15]
    model.add(hybrid.lookup(table, place) == 4, "four")
    assert model.solve().proof_rows == ("four",)


def test_a_model_is_lowered_again_only_once_it_has_changed(model):
    n = model.int("n", 0, 9)
    model.maximize(n)
    assert model.system() is model.system()
    assert model.solve().objective == 9
    model.add(n % 4 == 2)
    assert model.solve().objective == 6
    model.minimize(n)
    assert model.solve().objective == 2


def test_a_comparison_of_variables_that_exclude_each_other_needs_no_flag_and_leans_on_that_rule():
    model = hybrid.Model()
    works = model.bools("works", 4, 3)
    one = model.add(works.sum(axis=1) <= 1, name="one")
    model.add(hybrid.runs(works @ [1, 2, 2] >= 2, longest=1), name="rest")
    model.maximize(works[:, 1:].sum())
    assert (model.system().num_variables, model.solve().objective) == (12, 2)
    assert set(model.explain(fix={works[0, 1]: 1, works[1, 2]: 1}).rows) == {"rest"}
    model.soften(one, 0.25)
    assert model.solve().objective == 3.5


def test_the_steps_run_again_only_where_what_they_read_has_changed(monkeypatch):
    runs, linearise = [], steps.linearise
    monkeypatch.setattr(steps, "linearise", lambda *own: runs.append(1) or linearise(*own))
    model = hybrid.Model()
    works = model.bools("works", 3, 2)
    one = model.add(works.sum(axis=1) <= 1)
    rest = model.add(hybrid.runs(works.sum(axis=1), longest=1))

    def most_after(change, steps_so_far):
        change()
        objective = model.solve().objective
        assert len(runs) == steps_so_far
        return objective

    assert most_after(lambda: model.maximize(works.sum()), 1) == 2
    assert most_after(lambda: model.add_soft(works[0].sum() <= 0, 0.5), 1) == 1.5
    model = model.copy()
    assert most_after(lambda: model.minimize_in_order(-works.sum(), model.soft_cost), 1) == -2
    assert most_after(lambda: model.remove(one), 2) == -4
    assert most_after(lambda: model.remove(rest), 2) == -6
