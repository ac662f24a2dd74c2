"""The names of a model's rows, and of the constraints that consist of several."""

from __future__ import annotations

import itertools
import math
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .axes import Axes, keyed_name

RowName = str | Sequence[str] | None
_UNNAMED = re.compile(r"row ([0-9]{1,18})")


class KeyedNames(Sequence[str]):
    """The names of an array of rows, made only when asked for."""

    def __init__(self, name: str, axes: Axes) -> None:
        self.name, self._axes = name, axes

    def __len__(self) -> int:
        return math.prod(map(len, self._axes))

    def __getitem__(self, row: Any) -> Any:
        places = np.unravel_index(range(len(self))[row], tuple(map(len, self._axes)))
        return keyed_name(self.name, tuple(axis[place] for axis, place in zip(self._axes, places, strict=True)))


@dataclass
class _Lookup:
    """An index of the names, so that to find many takes no longer than to list them."""

    by_stem: dict[str | None, list[range]] = field(default_factory=dict)
    by_name: dict[str | None, dict[str, list[int]]] = field(default_factory=dict)  # by stem
    lists: int = 0  # that have been read
    families: int = 0


class RowNames:
    """Names by row number. A family of rows keeps one entry, however many rows it has."""

    def __init__(self) -> None:
        self._firsts: list[int] = []
        self._families: list[tuple[int, RowName, bool]] = []  # (rows, name, whether to number them)
        self._lists: list[tuple[int, int, str]] = []  # of rows that went in one by one: first, stop, and their name

    def add(self, first: int, count: int, name: RowName, *, numbered: bool) -> None:
        if name is not None and count:
            self._firsts.append(first)
            self._families.append((count, name, numbered))

    def add_list(self, rows: range, name: str) -> None:
        """Note that these rows, which have names of their own, are one constraint."""
        self._lists.append((rows.start, rows.stop, name))

    def __getitem__(self, row: int) -> str:
        name, position, numbered = self._family_of(row)
        if name is None:
            return f"row {row}"
        return name[position] if not isinstance(name, str) else f"{name}[{position}]" if numbered else name

    def of_rule(self, row: int) -> str:
        """The name that the row was added under, without its keys."""
        at = bisect_right(self._lists, row, key=lambda own: own[0]) - 1
        if at >= 0 and row < self._lists[at][1]:
            return self._lists[at][2]
        return _stem(self._family_of(row)[0]) or self[row]

    def find(self, name: str, count: int) -> list[int] | None:
        """The rows with this name, or of the constraint with it, among `count`. None if it is unknown."""
        own = self._index().get(name)
        rows = {row for family in own or () for row in family}
        for stem in [None, *(name[:at] for at, sign in enumerate(name) if sign == "[")]:
            rows.update(self._rows_in(stem).get(name, ()))
        if (unnamed := _UNNAMED.fullmatch(name)) and (row := int(unnamed[1])) < count and self[row] == name:
            rows.add(row)
        return sorted(rows) if rows or own else None

    def _index(self) -> dict[str | None, list[range]]:
        """Return the rows of the families and the lists by their stems. It reads only those that are new."""
        lookup = self._lookup
        for first, stop, name in self._lists[lookup.lists :]:
            lookup.by_stem.setdefault(name, []).append(range(first, stop))
        for at in range(lookup.families, len(self._families)):
            first, (size, known, _) = self._firsts[at], self._families[at]
            lookup.by_stem.setdefault(_stem(known), []).append(range(first, first + size))
            lookup.by_name.pop(_stem(known), None)
        lookup.lists, lookup.families = len(self._lists), len(self._families)
        return lookup.by_stem

    def _rows_in(self, stem: str | None) -> dict[str, list[int]]:
        """Return the rows under a stem by their full names. None is the stem of those that have a name each."""
        by_name = self._lookup.by_name
        if stem not in by_name:
            named = defaultdict(list)
            for row in itertools.chain.from_iterable(self._index().get(stem, ())):
                named[self[row]].append(row)
            by_name[stem] = named
        return by_name[stem]

    @cached_property
    def _lookup(self) -> _Lookup:
        return _Lookup()

    def stems(self) -> Iterator[str]:
        yield from (name for *_, name in self._lists)
        yield from filter(None, (_stem(known) for _, known, _ in self._families))

    def forget_from(self, row: int) -> None:
        family = bisect_left(self._firsts, row)
        del self._firsts[family:], self._families[family:]
        vars(self).pop("_lookup", None)

    def copy(self) -> RowNames:
        clone = RowNames()
        vars(clone).update({name: value.copy() for name, value in self.__getstate__().items()})
        return clone

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_lookup"}

    def _family_of(self, row: int) -> tuple[RowName, int, bool]:
        """Return the name of a row's family, its position there, and whether that is part of its name."""
        family = bisect_right(self._firsts, row) - 1
        if family >= 0:
            count, name, numbered = self._families[family]
            if (position := row - self._firsts[family]) < count:
                return name, position, numbered
        return None, 0, False


def _stem(name: RowName) -> str | None:
    return name.name if isinstance(name, KeyedNames) else name if isinstance(name, str) else None
