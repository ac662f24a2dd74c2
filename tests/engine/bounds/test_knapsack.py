import random

import pytest

from hybrid.engine.bounds.lagrangian.knapsack import Knapsack


@pytest.mark.parametrize("kind", ["loose", "correlated", "alike", "huge"])
def test_it_packs_the_most_worth(kind):
    chance, knapsack = random.Random(kind), Knapsack(80, 200, 80 * 201)
    for _ in range(150):
        capacity, sizes = chance.randint(0, 200), [chance.randint(0, 40) for _ in range(chance.randint(0, 80))]
        worth_of = {
            "loose": lambda _: chance.randint(0, 1000),
            "correlated": lambda size: 100 * size + chance.randint(0, 50),
            "alike": lambda size: 7 * size,
            "huge": lambda size: 2**45 * size + chance.randint(0, 3),
        }[kind]
        profits, best = list(map(worth_of, sizes)), [0] * (capacity + 1)
        for profit, size in zip(profits, sizes, strict=True):
            best = [max(own, best[load - size] + profit) if load >= size else own for load, own in enumerate(best)]
        total, taken = knapsack.solve(profits, sizes, capacity)
        assert total == best[capacity] == sum(profits[item] for item in taken)
        assert sum(sizes[item] for item in taken) <= capacity
