"""Integers without bounds."""

import itertools
import math
import pickle
import subprocess
import sys

import pytest

import hybrid
from hybrid.solving import refinement

# Each is ten times the one before, so the optimum lies far beyond what any one row suggests.
CHAIN = "min: d\nst\n a >= 3\n b - 10 a >= 0\n c - 10 b >= 0\n d - 10 c + 7 a = 0\ngeneral\n a b c d\nend"
# No row bounds these, and their least solution is far from 0.
FAR = "min: x\nst\n 1009 x - 1000 y = 1\n x - 997 z = 0\ngeneral\n x y z\nend"
STAFF = "min: a + b + c\nst\n ab: a + b >= 7\n bc: b + c >= 6\n ac: a + c >= 5\ngeneral\n a b c\nend"
TWINS = "min: 3 p + q\nst\n same: x - y + p + 2 q = 1\n x - y <= 0\nbinary\n p q\ngeneral\n x y\nend"


@pytest.fixture
def read(saved):
    return lambda text: hybrid.read(saved("a.lp", text.replace("min:", "minimize\n").replace("max:", "maximize\n")))


@pytest.fixture(autouse=True)
def _patient(monkeypatch):
    monkeypatch.setattr(refinement, "GUESS_SECONDS", math.inf)


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        (STAFF, 9),
        (CHAIN, 2979),
        (FAR, next(x for x in itertools.count(0, 997) if 1009 * x % 1000 == 1)),
        ("max: 5 x - 2 r\nst\n 3 x - r <= 10\ngeneral\n x r\nend", 16),
        ("max: x + y\nst\n x - y <= 3\n 3 y - 2 x <= 4\nbounds\n x free\n y free\ngeneral\n x y\nend", 23),
    ],
)
def test_the_optimum_is_found_and_proved_wherever_it_lies(read, text, optimum):
    found = []
    result = read(text).solve(time_limit=math.inf, on_solution=found.append)
    assert (result.status, result.objective, result.bound) == ("optimal", optimum, optimum)
    assert len({own.objective for own in found}) == len(found)
    sign = -1 if "max" in text else 1
    assert all(own.bound is None or sign * own.bound <= sign * optimum for own in result.history)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_a_bound_that_only_pays_for_the_file_does_not_outlive_a_change(read):
    model = read(STAFF)
    a, b = model.variable("a"), model.variable("b")
    assert model.solve(fix={a: 500}).objective == 506
    model.add(b >= 1000 * a + 1000)
    assert model.solve().objective == 1005
    assert "0 <= a <= inf" in str(model)


def test_what_rests_on_a_guess_is_no_proof(read, caplog):
    result = read(TWINS).solve(time_limit=math.inf)
    assert (result.status, result.objective, result.bound, result.reason) == ("feasible", 1, None, None)
    assert result.stats.stopped_by == "guess"
    assert "no bound could be found for x" in caplog.text


def test_a_conflict_that_needs_no_guess_is_proved(read):
    model = read(TWINS.replace("binary", " r + s >= 1\n r + s <= 0\nbinary\n r s"))
    assert model.solve().status == "infeasible"
    assert model.explain() == hybrid.Explanation(status="infeasible", rows=model.solve().proof_rows, minimal=True)
    assert "(time ran out before" in hybrid.Explanation(status=hybrid.Status.INFEASIBLE, rows=("a",)).summary()
    assert read(TWINS.replace("x - y <= 0", "x - y <= 0\n x - y >= 1")).solve().status == "infeasible"


def test_a_list_of_unbounded_integers_goes_on_beyond_the_guess(read):
    model = read("min: 0 x\nst\n x >= 0\ngeneral\n x\nend")
    results = list(itertools.islice(model.solutions(time_limit=math.inf), 25))
    assert len({result.to_dict()["x"] for result in results}) == 25


def test_what_cannot_widen_a_guess_refuses_it(read, tmp_path):
    model = read(TWINS)
    for use in (model.system, model.lp_bound, model.residual, lambda: model.write(tmp_path / "b.lp")):
        with pytest.raises(hybrid.InputError, match="x is an integer without a bound"):
            use()


def test_ranked_aims_widen_too(read):
    model = read(FAR)
    x, y = model.variable("x"), model.variable("y")
    model.minimize_in_order(x, -y)
    result = model.solve(time_limit=math.inf)
    assert result.status == "optimal"
    assert result.objectives == (read(FAR).solve(time_limit=math.inf).objective, (1 - 1009 * result[x]) // 1000)


def test_rows_that_chase_the_bounds_outwards_are_refuted_by_name(read):
    model = read("min: 3 x + y\nst\n up: x - 90 y >= 1\n on: y - 90 x >= 1\n idle: x + z >= 2\ngeneral\n x y z\nend")
    result = model.solve(time_limit=math.inf)
    assert result.status == "infeasible"
    assert {"up", "on"} <= set(result.proof_rows)


def test_a_row_that_bounds_an_integer_stays_a_row(read, tmp_path):
    model = read("max: 5 x\nst\n a: x <= 3\n b: x <= 10\ngeneral\n x\nend")
    assert [result.objective for result in model.solutions()] == [15, 10, 5, 0, None]
    assert list(model.solutions())[-1].status == "infeasible"
    model.write(tmp_path / "b.lp")
    assert hybrid.read(tmp_path / "b.lp").solve().objective == 15
    model.soften("a", 1)
    assert model.solve().objective == 43
    model.remove("a")
    assert (model.solve().status, model.solve().objective) == ("optimal", 50)


def test_solutions_beyond_the_first_guess_are_listed(read):
    model = read("min: x\nst\n x >= 0\ngeneral\n x\nend")
    x = model.variable("x")
    model.add((x == 40) | (x == 41) | (x == 42))
    assert [result[x] for result in itertools.islice(model.solutions([x], time_limit=math.inf), 3)] == [40, 41, 42]


def test_a_lookup_in_the_objective_widens_the_guess(read):
    model = read("min: x\nst\n x >= 1\ngeneral\n x\nend")
    model.minimize(model.variable("x") + hybrid.lookup({1: 5, 2: 3}, model.variable("x") // 100))
    assert model.solve(time_limit=math.inf).objective == 105


def test_a_solve_works_on_a_thread_that_outlives_the_main_one(saved):
    path = saved("a.lp", STAFF.replace("min:", "minimize\n"))
    solve = f"threading.main_thread().join() or print(hybrid.read({str(path)!r}).solve().objective)"
    program = f"import hybrid, threading; threading.Thread(target=lambda: {solve}).start()"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout == "9\n"
