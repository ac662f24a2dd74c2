import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import hybrid
from hybrid.modelling.reals import number


@pytest.mark.parametrize(
    ("value", "meant"),
    [
        (0.333333333333, Fraction(1, 3)),
        (6.6000000000000005, Fraction(33, 5)),
        (-0.1 * 3, Fraction(-3, 10)),
        (1234567.89, Fraction(123456789, 100)),
        (2.9999999999999996, 3),
        (np.float32(1 / 3), Fraction(1, 3)),
        (0.333, Fraction(333, 1000)),
        (Decimal("0.333333333333"), Fraction(333333333333, 10**12)),
        (math.pi, math.pi),
    ],
)
def test_what_a_number_stands_for(value, meant):
    assert number(value) == meant


@pytest.mark.parametrize(
    ("state", "status"),
    [
        (lambda x: sum(0.333333333333 * v for v in x) >= 1, "feasible"),
        (lambda x: sum(Decimal("0.333333333333") * v for v in x) >= 1, "infeasible"),
        (lambda x: [x[0] == 0, x[0] <= 0.3 - 0.1 - 0.2], "feasible"),
        (lambda x: x + 0.1 + 0.2 <= 0.3, "feasible"),
        (lambda x: math.pi * x[0] + math.e * x[1] == math.pi + math.e, "feasible"),
        (lambda x: math.pi * x[0] + math.e * x[1] > math.pi + math.e, "infeasible"),
        (lambda x: [x[1], 10**12 * x[0] + math.sqrt(0.5) * x[1] <= 0.7071], "infeasible"),
        (lambda x: [x[0] / 2 > 0, x[0] * 0.1 < 0.2], "feasible"),
    ],
)
def test_rows_at_the_edge(state, status):
    model = hybrid.Model()
    model.add(state(model.bools("x", 3)))
    assert model.solve().status == status


@pytest.mark.parametrize("digits", [1, 4, 17])
def test_random_real_models_agree_with_brute_force(digits):
    for seed in range(60):
        chance, model = random.Random(seed), hybrid.Model()
        x, bulk = model.bools("x", 6), seed % 3 == 0
        hard, soft, once, costs = np.array([[round(chance.uniform(-5, 9), digits) for _ in x] for _ in range(4)])
        weight, top = round(chance.uniform(0.1, 3), digits), sum(hard[:3])
        if bulk:
            model.add_rows([x.indices] * 2, [hard, soft], upper=[top, 2.5], weight=[0, weight])
        else:
            model.add(hard @ x <= top)
            model.add_soft(soft @ x <= 2.5, weight)
        model.add_soft(once @ x >= 4, weight, once=True)
        model.maximize(costs @ x + weight)
        values = {
            point: costs @ point + weight * (1 - max(soft @ point - 2.5, 0) - (once @ point < 4 - 1e-9))
            for point in itertools.product((0, 1), repeat=6)
            if hard @ point <= top + 1e-9
        }
        result = model.solve()
        assert (result.status, result.gap) == ("optimal", 0)
        assert result.objective == pytest.approx(values[tuple(result[x])], abs=1e-11)
        assert result.bound + 1e-12 >= max(values.values()) == pytest.approx(result.objective, abs=1e-6)


def test_a_residual_keeps_real_costs():
    model = hybrid.Model()
    x = model.bools("x", 3)
    model.add_soft(sum(x) >= 2, 0.75)
    model.minimize(x @ [0.5, 0.7, 0.9])
    assert model.residual({x[0]: 0}).solve().objective == 1.45


@pytest.mark.parametrize("weight", [math.pi, math.pi * 1e-300, math.pi * 1e12])
@pytest.mark.parametrize("once", [False, True])
def test_a_soft_row_that_can_cost_nothing(weight, once):
    model = hybrid.Model()
    n = model.int("n", 3, 3)
    model.add_soft(n <= 3, weight, once=once)
    assert model.solve().objective == 0
    model.minimize(weight * model.bool("x"))
    assert model.solve().objective == 0


def test_a_large_decimal_bound_is_met_exactly():
    model = hybrid.Model()
    n = model.int("n", 0, 50_000)
    model.add(2.7183 * n <= 54390.4647)
    model.maximize(n)
    assert model.solve().objective == 20009
    model.add(2.7183 * n == 54390.4647)
    assert model.solve().status == "optimal"


def test_large_prices_are_verified():
    model = hybrid.Model()
    vans, trucks = model.ints("vehicles", 2, upper=5)
    model.add(vans + trucks >= 2)
    model.minimize(25000.10 * vans + 31415.9267 * trucks)
    assert model.solve().objective == 50000.2


@pytest.mark.parametrize("integers", [0, 1])
def test_a_soft_row_of_large_reals_costs_its_distance(integers):
    model, metres = hybrid.Model(), [math.hypot(3000, 1000), math.hypot(2000, 5000), math.hypot(4000, 4000)]
    model.add_soft(model.bools("leg", 3) @ metres == 8000)
    model.ints("unused", integers, upper=2)
    result = model.solve()
    assert (result.status, result.objective) == ("optimal", pytest.approx(metres[0] + metres[1] - 8000))
