import itertools
import random

import numpy as np
import pytest

import hybrid
from hybrid.engine.local_search.annealing import tables
from hybrid.engine.local_search.annealing.state import State
from hybrid.engine.structure.roles import roles_of

from . import problems
from .test_state import assert_state_stays_true


def test_costs_and_conflicts_between_exams_leave_no_row_but_the_choices():
    read = problems.neighbourhoods_of(problems.exams()).tables
    assert read.first_row == 2 * 12
    assert not read.rest.cost.any()


def test_tables_that_differ_only_in_scale_are_kept_once():
    model = hybrid.Model()
    at = model.bools("at", 6, 5)
    model.add(at.sum(axis=1) == 1)
    for scale, (one, other) in enumerate(itertools.combinations(range(6), 2), 1):
        for here, there in itertools.permutations(range(5), 2):
            model.add_soft(at[one, here] + at[other, there] <= 1, scale * abs(here - there))
    read = problems.neighbourhoods_of(model).tables
    assert (len(read.link_row), len(read.cell)) == (2 * 15, 2 * 6 * 6)


@pytest.mark.parametrize("levels", [4, 500])
def test_a_lookup_by_two_integers_is_a_table(levels):
    model, chance = hybrid.Model(), np.random.default_rng(levels)
    site = list(model.ints("site", 5, upper=5))
    distance = chance.integers(0, levels, (6, 6))
    model.minimize(sum(hybrid.lookup(distance, one, other) for one, other in itertools.combinations(site, 2)))
    shared = problems.shared_state_of(model)
    assert len(shared.neighbourhoods.tables.link_row) == 2 * 10
    assert_state_stays_true(shared.folded.form, 0, 100_000)


def rows_on_pairs(seed):
    """Rows of any kind on two choices, which may be empty, with flags and numbers that follow them."""
    chance, model = random.Random(seed), hybrid.Model()
    at = model.bools("at", 3, 3)
    for choice in range(3):
        model.add(at[choice].sum() <= 1 if chance.random() < 0.3 else at[choice].sum() == 1)
    cost = 0
    for one, other in itertools.combinations(range(3), 2):
        amount = model.int(f"amount {one} {other}", 0, chance.choice([1, 1, 2, 5]))
        cost += chance.randint(0, 5) * amount
        for _ in range(8):
            total = sum(chance.choice([-2, -1, 1, 3]) * at[own, chance.randrange(3)] for own in (one, other, other))
            kind = chance.random()
            if kind < 0.5:
                model.add(total - chance.randint(1, 2) * amount <= chance.randint(2, 4))
            elif kind < 0.95:
                model.add_soft(total <= chance.randint(-1, 2), chance.randint(1, 9), once=chance.random() < 0.5)
            else:
                model.add(total <= 3)
    model.minimize(cost)
    return model, at


def test_a_table_gives_each_pair_of_options_what_the_rows_give_at_best():
    tabled = 0
    for seed in range(60):
        model, _ = rows_on_pairs(seed)
        if (shared := problems.shared_state_of(model)) is None:
            continue
        read, roles = shared.neighbourhoods.tables, roles_of(shared.folded.form)
        tabled += len(read.link_row) > 0
        state, costs = State(read, 0), []
        groups = np.split(roles.member, roles.group_start[1:-1])
        for taken in itertools.product(
            *([*own, *[None] * empty] for own, empty in zip(groups, roles.may_be_empty, strict=False))
        ):
            start = (roles.literal & 1).astype(np.int8)
            start[[unit for unit in taken if unit is not None]] ^= 1
            state.restart(start)
            state.check()
            costs += [] if state.hard_count else [state.cost]
        if roles.groups == 3 and len(roles.member) == 9:
            assert min(costs, default=None) == model.solve(workers=1).objective
    assert tabled > 20


def test_tables_that_there_is_no_room_for_stay_rows(monkeypatch):
    monkeypatch.setattr(tables, "MAX_CELLS", 300)
    shared = problems.shared_state_of(problems.exams())
    assert 0 < len(shared.neighbourhoods.tables.cell) < 500
    assert shared.neighbourhoods.tables.rest.cost.any()
    assert_state_stays_true(shared.folded.form, 0, 200_000)
