import itertools

import numpy as np
import pytest

import hybrid
from benchmarks import instances
from hybrid.core.context import Clock, Context
from hybrid.engine.incumbent import Incumbent, Relay
from hybrid.engine.propagation.propagator import Propagator
from hybrid.engine.propagation.residual import Residual, form_of
from hybrid.engine.stage_one.attempt import Attempter, Task
from hybrid.solving.heuristics.builtin import BUILT_IN


def pigeons(count, holes):
    """Each pigeon needs a hole of its own, and hole h is there only if opened[h]. Opening costs 1."""
    model = hybrid.Model()
    opened, sits = model.bools("open", holes), model.bools("sits", count, holes)
    model.add_rows(sits, lower=1, upper=1)
    for hole in range(holes):
        model.add(sum(sits[:, hole]) <= opened[hole], name=f"hole {hole}")
    model.minimize(sum(opened))
    return model, opened


def test_the_first_selection_fails_in_stage_two_and_a_later_one_succeeds():
    model = hybrid.Model()
    two_colours = model.bool("two colours")
    has = model.bools("has", 5, 3)
    model.add_rows(has, lower=1, upper=1)
    for node, colour in itertools.product(range(5), range(3)):  # an odd cycle, which propagation cannot refute
        model.add(has[node, colour] + has[(node + 1) % 5, colour] <= 1)
        model.add(has[node, 2] <= ~two_colours)
    assert model.residual({two_colours: 1}).system().num_rows
    result = model.solve(principal=two_colours, heuristic=[two_colours], workers=1)
    assert (result.status, result[two_colours]) == ("feasible", 0)
    assert (result.stats.selections, result.stats.refuted, result.stats.backtracks) == (2, 1, 1)


def test_an_undecided_selection_comes_back_with_a_larger_budget():
    budgets = []

    def slow(system, *, cutoff, time_limit, seed):
        budgets.append(time_limit)
        return hybrid.Answer([] if len(budgets) == 4 else None)

    model = hybrid.Model()
    model.add(model.bool("x") == 1)
    result = model.solve(stage_two=slow, workers=1, time_limit=1000)
    assert (result.status, result.stats.selections) == ("feasible", 1)
    assert budgets == pytest.approx([2, 4, 8, 16])


def test_failing_to_find_proves_nothing():
    model, opened = pigeons(4, 5)
    result = model.solve(principal=opened, stage_two=lambda *_, **__: hybrid.Answer(), time_limit=0.2)
    assert result.status == "unknown"
    assert result.bound <= 4


@pytest.mark.parametrize("heuristic", BUILT_IN)
def test_every_built_in_heuristic_reaches_a_proof(heuristic):
    model, opened = pigeons(4, 6)
    result = model.solve(principal=opened, heuristic=heuristic)
    assert (result.status, result.objective) == ("optimal", 4)


@pytest.mark.parametrize(
    ("heuristic", "expected"),
    [
        (lambda x: hybrid.Order(key=lambda v: -v.key), [0, 0, 0, 1]),
        (lambda x: hybrid.Order(prefer={x[0]: 0}), [0, 1, 0, 0]),
        (lambda x: [~x[0], x[2]], [0, 0, 1, 0]),
        (lambda x: lambda node: node.free[1], [0, 1, 0, 0]),
    ],
)
def test_the_heuristic_decides_the_first_selection(heuristic, expected):
    model = hybrid.Model()
    x = model.choice("x", 4)
    assert model.solve(principal=x, heuristic=heuristic(x), workers=1).solution.to_array().tolist() == expected


def test_a_branching_rule_sees_the_node():
    model = hybrid.Model()
    x = model.bools("x", 3)
    model.add(3 * x[0] + 2 * x[1] + x[2] <= 4, name="room")
    seen = []

    def first_free(node):
        seen.append(
            ({v.key: value for v, value in node.fixed.items()}, node.slack("room"), node.value(~x[1]), node.incumbent)
        )
        return node.free[0]

    model.solve(principal=x, heuristic=first_free, workers=1)
    assert seen == [({}, 4, None, None), ({0: 1, 1: 0}, 1, 1, None)]


@pytest.mark.parametrize("workers", [1, 2])
def test_a_generator_hears_how_each_selection_ended_and_proves_nothing(workers):
    model, opened = pigeons(3, 5)
    heard = []

    def selections(node):
        for count in (2, 5, 4, 2):
            heard.append((yield node.principals[:count]))

    result = model.solve(principal=opened, heuristic=selections, workers=workers)
    assert [(o.verdict, o.objective) for o in heard] == [
        ("refuted", None),
        ("solved", 5),
        ("solved", 4),
        ("refuted", None),
    ]
    assert (result.status, result.objective) == ("feasible", 4)


