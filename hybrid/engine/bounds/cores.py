"""Core-guided search, by the OLL algorithm (Andres, Kaufmann, Matheis and Schaub, 2012).

It assumes that no costly literal is true. Each unsatisfiable core of those assumptions raises the lower bound.
"""

from __future__ import annotations

import numpy as np

from ...core.arrays import Indices
from ...core.form import NormalForm
from ..incumbent import Incumbent
from .learner import Learner, LearnerStatus

METHOD = "cores of the objective"
CALL_TICKS = 15_000  # Python's part of each call of the learner
CLAUSE_TICKS = 1000  # and of adding a clause
SHRINK_TICKS = 30_000  # for each try to drop a member of a core
MAX_SHRUNK = 40  # a larger core is only trimmed
MAX_CLAUSES = 1_000_000  # of counters; with the spare variables, this keeps the memory flat
STRATUM = 4  # each next stratum takes in the weights down to this part of the heaviest left


class _Counter:
    """A totalizer, built only as far as it is read: `at_least(k)` is true wherever k of its literals are."""

    def __init__(self, search: CoreSearch, literals: list[int]) -> None:
        self.size = len(literals)
        self._search = search
        self._outputs = literals[:1] if self.size == 1 else []
        half = self.size // 2
        self._parts = [_Counter(search, part) for part in (literals[:half], literals[half:])] if half else []

    def at_least(self, count: int) -> int:
        while len(self._outputs) < count:
            total, (left, right) = len(self._outputs) + 1, self._parts
            output = 2 * self._search.learner.new_variable()
            for own in range(max(total - right.size, 0), min(total, left.size) + 1):
                shares = ((left, own), (right, total - own))
                self._search.add([output, *(part.at_least(share) ^ 1 for part, share in shares if share)])
            self._outputs.append(output)
        return self._outputs[count - 1]


class CoreSearch:
    """OLL, with strata and hardening. A solution costs at least the bound plus its true literals' weights."""

    def __init__(self, form: NormalForm, learner: Learner, incumbent: Incumbent) -> None:
        self.learner = learner
        self._form = form
        self._incumbent = incumbent
        self._bound = form.offset
        costly = np.flatnonzero(form.cost)
        self._weight: dict[int, int] = dict(zip(costly.tolist(), form.cost[costly].tolist(), strict=True))
        self._counted: dict[int, tuple[_Counter, int]] = {}  # what each counter's literal says
        self._waiting: list[tuple[list[int], int]] = []  # cores get their counters once no more are disjoint
        self._least = max(self._weight.values(), default=0) // STRATUM + 1
        self._overhead = self._clauses = 0
        self._assume()

    def advance(self, ticks: int) -> int | None:
        began = self._spent()
        try:
            while self._spent() - began < ticks and not self._incumbent.settled:
                self._overhead += CALL_TICKS
                status = self.learner.run(ticks)
                if status is LearnerStatus.REFUTED:
                    self._incumbent.prove(self._incumbent.cutoff, METHOD)
                elif status is LearnerStatus.CORE:
                    self._charge(self._shrunk(self.learner.core()))
                elif status is LearnerStatus.SOLVED:
                    self._go_deeper()
        except MemoryError:  # the counters have used up their room
            return None
        return self._spent() - began

    def add(self, clause: list[int]) -> None:
        self._overhead += CLAUSE_TICKS
        self._clauses += 1
        if self._clauses > MAX_CLAUSES:
            raise MemoryError
        self.learner.add_clause(np.array(clause, np.int32))

    def _spent(self) -> int:
        return int(self.learner.ticks) + self._overhead

    def _assume(self) -> None:
        literal, weight = (
            np.fromiter(part, np.int64, len(self._weight)) for part in (self._weight, self._weight.values())
        )
        self._overhead += 30 * len(literal)
        for hopeless in literal[weight >= self._incumbent.cutoff - self._bound].tolist():
            del self._weight[hopeless]
            self.add([hopeless ^ 1])
        selected = np.flatnonzero((weight >= self._least) & (weight < self._incumbent.cutoff - self._bound))
        self.learner.assume((literal[selected[np.argsort(-weight[selected], kind="stable")]] ^ 1).astype(np.int32))

    def _shrunk(self, core: Indices) -> Indices:
        """Return a core within this one, trimmed and minimised as far as short searches can."""
        needed = 0  # the first so many could not be dropped
        trims = 2
        while 1 < len(core) > needed and (trims or len(core) <= MAX_SHRUNK):
            self._overhead += CALL_TICKS
            self.learner.assume(core[::-1].copy() if trims else np.delete(core, needed))
            if self.learner.run(SHRINK_TICKS) is LearnerStatus.CORE:
                smaller = set(self.learner.core().tolist())
                kept = np.array([literal in smaller for literal in core.tolist()])
                core, needed = core[kept], int(kept[:needed].sum())
            else:
                needed += not trims
            trims = max(trims - 1, 0)
        return core

    def _charge(self, core: Indices) -> None:
        paid = (core ^ 1).tolist()
        if not paid:
            self.add([])
            return
        weight = min(self._weight[literal] for literal in paid)
        self._bound += weight
        self._incumbent.prove(self._bound, METHOD)
        for literal in paid:
            self._weight[literal] -= weight
            if not self._weight[literal]:
                del self._weight[literal]
        self.add(paid)
        self._waiting.append((paid, weight))
        self._assume()

    def _go_deeper(self) -> None:
        values = self.learner.solution()[: self._form.variables]
        self._incumbent.offer(values, self._form.evaluate(values)[1])
        self._overhead += 4 * self._form.size
        for paid, weight in self._waiting:
            beyond = [self._counted[literal] for literal in paid if literal in self._counted]
            for counter, count in [*beyond, (_Counter(self, paid), 1)]:
                if count < counter.size:
                    literal = counter.at_least(count + 1)
                    self._counted[literal] = counter, count + 1
                    self._weight[literal] = self._weight.get(literal, 0) + weight
        if not self._waiting:
            self._least = (
                max((weight for weight in self._weight.values() if weight < self._least), default=0) // STRATUM + 1
            )
        self._waiting = []
        self._assume()
