"""Each rule against brute force. Each test also counts how often its rule applied."""

import numpy as np
import pytest

import hybrid
from hybrid.engine.presolve.cliques import merge_cliques
from hybrid.engine.presolve.dominance import dominating_literals
from hybrid.engine.presolve.equivalences import substitute_equivalents
from hybrid.engine.presolve.simplify import Chain, simplify
from hybrid.engine.presolve.singletons import fold_singletons
from hybrid.engine.presolve.slack_variables import with_slack_variables
from hybrid.engine.propagation.residual import form_of
from hybrid.engine.structure.indicators import governing_indicators, indicators
from hybrid.engine.structure.symmetry import symmetry_classes

from ...structured import solutions_of, structured_case, structured_forms

COUNT = 540


@pytest.mark.parametrize("rule", [substitute_equivalents, fold_singletons, simplify, with_slack_variables])
def test_a_rewriting_keeps_the_optimum_and_maps_solutions_both_ways(rule, seeds):
    applied = 0
    for form in structured_forms(seeds(COUNT)):
        rewriting = rule(form)
        if rewriting is None or rewriting.form.size == form.size or rewriting.form.variables > 16:
            continue
        applied += 1
        (before, old_costs), (after, new_costs) = solutions_of(form), solutions_of(rewriting.form)
        assert sorted(old_costs)[:1] == sorted(new_costs)[:1]
        for values, cost in list(zip(after, new_costs, strict=True))[:: len(after) // 20 + 1]:
            assert form.evaluate(rewriting.expand(values)) <= (0, cost)
        for values, cost in list(zip(before, old_costs, strict=True))[:: len(before) // 20 + 1]:
            assert rule is with_slack_variables or rewriting.form.evaluate(rewriting.project(values)) <= (0, cost)
    assert applied > 10


def test_merged_cliques_have_the_same_solutions(seeds):
    applied = 0
    for form in structured_forms(seeds(COUNT)):
        fewer = merge_cliques(form)
        applied += fewer.rows < form.rows
        for old, new in zip(solutions_of(form), solutions_of(fewer), strict=True):
            assert np.array_equal(old, new)
    assert applied > 30


def test_an_optimum_needs_no_replaceable_literal(seeds):
    applied = 0
    for form in structured_forms(seeds(COUNT)):
        dropped = np.flatnonzero(dominating_literals(form) >= 0)
        values, costs = solutions_of(form)
        applied += bool(len(dropped))
        assert sorted(costs[(values[:, dropped >> 1] == dropped & 1).all(axis=1)])[:1] == sorted(costs)[:1]
    assert applied > 30


def test_a_swap_of_interchangeable_variables_maps_solutions_to_equally_good_ones(seeds):
    applied = 0
    for form in structured_forms(seeds(COUNT)):
        for symmetric in symmetry_classes(form, np.arange(min(form.variables, 3), dtype=np.int32)):
            values, costs = solutions_of(form)
            for swap in symmetric.swaps:
                applied += 1
                swapped = values.copy()
                swapped[:, swap.one], swapped[:, swap.other] = values[:, swap.other], values[:, swap.one]
                assert set(zip(map(bytes, swapped), costs, strict=True)) == set(
                    zip(map(bytes, values), costs, strict=True)
                )
    assert applied > 50


def test_slack_variables_fold_into_the_form_that_add_soft_gives():
    def folded(write):
        model = hybrid.Model()
        x = model.bools("x", 6)
        model.add(x[:4].sum() <= 2)
        model.add(x[2:].sum() <= 3)
        model.add(x[::2].sum() >= 1)
        write(model, x)
        form = form_of(model.system())
        return (fold_singletons(form) or Chain(form)).form

    def by_slack(model, x):
        under = model.bools("under", 4)
        model.add(x.sum() + under.sum() >= 4)
        model.minimize(7 * under.sum())

    spelt, soft = folded(by_slack), folded(lambda model, x: model.add_soft(x.sum() >= 4, 7))
    assert np.array_equal(spelt.literal, soft.literal)
    assert sorted(spelt.weight) == sorted(soft.weight)


def test_the_indicators_of_a_packing_are_its_bins():
    model = hybrid.Model()
    used, put = model.bools("used", 5), model.bools("put", 20, 5)
    model.add(put.sum(axis=1) == 1)
    model.add(np.arange(3, 23) @ put <= 70 * used)
    model.minimize(used.sum())
    assert indicators(form_of(model.system())).tolist() == [0, 2, 4, 6, 8]
    assert not len(indicators(form_of(structured_case(6).model()[0].system())))


@pytest.mark.parametrize("bits", [20, 30, 31, 32, 40])
def test_folding_never_makes_a_cost_that_wraps(bits):
    model, large = hybrid.Model(), 2**bits
    x, slack = model.bools("x", 3, 3), model.bools("slack", 3)
    model.add((large - 1) * (x[0] + x[1]) + slack >= large)
    model.add(x.sum() <= 5)
    model.minimize(large * slack.sum() + x.sum())
    folding = fold_singletons(form_of(model.system()))
    assert folding is not None or bits > 30
    if folding is not None:
        form = folding.form
        worst = sum(weight * degree for weight, degree in zip(form.weight.tolist(), form.degree.tolist(), strict=True))
        assert form.max_cost == form.offset + int(form.cost.sum()) + worst < 2**62
    assert model.solve().objective == large + 5


@pytest.mark.parametrize(("size", "room"), [(1, 1), (3, 3), (2, 7)], ids=["one at a time", "a tie", "a capacity"])
def test_a_indicator_is_found_though_one_user_fills_it(size, room):
    model = hybrid.Model()
    opened, uses = model.bools("open", 6), model.bools("uses", 6, 12)
    idle = model.bool("idle")  # it rules nothing, and has the rest of the cost
    model.add(uses.sum(axis=0) + idle == 1)
    model.add(uses @ np.array([size] + [1] * 11) <= room * opened)
    model.minimize(opened.sum() + idle)
    form = form_of(model.system())
    assert indicators(form).tolist() == [0, 2, 4, 6, 8, 10]
    assert governing_indicators(form).tolist() == [0, 2, 4, 6, 8, 10, 2 * 78]
