"""What is worked out once for a table of numbers, however many lookups there are into it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import wraps
from typing import TypeVar

from .reals import Number, face_value, scaled_down, simple_denominator, size

T = TypeVar("T")
Entries = tuple[Number, ...]
RECENT_TABLES = 8  # that are remembered; a loop seldom looks into more


def once_per_table(function: Callable[[Entries], T]) -> Callable[[Entries], T]:
    """Remember a function's results by the tables' identity, since to hash one takes as long as it is."""
    known: dict[int, tuple[Entries, T]] = {}  # it holds the table too, so that no other gets its identity

    @wraps(function)
    def remembered(entries: Entries) -> T:
        found = known.get(id(entries))
        if found is None:
            if len(known) >= RECENT_TABLES:
                known.clear()
            found = known[id(entries)] = entries, function(entries)
        return found[1]

    return remembered


@once_per_table
def in_whole_units(entries: Entries) -> tuple[Entries, Number]:
    """Return the entries at face value, in whole numbers of one unit if there is one; and that unit."""
    if set(map(type, entries)) == {int}:
        return entries, 1
    scale = simple_denominator(entries)
    if scale is None:
        return tuple(map(face_value, entries)), 1
    return tuple(scaled_down(entry, scale) for entry in entries), Fraction(1, scale)


@once_per_table
def hash_of(entries: Entries) -> int:
    return hash(entries)


@once_per_table
def extremes(entries: Entries) -> tuple[Number, Number]:
    return min(entries), max(entries)


@once_per_table
def unusual_count(entries: Entries) -> int:
    """Count the entries that are not the commonest."""
    return len(entries) - max(Counter(entries).values())


@once_per_table
def grain_of(entries: Entries) -> Number:
    """Return the size of the smallest entry that is not 0, or 0 if all are whole."""
    return 0 if set(map(type, entries)) == {int} else min(size(entry) for entry in entries if entry)
