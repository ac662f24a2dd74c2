"""Learned clauses, cores, nogoods and cuts, each against brute force."""

import itertools

import numpy as np

from benchmarks import instances
from hybrid.core.arrays import UNSET
from hybrid.core.context import Clock, Context
from hybrid.engine.bounds import learner as learning
from hybrid.engine.bounds.cores import CoreSearch
from hybrid.engine.bounds.cuts import Separator
from hybrid.engine.bounds.learner import Learner, LearnerStatus
from hybrid.engine.bounds.relaxation import Relaxation
from hybrid.engine.bounds.symmetry_breaking import impose, lex_orders
from hybrid.engine.incumbent import Incumbent
from hybrid.engine.presolve.slack_variables import with_slack_variables
from hybrid.engine.propagation.residual import form_of
from hybrid.engine.stage_one.assumption_cores import CoreExtractor

from ...structured import solutions_of, structured_forms, truth_of

PLENTY = 10**9


def hard_forms(seeds):
    for form in structured_forms(seeds):
        if (form := with_slack_variables(form).form).variables <= 14:
            yield form, *solutions_of(form)


def some_literals(form, random):
    variables = random.permutation(form.variables)[: random.integers(1, 7)]
    return (2 * variables + random.integers(2, size=len(variables))).astype(np.int32)


def test_every_learned_clause_holds_for_all_solutions_below_the_cutoff(seeds):
    learned, random = 0, np.random.default_rng(0)
    for form, values, costs in hard_forms(seeds(540)):
        cutoff = int(np.quantile(costs, 0.1, method="lower")) + 1 if len(costs) else form.max_cost + 1
        learner, truth = Learner(form), truth_of(values[costs < cutoff])
        learner.cut_off(cutoff)
        for _ in range(6):
            learner.assume(some_literals(form, random)[:2])
            learner.run(PLENTY)
        learned += len(learner.learned_clauses())
        for clause in learner.learned_clauses():
            assert truth[:, clause].any(axis=1).all()
    assert learned > 500


def test_learned_clauses_stay_within_their_room(monkeypatch):
    monkeypatch.setattr(learning, "MAX_ROOM", 500)
    learner, most = Learner(form_of(instances.golfers(4, 4, 6).system())), 0
    for _ in range(300):
        assert learner.run(100_000) is LearnerStatus.PAUSED
        most = max(most, sum(len(clause) + 6 for clause in learner.learned_clauses() if len(clause) > 1))
    assert 250 < most <= 500 + 2 * (384 + 720) + 12  # the room, and the reserve for two clauses over all variables


def test_assumptions_end_in_a_solution_with_them_or_a_core_of_them(seeds):
    smaller, random = 0, np.random.default_rng(1)
    for form, values, _ in hard_forms(seeds(540)):
        learner, truth = Learner(form), truth_of(values)
        for _ in range(6):
            learner.assume(assumed := some_literals(form, random))
            status = learner.run(PLENTY)
            if status is LearnerStatus.SOLVED:
                assert form.evaluate(learner.solution())[0] == 0
                assert truth_of(learner.solution()[None])[0, assumed].all()
                continue
            core = learner.core() if status is LearnerStatus.CORE else assumed[:0]
            smaller += 0 < len(core) < len(assumed)
            assert set(core) <= set(assumed)
            assert not truth[:, core].all(axis=1).any()
    assert smaller > 500


def test_a_nogood_is_a_part_of_its_selection_that_holds_nothing_below_the_cutoff(seeds):
    smaller, random = 0, np.random.default_rng(2)
    for form, values, costs in hard_forms(seeds(540)):
        cutoff = int(costs.min(initial=form.max_cost)) + 1
        blamer, truth = (
            CoreExtractor(form, np.empty(0, np.int32), Context(Clock(np.inf), None)),
            truth_of(values[costs < cutoff]),
        )
        for selection in (some_literals(form, random) for _ in range(4)):
            if not truth[:, selection].all(axis=1).any():
                nogood = blamer.nogood(selection, cutoff, PLENTY, explains=False)
                smaller += len(nogood) < len(selection)
                assert set(nogood) <= set(selection)
                assert not truth[:, nogood].all(axis=1).any()
    assert smaller > 500


def test_cores_raise_the_bound_to_the_optimum_with_interchangeable_variables_in_order(seeds):
    ordered = 0
    for form, _, costs in hard_forms(seeds(540)):
        incumbent, learner, ordering = Incumbent(form), Learner(form, 1000), lex_orders(form)
        ordered += bool(ordering)
        for comparison in ordering:
            impose(learner, comparison)
        CoreSearch(form, learner, incumbent).advance(PLENTY)
        assert incumbent.settled
        assert ([incumbent.best.cost] if incumbent.best else []) == sorted(costs)[:1]
    assert ordered > 20


def test_no_cut_removes_a_solution(seeds):
    deep, random = {"row": 0, "clique": 0, "sum": 0}, np.random.default_rng(3)
    for form, values, _ in hard_forms(seeds(540)):
        relaxation, truth = Relaxation(form, Clock(np.inf)), truth_of(values)
        point = relaxation.solve_within(np.full(form.variables, UNSET, np.int8), 10_000).point
        if point is None:
            continue
        separator = Separator(form, point)
        multipliers = itertools.chain(relaxation.tableau_rows(point, 10), random.integers(0, 7, (3, form.rows)) / 6)
        kinds = separator.from_single_rows(), separator.cliques(), map(separator.from_multipliers, multipliers)
        for kind, cuts in zip(deep, map(list, kinds), strict=True):
            deep[kind] += len(separator.best(cuts, 100))
            for cut in filter(None, cuts):
                assert (truth[:, cut.literal] @ cut.coefficient >= cut.degree).all()
    assert min(deep.values()) > 20, deep
