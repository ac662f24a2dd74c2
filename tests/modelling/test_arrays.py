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
