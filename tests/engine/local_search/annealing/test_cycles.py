import numpy as np
import pytest

import hybrid
from hybrid.engine.local_search.annealing.cycles import Cycle

from . import problems


def latin_square(size=5):
    model = hybrid.Model()
    at = model.bools("at", size, size, size)
    for axis in range(3):
        model.add(at.sum(axis=axis) == 1)
    model.minimize((at * np.random.default_rng(0).integers(1, 1000, at.shape)).sum())
    return model


@pytest.mark.parametrize("build", [problems.tournament, latin_square])
@pytest.mark.parametrize("shuffle_seed", [None, 1])
def test_a_cycle_keeps_crossing_choices_satisfied(build, shuffle_seed):
    neighbourhoods = problems.neighbourhoods_of(problems.shuffled(build(), shuffle_seed))
    visited = problems.walk_by(neighbourhoods, lambda state: Cycle(state, neighbourhoods.partitions, 2, 100))
    assert {violated for violated, _ in visited} == {0}
    assert len(set(visited)) > 150
    assert neighbourhoods.plan_from(problems.solution_in(neighbourhoods)).keeps_partitions


def test_where_cycles_do_not_close_the_plan_stays():
    model, chance = hybrid.Model(), np.random.default_rng(0)
    duties = [*np.arange(60).reshape(20, 3), *(chance.choice(60, 3, replace=False) for _ in range(100))]
    taken = model.bools("taken", len(duties))
    for leg in range(60):
        model.add(sum(taken[at] for at, duty in enumerate(duties) if leg in duty) == 1)
    model.minimize(taken @ chance.integers(1, 100, len(duties)))
    shared = problems.shared_state_of(model)
    neighbourhoods = shared.neighbourhoods
    assert neighbourhoods.partitions is not None
    assert not neighbourhoods.plan_from(problems.solution_in(neighbourhoods)).keeps_partitions
