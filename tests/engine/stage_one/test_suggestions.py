"""What a heuristic may know of prices, and generators that only suggest."""

import constraint
import pytest

import hybrid

from ..bounds.networks import solutions_of
from .test_two_stages import pigeons


def depots(sign=1):
    """Each customer is near to one depot. The third is dear, and near to nobody."""
    model = hybrid.Model()
    opened, serves = model.bools("open", 3), model.bools("serves", 3, 6)
    model.add(serves.sum(axis=0) == 1, name="served")
    model.add(serves <= opened[:, None])
    costs = [[1, 1, 1, 9, 9, 9], [9, 9, 9, 1, 1, 1], [8] * 6]
    (model.minimize if sign > 0 else model.maximize)(sign * (opened @ [2.5, 3, 40] + (serves * costs).sum()))
    return model, opened


def prices_in(model, principal):
    seen = []

    def looking(node):
        seen.append(node.prices())
        yield from ()

    model.solve(principal=principal, heuristic=looking, workers=1)
    return list(seen[0].values())


@pytest.mark.parametrize("sign", [1, -1])
def test_prices_show_which_principals_pay_for_themselves(sign):
    near, also_near, costly = prices_in(*depots(sign))
    assert max(near, also_near) < 0.1
    assert 30 < costly <= 40


def test_without_demands_the_prices_are_reduced_costs():
    model = hybrid.Model()
    x = model.bools("x", 3)
    model.add(2 * x[0] + 2 * x[1] + 2 * x[2] >= 3)  # so the LP needs two
    model.add(x[0] + 2 * x[1] + 3 * x[2] <= 5)
    model.minimize(x @ [1, 4, 9])
    cheap, marginal, costly = prices_in(model, x)
    assert costly - marginal == pytest.approx(5, abs=1e-3)
    assert marginal - cheap == pytest.approx(3, abs=1e-3)
    assert marginal <= 1e-3 <= costly + 2e-3


def test_an_outcome_has_the_selections_bound_and_solution():
    (model, opened), heard = depots(), []

    def selections(node):
        for chosen in ([0], [2], [0, 2]):
            heard.append((yield [node.principals[at] for at in chosen]))

    model.solve(principal=opened, heuristic=selections, workers=1)
    assert [(own.verdict, own.bound) for own in heard] == [("solved", 32.5), ("refuted", 88), ("refuted", 69.5)]
    assert heard[0].solution[opened].tolist() == [1, 0, 0]
    assert heard[1].solution is None


@pytest.mark.parametrize("workers", [1, 2])
def test_suggestions_are_tried_first_and_the_proof_goes_on(workers):
    (model, opened), heard = pigeons(3, 5), []

    @hybrid.suggest_only
    def too_many(node):
        heard.append((yield node.principals))

    result = model.solve(principal=opened, heuristic=too_many, workers=workers)
    assert (result.status, result.objective) == ("optimal", 3)
    assert workers > 1 or [own.objective for own in heard] == [5]


def test_endless_bad_suggestions_hide_no_refutation():
    model, opened = pigeons(5, 4)

    class Stubborn:
        @hybrid.suggest_only
        def selections(self, node):
            while True:
                yield node.principals[:1]

    assert model.solve(principal=opened, heuristic=Stubborn().selections).status == "infeasible"


def test_suggestions_go_with_a_constraint_problem_and_a_plugged_in_stage_two():
    (model, opened), allowed = pigeons(2, 3), constraint.Problem()
    allowed.addVariables(range(3), [1])

    def inner(system, *, cutoff, time_limit, seed):
        values, costs = solutions_of(system)
        return hybrid.Answer(values[costs.argmin()] if len(costs) else None, complete=True)

    for stage_two in (None, inner):
        assert model.solve(principal=opened, heuristic=allowed, stage_two=stage_two).objective == 3
        result = model.solve(principal=opened, heuristic=hybrid.suggest_only(allowed), stage_two=stage_two)
        assert (result.status, result.objective) == ("optimal", 2)


def test_a_faulty_suggestion_is_blamed_by_name():
    model, opened = pigeons(3, 5)

    @hybrid.suggest_only
    def careless(node):
        yield 7

    with pytest.raises(hybrid.PluginError, match=r"careless.* yielded 7"):
        model.solve(principal=opened, heuristic=careless, workers=1)
    with pytest.raises(hybrid.InputError, match="yields no selections"):
        hybrid.suggest_only(hybrid.Order())
