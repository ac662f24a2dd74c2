"""Exchanges that keep crossing exactly-one rows satisfied: a tournament's swaps of homes, rounds and teams."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, Ints, Longs
from cython.cimports.hybrid.engine.local_search.annealing.move import Move
from cython.cimports.hybrid.engine.local_search.annealing.state import State

NONE = cython.declare(cython.int, -1)
BLOCKED = cython.declare(cython.int, 1000)


class Cycle(Move):
    """A piece gives way to one that shares a slot with it, and ejects those that held the newcomer's other slots.

    Each of those goes to a slot that its ejector has left, and keeps what it can of its own. So whatever the first
    step has exchanged, two rounds or two teams, stays exchanged just as far as the conflicts spread.
    """

    def __init__(self, state: State, partitions: Any, shortest: int, longest: int) -> None:
        super().__init__(state)
        self.shortest: cython.int = shortest
        self.longest: cython.int = longest
        self.literal: ConstInts = partitions.literal
        self.piece_start: ConstInts = partitions.piece_start
        self.slot: ConstInts = partitions.slot
        self.side: ConstInts = partitions.side
        self.flag: ConstInts = partitions.flag
        self.slot_start: ConstInts = partitions.slot_start
        self.slot_piece: ConstInts = partitions.slot_piece
        self.other_side: ConstInts = partitions.other_side
        self.crossing: ConstInts = partitions.crossing
        pieces, slots = len(self.literal), len(self.slot_start) - 1
        self.last_holder: Ints = np.zeros(slots, np.int32) - 1
        self.claimed_at: Longs = np.full(slots, -1, np.int64)
        self.vacated_at: Longs = np.full(slots, -1, np.int64)
        self.leaver: Ints = np.empty(pieces, np.int32)
        self.ejector: Ints = np.empty(pieces, np.int32)
        self.joiner: Ints = np.empty(pieces, np.int32)
        self.length: cython.int = 0

    def propose(self) -> cython.bint:
        slot = self.slot[self.state.random_below(len(self.slot))]
        first = self.slot_start[slot]
        leaver = self.holder(slot)
        joiner = self.slot_piece[first + self.state.random_below(self.slot_start[slot + 1] - first)]
        if leaver < 0 or leaver == joiner:
            return False
        self.length = 0
        self.eject(leaver, NONE)
        self.place(0, joiner)
        head: cython.int = 1
        while head < self.length:
            joiner = NONE if self.length > self.longest else self.replacement(self.leaver[head], self.ejector[head])
            if joiner < 0:
                return False
            self.place(head, joiner)
            head += 1
        if self.length < self.shortest:
            return False
        self.carry_out()
        return True

    def holder(self, slot: cython.int) -> cython.int:
        if self.last_holder[slot] >= 0 and self.state.truth[self.literal[self.last_holder[slot]]]:
            return self.last_holder[slot]
        self.state.ticks += self.slot_start[slot + 1] - self.slot_start[slot]
        for entry in range(self.slot_start[slot], self.slot_start[slot + 1]):
            if self.state.truth[self.literal[self.slot_piece[entry]]]:
                self.last_holder[slot] = self.slot_piece[entry]
                return self.slot_piece[entry]
        return NONE

    def eject(self, piece: cython.int, ejector: cython.int) -> cython.void:
        for entry in range(self.piece_start[piece], self.piece_start[piece + 1]):
            self.vacated_at[self.slot[entry]] = self.state.steps
        self.leaver[self.length], self.ejector[self.length] = piece, ejector
        self.length += 1

    def place(self, link: cython.int, joiner: cython.int) -> cython.void:
        self.joiner[link] = joiner
        for entry in range(self.piece_start[joiner], self.piece_start[joiner + 1]):
            slot = self.slot[entry]
            self.claimed_at[slot] = self.state.steps
            holder = NONE if self.vacated_at[slot] == self.state.steps else self.holder(slot)
            if holder >= 0:
                self.eject(holder, self.leaver[link])

    def replacement(self, piece: cython.int, ejector: cython.int) -> cython.int:
        """Pick the piece to replace an ejected one. It takes one free slot of that piece, and one of its ejector.

        The candidate that ejects fewest is best, and then one on the ejected piece's side.
        """
        best: cython.int = NONE
        least: cython.int = BLOCKED
        turn: cython.int
        self.state.ticks += 24
        for left in range(self.piece_start[ejector], self.piece_start[ejector + 1]):
            if self.claimed_at[self.slot[left]] == self.state.steps:
                continue
            line = self.slot[left] * len(self.other_side)
            for own in range(self.piece_start[piece], self.piece_start[piece + 1]):
                if self.claimed_at[self.slot[own]] == self.state.steps:
                    continue
                side = self.side[own]
                for turn in range(2):
                    candidate = self.crossing[line + (self.other_side[side] if turn else side)]
                    delta = 2 * self.ejections(candidate) + turn if candidate >= 0 else BLOCKED
                    if delta < least:
                        best, least = candidate, delta
        return best

    def ejections(self, piece: cython.int) -> cython.int:
        count: cython.int = 0
        for entry in range(self.piece_start[piece], self.piece_start[piece + 1]):
            if self.claimed_at[self.slot[entry]] == self.state.steps:
                return BLOCKED
            count += self.vacated_at[self.slot[entry]] != self.state.steps
        return count

    def carry_out(self) -> cython.void:
        for link in range(self.length):
            joiner = self.joiner[link]
            self.state.assign(self.literal[joiner])
            for entry in range(self.piece_start[joiner], self.piece_start[joiner + 1]):
                if self.flag[entry] >= 0:
                    self.state.assign(self.flag[entry])
        for link in range(self.length):
            self.state.assign(self.literal[self.leaver[link]] ^ 1)
