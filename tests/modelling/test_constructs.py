"""Random models of every construct, against brute force on the same formulas in plain Python."""

import itertools
import operator
import random
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

import hybrid
from hybrid.modelling.expressions import RELATIONS

OURS = SimpleNamespace(**vars(hybrid), negation=operator.invert)
PLAIN = SimpleNamespace(
    max_of=max,
    min_of=min,
    negation=operator.not_,
    implies=lambda one, other: not one or bool(other),
    all_different=lambda values: len(set(values)) == len(values),
    at_least_one=any,
    at_most_one=lambda values: sum(values) <= 1,
    exactly_one=lambda values: sum(values) == 1,
)
DOMAINS = {"a": (0, 1), "b": (0, 1), "m": range(-2, 3), "n": range(1, 7), "p": "rgb", "q": "gby"}


class Formulas:
    """The same seed gives the same formula, on our objects or on values."""

    def __init__(self, seed, library, things):
        self.chance, self.library, self.things = random.Random(seed), library, things

    def number(self, depth):
        pick = self.chance.choice
        if not depth:
            return self.things[pick("abmn")] * pick((1, 1, 1, -1, 2)) + pick((0, 0, 1, -3))
        return pick(
            [
                lambda: self.number(0),
                lambda: self.number(depth - 1) + self.number(depth - 1),
                lambda: self.number(depth - 1) / Fraction(2),
                lambda: abs(self.number(depth - 1)),
                lambda: self.library.max_of(self.number(depth - 1), self.number(0), pick((0, 2))),
                lambda: self.library.min_of([self.number(depth - 1), self.number(0)]),
                lambda: self.condition(depth - 1) * self.number(depth - 1),
                lambda: self.number(0) - self.condition(depth - 1),
            ]
        )()

    def condition(self, depth):
        pick, things, library = self.chance.choice, self.things, self.library
        equality, relation = pick((operator.eq, operator.ne)), pick(list(RELATIONS.values()))
        simple = [
            lambda: things[pick("ab")],
            lambda: relation(self.number(depth), self.number(0)),
            lambda: equality(self.number(0), pick((0, 1, 2))),
            lambda: equality(things["p"], pick([things["q"], "r", "g"])),
        ]
        nested = [
            lambda: self.condition(depth - 1) & self.condition(depth - 1),
            lambda: self.condition(depth - 1) | self.condition(depth - 1),
            lambda: library.negation(self.condition(depth - 1)),
            lambda: library.implies(self.condition(depth - 1), self.condition(depth - 1)),
            lambda: equality(self.condition(depth - 1), self.condition(depth - 1)),
            lambda: library.all_different([self.number(depth - 1) for _ in range(3)]),
            lambda: getattr(library, pick(("at_least_one", "at_most_one", "exactly_one")))(
                [self.condition(depth - 1) for _ in range(2)]
            ),
        ]
        return pick(simple + nested * (depth > 0))()

    def problem(self):
        return [self.condition(2), self.condition(1)], self.condition(1), self.number(2), self.number(2)


def things_in(model):
    integers = {name: model.int(name, DOMAINS[name][0], DOMAINS[name][-1]) for name in "mn"}
    return (
        {name: model.bool(name) for name in "ab"}
        | integers
        | {name: model.choice(name, DOMAINS[name]) for name in "pq"}
    )


def test_the_optimum_and_every_value_are_those_of_plain_python(seeds):
    for seed in seeds(160):
        truth = {}
        for point in itertools.product(*DOMAINS.values()):
            hard, soft, cost, aside = Formulas(seed, PLAIN, dict(zip(DOMAINS, point, strict=True))).problem()
            if all(hard):
                truth[point] = cost + 3 * (not soft), aside
        model = hybrid.Model()
        things = things_in(model)
        hard, soft, cost, aside = Formulas(seed, OURS, things).problem()
        model.add(hard)
        model.add_soft(soft, 3, once=True)
        model.minimize(cost)
        found = []
        result = model.solve(on_solution=found.append)
        assert result.status == ("optimal" if truth else "infeasible"), seed
        assert result.objective == min((cost for cost, _ in truth.values()), default=None), seed
        for each in found:
            assert truth[tuple(each[things[name]] for name in DOMAINS)] == (each.objective, each[aside]), seed
            assert not any("*" in name for name in each.to_dict())


def test_each_value_of_an_integer_is_one_solution():
    model = hybrid.Model()
    n, wide = model.int("n", -2, 7), model.int("wide", 0, 10**9)
    model.add([n != 3, wide == 1000 * n + 5000])
    assert sorted(result.to_dict()["n"] for result in model.solutions() if result) == [-2, -1, 0, 1, 2, 4, 5, 6, 7]


def test_integers_and_choices_can_be_fixed_hinted_and_enumerated():
    model = hybrid.Model()
    queens, colour = model.ints("queen", 6, upper=5), model.choice("colour", ["red", "blue"])
    model.add(hybrid.all_different(queens + slope * np.arange(6)) for slope in (-1, 0, 1))
    result = model.solve(fix={queens[0]: 1, colour: "blue"}, principal=queens[:2])
    assert (result[queens].tolist(), result[colour]) == ([1, 3, 5, 0, 2, 4], "blue")
    assert model.solve(hint=result, time_limit=0)[queens].tolist() == [1, 3, 5, 0, 2, 4]


def test_an_expression_made_after_the_solve_can_be_read():
    model = hybrid.Model()
    n = model.int("n", -5, 5)
    model.add(n == -4)
    result = model.solve()
    assert result[[abs(n), n == -4, (n > 0) | (n < -4), n / 8]] == [4, 1, 0, -0.5]


def test_only_the_direction_that_is_needed_is_encoded():
    model = hybrid.Model()
    one, other = (model.choice(name, 5) for name in "ab")
    model.minimize(one == other)
    assert model.system().num_rows == 2 + 5


@pytest.mark.parametrize("order", [1, -1])
def test_a_soft_or_costs_its_nearest_part_and_an_implication_its_consequence(order):
    def cost(rule):
        model = hybrid.Model()
        a, n, m = model.bool("a"), model.int("n", 0, 9), model.int("m", 0, 9)
        model.add_soft(rule(a, n, m), 10)
        return model.solve(fix={a: 0, n: 0, m: 1}).objective

    def either(*parts):
        one, other = parts[::order]
        return one | other

    assert cost(lambda a, n, m: either(a, n >= 5)) == 10
    assert cost(lambda a, n, m: either(m == 4, n >= 5)) == 30
    assert cost(lambda a, n, m: either(m == 1, n >= 5)) == 0
    assert cost(lambda a, n, m: either(a, m / 4 >= 0.75)) == 5
    assert cost(lambda a, n, m: hybrid.implies(~a, n >= 5)) == 50
    assert cost(lambda a, n, m: hybrid.implies(~a, either(m >= 4, n >= 5))) == 30
    assert cost(lambda a, n, m: hybrid.implies(a, n >= 5)) == 0
