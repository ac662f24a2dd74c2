import copy
import pickle

import numpy as np
import pytest

import hybrid
from hybrid.core import limits
from hybrid.modelling.expressions import RELATIONS


@pytest.fixture
def model():
    return hybrid.Model()


def solutions(model, variables):
    return sorted(tuple(result[x] for x in variables) for result in model.solutions() if result.solution)


def test_arrays_take_any_keys_and_slices(model):
    x = model.bools("x", ["a", ("b", 1)], 3)
    assert (x.shape, len(x)) == ((2, 3), 6)
    assert [v.name for v in x["a", :]] == [v.name for v in x["a"]] == ["x[a,0]", "x[a,1]", "x[a,2]"]
    assert x[("b", 1), 2] is model.variable("x[b,1,2]") is x[:, 2][("b", 1)]
    assert x["a", 1].key == ("a", 1)
    assert ~~x["a", 1] is x["a", 1]
    with pytest.raises(KeyError):
        x["c", 0]


def test_sums_that_share_a_start_stay_apart(model):
    a, b, c, d = model.bools("x", "abcd")
    start = a + b
    assert list(map(repr, (start + c, start + 2 * d - 1, start, start + start))) == [
        "x[a] + x[b] + x[c]",
        "x[a] + x[b] + 2*x[d] - 1",
        "x[a] + x[b]",
        "x[a] + x[b] + x[a] + x[b]",
    ]


def test_sum_extends_one_list_and_so_is_linear(model):
    a, b, *rest = model.bools("x", 50)
    start = a + b
    assert sum(rest, start)._terms is start._terms


def test_numpy_numbers_and_whole_floats_are_coefficients(model):
    x = model.bools("x", 2)
    model.add(np.int64(2) * x[0] + 3.0 * x[1] == np.int32(3))
    assert model.solve()[x].tolist() == [0, 1]


@pytest.mark.parametrize(
    "misuse", [lambda x, y: 0 <= x + y <= 1, lambda x, y: bool(x == y), lambda x, y: bool(x != y), lambda x, y: x or y]
)
def test_constraints_have_no_truth_value(model, misuse):
    with pytest.raises(TypeError):
        misuse(*model.bools("x", 2))


BAD_CALLS = {
    "finite numbers": lambda m, x: float("nan") * x[0],
    "cannot divide": lambda m, x: x[0] / x[1],
    "no whole value": lambda m, x: m.int("a", 0.2, 0.8),
    "no option 'rde'": lambda m, x: m.choice("c", ["red"]) == "rde",
    "shapes": lambda m, x: x + np.ones(2),
    "from 0 to 5, not 6": lambda m, x: m.solve(fix={m.int("a", 0, 5): 6}),
    "one expression": lambda m, x: m.minimize(2 * x),
    "two models": lambda m, x: x[0] + hybrid.Model().bool("y"),
    "another model": lambda m, x: m.solve(principal=hybrid.Model().bools("y", 9)),
    "already has": lambda m, x: m.bools("x", 1),
    "twice": lambda m, x: m.bools("y", "aa"),
    "expected a constraint": lambda m, x: m.add(x[0] + x[1]),
    "weight": lambda m, x: m.add_soft(x[0] == 1, -1),
    "indices from 0 to 2": lambda m, x: m.add_rows([[0, 3]], upper=1),
    "indices from 0": lambda m, x: m.add_rows([[-1]], upper=1),
    "starts must run": lambda m, x: m.add_rows([0, 1], upper=1, starts=[0, 5]),
    "not decrease": lambda m, x: m.add_rows([0, 1], upper=1, starts=[0, 9, 2]),
    "rectangular": lambda m, x: m.add_rows([[0, 1], [2]], upper=1),
    "does not fit": lambda m, x: m.add_rows([[0, 1]], [1, 2, 3], upper=1),
    "2 names for 1": lambda m, x: m.add_rows([[0, 1]], upper=1, name=["a", "b"]),
    "can saturate": lambda m, x: m.add_rows([[0, 1]], 2**62, upper=1),
    "more than 64 bits, even": lambda m, x: m.add(2**70 * x[0] + (2**70 + 1) * x[1] + 2**69 * x[2] == 2**70 + 2**69),
    "could cost more": lambda m, x: (m.minimize(2**62 * x[0]), m.solve()),
    "exceed the limit": lambda m, x: m.bools("y", 10**6, 10**6),
    "terms or rows exceed": lambda m, x: m.add_rows(np.broadcast_to(0, (10**6, 10**6)), upper=1),
    "time limit": lambda m, x: m.solve(time_limit=float("nan")),
    "workers": lambda m, x: m.solve(workers=0),
    "strategy": lambda m, x: m.solve(strategy="fast"),
    "must be 0 or 1": lambda m, x: m.solve(fix={x[0]: 2}),
    "p_noise": lambda m, x: hybrid.Wsat(p_noise=2),
    "expected 3 values": lambda m, x: m.system().evaluate([1]),
    "added to the model after": lambda m, x: m.solve()[m.bool("late")],
}


@pytest.mark.parametrize("message", BAD_CALLS)
def test_bad_input_is_named(model, message):
    with pytest.raises(hybrid.InputError, match=message):
        BAD_CALLS[message](model, model.bools("x", 3))


def test_a_refused_row_leaves_the_model_as_it_was(model, monkeypatch):
    x = model.bools("x", 3)
    monkeypatch.setattr(limits, "MAX_TERMS", 4)
    model.add(sum(x) >= 2)
    with pytest.raises(hybrid.InputError, match="terms"):
        model.add(sum(x) <= 1)
    assert model.solve().status == "feasible"


