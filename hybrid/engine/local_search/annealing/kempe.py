"""Kempe chains: two options, such as two periods or colours, are exchanged as far as conflicts spread."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, Ints, Longs
from cython.cimports.hybrid.engine.local_search.annealing.move import Move
from cython.cimports.hybrid.engine.local_search.annealing.state import State


class KempeChain(Move):
    """Moves a group to another option. Its neighbours that have that one take the group's, as far as that spreads."""

    def __init__(self, state: State, colouring: Any, shortest: int = 1, longest: int = 2**30) -> None:
        super().__init__(state)
        self.shortest: cython.int = shortest
        self.longest: cython.int = longest
        self.label: ConstInts = np.concatenate([[-1], colouring.label], dtype=np.int32)  # by unit, plus 1
        self.neighbour_start: ConstInts = colouring.neighbour_start
        self.neighbour: ConstInts = colouring.neighbour
        self.queue: Ints = np.empty(len(state.chosen), np.int32)
        self.queued_at: Longs = np.full(len(state.chosen), -1, np.int64)
        self.queued: cython.int = 0

    def propose(self) -> cython.bint:
        group = self.state.random_below(len(self.queue))
        one, other = self.label_of(group), self.label[self.state.random_member(group) + 1]
        if one < 0 or other < 0 or one == other:
            return False
        self.queued = 0
        self.gather(group, one, other)
        if not self.shortest <= self.queued <= self.longest:
            return False
        for index in range(self.queued):
            group = self.queue[index]
            joiner = self.member_with(group, one + other - self.label_of(group))
            if joiner < 0:
                return False
            self.state.choose(group, joiner)
        return True

    def gather(self, group: cython.int, one: cython.int, other: cython.int) -> cython.void:
        head: cython.int = 0
        self.enqueue(group)
        while head < self.queued <= self.longest:
            group = self.queue[head]
            head += 1
            conflicting = one + other - self.label_of(group)
            self.state.ticks += self.neighbour_start[group + 1] - self.neighbour_start[group]
            for place in range(self.neighbour_start[group], self.neighbour_start[group + 1]):
                neighbour = self.neighbour[place]
                if self.label_of(neighbour) == conflicting and self.queued_at[neighbour] != self.state.steps:
                    self.enqueue(neighbour)

    def enqueue(self, group: cython.int) -> cython.void:
        self.queued_at[group] = self.state.steps
        self.queue[self.queued] = group
        self.queued += 1

    def label_of(self, group: cython.int) -> cython.int:
        return self.label[self.state.chosen[group] + 1]

    def member_with(self, group: cython.int, label: cython.int) -> cython.int:
        self.state.ticks += self.state.size(group) // 2
        for place in range(self.state.group_start[group], self.state.group_start[group + 1]):
            if self.label[self.state.member[place] + 1] == label:
                return self.state.member[place]
        return -1
