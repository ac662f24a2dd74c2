from collections import Counter

from hybrid.core.context import Clock
from hybrid.engine.bounds.benders import DualCuts

from .networks import read_networks, solutions_of

COUNT = 120


def test_a_cut_keeps_every_solution_and_shows_its_own_selections_bound(seeds):
    kinds = Counter()
    for read in read_networks(seeds(COUNT)):
        cuts, cutoff = DualCuts(read.master.root(), Clock(1e9)), read.incumbent.cutoff
        for selection, values, has_it in read.selections():
            bound, row, _ = cuts.appraise(selection, cutoff, 10**9)
            assert (read.costs[has_it] >= bound).all()
            if row is None:
                continue
            kinds["cost" if row.cost_weight else "feasibility"] += 1
            rows = row.derivation.rows
            read.assert_holds(row, *solutions_of(read.system, None if rows is None else rows.tolist()))
            assert row.nogood(values, bound) is not None or row.unit > 1
    assert min(kinds["cost"], kinds["feasibility"]) > COUNT