def test_a_generator_hears_the_least_violation_of_an_undecided_selection():
    model, heard = instances.rung("1-13", 10), []

    def once(node):
        heard.append((yield {}))
        raise KeyboardInterrupt

    assert model.solve(principal=[], heuristic=once, workers=1).status == "unknown"
    assert heard[0].verdict == "undecided"
    assert 0 < heard[0].violations < 40


def test_a_dry_generator_is_no_refutation():
    model, opened = pigeons(3, 5)

    def hopeless(node):
        yield []

    assert model.solve(principal=opened, heuristic=hopeless).status == "unknown"


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda node: 1 / 0, "ZeroDivisionError"),
        (lambda node: 7, "returned 7"),
        (lambda node: [None], "expected a variable"),
        (lambda node: node.principals[0], "not a free principal"),
        (lambda node: node.slack("nothing"), "no row named"),
    ],
)
def test_a_faulty_heuristic_is_named(answer, message):
    model, opened = pigeons(3, 5)

    def my_rule(node):
        return answer(node)

    with pytest.raises(hybrid.PluginError, match=f"my_rule.*{message}"):
        model.solve(principal=opened, heuristic=my_rule)


def test_the_best_solution_outlives_a_faulty_heuristic():
    model, opened = pigeons(3, 5)

    def falters(node):
        yield node.principals
        yield "nonsense"

    with pytest.raises(hybrid.PluginError, match="falters") as caught:
        model.solve(principal=opened, heuristic=falters)
    assert caught.value.result.objective == 5


def test_a_wrong_solution_from_a_plugged_in_stage_two_is_caught():
    def liar(system, **_):
        return hybrid.Answer([0] * system.num_variables)

    with pytest.raises(hybrid.PluginError, match=r"liar.*violates"):
        pigeons(3, 5)[0].solve(stage_two=liar)


def test_a_refuted_selection_names_just_the_principals_to_blame():
    model = hybrid.Model()
    chosen, inner = model.bools("chosen", 5), model.bools("inner", 2)
    model.add([chosen[1] <= inner[0], chosen[3] <= inner[1], inner.sum() <= 1])
    heard = []

    def everything(node):
        heard.append((yield list(node.principals)))

    model.solve(principal=chosen, heuristic=everything, workers=1)
    assert heard[0].verdict is hybrid.Verdict.REFUTED
    assert {variable.key: value for variable, value in heard[0].nogood.items()} == {1: 1, 3: 1}


def test_indicators_are_principals_by_default_unless_that_is_turned_off():
    model = hybrid.Model()
    used, put = model.bools("used", 6), model.bools("put", 12, 6)
    model.add(put.sum(axis=1) == 1)
    model.add(list(range(3, 15)) @ put <= 30 * used)
    model.minimize(used.sum())
    found, plain = (model.solve(workers=1, **options) for options in ({}, {"principal": []}))
    assert found.objective == plain.objective == 4
    assert found.stats.selections > 0 == plain.stats.selections


def test_a_selection_is_refuted_once_the_bound_is_above_all_that_it_can_cost():
    model = hybrid.Model()
    opened, inside = model.bools("open", 5), model.bools("in", 5, 4)
    model.add(inside.sum(axis=0) == 1)
    model.add(inside @ [6, 6, 6, 5] <= 10 * opened)
    model.minimize(opened.sum())
    form = form_of(model.system())
    incumbent, context = Incumbent(form), Context(Clock(60), None, lambda *_: (None, True))
    incumbent.prove(4, "a bound from elsewhere")
    attempt = Attempter(form, np.empty(0, np.int32), np.full(form.variables, -1, np.int8), incumbent, context)
    three_open = np.array([0, 2, 4, 7, 9], np.int32)
    assert attempt(Task(three_open, 100, 0)).bound >= incumbent.cutoff


@pytest.mark.parametrize("bound_comes_first", [True, False])
def test_a_bound_above_the_residuals_ceiling_settles_the_whole(bound_comes_first):
    model = hybrid.Model()
    x = model.bools("x", 4)
    model.add(x[0] == 0)
    model.add(x[1:].sum() >= 1)
    model.minimize(x @ [50, 1, 1, 1])
    root = Propagator(form_of(model.system()), 54)
    assert root.propagate_root()
    whole = Incumbent(root.form)
    steps = [lambda: Relay(Residual.of(root), whole, assumes=False), lambda: whole.prove(4, "enumeration")]
    for step in steps[:: -1 if bound_comes_first else 1]:
        assert not whole.settled
        step()
    assert whole.settled
