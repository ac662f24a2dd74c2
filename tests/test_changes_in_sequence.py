"""Random sequences of changes to a model and its copies, against a model built afresh and against brute force."""

import copy
import itertools
import pickle
import random
from typing import NamedTuple

import hybrid


class Stated(NamedTuple):
    condition: object
    handle: hybrid.Rule
    weight: float | None = None
    once: bool = False


def start():
    model = hybrid.Model()
    model.minimize(0)
    return model, (model.bools("x", 4), model.int("n", 0, 3), model.choice("c", "ab"))


def some_condition(chance, *, is_plain):
    """As a function of the variables, so that any model can state it."""
    factors = [chance.choice([-2, -1, 1, 1, 3, 0.5]) for _ in range(4)]
    bound, at = chance.choice([0, 1, 1.25, 2]), chance.randrange(3)
    plain = [
        lambda x, n, c: x @ factors <= bound,
        lambda x, n, c: x @ factors > bound,
        lambda x, n, c: x[at:].sum() == 1,
        lambda x, n, c: x[: at + 2].sum() <= 1,
        lambda x, n, c: x[:2] + x[2:] >= 1,
        lambda x, n, c: [x[at], (c == "a") | ~x[3]],
        lambda x, n, c: hybrid.runs(x, 2, 2 + at % 2, ends=["closed", "open", "cyclic"][at]),
    ]
    others = [
        lambda x, n, c: x @ factors + n == bound + at,
        lambda x, n, c: hybrid.implies(x[at], 2 * n < at + 1),
        lambda x, n, c: (x[:2].sum() >= 1) | (abs(n - x.sum()) >= 2),
        lambda x, n, c: (n != at) & (x[at] <= x[3]),
        lambda x, n, c: hybrid.runs([x[:2].sum(), x[2:].sum(), n], longest=1),
    ]
    return chance.choice(plain if is_plain else plain + others)


def some_aims(chance, names):
    factors, name = [chance.randint(-3, 3) for _ in range(4)], chance.choice([*names, None])

    def named(model, handles):
        return handles[name].cost if name in handles else 0

    return chance.choice(
        [
            lambda model, handles, x, n, c: [x @ factors],
            lambda model, handles, x, n, c: [x @ factors - n, model.soft_cost],
            lambda model, handles, x, n, c: [model.soft_cost, n + (c == "a"), x @ factors],
            lambda model, handles, x, n, c: [named(model, handles), x @ factors],
            lambda model, handles, x, n, c: [x @ factors, 2 * named(model, handles) + 1],
            lambda model, handles, x, n, c: [model.changes_from({x: 1, n: 2, c: "b"}), model.soft_cost / 4],
        ]
    )


def state(model, condition, weight, once, name):
    return model.add(condition, name) if weight is None else model.add_soft(condition, weight, name, once=once)


def compare(model, things, rules, aims):
    afresh, own = start()
    handles = {name: state(afresh, rule.condition(*own), *rule[2:], name) for name, rule in rules.items()}
    afresh.minimize_in_order(*aims(afresh, handles, *own))
    result, expected = model.solve(workers=1), afresh.solve(workers=1)
    assert (result.status, result.objectives) == (expected.status, expected.objectives)
    if not result:
        assert model.explain().minimal
        return
    assert result.costs == afresh.solve(fix=result.to_dict()).costs
    assert sum(result.costs.values()) == result[model.soft_cost]
    points = itertools.product(itertools.product((0, 1), repeat=4), range(4), "ab")
    for point in random.Random(len(rules)).sample(list(points), 4):
        other = model.solve(fix=dict(zip(things, point, strict=True)), workers=1)
        assert not other or other.objectives >= result.objectives


def check_changes(seed):
    chance, (model, things) = random.Random(seed), start()
    versions = [[model, {}, lambda *_: [0]]]
    for step in range(12):
        model, rules, _ = version = chance.choice(versions)
        name, action = chance.choice([*rules, None]), chance.random()
        weight, once = chance.choice([0, 1, 2, 0.5]), chance.random() < 0.3
        if name is None or action < 0.3:
            condition, weight = some_condition(chance, is_plain=seed % 3 == 0), chance.choice([weight, None])
            handle = state(model, condition(*things), weight, once, f"rule {step}")
            rules[handle.name] = Stated(condition, handle, weight, once)
        elif action < 0.45:
            model.remove(chance.choice([name, rules.pop(name).handle]))
        elif action < 0.7:
            model.soften(chance.choice([name, rules[name].handle]), weight, once=once)
            rules[name] = rules[name]._replace(weight=weight, once=once)
        elif action < 0.85:
            version[2] = some_aims(chance, rules)
            model.minimize_in_order(*version[2](model, {name: own.handle for name, own in rules.items()}, *things))
        else:
            copier = chance.choice([hybrid.Model.copy, copy.deepcopy, lambda own: pickle.loads(pickle.dumps(own))])
            versions.append([copier(model), rules.copy(), version[2]])
        if step % 3 == 2:
            compare(model, things, *version[1:])
    for model, rules, aims in versions:
        compare(model, things, rules, aims)


def test_a_changed_model_is_the_model_built_afresh(seeds):
    for seed in seeds(25):
        check_changes(seed)
