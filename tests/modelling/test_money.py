"""Prices of any size with two to four decimals, on bounds that are met exactly, in each way of writing them."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest

import hybrid

RESOLVED = 10**10  # up to this amount a float tells each step of four decimals from the next, even after some sums
TOLERANCE = Fraction(1, 10**9)  # relative; what a larger amount may be missed by


class Basket:
    """Three amounts of a few values each, and a budget that some choice of them meets exactly."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.unit, self.digits = Fraction(1, 10 ** chance.randint(2, 4)), chance.randint(3, 13)
        self.are_flags = chance.random() < 0.3
        offsets = [0 if self.are_flags else chance.choice((0, 0, 7, chance.randrange(30_000))) for _ in range(3)]
        self.domains = [range(first, first + (2 if self.are_flags else 3)) for first in offsets]
        self.digits = min(self.digits, 15 - len(str(3 * max(offsets) + 6)))  # so that a float can hold the total
        self.prices, self.values = ([self.amount() for _ in range(3)] for _ in range(2))
        self.fee = chance.choice((0, self.amount()))
        self.met = [chance.choice(domain) for domain in self.domains]
        self.budget = self.spent(self.met)
        self.relation = chance.choice(("<=", "<=", ">=", "=="))

    def amount(self):
        return self.unit * self.chance.randrange(1, 10 ** self.chance.randint(max(self.digits - 3, 1), self.digits))

    def spent(self, point):
        return np.dot(self.prices, point) + self.fee

    def excess(self, point):
        gap = self.spent(point) - self.budget
        return {"<=": max(gap, 0), ">=": max(-gap, 0), "==": abs(gap)}[self.relation]

    def things(self, model):
        if self.are_flags:
            return model.bools("n", 3)
        return model.ints("n", 3, lower=[own[0] for own in self.domains], upper=[own[-1] for own in self.domains])

    def constraint(self, things):
        """The budget is typed, or computed in floats."""
        prices, fee, pick = list(map(float, self.prices)), float(self.fee), self.chance.choice
        budget = pick([float(self.budget), float(np.dot(prices, self.met)) + fee])
        spent = pick(
            [
                lambda: sum(price * thing for price, thing in zip(prices, things, strict=True)) + fee,
                lambda: fee + things @ np.array(prices),
                lambda: (things * np.array([prices])).sum(axis=1) + fee,
                lambda: (things * prices + fee / 2).sum() - fee / 2,
            ]
        )()
        names = {"spent": spent, "budget": budget}
        return eval(pick(["spent {} budget", "spent - budget {} 0"]).format(self.relation), names)

    def as_file(self, folder):
        def total(amounts):
            return " + ".join(f"{float(amount)!r} n{at}" for at, amount in enumerate(amounts))

        bounds = "".join(f" {own[0]} <= n{at} <= {own[-1]}\n" for at, own in enumerate(self.domains))
        row = f"{total(self.prices)} {self.relation.replace('==', '=')} {float(self.budget - self.fee)!r}"
        text = f"Maximize\n {total(self.values)}\nSubject To\n {row}\nBounds\n{bounds}General\n n0 n1 n2\nEnd"
        (folder / "basket.lp").write_text(text)
        return hybrid.read(folder / "basket.lp")


def check_basket(seed, folder):
    basket, model, use = Basket(seed), hybrid.Model(), ("hard", "hard", "implied", "soft", "file")[seed % 5]
    things, weight = basket.things(model), basket.unit * basket.chance.randrange(1, 10**5)
    model.maximize(things @ list(map(float, basket.values)))
    if use == "file":
        model = basket.as_file(folder)
        things = [model.variable(f"n{at}") for at in range(3)]
    elif use == "soft":
        model.add_soft(basket.constraint(things), float(weight))
    else:
        constraint, flag = basket.constraint(things), model.bool("flag")
        model.add(constraint if use == "hard" else [flag, hybrid.implies(flag, constraint)])

    def worth(point):
        return np.dot(basket.values, point) - (weight * basket.excess(point) if use == "soft" else 0)

    points, result = list(itertools.product(*basket.domains)), model.solve(workers=1)
    assert result.status == "optimal"
    found, best = (
        list(map(int, result[things])),
        max(worth(own) for own in points if use == "soft" or not basket.excess(own)),
    )
    is_exact = basket.budget < RESOLVED
    assert use == "soft" or basket.excess(found) <= (0 if is_exact else TOLERANCE * basket.budget)
    doubt = float(TOLERANCE * (abs(best) + (weight * basket.budget if use == "soft" else 0)))
    assert result.objective == pytest.approx(float(worth(found)), abs=doubt)
    assert worth(found) >= best - (0 if is_exact and use != "soft" and best < RESOLVED else doubt)
    assert model.solve(fix=dict(zip(things, basket.met, strict=True)), workers=1)
    if use == "soft":
        model.add(model.soft_cost <= result[model.soft_cost])
        assert model.solve(fix=dict(zip(things, found, strict=True)), workers=1)


def test_a_budget_that_is_met_exactly_is_met(seeds, tmp_path):
    for seed in seeds(400):
        check_basket(seed, tmp_path)
