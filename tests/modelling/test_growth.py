"""Building takes work in proportion to what is written, however conditions are shared or nested."""

import functools
import operator
import pickle
import random

import pytest

import hybrid
from hybrid.modelling.row_names import RowNames
from hybrid.modelling.rows import Block


def test_a_condition_that_is_used_twice_in_each_step_is_walked_once():
    model, chance = hybrid.Model(), random.Random(0)
    push, stay = model.bools("push", 300), model.bools("stay", 300)
    pushes, stays = ([chance.randrange(2) for _ in range(300)] for _ in range(2))
    on, is_on = push[0] >= 1, pushes[0]
    for at in range(1, 300):
        on, is_on = (on & stay[at]) | (~on & push[at]), stays[at] if is_on else pushes[at]
    model.add(on)
    assert len(model.system().variable) < 50 * 300
    for own in (model, pickle.loads(pickle.dumps(model))):
        assert bool(own.solve(fix={push: pushes, stay: stays})) == is_on
        assert bool(own.solve(fix={push: pushes, stay[:-1]: stays[:-1]})) or not is_on


@pytest.mark.parametrize("nest", [hybrid.implies, lambda inner, flag: hybrid.implies(flag, inner)])
def test_deep_implications_meet_no_recursion_limit(nest):
    model = hybrid.Model()
    flags = model.bools("flag", 3000)
    condition = functools.reduce(nest, flags[1:], flags[0] >= 1)
    model.add_soft(condition, 5)
    all_but = [0, *[1] * 2999] if nest is not hybrid.implies else [*[1] * 2999, 0]
    assert pickle.loads(pickle.dumps(model)).solve(fix={flags: all_but}).objective == 5
    assert model.solve(fix={flags: 1}).objective == 0


def test_a_soft_implication_within_another_costs_the_distance_of_its_consequence():
    model = hybrid.Model()
    one, other, n = model.bool("one"), model.bool("other"), model.int("n", 0, 9)
    model.add_soft(hybrid.implies(one, hybrid.implies(other, n >= 7)))
    assert [model.solve(fix={one: 1, other: own, n: 3}).objective for own in (0, 1)] == [0, 4]


def test_a_long_chain_of_ors_is_one_clause():
    model = hybrid.Model()
    flags = model.bools("flag", 20_000)
    either = functools.reduce(operator.or_, flags)
    assert len(either._operands) == 2  # nothing has been copied yet
    model.add(pickle.loads(pickle.dumps(either | either)))
    assert (model.system().num_rows, len(model.system().variable)) == (1, 20_000)


def test_a_sum_that_is_extended_twice_keeps_its_own_terms():
    x = hybrid.Model().bools("x", 4)
    base = x[0] + x[1]
    sums = base + x[2], base + 3 * x[3], base + base, base
    assert list(map(repr, sums)) == [
        "x[0] + x[1] + x[2]",
        "x[0] + x[1] + 3*x[3]",
        "x[0] + x[1] + x[0] + x[1]",
        "x[0] + x[1]",
    ]


def test_a_table_that_changes_between_lookups_is_read_again():
    model, table = hybrid.Model(), [1, 2, 3]
    n = model.int("n", 0, 2)
    before = hybrid.lookup(table, n)
    table[1] = 7
    assert model.solve(fix={n: 1})[[before, hybrid.lookup(table, n)]] == [2, 7]


def test_to_soften_by_names_reads_each_name_and_each_row_a_few_times(monkeypatch):
    model, work = hybrid.Model(), []
    x = model.bools("x", 300, 2)
    model.add(x.sum(axis=1) >= 3, "pair")
    name_of, take = RowNames.__getitem__, Block.take
    monkeypatch.setattr(RowNames, "__getitem__", lambda *own: work.append(1) or name_of(*own))
    monkeypatch.setattr(Block, "take", lambda block, rows: work.append(len(rows)) or take(block, rows))
    for at in range(300):
        model.soften(f"pair[{at}]", at + 1)
    assert sum(work) <= 5 * 300
    model.soften("pair[0]", 9)
    model.remove("pair[1]")
    assert model.solve().objective == sum(range(3, 301)) + 9


def test_a_name_that_is_added_after_a_search_is_found():
    model = hybrid.Model()
    x = model.bools("x", 2)
    model.add(x >= 1, "need")
    assert list(model.rule("need[1]")._numbers) == [1]
    model.add(x <= 0, "need")
    assert list(model.rule("need[1]")._numbers) == [1, 3]
