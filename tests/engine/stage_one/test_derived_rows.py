"""Whole solves in which derived rows and prices take part."""

import itertools

import numpy as np
import pytest

import hybrid
from hybrid.engine import search

from ..bounds.networks import random_network, solutions_of


def every_selection(node):
    for count in (len(node.principals), len(node.principals) - 1):
        for values in itertools.product((0, 1), repeat=count):
            yield dict(zip(node.principals, values, strict=False))


@pytest.mark.parametrize("head_start", [0, 10**9], ids=["beside the whole system", "alone"])
def test_a_solve_agrees_with_brute_force(head_start, monkeypatch, seeds):
    monkeypatch.setattr(search, "HEAD_START", head_start)
    for seed in seeds(120):
        model, opened = random_network(seed)
        system, result = model.system(), model.solve(principal=opened, workers=1 + seed % 2, seed=seed)
        costs = solutions_of(system)[1]
        assert (result.status, result.objective) == (("optimal", costs.min()) if len(costs) else ("infeasible", None))
        if not len(costs):
            blamed = [row for row in range(system.num_rows) if model.row_name(row) in result.proof_rows]
            assert not len(solutions_of(system, blamed)[1])


def test_a_warm_start_or_fixed_values_change_no_optimum(seeds):
    for seed in seeds(100):
        model, opened = random_network(seed)
        values, costs = solutions_of(model.system())
        if len(costs):
            pick = np.argsort(costs)[seed % min(len(costs), 3)]
            hint = dict(zip(model.variables, values[pick].tolist(), strict=True))
            result = model.solve(principal=opened, hint=hint, workers=1)
            assert (result.status, result.objective) == ("optimal", costs.min())
            place = seed % len(hint)
            result = model.solve(principal=opened, fix=dict([list(hint.items())[place]]), workers=1)
            assert result.objective == costs[values[:, place] == values[pick, place]].min()


def test_what_a_generator_hears_is_true(seeds):
    beyond_the_best = 0
    for seed in seeds(80):
        model, opened = random_network(seed)
        heard = []

        def listening(node, heard=heard):
            for selection in every_selection(node):
                heard.append((list(selection.values()), (yield selection), node.incumbent))

        model.solve(principal=opened, heuristic=listening, workers=1)
        values, costs = solutions_of(model.system())
        for selection, outcome, best in heard:
            assert (costs[(values[:, : len(selection)] == selection).all(axis=1)] >= outcome.bound).all()
            beyond_the_best += best is not None and outcome.bound > best
            assert (outcome.solution is not None) == (outcome.verdict == "solved")
            if outcome.solution is not None:
                assert outcome.solution[opened].tolist() == selection
                assert model.system().evaluate(outcome.solution.to_array())[1] == outcome.objective
            if outcome.nogood is not None:
                has_it = (values[:, [own.key for own in outcome.nogood]] == list(outcome.nogood.values())).all(axis=1)
                assert not has_it.any() if best is None else (costs[has_it] >= best).all()
    assert beyond_the_best > 20


def test_prices_choose_the_best_sites():
    chance = np.random.default_rng(3)
    fees, costs = chance.integers(500, 900, 14), chance.integers(20, 200, (14, 60))
    model = hybrid.Model()
    opened, serves = model.bools("open", 14), model.bools("serves", 14, 60)
    model.add(serves.sum(axis=0) == 1)
    model.add(serves <= opened[:, None])
    model.minimize(opened @ fees + (serves * costs).sum())
    subsets = (list(own) for size in range(1, 8) for own in itertools.combinations(range(14), size))
    best = min(fees[own].sum() + costs[own].min(axis=0).sum() for own in subsets)
    result = model.solve(workers=1, time_limit=1000, on_solution=lambda found: found.objective == best)
    assert result.objective == best
    assert result.stats.selections < 20
