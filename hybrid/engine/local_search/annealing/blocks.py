"""Moves of whole blocks of a grid's cells, which keep its counts: days between two people, or jobs along a sequence."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, Ints
from cython.cimports.hybrid.engine.local_search.annealing.move import Move
from cython.cimports.hybrid.engine.local_search.annealing.state import State

MAX_CONTENT = cython.declare(cython.int, 4)  # true options of a cell; one with more stays as it is
MAX_BLOCK = cython.declare(cython.int, 32)  # cells: a month of days. Longer blocks are never accepted
LOOKS = cython.declare(cython.int, 4)  # for two cells that differ


class _GridMove(Move):
    """Reads cells' contents into numbered registers, and writes them into other cells."""

    def __init__(self, state: State, grid: Any) -> None:
        super().__init__(state)
        self.option_start: ConstInts = grid.option_start
        self.option: ConstInts = grid.option
        self.label: ConstInts = grid.label
        self.line: ConstInts = grid.line
        self.pool: ConstInts = grid.pool
        self.pool_start: ConstInts = grid.pool_start
        self.pool_cell: ConstInts = grid.pool_cell
        self.content: Ints = np.empty(2 * MAX_BLOCK * MAX_CONTENT, np.int32)
        self.content_size: Ints = np.empty(2 * MAX_BLOCK, np.int32)

    def read(self, cell: cython.int, register: cython.int) -> cython.bint:
        size: cython.int = 0
        self.state.ticks += self.option_start[cell + 1] - self.option_start[cell]
        for place in range(self.option_start[cell], self.option_start[cell + 1]):
            if self.state.holds(self.option[place]):
                if size == MAX_CONTENT:
                    return False
                self.content[register * MAX_CONTENT + size] = self.label[place]
                size += 1
        self.content_size[register] = size
        return True

    def contains(self, register: cython.int, label: cython.int) -> cython.bint:
        for place in range(register * MAX_CONTENT, register * MAX_CONTENT + self.content_size[register]):
            if self.content[place] == label:
                return True
        return False

    def fits(self, register: cython.int, cell: cython.int) -> cython.bint:
        found: cython.int = 0
        self.state.ticks += self.option_start[cell + 1] - self.option_start[cell]
        for place in range(self.option_start[cell], self.option_start[cell + 1]):
            found += self.contains(register, self.label[place])
        return found == self.content_size[register]

    def write(self, register: cython.int, cell: cython.int) -> cython.void:
        self.state.ticks += 2 * (self.option_start[cell + 1] - self.option_start[cell])
        for place in range(self.option_start[cell], self.option_start[cell + 1]):
            self.state.assign(self.option[place] ^ (not self.contains(register, self.label[place])))

    def random_length(self) -> cython.int:
        """Draw a block's length from 1 to MAX_BLOCK, short ones more often than long."""
        return 1 + self.state.random_below(1 + self.state.random_below(MAX_BLOCK))


class BlockSwap(_GridMove):
    """Two lines trade their cells from some pool on, until the trade is acceptable or as long as was drawn."""

    def propose(self) -> cython.bint:
        for _ in range(LOOKS):
            one = self.state.random_below(len(self.pool))
            first = self.pool_start[self.pool[one]]
            other = self.pool_cell[first + self.state.random_below(self.pool_start[self.pool[one] + 1] - first)]
            if self.trade(one, other):
                return self.extend(min(one, other), max(one, other))
        return False

    def extend(self, one: cython.int, other: cython.int) -> cython.bint:
        line, other_line, end = self.line[one], self.line[other], other
        one, other = one + 1, other + 1
        for _ in range(self.random_length() - 1):
            self.state.update_dependents()
            if self.state.score <= self.state.threshold or one == end or other == len(self.pool):
                break
            if self.line[one] != line or self.line[other] != other_line:
                break
            if self.pool[one] == self.pool[other]:
                self.trade(one, other)
            one, other = one + (self.pool[one] <= self.pool[other]), other + (self.pool[other] <= self.pool[one])
        return True

    def trade(self, one: cython.int, other: cython.int) -> cython.bint:
        """Swap two cells' contents. Return False if they cannot be swapped, or are the same."""
        if not (self.read(one, 0) and self.read(other, 1)) or self.are_same():
            return False
        if not (self.fits(0, other) and self.fits(1, one)):
            return False
        self.write(0, other)
        self.write(1, one)
        return True

    def are_same(self) -> cython.bint:
        for place in range(self.content_size[0]):
            if not self.contains(1, self.content[place]):
                return False
        return self.content_size[0] == self.content_size[1]


class BlockShift(_GridMove):
    """Two neighbouring blocks of a sequence change places. So one is taken out, and put in further on."""

    def propose(self) -> cython.bint:
        short, long = 1 + self.state.random_below(1 + self.state.random_below(4)), self.random_length()
        length = short + long
        turn = short if self.state.chance(0.5) else long
        first = self.state.random_below(len(self.pool))
        if first + length > len(self.pool) or self.line[first] != self.line[first + length - 1]:
            return False
        for place in range(length):
            if not self.read(first + place, place) or not self.fits(place, first + (place + turn) % length):
                return False
        for place in range(length):
            self.write(place, first + (place + turn) % length)
        return True
