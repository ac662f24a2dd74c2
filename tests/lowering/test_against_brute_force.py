"""Random models of every construct, against brute force on the same formulas in plain Python."""

import itertools
from collections import Counter

import pytest

import hybrid

from ..formulas import OURS, PLAIN, Formulas, TooCloseError, domains_for, points_of, real, things_in


def truth_for(seed):
    """For each solution: its cost, and the value of another expression."""
    truth, known = {}, {}
    hard, rest = ([compile(source, source, "eval") for source in part] for part in Formulas(seed).problem())

    def value(code, point):
        """Most formulas leave out some variables."""
        key = id(code), *map(point.get, code.co_names)
        return known[key] if key in known else known.setdefault(key, eval(code, PLAIN, point))

    for point in points_of(domains_for(seed)):
        if all(value(code, point) for code in hard):
            soft, amount, limit, cost, aside = (value(code, point) for code in rest)
            penalty = 3 * (not soft) + 2 * PLAIN["max_of"](real(amount) - limit, 0)
            truth[tuple(point.values())] = real(cost) + penalty, real(aside)
    return truth


def model_for(seed):
    model = hybrid.Model()
    things = things_in(model, domains_for(seed))
    hard, (soft, amount, limit, cost, aside) = (
        [eval(own, OURS, things) for own in part] for part in Formulas(seed).problem()
    )
    model.add(hard)
    model.add_soft(soft, 3, once=True)
    model.add_soft(amount <= limit, 2)
    model.minimize(cost)
    return model, list(things.values()), aside


def near(number, doubt=0):
    return pytest.approx(float(number.value), rel=1e-15, abs=1e-7 * float(max(number.doubt, doubt)))


def check(seed, **options):
    truth, (model, things, aside), found = truth_for(seed), model_for(seed), []
    result = model.solve(on_solution=found.append, workers=1 + seed % 2, **options)
    assert result.status == ("optimal" if truth else "infeasible")
    for each in found:
        cost, other = truth[tuple(each[things])]
        assert (each.objective, each[aside]) == (near(cost), near(other))
    if truth:
        best = min((cost for cost, _ in truth.values()), key=lambda cost: cost.value)
        doubt = max(cost.doubt for cost, _ in truth.values())
        assert result.objective == near(best, doubt)
        assert result.bound <= best.value + 1e-8 * best.doubt + 1e-15 * abs(best.value)
        assert not len(model.system().evaluate(result.solution.to_array())[0])
        point = list(truth)[seed % len(truth)]
        assert (
            model.solve(fix=dict(zip(things[1:], point[1:], strict=True)), principal=things[2], **options).status
            == "optimal"
        )
    else:
        assert set(model.explain().rows) <= set(result.proof_rows)


def test_the_optimum_and_every_value_are_those_of_plain_python(seeds):
    outcomes = Counter()
    for seed in seeds(96):
        try:
            check(seed)
            outcomes["checked"] += 1
        except TooCloseError:
            outcomes["too close to call"] += 1
        except hybrid.InputError as error:
            if "64 bits" not in str(error):
                raise
            outcomes["too large"] += 1
    assert outcomes["checked"] > outcomes.total() // 2


def has_simple_numbers(seed):
    return seed % 8 < 2


def check_other_uses(seed, folder):
    truth, (model, things, _) = truth_for(seed), model_for(seed)
    listed = [tuple(result[things[2:4]]) for result in model.solutions(things[2:4], workers=1) if result]
    assert sorted(listed) == sorted({point[2:4] for point in truth})
    best = min((float(cost.value) for cost, _ in truth.values()), default=None)
    for name in ("model.lp", "model.mps"):
        model.write(folder / name)
        assert hybrid.read(folder / name).solve(workers=1).objective == pytest.approx(best)


def test_models_of_simple_numbers_are_listed_and_written_whole(tmp_path, seeds):
    for seed in filter(has_simple_numbers, seeds(40)):
        check_other_uses(seed, tmp_path)


def check_ranked(seed):
    """The second hard rule is softened, and the cost, the soft rules and the other expression are three aims."""
    (first, second), (_, amount, limit, cost, aside) = Formulas(seed).problem()
    truth = {}
    for point in points_of(domains_for(seed)):
        holds, also, own, most, *aims = (
            eval(text, PLAIN, point) for text in (first, second, amount, limit, cost, aside)
        )
        if holds:
            penalty = 2 * PLAIN["max_of"](real(own) - most, 0) + 3 * (not also)
            truth[tuple(point.values())] = [penalty, *map(real, aims)][:: 1 if seed % 3 else -1]
    model = hybrid.Model()
    things = things_in(model, domains_for(seed))
    model.add(eval(first, OURS, things))
    model.soften(model.add(eval(second, OURS, things)), 3, once=True)
    model.soften(model.add(eval(f"{amount} <= {limit}", OURS, things)), 2)
    model.minimize_in_order(
        *[model.soft_cost, eval(cost, OURS, things), eval(aside, OURS, things)][:: 1 if seed % 3 else -1]
    )
    result = model.solve(workers=1)
    assert result.status == ("optimal" if truth else "infeasible")
    rivals = list(truth.values())
    for at, value in enumerate(result.objectives):
        doubt, best = max(own[at].doubt for own in rivals), min((own[at] for own in rivals), key=lambda own: own.value)
        assert value == near(best, doubt)
        rivals = [own for own in rivals if PLAIN["eq"](own[at], best)]


def test_ranked_aims_of_simple_numbers_are_those_of_plain_python(seeds):
    for seed in filter(has_simple_numbers, seeds(40)):
        check_ranked(seed)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_table_of_zeros_and_ones_on_two_integers_has_its_entries(sign):
    table = [[1, 0, 1], [0, 0, 1], [1, 1, 0]]
    for row, column in itertools.product(range(3), repeat=2):
        model = hybrid.Model()
        one, other, third = model.ints("at", 3, upper=2)
        model.add(hybrid.allowed([other, third], [(0, 1), (1, 2), (2, 0), (2, 2)]))  # so no two are chosen as one
        model.minimize(10 * (one != row) + 10 * (other != column) + sign * hybrid.lookup(table, one, other))
        result = model.solve()
        assert (result.status, result.objective) == ("optimal", sign * table[row][column])
