import numpy as np
import pytest

import hybrid
from benchmarks import instances
from hybrid.engine.local_search.annealing.neighbourhoods import Neighbourhoods

from ....reference import random_case
from ....structured import structured_forms
from . import problems


def assert_state_stays_true(form, seed, ticks):
    neighbourhoods = Neighbourhoods(form)
    plans = [
        neighbourhoods.plan,
        *[neighbourhoods.plan._replace(keeps_partitions=True)] * bool(neighbourhoods.partitions),
    ]
    for plan in plans:
        annealer = neighbourhoods.annealer(plan, seed)
        state = annealer.state
        state.temperature = plan.large_step / 4
        for start in (np.full(form.variables, -1), np.random.default_rng(seed).integers(-1, 2, form.variables)):
            state.restart(start.astype(np.int8))
            for _ in range(3):
                state.check()
                annealer.run(ticks)
        violated, cost = form.evaluate(state.best_values())
        assert bool(violated) == bool(state.best_violations)
        assert violated or cost == state.best_cost


def test_the_state_equals_a_recount_on_any_rows(seeds):
    for seed in seeds(300):
        if shared := problems.shared_state_of(random_case(seed, size=3 + seed % 40, huge=False).model()[0]):
            assert_state_stays_true(shared.form, seed, 3000)


def test_the_state_equals_a_recount_on_small_structured_rows(seeds):
    for seed, form in enumerate(structured_forms(seeds(150))):
        assert_state_stays_true(form, seed, 3000)


@pytest.mark.parametrize("build", [problems.exams, problems.tournament, problems.roster, problems.sequence])
@pytest.mark.parametrize("shuffle_seed", [None, 1])
def test_the_state_equals_a_recount_under_every_kind_of_move(build, shuffle_seed):
    shared = problems.shared_state_of(problems.shuffled(build(), shuffle_seed))
    for form in (shared.form, shared.folded.form):
        assert_state_stays_true(form, 1, 300_000)


def test_the_state_equals_a_recount_on_the_party():
    assert_state_stays_true(problems.shared_state_of(instances.rung("1-13", 10)).form, 1, 500_000)


def test_a_kind_of_move_that_earns_nothing_loses_its_time():
    model = hybrid.Model()  # no choice can move alone, and any two can trade
    at = model.bools("at", 30, 3)
    model.add(at.sum(axis=1) == 1)
    model.add(at.sum(axis=0) == 10)
    model.minimize((at * np.random.default_rng(0).integers(1, 100, at.shape)).sum())
    neighbourhoods = problems.neighbourhoods_of(model)
    annealer = neighbourhoods.annealer(neighbourhoods.plan._replace(parameters=problems.TEMPERATURE_DRIVEN), 0)
    annealer.state.restart(problems.solution_in(neighbourhoods))
    annealer.state.temperature = 20
    annealer.run(30_000_000)
    shares = dict(annealer.shares())
    assert shares["BlockSwap"] > 3 * shares["RepairViolated"]
