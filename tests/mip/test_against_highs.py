"""Each rule keeps the optimum of random programs, and gives values that the program accepts."""

import math
from collections import Counter

import pytest

from hybrid.errors import UnsupportedError
from hybrid.mip.answers import MipEnding, solve_linear

from . import programs

COUNT = 32
ENDINGS = {
    "kOptimal": {MipEnding.OPTIMAL},
    "kInfeasible": {MipEnding.INFEASIBLE},
    "kUnbounded": {MipEnding.UNBOUNDED},
    "kUnboundedOrInfeasible": {MipEnding.UNBOUNDED, MipEnding.INFEASIBLE},
}


def ending_of(kind, seed, time_limit=math.inf):
    """Whatever is claimed is checked."""
    problem = programs.Program(seed)
    kind(problem)
    status, optimum = programs.by_highs(problem)
    ending, result, values, _ = solve_linear(problem, {}, {"time_limit": time_limit, "workers": 1}, 0)
    if ending not in (MipEnding.UNPROVED, MipEnding.TIME_LIMIT) and status in ENDINGS:
        assert ending in ENDINGS[status], seed
    if values is not None:
        assert_accepted(problem, values)
        assert total(problem.objective, values) + problem.constant == pytest.approx(result.objective or 0, abs=1e-6)
    if status == "kOptimal" and result.bound is not None:
        assert (optimum - result.bound) * (-1 if problem.maximises else 1) > -1e-5, seed
        assert ending is not MipEnding.OPTIMAL or result.objective == pytest.approx(optimum, abs=1e-5), seed
    return ending


def total(terms, values):
    return sum(factor * values[name] for name, factor in terms.items())


def assert_accepted(problem, values):
    for name, column in problem.columns.items():
        assert column.lower - 1e-9 <= values[name] <= column.upper + 1e-9
        assert not (column.is_integer and values[name] % 1)
    for row in problem.rows:
        if row.only_if is None or values[row.only_if[0]] == row.only_if[1]:
            assert row.lower - 1e-6 <= total(row.terms, values) <= row.upper + 1e-6


@pytest.mark.parametrize("kind", "slacks pairs maxima indicators stocks idle products shares head_counts".split())
def test_what_a_rule_is_for_is_taken_and_proved(kind, seeds):
    endings = Counter(ending_of(getattr(programs, kind), seed) for seed in seeds(COUNT))
    assert endings.keys() <= {MipEnding.OPTIMAL, MipEnding.INFEASIBLE, MipEnding.UNBOUNDED}
    assert endings[MipEnding.OPTIMAL] > endings.total() / 2


@pytest.mark.parametrize("kind", [programs.anything, programs.near_shares])
def test_anything_else_is_right_or_refused(kind, seeds):
    causes, endings = [], []
    for seed in seeds(4 * COUNT):
        try:
            endings.append(ending_of(kind, seed))
        except UnsupportedError as error:
            causes.append(str(error))
    assert min(len(causes), len(endings)) > 0
    assert all("is continuous" in cause and "MIP solver" in cause for cause in causes)


def test_no_claim_rests_on_a_guess(seeds):
    endings = {ending_of(programs.anything_whole, seed, time_limit=2) for seed in seeds(COUNT)}
    assert {MipEnding.OPTIMAL, MipEnding.INFEASIBLE} <= endings
