"""The converse of verification: after each step of the lowering, every solution is left, or one that is as good.

An integer that is not pinned may lose values. So for each value of the 0-1 variables and the pinned integers, the least
cost must stay the same.
"""

from collections import Counter

import numpy as np
import pytest

from hybrid.lowering import steps
from hybrid.lowering.digits import Digits
from hybrid.lowering.mapping import Auxiliaries
from hybrid.lowering.row_objects import all_rows
from hybrid.modelling.statement import Point
from hybrid.modelling.sums import Sum

from ..sparse import FLAGS, INTEGERS, SparseCase

REWRITINGS = (
    "refuse_lost_values flatten_conjunctions bound_integers tighten charge_soft_constraints substitute_defined".split()
)
SAMPLED = 2  # of the 16 values of the 0-1 variables


class Watch:
    """Stands between the steps, and compares what each leaves with the truth."""

    def __init__(self, monkeypatch):
        self.checked = Counter()
        for name in REWRITINGS:
            monkeypatch.setattr(steps, name, self._then(name, self._cost_in_draft))
        monkeypatch.setattr(steps, "Encodings", self._then("Encodings", self._cost_in_encodings))
        for name in ("_encode", "write_meetings"):
            monkeypatch.setattr(steps, name, self._then(name, self._cost_in_program))

    def lower(self, seed):
        case = SparseCase(seed)
        (model, things, fix), truth = case.model(), case.solutions()
        self._pinned = [at for at in range(len(FLAGS), len(things)) if seed >> at & 1]
        flags = sorted({point[: len(FLAGS)] for point in truth})
        sample = case.chance.sample(flags, min(len(flags), SAMPLED))
        self._truth = {point: cost for point, cost in truth.items() if point[: len(FLAGS)] in sample}
        problem = model._request(fix, [things[at]._sum().atoms[0] for at in self._pinned]).problem()
        self._compare("rounding", lambda point: _cost_in_system(problem, point))

    def _then(self, name, cost_at):
        step = getattr(steps, name)

        def watched(*arguments):
            outcome = step(*arguments)
            self._draft = getattr(arguments[0], "draft", arguments[0])
            if name == "Encodings":
                self._program, self._encodings = arguments[1], outcome
            self._compare(name, cost_at)
            return outcome

        return watched

    def _compare(self, step, cost_at):
        """`cost_at` is None for a solution that is lost."""
        before, after = {}, {}
        for point, cost in sorted(self._truth.items(), key=lambda own: own[1]):
            key = point[: len(FLAGS)], *(point[at] for at in self._pinned)
            if before.setdefault(key, cost) == cost and key not in after:
                integers = dict(zip(INTEGERS, point[len(FLAGS) :], strict=True))
                if (left := cost_at(Point(np.array(point[: len(FLAGS)], np.uint8), integers))) is not None:
                    after[key] = left
        assert after == before, f"after {step}"
        self.checked[step] += len(before)

    def _cost_in_draft(self, point):
        draft = self._draft
        values, graph, integers = point.valuation(draft.graph), draft.graph, draft.statement.integers
        ranges = {atom: graph.range(atom) for atom in (*draft.atoms, *integers.values())}
        if any(values[atom] != point.integers[name] for name, atom in integers.items()):  # it has been substituted
            return None
        if any(not least <= values[atom] <= most for atom, (least, most) in ranges.items()):
            return None
        if not all(values.holds(code) for code, _ in draft.constraints):
            return None
        penalty = sum(rule.weight for rule in draft.soft if not values.holds(rule.code))
        return self._plain_cost(point) + values.of(draft.objective) + penalty

    def _cost_in_encodings(self, point):
        atoms = self._draft.statement.integers.items()
        is_left = all(
            point.integers[name] in self._encodings.values.get(atom, [point.integers[name]]) for name, atom in atoms
        )
        return self._cost_in_draft(point) if is_left else None

    def _cost_in_program(self, point):
        if self._cost_in_encodings(point) is None:
            return None
        auxiliary = Auxiliaries(self._draft, self._program, self._encodings, Digits(self._program))
        columns = auxiliary.digits.read(auxiliary.encode(point))
        del self._encodings.decision_of  # alike decisions are yet to be merged

        def value(total):
            return total.constant + sum(factor * columns[column] for column, factor in total.terms)

        if any(value(total) < 0 or (is_equality and value(total)) for total, _, is_equality in all_rows(self._program)):
            return None
        return self._plain_cost(point) + value(self._program.objective)

    def _plain_cost(self, point):
        """What the steps do not see: the objective's 0-1 terms, and the soft rows that are plain."""
        statement = self._draft.statement
        missed = sum(cost for row, cost in statement.judge(point).missed.items() if row not in statement.rows.rules)
        return point.valuation(statement.graph).of(Sum.of(statement.objective_variables, statement.constant)) + missed


def _cost_in_system(problem, point):
    violated, cost = problem.system.evaluate(problem.encoded(point))
    return None if len(violated) else cost


def test_each_step_leaves_every_solution_or_one_as_good(seeds, monkeypatch):
    watch = Watch(monkeypatch)
    for seed in seeds(200):
        watch.lower(seed)
    assert min(watch.checked[step] for step in (*REWRITINGS, "Encodings", "_encode", "rounding")) > 500


def test_a_step_that_loses_a_value_is_named(monkeypatch):
    def too_eager(draft):
        for atom in draft.statement.integers.values():
            draft.graph.narrow(atom, draft.graph.range(atom)[0], draft.graph.range(atom)[1] - 1)

    monkeypatch.setattr(steps, "tighten", too_eager)
    with pytest.raises(AssertionError, match="after tighten"):
        list(map(Watch(monkeypatch).lower, range(20)))
