"""Annealing on selections, by the add, drop and interchange moves of facility location.

It judges each selection by its bound. A move meets ever costlier bounds until one rules it out: the rows and the known
multipliers, in nanoseconds; each demand's nearest open supplier, in a pass over the demands, which is exact without
capacities; and last, multipliers of its own.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstDoubles, ConstInts, ConstLongs, Flags, Long, Longs
from cython.cimports.hybrid.engine.bounds.lagrangian.subgradient import Subgradient
from cython.cimports.libc.math import log

from ...core.arrays import UNSET, Numbers, Values, scrambled, segment_sums

KEPT = 32  # the best selections that have not been taken yet
REMEMBERED = cython.declare(Long, 2**16)  # bounds, by the selection's hash
STEPS = cython.declare(Long, 150)  # for a selection's own multipliers
PATIENCE = cython.declare(Long, 4)
REACH = cython.declare(Long, 8)  # margins; the steps aim no higher above a known bound
NO_VALUE = cython.declare(Long, 2**62)
EXACT = cython.declare(cython.double, 1e-9)  # a smaller violation is what rounding has left


class Interchange:
    """Simulated annealing on which suppliers are open. `member` lists the free ones, the open ones first."""

    def __init__(self, lagrangian: Any, seed: cython.ulonglong) -> None:
        suppliers, demands = len(lagrangian.fixed_cost), len(lagrangian.need)
        self.lagrangian = lagrangian
        self.bounds = Subgradient(lagrangian)
        self.column_start: ConstInts = lagrangian.master_rows.columns.start
        self.column_row: ConstInts = lagrangian.master_rows.columns.row
        self.column_coefficient: ConstLongs = lagrangian.master_rows.columns.coefficient
        self.row_unit: ConstDoubles = 1 / np.maximum(lagrangian.master_rows.largest, 1)
        self.code: ConstLongs = scrambled(np.arange(suppliers))
        self.is_separable: cython.bint = lagrangian.is_separable
        self.random_state = seed
        self.moved: Longs = np.empty(4, np.int64)
        self.place: Longs = np.zeros(suppliers, np.int64)
        self.nearest: Longs = np.zeros(demands, np.int64)  # per demand: its cheapest open supplier,
        self.first: Longs = np.zeros(demands, np.int64)  # what that costs,
        self.second: Longs = np.zeros(demands, np.int64)  # what the next costs,
        self.cheapest: Longs = np.zeros(demands, np.int64)  # and the least that it can cost after the move
        self.multiplier: Longs = np.zeros(demands, np.int64)
        self.net: Longs = np.zeros(suppliers, np.int64)
        self.seen_key: Longs = np.zeros(REMEMBERED, np.int64)
        self.seen_value: Longs = np.full(REMEMBERED, -NO_VALUE, np.int64)
        self.seen_whole: Flags = np.zeros(REMEMBERED, np.uint8)
        self.kept_value: Longs = np.full(KEPT, NO_VALUE, np.int64)
        self.kept_open: Flags = np.zeros(KEPT * suppliers, np.uint8)
        self.work: Long = 0

    @property
    def ticks(self) -> int:
        return self.work + self.bounds.ticks

    def guide(self, multipliers: Numbers, net: Numbers, limit: Long, margin: Long) -> None:
        """Set the multipliers for all selections, the highest value to keep, and the margin between good ones."""
        self.guide_base: Long = multipliers @ self.lagrangian.need
        self.guide_net: Longs = net
        self.limit: Long = limit
        self.margin: Long = margin

    def start(self, opened: Values, threshold: Long = 2**62) -> None:
        """Begin at any selection. If its value is above the threshold, it is not kept, and `run` must not follow."""
        lagrangian, master = self.lagrangian, self.lagrangian.master_rows
        free = np.flatnonzero(lagrangian.state == UNSET)
        self.member: Longs = free[np.argsort(opened[free] == 0, kind="stable")]
        np.asarray(self.place)[self.member] = np.arange(len(free))
        self.open_count: Long = int(opened[free].sum())
        self.is_open: Flags = opened.copy()
        self.key: Long = np.asarray(self.code)[opened > 0].sum()
        self.open_cost: Long = lagrangian.fixed_cost @ opened
        is_true = opened[master.literal >> 1] != master.literal & 1
        slack = segment_sums(master.coefficient * is_true, master.start) - master.degree
        self.slack: Longs = slack
        self.violation: cython.double = np.maximum(-slack, 0) @ self.row_unit
        self.guide_estimate: Long = self.guide_base + int(np.asarray(self.guide_net) @ opened)
        np.asarray(self.multiplier)[:] = 0  # the guide's would have the open suppliers earn their costs again
        self.moved_count: Long = 0
        with cython.nogil:
            self.find_nearest()
            value = self.nearest_value()
            if not self.is_separable:
                value = self.lagrangian_value(min(threshold, max(value, self.guide_estimate) + REACH * self.margin))
            if value <= threshold:
                self.accept(value)

    def run(self, ticks: Long, temperature: cython.double) -> None:
        end = self.work + self.bounds.ticks + ticks
        with cython.nogil:
            while self.work + self.bounds.ticks < end:
                self.try_move(temperature)

    def take(self) -> list[tuple[int, Values]]:
        """Remove and return the selections that have been kept since the last call, with their values."""
        values, opened = np.asarray(self.kept_value), np.asarray(self.kept_open).reshape(KEPT, len(self.code))
        taken = [(int(values[at]), opened[at].copy()) for at in np.flatnonzero(values < NO_VALUE)]
        values[:] = NO_VALUE
        return taken

    def check(self) -> None:
        """Assert that the incremental sums equal recomputed ones."""
        lagrangian, master, opened = self.lagrangian, self.lagrangian.master_rows, np.asarray(self.is_open)
        is_true = opened[master.literal >> 1] != master.literal & 1
        assert (segment_sums(master.coefficient * is_true, master.start) - master.degree == self.slack).all()
        assert (opened[np.asarray(self.member)] == (np.arange(len(self.member)) < self.open_count)).all()
        assert (self.open_cost, self.key) == (lagrangian.fixed_cost @ opened, np.asarray(self.code)[opened > 0].sum())
        assert self.estimate == self.multiplier @ lagrangian.need + self.net @ opened

    def random_below(self, limit: Long) -> Long:
        """Draw a number below the limit, from the high bits of Knuth's linear congruential generator."""
        self.random_state = self.random_state * cython.cast(cython.ulonglong, 6364136223846793005) + 1
        return ((self.random_state >> 32) * limit) >> 32

    def try_move(self, temperature: cython.double) -> cython.void:
        """Try to close up to two suppliers and to open up to two, most often one of each."""
        self.work += 30
        self.moved_count = 0
        self.draw(0, self.open_count, (self.random_below(4) + 1) // 2)
        self.draw(self.open_count, len(self.member) - self.open_count, (self.random_below(4) + 1) // 2)
        violation = self.violation
        for at in range(self.moved_count):
            self.toggle(self.moved[at])
        leeway = -temperature * log((self.random_below(2**30) + 1) / 2.0**30)
        threshold = self.value + cython.cast(Long, leeway)
        if self.violation < violation - EXACT:
            threshold = NO_VALUE
        is_hopeful: cython.bint = (
            self.violation <= violation + EXACT and max(self.estimate, self.guide_estimate) <= threshold
        )
        slot = self.key & (REMEMBERED - 1)
        if is_hopeful and self.moved_count and (self.seen_key[slot] != self.key or self.seen_value[slot] <= threshold):
            value = self.nearest_value()
            if value <= threshold and not self.is_separable:
                value = self.lagrangian_value(min(threshold, max(value, self.value) + REACH * self.margin))
            if value <= threshold:
                self.accept(value)
                return
            if self.seen_key[slot] != self.key or not self.seen_whole[slot]:
                self.seen_key[slot], self.seen_value[slot], self.seen_whole[slot] = self.key, value, False
        for at in range(self.moved_count):
            self.toggle(self.moved[at])
        self.violation = violation

    def draw(self, first: Long, count: Long, most: Long) -> cython.void:
        """Add different members of this range to the move."""
        at = self.random_below(count)
        for _ in range(min(most, count)):
            self.moved[self.moved_count] = self.member[first + at]
            self.moved_count += 1
            at = (at + 1 + self.random_below(count - 1)) % count

    def toggle(self, supplier: Long) -> cython.void:
        self.is_open[supplier] ^= 1
        sign: Long = 1 if self.is_open[supplier] else -1
        self.key += sign * self.code[supplier]
        self.open_cost += sign * self.bounds.fixed_cost[supplier]
        self.estimate += sign * self.net[supplier]
        self.guide_estimate += sign * self.guide_net[supplier]
        for entry in range(self.column_start[2 * supplier], self.column_start[2 * supplier + 2]):
            row = self.column_row[entry]
            before = self.slack[row]
            direction = sign if entry < self.column_start[2 * supplier + 1] else -sign
            self.slack[row] += direction * self.column_coefficient[entry]
            self.violation += (min(before, 0) - min(self.slack[row], 0)) * self.row_unit[row]

    def nearest_value(self) -> Long:
        """Return the value without capacities. It is too low where a demand loses both its cheapest suppliers."""
        value = self.open_cost
        for demand in range(len(self.first)):
            self.cheapest[demand] = self.first[demand] if self.is_open[self.nearest[demand]] else self.second[demand]
        for at in range(self.moved_count):
            supplier = self.moved[at]
            if self.is_open[supplier]:
                self.work += (self.bounds.start[supplier + 1] - self.bounds.start[supplier]) // 2
                for option in range(self.bounds.start[supplier], self.bounds.start[supplier + 1]):
                    own = self.bounds.demand[option]
                    self.cheapest[own] = min(self.cheapest[own], self.bounds.cost[option])
        for demand in range(len(self.first)):
            value += self.cheapest[demand] * self.bounds.need[demand]
        self.work += len(self.first)
        return value

    def lagrangian_value(self, threshold: Long) -> Long:
        for supplier in range(len(self.is_open)):
            self.bounds.is_open[supplier] = self.is_open[supplier]
        for demand in range(len(self.multiplier)):
            self.bounds.multiplier[demand] = max(self.multiplier[demand], self.cheapest[demand])
        self.bounds.restart()
        self.bounds.ascend(STEPS, threshold + self.margin, threshold, PATIENCE, False)
        return self.bounds.best_value

    def accept(self, value: Long) -> cython.void:
        for at in range(self.moved_count):
            supplier = self.moved[at]
            border = self.open_count - 1 + self.is_open[supplier]
            other = self.member[border]
            self.member[border], self.member[self.place[supplier]] = supplier, other
            self.place[other], self.place[supplier] = self.place[supplier], border
            self.open_count += 1 if self.is_open[supplier] else -1
        self.moved_count = 0
        self.find_nearest()
        self.value: Long = max(value, self.nearest_value(), self.guide_estimate)
        self.estimate: Long = 0
        if not self.is_separable:
            self.bounds.settle()
            for demand in range(len(self.multiplier)):
                self.multiplier[demand] = self.bounds.best_multiplier[demand]
                self.estimate += self.multiplier[demand] * self.bounds.need[demand]
            for supplier in range(len(self.net)):
                self.net[supplier] = self.bounds.net[supplier]
                self.estimate += self.net[supplier] * self.is_open[supplier]
        slot = self.key & (REMEMBERED - 1)
        is_known: cython.bint = self.seen_key[slot] == self.key
        if is_known:
            self.value = max(self.value, self.seen_value[slot])
        if self.violation <= EXACT and not (is_known and self.seen_whole[slot]):
            self.keep()
        self.seen_key[slot], self.seen_value[slot], self.seen_whole[slot] = self.key, self.value, True

    def find_nearest(self) -> cython.void:
        for demand in range(len(self.first)):
            self.nearest[demand] = len(self.is_open) - 1
            self.first[demand] = self.second[demand] = self.bounds.max_multiplier[demand]
        for supplier in range(len(self.is_open)):
            if self.is_open[supplier]:
                self.work += self.bounds.start[supplier + 1] - self.bounds.start[supplier]
                for option in range(self.bounds.start[supplier], self.bounds.start[supplier + 1]):
                    own, cost = self.bounds.demand[option], self.bounds.cost[option]
                    self.second[own] = min(self.second[own], max(cost, self.first[own]))
                    if cost < self.first[own]:
                        self.first[own], self.nearest[own] = cost, supplier

    def keep(self) -> cython.void:
        """Keep the present selection in place of the worst kept one, if it is better."""
        worst: Long = 0
        for at in range(len(self.kept_value)):
            worst = at if self.kept_value[at] > self.kept_value[worst] else worst
        if self.value <= self.limit and self.value < self.kept_value[worst]:
            self.kept_value[worst] = self.value
            for supplier in range(len(self.is_open)):
                self.kept_open[worst * len(self.is_open) + supplier] = self.is_open[supplier]
