"""How often any two members may share a place, kept as arrays and not as rows."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .arrays import Indices, Numbers, Partial, Values, pair_count, pairs_within
from .meeting_judge import judge_meetings

ALWAYS = -1  # in place of a seat's variable, once that is fixed at 1
# The rows that a member's pairs share in a search, as a power of 2. With fewer, a pair's weight misleads for others.
LANES = 32
SIZE_PER_SEAT = 60  # at most; as in the paper's party, by whose rows the searches' budgets were set
# Up to this many possible meetings, a constraint is written as rows: that is quick, and complete search may well end.
MAX_MEETING_ROWS = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class Meetings:
    """A *seat* is a member at a place, such as a table in one round. It is taken if its variable is true.

    A pair's first meeting beyond its limit costs the weight, the next twice that, and so on. A weight of 0 forbids it.
    """

    variable: Indices  # by seat
    member: Indices
    place: Indices
    limit: Indices  # by member; those who can meet have the same
    weight: Numbers
    exception: Numbers  # pairs with a limit of their own, as keys in rising order
    exception_limit: Indices  # below 0 for a pair that is over its limit already; only further meetings count

    @classmethod
    def joined(cls, parts: Sequence[Meetings]) -> Meetings:
        """Join several constraints on meetings into one. Each keeps its own members and places."""
        members = np.cumsum([0, *(part.members for part in parts)]).tolist()
        places = np.cumsum([0, *(part.places for part in parts)]).tolist()
        pairs = [
            np.add(np.divmod(part.exception, part.members), first)
            for part, first in zip(parts, members[:-1], strict=True)
        ]
        return cls(
            np.concatenate([part.variable for part in parts]),
            np.concatenate([part.member + first for part, first in zip(parts, members, strict=False)]),
            np.concatenate([part.place + first for part, first in zip(parts, places, strict=False)]),
            np.concatenate([part.limit for part in parts]),
            np.concatenate([part.weight for part in parts]),
            np.concatenate([one * members[-1] + other for one, other in pairs]),
            np.concatenate([part.exception_limit for part in parts]),
        )

    @property
    def members(self) -> int:
        return len(self.limit)

    @property
    def lane_weights(self) -> Numbers:
        """A pair's *lane* is its lower member times LANES, plus its higher one modulo that."""
        return self.weight.repeat(LANES)

    @property
    def places(self) -> int:
        return int(self.place.max(initial=-1)) + 1

    @property
    def possible_meetings(self) -> int:
        """The pairs of seats at one place. Written out, each is a row."""
        return pair_count(np.bincount(self.place))

    @cached_property
    def size(self) -> int:
        """About the size of its rows. It is capped, since at a place with many seats most pairs never meet."""
        return min(4 * self.possible_meetings, SIZE_PER_SEAT * len(self.place))

    @property
    def max_cost(self) -> int:
        """No assignment costs more: each member meets every other at each of its seats."""
        seats = np.bincount(self.member, minlength=self.members).tolist()
        over = -int(self.exception_limit.min(initial=0))
        prices = (_triangle(times + over) for times in seats)
        return int(sum(map(operator.mul, self.weight.tolist(), prices))) * max(self.members - 1, 0)

    def limits_of(self, pairs: Numbers) -> Indices:
        """A pair's key is its lower member times the number of members, plus its higher one."""
        limits = self.limit[pairs // max(self.members, 1)]
        place = np.searchsorted(self.exception, pairs)
        is_exception = np.append(self.exception, -1)[place] == pairs
        limits[is_exception] = self.exception_limit[place[is_exception]]
        return limits

    def pairs_of_seats(self, seats: Numbers) -> tuple[Numbers, Numbers, Numbers]:
        """Return each two of these seats that are at one place, and the key of their members."""
        seats = seats[np.lexsort((self.member[seats], self.place[seats]))]
        one, other = (seats[side] for side in pairs_within(np.bincount(self.place[seats])))
        return one, other, self.member[one].astype(np.int64) * self.members + self.member[other]

    def evaluate(self, values: Values) -> tuple[int, int]:
        """How many lanes have a pair that meets more often than it may, and what the priced meetings cost."""
        seats = np.flatnonzero(np.append(values, 1)[self.variable])
        return judge_meetings(self, self.member[seats], self.place[seats], LANES)

    def restricted(self, kept: Indices, fixed: Partial) -> Meetings:
        """Return the meetings on just the kept variables, numbered anew, where the others have these values."""
        renamed = np.full(len(fixed) + 1, ALWAYS, np.int32)
        renamed[kept] = np.arange(len(kept))
        variable = renamed[self.variable]
        is_left = (variable >= 0) | (np.append(fixed, 1)[self.variable] == 1)
        return replace(self, variable=variable[is_left], member=self.member[is_left], place=self.place[is_left])


def _triangle(count: int) -> int:
    """Return 1 + 2 + ... + count."""
    return count * (count + 1) // 2
