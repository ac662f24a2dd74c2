import json

import pytest

import hybrid


def plan(shifts=("early", "late", "off")):
    model = hybrid.Model()
    return model, model.choice("shift", shifts), model.bools("x", "ab"), model.int("n", 0, 1000)


def test_a_variable_an_integer_and_a_choice_count_once_each():
    model, shift, x, n = plan()
    first = model.solve(fix={shift: "early", x: [0, 1], n: 7})
    second = model.solve(fix={shift: "off", x: 1, n: 900})
    saved = json.loads(json.dumps(first.to_dict()))
    for earlier in (first, first.solution, saved, {shift: "early", x: first.to_dict(x), n: 7}):
        changes = model.changes_from(earlier)
        assert (first[changes], second[changes]) == (0, 3)
    assert [second[model.changes_from(first, own)] for own in (x, shift, [n, x["b"]], shift["late"])] == [1, 1, 1, 0]
    assert second[model.changes_from({x["a"]: 0, ~x["b"]: 0, n >= 10: False})] == 2


def test_the_fewest_changes_are_found_in_next_weeks_model():
    model, shift, x, n = plan()
    first = model.solve(fix={shift: "late", x: [0, 1], n: 7})
    other, shift, x, n = plan(("night", "early", "late"))
    other.add([other.bool("new"), n + 10 * x["a"] + 10 * shift["night"] >= 25, n <= 8])
    other.minimize(other.changes_from(first))
    result = other.solve(hint=first)
    assert (result.status, result.objective, result[n], result[x["b"]]) == ("optimal", 2, 7, 1)


def test_a_plan_that_says_nothing_of_the_model_is_refused():
    model, shift, x, _ = plan()
    stranger = hybrid.Model()
    stranger.bool("other")
    for earlier, message in [
        (stranger.solve(), "none of these variables"),
        (model.solve(fix={shift["early"]: 1, shift["late"]: 1}), "no solution"),
        ({"y": 1}, "no variable named 'y'"),
        ({x: [1, 1, 1]}, "does not fit"),
        ([0, 1], "expected a dict"),
    ]:
        with pytest.raises(hybrid.InputError, match=message):
            model.changes_from(earlier)
