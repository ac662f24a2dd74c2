"""Continuous variables in files: their values, and the checking of any solver's."""

import json
import pickle

import pytest

import hybrid
from hybrid.mip import equalities

SHIFTS = """Minimize
 cost: 2 a + 3 b + 4 under + over + top
Subject To
 cover: 2 a + 3 b + under - over = 2.5
 left: top - 1.5 a >= 0
 right: top - 2 b >= 0
Bounds
 top <= 9
Binary
 a b
End
"""
BEST = {"a": 1, "b": 0, "under": 0.5, "over": 0, "top": 1.5}


def test_a_continuous_variable_is_an_expression_with_a_value(saved):
    model = hybrid.read(saved("a.lp", SHIFTS))
    result = model.solve(fix={"b": 0})
    assert (result.status, result.objective, result.to_dict()) == ("optimal", 5.5, BEST)
    assert result[model.variable("top")] == 1.5
    assert not result.violated_rows
    assert pickle.loads(pickle.dumps(result)).to_dict() == BEST
    assert model.solve(fix=BEST, hint=BEST).objective == 5.5


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_our_own_output_has_all_values_and_is_valid(run, saved, flags):
    path = saved("a.lp", SHIFTS.replace("3 b + 4", "9 b + 4"))
    output = run("solve", path, *flags)[1]
    if flags:
        assert (json.loads(output)["version"], json.loads(output)["values"]) == (2, BEST)
    else:
        assert output.splitlines()[0].endswith("5 variables, 3 rows")
        assert output.splitlines()[-1] == "v a -b under=0.5 over=0 top=1.5"
    assert run("check", path, saved("answer", output))[:2] == (0, "valid, objective 5.5\n")


def test_whole_values_keep_the_first_version(run, saved):
    path = saved("a.lp", SHIFTS.replace("2.5", "2").replace("1.5", "1"))
    assert json.loads(run("solve", path, "--json")[1])["version"] == 1


@pytest.mark.parametrize(
    ("values", "verdict"),
    [
        ("a -b under=1.5 over=1 top=4", "valid, objective 13"),
        ("a -b under=0.4999999999 over=0 top=1.5", "valid, objective 5.4999999996"),
        ("a -b", "valid, objective 5.5"),
        ("a -b under=0.4 over=0 top=1.5", "invalid\ncover is violated by 0.1"),
        ("a -b under=0 over=-0.5 top=2", "invalid\nover is -0.5, which is not from 0 to inf"),
        ("a under=0.5 over=0 top=1.5", "invalid\nb has no value"),
    ],
)
def test_another_solvers_values_are_judged_by_the_files_own_rows(run, saved, values, verdict):
    code, output, _ = run("check", saved("a.lp", SHIFTS), saved("answer", f"v {values}"))
    assert (code, output) == (verdict.startswith("invalid"), verdict + "\n")


def test_a_share_need_not_be_whole_to_be_valid_but_an_integer_must(run, saved, refused):
    path = saved("a.lp", "Minimize\n x + y + a\nSubject To\n x + y = 1\n x - a <= 0\n y - a <= 0\nBinary\n a\nEnd")
    assert run("check", path, saved("answer", "v a x=0.5 y=0.5"))[:2] == (0, "valid, objective 2\n")
    assert "whole number" in refused("check", path, saved("answer", '{"values": {"a": 0.5, "x": 0.5, "y": 0.5}}'))


def test_a_long_chain_of_definitions_does_not_take_its_square(saved):
    rows = "".join(f" s{at} - s{at - 1} - x{at} = 0\n" for at in range(1, 3000))
    flags = " ".join(f"x{at}" for at in range(1, 3000))
    model = hybrid.read(saved("a.lp", f"Maximize\n s2999\nSubject To\n s0 = 0\n{rows}Binary\n {flags}\nEnd"))
    assert max(len(own.terms) for own in model._catalog.derived.values()) <= 1000


