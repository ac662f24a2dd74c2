"""A textbook's links between variables and indicators."""

import itertools
import random

import numpy as np
import pytest

import hybrid
from hybrid.engine.presolve.big_m import reformulate_big_m, split_links, split_triples, tie_capacities
from hybrid.engine.propagation.residual import form_of

from ...structured import solutions_of


def with_links(seed):
    chance, model = random.Random(seed), hybrid.Model()
    indicators, users = list(model.bools("open", 2)), list(model.bools("use", 7))

    def load(some):
        return sum(chance.randint(1, 4) * x for x in some)

    for indicator in indicators:
        some = chance.sample(users, chance.randint(3, 7))
        if chance.random() < 0.6:
            model.add(load(some) <= chance.choice((6, 1000, 1000)) * chance.choice((indicator, indicator, ~indicator)))
        else:
            model.add(one + other <= indicator for one, other in itertools.combinations(some, 2))
        model.add(load([*some[1:], chance.choice([some[0], *users[:1]])]) <= chance.randint(2, 8))
    model.add_soft(load(users[:3]) <= 1000 * indicators[0])
    model.add(load(chance.sample(users, 4)) >= chance.randint(1, 6))
    model.minimize(load(indicators) + seed % 2 * load(users))
    return form_of(model.system())


def tied(form):
    return tie_capacities(form).form


@pytest.mark.parametrize("rule", [split_links, split_triples, tied])
def test_the_solutions_and_their_costs_stay_the_same(rule, seeds):
    applied = 0
    for written in map(with_links, seeds(100)):
        form = split_links(written) if rule is tied else written
        applied += (respelled := rule(form)) is not form
        for old, new in zip(solutions_of(form), solutions_of(respelled), strict=True):
            assert np.array_equal(old, new)
    assert applied > 10


def test_each_new_row_follows_from_the_rows_behind_it(seeds):
    for form in map(with_links, seeds(30)):
        respelling = reformulate_big_m(form)
        for origin in np.unique(respelling.form.origin):
            claimed = respelling.form.only(respelling.form.origin == origin)
            behind = form.only(np.isin(form.origin, respelling.behind(np.array([origin]))))
            assert {*map(bytes, solutions_of(behind)[0])} <= {*map(bytes, solutions_of(claimed)[0])}


def bins(count):
    model, sizes = hybrid.Model(), np.arange(20, 50)
    used, inside = model.bools("used", count), model.bools("inside", len(sizes), count)
    model.add(inside.sum(axis=1) == 1, "placed")
    model.add(sizes @ inside <= 100, "room")
    model.add(inside.sum(axis=0) <= 1000 * used, "link")
    return model, used


def test_a_big_m_beside_a_capacity_is_split_and_bounds_the_bins():
    model, used = bins(14)
    model.minimize(used.sum())
    assert np.count_nonzero(reformulate_big_m(form_of(model.system())).form.length == 2) == 30 * 14
    result = model.solve(time_limit=np.inf)
    assert (result.status, result.objective) == ("optimal", 11)


def test_a_conflict_names_the_links_that_a_capacity_leans_on():
    model, used = bins(11)
    model.add(used.sum() <= 10, "few")
    result = model.solve(time_limit=np.inf)
    assert result.status == "infeasible"
    assert {name.partition("[")[0] for name in result.proof_rows} == {"placed", "room", "link", "few"}
