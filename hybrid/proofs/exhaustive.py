"""Depth-first branch and bound, which settles small problems with a proof."""

import cython
import numpy as np
from cython.cimports.hybrid.core.views import Doubles, Flags, Ints, Long
from cython.cimports.hybrid.propagation.propagator import Propagator

from ..core.form import Values

PRICED_FIRST = 1e6  # an activity that conflicts hardly reach: the other variables mostly follow


@cython.final
@cython.cclass
class Exhaustive:
    """Searches everything below a propagator's present state. It can pause and resume.

    It branches on variables with a price, and then by their part in conflicts, cheaper value first.
    Restarts come at growing intervals, so the search still ends. Each solution lowers the propagator's cutoff.
    """

    state: Propagator
    activity: Doubles
    decision: Ints
    depth_before: Ints
    second_try: Flags
    best: Flags
    root: cython.int
    level: cython.int
    consistent: cython.bint
    conflicts: Long
    restart_at: Long
    found = cython.declare(cython.bint, visibility="readonly")
    best_cost = cython.declare(Long, visibility="readonly")

    def __init__(self, state: Propagator) -> None:
        self.state = state
        price = state.form.price
        self.activity = np.where(price, PRICED_FIRST + price / price.max(initial=1), 0.0)
        self.decision = np.empty(len(state.value), np.int32)
        self.depth_before = np.empty(len(state.value), np.int32)
        self.second_try = np.empty(len(state.value), np.uint8)
        self.best = np.empty(len(state.value), np.uint8)
        self.root = state.depth
        self.level = self.conflicts = self.best_cost = 0
        self.consistent = True
        self.found = False
        self.restart_at = 100

    def solution(self) -> Values:
        return np.array(self.best, np.uint8)

    def run(self, ticks: Long) -> bool:
        """Search for about this long. True means that nothing below the cutoff remains."""
        limit = self.state.ticks + ticks
        finished: cython.bint = False
        with cython.nogil:
            while not finished and self.state.ticks < limit:
                if self.consistent:
                    self._descend()
                else:
                    finished = not self._backtrack()
        return finished

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _descend(self) -> cython.void:
        literal = self._choose()
        if literal < 0:
            self._record()
            self.consistent = False
            return
        self.decision[self.level] = literal
        self.depth_before[self.level] = self.state.depth
        self.second_try[self.level] = False
        self.level += 1
        self._decide(literal)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _backtrack(self) -> cython.bint:
        while self.level and self.second_try[self.level - 1]:
            self.level -= 1
        if self.level == 0:
            self.state.backtrack(self.root)
            return False
        self.conflicts += 1
        if self.conflicts == self.restart_at:
            self.restart_at *= 4
            self.state.backtrack(self.root)
            self.level = 0
            self.consistent = True
            return True
        self.state.backtrack(self.depth_before[self.level - 1])
        self.second_try[self.level - 1] = True
        self._decide(self.decision[self.level - 1] ^ 1)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _decide(self, literal: cython.int) -> cython.void:
        self.state.assign(literal, -1)
        self.consistent = self.state.propagate()
        if self.consistent:
            self.consistent = self.state.covering_bound() < self.state.cutoff
        elif self.state.conflict >= 0:
            first, last = self.state.start[self.state.conflict], self.state.start[self.state.conflict + 1]
            for entry in range(first, last):
                share = cython.cast(cython.double, self.state.coefficient[entry]) / (last - first)
                self.activity[self.state.literal[entry] >> 1] += share / self.state.largest[self.state.conflict]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _choose(self) -> cython.int:
        chosen: cython.int = -1
        self.state.ticks += 1 + len(self.best)
        for variable in range(len(self.best)):
            if self.state.value[variable] < 0 and (chosen < 0 or self.activity[variable] > self.activity[chosen]):
                chosen = variable
        if chosen < 0:
            return -1
        return 2 * chosen + (self.state.cost[2 * chosen] > 0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _record(self) -> cython.void:
        if self.state.floor < self.state.cutoff:
            self.found = True
            self.best_cost = self.state.cutoff = self.state.floor
            for variable in range(len(self.best)):
                self.best[variable] = self.state.value[variable]
