"""Random models against brute force and CP-SAT."""

import random

import pytest

import hybrid
from hybrid.engine import search
from hybrid.engine.stage_one import sources
from hybrid.engine.stage_two import complete_searches, subsolver

from .classics import classic_case
from .reference import RELATIONS, Case, assert_true_to, random_case
from .structured import structured_case


def random_options(seed, x):
    chance = random.Random(seed)
    options = {"seed": seed, "workers": chance.randint(1, 2), "strategy": chance.choice(("auto", "wsat"))}
    if chance.random() < 0.6:
        options["principal"] = chance.sample(list(x), chance.randint(0, min(len(x), 9)))
        options["heuristic"] = chance.choice(
            ("given-order", "objective-greedy", "most-connected", "lp-guided", "random")
        )
    if chance.random() < 0.2:
        options["hint"] = {variable: chance.randint(0, 1) for variable in x if chance.random() < 0.8}
    return options


@pytest.mark.parametrize("delays_learning", [False, True])
def test_small_models_end_with_the_true_answer(delays_learning, monkeypatch, seeds):
    if delays_learning:  # learning would otherwise settle all of them before the other arms had a turn
        monkeypatch.setattr(complete_searches, "TINY", 0)
        monkeypatch.setattr(subsolver, "HEAVY_DELAY", 0)
    for seed in (2 * own + delays_learning for own in seeds(600)):
        case = random_case(seed)
        model, x = case.model()
        options = random_options(seed, x)
        monkeypatch.setattr(
            complete_searches, "SMALL", 0 if delays_learning and options["strategy"] == "auto" else case.size + 99
        )
        result = model.solve(**options)
        optimum = case.optimum()
        assert_true_to(case, result, x, optimum)
        expected = "infeasible" if optimum is None else "optimal" if case.optimises else "feasible"
        assert result.status == expected, seed


@pytest.mark.parametrize("head_start", [0, 10**9], ids=["beside the whole", "alone"])
def test_the_two_stages_stay_true_with_symmetry_and_nogoods_from_the_start(head_start, monkeypatch, seeds):
    monkeypatch.setattr(sources, "FIRST_SYMMETRY", 1)
    monkeypatch.setattr(search, "HEAD_START", head_start)
    for seed in seeds(90):
        case = structured_case(seed)
        model, x = case.model()
        result = model.solve(principal=list(x)[: 2 + seed % 4] if seed % 5 else "auto", seed=seed, workers=1 + seed % 2)
        optimum = case.optimum()
        assert_true_to(case, result, x, optimum)
        assert result.status == ("infeasible" if optimum is None else "optimal" if case.optimises else "feasible")


def test_the_rows_behind_a_refutation_are_infeasible_alone(seeds):
    refuted = 0
    for seed in seeds(600):
        case = random_case(seed, huge=False)
        model, x = case.model()
        result = model.solve(**random_options(seed, x))
        if result.status is hybrid.Status.INFEASIBLE:
            refuted += 1
            core = [case.rows[int(name.removeprefix("row "))] for name in result.proof_rows]
            assert not Case(case.size, core).solutions(), seed
    assert refuted > 50


def cp_sat_optimum(case):
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    model = cp_model.CpModel()
    x = [model.new_bool_var("") for _ in range(case.size)]

    def expression(terms):
        return sum(factor * (1 - x[at] if negated else x[at]) for factor, at, negated in terms)

    penalty = 0
    for row in case.rows:
        left = expression(row.terms)
        if row.weight and row.once:
            broken = model.new_bool_var("")
            model.add(RELATIONS[row.relation](left, row.right)).only_enforce_if(~broken)
            penalty += row.weight * broken
            continue
        if row.weight:
            up, down = model.new_int_var(0, 100, ""), model.new_int_var(0, 100, "")
            left, penalty = left + up - down, penalty + row.weight * (up + down)
        model.add(RELATIONS[row.relation](left, row.right))
    sign = -1 if case.maximise else 1
    model.minimize(sign * expression(case.objective or []) + penalty)
    solver = cp_model.CpSolver()
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return sign * round(solver.objective_value) + case.constant if status == cp_model.OPTIMAL else None


def mid_sized_random_case(seed):
    return random_case(seed, size=50 + seed % 100, huge=False)


@pytest.mark.parametrize("make_case", [mid_sized_random_case, classic_case])
def test_mid_sized_models_agree_with_cp_sat(make_case, seeds):
    statuses = set()
    for seed in seeds(30):
        case = make_case(seed)
        model, x = case.model()
        result = model.solve(time_limit=0.5, **random_options(seed, x))
        assert_true_to(case, result, x, cp_sat_optimum(case))
        statuses.add(result.status)
    assert hybrid.Status.OPTIMAL in statuses  # how many are proved depends on the machine
