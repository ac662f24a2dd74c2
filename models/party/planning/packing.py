"""A start for the search, which fits the guests into the hosts. Who meets whom counts only if repeats are allowed.

Where hardly a seat is spare, a search on shortlists cannot bring the last overfull host and the last free seat
together. Here any two hosts can pool their guests, and since only sizes count, one packing leads to the next.
"""

from __future__ import annotations

import heapq
import itertools
import random

import numpy as np

from ..mixing import kinds_in
from .layout import Layout
from .party import NOWHERE, Flags, Party, Places
from .strangers import seat_among_strangers

POOLINGS = 30  # for each host, before a packing is given up; those that succeed mostly take under 5
Loads = list[list[int]]  # by host: the sizes of its guests


def packed(party: Party, layout: Layout, hosts: Flags, seed: int) -> tuple[Places, bool]:
    """Place everyone, given the hosts of each period. Also return whether no host is too full."""
    chance, places = random.Random(seed), np.where(hosts, np.arange(len(hosts))[:, None], NOWHERE)
    known: dict[str, tuple[Loads, bool]] = {}
    kind_of = np.zeros(len(hosts), np.intp)
    for number, kind in enumerate(kinds_in(party.event.fleet, party.rules), 1):
        kind_of[[party.unit_of[name] for name in kind.members]] = number
    for period, is_host in enumerate(hosts.T):
        spare, shuffled = (
            layout.capacity[:, period] - party.crew,
            np.array(chance.sample(range(len(hosts)), len(hosts))),
        )
        own, guests = shuffled[is_host[shuffled]], shuffled[(party.can_visit & ~is_host)[shuffled]]
        if not len(own):
            return places, not len(guests)
        own = own[np.lexsort((party.crew[own], spare[own]))]
        guests = guests[np.lexsort((kind_of[guests], party.crew[guests]))]
        rooms, crews, sizes = spare[own].tolist(), party.crew[own].tolist(), party.crew[guests].tolist()
        if (key := repr((rooms, crews, sizes))) not in known:
            loads = _dealt(party, sizes, rooms, crews)
            known[key] = loads, _repaired(loads, rooms, chance)
        elif (
            sum(rooms) - sum(sizes) < len(rooms)
            and len(set(sizes)) > 1
            and not (party.rules.even or party.rules.rotate)
        ):
            _stir(known[key][0], rooms, chance)
        # Guests of one size and kind follow each other, and so go to different hosts.
        seats = sorted((size, turn, host) for host, load in enumerate(known[key][0]) for turn, size in enumerate(load))
        places[guests, period] = own[[host for *_, host in seats]]
    if party.rules.allow_repeats:
        seat_among_strangers(party, places, kind_of)
    return places, all(fits for _, fits in known.values())


def _dealt(party: Party, sizes: list[int], rooms: list[int], crews: list[int]) -> Loads:
    """Deal the guests, largest first, to the host with most room; or to the emptiest, where that is an objective."""
    rules, loads = party.rules, [list[int]() for _ in rooms]
    fills = [0] * len(rooms) if rules.rotate or rules.min_guests else crews if rules.even else [-room for room in rooms]
    heap = sorted((fill, host) for host, fill in enumerate(fills))
    for size in reversed(sizes):
        fill, host = heap[0]
        loads[host].append(size)
        heapq.heapreplace(heap, (fill + (1 if rules.rotate else size), host))
    return loads


def _repaired(loads: Loads, rooms: list[int], chance: random.Random) -> bool:
    """Let overfull hosts pool their guests with others, and share them out anew, until none is overfull."""
    if sum(map(sum, loads)) > sum(rooms):
        return False
    left = np.array(rooms) - [sum(load) for load in loads]
    for _ in range(POOLINGS * len(rooms)):
        overfull, roomy = np.flatnonzero(left < 0), np.flatnonzero(left > 0)
        if not len(overfull):
            return True
        one = overfull[chance.randrange(len(overfull))]
        other = roomy[chance.randrange(len(roomy))] if chance.random() < 0.5 else chance.randrange(len(rooms))
        if one != other:
            loads[one], loads[other] = _shared(loads[one] + loads[other], rooms[one], rooms[other], chance)
            left[one], left[other] = rooms[one] - sum(loads[one]), rooms[other] - sum(loads[other])
    return False


def _stir(loads: Loads, rooms: list[int], chance: random.Random) -> None:
    """Shuffle the packing, so that crews of a rare size do not find room at the same few hosts in every period."""
    order = chance.sample(range(len(rooms)), len(rooms))
    for one, other in itertools.pairwise(order):
        loads[one], loads[other] = _shared(loads[one] + loads[other], rooms[one], rooms[other], chance)


def _shared(sizes: list[int], room: int, other_room: int, chance: random.Random) -> tuple[list[int], list[int]]:
    """Split the guests between two hosts at random, with the fewest people too many, by subset sum on sets of bits."""
    chance.shuffle(sizes)
    reachable, total = [1], sum(sizes)
    for size in sizes:
        reachable.append(reachable[-1] | reachable[-1] << size)

    def most_within(limit: int) -> int:
        return (reachable[-1] & (2 << min(limit, total)) - 1).bit_length() - 1

    shares = [most_within(room), total - most_within(other_room), most_within(max(total - other_room, 0))]
    chance.shuffle(shares)
    share = min(shares, key=lambda own: max(own - room, 0) + max(total - own - other_room, 0))
    parts: tuple[list[int], list[int]] = [], []
    for size, without in zip(reversed(sizes), reversed(reachable[:-1]), strict=True):
        is_left_out = without >> share & 1
        parts[is_left_out].append(size)
        share -= 0 if is_left_out else size
    return parts
