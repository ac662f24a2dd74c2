import hybrid

from ..reference import Case
from ..structured import structured_case


def test_no_row_of_an_explanation_can_be_dropped():
    explained = 0
    for seed in [*range(7, 200, 9), *range(8, 900, 9)]:
        case = structured_case(seed)
        explanation = case.model()[0].explain()
        rows = [case.rows[int(name.removeprefix("row "))] for name in explanation.rows]
        if explanation.status is not hybrid.Status.INFEASIBLE:
            assert not rows
            assert case.optimum() is not None
            continue
        explained += 1
        assert explanation.minimal
        assert not is_solvable(case.size, rows)
        assert all(is_solvable(case.size, rows[:at] + rows[at + 1 :]) for at in range(len(rows)))
    assert explained > 15


def is_solvable(size, rows):
    case = Case(size, rows)
    return any(case.value([number >> at & 1 for at in range(size)]) is not None for number in range(2**size))


def test_a_roster_conflict_names_just_its_rows(run, tmp_path):
    model = hybrid.Model()
    works = model.bools("works", 7, 7)
    for day in range(7):
        model.add(works[:, day].sum() >= (7 if day == 2 else 3), name=f"cover_{day}")
    for nurse in range(7):
        model.add(works[nurse].sum() <= 5, name=f"load_{nurse}")
    model.add(works[4, 1] + works[4, 2] <= 1, name="rest")
    model.add(works[4, 1] == 1, name="wish")
    assert set(model.explain().rows) == {"cover_2", "rest", "wish"}
    model.write(tmp_path / "roster.lp")
    output = run("solve", tmp_path / "roster.lp", "--explain")[1]
    assert all(name in output for name in ("cover_2", "rest", "wish"))
    assert "load" not in output


def test_a_refutation_names_no_soft_row():
    for holes in range(2, 6):
        model = hybrid.Model()
        sits = model.bools("sits", holes + 1, holes)
        model.add(sits.sum(axis=1) == 1, name="pigeon")
        model.add(sits.sum(axis=0) <= 1, name="hole")
        model.add_soft(sits[:, 0] == 0, 2, name="wish")
        model.add_soft(sits[0, 0] + sits[1, 1] >= 2, name="wish")
        result = model.solve(workers=1)
        assert {name.partition("[")[0] for name in result.proof_rows} == {"pigeon", "hole"}
    fixed = model.solve(fix={sits[0, 0]: 1, ~sits[0, 0]: 1})
    assert (fixed.status, fixed.proof_rows) == ("infeasible", ())


def test_what_is_fixed_is_taken_for_granted():
    model = hybrid.Model()
    x, strict, n = model.bools("x", 4), model.bool("strict"), model.int("n", 0, 9)
    model.add(x.sum() >= 2, name="two")
    model.add(hybrid.implies(strict, x.sum() <= 1), name="one only")
    model.add(x.sum() <= n, name="places")
    assert model.explain().status == "feasible"
    assert model.explain(fix={strict: 1}).rows == ("two", "one only")
    assert model.explain(fix={n: 1}).rows == ("two", "places")
    assert model.explain(fix={x[:3].sum(): 0}).rows == ("two",)
    alone = model.explain(fix={n: 1, n >= 2: True})
    assert (alone.status, alone.rows, alone.minimal) == ("infeasible", (), True)
    assert "what was fixed" in alone.summary()


def test_a_fixed_condition_on_one_variable_is_not_taken_for_a_row():
    model = hybrid.Model()
    x = model.bools("x", 2)
    model.add(x[1] <= 1, name="harmless")
    model.add(x.sum() >= 2, name="both")
    fix = {x[0] >= 1: False}
    assert model.explain(fix=fix).rows == model.solve(fix=fix).proof_rows == ("both",)
