"""Each search alone, and from the start: in a full portfolio the quickest would settle these before it began."""

import math
import random

import pytest

from hybrid.core.context import Clock, Context
from hybrid.engine.incumbent import Incumbent
from hybrid.engine.presolve.budgets import budget_rows
from hybrid.engine.presolve.simplify import simplify
from hybrid.engine.propagation.residual import form_of
from hybrid.engine.stage_two import complete_searches, lagrangian, local_searches, portfolio, registry
from hybrid.engine.stage_two.annealing import ANNEALING
from hybrid.engine.stage_two.lns import LP_CORE, LP_ROUNDING, RELEASE

from ...classics import assignment, covering
from ...reference import Row
from ...structured import solutions_of, structured_forms

COUNT = 90


def searched(form, searches, ticks, monkeypatch, known=None):
    forced = [search._replace(delay=lambda _: 0) for search in searches]
    monkeypatch.setattr(registry, "FOR_THE_WHOLE", forced)
    incumbent = Incumbent(form)
    if known is not None:
        incumbent.offer(known, form.evaluate(known)[1])
    portfolio.Portfolio(incumbent, Context(Clock(float("inf")), None), 0).run(ticks)
    if incumbent.best is not None:
        assert form.evaluate(incumbent.best.values) == (0, incumbent.best.cost)
    return incumbent


@pytest.mark.parametrize(
    "search", [complete_searches.LEARNING, complete_searches.LP_TREE], ids=lambda search: search.name
)
def test_a_complete_search_alone_proves_the_optimum(search, monkeypatch, seeds):
    for form in filter(lambda form: simplify(form).form.rows, structured_forms(seeds(3 * COUNT))):
        incumbent = searched(form, [search._replace(share=lambda _: 1)], 10**10, monkeypatch)
        assert incumbent.settled
        assert ([incumbent.best.cost] if incumbent.best else []) == sorted(solutions_of(form)[1])[:1]


@pytest.mark.parametrize(
    "searches",
    [
        [ANNEALING],
        [local_searches.FLIPS],
        [local_searches.UNIFORM_FLIPS],
        [lagrangian.VOLUME, lagrangian.CORE_COLUMNS._replace(share=lambda shared: shared.form.has_cost)],
        [lagrangian.VOLUME, LP_ROUNDING, LP_CORE],
        [lagrangian.VOLUME, LP_ROUNDING, RELEASE],
    ],
    ids=lambda searches: searches[-1].name,
)
def test_a_heuristic_reaches_most_optima_and_claims_no_false_bound(searches, monkeypatch, seeds):
    reached = []
    for form in structured_forms(seeds(COUNT)):
        solutions, costs = solutions_of(form)
        if form.has_cost and len(costs):
            costliest = solutions[costs.argmax()] if LP_ROUNDING in searches else None  # a neighbourhood needs a centre
            incumbent = searched(form, searches, 6_000_000, monkeypatch, costliest)
            assert incumbent.bound <= costs.min()
            reached.append(incumbent.cutoff == costs.min())
    assert sum(reached) > 0.6 * len(reached)


@pytest.mark.parametrize("spare", [0, -1])
def test_a_limit_on_the_cost_holds_though_the_searches_leave_it_out(spare, monkeypatch):
    case = covering(random.Random(2), 100)
    optimum = case.model()[0].solve(workers=1, time_limit=math.inf).objective
    case.rows.append(Row(case.objective, "<=", optimum + spare))
    form = form_of(case.model()[0].system())
    assert budget_rows(form).tolist() == [False] * (form.rows - 1) + [True]
    incumbent = searched(form, [local_searches.UNIFORM_FLIPS, complete_searches.LP_TREE], 10**11, monkeypatch)
    assert incumbent.settled
    assert (incumbent.best and incumbent.best.cost) == (None if spare else optimum)


def test_one_worker_and_one_seed_follow_one_path_through_all_searches():
    def path():
        costs = []
        model.solve(workers=1, seed=3, on_solution=lambda result: costs.append(result.objective))
        return costs

    model = assignment(random.Random(1), 10**4).model()[0]
    assert path() == path()
