import pickle

import numpy as np
import pytest

import hybrid

VALUES = np.array([[1, 0, 1, 1], [0, 0, 1, 0], [1, 1, 0, 1]])
COST = np.arange(12).reshape(3, 4) - 2.5
FORMULAS = (
    """
x.sum(axis=0); np.sum(x, axis=1); np.sum(x); x.sum(-1, keepdims=True); x.mean(axis=0); COST * x; x * COST[0] / 2
x @ COST[0]; COST[:, 0] @ x; x @ COST.T; COST.T @ x; np.dot(COST[0], x[1]); x[0] @ [1, 2, 3, 4]; x.T; x.reshape(2, 6)
x[-1]; x[-1, -2]; x[:, -1]; x[COST > 3]; x[[2, 0]]; x[:, [True, False, True, False]]; x[[0, 1], [2, 2]]; x[..., 1]
x[:, None] - x; x[1:] - x[:-1]; 1 - x; -x + COST; (2 * x)[1:, ::2]; (x + 1)[COST < 0]; x[0, 0] * COST; x * x[0]
abs(x - x[0]); x.max(axis=0); np.min(COST * x, axis=1); np.maximum(x[0], x[1]); x[0] & x[1]; x[0] | x[2]
x == x[0]; x != 1; COST * x <= 1; (x.sum(axis=0) >= 2).sum(); np.roll(x, 1, axis=1); np.concatenate([x[0], x[1]])
np.diag(x); np.cumsum(x, axis=1); np.diff(x[0]); np.where(COST > 0, x, 0); x[:0].sum(axis=0); np.array(x) * 2
""".strip()
    .replace("\n", "; ")
    .split("; ")
)


@pytest.mark.parametrize("formula", FORMULAS)
@pytest.mark.parametrize("kind", ["bools", "ints"])
def test_arrays_compute_as_numpys_do(kind, formula):
    model = hybrid.Model()
    x = model.bools("x", 3, 4) if kind == "bools" else model.ints("x", 3, 4, upper=1)
    model.add(x == VALUES)
    ours, theirs = (eval(formula, {"np": np, "COST": COST, "x": array}) for array in (x, VALUES))
    assert np.array_equal(model.solve()[ours], theirs)


def test_an_array_gives_a_row_each_named_by_key():
    model = hybrid.Model()
    x = model.bools("x", ["ann", "bob"], ["mon", "tue"])
    model.add(np.sum(x, axis=0) <= 1, "desk")
    model.add(x["ann", :] == 1)
    model.add(x["bob", "tue"], "wish")
    assert model.solve().proof_rows == ("desk[tue]", "row 3", "wish")


def test_whole_numbers_never_wrap():
    model = hybrid.Model()
    x = model.bools("x", 2)
    model.add(x * 2**40 * 2**40 >= np.array([1, 0]))
    model.minimize(x.sum())
    assert model.solve()[x * 2**40 * 2**40].tolist() == [2**80, 0]


def test_pandas_lines_up_by_label():
    pandas = pytest.importorskip("pandas")
    table = pandas.DataFrame({"cost": [3.5, 1.0, 2.0], "keeper": [True, False, True]}, ["a", "b", "c"])
    model = hybrid.Model()
    x, backwards = model.bools("x", table.index), table.iloc[::-1]
    model.add(x[backwards["keeper"]].sum() == 1)
    model.minimize(x @ backwards["cost"] + (backwards["cost"] * x).sum())
    result = model.solve()
    assert (result.objective, result.to_dict(x)) == (4, {"a": 0, "b": 0, "c": 1})
    assert result[pandas.Series(list(x), table.index) * 2].to_dict() == {"a": 0, "b": 0, "c": 2}
    with pytest.raises(hybrid.InputError, match="no label 'c'"):
        x * table["cost"][:2]


PAIRINGS = (
    "x + y; x - y; x * y; x <= y; x | y; np.maximum(x, y); hybrid.implies(x, y); 2 * x + (y + 1); x.sum(0) - y.sum(0); "
    "x[keys[0]] @ y[keys[0]]; (x @ y.T) @ x; np.where(COST > 0, x, y); np.stack([x, y]); np.concatenate([x, y], axis=1)"
).split("; ")


