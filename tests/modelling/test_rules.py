import copy
import pickle

import numpy as np
import pytest

import hybrid


def shop():
    model = hybrid.Model()
    x = model.bools("x", "abcd")
    model.minimize(x @ [1, 2, 3, 4])
    return model, x


def test_a_rule_goes_by_its_handle_or_by_any_name_that_a_result_shows():
    model, x = shop()
    rules = [model.add(x >= 1, name="all"), model.add([x["a"], [x["b"], x["c"]]], name="some"), model.add(x["d"])]
    rules += [model.add_rows(x.indices[:, None], lower=1, name="again"), model.add([x["a"], x["b"]])]
    assert [rule.name for rule in rules] == ["all", "some", "row 7", "again", None]
    model.remove(["again", rules[4], "all[d]", "row 7"])
    assert model.solve().objective == 6
    model.remove([rules[0], "some[1][0]"])
    assert model.solve().objective == 4
    assert str(model).splitlines()[1:] == ["some[0]: x[a] >= 1", "some[1][1]: x[c] >= 1"]
    assert (repr(model), model.system().num_rows) == ("<Model with 4 variables and 2 rows>", 2)
    assert model.row_name(1) == "some[1][1]"
    model.remove("some")
    assert model.solve().objective == 0


def test_the_other_rows_keep_their_names_in_every_answer(tmp_path):
    model, x = shop()
    first, _, wish, _ = model.add(x["a"]), model.add(x["b"]), model.add_soft(x["c"], 2), model.add(x.sum() >= 1)
    model.remove(first)
    assert model.solve().violated_rows == (wish.name,) == ("row 2",)
    for name in ("shop.opb", "shop.lp"):
        model.write(tmp_path / name)
        assert hybrid.read(tmp_path / name).solve().objective == 4
    model.add(~x["b"])
    assert model.solve().proof_rows == model.explain().rows == ("row 1", "row 4")


STATED = {
    "a bound between two steps": lambda x, n: x.sum() <= 1.5,
    "decimals": lambda x, n: x @ [0.5, 0.5, 0.25, 1] == 0.7,
    "a strict one": lambda x, n: x.sum() < 1.5,
    "an array of decimals": lambda x, n: 0.5 * x <= 0.25,
    "a strict array": lambda x, n: 0.5 * x < 0.5,
    "irrational": lambda x, n: x @ np.sqrt([2, 3, 5, 7]) <= np.pi,
    "saturated": lambda x, n: 2**70 * (1 - x["a"]) + x["b"] + x["c"] >= 5,
    "both": lambda x, n: (x.sum() <= 1) & (n <= 2),
    "either": lambda x, n: (x.sum() <= 1) | (n <= 2),
    "an implication": lambda x, n: hybrid.implies(x["a"], 3 * n <= 1),
    "a list": lambda x, n: [n == 2, ~x["a"] | ~x["b"], n != 9],
}


@pytest.mark.parametrize("stated", STATED.values(), ids=STATED)
@pytest.mark.parametrize("first", [None, {"weight": 0}, {"weight": 2.5, "once": True}, {"weight": 7}])
def test_a_softened_rule_costs_what_add_soft_makes_it_cost(stated, first):
    def built():
        model, x = shop()
        n = model.int("n", 0, 9)
        model.add([x == 1, n == 9])
        return model, stated(x, n)

    model, rule = built()
    rule = model.add(rule) if first is None else model.add_soft(rule, **first)
    for weight, once in [(3, False), (0, False), (0.5, True), (1.5, False)]:
        afresh, same = built()
        afresh.add_soft(same, weight, once=once)
        model.soften(rule, weight, once=once)
        result = model.solve()
        assert result.objective == afresh.solve().objective
        assert (result.objective > 10) == (weight > 0)
        costs = [sum(result.costs.values()), result[rule.cost], result[model.soft_cost]]
        assert costs == pytest.approx([result.objective - 10] * 3)


def test_a_strict_rule_is_as_far_off_beside_an_integer_as_without():
    for has_integer in (False, True):
        model, x = shop()
        model.add([x == 1, *([model.int("n", 0, 9) >= 1] if has_integer else [])])
        model.add_soft(x.sum() < 3.5)
        assert model.solve().objective == 11


