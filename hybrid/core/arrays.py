"""Array types, and vectorised helpers for compressed sparse rows (CSR): slice `i` is `start[i]:start[i + 1]`."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Indices = NDArray[np.int32]
Numbers = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Values = NDArray[np.uint8]  # 0 or 1 for each variable
Partial = NDArray[np.int8]  # 0, 1 or UNSET for each variable
UNSET = -1


def starts_of(length: ArrayLike) -> Indices:
    """Return where slices of these lengths begin if they are laid end to end, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(length, dtype=np.int64)], dtype=np.int32)


def columns_of(records: Collection[Iterable[Any]], width: int) -> Numbers:
    """Return an array for each field of some records of whole numbers. `np.array` takes five times as long."""
    return np.fromiter(itertools.chain.from_iterable(records), np.int64, width * len(records)).reshape(-1, width).T


def segment_sums(terms: Numbers, start: NDArray[np.integer]) -> Numbers:
    """The sum of each slice `terms[start[i]:start[i + 1]]`, exact wherever that sum fits 64 bits."""
    running = np.zeros(len(terms) + 1, terms.dtype)
    np.cumsum(terms, out=running[1:])  # may wrap, which the differences undo
    return np.asarray(np.diff(running[start]))


def literals_of(values: NDArray[np.integer], variables: NDArray[np.integer]) -> Indices:
    """The literals of these variables that the values make true."""
    return np.asarray(2 * variables + (values[variables] == 0), np.int32)


def scrambled(numbers: NDArray[np.integer]) -> Numbers:
    """A hash of each number, so that a sum of hashes can stand for a set. It is SplitMix64's."""
    bits = numbers.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return np.asarray(bits ^ (bits >> np.uint64(31))).view(np.int64)


def ranges(first: NDArray[np.integer], length: NDArray[np.integer]) -> Numbers:
    """The ranges `first[i]:first[i] + length[i]`, one after another."""
    ends = np.cumsum(length, dtype=np.int64)
    return np.asarray(np.arange(ends[-1] if len(ends) else 0) + np.repeat(first - ends + length, length))


def pairs_within(length: NDArray[np.integer]) -> tuple[Numbers, Numbers]:
    """Return each two positions that lie in one slice, for slices of these lengths laid end to end."""
    ends = np.cumsum(length).repeat(length)
    places = np.arange(len(ends))
    return places.repeat(ends - places - 1), ranges(places + 1, ends - places - 1)


def pair_count(length: NDArray[np.integer]) -> int:
    """Return how many pairs `pairs_within` would list."""
    return int(length.astype(np.int64) @ (length - 1)) // 2
