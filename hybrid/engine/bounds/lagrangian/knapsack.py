"""The 0-1 knapsack, by dynamic programming over just the items and the loads that can still matter."""

import cython
import numpy as np
from cython.cimports.hybrid.core.views import Doubles, Flags, Long, Longs

FEW = cython.declare(Long, 24)  # items, that are sooner searched than sifted


class Knapsack:
    """A reusable solver: set `count` to 0, `add` the items, and `pack`. Profit times capacity must fit 62 bits."""

    def __init__(self, items: int, capacity: int, cells: int) -> None:
        """Make room for the most items, the highest capacity, and the largest table of items by loads."""
        self.name: Longs = np.empty(items, np.int64)
        self.profit: Longs = np.empty(items, np.int64)
        self.size: Longs = np.empty(items, np.int64)
        self.is_taken: Flags = np.empty(items, np.uint8)
        self.reach: Longs = np.empty(items, np.int64)  # the highest load with the items up to each
        self.best: Longs = np.empty(capacity + 1, np.int64)  # by load
        self.improves: Flags = np.empty(cells, np.uint8)  # by item and load
        self.core: Longs = np.empty(items, np.int64)
        self.rate: Doubles = np.empty(items)
        self.core_width: Long = 0  # what would have been enough last time, and a half
        self.count: Long = 0
        self.ticks: Long = 0

    def solve(self, profits: list[int], sizes: list[int], capacity: int) -> tuple[int, list[int]]:
        """Return the most profit that fits, and the items that give it. This is the entry for callers in Python."""
        self.count = 0
        for item in range(len(profits)):
            self.add(item, profits[item], sizes[item])
        return self.pack(capacity), [item for item in range(len(profits)) if self.is_taken[item]]

    def add(self, name: Long, profit: Long, size: Long) -> cython.void:
        """Add an item, whose profit must not be negative."""
        self.name[self.count], self.profit[self.count], self.size[self.count] = name, profit, size
        self.count += 1

    def pack(self, capacity: Long) -> Long:
        """Return the most profit that fits, and set `is_taken`.

        Only a *core* of the items is searched: at any rate of profit per size, one that is far from that rate is surely
        in or surely out.
        """
        load: Long = 0
        total: Long = 0
        for item in range(self.count):
            load += self.size[item]
            total += self.profit[item]
            self.is_taken[item] = True
        if load <= capacity:
            return total
        rate: Long = self.break_rate(capacity) if self.count > FEW else 0
        most = rate * capacity
        for item in range(self.count):
            most += max(self.profit[item] - rate * self.size[item], 0)
        core_width = self.core_width if rate else most
        total = self.pack_around_rate(capacity, rate, core_width)
        if most - total > core_width:
            total = self.pack_around_rate(capacity, rate, most - total)
        self.core_width = most - total + (most - total) // 2 if rate else self.core_width
        return total

    def break_rate(self, capacity: Long) -> Long:
        """Estimate the profit per size of the break item: the first that does not fit, if the best go first."""
        left: Long = 0
        for item in range(self.count):
            self.rate[left], self.core[left] = self.profit[item] / (self.size[item] + 1e-9), self.size[item]
            left += self.size[item] > 0
        pivot: cython.double = 0
        while left:
            self.ticks += 3 * left
            pivot = self.rate[left // 2]
            above: Long = 0
            level: Long = 0
            for at in range(left):
                above += self.core[at] * (self.rate[at] > pivot)
                level += self.core[at] * (self.rate[at] == pivot)
            if above <= capacity < above + level:
                break
            sign: cython.double = 1 if above > capacity else -1
            capacity -= 0 if above > capacity else above + level
            kept: Long = 0
            for at in range(left):
                self.rate[kept], self.core[kept] = self.rate[at], self.core[at]
                kept += sign * (self.rate[kept] - pivot) > 0
            left = kept
        return cython.cast(Long, pivot)

    def pack_around_rate(self, capacity: Long, rate: Long, core_width: Long) -> Long:
        """Search the items within `core_width` of the rate. Return 0 if the better ones alone do not fit."""
        total: Long = 0
        rest: Long = 0
        count: Long = 0
        for item in range(self.count):
            surplus = self.profit[item] - rate * self.size[item]
            self.is_taken[item] = surplus > core_width
            capacity -= self.size[item] * self.is_taken[item]
            total += self.profit[item] * self.is_taken[item]
            if -core_width <= surplus <= core_width:
                self.core[count] = item
                count += 1
                rest += self.size[item]
        self.ticks += 2 * self.count
        return 0 if capacity < 0 else total + self.pack_core(count, min(capacity, rest), rest)

    def pack_core(self, count: Long, capacity: Long, rest: Long) -> Long:
        """Pack the core's items by dynamic programming over the loads. `rest` is their total size."""
        reach: Long = 0
        load: Long
        self.best[0] = 0
        for at in range(count):
            size, profit, base = self.size[self.core[at]], self.profit[self.core[at]], at * (capacity + 1)
            rest -= size
            for load in range(reach + 1, min(reach + size, capacity) + 1):
                self.best[load] = self.best[reach]
            reach = self.reach[at] = min(reach + size, capacity)
            lowest = max(capacity - rest, size)  # the later items cannot fill more than `rest`
            self.ticks += 10 + max(reach - lowest, 0) // 2
            for load in range(reach, lowest - 1, -1):
                with_it = self.best[load - size] + profit
                self.improves[base + load] = with_it > self.best[load]
                self.best[load] = max(with_it, self.best[load])
        load = capacity
        for at in range(count - 1, -1, -1):
            item = self.core[at]
            load = min(load, self.reach[at])
            self.is_taken[item] = load >= self.size[item] and self.improves[at * (capacity + 1) + load]
            load -= self.size[item] * self.is_taken[item]
        return self.best[capacity]
