"""Counts how often each two members meet, for the searches that keep a constraint on meetings without its rows."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstFlags, ConstInts, ConstLongs, Ints, Long, Longs
from cython.cimports.hybrid.engine.local_search.walk import Walk

from ...core.arrays import starts_of
from ...core.meetings import LANES

FREE = cython.declare(Long, -1)  # the key of an unused slot
LEAST_SLOTS = 1024
SPARE = 4  # slots for each pair that is kept when the table is made anew; it is when half are used
PAIRS_PER_SLOT = 6  # a slot has three times the bytes of a matrix's entry
MAX_PAIRS = 2**31 - 1  # in a matrix


class MeetingCounts:
    """The occupants of each place, and a hash table of the pairs that meet.

    Each lane of pairs has a row without terms, at the end of the walk's rows. It is short by what its pairs are over
    their limits; if it is soft, each further meeting counts one more than the last.

    Only pairs that have met, or have an exception, are in the table. It holds their meetings less their limit.
    Once it would be half as large as a matrix of all pairs, it becomes that, with each key as its own slot.
    """

    def __init__(self, meetings: Any, variables: int, rows: int) -> None:
        self.members: cython.int = meetings.members
        self.first_row: cython.int = rows - len(meetings.lane_weights)
        self.lanes: cython.int = LANES
        self.limit: ConstInts = meetings.limit
        self.is_soft: ConstFlags = (meetings.weight > 0).view(np.uint8)
        order = np.argsort(meetings.variable, kind="stable")
        self.variable: ConstInts = meetings.variable[order]
        self.member: ConstInts = meetings.member[order]
        self.place: ConstInts = meetings.place[order]
        self.seat_start: ConstInts = np.searchsorted(self.variable, np.arange(variables + 1)).astype(np.int32)
        room = np.bincount(meetings.place)
        self.place_start: ConstInts = starts_of(room)[:-1]
        self.occupant: Ints = np.empty(len(order), np.int32)  # the taken seats, by place
        self.occupants: Ints = np.zeros(len(room), np.int32)
        seats = np.bincount(meetings.member, minlength=meetings.members)
        self.member_start: ConstInts = starts_of(seats)[:-1]
        self.taken: Ints = np.empty(len(order), np.int32)  # the same, by member
        self.taken_count: Ints = np.zeros(meetings.members, np.int32)
        company = int(np.bincount(meetings.variable + 1, room[meetings.place]).max(initial=0))
        self.changed_row: Ints = np.empty(company, np.int32)  # by the last shift
        self.change: Ints = np.empty(company, np.int32)  # of its slack
        self.changes: cython.int = 0
        self.ticks: Long = 0  # of the last call
        self.exception: ConstLongs = meetings.exception
        self.exception_limit: ConstInts = meetings.exception_limit
        self.key: Longs = np.empty(0, np.int64)
        self.excess: Ints = np.empty(0, np.int32)
        self.used: cython.int = 0
        self.is_matrix: cython.bint = False
        self.renew()

    def renew(self) -> None:
        """Drop the pairs that no longer meet, and make room for as many again as are left."""
        keys, excess = np.asarray(self.key), np.asarray(self.excess)
        is_kept = (keys != FREE) & (excess != -np.asarray(self.limit)[keys // max(self.members, 1)])
        kept_key: ConstLongs = keys[is_kept]
        kept_excess: ConstInts = excess[is_kept]
        slots = 1 << max(SPARE * (len(kept_key) + len(self.exception)), LEAST_SLOTS).bit_length()
        self.is_matrix, self.used = int(self.members) ** 2 <= min(PAIRS_PER_SLOT * slots, MAX_PAIRS), 0
        if self.is_matrix:
            self.key, self.excess = np.empty(0, np.int64), np.repeat(-np.asarray(self.limit), self.members)
        else:
            self.key, self.excess = np.full(slots, FREE, np.int64), np.empty(slots, np.int32)
        for at in range(len(kept_key)):
            self.excess[self.claim(kept_key[at])] = kept_excess[at]

    def empty(self) -> cython.void:
        """No seat is taken, not even those that always are: `shift(-1, 1)` takes them."""
        self.used = 0
        self.key[:] = FREE
        for member in range(self.members if self.is_matrix else 0):
            self.excess[member * self.members + member : (member + 1) * self.members] = -self.limit[member]
        self.occupants[:] = 0
        self.taken_count[:] = 0
        for at in range(len(self.exception)):
            self.excess[self.claim(self.exception[at])] = -self.exception_limit[at]

    def shift(self, variable: cython.int, step: cython.int) -> cython.void:
        """Take the variable's seats, or with a step of -1 leave them."""
        self.changes = self.ticks = 0
        for seat in range(self.seat_start[variable] if variable >= 0 else 0, self.seat_start[variable + 1]):
            member, place = self.member[seat], self.place[seat]
            first = self.place_start[place]
            if step < 0:
                self.occupants[place] = self.drop(self.occupant, first, self.occupants[place], seat)
                self.taken_count[member] = self.drop(
                    self.taken, self.member_start[member], self.taken_count[member], seat
                )
            self.ticks += 4 + 4 * self.occupants[place]
            for index in range(first, first + self.occupants[place]):
                self.count(member, self.member[self.occupant[index]], step)
            if step > 0:
                self.occupant[first + self.occupants[place]] = seat
                self.occupants[place] += 1
                self.taken[self.member_start[member] + self.taken_count[member]] = seat
                self.taken_count[member] += 1

    def count(self, one: cython.int, other: cython.int, step: cython.int) -> cython.void:
        if 2 * self.used > len(self.key):
            with cython.gil:
                self.renew()
        slot = self.claim(self.key_of(one, other))
        self.excess[slot] += step
        if violation := self.violation(min(one, other), self.excess[slot] + (step < 0)):
            self.changed_row[self.changes], self.change[self.changes] = self.row_of(one, other), -step * violation
            self.changes += 1

    def delta(self, walk: Walk, variable: cython.int, step: cython.int) -> cython.double:
        """Return what a `shift` would add to the walk's score. Seats that the walk has left on trial count as left."""
        delta: cython.double = 0
        for seat in range(self.seat_start[variable], self.seat_start[variable + 1]):
            member, first = self.member[seat], self.place_start[self.place[seat]]
            walk.ticks += 3 * self.occupants[self.place[seat]]
            for index in range(first, first + self.occupants[self.place[seat]]):
                other, own = self.member[self.occupant[index]], self.variable[self.occupant[index]]
                if other != member and (own < 0 or walk.truth[2 * own]):
                    violation = self.violation(min(member, other), self.excess_of(member, other) + (step > 0))
                    delta += step * violation * walk.penalty[self.row_of(member, other)]
        return delta

    def parting(self, walk: Walk, joiner: cython.int, leaver: cython.int) -> cython.double:
        """Return the correction to the delta of a variable that has joined on trial, as another leaves its place."""
        delta: cython.double = 0
        for seat in range(self.seat_start[joiner], self.seat_start[joiner + 1]):
            for left in range(self.seat_start[leaver], self.seat_start[leaver + 1]):
                one, other = self.member[seat], self.member[left]
                if self.place[seat] == self.place[left] and one != other:
                    violation = self.violation(min(one, other), self.excess_of(one, other) + 1)
                    delta -= violation * walk.penalty[self.row_of(one, other)]
        return delta

    def culprit(self, walk: Walk, row: cython.int) -> cython.int:
        """Pick a random variable that makes a pair of the row meet too often, or return -1 if all such are fixed."""
        member = (row - self.first_row) // self.lanes
        found: cython.int = -1
        seen: cython.int = 0
        for at in range(self.member_start[member], self.member_start[member] + self.taken_count[member]):
            seat = self.taken[at]
            first = self.place_start[self.place[seat]]
            walk.ticks += 3 * self.occupants[self.place[seat]]
            for index in range(first, first + self.occupants[self.place[seat]]):
                other = self.occupant[index]
                partner = self.member[other]
                if partner > member and self.row_of(member, partner) == row and self.excess_of(member, partner) > 0:
                    own = self.variable[seat if walk.chance(0.5) else other]
                    own = own if own >= 0 else max(self.variable[seat], self.variable[other])
                    seen += own >= 0
                    found = own if own >= 0 and walk.random_below(seen) == 0 else found
        return found

    def violation(self, member: cython.int, excess: cython.int) -> cython.int:
        """Return by how much the lane's slack falls at the meeting that brings a pair so far over its limit."""
        return 0 if excess <= 0 else excess if self.is_soft[member] else 1

    def excess_of(self, one: cython.int, other: cython.int) -> cython.int:
        if self.is_matrix:
            return self.excess[self.key_of(one, other)]
        slot = self.find(self.key_of(one, other))
        return -self.limit[one] if self.key[slot] == FREE else self.excess[slot]

    def row_of(self, one: cython.int, other: cython.int) -> cython.int:
        return self.first_row + min(one, other) * self.lanes + (max(one, other) & (self.lanes - 1))

    def key_of(self, one: cython.int, other: cython.int) -> Long:
        return cython.cast(Long, min(one, other)) * self.members + max(one, other)

    def find(self, key: Long) -> cython.int:
        """Return the key's slot, or the free one where it would go. This is Fibonacci hashing, with linear probing."""
        mask: cython.int = len(self.key) - 1
        slot: cython.int = (
            cython.cast(cython.ulonglong, key) * cython.cast(cython.ulonglong, 0x9E3779B97F4A7C15) >> 33
        ) & mask
        while self.key[slot] != key and self.key[slot] != FREE:
            slot = (slot + 1) & mask
        return slot

    def claim(self, key: Long) -> cython.int:
        if self.is_matrix:
            return key
        slot = self.find(key)
        if self.key[slot] == FREE:
            self.key[slot], self.excess[slot] = key, -self.limit[key // self.members]
            self.used += 1
        return slot

    def drop(self, seats: Ints, first: cython.int, count: cython.int, seat: cython.int) -> cython.int:
        """Take a seat out of a list, and return how many are left."""
        index = first
        while seats[index] != seat:
            index += 1
        seats[index] = seats[first + count - 1]
        return count - 1