def stocks(periods):
    """Each period makes 2.5 or nothing, and uses 1.25. Stock costs 1 a period."""
    rows = "".join(f" s{at} - s{at - 1} - 2.5 x{at} = -1.25\n" for at in range(1, periods + 1))
    held, flags = (joint.join(f"{name}{at + 1}" for at in range(periods)) for joint, name in [(" + ", "s"), (" ", "x")])
    return f"Minimize\n {held}\nSubject To\n s0 = 0\n{rows}Binary\n {flags}\nEnd"


def test_a_long_chain_of_fractional_stocks_does_not_take_its_square(saved):
    model = hybrid.read(saved("a.lp", stocks(3000)))
    assert sum(len(own.terms) for own in model._catalog.derived.values()) <= 200 * 3000


def test_a_fractional_stock_that_is_kept_as_an_integer_has_its_own_value(saved, monkeypatch):
    monkeypatch.setattr(equalities, "MAX_COPIED", 3)
    model = hybrid.read(saved("a.lp", stocks(12)))
    result = model.solve()
    assert model._catalog.integers
    assert (result.status, result.objective) == ("optimal", 6 * 1.25)
    made, held = (
        {f"{name}{at + 1}": most * (at % 2 == 0) for at in range(12)} for name, most in [("x", 1), ("s", 1.25)]
    )
    assert result.to_dict() == {"s0": 0} | made | held
    assert model.solve(hint=result.to_dict(), time_limit=0).objective == result.objective


def test_remarks_after_the_end_of_an_mps_file_are_skipped_but_a_section_is_not(saved):
    text = "NAME a\nROWS\n N cost\nCOLUMNS\n x cost -1\nBOUNDS\n BV b x\nENDATA\n"
    assert hybrid.read(saved("a.mps", text + "IMPORTANCES\nx   2\n  Written in 1996\n")).solve().objective == -1
    with pytest.raises(hybrid.InputError, match="line 9"):
        hybrid.read(saved("b.mps", text + "BOUNDS\n FX b x 0\n"))


def test_a_far_bound_does_not_round_an_indicators_floor_away(saved):
    text = "Minimize\n z\nSubject To\n b >= 1\n b = 1 -> z - 3.14159265358979 a >= 0.7071067811865\n"
    text += "Bounds\n z >= -1e15\nBinary\n a b\nEnd"
    model = hybrid.read(saved("a.lp", text))
    plan = model.solve(fix={"a": 1})
    assert plan[model.variable("z")] == pytest.approx(3.14159265358979 + 0.7071067811865)


def test_numbers_beyond_a_floats_range_are_refused(saved):
    text = "Minimize\n x\nSubject To\n 9 x - 1e-300 y = 1\n x - 1e18 z = 0\nGeneral\n x y z\nEnd"
    with pytest.raises(hybrid.InputError, match="orders of magnitude"):
        hybrid.read(saved("a.lp", text)).solve()


def test_a_stray_control_character_makes_no_new_variable(saved):
    with pytest.raises(hybrid.InputError, match=r"'top\\x00' has a control character"):
        hybrid.read(saved("a.lp", SHIFTS.replace("+ top", "+ top\0")))


def test_a_row_that_settled_a_column_is_refused_by_name_and_another_is_not(saved):
    model = hybrid.read(saved("a.lp", SHIFTS.replace("Bounds", " cap: top + a <= 2.4\nBounds")))
    for change in (model.remove, model.soften):
        with pytest.raises(hybrid.InputError, match="'left' settled top as the file was read"):
            change("left")
    assert model.solve().objective == 5.5
    model.remove("cap")
    model.add(model.variable("b") == 0)
    assert pickle.loads(pickle.dumps(model)).solve().to_dict() == BEST


def test_a_settled_column_may_be_held_down_but_not_pushed_up(saved):
    model = hybrid.read(saved("a.lp", SHIFTS))
    assert model.solve(fix={"over": 0}).to_dict() == BEST
    with pytest.raises(hybrid.InputError, match=r"over was settled at its best value .* a higher one"):
        model.solve(fix={"over": 4})
    model.add(model.variable("top") <= 1.5)
    assert model.solve().to_dict() == BEST
    model.minimize(model.changes_from(BEST))
    assert model.solve().objective == 0
    model.maximize(model.variable("top"))
    with pytest.raises(hybrid.InputError, match="top was settled"):
        model.solve()