def test_a_new_weight_keeps_the_way_of_counting_and_each_row_may_have_its_own():
    model, x = shop()
    rule, each = model.add_soft(x.sum() >= 9, 5, once=True), model.add(x >= 1)
    model.soften(rule, 2)
    model.soften(each, [9, 1, 9, 1])
    assert model.solve().objective == 2 + (1 + 1 + 3 + 1)


@pytest.mark.parametrize("copier", [hybrid.Model.copy, copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_copy_takes_the_rules_from_before_it_and_no_others(copier):
    model, x = shop()
    shared = model.add(x["d"])
    twin = copier(model)
    ours, theirs = model.add(x["a"]), twin.add(x["b"])
    twin.remove(shared)
    assert (model.solve().objective, twin.solve().objective) == (5, 2)
    for own, rule in ((model, theirs), (twin, ours)):
        with pytest.raises(hybrid.InputError, match="another model"):
            own.remove(rule)


def test_a_change_that_is_refused_leaves_the_model_as_it_was():
    model, x = shop()
    model.choice("size", ["small", "large"])
    rule, gone = model.add(x >= 1, name="all of them"), model.add(x["a"], name="gone")
    other, y = shop()
    model.remove(gone)
    crossed, before = model.add_rows(x.indices, lower=2, upper=1), str(model)
    for wrong, message in [
        ("all of then", "no rule named 'all of then'; it has 'all of them'"),
        ("row 99", "no rule named"),
        (other.add(y["a"]), "another model"),
        ("gone", "has been removed"),
        (x["a"] >= 1, "expected a rule"),
        ("choose one size", "what makes a choice"),
    ]:
        for change in (model.remove, model.soften):
            with pytest.raises(hybrid.InputError, match=message):
                change([rule, wrong])
    for weight, message in [([1, 1, 1, -1], "at least 0"), ([1, 2], "2 weights for 4 rows"), ("dear", "finite")]:
        with pytest.raises(hybrid.InputError, match=message):
            model.soften(rule, weight)
    with pytest.raises(hybrid.InputError, match="must not exceed"):
        model.soften([rule, crossed])
    assert str(model) == before


def test_a_lookup_no_longer_limits_its_index_once_its_rule_is_gone():
    model = hybrid.Model()
    n = model.int("n", 0, 9)
    rule = model.add(hybrid.lookup([1, 1, 1], n) >= 1)
    model.maximize(n)
    assert model.solve().objective == 2
    model.remove(rule)
    assert model.solve().objective == 9


def test_the_costs_go_by_the_rules_names_and_the_summary_has_the_dearest_first():
    model, x = shop()
    hard = model.add(x == 1)
    model.add_soft(x <= 0, [1, 2, 3, 4], name="idle")
    model.add_soft([x["a"] <= 0, [~x["b"]]], 0.5, name="listed")
    model.add_soft(x.sum() >= 1, name="met")
    model.add_soft(x.sum() <= 1, 20)
    model.add_rows(x.indices[:2, None], upper=0, weight=1, name=["met", "own"])
    result = pickle.loads(pickle.dumps(model.solve()))
    assert result.costs == {"idle": 10, "listed": 1, "met": 1, "row 11": 60, "own": 1}
    assert "the dearest: row 11 costs 60, idle costs 10, listed costs 1," in result.summary()
    assert [result[own.cost] for own in (hard, model.rule("idle[c]"), model.rule("met"))] == [0, 3, 1]
    assert model.solve(fix={x["a"]: 0}).costs == {}


def test_a_cost_can_be_capped_and_computed_with():
    model, x = shop()
    early, late = model.add_soft(x["a"] + x["b"] >= 2, 0.5, name="early"), model.add_soft(x["c"] + x["d"] >= 2)
    assert model.solve().objective == 3
    cap = model.add(hybrid.max_of(early.cost, late.cost) <= 0.5)
    assert model.solve().costs == {"early": 0.5, "row 1": 0}
    model.remove(cap)
    model.add(model.soft_cost <= 1)
    assert model.solve().objective == 7
    assert str(3 * late.cost) == "3*cost(row 1)"
