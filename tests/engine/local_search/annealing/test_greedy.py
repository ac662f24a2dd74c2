"""The greedy construction, and its ruin and recreate."""

import numpy as np

import hybrid
from hybrid.core.arrays import UNSET
from hybrid.engine.local_search.annealing.greedy import Greedy
from hybrid.engine.local_search.annealing.state import State
from hybrid.engine.local_search.annealing.tables import PairTables
from hybrid.engine.propagation.propagator import Propagator
from hybrid.engine.propagation.residual import Residual


def depots(seed):
    """Shops of several sizes go to depots with rents. Some may go without, and some pairs must be apart."""
    chance, model = np.random.default_rng(seed), hybrid.Model()
    room, size = chance.integers(8, 40, 30), chance.integers(1, 9, 40)
    opened, serves = model.bools("open", 30), model.bools("serves", 40, 30)
    model.add([serves[5:].sum(axis=1) == 1, serves[:5].sum(axis=1) <= 1])
    model.add(size @ serves <= room * opened)
    model.add(serves[10 : 10 + seed % 4] + serves[20 : 20 + seed % 4] <= 1)
    model.minimize(opened @ chance.integers(20, 60, 30) - 9 * serves[:5].sum())
    form = model._request().problem().form()
    root = Propagator(form, form.max_cost + 1)
    assert root.propagate_root()
    return Residual.of(root).form


def test_ruin_and_recreate_keeps_the_state_true_and_never_loses(seeds):
    gains = []
    for seed in seeds(20):
        form = depots(seed)
        state = State(PairTables(form, reads_rows=False), seed)
        state.set_hard_penalties(10**6, [])
        greedy = Greedy(state, np.full(form.variables, UNSET, np.int8))
        greedy.begin(amortises=True)
        assert greedy.run(10**9)
        assert greedy.has_fixed_charges
        costs = [state.cost]
        for _ in range(10):
            greedy.ruin_and_recreate(20_000)
            state.check()
            costs.append(state.cost)
        assert costs == sorted(costs, reverse=True)
        assert form.evaluate(state.best_values()) == (0, costs[-1])
        gains.append(costs[0] > costs[-1])
    assert np.mean(gains) > 0.25
