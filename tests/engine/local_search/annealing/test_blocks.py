import itertools

import numpy as np
import pytest

import hybrid
from hybrid.engine.local_search.annealing.blocks import BlockShift, BlockSwap
from hybrid.engine.local_search.annealing.parameters import MULTI_SCALE, PENALTY_DRIVEN

from . import problems


@pytest.mark.parametrize("shuffle_seed", [None, 1, 2])
def test_a_roster_is_read_as_people_by_days(shuffle_seed):
    grid = problems.neighbourhoods_of(problems.shuffled(problems.roster(), shuffle_seed)).grid
    assert not grid.is_sequence
    assert np.unique(grid.line, return_counts=True)[1].tolist() == [10] * 8
    assert (np.diff(grid.pool.reshape(8, 10)) == 1).all()


def test_so_is_one_with_too_few_shifts_to_make_a_choice():
    grid = problems.neighbourhoods_of(problems.roster(["early", "late"])).grid
    assert not grid.is_sequence
    assert len(set(grid.line.tolist())) == 8


def test_a_shuffled_sequence_is_put_back_in_its_order():
    neighbourhoods = problems.neighbourhoods_of(problems.shuffled(problems.sequence(), 1))
    grid, tables = neighbourhoods.grid, neighbourhoods.tables
    group = tables.roles.group_of[grid.option[grid.option_start[:-1]] >> 1]
    assert grid.is_sequence
    for one, other in itertools.pairwise(group):
        assert other in tables.link_group[tables.link_start[one] : tables.link_start[one + 1]]


@pytest.mark.parametrize("kind", [BlockSwap, BlockShift])
def test_moving_blocks_of_a_sequence_keeps_its_counts(kind):
    neighbourhoods = problems.neighbourhoods_of(problems.sequence())
    visited = problems.walk_by(neighbourhoods, lambda state: kind(state, neighbourhoods.grid))
    assert {violated for violated, _ in visited} == {0}
    assert len(set(visited)) > 50


def test_trading_days_keeps_the_cover():
    neighbourhoods = problems.neighbourhoods_of(problems.roster())
    visited = problems.walk_by(
        neighbourhoods, lambda state: BlockSwap(state, neighbourhoods.grid), initial_penalty=1e60
    )
    assert {violated for violated, _ in visited} == {0}
    assert len(set(visited)) > 100


@pytest.mark.parametrize(("largest_cost", "parameters"), [(1, PENALTY_DRIVEN), (100, MULTI_SCALE)])
def test_block_swaps_are_cooled_slowly_only_where_costs_differ_in_size(largest_cost, parameters):
    model = hybrid.Model()
    at = model.bools("at", 30, 3)
    model.add([at.sum(axis=1) == 1, at.sum(axis=0) == 10])
    model.minimize((at * np.random.default_rng(0).integers(0, largest_cost + 1, at.shape)).sum())
    assert problems.neighbourhoods_of(model).plan.parameters == parameters
