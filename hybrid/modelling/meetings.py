"""The constraint on how often any two members may share an option, and how it is read from what the user gives."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from operator import index
from typing import Any, NamedTuple

import numpy as np

from ..core import limits
from ..core.arrays import Indices, Numbers
from ..core.meetings import Meetings
from ..errors import InputError
from .reals import Number

MAX_WRITTEN = 10_000_000  # rows, which take some 2 GB
MAX_TIMES = 2**30  # the searches count in 32 bits, and no member has so many seats
ByPair = Mapping[tuple[Hashable, Hashable], int]


class Seats(NamedTuple):
    """Each entry says that a variable seats a member at an option in a round. All are numbered from 0."""

    variable: Indices
    member: Indices
    round: Indices
    option: Indices
    names: Sequence[Hashable]  # of the members


class MeetingRule(NamedTuple):
    meetings: Meetings  # with weights of 1 if it is soft
    round_of: Indices  # by place
    names: Sequence[Hashable]  # of the members
    weight: Number | None = None

    @classmethod
    def of(cls, seats: Seats, at_most: int, exceptions: ByPair, met: ByPair) -> MeetingRule:
        """Make a hard constraint on the meetings at these seats."""
        order = np.lexsort((seats.option, seats.round, seats.member))
        variable, member, round_, option = (own[order] for own in seats[:4])
        options = int(option.max(initial=0)) + 1
        places, place = np.unique(round_.astype(np.int64) * options + option, return_inverse=True)
        if ((np.diff(member) == 0) & (np.diff(place) == 0)).any():
            raise InputError("a member has two variables for one option in one round")
        usual, members = _times(at_most, "at_most"), len(seats.names)
        limit_of = _by_pair(exceptions, seats.names, "exception")
        for key, times in _by_pair(met, seats.names, "count").items():
            limit_of[key] = limit_of.get(key, usual) - times
        keys = sorted(limit_of)
        limits_by_member, weights = np.full(members, usual, np.int32), np.zeros(members, np.int64)
        own_limits = np.array(keys, np.int64), np.array([limit_of[key] for key in keys], np.int32)
        meetings = Meetings(variable, member, place.astype(np.int32), limits_by_member, weights, *own_limits)
        return cls(meetings, (places // options).astype(np.int32), seats.names)

    def at_weight(self, weight: Number | None) -> MeetingRule:
        weights = np.full(self.meetings.members, weight is not None, np.int64)
        return self._replace(meetings=replace(self.meetings, weight=weights), weight=weight)

    def to_text(self) -> str:
        meetings, excepted = self.meetings, len(self.meetings.exception)
        times = f"{meetings.limit[0]} times" if meetings.members and meetings.limit[0] != 1 else "once"
        but = f", but for {excepted} pair{'s' * (excepted > 1)}" * (excepted > 0)
        return f"any two of {meetings.members} members share an option at most {times}{but}"


def possible_pairs(meetings: Meetings) -> Iterable[tuple[int, int, int, Numbers, Numbers]]:
    """Yield each two members that could meet too often: their numbers, their limit, and their common seats."""
    limits.require_at_most(meetings.possible_meetings, MAX_WRITTEN, "possible meetings, written out as rows,")
    one, other, keys = meetings.pairs_of_seats(np.arange(len(meetings.place)))
    order = np.argsort(keys, kind="stable")
    pairs, firsts, counts = np.unique(keys[order], return_index=True, return_counts=True)
    fields = (field.tolist() for field in (pairs, firsts, counts, meetings.limits_of(pairs)))
    for key, first, count, limit in zip(*fields, strict=True):
        if count > limit:
            own = order[first : first + count]
            yield key // meetings.members, key % meetings.members, limit, one[own], other[own]


def _times(given: Any, what: str) -> int:
    try:
        times = index(given)
    except TypeError:
        raise InputError(f"{what} must be a whole number of meetings, not {given!r}") from None
    if times < 0:
        raise InputError(f"{what} must be at least 0, not {times}")
    return min(times, MAX_TIMES)


def _by_pair(given: ByPair, names: Sequence[Hashable], noun: str) -> dict[int, int]:
    """The numbers, by the pairs' keys."""
    if not isinstance(given, Mapping):
        raise InputError(f"{noun}s are a dict from pairs of members to numbers of meetings, not {given!r}")
    number_of, found = {name: at for at, name in enumerate(names)}, dict[int, int]()
    for pair, stated in given.items():
        if not isinstance(pair, tuple | frozenset) or len(pair) != 2 or len(set(pair)) != 2:
            raise InputError(f"each {noun} is for a pair of two members, not for {pair!r}")
        for stranger in (name for name in pair if name not in number_of):
            raise InputError(f"the {noun} for {pair!r} names {stranger!r}, which is no member")
        one, other = sorted(number_of[name] for name in pair)
        times = _times(stated, f"the {noun} for {pair!r}")
        if found.setdefault(one * len(names) + other, times) != times:
            raise InputError(f"{pair!r} has two {noun}s that differ")
    return found
