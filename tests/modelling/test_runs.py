import itertools

import numpy as np
import pytest

import hybrid


def places_off(bits, shortest, longest, ends):
    """By how many places the runs are too short or too long."""
    if ends == "cyclic":
        if all(bits):
            return len(bits) * (longest is not None)
        bits = bits[bits.index(0) :] + bits[: bits.index(0)]
    groups = [(bit, len(list(own))) for bit, own in itertools.groupby(bits)]
    off = 0
    for at, (bit, length) in enumerate(groups):
        may_go_on = ends == "open" and at in (0, len(groups) - 1)
        off += bit * max((shortest or 0) - length, 0) * (not may_go_on)
        off += bit * max(length - (length if longest is None else longest), 0)
    return off


@pytest.mark.parametrize("ends", ["closed", "open", "cyclic"])
@pytest.mark.parametrize("limits", [(2, 3), (3, None), (None, 1), (1, 0), (9, 9), (None, None)])
@pytest.mark.parametrize("size", [0, 1, 2, 6])
def test_every_sequence_against_counting(size, limits, ends):
    model = hybrid.Model()
    x = model.bools("x", size)
    off = {bits: places_off(bits, *limits, ends) for bits in itertools.product((0, 1), repeat=size)}
    condition, everything = hybrid.runs(x, *limits, ends=ends), [own for own in model.solutions() if own]
    rule = model.add(condition, name="rest")
    assert {tuple(own[x]) for own in model.solutions() if own} == {bits for bits in off if not off[bits]}
    for weight, once in [(2, False), (5, True), (0.5, False)]:
        model.soften("rest", weight, once=once)
        cost = rule.cost
        for result in everything:
            places = off[tuple(result[x])]
            assert (result[cost], result[condition]) == (weight * (places > 0 if once else places), not places)
    worst = max(off, key=off.get)
    assert model.solve(fix=dict(zip(x, worst, strict=True))).costs == {"rest": 0.5 * off[worst]}


def test_entries_may_be_sums_conditions_and_days_that_are_over():
    model = hybrid.Model()
    works, hours = model.bools("works", 2, 4, 2), model.ints("hours", 4, upper=8)
    rules = [hybrid.runs(works.sum(axis=2), longest=2), hybrid.runs([1, True, *hours], longest=3)]
    model.add([*rules, hybrid.runs((own >= 5 for own in hours), shortest=2)])
    model.maximize(works.sum() + hours.sum())
    result = model.solve()
    assert (result.objective, result[hours].tolist()) == (12 + 24, [0, 8, 8, 8])
    assert repr(rules[0]) == "runs(..., longest=2)"


@pytest.mark.parametrize("lines", [list, np.array, lambda x: dict(enumerate(x))])
def test_a_run_does_not_go_on_into_the_next_line(lines):
    model = hybrid.Model()
    x = model.bools("x", 2, 2)
    model.add([hybrid.runs(lines([list(x[0]), list(x[1])]), longest=2), x == 1])
    assert model.solve()


def test_under_a_condition_it_costs_as_much():
    model = hybrid.Model()
    x, applies = model.bools("x", 6), model.bool("applies")
    model.add(x == [1, 0, 1, 1, 1, 1])
    model.add_soft(hybrid.implies(applies, hybrid.runs(x, shortest=3, longest=3)), 10)
    assert [model.solve(fix={applies: own}).objective for own in (0, 1)] == [0, 30]


def test_nonsense_is_refused():
    model = hybrid.Model()
    x, shift = model.bools("x", 3), model.choice("shift", "ab")
    for sequence, limits, message in [
        (x, {"shortest": 3, "longest": 2}, "no run is"),
        (x, {"longest": -1}, "longest must be a whole number"),
        (x, {"shortest": 1.5}, "shortest must be a whole number"),
        (x, {"ends": "round"}, "ends must be one of"),
        (x[0], {}, "needs a sequence"),
        ([shift, shift], {}, "compare it with an option"),
        ([x[0], "late"], {}, "expected a variable"),
    ]:
        with pytest.raises(hybrid.InputError, match=message):
            hybrid.runs(sequence, **limits)
