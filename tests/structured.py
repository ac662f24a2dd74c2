"""Tiny instances with the structures that presolve, symmetry and cuts look for, and brute force on normal forms."""

import itertools
import random

import numpy as np

from hybrid.engine.propagation.propagator import Propagator
from hybrid.engine.propagation.residual import Residual, form_of

from .reference import Case, Row, random_case


def _terms(factors, variables):
    return [(factor, at, False) for factor, at in zip(factors, variables, strict=True)]


def _count(variables):
    return [(1, at, False) for at in variables]


def _sizes(chance, count, top):
    return [chance.randint(1, top) for _ in range(count)]


def colouring(chance):
    """Interchangeable colours, unless one is dearer or barred to a node."""
    colours, nodes = chance.choice(((2, 5), (3, 3), (3, 3)))
    x = np.arange(colours, colours * (nodes + 1)).reshape(nodes, colours).tolist()
    rows = [Row(_count(own), "==", 1) for own in x]
    rows += [Row(_terms((1, -1), (own[colour], colour)), "<=", 0) for own in x for colour in range(colours)]
    for one, other in itertools.combinations(x, 2):
        if chance.random() < 0.25 * colours:
            rows += [Row(_count(pair), "<=", 1) for pair in zip(one, other, strict=True)]
    if chance.random() < 0.2:
        rows.append(Row(_count(x[0][:2]), ">=", 1))
    return Case(colours * (nodes + 1), rows, _terms([chance.choice((1, 1, 2))] + [1] * (colours - 1), range(colours)))


def bins(chance):
    """A bin's flag is a satellite."""
    count, items = chance.choice(((2, 5), (3, 3)))
    x = np.arange(count, count * (items + 1)).reshape(items, count)
    sizes, room = _sizes(chance, items, 6), chance.randint(6, 11)
    rows = [Row(_count(own), "==", 1) for own in x.tolist()]
    for at, own in enumerate(x.T.tolist()):
        rows.append(Row(_terms([*sizes, -room - (chance.random() < 0.15)], [*own, at]), "<=", 0))
    return Case(count * (items + 1), rows, _count(range(count)))


def slabs(chance):
    """A choice of sizes is a satellite."""
    sizes, offered, relation = _sizes(chance, 4, 5), _sizes(chance, 2, 12), chance.choice(("<=", "<=", "=="))
    rows = [Row(_count((at, at + 4)), "==", 1) for at in range(4)]
    for slab in (0, 1):
        own = (8 + 2 * slab, 9 + 2 * slab)
        rows.append(Row(_count(own), chance.choice(("<=", "==")), 1))
        rows.append(
            Row(_terms([*sizes, *(-size for size in offered)], [*range(4 * slab, 4 * slab + 4), *own]), relation, 0)
        )
    return Case(12, rows, _terms(chance.choice((2 * offered, _sizes(chance, 4, 9))), range(8, 12)))


def slack(chance):
    """Soft rows spelt with slack variables, in units or in powers of two."""
    rows, objective = [Row(_count(chance.sample(range(4), 3)), "<=", 2)], _terms(_sizes(chance, 4, 5), range(4))
    for first in (4, 8):
        steps = chance.choice(((1, 1, -1, -1), (1, 2, -1, -2), (1, 1, 1, 1), (3, 2, -1, 5)))
        own, weight = range(first, first + 4), chance.randint(-1, 5)
        loads = _terms(_sizes(chance, 4, chance.choice((1, 3))), range(4))
        rows.append(Row(loads + _terms(steps, own), chance.choice(("==", "==", ">=", "<=")), chance.randint(1, 6)))
        objective += _terms(chance.choice(([weight * abs(step) for step in steps], _sizes(chance, 4, 9))), own)
    return Case(12, rows, objective)


def covering(chance):
    """Dominated and repeated rows and columns."""
    rows = [
        Row(_count(chance.sample(range(10), chance.randint(2, 6))), chance.choice((">=", ">=", ">=", "==")), 1)
        for _ in range(chance.randint(3, 7))
    ]
    rows += [*chance.sample(rows, 1), Row(_count(chance.sample(range(10), 5)), ">=", chance.randint(1, 2))]
    return Case(10, rows, _terms(_sizes(chance, 10, 4), range(10)))


def pairs(chance):
    """Conflicts that form cliques, equivalent literals and a knapsack."""
    rows = [Row(_count(pair), "<=", 1) for pair in itertools.combinations(range(8), 2) if chance.random() < 0.45]
    for at in (8, 9, 10):
        rows.append(Row([(1, at, chance.random() < 0.5), (1, chance.randrange(at), False)], "==", 1))
    rows.append(Row(_terms(_sizes(chance, 11, 9), range(11)), "<=", chance.randint(12, 30), chance.choice((0, 0, 2))))
    return Case(11, rows, _terms(_sizes(chance, 11, 20), range(11)), maximise=True)


def knapsacks(chance):
    top = chance.choice((9, 100, 10**9))
    weights = [_sizes(chance, 11, top) for _ in range(chance.randint(1, 3))]
    rows = [Row(_terms(own, range(11)), "<=", sum(own) // 2) for own in weights]
    return Case(11, rows, _terms(_sizes(chance, 11, top), range(11)), maximise=True)


def clauses(chance):
    def literals():
        return [(chance.choice((1, 1, 1, 2)), at, chance.random() < 0.5) for at in chance.sample(range(11), 3)]

    return Case(11, [Row(literals(), ">=", 1) for _ in range(chance.randint(35, 55))])


def anything(chance):
    return random_case(chance.getrandbits(30))


FAMILIES = (colouring, bins, slabs, slack, covering, pairs, knapsacks, clauses, anything)


def structured_case(seed):
    return FAMILIES[seed % len(FAMILIES)](random.Random(seed))


def structured_forms(seeds):
    """Propagated, as the searches get them."""
    for seed in seeds:
        form = form_of(structured_case(seed).model()[0].system())
        state = Propagator(form, form.max_cost + 1)
        if state.propagate_root() and (form := Residual.of(state).form).rows:
            yield form


def truth_of(values):
    """By literal, for each row of values."""
    return np.stack([values, 1 - values], axis=-1).reshape(len(values), 2 * values.shape[1]).astype(np.int64)


def solutions_of(form):
    """Every solution's values, a row each, and their costs."""
    values = (np.arange(2**form.variables)[:, None] >> np.arange(form.variables) & 1).astype(np.uint8)
    truth = truth_of(values)
    costs, holds = form.offset + truth @ form.cost, np.ones(len(values), bool)
    for row, (first, last) in enumerate(itertools.pairwise(form.start)):
        missing = np.maximum(form.degree[row] - truth[:, form.literal[first:last]] @ form.coefficient[first:last], 0)
        costs += form.weight[row] * (missing > 0 if form.once[row] else missing)
        holds &= (missing == 0) | (form.weight[row] > 0)
    return values[holds], costs[holds]
