import itertools
import pickle
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import hybrid
from hybrid.engine.local_search.repair import RepairSearch
from hybrid.lowering import counting
from hybrid.modelling import objectives

from ..engine.local_search.annealing.problems import shared_state_of
from ..engine.local_search.annealing.test_state import assert_state_stays_true


@pytest.fixture(params=["written", "counted"])
def is_counted(request, monkeypatch):
    monkeypatch.setattr(counting, "MAX_MEETING_ROWS", -1 if request.param == "counted" else 10**9)
    return request.param == "counted"


def seating(tables, size, rounds):
    model = hybrid.Model()
    at = model.bools("at", tables * size, rounds, tables)
    model.add(at.sum(axis=2) == 1, "somewhere")
    model.add(at.sum(axis=0) <= size, "room")
    return model, at


def times_met(taken):
    """By pair, from values by member, round and option."""
    places = np.asarray(taken).reshape(len(taken), -1).T
    return Counter(pair for place in places for pair in itertools.combinations(np.flatnonzero(place).tolist(), 2))


def repeats(taken, at_most=1, exceptions=(), met=()):
    return sum(
        max(dict(met).get(pair, 0) + meeting - dict(exceptions).get(pair, at_most), 0)
        for pair, times in times_met(taken).items()
        for meeting in range(1, times + 1)
    )


class Case:
    """Three members, two rounds and two options, with any rows on them and two rules on their meetings."""

    def __init__(self, seed):
        chance, self.model = random.Random(seed), hybrid.Model()
        self.at = self.model.bools("at", 3, 2, 2)
        self.bounds = [chance.choice([(1, 1), (1, 1), (0, 1), (1, 2), (0, 2)]) for _ in range(6)]
        for line, (least, most) in zip(self.at.indices.reshape(6, 2), self.bounds, strict=True):
            self.model.add_rows([line], lower=least, upper=most)
        self.prices = np.array([chance.randint(-5, 2) for _ in range(12)])
        self.model.minimize(self.at.reshape(-1) @ self.prices)
        self.fixed = {chance.randrange(12): chance.randrange(2) for _ in range(chance.randrange(4))}
        for index, value in self.fixed.items():
            self.model.add(self.model.variables[index] == value)
        self.rules = []
        for _ in range(chance.randint(1, 2)):
            exceptions = {pair: chance.randrange(3) for pair in [(0, 1), (1, 2)] if chance.random() < 0.3}
            at_most, weight = chance.randrange(3), chance.choice([None, None, 0, 1, 3, Fraction(1, 4)])
            met = {pair: chance.randrange(4) for pair in [(0, 1), (0, 2)] if chance.random() < 0.3}
            self.model.limit_meetings(self.at, at_most, weight=weight, exceptions=exceptions, met=met)
            self.rules.append((weight, (at_most, exceptions, met)))

    def cost(self, values):
        sums = values.reshape(6, 2).sum(axis=1)
        if any(not least <= own <= most for own, (least, most) in zip(sums, self.bounds, strict=True)):
            return None
        counts = [(repeats(values.reshape(3, 4), *limits), weight) for weight, limits in self.rules]
        if any(count and weight is None for count, weight in counts) or any(
            values[at] != own for at, own in self.fixed.items()
        ):
            return None
        return int(self.prices @ values) + sum(count * (weight or 0) for count, weight in counts)

    def optimum(self):
        lines = (
            [line for line in itertools.product((0, 1), repeat=2) if least <= sum(line) <= most]
            for least, most in self.bounds
        )
        costs = (self.cost(np.ravel(values)) for values in itertools.product(*lines))
        return min((cost for cost in costs if cost is not None), default=None)


def test_answers_and_bounds_agree_with_brute_force(is_counted, seeds):
    for seed in seeds(12 if is_counted else 60):
        case = Case(seed)
        optimum = case.optimum()
        if optimum is None and is_counted:
            assert not case.model.solve(time_limit=0.2)
            continue
        result = case.model.solve(
            workers=1, on_solution=lambda own, objective=optimum: is_counted and own.objective == objective
        )
        assert result.objective == optimum
        assert is_counted or result.status == ("infeasible" if optimum is None else "optimal")
        if result:
            assert result.bound <= optimum == case.cost(np.ravel(result[case.at]))


def test_the_searches_counts_equal_a_recount(monkeypatch, seeds):
    monkeypatch.setattr(counting, "MAX_MEETING_ROWS", -1)
    large = []
    for weight in (None, 2):  # so many pairs that their table is made anew
        model, at = seating(40, 5, 2)
        model.limit_meetings(at, 0, weight=weight, exceptions={(0, 1): 1, (7, 3): 2})
        large.append(model)
    models = itertools.chain(large, (Case(seed).model for seed in seeds(100)))
    for seed, shared in enumerate(filter(None, map(shared_state_of, models))):
        ticks = 100 * shared.form.size
        assert_state_stays_true(shared.form, seed, ticks)
        repair = RepairSearch(shared.weighted.form, shared.weighted.incidence, seed)
        for restart in range(2):
            repair.restart(shared.start, restart)
            repair.run(ticks)
            repair.check()


