"""The greedy construction: each choice in turn takes the option that costs least beside those already taken."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, ConstTrits, Doubles, Flags, Long, Longs
from cython.cimports.hybrid.engine.local_search.annealing.state import State

from ....core.arrays import Indices, segment_sums

NOWHERE = cython.declare(cython.int, -1)
WORST = cython.declare(cython.double, 1e300)
ROUND_OFF = cython.declare(cython.double, 1e-6)  # by which a trial may exceed an estimate that was right
MOST_RELEASED = cython.declare(cython.int, 32)  # fixed charges at once; one alone is mostly just taken again
AMORTISING = cython.declare(cython.double, 0.75)  # of the refills; the others find smaller charges for leftovers


@cython.final
@cython.cclass
class Greedy:
    """Fills a state in one long trial, so that nothing half-built is ever taken for a solution.

    The choices that the start gives keep their options. Of the others, the hardest go first.

    A *fixed charge* is the cost of a dependent variable that many options can share, such as an open depot. In full, it
    leads to the cheapest depot. If it `amortises` them, an option pays just for the part that it takes up.
    """

    state: State
    start: ConstTrits
    order: ConstInts
    done: cython.int
    amortises: cython.bint
    score: Doubles  # by place among the members
    discount: Doubles
    is_tried: Flags
    released_at: Longs  # by dependent variable: the trial that last released it
    has_fixed_charges = cython.declare(cython.bint, visibility="readonly")

    def __init__(self, state: State, start: ConstTrits) -> None:
        self.state, self.start, self.has_fixed_charges = state, start, False
        self.score, self.discount = np.zeros(len(state.member)), np.zeros(len(state.member))
        self.is_tried = np.zeros(len(state.member), np.uint8)
        self.released_at = np.full(len(state.value), -1, np.int64)
        self.order = _hardest_first(state.tables.rest, state.tables.roles)

    def begin(self, amortises: cython.bint) -> None:
        self.amortises, self.done = amortises, 0
        with cython.nogil:
            self.state.clear()
            for group in range(len(self.order)):
                self.state.choose(group, self.state.given_member(group, self.start))
            self.state.take_loose(self.start)

    def run(self, ticks: Long) -> bool:
        """Go on for about this long. Return whether the state is complete."""
        limit = self.state.ticks + ticks
        with cython.nogil:
            while self.done < len(self.order) and self.state.ticks < limit:
                if self.state.chosen[self.order[self.done]] == NOWHERE:
                    self._fill(self.order[self.done])
                self.done += 1
            if self.done == len(self.order):
                self.state.finish(self.start)
        return self.done == len(self.order)

    def ruin_and_recreate(self, ticks: Long) -> None:
        """Repeatedly empty the choices behind a few fixed charges and fill them anew, unless that is worse."""
        limit = self.state.ticks + ticks
        with cython.nogil:
            while self.state.ticks < limit:
                self.state.begin()
                self._ruin()
                self.amortises = self.state.chance(AMORTISING)
                change: cython.double = self.state.score
                for at in range(len(self.order)):
                    if self.state.group_stamp[self.order[at]] == self.state.steps:
                        self._fill(self.order[at])
                        change += self.state.score
                self.state.score = change
                self.state.settle(ROUND_OFF)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _ruin(self) -> cython.void:
        for _ in range(1 + self.state.random_below(MOST_RELEASED)):
            unit = self.state.dependent[self.state.random_below(len(self.state.dependent))]
            if self.state.unit_cost[unit] > 0:
                self.released_at[unit] = self.state.steps
        for group in range(len(self.order)):
            if self.state.chosen[group] >= 0 and self._holds_up_released(self.state.chosen[group]):
                self.state.choose(group, NOWHERE)
        self.state.ticks += len(self.order)
        self.state.update_dependents()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _holds_up_released(self, member: cython.int) -> cython.bint:
        self.state.ticks += self.state.column_start[member + 1] - self.state.column_start[member]
        for place in range(self.state.column_start[member], self.state.column_start[member + 1]):
            owner = self.state.owner[self.state.column_row[place]]
            if owner >= 0 and self.released_at[owner] == self.state.steps and self.state.column_coefficient[place] < 0:
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fill(self, group: cython.int) -> cython.void:
        """Give a group its best member. An estimate misses what the dependents do, so the best ones are then tried."""
        first, count = self.state.group_start[group], self.state.size(group)
        for place in range(first, first + count):
            member = self.state.member[place]
            unused = self._unused_charge(member)
            self.has_fixed_charges |= unused > 0
            self.discount[place], self.is_tried[place] = self.amortises * unused, False
            self.score[place] = self.state.estimate(member, 1) + self.state.estimate_tables(group, member)
        self.state.score = 0
        while True:
            best = self._best_place(first, count)
            is_idle: cython.bint = self.state.may_be_empty[group] > 0 and self.score[best] - self.discount[best] >= 0
            self.state.choose(group, NOWHERE if is_idle else self.state.member[best])
            self.state.update_dependents()
            if is_idle or self.is_tried[best] or self.state.score <= self.score[best] + ROUND_OFF:
                return
            self.score[best], self.is_tried[best] = self.state.score, True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _best_place(self, first: cython.int, count: cython.int) -> cython.int:
        """Find the member with the least score, from a random one on so that ties scatter."""
        best = place = first + self.state.random_below(count)
        self.state.ticks += count
        for _ in range(count - 1):
            place = place + 1 if place + 1 < first + count else first
            if self.score[place] - self.discount[place] < self.score[best] - self.discount[best]:
                best = place
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _unused_charge(self, member: cython.int) -> cython.double:
        """Return the part of a fixed charge that a member would incur and leave for others, in its tightest row."""
        unused: cython.double = WORST
        for place in range(self.state.column_start[member], self.state.column_start[member + 1]):
            row, size = self.state.column_row[place], -self.state.column_coefficient[place]
            owner, room = self.state.owner[row], self.state.needed_below[row]
            is_closed: cython.bint = owner >= 0 and self.state.upper[owner] == 1 and not self.state.need[owner]
            if is_closed and self.state.unit_cost[owner] > 0 and size > 0 and self.state.slack[row] - size < room:
                unused = min(unused, self.state.unit_cost[owner] * (1 - cython.cast(cython.double, size) / room))
        return 0 if unused == WORST else max(unused, 0)


def _hardest_first(form: Any, roles: Any) -> Indices:
    """Order the groups by how much of the hard rows their members take up, as first-fit decreasing does."""
    mean = segment_sums(form.coefficient, form.start) / np.maximum(form.length, 1)
    per_unit = np.where((form.weight == 0) & ~roles.is_group_row, 1 / np.maximum(mean, 1), 0)
    taken_up = np.bincount(form.literal >> 1, form.coefficient * per_unit[form.row_of_entry], form.variables)
    by_group = np.bincount(roles.group_of[roles.member], taken_up[roles.member], roles.groups)
    order: Indices = np.argsort(-by_group / np.diff(roles.group_start), kind="stable").astype(np.int32)
    return order
