"""What a row's singletons cost, as a function of the sum of its other terms; and that function as soft rows."""

from __future__ import annotations

import itertools
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...core.arrays import Numbers

MAX_SUMS = 5000  # of a row's singletons, beyond which only plain slack is folded
MAX_PIECES = 24  # soft rows for one side of a table; more would search slower than the singletons do
NEVER = 2**62

Option = tuple[int, int]  # what it adds to the row, and its cost
Singleton = tuple[Option, ...]  # a variable has two options, and a choice one for each member


class Piece(NamedTuple):
    """A row on the sum of the other terms: at least `bound` if `sign` is 1, and at most if it is -1."""

    sign: int
    bound: int
    weight: int = 0
    once: bool = False

    def degree(self, most: int) -> int:
        """Return by how much a sum from 0 to `most` can miss this row."""
        return max(self.bound if self.sign > 0 else most - self.bound, 0)


class CostTable:
    """The least cost of a row's singletons, for each sum of its other terms.

    The singletons must bring the row's sum to between `lower` and `upper`. The other terms sum to 0 to `most`.
    """

    pieces: list[Piece]
    least_cost: int

    def options_for(self, rest: int) -> list[int]:
        """Return the cheapest option of each singleton at this sum of the rest, or any options if none will do."""
        raise NotImplementedError

    def worst_cost(self, most: int) -> int:
        """Bound the soft pieces' cost, also at sums that the hard pieces forbid, since local search visits those."""
        return sum(piece.weight * (1 if piece.once else piece.degree(most)) for piece in self.pieces)


@lru_cache(maxsize=1024)
def table_for(singletons: tuple[Singleton, ...], lower: int, upper: int | None, most: int) -> CostTable | None:
    """Tabulate what these singletons cost. Return None if a few soft rows cannot stand for that."""
    if upper is not None and upper < lower:
        return None
    for kind in (_SlackCosts, _ListedCosts):
        try:
            return kind(singletons, lower, upper, most)
        except _NoTableError:
            continue
    return None


class _NoTableError(Exception):
    pass


class _SlackCosts(CostTable):
    """The table of digits or units that reach every amount up and down, at one cost per unit in each direction."""

    def __init__(self, singletons: tuple[Singleton, ...], lower: int, upper: int | None, most: int) -> None:
        if any(len(options) != 2 for options in singletons):
            raise _NoTableError
        self._idle = [int(options[1][1] < options[0][1]) for options in singletons]
        idle = [options[at] for options, at in zip(singletons, self._idle, strict=True)]
        busy = [options[1 - at] for options, at in zip(singletons, self._idle, strict=True)]
        shift, self.least_cost = map(sum, zip(*idle, strict=True))
        self._sides: list[tuple[int, int, list[tuple[int, int]]]] = []
        self.pieces = []
        for sign, bound, worst in ((1, lower, 0), (-1, upper, most)):
            steps = [(sign * (b[0] - i[0]), b[1] - i[1], at) for at, (b, i) in enumerate(zip(busy, idle, strict=True))]
            steps = sorted(step for step in steps if step[0] > 0)
            if bound is None:
                continue
            needed, reach, unit_cost = sign * (bound - shift - worst), 0, steps[0][1] if steps else 0
            useful = []
            for size, cost, at in steps:
                if reach >= needed and cost >= unit_cost * min(size, needed):  # the smaller ones do as well
                    continue
                if size > reach + 1 or cost != unit_cost * size:
                    raise _NoTableError
                reach += size
                useful.append((size, at))
            self._sides.append((sign, bound - shift, useful[::-1]))
            self.pieces.append(Piece(sign, bound - shift - sign * reach))
            if unit_cost > 0:
                self.pieces.append(Piece(sign, bound - shift, unit_cost))

    def options_for(self, rest: int) -> list[int]:
        chosen = self._idle.copy()
        for sign, bound, steps in self._sides:
            missing = sign * (bound - rest)
            for size, at in steps if missing > 0 else ():
                if size <= missing:
                    missing -= size
                    chosen[at] ^= 1
        return chosen


class _ListedCosts(CostTable):
    """The table of any singletons with few sums, by dynamic programming. The cost must fall and then rise."""

    def __init__(self, singletons: tuple[Singleton, ...], lower: int, upper: int | None, most: int) -> None:
        self._singletons, self._lower, self._upper = singletons, lower, upper
        top = sum(max(options)[0] for options in singletons)
        if top > MAX_SUMS or top * len(singletons) > 100 * MAX_SUMS:
            raise _NoTableError
        self._stages = [np.where(np.arange(top + 1) == 0, 0, NEVER)]  # the least cost of each sum, so far
        for options in singletons:
            before, after = self._stages[-1], np.full(top + 1, NEVER)
            for size, cost in options:
                np.minimum(after[size:], before[: top + 1 - size] + cost, out=after[size:])
            self._stages.append(after)
        first, last = max(lower - top, 0), min(lower if upper is None else upper, most)
        if not 0 <= last - first <= 2 * MAX_SUMS:
            raise _NoTableError
        costs = np.array([self._window(rest)[1].min(initial=NEVER) for rest in range(first, last + 1)])
        cheapest = int(costs.argmin())
        if (costs == NEVER).any():
            possible = np.flatnonzero(costs < NEVER)
            if not len(possible) or len(possible) <= possible[-1] - possible[0]:
                raise _NoTableError
            costs, cheapest = costs[possible], cheapest - int(possible[0])
            first, last = first + int(possible[0]), first + int(possible[-1])
        self.least_cost = int(costs[cheapest])
        self.pieces = [Piece(1, first), *_rising(costs[cheapest::-1], first + cheapest, 1)]
        if upper is not None:
            self.pieces += [Piece(-1, last), *_rising(costs[cheapest:], first + cheapest, -1)]

    def _window(self, rest: int) -> tuple[int, Numbers]:
        least = max(self._lower - rest, 0)
        return least, self._stages[-1][least : None if self._upper is None else max(self._upper - rest + 1, 0)]

    def options_for(self, rest: int) -> list[int]:
        least, window = self._window(rest)
        possible = len(window) and window.min() < NEVER
        total, chosen = least + int(window.argmin()) if possible else int(self._stages[-1].argmin()), []
        backwards = itertools.pairwise(self._stages[::-1])
        for options, (after, before) in zip(self._singletons[::-1], backwards, strict=True):
            fits = (size <= total and before[total - size] + cost == after[total] for size, cost in options)
            chosen.append(next(at for at, fit in enumerate(fits) if fit))
            total -= options[chosen[-1]][0]
        return chosen[::-1]


def _rising(costs: Numbers, origin: int, sign: int) -> list[Piece]:
    """Encode costs by the distance from `origin`: a row for each kink if they are convex, and else for each step."""
    steps = np.diff(costs)
    kinks = np.diff(steps, prepend=0)
    once = bool((kinks < 0).any())
    weights = steps if once else kinks
    if (steps < 0).any() or np.count_nonzero(weights) > MAX_PIECES:
        raise _NoTableError
    return [Piece(sign, origin - sign * at, int(weights[at]), once) for at in np.flatnonzero(weights).tolist()]
