"""Conditions and functions of two unknowns: written out as rows, and handed over as tables."""

import itertools
import math
import pickle
from collections import Counter

import numpy as np
import pytest

import hybrid
from hybrid.engine.presolve.in_rows import in_rows
from hybrid.engine.propagation.propagator import Propagator
from hybrid.engine.propagation.residual import Residual
from hybrid.engine.stage_two import on_rows
from hybrid.lowering import pair_tables, size
from hybrid.modelling.nodes import Compare
from hybrid.modelling.statement import Point
from hybrid.solving.options import Options

from ..engine.local_search.annealing.test_state import assert_state_stays_true
from ..pairs import CHOICES, INTEGERS, PairCase


@pytest.fixture(params=["written", "handed over"])
def is_handed(request, monkeypatch):
    monkeypatch.setattr(size, "MAX_TABLE_TERMS", -1 if request.param == "handed over" else 10**9)
    monkeypatch.setattr(on_rows, "WAIT_WITH_SOLUTION", 500)
    return request.param == "handed over"


def problem_of(model, fix=None, pinned=()):
    return model._request_for(Options(fix=fix), pinned).problem()


def test_the_optimum_and_the_refutation_are_those_of_brute_force(is_handed, seeds):
    seen = Counter()
    for seed in seeds(150):
        case = PairCase(seed)
        (model, things, fix), truth = case.model(), case.solutions()
        result = model.solve(fix=fix, workers=1 + seed % 2, time_limit=math.inf)
        assert result.status == ("optimal" if truth else "infeasible")
        if truth:
            assert truth[tuple(result[things])] == result.objective == min(truth.values())
        else:
            assert not case.solutions(result.proof_rows)
        seen[bool(truth), problem_of(model, fix).lowered.tables is not None] += 1
    assert seen[True, is_handed] > 60
    assert seen[False, is_handed] > 3


def point_of(case, model, values):
    named = dict(zip(case.domains, values, strict=True))
    flags = [option == named[name] for name in CHOICES for option in case.domains[name]] + [named["f"]]
    return Point(np.array(flags, np.uint8), {name: named[name] for name in INTEGERS})


def test_no_solution_is_lost_and_no_other_point_passes(is_handed, seeds):
    for seed in seeds(100):
        case = PairCase(seed)
        case.fixed = {}
        (model, things, _), truth = case.model(), case.solutions()
        problem = problem_of(model, pinned=[own._sum().atoms[0] for own in things[: len(INTEGERS)]])
        form, points = problem.form(), list(itertools.product(*case.domains.values()))
        for values in case.chance.sample(points, 20) + list(truth)[:20]:
            violated, cost = form.evaluate(problem.encoded(point_of(case, model, values)))
            assert (None if violated else cost) == truth.get(values)


def residuals(seeds):
    """Forms with tables, of which some options and terms are fixed."""
    for seed in seeds:
        case = PairCase(seed)
        problem = problem_of(*case.model()[::2])
        root = Propagator(form := problem.form(), form.max_cost + 1)
        further = np.array([case.chance.randrange(2 * form.variables) for _ in range(seed % 3)], np.int32)
        if form.tables and root.propagate_root() and root.assume(problem.given) and root.assume(further):
            yield seed, form, Residual.of(root)


def test_the_annealers_state_equals_a_recount(monkeypatch, seeds):
    monkeypatch.setattr(size, "MAX_TABLE_TERMS", -1)
    kinds = Counter()
    for seed, _, residual in residuals(seeds(300)):
        assert_state_stays_true(residual.form, seed, 3000)
        tables = residual.form.tables
        marks = {"soft": tables.weight, "item": tables.is_item, "fixed": tables.option < 0}
        kinds.update({kind: int(own.any()) for kind, own in marks.items()})
    assert min(kinds.values()) > 10


