"""The rule on how often any two members may share an option, and how it is read from what the user gives."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from operator import index
from typing import Any, NamedTuple

import numpy as np

from ..core import limits
from ..core.form import Indices, Numbers
from ..core.meetings import Meetings
from ..errors import InputError, UnsupportedError
from .reals import Number

MAX_WRITTEN = 10_000_000  # rows, which take some 2 GB
MAX_SPELLED = 200_000  # possible meetings in an expression, which takes some seconds to build
Exceptions = Mapping[tuple[Hashable, Hashable], int]


class MeetingRule(NamedTuple):
    meetings: Meetings  # with weights of 1 if it is soft
    round_of: Indices  # by place
    names: Sequence[Hashable]  # of the members
    weight: Number | None = None

    @classmethod
    def of(cls, seats: Indices, names: Sequence[Hashable], at_most: int, exceptions: Exceptions) -> MeetingRule:
        """A hard one. `seats` has a variable, or -1, for each member, round and option."""
        members, rounds, options = seats.shape
        member, place = (own.astype(np.int32) for own in np.nonzero(seats.reshape(members, rounds * options) >= 0))
        limit = np.full(members, _times(at_most, "at_most", rounds * options), np.int32)
        own_limits = _exceptions(exceptions, names, rounds * options)
        meetings = Meetings(seats[seats >= 0], member, place, limit, np.zeros(members, np.int64), *own_limits)
        return cls(meetings, np.arange(rounds, dtype=np.int32).repeat(options), names)

    def at_weight(self, weight: Number) -> MeetingRule:
        soft = replace(self.meetings, weight=np.ones(self.meetings.members, np.int64))
        return self._replace(meetings=soft, weight=weight)

    def possible_pairs(self) -> Iterable[tuple[int, int, int, Numbers, Numbers]]:
        """Each two members that could meet too often: their numbers, their limit, and their seats at common places."""
        meetings = self.meetings
        limits.require_at_most(meetings.possible_meetings, MAX_WRITTEN, "possible meetings, written out as rows,")
        one, other, keys = meetings.pairs_of_seats(np.arange(len(meetings.place)))
        order = np.argsort(keys, kind="stable")
        pairs, firsts, counts = np.unique(keys[order], return_index=True, return_counts=True)
        fields = (field.tolist() for field in (pairs, firsts, counts, meetings.limits_of(pairs)))
        for key, first, count, limit in zip(*fields, strict=True):
            if count > limit:
                own = order[first : first + count]
                yield key // meetings.members, key % meetings.members, limit, one[own], other[own]

    def require_spellable(self) -> None:
        if (count := self.meetings.possible_meetings) > MAX_SPELLED:
            raise UnsupportedError(
                f"the cost of {count:,} possible meetings cannot be an expression or an aim before others, since the "
                f"limit is {MAX_SPELLED:,}; let its weight rank it in one objective, and read it from result.costs"
            )

    def spell(self) -> str:
        meetings, excepted = self.meetings, len(self.meetings.exception)
        times = f"{meetings.limit[0]} times" if meetings.members and meetings.limit[0] != 1 else "once"
        but = f", but for {excepted} pair{'s' * (excepted > 1)}" * (excepted > 0)
        return f"any two of {meetings.members} members share an option at most {times}{but}"


def _times(given: Any, what: str, most: int) -> int:
    try:
        times = index(given)
    except TypeError:
        raise InputError(f"{what} must be a whole number of meetings, not {given!r}") from None
    if times < 0:
        raise InputError(f"{what} must be at least 0, not {times}")
    return min(times, max(most, 1))


def _exceptions(exceptions: Exceptions, names: Sequence[Hashable], most: int) -> tuple[Numbers, Indices]:
    if not isinstance(exceptions, Mapping):
        raise InputError(f"exceptions are a dict from pairs of members to their own limits, not {exceptions!r}")
    number_of, limit_of = {name: at for at, name in enumerate(names)}, dict[int, int]()
    for pair, given in exceptions.items():
        if not isinstance(pair, tuple | frozenset) or len(pair) != 2 or len(set(pair)) != 2:
            raise InputError(f"an exception is for a pair of two members, not for {pair!r}")
        for stranger in (name for name in pair if name not in number_of):
            raise InputError(f"the exception for {pair!r} names {stranger!r}, which is no member")
        one, other = sorted(number_of[name] for name in pair)
        times = _times(given, f"the exception for {pair!r}", most)
        if limit_of.setdefault(one * len(names) + other, times) != times:
            raise InputError(f"{pair!r} has two exceptions that differ")
    keys = sorted(limit_of)
    return np.array(keys, np.int64), np.array([limit_of[key] for key in keys], np.int32)
