import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hybrid

from ..reference import random_case


def written(case, path):
    """False where WBO cannot hold the objective."""
    try:
        case.model()[0].write(path)
    except hybrid.InputError as error:
        if "WBO cannot hold" in str(error):
            return False
        raise
    return True


@settings(max_examples=400)
@given(st.integers(0, 10**9), st.sampled_from(["a.opb", "a.wbo", "a.opb.xz"]))
def test_write_then_read_keeps_the_optimum_and_the_solution(tmp_path_factory, seed, name):
    case, path = random_case(seed), tmp_path_factory.getbasetemp() / name
    if written(case, path):
        result, optimum = hybrid.read(path).solve(), case.optimum()
        assert (result.status == "infeasible") == (optimum is None)
        if optimum is not None:
            values = result.to_dict()
            assert (
                (result.objective or 0)
                == optimum
                == case.value([values.get(f"x{at + 1}", 0) for at in range(case.size)])
            )


@pytest.mark.parametrize("name", ["a.lp", "a.mps"])
def test_lp_and_mps_keep_the_optimum(tmp_path, name):
    for seed in range(150):
        case = random_case(seed)
        case.model()[0].write(tmp_path / name)
        result = hybrid.read(tmp_path / name).solve()
        assert (result.objective or 0 if result else None) == case.optimum(), seed


@pytest.mark.parametrize("name", ["a.lp", "a.mps"])
def test_integers_and_real_numbers_are_written_as_such(tmp_path, name):
    model = hybrid.Model()
    n, x = model.int("n", -3, 9), model.bools("end", ["a b", "a_b"])
    model.add(n / 3 + 0.5 * x["a b"] <= 2.5)
    model.add_soft(x["a_b"] + n <= 5, 0.25)
    model.maximize(1.5 * n + sum(x) - abs(n - 2))
    model.write(tmp_path / name)
    read = hybrid.read(tmp_path / name)
    assert (read.variable("n").lower, read.variable("n").upper) == (-3, 9)
    assert read.solve().objective == model.solve().objective == 6.5


def test_the_header_has_the_competitions_counts(tmp_path):
    model = hybrid.Model()
    a, b = model.bools("x", 2)
    model.add([a + b == 1, 9 * a - 5 * b >= 2])
    model.write(tmp_path / "a.opb")
    assert (tmp_path / "a.opb").read_text().startswith("* #variable= 2 #constraint= 2 #equal= 1 intsize= 5\n")


@pytest.mark.parametrize("name", ["a.opb", "a.wbo", "a.lp", "a.mps"])
def test_scip_reads_to_the_same_optimum(tmp_path, name):
    scip, compared = pytest.importorskip("pyscipopt"), 0
    for seed in range(150):
        case = random_case(seed, huge=False)
        if case.size and written(case, tmp_path / name):
            model = scip.Model()
            model.hideOutput()
            model.readProblem(str(tmp_path / name))
            model.optimize()
            assert (round(model.getObjVal()) if model.getStatus() == "optimal" else None) == case.optimum(), seed
            compared += 1
    assert compared > 50


@pytest.mark.parametrize("name", ["b.opb", "b.wbo"])
@pytest.mark.parametrize(("top", "status"), [(2, "infeasible"), (3, "optimal")])
def test_the_top_cost_survives(saved, tmp_path, name, top, status):
    hybrid.read(saved("a.wbo", f"soft: {top};\n[2] 1 x1 >= 1;\n[3] 1 ~x1 >= 1;")).write(tmp_path / name)
    assert hybrid.read(tmp_path / name).solve().status == status
