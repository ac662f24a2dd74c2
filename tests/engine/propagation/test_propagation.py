import itertools
import random

import numpy as np
import pytest

import hybrid
from hybrid.engine.propagation.propagator import Propagator
from hybrid.engine.propagation.residual import Residual, form_of, system_of

from ...reference import random_case


def costs_of(case):
    return {values: -value if case.maximise else value for values, value in case.solutions().items()}


@pytest.mark.parametrize("batch", range(4))
def test_propagation_loses_no_solution_and_undo_restores_the_state(batch):
    for seed in range(150 * batch, 150 * (batch + 1)):
        case, chance = random_case(seed), random.Random(seed)
        form, costs = form_of(case.model()[0].system()), costs_of(case)
        cutoff = chance.choice([form.max_cost + 1, *costs.values()])
        left = {values: cost for values, cost in costs.items() if cost < cutoff}
        state = Propagator(form, cutoff)
        if not state.propagate_root():
            assert not left
            continue
        root = state.depth, state.incurred_cost, state.values.tolist()
        for variable in chance.sample(range(case.size), case.size):
            assert all(
                fixed in (-1, value) for values in left for fixed, value in zip(state.values, values, strict=True)
            )
            assert all(state.lower_bound() <= cost for cost in left.values())
            state.check()
            value = chance.randint(0, 1)
            left = {values: cost for values, cost in left.items() if values[variable] == value}
            if not state.assume(np.array([2 * variable + 1 - value], np.int32)):
                assert not left
                break
        state.undo(root[0])
        assert (state.depth, state.incurred_cost, state.values.tolist()) == root
        state.check()


def test_a_residual_keeps_the_optimum_and_its_solutions_expand_at_the_same_cost():
    for seed in range(400):
        case = random_case(seed)
        form, costs = form_of(case.model()[0].system()), costs_of(case)
        state = Propagator(form, form.max_cost + 1)
        if not state.propagate_root():
            continue
        residual = Residual.of(state)
        system, found = system_of(residual.form), []
        for values in itertools.product((0, 1), repeat=system.num_variables):
            violated, cost = system.evaluate(values)
            if not len(violated):
                assert costs[tuple(residual.expand(np.array(values, np.uint8)))] == cost
                found.append(cost)
        assert min(found, default=None) == min(costs.values(), default=None)


def test_a_residual_drops_what_no_longer_matters_and_saturates():
    model = hybrid.Model()
    a, b, c, d, e = model.bools("x", "abcde")
    model.add(a == 1)
    model.add(a + b >= 1)
    model.add(e + b >= 1)
    model.add(9 * b + 2 * c + d + 4 * a >= 7)
    model.add(b + c + d <= 2)
    system = model.residual().system()
    assert [system.row(row) for row in range(system.num_rows)] == [
        ([0, 1, 2], [3, 2, 1], 3, None),
        ([0, 1, 2], [-1, -1, -1], -2, None),
    ]