def test_a_conference_is_seated_without_a_row_for_any_pair():
    model, at = seating(30, 10, 3)
    model.limit_meetings(at)
    result = model.solve(time_limit=300)
    assert max(times_met(result[at]).values()) == 1
    assert model._request(counts=True).problem().system.num_rows == 300 * 3 + 3 * 30 + 1


def test_a_rule_is_named_priced_softened_and_removed_like_any_other(is_counted):
    model, at = seating(2, 2, 4)
    rule = model.limit_meetings(at, name="mixing")
    assert "mixing: any two of 4 members share an option at most once" in str(model)
    assert not model.solve(time_limit=0.2)
    model.soften("mixing", 2.5)
    result = pickle.loads(pickle.dumps(model)).solve(on_solution=lambda own: own.objective == 5)
    assert (result.objective, result.violated_rows) == (5, ("mixing",))
    assert result.costs == {"mixing": 5}
    result = model.solve(on_solution=lambda own: own.objective == 5)
    assert result[rule.cost] == 2.5 * repeats(result[at]) == 5
    model.remove(rule)
    assert model.solve().status == "feasible"


def test_ranked_aims_hold_the_repeats(is_counted):
    model, at = seating(2, 2, 3)
    rule = model.limit_meetings(at, weight=1)
    model.minimize_in_order(rule.cost, -at[:2, :, 0].sum())
    assert model.solve(on_solution=lambda own: own.objectives == (0, -4)).objectives == (0, -4)


def test_a_conflict_names_the_rule():
    model, at = seating(2, 2, 4)
    model.add(at[0, 0, 0] == 1, "harmless")
    model.limit_meetings(at, name="mixing")
    rows = model.explain().rows
    assert "mixing" in rows
    assert "harmless" not in rows


def test_the_rows_alone_still_prove_what_they_can(is_counted):
    model, at = seating(3, 2, 2)
    model.limit_meetings(at)
    model.minimize(at[:, :, 0].sum())
    assert model.solve().status == "optimal"
    model.add(at[:, 0, 0].sum() + at[:, 0, 1].sum() <= 3, "too few")
    assert model.solve().status == "infeasible"


def test_principals_are_enumerated_with_meetings(is_counted):
    model = hybrid.Model()
    used, at = model.bools("used", 5), model.bools("at", 9, 3, 5)
    model.add(at.sum(axis=2) == 1)
    model.add(at.sum(axis=0) <= 3 * used)
    model.limit_meetings(at)
    model.minimize(used.sum())
    result = model.solve(principal=used)
    assert (result.status, result.objective, repeats(result[at])) == ("optimal", 3, 0)


def test_all_solutions_are_listed_with_meetings(is_counted):
    model, at = seating(2, 2, 2)
    model.limit_meetings(at)
    found = list(itertools.islice(model.solutions(), 6 * 4))
    assert len({tuple(np.ravel(result[at])) for result in found}) == 6 * 4
    assert not any(repeats(result[at]) for result in found)


def test_a_large_rules_cost_is_an_earlier_aim_but_stands_in_no_rule():
    model, at = seating(30, 10, 3)
    rule = model.limit_meetings(at, weight=1)
    model.minimize_in_order(rule.cost, -at[:10, 0, 0].sum())
    assert model.solve(time_limit=300).objectives == (0, -10)
    model.add(rule.cost <= 5)
    with pytest.raises(hybrid.InputError, match="make it an aim of its own"):
        model.solve()


@pytest.mark.parametrize("most_held", [0, 10_000])
def test_no_later_aim_is_bought_with_repeats(most_held, monkeypatch):
    monkeypatch.setattr(objectives, "MAX_MEETING_ROWS", most_held)
    model, at = seating(2, 2, 4)
    rule = model.limit_meetings(at, weight=0.5, met={(2, 3): 2})
    model.minimize_in_order(rule.cost, -100 * at[:2, :, 0].sum(), at[2, :, 0].sum())
    pairings = itertools.product(([0, 0, 1, 1], [0, 1, 0, 1], [0, 1, 1, 0]), repeat=4)
    seatings = (np.eye(2, dtype=int)[np.transpose(own)] for own in pairings)
    best = min((repeats(own, met={(2, 3): 2}) / 2, -100 * own[:2, :, 0].sum()) for own in seatings)
    result = model.solve()
    assert (result.status, result.objectives[:2]) == ("optimal", best)
    assert result[rule.cost] == best[0]


