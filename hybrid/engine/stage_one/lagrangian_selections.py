"""Chooses selections by their Lagrangian bounds, and attempts those whose bounds are lowest."""

from __future__ import annotations

import random
import threading
from dataclasses import dataclass

from ...core.arrays import Indices, Values
from ...core.context import Context
from ..bounds.lagrangian.multipliers import Multipliers
from ..bounds.lagrangian.subproblem import LagrangianSubproblem
from ..incumbent import Incumbent
from ..stage_two.portfolio import STEP_TICKS
from .attempt import Attempt, Task
from .interchange import Interchange
from .master import MasterProblem
from .two_stage import FIRST_EFFORT, MAX_SEEN

NAME = "priced selections"
WALK_TICKS = 20_000_000  # of annealing from one start: some 40 ms
WALK_PASSES = 2000  # over the options, if that is longer: some ten selections that get multipliers of their own
TEMPERATURES = (0.03, 0.1, 0.015, 0.05, 0.3)  # in turn, as parts of the gap from the bound to the best selection's
FIRST_GAP = 50  # the part of the bound that is taken for that gap, before there is a selection
# Annealing's share of the work, while there are selections to attempt: as long as it finds better ones, and after.
FRUITFUL_SHARE, FRUITLESS_SHARE = 0.7, 0.2
GRACE = 8  # walks; it counts as fruitful for these, and for as many again as it took to find its best
MAX_PENDING = 64  # a lower rank would hardly ever have its turn
MAX_EFFORT = 32 * FIRST_EFFORT  # a longer attempt is made in parts, between which a better selection may come
RANK_POWER = 2  # the second best selection gets a quarter of the best one's effort, and so on
# The priority moves to these where annealing finds nothing to attempt, and where other rows refute what it finds.
IDLE_PRIORITY, MISLED_PRIORITY, SMOOTHING = 0.25, 0.02, 0.2


@dataclass(eq=False)
class _Pending:
    selection: Indices
    bound: int
    spent: int = 0


class Ranking:
    """The selections that may hold a better solution, by their bounds. The copies of the search share it."""

    def __init__(self, lagrangian: LagrangianSubproblem, incumbent: Incumbent) -> None:
        self.lagrangian, self.incumbent = lagrangian, incumbent
        self.best: tuple[int, Values] | None = None  # the lowest value so far, and its suppliers
        self.pending: list[_Pending] = []
        self.starts_tried = 0
        self._seen: set[bytes] = set()
        self._lock = threading.Lock()

    def add(self, found: list[tuple[int, Values]]) -> None:
        with self._lock:
            if len(self._seen) > MAX_SEEN:
                self._seen.clear()
            for value, opened in found:
                if self.best is None or value < self.best[0]:
                    self.best = value, opened
                if opened.tobytes() not in self._seen:
                    self._seen.add(opened.tobytes())
                    self.pending.append(_Pending(self.lagrangian.selection_of(opened), self.lagrangian.bound_of(value)))
            self._sort()

    def next_start(self, starts: list[Values]) -> Values | None:
        with self._lock:
            self.starts_tried += 1
            return starts[self.starts_tried - 1] if self.starts_tried <= len(starts) else None

    def next_attempt(self) -> tuple[_Pending, int] | None:
        """Return the selection that is due and the effort for it, or None if none is pending."""
        with self._lock:
            self._sort()
            if not self.pending:
                return None
            dues = [(own.spent + FIRST_EFFORT) * rank**RANK_POWER for rank, own in enumerate(self.pending, 1)]
            due = self.pending[dues.index(min(dues))]
            effort = min(due.spent + FIRST_EFFORT, MAX_EFFORT)
            due.spent += effort
            return due, effort

    def _sort(self) -> None:
        hopeful = (own for own in self.pending if own.bound < self.incumbent.cutoff)
        self.pending = sorted(hopeful, key=lambda own: own.bound)[:MAX_PENDING]


class LagrangianSelections:
    """Finds the multipliers, and bounds the selections that they chose. Then annealing and attempts take turns."""

    def __init__(self, ranking: Ranking, master: MasterProblem, attempt: Attempt, context: Context, seed: int) -> None:
        self.priority = 1.0
        self._ranking, self._master, self._attempt, self._context = ranking, master, attempt, context
        self._random = random.Random(seed)
        self._walk = Interchange(ranking.lagrangian, seed)
        self._walks = self._fruitful_walks = 0
        self._lead = 0.0  # of annealing over its share, in ticks

    def advance(self, ticks: int) -> int | None:
        multipliers = self._master.multipliers
        if multipliers is None:
            return self._master.seek_multipliers(ticks)
        share = FRUITFUL_SHARE if self._walks < 2 * self._fruitful_walks + GRACE else FRUITLESS_SHARE
        if self._lead > 0 and (due := self._ranking.next_attempt()):
            spent = self._try(*due)
            self._lead -= share * spent
        else:
            spent = self._seek_selections(multipliers)
            self._lead = min(self._lead, 0) + (1 - share) * spent
        return spent

    def _seek_selections(self, multipliers: Multipliers) -> int:
        ranking, lagrangian, walk = self._ranking, self._ranking.lagrangian, self._walk
        began, budget = walk.ticks, max(WALK_TICKS, WALK_PASSES * len(lagrangian.cost))
        limit = lagrangian.value_below(ranking.incumbent.cutoff)
        least = ranking.best[0] if ranking.best else multipliers.value + abs(multipliers.value) // FIRST_GAP
        gap = max(min(least, limit) - multipliers.value, int(lagrangian.scale), 1)
        walk.guide(multipliers.of_demands, multipliers.net, limit, gap)
        if ranking.starts_tried >= len(multipliers.selections):
            self._anneal(multipliers.selections, budget, gap)
        while walk.ticks < began + budget and (opened := ranking.next_start(multipliers.selections)) is not None:
            walk.start(opened, ranking.best[0] if ranking.best else limit)
            ranking.add(walk.take())
        return int(walk.ticks - began) + STEP_TICKS

    def _anneal(self, selections: list[Values], ticks: int, gap: int) -> None:
        ranking, walk = self._ranking, self._walk
        best, solution = ranking.best, ranking.incumbent.best
        starts = [self._random.choice(selections)]
        starts += [] if best is None else [best[1]]
        starts += [] if solution is None else [ranking.lagrangian.opened_by(solution.values)]
        walk.start(self._random.choice(starts) if self._walks or best is None else best[1])
        walk.run(ticks, gap * TEMPERATURES[self._walks % len(TEMPERATURES)])
        ranking.add(walk.take())
        self._walks += 1
        if ranking.best is not best:
            self._fruitful_walks = self._walks
        if not ranking.pending:
            self._move_priority_towards(IDLE_PRIORITY)

    def _try(self, pending: _Pending, effort: int) -> int:
        report = self._attempt(Task(pending.selection, effort, self._random.getrandbits(63)))
        is_refuted = report.cost is None and report.bound >= self._ranking.incumbent.cutoff
        self._context.count(selections=int(effort == FIRST_EFFORT), attempts=1, refuted=int(is_refuted))
        self._move_priority_towards(MISLED_PRIORITY if is_refuted else 1)
        pending.bound = max(pending.bound, report.bound)
        return report.ticks + STEP_TICKS

    def _move_priority_towards(self, priority: float) -> None:
        self.priority += SMOOTHING * (priority - self.priority)