def test_huge_numbers_are_saturated_exactly(model):
    x = model.bools("x", 3)
    model.add(10**30 * x[0] + 3 * x[1] + 2 * x[2] <= 4)
    model.add(10**30 * x[1] + 10**40 * x[2] >= 10**25)
    assert solutions(model, x) == [(0, 0, 1), (0, 1, 0)]


def test_bulk_rows_are_copied_and_named(model):
    x = model.bools("x", 2, 2)
    coefficients = np.array([[1, 2], [1, 1]])
    model.add_rows(x, coefficients, lower=[2, 0], upper=[2, 0], name="load")
    model.add_rows([0, 1, 2], lower=1, starts=[0, 2, 3], weight=4, name=["first", "second"])
    coefficients[:] = 0
    result = model.solve()
    assert (result[x].tolist(), result.objective, result.violated_rows) == ([[0, 1], [0, 0]], 4, ("second",))
    assert model.row_name(1) == "load[1]"
    with pytest.raises(ValueError, match="read-only"):
        model.system().variable[0] = 99


def test_soft_rows_cost_by_distance_or_once(model):
    x = model.bools("x", 3)
    model.add(sum(x) == 3)
    model.add_soft(sum(x) <= 1, 5)
    model.add_soft(sum(x) <= 1, 100, once=True)
    model.add_soft(sum(x) <= 1, 0)
    assert model.solve().objective == 110


def test_logic_helpers(model):
    a, b, c = x = model.bools("x", 3)
    model.add(hybrid.at_most_one([a, ~b]))
    model.add(hybrid.implies(c, a))
    model.add(hybrid.implies(~c, 2 * a + b <= 1))
    assert solutions(model, x) == [(0, 0, 0), (0, 1, 0), (1, 1, 1)]
    model.add(hybrid.exactly_one([]))
    assert model.solve().status == "infeasible"


def test_a_choice_reads_back_as_its_option(model):
    colour = model.choice("colour", ["red", "green"])
    model.add(colour["red"] == 0)
    assert model.solve()[colour] == "green"


def test_models_and_results_pickle(model):
    x = model.bools("x", "ab")
    model.maximize(x["a"] - x["b"])
    result = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(model)).solve()))
    assert (result.objective, result[x["a"]], result.to_dict()) == (1, 1, {"x[a]": 1, "x[b]": 0})


def test_interaction_graph(model):
    a, b, c, _ = model.bools("x", "abcd")
    model.add(a + b + c <= 2)
    model.add(a >= b)
    graph = model.interaction_graph()
    assert dict(graph.degree(weight="weight")) == {"x[a]": 3, "x[b]": 3, "x[c]": 2, "x[d]": 0}


@pytest.mark.parametrize("other", ["red", None, object(), {1}])
@pytest.mark.parametrize("relation", RELATIONS.values())
def test_no_comparison_decays_to_a_bool(model, relation, other):
    x = model.bools("x", 2, 2)
    for ours in (
        x[0, 0],
        x[0, 0] + 1,
        x[0, :],
        2 * x,
        x == 0,
        x[0, 0] == 0,
        model.int("n", 0, 3),
        model.choice("c", 2),
    ):
        for pair in ((ours, other), (other, ours)):
            with pytest.raises((TypeError, hybrid.InputError)):
                relation(*pair)


def test_a_result_is_true_if_it_has_a_solution(model):
    x = model.bool("x")
    assert model.solve()
    model.add([x, ~x])
    assert not model.solve()


@pytest.mark.parametrize("option", ["fix", "hint"])
def test_a_copys_variable_passes_only_if_it_is_older_than_the_copy(model, option):
    old = model.bool("old")
    twin = copy.deepcopy(model)
    new, _ = model.bool("new"), twin.bool("other")
    assert twin.solve(**{option: {old: 1}})[old] == 1
    with pytest.raises(hybrid.InputError, match="another copy"):
        twin.solve(**{option: {new: 1}})


def test_a_refused_list_adds_none_of_its_rows(model):
    x = model.bool("x")
    with pytest.raises(hybrid.InputError):
        model.add([x == 1, "nonsense"], "both")
    model.add(x == 0)
    assert str(model) == "row 0: x == 0"


def test_a_model_prints_as_it_was_written(model):
    x, n, colour = model.bools("x", "ab"), model.int("n", 2, 9), model.choice("colour", ["red", "blue"])
    row = 0.5 * x["a"] + n <= 8 * x["b"] + 3
    assert list(map(repr, (row, x["a"] | ~x["b"], colour != "red"))) == [
        "0.5*x[a] + n <= 8*x[b] + 3",
        "x[a] | ~x[b]",
        "colour != 'red'",
    ]
    model.add(row, "room")
    model.add_soft(x <= 0, [2, 0.5], "idle")
    model.maximize(n / 3 - hybrid.max_of(n, 4))
    assert str(model).splitlines() == [
        "maximize 1/3*n - max(n, 4)",
        "choose one colour: colour[red] + colour[blue] == 1",
        "room: 0.5*x[a] + n - 8*x[b] <= 3",
        "idle[a]: x[a] <= 0  (soft: 2 per unit)",
        "idle[b]: x[b] <= 0  (soft: 0.5 per unit)",
        "2 <= n <= 9",
    ]
