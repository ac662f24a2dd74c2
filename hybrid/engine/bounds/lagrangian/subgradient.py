"""Subgradient optimisation (Held, Wolfe and Crowder, 1974) of the demands' Lagrangian multipliers.

At any multipliers, each supplier is a knapsack of its own. Multipliers and costs are integers, so every value is an
exact bound. Only the steps are floats.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstFlags, ConstInts, ConstLongs, ConstTrits, Doubles, Flags, Long, Longs
from cython.cimports.hybrid.engine.bounds.lagrangian.knapsack import Knapsack

from ....core.arrays import Numbers, Values, ranges, segment_sums
from .subproblem import MASTER_RESOLUTION

DEFLECTION = cython.declare(cython.double, 0.6)  # of the last direction that stays in the next; it damps the zigzag
SLOWING = cython.declare(cython.double, 0.6)
LEAST_PACE = cython.declare(cython.double, 0.003)  # the multipliers have settled
REACH = cython.declare(cython.double, 0.05)  # the steps' target is at most this far above the best value
NO_VALUE = cython.declare(Long, -(2**62))
MASTER_ROWS = 4  # the longest; each costs a knapsack a step


class Subgradient:
    """Raises the Lagrangian bound, either for one set of open suppliers or for all selections at once."""

    def __init__(self, lagrangian: Any) -> None:
        self.start: ConstLongs = lagrangian.start
        self.demand: ConstLongs = lagrangian.demand
        self.cost: ConstLongs = lagrangian.cost
        self.size: ConstLongs = lagrangian.size
        self.need: ConstLongs = lagrangian.need
        self.capacity: ConstLongs = lagrangian.capacity
        self.fixed_cost: ConstLongs = lagrangian.fixed_cost
        self.state: ConstTrits = lagrangian.state
        self.max_multiplier: ConstLongs = lagrangian.max_multiplier
        self.typical: cython.double = lagrangian.cost.mean() + lagrangian.fixed_cost.mean()

        master = lagrangian.master_rows.only(
            np.argsort(np.argsort(-lagrangian.master_rows.length, kind="stable")) < MASTER_ROWS
        )
        slack = np.maximum(segment_sums(master.coefficient, master.start) - master.degree, 0)
        unit = slack // MASTER_RESOLUTION + 1
        self.row_start: ConstInts = master.start
        self.row_literal: ConstInts = master.literal
        self.row_size: ConstLongs = (master.coefficient // unit[master.row_of_entry]).clip(0, MASTER_RESOLUTION)
        self.row_room: ConstLongs = slack // unit

        items = np.concatenate([np.diff(lagrangian.start), master.length]).astype(np.int64)
        capacities = np.concatenate([lagrangian.capacity, self.row_room])
        self.knapsack = Knapsack(items.max(), capacities.max(), (items * (capacities + 1)).max())
        self.multiplier: Longs = np.zeros(len(self.need), np.int64)
        self.best_multiplier: Longs = np.zeros(len(self.need), np.int64)
        self.direction: Doubles = np.zeros(len(self.need))
        self.unmet: Longs = np.zeros(len(self.need), np.int64)
        self.net: Longs = np.zeros(len(self.fixed_cost), np.int64)  # a supplier's fixed cost less its earnings
        self.served: Longs = np.zeros(len(self.demand), np.int64)  # each supplier's options in use, from its start
        self.served_end: Longs = np.zeros(len(self.fixed_cost), np.int64)
        self.is_open: Flags = (lagrangian.state != 0).astype(np.uint8)
        self.ticks: Long = 0
        self.best_value: Long = NO_VALUE
        self.pace: cython.double = 1
        self.stalls: Long = 0

    @property
    def has_settled(self) -> bool:
        return self.pace < LEAST_PACE

    def multipliers(self) -> Numbers:
        return np.array(self.best_multiplier)

    def opened(self) -> Values:
        return np.array(self.is_open)

    def net_costs(self) -> Numbers:
        """Return each supplier's fixed cost less its earnings at the best multipliers, which become current."""
        with cython.nogil:
            self.settle()
        return np.array(self.net)

    def options_in_use(self) -> Numbers:
        """Return the options that the open suppliers take at the current multipliers."""
        opened = np.flatnonzero(self.opened())
        first, end = np.asarray(self.start)[opened], np.asarray(self.served_end)[opened]
        return np.asarray(self.served)[ranges(first, end - first)]

    def bound_any(self, limit: Long, patience: Long) -> None:
        """Take one step for the bound on all selections. Its target is at most just above the limit."""
        with cython.nogil:
            self.ascend(1, limit + 1, limit, patience, True)

    def bound_one(self, opened: ConstFlags, steps: Long, target: Long, limit: Long, patience: Long) -> None:
        """Bound one selection, until its value is above the limit. Each multiplier starts at the cheapest option."""
        with cython.nogil:
            for supplier in range(len(opened)):
                self.is_open[supplier] = opened[supplier]
            for demand in range(len(self.need)):
                self.multiplier[demand] = self.max_multiplier[demand]
            for supplier in range(len(opened)):
                for option in range(self.start[supplier], self.start[supplier + 1] * opened[supplier]):
                    self.multiplier[self.demand[option]] = min(self.multiplier[self.demand[option]], self.cost[option])
            self.restart()
            self.ascend(steps, target, limit, patience, False)

    def restart(self) -> cython.void:
        self.best_value, self.pace, self.stalls = NO_VALUE, 1, 0
        for demand in range(len(self.need)):
            self.direction[demand] = 0

    def ascend(self, steps: Long, target: Long, limit: Long, patience: Long, chooses: cython.bint) -> cython.void:
        """Take subgradient steps. The pace slows after each `patience` steps without a better value."""
        for _ in range(steps):
            value = self.relax(chooses)
            if value > self.best_value:
                self.best_value, self.stalls = value, 0
                for demand in range(len(self.need)):
                    self.best_multiplier[demand] = self.multiplier[demand]
            else:
                self.stalls += 1
                self.pace *= SLOWING if self.stalls % patience == 0 else 1
            if not self.step(min(target, self.best_value * (1 + REACH) + self.typical) - value):
                self.pace = 0
            if self.best_value > limit or self.pace < LEAST_PACE:
                return

    def relax(self, chooses: cython.bint) -> Long:
        """Solve the subproblem at the current multipliers. Return its value, and set what each demand lacks."""
        value: Long = 0
        for supplier in range(len(self.fixed_cost)):
            if chooses or self.is_open[supplier]:
                self.serve(supplier)
        if chooses:
            self.choose()
        for demand in range(len(self.need)):
            self.unmet[demand] = self.need[demand]
            value += self.multiplier[demand] * self.need[demand]
        for supplier in range(len(self.fixed_cost)):
            if self.is_open[supplier]:
                value += self.net[supplier]
                for place in range(self.start[supplier], self.served_end[supplier]):
                    self.unmet[self.demand[self.served[place]]] -= 1
        self.ticks += self.knapsack.ticks + 4 * len(self.need) + len(self.fixed_cost)
        self.knapsack.ticks = 0
        return value

    def serve(self, supplier: Long) -> cython.void:
        """Solve one supplier's knapsack: take the options that earn it most."""
        self.knapsack.count = 0
        end = self.start[supplier]
        for option in range(end, self.start[supplier + 1]):
            if self.multiplier[self.demand[option]] > self.cost[option]:
                self.knapsack.add(option, self.multiplier[self.demand[option]] - self.cost[option], self.size[option])
        self.ticks += (self.start[supplier + 1] - end) // 2 + 4 * self.knapsack.count
        self.net[supplier] = self.fixed_cost[supplier] - self.knapsack.pack(self.capacity[supplier])
        for item in range(self.knapsack.count):
            if self.knapsack.is_taken[item]:
                self.served[end] = self.knapsack.name[item]
                end += 1
        self.served_end[supplier] = end

    def choose(self) -> cython.void:
        """Open the suppliers that pay, and then meet the one master row that is costliest to meet."""
        for supplier in range(len(self.fixed_cost)):
            self.is_open[supplier] = self.net[supplier] < 0 if self.state[supplier] < 0 else self.state[supplier]
        most: Long = -1
        costliest: Long = -1
        for row in range(len(self.row_room)):
            regret = self.regret(row)
            if regret > most:
                most, costliest = regret, row
        if costliest >= 0 and costliest != len(self.row_room) - 1:
            self.regret(costliest)
        for item in range(self.knapsack.count if costliest >= 0 else 0):
            if not self.knapsack.is_taken[item]:
                self.is_open[self.knapsack.name[item]] ^= 1

    def regret(self, row: Long) -> Long:
        """Return what it costs to meet a master row. Its knapsack holds the literals that may stay false."""
        total: Long = 0
        self.knapsack.count = 0
        for entry in range(self.row_start[row], self.row_start[row + 1]):
            supplier = self.row_literal[entry] >> 1
            if self.is_open[supplier] == self.row_literal[entry] & 1:
                profit = max(self.net[supplier], -self.net[supplier])
                self.knapsack.add(supplier, profit, self.row_size[entry])
                total += profit
        return total - self.knapsack.pack(self.row_room[row])

    def step(self, gap: cython.double) -> cython.bint:
        """Move the multipliers. Return False if the subgradient is zero, so that they are optimal."""
        norm: cython.double = 0
        is_off: cython.bint = False
        for demand in range(len(self.need)):
            can_rise: cython.bint = self.multiplier[demand] < self.max_multiplier[demand]
            is_free: cython.bint = can_rise if self.unmet[demand] > 0 else self.multiplier[demand] > 0
            self.direction[demand] = is_free * (self.unmet[demand] + DEFLECTION * self.direction[demand])
            norm += self.direction[demand] * self.direction[demand]
            is_off |= is_free and self.unmet[demand] != 0
        length = self.pace * max(gap, 1.0) / max(norm, 1.0)
        for demand in range(len(self.need)):
            most = self.max_multiplier[demand]
            moved = min(max(self.multiplier[demand] + length * self.direction[demand] + 0.5, 0.0), 1.0 * most)
            self.multiplier[demand] = min(cython.cast(Long, moved), most)  # the float may be above it
        return is_off

    def settle(self) -> cython.void:
        for demand in range(len(self.need)):
            self.multiplier[demand] = self.best_multiplier[demand]
        for supplier in range(len(self.fixed_cost)):
            self.serve(supplier)