def test_a_small_rules_cost_may_stand_in_a_rule():
    model, at = seating(2, 2, 3)
    model.add(model.limit_meetings(at, weight=1, met={(0, 1): 2}).cost <= 3)
    model.minimize(-at[:2, :, 0].sum() + 0 * model.soft_cost)
    result = model.solve()
    assert (result.objective, repeats(result[at], met={(0, 1): 2})) == (-4, 2)


def test_seats_may_be_listed():
    model = hybrid.Model()
    at = model.bools("at", 4)
    model.limit_meetings(at, 0, seats=[(0, 0, 70_000), (2, 0, 70_000), (2, 1, 3), (1, 0, 3)])
    model.maximize(at @ [3, 2, 1, 1])
    assert model.solve()[at].tolist() == [1, 0, 1, 1]


def test_the_published_search_and_files_get_the_papers_rows(is_counted, tmp_path):
    model, at = seating(3, 3, 3)
    model.limit_meetings(at)
    assert model.system().num_rows == 27 + 9 + 36 * (3 * 3 + 1)
    assert repeats(model.solve(strategy="wsat", workers=1)[at]) == 0
    model, at = seating(2, 2, 4)
    model.limit_meetings(at, weight=3)
    for name in ("seats.opb", "seats.lp", "seats.mps"):
        model.write(tmp_path / name)
        assert hybrid.read(tmp_path / name).solve().objective == 6


@pytest.mark.parametrize(
    "write",
    [
        lambda choice: choice,
        lambda choice: {name: [choice[name, day] for day in (0, 1)] for name in "abcd"},
        lambda choice: {(*key, table): own[table] for key, own in choice.items() for table in "xy"},
        lambda choice: {name: {day: dict(choice[name, day].items()) for day in (0, 1)} for name in "abcd"},
    ],
)
def test_choices_may_be_given_in_any_nesting(write):
    model = hybrid.Model()
    choice = {(name, day): model.choice(f"{name} {day}", ["x", "y"]) for name in "abcd" for day in (0, 1)}
    model.limit_meetings(write(choice), 0, exceptions={("b", "a"): 2, ("c", "d"): 2})
    result = model.solve()
    for day in (0, 1):
        assert result[choice["a", day]] == result[choice["b", day]] != result[choice["c", day]]


def test_options_are_matched_by_their_keys():
    model = hybrid.Model()
    one, other = model.choice("one", ["x", "y"]), model.choice("other", ["y", "z"])
    model.limit_meetings([[one], [other]], 0)
    model.add(one == "y")
    assert model.solve()[other] == "z"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"at_most": -1}, "at least 0"),
        ({"at_most": 1.5}, "whole number"),
        ({"weight": -2}, "weight must be at least 0"),
        ({"exceptions": {(0, 9): 1}}, "names 9, which is no member"),
        ({"exceptions": {(1, 1): 1}}, "pair of two members"),
        ({"exceptions": {(0, 1): 1, (1, 0): 2}}, "two exceptions"),
        ({"exceptions": [(0, 1)]}, "are a dict"),
        ({"met": {(0, 1): -1}}, "at least 0"),
        ({"seats": [[0, 0, 0]]}, "for 16 variables"),
        ({"seats": [[0, 0, 0]] * 16}, "two variables for one option"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    model, at = seating(2, 2, 2)
    with pytest.raises(hybrid.InputError, match=message):
        model.limit_meetings(at, **arguments)


def test_what_is_no_seating_is_refused():
    model, at = seating(2, 2, 2)
    for takes in (at[0], at[0, 0, 0], model.ints("table", 4, 2, upper=1), "abc", [[[1]]]):
        with pytest.raises(hybrid.InputError, match="a choice for each member and round"):
            model.limit_meetings(takes)
    with pytest.raises(hybrid.InputError, match="another model"):
        model.limit_meetings(seating(2, 2, 2)[1])


def test_principals_that_only_counted_meetings_tell_apart_are_not_taken_for_symmetric(monkeypatch):
    monkeypatch.setattr(counting, "MAX_MEETING_ROWS", -1)
    model = hybrid.Model()
    comes = model.bools("comes", 6, 1, 1)
    model.add(comes.sum() == 3)
    model.limit_meetings(comes, 0, exceptions=dict.fromkeys([(0, 2), (0, 4), (2, 4)], 1))
    assert model.solve(principal=comes)[comes].ravel().tolist() == [1, 0, 1, 0, 1, 0]


def test_the_counts_stay_true_as_their_table_becomes_a_matrix(monkeypatch):
    monkeypatch.setattr(counting, "MAX_MEETING_ROWS", -1)
    model, at = seating(5, 60, 2)
    model.limit_meetings(at, weight=1, met={(0, 1): 3})
    assert_state_stays_true(shared_state_of(model).form, 0, 100_000)
