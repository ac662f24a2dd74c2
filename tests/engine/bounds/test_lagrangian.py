import itertools

import numpy as np

from hybrid.engine.bounds.lagrangian.selection_bound import SelectionBound
from hybrid.engine.stage_one.interchange import Interchange

from .networks import read_networks

COUNT = 250


def markets(seeds):
    return (read for read in read_networks(seeds) if read.master.lagrangian and len(read.costs))


def settled(master):
    while master.multipliers is None:
        master.seek_multipliers(10**6)
    return master.multipliers


def test_the_multipliers_bound_all_selections_and_often_meet_the_optimum(seeds):
    gaps = []
    for read in markets(seeds(COUNT)):
        multipliers = settled(read.master)
        read.assert_holds(read.master.lagrangian.row_of(multipliers.of_demands, multipliers.net))
        gaps.append(read.costs.min() - read.incumbent.bound)
    assert min(gaps) == 0
    assert gaps.count(0) > len(gaps) / 4 > COUNT / 20


def test_a_selections_bound_row_and_ruled_out_options_keep_every_solution(seeds):
    exact = ruled_out = 0
    for read in markets(seeds(COUNT)):
        selection_bound, cutoffs = (
            SelectionBound(read.master.lagrangian),
            (read.incumbent.cutoff, int(np.median(read.costs)) + 1),
        )
        for (_, values, has_it), cutoff in itertools.product(read.selections(), cutoffs):
            appraisal = selection_bound.bound_with_cut(values, cutoff)
            read.assert_holds(appraisal.row)
            assert (read.costs[has_it] >= appraisal.bound).all()
            exact += appraisal.bound in read.costs[has_it]
            literals = selection_bound.ruled_out(cutoff)
            assert (read.values[has_it & (read.costs < cutoff)][:, literals >> 1] != literals & 1).all()
            ruled_out += appraisal.bound < cutoff and len(literals)
    assert min(exact, ruled_out) > COUNT / 2


def test_a_demand_that_may_go_unmet_has_a_multiplier_too(seeds):
    optional = [
        read
        for read in markets(seeds(COUNT))
        if read.master.lagrangian.max_multiplier.min() < read.master.lagrangian.cost.max()
    ]
    for read in optional:
        settled(read.master)
    assert sum(read.incumbent.bound == read.costs.min() for read in optional) > COUNT / 100


def test_a_selection_that_leaves_a_supplier_open_gets_no_multiplier():
    read = next(markets(range(COUNT)))
    assert (
        SelectionBound(read.master.lagrangian).bound_with_cut(read.master.root().values, read.incumbent.cutoff) is None
    )


def test_annealing_keeps_its_sums_and_keeps_only_true_bounds():
    found_best = []
    for read in markets(range(150)):
        lagrangian, multipliers = read.master.lagrangian, settled(read.master)
        walk, gap = Interchange(lagrangian, 1), int(lagrangian.max_multiplier.max()) // 10 + 1
        walk.guide(multipliers.of_demands, multipliers.net, lagrangian.value_below(read.incumbent.cutoff), gap)
        walk.start(multipliers.selections[0])
        for _ in range(5):
            walk.run(100_000, gap)
            walk.check()
        costs = []
        for value, opened in walk.take():
            selection = lagrangian.selection_of(opened)
            costs += (own := read.costs[(read.values[:, selection >> 1] != selection & 1).all(axis=1)].tolist())
            assert min(own, default=lagrangian.cutoff) >= lagrangian.bound_of(value)
        found_best.append(read.costs.min() in costs)
    assert np.mean(found_best) > 0.9
