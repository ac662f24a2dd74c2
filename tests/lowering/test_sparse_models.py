"""Sparse models against brute force: their optima, all their solutions, and their explanations."""

import itertools
import random

import hybrid

from ..sparse import SparseCase


def check_optimum(seed):
    case = SparseCase(seed)
    (model, things, fix), truth = case.model(), case.solutions()
    result = model.solve(fix=fix, workers=1)
    assert result.status == ("infeasible" if not truth else "optimal" if case.cost or case.wish else "feasible")
    if truth:
        assert truth[tuple(result[things])] == (result.objective or 0) == min(truth.values())
    if seed % 4 == 0:
        listed = [result[things[4]] for result in model.solutions([things[4]], fix=fix, workers=1) if result]
        assert sorted(listed) == sorted({point[4] for point in truth})


def test_the_optimum_and_the_values_of_an_integer_are_those_of_brute_force(seeds):
    for seed in seeds(400):
        check_optimum(seed)


def check_changed(seed):
    """A rule is softened and then removed, and the soft rules are ranked after the cost."""
    case = SparseCase(seed, rules=(2, 3))
    model, _, fix = case.model()
    model.solve(fix=fix, workers=1)
    model.soften("rule 0", seed % 2, once=True)
    hard, others = case.values(case.rules["rule 0"]), case.solutions([*list(case.rules)[1:], "wish"])
    holds = dict(zip(case.points, hard, strict=True))
    softened = [cost + seed % 2 * (not holds[point]) for point, cost in others.items() if holds[point] is not None]
    assert model.solve(fix=fix, workers=1).objective == min(softened, default=None)
    model.remove("rule 0")
    result = model.solve(fix=fix, workers=1)
    assert (result.objective or 0 if result else None) == min(others.values(), default=None)


def test_a_changed_rule_takes_its_lookups_along(seeds):
    for seed in seeds(100):
        check_changed(seed)


def assert_explains(explanation, has_solution):
    assert (explanation.status, explanation.minimal) == ("infeasible", True)
    assert not has_solution(explanation.rows)
    for name in explanation.rows:
        assert has_solution([other for other in explanation.rows if other != name]), name


def check_explanation(seed):
    """Whether there was anything to explain."""
    case = SparseCase(seed, rules=(3, 4, 6))
    if case.solutions():
        return False
    model, _, fix = case.model()
    assert not case.solutions(model.solve(fix=fix, workers=1).proof_rows)
    assert_explains(model.explain(fix=fix), case.solutions)
    return True


def test_an_explanation_conflicts_and_has_no_rule_to_spare(seeds):
    assert sum(map(check_explanation, seeds(400))) > 80


def check_explanation_of_flags(seed):
    """Rules on three members who may sit at two tables in two rounds, where encodings like to lean on each other."""
    chance, model = random.Random(seed), hybrid.Model()
    seats = model.bools("seat", 3, 2, 2)

    def some(least, most):
        return chance.sample(range(12), chance.randint(least, most))

    def count(places):
        return " + ".join(f"s[{at}]" for at in places)

    rules = {f"one table {at}": f"{count([at, at + 1])} <= 1" for at in range(0, 12, 2) if chance.random() < 0.7}
    for at in range(2):
        one, other = (count(chance.choice([some(2, 5), [own := 2 * chance.randrange(6), own + 1]])) for _ in range(2))
        choices = f"max_of({one}, {other}) >= 2", f"({one} >= 2) | ({other} >= 3)", f"{count(some(8, 12))} >= 7"
        rules[f"need {at}"] = chance.choice(choices)
    for name, source in rules.items():
        model.add(eval(source, {"max_of": hybrid.max_of, "s": seats.ravel()}), name)
    model.limit_meetings(seats, at_most := chance.randrange(2), name="mix")
    meetings = (" + ".join(f"s[{a + at}] * s[{b + at}]" for at in range(4)) for a, b in ((0, 4), (0, 8), (4, 8)))
    rules["mix"] = f"max_of({', '.join(meetings)}) <= {at_most}"

    def has_solution(names):
        holds = eval("lambda s: " + " and ".join([*(f"({rules[name]})" for name in names), "True"]), {"max_of": max})
        return any(map(holds, itertools.product((0, 1), repeat=12)))

    if has_solution(rules):
        return False
    assert not has_solution(model.solve(workers=1).proof_rows)
    assert_explains(model.explain(), has_solution)
    return True


def test_an_explanation_names_the_rules_that_an_encoding_leans_on(seeds):
    assert sum(map(check_explanation_of_flags, seeds(100))) > 20
