import itertools
import math
import random
import threading

import pytest

import hybrid
from hybrid.solving import enumeration


@pytest.fixture
def solves(monkeypatch):
    calls, solve = [], enumeration.solve
    monkeypatch.setattr(enumeration, "solve", lambda *arguments: calls.append(1) or solve(*arguments))
    return calls


def test_without_a_cost_one_search_lists_them_all(solves):
    model, seen = hybrid.Model(), []
    x = model.bools("x", 15)
    model.add(x.sum() == 7, name="seven")
    *found, last = model.solutions(on_solution=seen.append)
    assert len({tuple(own[x]) for own in found}) == len(found) == len(seen) == math.comb(15, 7)
    assert (last.status, last.proof_rows, len(solves)) == ("infeasible", ("seven",), 1)


def test_conflicts_and_auxiliary_variables_lose_no_solution(solves):
    model = hybrid.Model()
    queens = model.ints("queen", 9, upper=8)
    model.add([hybrid.all_different(queens + [slope * row for row in range(9)]) for slope in (-1, 0, 1)])
    boards = [tuple(own[queens]) for own in model.solutions() if own]
    assert (len(set(boards)), len(boards), len(solves)) == (352, 352, 1)
    assert sorted(tuple(own[queens[:3]]) for own in model.solutions(queens[:3]) if own) == sorted(
        {board[:3] for board in boards}
    )


def mixed(seed):
    """A model with each kind of decision; all its solutions; and their costs, of which it may have none."""
    chance, model = random.Random(seed), hybrid.Model()
    things = [*model.bools("x", 3), model.choice("shift", [0, 1, 2]), model.int("n", 0, 4), model.int("room", 0, 2)]
    terms = [*things[:3], things[3] @ [0, 1, 2], things[4], hybrid.lookup([0, 1, 2], things[5])]
    rows = [([chance.randint(-2, 2) for _ in terms], chance.randint(0, 3)) for _ in range(2)]
    aims = [[chance.randint(-2, 2) for _ in terms] for _ in range(seed % 3)]

    def total(factors, values):
        return sum(factor * value for factor, value in zip(factors, values, strict=True))

    model.add([total(factors, terms) <= most for factors, most in rows])
    if aims:
        model.minimize_in_order(*(total(factors, terms) for factors in aims))
    points = itertools.product(*map(range, (2, 2, 2, 3, 5, 3)))
    allowed = (own for own in points if all(total(factors, own) <= most for factors, most in rows))
    return model, things, {own: tuple(total(factors, own) for factors in aims) for own in allowed}


def check_list(seed, monkeypatch):
    model, things, left = mixed(seed)
    chance = random.Random(seed)
    distance, counted = chance.randint(1 + bool(seed % 3), 4), chance.sample(range(6), chance.randint(3, 6))
    if seed % 2:  # some solutions then come from the listing search, and some from whole solves
        next_after = enumeration.Listing.next_after
        monkeypatch.setattr(
            enumeration.Listing, "next_after", lambda *own: next_after(*own) if chance.random() < 0.7 else None
        )
    left = {point: aims for point, aims in left.items() if point[0] == 0}
    *found, last = model.solutions([things[at] for at in counted], distance=distance, fix={things[0]: 0}, workers=1)
    for result in found:
        point = tuple(result[things])
        assert left[point] == result.objectives == min(left.values())
        left = {own: aims for own, aims in left.items() if sum(own[at] != point[at] for at in counted) >= distance}
    assert (left, last.status) == ({}, "infeasible")


def test_each_is_the_best_that_is_far_enough_from_the_earlier_ones(seeds, monkeypatch):
    for seed in seeds(30):
        with monkeypatch.context() as patch:
            check_list(seed, patch)


def test_a_list_that_is_cut_short_claims_nothing():
    model, cancel = hybrid.Model(), threading.Event()
    model.add(model.bools("x", 40).sum() == 20)
    listed = model.solutions(cancel=cancel)
    assert all(itertools.islice(listed, 5))
    cancel.set()
    assert [(own.status, own.stats.stopped_by) for own in listed] == [("unknown", "cancel")]


@pytest.mark.parametrize("distance", [0, 1.5, None])
def test_a_distance_that_is_no_count_is_refused(distance):
    with pytest.raises(hybrid.InputError, match="distance"):
        next(hybrid.Model().solutions(distance=distance))