def test_a_residual_and_its_rows_judge_as_the_whole_does(monkeypatch, seeds):
    monkeypatch.setattr(size, "MAX_TABLE_TERMS", -1)
    solutions = 0
    for seed, form, residual in residuals(seeds(200)):
        chance, rows = np.random.default_rng(seed), in_rows(residual.form).form
        for _ in range(10):
            state = Propagator(residual.form, form.max_cost + 1)
            if not (
                state.propagate_root() and state.dive(chance.permutation(len(residual.form.cost)).astype(np.int32))
            ):
                continue
            values = state.values.astype(np.uint8)
            violated, cost = form.evaluate(residual.expand(values))
            assert residual.form.evaluate(values)[1] == cost
            assert bool(residual.form.evaluate(values)[0]) == bool(violated)
            written = Propagator(rows, rows.max_cost + 1)
            literals = (2 * np.arange(len(values)) + 1 - values).astype(np.int32)
            assert (written.propagate_root() and written.assume(literals)) == (not violated)
            assert violated or written.incurred_cost == cost
            solutions += not violated
    assert solutions > 100


def chain(options, guests=20):
    model = hybrid.Model()
    table = [model.choice(f"guest {at}", options(at)) for at in range(guests)]
    model.maximize(sum(one == other for one, other in itertools.pairwise(table)))
    return model


@pytest.mark.parametrize("options", [lambda at: 600, lambda at: range(at, 600 + at)])
def test_equal_choices_take_work_and_rows_in_proportion_to_their_options(options, monkeypatch):
    applied, apply = Counter(), Compare.apply
    monkeypatch.setattr(Compare, "apply", lambda *own: applied.update(["cell"]) or apply(*own))
    model = chain(options)
    assert len(model.system().variable) <= 4 * 20 * 600
    assert applied["cell"] <= 3 * 600  # once for the whole family
    assert model.solve().objective == 19


def test_a_table_that_is_too_large_by_sums_and_in_full_is_lowered_without_one(monkeypatch):
    monkeypatch.setattr(pair_tables, "MAX_PAIRS", 0)
    monkeypatch.setattr(pair_tables, "SUMS_PER_VALUE", 0)
    assert chain(lambda at: range(at, 4 + at), guests=6).solve().objective == 4


def timetable(lessons):
    model, rooms = hybrid.Model(), lessons // 20
    slot, room = model.ints("slot", lessons, upper=24), model.ints("room", lessons, upper=rooms - 1)
    model.add(hybrid.all_different(slot * rooms + room), "room conflict")
    adjacent = (abs(np.arange(25)[:, None] - np.arange(25)) == 1).astype(int)
    model.maximize(sum(hybrid.lookup(adjacent, slot[at], slot[at + 1]) for at in range(0, lessons, 2)))
    return model, slot * rooms + room


def test_a_large_timetable_has_counters_and_no_flag_for_each_cell():
    model, place = timetable(400)
    problem = problem_of(model)
    assert (problem.lowered.tables.counters, problem.system.num_rows) == (500, 800)
    result = model.solve(time_limit=math.inf)
    assert (result.status, result.objective, len(set(result[place]))) == ("optimal", 200, 400)
    assert model.system().num_variables > 400 * 500
    assert not len(model.system().evaluate(pickle.loads(pickle.dumps(result)).solution.to_array())[0])


@pytest.mark.parametrize("options", [{"strategy": "wsat"}, {"principal": "auto"}])
def test_the_searches_that_need_rows_get_them(options, monkeypatch):
    monkeypatch.setattr(size, "MAX_TABLE_TERMS", -1)
    model = chain(lambda at: 3, guests=4)
    assert problem_of(model).lowered.tables is not None
    assert model._request_for(Options(**options)).problem().lowered.tables is None
    assert model.solve(**options).objective == 3


def test_a_table_of_irrational_numbers_has_its_optimum(is_handed):
    points = np.random.default_rng(0).random((5, 2))
    distance, model = np.hypot(*(points[:, None] - points).T), hybrid.Model()
    city = model.ints("city", 5, upper=4)
    model.add(hybrid.all_different(city))
    model.minimize(sum(hybrid.lookup(distance, city[at - 1], city[at]) for at in range(5)))
    best = min(distance[own, np.roll(own, 1)].sum() for own in itertools.permutations(range(5)))
    result = model.solve(time_limit=math.inf, on_solution=lambda own: own.objective < best + 1e-9)
    assert result.bound <= result.objective == pytest.approx(best)
