import numpy as np
import pytest

import hybrid
from benchmarks import instances
from hybrid.engine.bounds.dual_ascent import charge_to_rows
from hybrid.engine.local_search.cover import CoverSearch
from hybrid.engine.local_search.flips import FlipSearch
from hybrid.engine.local_search.incidence import index_rows
from hybrid.engine.local_search.repair import RepairSearch
from hybrid.engine.local_search.wsat import WsatSearch
from hybrid.engine.propagation.propagator import Propagator
from hybrid.engine.propagation.residual import Residual, form_of, system_of
from hybrid.engine.structure.roles import roles_of

from ...reference import random_case


def residual_of(model):
    form = form_of(model.system())
    state = Propagator(form, form.max_cost + 1)
    return Residual.of(state).form if state.propagate_root() else None


def unset(form):
    return np.full(form.variables, -1, np.int8)


def started_walks(form, seed):
    searched = charge_to_rows(form).with_cost_as_rows
    yield WsatSearch(searched, seed, hybrid.Wsat(p_hard=0.7, max_flips=50), unset(form))
    walks = [
        FlipSearch(searched, seed, uniform=seed % 2),
        RepairSearch(searched, index_rows(searched, roles_of(searched)), seed),
    ]
    for walk in walks + ([CoverSearch(form, seed)] if form.cost.any() and not form.weight.any() else []):
        walk.restart(unset(form), seed)
        yield walk


def assert_scores_stay_true(form, seed, ticks):
    for walk in started_walks(form, seed):
        for _ in range(4):
            walk.run(ticks)
            walk.check()
        violated, cost = system_of(form).evaluate(walk.best_values())
        assert len(violated) == walk.best_violations
        assert len(violated) or cost == walk.best_cost


def test_incremental_scores_equal_recomputed_ones(seeds):
    for seed in seeds(400):
        if form := residual_of(random_case(seed, size=3 + seed % 40, huge=False).model()[0]):
            assert_scores_stay_true(form, seed, 3000)


def test_incremental_scores_on_structured_problems():
    for model in (instances.rung("1-13", 10), instances.golfers(4, 4, 6), instances.colouring(40, 3, 8)):
        assert_scores_stay_true(residual_of(model), 1, 500_000)


@pytest.mark.parametrize("shuffle_seed", [None, 1, 2])
def test_structure_is_found_in_any_spelling(shuffle_seed):
    form = residual_of(instances.rebuilt(instances.rung("1-13", 6).system(), shuffle_seed))
    roles = roles_of(form)
    assert roles.groups == 29 * 6
    assert roles.is_dependent.sum() == 29 * 28 // 2 * 6
    assert index_rows(form, roles).grouped_share == 1


def test_of_crossing_choices_the_declared_ones_are_taken():
    model = hybrid.Model()
    jobs = model.ints("job", 5, upper=4)
    for slot in range(5):  # these rows come before the choices' own
        model.add(sum(job == slot for job in jobs) == 1)
    model.minimize(sum(weight * (job == 0) for weight, job in enumerate(jobs)))
    state = Propagator(model._request().problem().form(), 100)
    assert state.propagate_root()
    roles = roles_of(Residual.of(state).form)
    assert roles.group_of.tolist() == np.repeat(range(5), 5).tolist()


def test_wsat_takes_the_flip_that_lowers_the_net_distance_most():
    model = hybrid.Model()
    a, b, c = model.bools("x", 3)
    model.add(a + 3 * b + 2 * c >= 3)
    form = form_of(model.system())
    walk = WsatSearch(form, 0, hybrid.Wsat(p_zero=1), unset(form))
    walk.run(1000)
    assert (walk.steps, walk.best_values().tolist()) == (1, [0, 1, 0])


def test_wsat_gives_up_after_max_tries_of_max_flips_and_proves_nothing():
    result = instances.rung("1-13", 10).solve(strategy=hybrid.Wsat(max_flips=70, max_tries=3), workers=1)
    assert (result.status, result.stats.flips) == ("unknown", 210)


@pytest.mark.parametrize("hosts", instances.HOST_SETS)
def test_wsat_solves_table_2_within_three_times_the_papers_flips(hosts):
    model = instances.rung(hosts, 6)
    results = [model.solve(strategy="wsat", seed=seed, workers=1) for seed in range(20)]
    assert all(result.solution for result in results)
    assert np.mean([result.stats.flips for result in results]) <= 3 * 1100 * instances.HOST_SETS[hosts][0]


def test_how_soft_rows_are_charged_does_not_change_hard_rows():
    system, flips = instances.rung("1-13", 6).system(), []
    for once in (False, True):
        model = hybrid.Model()
        model.bools("x", system.num_variables)
        model.add_rows(system.variable, system.coefficient, lower=system.lower, starts=system.start, once=once)
        flips.append(model.solve(strategy="wsat", workers=1).stats.flips)
    assert flips[0] == flips[1]