CONFLICT = "Minimize\n z\nSubject To\n a: z - 5 x >= 1\n idle: z - 3 y >= 0\n b: z + y <= 0.5\nBinary\n x y\nEnd"
BOUNDED = "Minimize\n x\nSubject To\n a: x <= 1\n idle: y <= 9\n b: x - y >= 5\nGeneral\n x y\nEnd"


@pytest.mark.parametrize("text", [CONFLICT, BOUNDED])
def test_an_explanation_names_the_rows_that_a_column_rests_on(run, saved, text):
    model = pickle.loads(pickle.dumps(hybrid.read(saved("a.lp", text))))
    assert model.explain() == hybrid.Explanation(status="infeasible", rows=("a", "b"), minimal=True)
    assert {"a", "b"} <= set(model.solve().proof_rows)
    assert "(none can be dropped):\nc   a\nc   b\ns" in run("solve", saved("a.lp", text), "--explain")[1]


def test_rows_that_define_what_a_users_rule_names_stay_in_the_explanation(saved):
    model = hybrid.read(saved("a.lp", CONFLICT.replace(" b: z + y <= 0.5\n", "")))
    model.add(model.variable("z") <= 0.5, "mine")
    assert model.explain().rows == ("a", "idle", "mine")
    assert "(not each was shown to be needed)" in model.explain().summary()


def test_an_indicator_must_be_whole(saved):
    text = "Minimize\n x + b\nSubject To\n c: b = 0 -> x >= 3\nBounds\n b <= 1\n x <= 5\nGeneral\n x\nEnd"
    with pytest.raises(hybrid.InputError, match="b is the indicator of c, so declare it binary"):
        hybrid.read(saved("a.lp", text))
    assert hybrid.read(saved("a.lp", text.replace("General", "General\n b"))).solve().objective == 1


@pytest.mark.parametrize(
    ("row", "bound", "most"),
    [
        ("x + y <= 9", "x <= 1.9999993", 2),
        ("x + y <= 9", "x <= 1.99999", 1),
        ("x + y <= 9", "x = 2.0000004", 2),
        ("x + y <= 2.9999999", "x <= 9", 3),
        ("0.1 x <= 0.39999999", "x <= 9", 4),
        ("x + y <= 2.999999", "x <= 9", 2),
        ("x - z <= 0", "z = 4.9999997", 5),
        ("x + 1e7 z <= 9", "z >= 1e-7", 8),
        ("x + z <= 9", "z >= 1e-7", 9),
    ],
)
def test_a_bound_with_round_off_is_the_whole_number(saved, row, bound, most):
    text = f"Maximize\n x\nSubject To\n {row}\nBounds\n {bound}\nGeneral\n x y\nEnd"
    assert hybrid.read(saved("a.lp", text)).solve().objective == most


def test_an_unbounded_file_says_so_once(saved):
    with pytest.raises(hybrid.InputError, match=r"a.lp: n can improve [^;]*; give it a bound, [^;]*$"):
        hybrid.read(saved("a.lp", "Maximize\n n\nSubject To\n n >= 1\nGeneral\n n\nEnd"))


def test_an_indicator_row_on_a_settled_column_goes_by_its_name(saved):
    rows = " up: a = 1 -> z >= 2\n down: b = 1 -> z <= 1\n both: a + b >= 2\n"
    model = hybrid.read(saved("a.lp", f"Minimize\n z\nSubject To\n{rows}Bounds\n z <= 5\nBinary\n a b\nEnd"))
    assert model.explain() == hybrid.Explanation(status="infeasible", rows=("up", "down", "both"), minimal=True)
    with pytest.raises(hybrid.InputError, match="'up' settled z"):
        model.remove(model.rule("up"))
    model.remove("down")
    assert model.solve().objective == 2
