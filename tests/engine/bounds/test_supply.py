import itertools
import random

import numpy as np
import pytest

import hybrid
from hybrid.engine.structure.demand_conflicts import largest_clique

from .networks import read_networks, solutions_of

COUNT = 300


def test_a_supply_row_follows_from_the_rows_that_it_names(seeds):
    rows = cutting = 0
    for read in read_networks(seeds(COUNT)):
        assert read.incumbent.bound <= read.costs.min(initial=read.incumbent.cutoff)
        for row in read.master.supply_rows:
            read.assert_holds(row, *solutions_of(read.system, row.derivation.rows.tolist()))
            rows += 1
            cutting += any(row.nogood(values, 0) is not None for _, values, _ in read.selections())
    assert cutting > 0.7 * rows > COUNT / 5


def test_a_nogood_is_as_short_as_its_row_allows():
    for read in read_networks(range(100)):
        for row, (_, values, _) in itertools.product(read.master.supply_rows, read.selections()):
            if (nogood := row.nogood(values, 0)) is not None:
                alone = np.full_like(values, -1)
                alone[nogood >> 1] = 1 - (nogood & 1)
                assert read.master.rows.violated(alone, 0) is not None
                assert np.array_equal(row.nogood(alone, 0), nogood)


def fleet(rooms, crews, periods):
    model = hybrid.Model()
    hosts, visits = model.bools("hosts", len(rooms)), model.bools("visits", periods, len(rooms), len(crews))
    model.add(visits.sum(axis=1) == 1, name="placed")
    model.add(visits @ np.array(crews) <= np.array(rooms)[None, :], name="room")
    model.add(visits <= hosts[None, :, None], name="open")
    model.minimize(hosts.sum())
    return model, hosts


def test_the_hosts_must_hold_everybody_and_the_reason_names_the_rules():
    model, _ = fleet([12, 11, 10, 10, 9, 9, 8, 8, 7, 7, 6, 6], [2, 3] * 11, 3)  # 55 guests; five hosts hold 52
    result = model.solve(workers=1)
    assert (result.status, result.objective) == ("optimal", 6)
    assert result.reason == "supply against demand in the rows room and placed"
    assert {name.partition("[")[0] for name in result.proof_rows} == {"room", "placed", "open"}
    assert len({name.partition(",")[0] for name in result.proof_rows if name.startswith("room")}) == 1  # one period


def test_too_little_supply_is_refuted_with_its_rows():
    model, hosts = fleet([7] * 12, [2, 3] * 17, 1)
    model.add(hosts[0] + hosts[1] >= 1, name="beside the point")
    result = model.solve(workers=1)
    assert (result.status, result.reason) == ("infeasible", "supply against demand in the rows room and placed")
    assert "beside the point" not in result.proof_rows


@pytest.mark.parametrize("spelling", ["at each hour", "in pairs"])
def test_tasks_at_one_hour_need_a_worker_each(spelling):
    chance = random.Random(1)
    spans = [(begin := chance.randrange(40), begin + chance.randint(3, 12)) for _ in range(60)]
    at_once = [[task for task, (begin, end) in enumerate(spans) if begin <= hour < end] for hour in range(40)]
    pairs = sorted({pair for tasks in at_once for pair in itertools.combinations(tasks, 2)})
    model = hybrid.Model()
    hired, does = model.bools("hired", 25), model.bools("does", 25, 60)
    model.add(does.sum(axis=0) == 1, name="done")
    model.add([does[worker, task] == 0 for worker in range(25) for task in chance.sample(range(60), 12)], name="able")
    for tasks in at_once if spelling == "at each hour" else pairs:
        model.add(does[:, list(tasks)].sum(axis=1) <= hired, name="one at a time")
    model.minimize(hired.sum())
    result = model.solve(principal=hired, workers=1)
    assert (result.status, result.objective) == ("optimal", max(map(len, at_once)))
    assert result.reason == "supply against demand in the rows one at a time and done"


@pytest.mark.parametrize("seed", range(20))
def test_the_clique_of_overlapping_spans_is_the_busiest_hour(seed):
    chance = np.random.default_rng(seed)
    begin = chance.integers(0, 200, 150)
    end = begin + chance.integers(1, 80, 150)
    graph = (begin[:, None] < end) & (begin < end[:, None]) & ~np.eye(150, dtype=bool)
    clique = largest_clique(graph.astype(np.uint8).ravel())
    assert graph[np.ix_(clique, clique)].sum() == len(clique) * (len(clique) - 1)
    assert len(clique) == max(((begin <= hour) & (hour < end)).sum() for hour in begin)
