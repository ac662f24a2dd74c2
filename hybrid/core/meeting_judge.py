"""Counts the meetings of an assignment from scratch, member by member, with no memory for the pairs."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, ConstLongs, Ints, Long

from .arrays import Indices, starts_of


def judge_meetings(meetings: Any, members: Indices, places: Indices, lanes: cython.int) -> tuple[int, int]:
    """Return how many lanes have a pair that meets too often, and what the priced meetings cost, at these seats."""
    count: cython.int = meetings.members
    seat_start: ConstInts = starts_of(np.bincount(members, minlength=count))
    place_of: ConstInts = places[np.argsort(members, kind="stable")]
    place_start: ConstInts = starts_of(np.bincount(places))
    occupant: ConstInts = members[np.lexsort((-members, places))]  # the highest first
    limit: ConstInts = meetings.limit
    weight: ConstLongs = meetings.weight
    exception: ConstLongs = meetings.exception
    exception_limit: ConstInts = meetings.exception_limit
    own_limit: Ints = np.empty(count, np.int32)  # by partner, of the member at hand
    excepted_by: Ints = np.full(count, -1, np.int32)
    times: Ints = np.zeros(count, np.int32)
    partners: Ints = np.empty(count, np.int32)
    offended_by: Ints = np.full(lanes, -1, np.int32)
    offenders: Long = 0
    cost: Long = 0
    next_exception: cython.int = 0
    member: cython.int
    with cython.nogil:
        for member in range(count):
            while next_exception < len(exception) and exception[next_exception] // count == member:
                partner = exception[next_exception] % count
                own_limit[partner], excepted_by[partner] = exception_limit[next_exception], member
                next_exception += 1
            met: cython.int = 0
            for seat in range(seat_start[member], seat_start[member + 1]):
                for at in range(place_start[place_of[seat]], place_start[place_of[seat] + 1]):
                    if occupant[at] <= member:
                        break
                    if not times[occupant[at]]:
                        partners[met] = occupant[at]
                        met += 1
                    times[occupant[at]] += 1
            for at in range(met):
                partner = partners[at]
                allowed: Long = own_limit[partner] if excepted_by[partner] == member else limit[member]
                excess: Long = max(times[partner] - allowed, 0)
                before: Long = max(-allowed, 0)
                times[partner] = 0
                cost += weight[member] * ((excess * (excess + 1) - before * (before + 1)) // 2)
                if excess and not weight[member] and offended_by[partner % lanes] != member:
                    offended_by[partner % lanes] = member
                    offenders += 1
    return offenders, cost
