"""Continuous variables in files: their values, and the checking of any solver's."""

import json
import pickle

import pytest

import hybrid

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