@pytest.mark.parametrize("formula", PAIRINGS)
@pytest.mark.parametrize("keys", [["ann", "bob", "cy"], [4, 2, 7], range(3)])
def test_arrays_with_the_same_keys_in_another_order_line_up_by_key(formula, keys):
    model, days, values = hybrid.Model(), ["mon", "tue", "wed", "thu"], {"x": VALUES, "y": 1 - VALUES[::-1]}
    x = model.bools("x", keys, days)
    y = model.bools("y", [keys[at] for at in (1, 2, 0)], days[::-1] if "concatenate" not in formula else days)
    in_order = y[list(keys)][:, days]
    model.add([x == values["x"], in_order == values["y"]])
    result, names = model.solve(), {"np": np, "hybrid": hybrid, "COST": COST, "keys": keys, "x": x}
    ours, expected = (eval(formula, names | {"y": own}) for own in (y, in_order))
    assert np.array_equal(result[ours], result[expected])


def test_what_has_no_keys_or_is_the_same_array_goes_by_position():
    model = hybrid.Model()
    x, y = model.ints("x", [2, 0, 1], upper=9), model.ints("y", 3, upper=9)
    model.add([x == [1, 2, 4], y == [0, 3, 9]])
    result = model.solve()
    assert result[x - x[::-1]].tolist() == [-3, 0, 3]
    assert result[x - x[[0, 1, 2]]].tolist() == [-1, -2, 3]
    assert result[x + list(y)].tolist() == [1, 5, 13]
    assert result[x + np.roll(y, 1)].tolist() == [10, 2, 7]
    assert result[y[::-1] + 2 * y].tolist() == [9, 9, 18]
    assert result[x + y].tolist() == [10, 2, 7]


@pytest.mark.parametrize(
    "compare", [lambda own: own == 1, lambda own: own != 0, lambda own: own <= 1, lambda own: own.to_frame() == 1]
)
def test_a_pandas_comparison_never_turns_into_booleans(compare):
    pandas = pytest.importorskip("pandas")
    column = pandas.Series(list(hybrid.Model().bools("x", 2)))
    with pytest.raises(hybrid.InputError, match="pandas compares to booleans"):
        compare(column)


def test_a_pandas_object_of_plain_booleans_is_refused():
    pandas = pytest.importorskip("pandas")
    model = hybrid.Model()
    column = pandas.Series(list(model.bools("x", 2)))
    for plain in (column == column.copy(), column == "one", pandas.DataFrame({"a": [True], "b": [False]})):
        for add in (model.add, model.add_soft):
            with pytest.raises(hybrid.InputError, match="holds plain booleans"):
                add(plain)
    assert str(model) == "an empty model"


def test_pandas_objects_of_constraints_are_added_with_their_weights_by_label():
    pandas = pytest.importorskip("pandas")
    model = hybrid.Model()
    column = pandas.Series(list(model.bools("x", 2)), ["a", "b"])
    model.add(pandas.DataFrame({"most": [column.sum() <= 1], "least": [column.sum() >= 1]}))
    model.add_soft(column.map(lambda own: own == 1), pandas.Series({"b": 5, "a": 2}))
    assert model.solve()[column].to_dict() == {"a": 0, "b": 1}


def test_an_arrays_own_axis_can_be_shifted_but_its_two_axes_line_up():
    model = hybrid.Model()
    x = model.ints("x", ["a", "b", "c"], ["c", "a", "b"], upper=9)
    model.add(x == np.arange(9).reshape(3, 3))
    result = model.solve()
    assert result[pickle.loads(pickle.dumps(x["a", ["a", "b", "c"]])) * 1].tolist() == [1, 2, 0]
    assert result[x["a", ["a", "b", "c"]] + x["b"]].tolist() == [4, 6, 5]
    assert result.to_dict(x.sum(axis=1) - x.sum(axis=0)) == {"a": 3 - 12, "b": 12 - 15, "c": 21 - 9}
