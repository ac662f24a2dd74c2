"""The rules about choices and indicators, against brute force on small models that have their shapes."""

import itertools
import random

import numpy as np
import pytest

import hybrid
from hybrid.engine.presolve.choice_sums import complete_choices, eliminate_defined
from hybrid.engine.presolve.simplify import simplify
from hybrid.engine.presolve.unordering import drop_order
from hybrid.engine.propagation.residual import form_of
from hybrid.engine.structure.choices import optional_choices

from ...structured import solutions_of


def with_choices(seed):
    chance, model = random.Random(seed), hybrid.Model()
    days = [[~x if seed % 3 == 0 else x for x in model.bools(f"day {at}", 4)] for at in range(2)]
    flags = [~x if chance.random() < 0.3 else x for x in model.bools("flag", 3)]
    model.add(sum(own) == 1 if chance.random() < 0.5 else sum(own) <= 1 for own in days)
    model.add(flag == sum(chance.sample(chance.choice(days), chance.choice((2, 2, 3)))) for flag in flags[: seed % 4])
    model.add(one + other <= 1 for one in [*days[0][:3], flags[2]] for other in days[1] if chance.random() < 0.5)
    parts = [*map(sum, days), *flags, days[0][0], days[1][1]]
    for _ in range(4):
        total = sum(chance.randint(-3, 3) * part for part in chance.sample(parts, 3))
        if chance.random() < 0.5:
            model.add(total >= chance.randint(-3, 0))
        else:
            model.add_soft(total >= chance.randint(0, 3), chance.randint(1, 3), once=chance.random() < 0.5)
    model.minimize(sum(chance.randint(-3, 3) * x for x in model.variables))
    return form_of(model.system())


def with_ordered_bins(seed):
    chance, model = random.Random(seed), hybrid.Model()
    used, inside = model.bools("used", 3), model.bools("inside", 3, 3)
    room = np.array([7, 7, 7 + (seed % 3 == 0)])
    model.add([inside.sum(axis=1) == 1, [chance.randint(2, 6) for _ in range(3)] @ inside <= room * used])
    model.add(used[one] >= used[other] for one, other in itertools.pairwise(chance.sample(range(3), 3)))
    model.minimize(used.sum() + (seed % 5 == 0) * inside[0, 0])
    return form_of(model.system())


@pytest.mark.parametrize(
    ("rule", "build"),
    [
        (eliminate_defined, with_choices),
        (complete_choices, with_choices),
        (simplify, with_choices),
        (drop_order, with_ordered_bins),
    ],
)
def test_a_rewriting_keeps_the_optimum_and_maps_solutions_both_ways(rule, build, seeds):
    applied = 0
    for form in map(build, seeds(60)):
        rewriting = rule(form)
        if rewriting is None or rewriting.form is form:
            continue
        applied += 1
        (before, old_costs), (after, new_costs) = solutions_of(form), solutions_of(rewriting.form)
        assert sorted(old_costs)[:1] == sorted(new_costs)[:1]
        for values, cost in list(zip(after, new_costs, strict=True))[:: len(after) // 30 + 1]:
            assert form.evaluate(rewriting.expand(values)) == (0, cost)
        for values, cost in list(zip(before, old_costs, strict=True))[:: len(before) // 30 + 1]:
            assert rewriting.form.evaluate(rewriting.project(values)) <= (0, cost)
    assert applied > 10


def test_a_days_shifts_are_a_group_though_other_rows_limit_some_of_them_too():
    model = hybrid.Model()
    works = model.bools("works", 6, 4)
    model.add(works[:-1, 3] + works[1:, :3].sum(axis=1) <= 1)
    model.add(works[2, :3].sum() <= 1)
    model.add(works.sum(axis=1) <= 1)
    model.add([works[day : day + 3].sum() <= 2 for day in range(4)] + [works.sum() >= 3])
    form = form_of(model.system())
    rows = optional_choices(form, np.ones(form.variables, bool))
    days = [(form.literal[form.start[row] : form.start[row + 1]] >> 1).tolist() for row in rows]
    assert sorted(days) == works.indices.tolist()
