"""Lookups, powers, quotients, counts of values and allowed tuples, as users spell them."""

import pickle

import numpy as np
import pytest

import hybrid


@pytest.fixture
def fixed():
    """A model whose one solution has i = 2, j = 1 and the room "attic"."""
    model = hybrid.Model()
    i, j, room = model.int("i", 0, 2), model.int("j", 0, 1), model.choice("room", ["hall", "attic"])
    x = model.ints("x", ["hall", "attic"], 3, upper=9)
    model.add([i == 2, j == 1, room == "attic", x == np.arange(6).reshape(2, 3)])
    return model, {"i": i, "j": j, "room": room, "x": x, "np": np, **vars(hybrid)}


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("lookup([5, 6, 7.5], i)", 7.5),
        ("lookup(np.arange(6).reshape(3, 2), i, j)", 5),
        ("lookup([[1, 2], [3, 4]], 0, j)", 2),
        ("lookup({2: 8, 0: 9}, i)", 8),
        ("lookup({'attic': 4, 'hall': 90}, room)", 4),
        ("lookup([90, 4], room)", 4),
        ("lookup({'attic': [1, 2, 3], 'hall': [0, 0, 0]}, room, i)", 3),
        ("lookup({(r, k): len(r) + k for r in ('hall', 'attic') for k in (0, 1)}, room, j)", 6),
        ("lookup([j, i + 3, 4], j)", 5),
        ("lookup([0, 10, 20, 30], i + j)", 30),
        ("lookup(range(10, 20), x['hall'])", [10, 11, 12]),
        ("x['hall'][i]", 2),
        ("x[room, j]", 4),
        ("x[room]", [3, 4, 5]),
        ("x[:, i]", [2, 5]),
        ("(x * 2)[room, i - j]", 8),
        ("(i - 5) ** 2 + i * j", 11),
        ("(x['attic'] - 4) ** 2", [1, 0, 1]),
        ("(i - 9) // 2 * 100 + (i - 9) % 2", -399),
        ("i // -3 + i % -3", -2),
        ("(i / 4) % 0.375", 0.125),
        ("x[room] // [1, 2, 3] + x[room] % 2", [4, 2, 2]),
        ("count_distinct(i, j, x['hall'])", 3),
        ("count_distinct([room, i])", 2),
        ("count_distinct([])", 0),
        ("allowed([room, i], [('attic', 2), ('hall', 0)])", 1),
        ("allowed([i, j], np.array([[2, 0], [1, 1]]))", 0),
        ("allowed([i], [])", 0),
    ],
)
def test_the_value_is_read_and_is_what_the_solver_sees(fixed, source, value):
    model, names = fixed
    term = eval(source, names)
    assert np.array_equal(model.solve()[term], value)
    model.add(term == value)
    assert model.solve().status == "feasible"
    model.add(term != value)
    assert model.solve().status == "infeasible"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("lookup([1, 2, 3], i / 2)", "must be a whole number"),
        ("lookup([[1], [2]], i)", "an index for each of its 2 axes"),
        ("lookup([1, 2], i, j)", "an index for each of its 1 axes"),
        ("lookup({'hall': 1}, room)", "no entry for 'attic'"),
        ("lookup({(0, 0): 1, (1, 1): 2}, i, j)", r"no entry for \(0, 1\)"),
        ("lookup([], i)", "empty table"),
        ("lookup([1, 'two', 3], i)", "finite numbers"),
        ("i ** 0.5", "whole number from 0"),
        ("i ** j", "whole number from 0"),
        ("i // j", "a divisor must be a number"),
        ("(np.pi * i) % 2", "simple fractions"),
        ("allowed([i, j], [(1, 2, 3)])", "must have 2 values"),
        ("allowed([room], [('cellar',)])", "no option 'cellar'"),
    ],
)
def test_bad_input_is_named(fixed, source, message):
    with pytest.raises(hybrid.InputError, match=message):
        eval(source, fixed[1])


def test_indexing_a_list_points_to_lookup(fixed):
    with pytest.raises(TypeError, match=r"hybrid.lookup\(table, i\)"):
        [1, 2, 3][fixed[1]["i"]]


def test_pandas_tables_go_by_their_labels(fixed):
    pandas, (model, names) = pytest.importorskip("pandas"), fixed
    table = pandas.DataFrame([[1, 2], [3, 4]], ["attic", "hall"], [1, 0])
    room, j = names["room"], names["j"]
    terms = [hybrid.lookup(table, room, j), hybrid.lookup(table[0], room), hybrid.lookup(table.stack(), room, j)]
    assert model.solve()[terms] == [1, 2, 1]


def test_a_lookup_keeps_its_index_within_the_table():
    model = hybrid.Model()
    n = model.int("n", -5, 10**9)
    model.add(hybrid.lookup([4, 1, 2], n) <= 3, "cheap")
    model.maximize(n)
    result = model.solve()
    assert result[n] == 2
    with pytest.raises(hybrid.InputError, match="outside its table"):
        result[hybrid.lookup([0, 1], n)]
    model.add(n >= 3, "large")
    assert set(model.solve().proof_rows) == set(model.explain().rows) == {"cheap", "large"}


def test_functions_print_as_they_were_written():
    model = hybrid.Model()
    a, b = model.int("a", 0, 9), model.int("b", 0, 9)
    model.add(hybrid.all_different(a, b, a + b), "apart")
    model.add_soft((a == 3) | (b // 2 != a % 3), 2, "odd")
    model.minimize((a - b) ** 2 + a * b + abs(a - 4) + hybrid.count_distinct(a, b))
    assert str(model).splitlines()[:3] == [
        "minimize (a - b)**2 + a*b + abs(a - 4) + count_distinct(a, b)",
        "apart: all_different(a, b, a + b)",
        "odd: (a == 3) | ((b // 2) - (a % 3) != 0)  (soft: 2 per unit)",
    ]


@pytest.mark.parametrize(
    "use",
    [
        lambda model, entry: model.add(entry <= 1),
        lambda model, entry: model.add(hybrid.max_of(entry, 8) <= 9),
        lambda model, entry: model.add((entry == 7) | True),
        lambda model, entry: model.add((entry * np.zeros(2)).sum() == 0),
        lambda model, entry: model.add(hybrid.runs([entry, 1], longest=5)),
        lambda model, entry: model.add(hybrid.count_distinct(entry - entry, 0) == 1),
        lambda model, entry: model.add_soft(entry >= 0, 0),
        lambda model, entry: model.soften(model.add(entry**0 == 1), 2),
        lambda model, entry: model.minimize_in_order(-model.variable("at"), 0 * entry),
    ],
)
def test_a_lookup_limits_its_index_however_it_is_simplified(use):
    model = hybrid.Model()
    at = model.int("at", 0, 9)
    model.maximize(at)
    use(model, hybrid.lookup([0, 1, 1], at))
    result = pickle.loads(pickle.dumps(model)).solve()
    assert (result.status, result[at]) == ("optimal", 2)


def test_a_lookup_limits_its_index_only_while_it_is_used():
    model = hybrid.Model()
    at = model.int("at", 0, 9)
    model.maximize(at)
    folded = hybrid.max_of(hybrid.lookup([5, 7, 5], at), 8)
    assert repr(folded) == "8"
    assert model.solve(fix={folded: 8}).objective == 2
    assert model.solve().objective == 9
    model.remove(model.add(folded <= 9))
    assert model.solve().objective == 9
