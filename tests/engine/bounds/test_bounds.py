import math

import numpy as np
import pytest

import hybrid
from benchmarks import instances
from hybrid.engine.bounds.certificate import LinearProgram
from hybrid.engine.bounds.dual_ascent import charge_to_rows
from hybrid.engine.propagation.residual import form_of, system_of
from hybrid.engine.stage_two import components

from ...reference import random_case


def test_no_multipliers_however_wrong_certify_a_false_bound():
    chance = np.random.default_rng(0)
    for seed in range(400):
        case = random_case(seed)
        case.maximise = False
        form, costs = form_of(case.model()[0].system()), case.solutions()
        box = chance.choice([-1, -1, -1, 0, 1], case.size).astype(np.int8)
        inside = {v: cost for v, cost in costs.items() if all(b in (-1, x) for b, x in zip(box, v, strict=True))}
        multipliers = chance.normal(size=form.rows) * 10.0 ** chance.integers(-18, 18)
        program = LinearProgram(form)
        certificate = program.certify(multipliers, box)
        for values, cost in inside.items():
            assert certificate.bound <= cost
            assert all(values[literal >> 1] != literal & 1 for literal in certificate.forced(box, cost + 1))
            assert program.certify(multipliers, box, ray=True).total <= 0


def test_the_lp_bound_never_passes_the_optimum_and_often_meets_it():
    met = 0
    for seed in range(300):
        case = random_case(seed)
        bound, optimum = case.model()[0].lp_bound(), case.optimum()
        if optimum is not None and bound is not None and case.optimises:
            assert bound >= optimum if case.maximise else bound <= optimum
            met += bound == optimum
    assert met > 100


def triangles(count):
    model = hybrid.Model()
    x = model.bools("x", count, 3)
    model.add_rows(x.indices[:, [[0, 1], [1, 2], [0, 2]]], lower=1)
    model.minimize(sum(x))
    return model


def test_the_lp_bound_is_rounded_up():
    assert triangles(1).lp_bound() == 2
    assert triangles(3).lp_bound() == 5


def test_the_lp_refutes_the_pigeonhole():
    model = hybrid.Model()
    sits = model.bools("sits", 60, 59).indices
    model.add_rows(sits, lower=1)
    model.add_rows(sits.T, upper=1)
    result = model.solve()
    assert (result.status, len(result.proof_rows), model.lp_bound()) == ("infeasible", 119, math.inf)


@pytest.mark.parametrize("workers", [1, 2])
def test_independent_components_are_proved_apart(workers):
    result = triangles(300).solve(workers=workers)
    assert (result.status, result.objective) == ("optimal", 600)


def test_components_beyond_the_limit_are_bundled(monkeypatch):
    monkeypatch.setattr(components, "MAX_PARTS", 4)
    assert triangles(10).solve().bound == 20


def test_charging_the_objective_to_rows_keeps_every_solutions_cost():
    model = hybrid.Model()
    x = model.bools("x", 4)
    model.add_rows([[0, 1, 2], [1, 2, 3]], [1, 1, 2], lower=2)
    model.minimize(2 * x[0] + 4 * x[1] + 7 * x[2] + 4 * x[3])
    charged = charge_to_rows(form_of(model.system()))
    assert charged.offset == 8
    for result in model.solutions():
        if result.solution:
            assert system_of(charged).evaluate(result[x])[1] == result.objective


@pytest.mark.parametrize("name", sorted(instances.MIPLIB))
def test_miplib_optima_are_reached(data, name):
    optimum = instances.MIPLIB[name]
    model = hybrid.read(data / "miplib" / f"{name}.opb.gz")
    result = model.solve(workers=1, time_limit=120, on_solution=lambda found: found.objective <= optimum)
    assert result.bound <= result.objective == optimum


@pytest.mark.parametrize(("name", "optimum"), [("900-even-100", 2700), ("900-even-98", 2649)])
def test_radar_maps_end_at_their_bound(data, name, optimum):
    result = hybrid.read(data / "radar" / f"{name}.opb.gz").solve(workers=1, time_limit=120)
    assert (result.status, result.objective) == ("optimal", optimum)
