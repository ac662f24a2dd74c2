"""Conflict-driven clause learning (CDCL), with VSIDS, phase saving, assumptions, and Glucose's restarts by glue."""

from enum import Enum

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstFlags, ConstInts, Doubles, Flags, Ints, Long, Longs
from cython.cimports.hybrid.engine.propagation.watched import WatchedPropagator

from ...core.arrays import Indices, Values
from ...core.form import NormalForm

GLUE = cython.declare(cython.int, 1)  # as in the pool of Watcher
BODY = cython.declare(cython.int, 6)
NONE = cython.declare(cython.int, -1)
ASSUMED = cython.declare(cython.int, 1)  # the one level that holds all assumptions
DECAY = cython.declare(cython.double, 0.95)  # of the activities, per conflict
RESTART_GAP = cython.declare(cython.int, 30)  # conflicts at least
RESTART_MARGIN = cython.declare(cython.double, 1.1)  # by which recent glue must exceed its long mean
GLUE_CLASSES = cython.declare(cython.int, 64)
FIRST_LEARNED = 2000  # clauses kept before the first deletion; each deletion allows 300 more
MAX_ROOM = 4_000_000  # words of learned clauses: 16 MB, however long the search runs


class LearnerStatus(Enum):
    PAUSED = 0
    SOLVED = 1
    CORE = 2  # the assumptions fail
    REFUTED = 3  # and so does everything else


# The same as C integers, for code that runs without the GIL.
PAUSED = cython.declare(cython.int, LearnerStatus.PAUSED.value)
SOLVED = cython.declare(cython.int, LearnerStatus.SOLVED.value)
CORE = cython.declare(cython.int, LearnerStatus.CORE.value)
REFUTED = cython.declare(cython.int, LearnerStatus.REFUTED.value)


class Learner(WatchedPropagator):
    """Learns the first unique implication point of each conflict, and branches on the most active variable."""

    def __init__(self, form: NormalForm, spare: int = 0) -> None:
        capacity = form.variables + spare
        self.phase: Flags = np.ones(capacity, np.uint8)  # the sign bit of the literal to try first
        np.asarray(self.phase)[: form.variables] = form.cost[1::2] == 0
        self.activity: Doubles = np.zeros(capacity)
        np.asarray(self.activity)[: form.variables] = 1e-3 * form.absolute_cost / form.absolute_cost.max(initial=1)
        self.heap: Ints = np.empty(capacity, np.int32)
        self.heap_place: Ints = np.full(capacity, -1, np.int32)
        self.heap_size: cython.int = 0
        super().__init__(form, spare, min(MAX_ROOM, 50_000 + 2000 * form.variables))
        self.bump: cython.double = 1
        self.seen: Flags = np.zeros(capacity, np.uint8)
        self.marked: Ints = np.empty(capacity + 1, np.int32)
        self.level_stamp: Longs = np.full(capacity + 3, -1, np.int64)
        self.glue_count: Ints = np.zeros(GLUE_CLASSES, np.int32)
        self.assumption: ConstInts = np.empty(0, np.int32)
        self.assumed: cython.int = 0
        self.core_size: cython.int = 0  # how many of `marked` are the core
        self.exclusion: Ints = np.empty(capacity + 1, np.int32)  # the latest clauses of `exclude`, as a stack
        self.exclusions: cython.int = 0
        self.conflicts: Long = 0
        self.restarted_at: Long = 0
        self.recent_glue: cython.double = 0
        self.usual_glue: cython.double = 0
        self.learned: cython.int = 0
        self.max_learned: cython.int = FIRST_LEARNED
        for variable in range(form.variables):
            self.enqueue(variable)

    def new_variable(self) -> int:
        """Take one of the spare variables into use, and return it."""
        if self.variables == len(self.phase):
            raise MemoryError
        self.enqueue(self.variables)
        self.variables += 1
        return self.variables - 1

    def prefer(self, values: ConstFlags) -> None:
        """Start again, and try these values first."""
        self.backtrack(min(self.level, ASSUMED))
        np.asarray(self.phase)[: len(values)] = np.asarray(values) ^ 1

    def assume(self, literals: ConstInts) -> None:
        """Search only where these hold, from now on."""
        self.backtrack(0)
        self.assumption = literals

    def run(self, ticks: Long) -> LearnerStatus:
        limit = self.ticks + ticks
        with cython.nogil:
            status = self.search(limit)
        return LearnerStatus(status)

    def solution(self) -> Values:
        """Return the values after the ending SOLVED, those of the spare variables in use included."""
        return np.asarray(self.truth)[0 : 2 * self.variables : 2].astype(np.uint8)

    def core(self) -> Indices:
        """Return assumptions that cannot all hold, after the ending CORE."""
        return np.asarray(self.marked)[: self.core_size].astype(np.int32)

    def exclude(self, is_listed: ConstFlags) -> None:
        """Block the last solution's values of the listed variables, by a clause of those that imply the others."""
        count: cython.int = 0
        has_strayed: cython.bint = False  # whether a variable that is not listed has been decided
        for place in range(self.level_start[ASSUMED], self.depth):
            variable = self.trail[place] >> 1
            follows: cython.bint = self.reason[variable] != NONE and (not has_strayed or self.is_redundant(variable))
            self.seen[variable] = follows or is_listed[variable]
            has_strayed = has_strayed or not self.seen[variable]
            if is_listed[variable] and not follows:
                self.marked[count] = self.trail[place] ^ 1
                count += 1
        for place in range(self.level_start[ASSUMED], self.depth):
            self.seen[self.trail[place] >> 1] = False
        self.retire_subsumed(count)
        self.add_blocking_clause(np.asarray(self.marked)[:count][::-1].copy())

    def retire_subsumed(self, count: cython.int) -> None:
        """Mark for deletion the blocking clauses that the new one subsumes, as at the end of a branch."""
        for index in range(count):
            self.seen[self.marked[index] >> 1] = True
        while self.exclusions:
            clause: cython.int = self.exclusion[self.exclusions - 1]
            shared: cython.int = 0
            for place in range(clause + BODY, clause + BODY + self.pool[clause]):
                shared += self.seen[self.pool[place] >> 1] and self.truth[self.pool[place]] == 0
            if shared < count:
                break
            self.exclusions -= 1
            self.pool[clause + GLUE] = GLUE_CLASSES - 1
            self.glue_count[GLUE_CLASSES - 1] += 1
            self.learned += 1
        for index in range(count):
            self.seen[self.marked[index] >> 1] = False

    def add_blocking_clause(self, clause: ConstInts) -> None:
        """Add a violated clause for good, its latest literal first, and backjump only as far as it needs.

        A restart would visit all earlier blocking clauses again.
        """
        if len(clause) < 2:
            self.add_clause(clause)
            return
        last, before = self.level_of[clause[0] >> 1], self.level_of[clause[1] >> 1]
        self.backtrack(min(before, last - 1))
        self.reserve(len(clause))
        for index in range(len(clause)):
            self.pool[self.pool_size + BODY + index] = clause[index]
        reason = self.attach(len(clause), 0, NONE)
        self.exclusion[self.exclusions] = reason
        self.exclusions = (self.exclusions + 1) % len(self.exclusion)
        if before < last:
            self.assign(clause[0], reason)

    def search(self, limit: Long) -> cython.int:
        while not self.refuted:
            conflict = self.propagate()
            if conflict != NONE:
                if self.level == 0:
                    self.refuted = True
                elif self.level == ASSUMED:
                    return self.analyse_final(conflict, NONE)
                elif self.is_full():  # conflicts can follow each other without a decision between
                    self.backtrack(0)
                else:
                    self.learn(conflict)
                    if self.ticks >= limit:
                        return PAUSED
            elif self.ticks >= limit:
                return PAUSED
            elif self.learned >= self.max_learned or self.is_full():
                if self.level:
                    self.backtrack(0)
                else:
                    self.reduce_database()
            elif self.level == 0:
                self.open_level()
                self.assumed = 0
            elif self.assumed < len(self.assumption):
                literal = self.assumption[self.assumed]
                self.assumed += 1
                if self.truth[literal] == 0:
                    return self.analyse_final(NONE, literal)
                if self.truth[literal] < 0:
                    self.assign(literal, NONE)
            elif (
                self.conflicts - self.restarted_at >= RESTART_GAP
                and self.recent_glue > RESTART_MARGIN * self.usual_glue
            ):
                self.restarted_at = self.conflicts
                self.backtrack(ASSUMED)
            elif not self.decide():
                return SOLVED
        return REFUTED

    def is_full(self) -> cython.bint:
        return self.pool_size + self.variables + BODY >= len(self.pool)

    def decide(self) -> cython.bint:
        while self.heap_size and self.depth < self.variables:
            variable = self.dequeue()
            if self.truth[2 * variable] < 0:
                self.open_level()
                self.assign(2 * variable + self.phase[variable], NONE)
                return True
        return False

    def learn(self, conflict: cython.int) -> cython.void:
        """Resolve back to one literal of this level, go back to where the clause forces it, and force it."""
        open_count: cython.int = 0
        size: cython.int = 1  # the clause grows in `marked`, whose first place is kept for that literal
        place: cython.int = self.depth
        variable: cython.int = NONE
        while True:
            for index in range(self.explain(conflict, variable)):
                other = self.cause[index] >> 1
                if not self.seen[other] and self.level_of[other]:
                    self.seen[other] = True
                    self.bump_activity(other)
                    if self.level_of[other] == self.level:
                        open_count += 1
                    else:
                        self.marked[size] = self.cause[index]
                        size += 1
            place -= 1
            while not self.seen[self.trail[place] >> 1]:
                place -= 1
            variable = self.trail[place] >> 1
            self.seen[variable] = False
            conflict = self.reason[variable]
            open_count -= 1
            if open_count == 0:
                break
        self.marked[0] = self.trail[place] ^ 1
        self.record(size)

    def record(self, marked: cython.int) -> cython.void:
        body = self.pool_size + BODY
        size: cython.int = 1
        glue: cython.int = 1
        self.conflicts += 1
        self.pool[body] = self.marked[0]
        for index in range(1, marked):
            literal = self.marked[index]
            if not self.is_redundant(literal >> 1):
                level = self.level_of[literal >> 1]
                glue += self.level_stamp[level] != self.conflicts
                self.level_stamp[level] = self.conflicts
                self.pool[body + size] = literal
                if level > self.level_of[self.pool[body + 1] >> 1]:  # the latest is watched
                    self.pool[body + size], self.pool[body + 1] = self.pool[body + 1], literal
                size += 1
        for index in range(1, marked):
            self.seen[self.marked[index] >> 1] = False
        self.bump /= DECAY
        self.recent_glue += (glue - self.recent_glue) / 32
        self.usual_glue += (glue - self.usual_glue) / min(self.conflicts, 8192)
        if size == 1:
            self.backtrack(0)
            self.assign(self.marked[0], NONE)
            return
        self.backtrack(self.level_of[self.pool[body + 1] >> 1])
        glue = min(glue, GLUE_CLASSES - 1)
        self.glue_count[glue] += 1
        self.learned += 1
        self.assign(self.marked[0], self.attach(size, glue, NONE))

    def is_redundant(self, variable: cython.int) -> cython.bint:
        """Whether the clause's other literals force this one false anyway."""
        reason = self.reason[variable]
        if reason == NONE or (reason < 0 and self.start[NONE - reason] - self.start[NONE - 1 - reason] > 64):
            return False
        for index in range(self.explain(reason, variable)):
            if not self.seen[self.cause[index] >> 1] and self.level_of[self.cause[index] >> 1]:
                return False
        return True

    def analyse_final(self, conflict: cython.int, failed: cython.int) -> cython.int:
        """Trace a conflict, or an assumption that is already false, back to the assumptions behind it."""
        self.core_size = 0
        if failed == NONE:
            self.mark_causes(conflict, NONE)
        else:
            self.marked[0] = failed
            self.core_size = 1
            self.seen[failed >> 1] = self.level_of[failed >> 1] > 0
        for place in range(self.depth - 1, self.level_start[ASSUMED] - 1, -1):
            variable = self.trail[place] >> 1
            if self.seen[variable]:
                self.seen[variable] = False
                if self.reason[variable] == NONE:
                    self.marked[self.core_size] = self.trail[place]
                    self.core_size += 1
                else:
                    self.mark_causes(self.reason[variable], variable)
        self.backtrack(0)
        return CORE

    def mark_causes(self, reason: cython.int, variable: cython.int) -> cython.void:
        for index in range(self.explain(reason, variable)):
            self.seen[self.cause[index] >> 1] = self.level_of[self.cause[index] >> 1] > 0

    def reduce_database(self) -> cython.void:
        """Forget the worse half of the learned clauses, by glue and then by age; or all, if that frees too little."""
        glue: cython.int = 1
        kept: cython.int = self.glue_count[1]
        while glue < GLUE_CLASSES - 1 and 2 * kept < self.learned:
            glue += 1
            kept += self.glue_count[glue]
        is_full: cython.bint = self.learned < self.max_learned
        before, self.exclusions = self.pool_size, 0  # the clauses move
        self.learned = self.forget(glue, before - (before - self.first_learned()) // 2)
        if is_full and self.pool_size + 2 * self.variables + 2 * BODY >= len(self.pool):
            self.learned = self.forget(0, 0)
        self.max_learned = max(self.max_learned, self.learned) + 300 * (not is_full)
        self.first_learned()

    def first_learned(self) -> cython.int:
        """Count the clauses of each glue afresh, and return where the first learned one stands."""
        first: cython.int = self.pool_size
        clause: cython.int = 0
        for glue in range(GLUE_CLASSES):
            self.glue_count[glue] = 0
        while clause < self.pool_size:
            self.glue_count[self.pool[clause + GLUE]] += 1
            if self.pool[clause + GLUE]:
                first = min(first, clause)
            clause += BODY + self.pool[clause]
        return first

    def on_unassign(self, literal: cython.int) -> cython.void:
        self.phase[literal >> 1] = literal & 1
        self.enqueue(literal >> 1)

    def bump_activity(self, variable: cython.int) -> cython.void:
        self.activity[variable] += self.bump
        self.ticks += 8
        if self.bump > 1e100:
            for other in range(self.variables):
                self.activity[other] *= 1e-100
            self.bump *= 1e-100
        if self.heap_place[variable] >= 0:
            self.sift_up(variable, self.heap_place[variable])

    def enqueue(self, variable: cython.int) -> cython.void:
        if self.heap_place[variable] < 0:
            self.heap_size += 1
            self.sift_up(variable, self.heap_size - 1)

    def sift_up(self, variable: cython.int, place: cython.int) -> cython.void:
        while place and self.activity[self.heap[(place - 1) >> 1]] < self.activity[variable]:
            self.put(self.heap[(place - 1) >> 1], place)
            place = (place - 1) >> 1
        self.put(variable, place)

    def dequeue(self) -> cython.int:
        top = self.heap[0]
        place: cython.int = 0
        self.heap_size -= 1
        self.ticks += 20
        last = self.heap[self.heap_size]
        while 2 * place + 1 < self.heap_size:
            child: cython.int = 2 * place + 1
            if child + 1 < self.heap_size and self.activity[self.heap[child + 1]] > self.activity[self.heap[child]]:
                child += 1
            if self.activity[self.heap[child]] <= self.activity[last]:
                break
            self.put(self.heap[child], place)
            place = child
        self.put(last, place)
        self.heap_place[top] = -1
        return top

    def put(self, variable: cython.int, place: cython.int) -> cython.void:
        self.heap[place] = variable
        self.heap_place[variable] = place
