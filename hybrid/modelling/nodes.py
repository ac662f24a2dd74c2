"""What an atom can mean: an integer, a function of sums, or a condition. Each knows its value, range and text."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..core.limits import WIDE
from ..core.meetings import Meetings
from .entries import extremes, hash_of
from .reals import Number
from .sums import Range, Sum

Renaming = Callable[[int], int]
Keys = range | tuple[int, ...]


class GraphNode:
    """A function of its operands, whose numbers are never floats. Nodes are immutable values."""

    __slots__ = ()

    operands: tuple[Sum, ...]

    @property
    def atoms(self) -> Sequence[int]:
        """The atoms of its operands."""
        return [atom for operand in self.operands for atom, _ in operand.terms]

    @property
    def shape(self) -> Hashable:
        """What decides its value, apart from the operands. Within one graph, nodes of one shape are one function."""
        return (type(self),)

    def apply_all(self, *columns: Sequence[Number]) -> list[Number]:
        return list(map(self.apply, *columns))

    def apply(self, *values: Number) -> Number:
        raise NotImplementedError

    def range(self, *ranges: Range) -> Range:
        raise NotImplementedError

    def to_text(self, *texts: str) -> str:
        raise NotImplementedError

    def renamed(self, new: Renaming) -> Self:
        raise NotImplementedError


@dataclass(frozen=True, repr=False)
class Function(GraphNode):
    """A node that holds its operands as sums."""

    operands: tuple[Sum, ...]

    def renamed(self, new: Renaming) -> Self:
        return replace(self, operands=tuple(operand.renamed(new) for operand in self.operands))


@dataclass(frozen=True, repr=False)
class Whole(Function):
    """An integer that the solver chooses."""

    name: str
    lower: int
    upper: int

    def range(self, *ranges: Range) -> Range:
        return self.lower, self.upper

    def to_text(self, *texts: str) -> str:
        return self.name


@dataclass(frozen=True, repr=False)
class Position(Function):
    """Which of a choice's variables is true."""

    name: str

    def apply(self, *values: Number) -> Number:
        return values.index(max(values))

    def range(self, *ranges: Range) -> Range:
        return 0, len(ranges) - 1

    def to_text(self, *texts: str) -> str:
        return self.name


class Alias(Function):
    """Another name for a sum."""

    def apply(self, *values: Number) -> Number:
        return values[0]

    def range(self, *ranges: Range) -> Range:
        return ranges[0]


@dataclass(frozen=True, repr=False)
class Charge(Alias):
    """What some of a model's rows cost when it was made, counted in units. With no rows named, it is all of them."""

    unit: Number
    rows: Sequence[int] | None
    lineage: bytes
    name: str

    def to_text(self, *texts: str) -> str:
        return _in_units(self.name, self.unit)


@dataclass(frozen=True, repr=False)
class Eliminated(Alias):
    """A file's column as the expression that it has become, counted in units. See `Elimination` for its leeway."""

    unit: Number
    name: str
    leeway: tuple[int, ...]

    def range(self, *ranges: Range) -> Range:
        """Return a range that covers the leeway, or simplifying might fold a comparison with another value away."""
        return ranges[0][0] - WIDE * (-1 in self.leeway), ranges[0][1] + WIDE * (1 in self.leeway)

    def to_text(self, *texts: str) -> str:
        return _in_units(self.name, self.unit)


@dataclass(frozen=True, repr=False)
class Repeats(Function):
    """What a constraint on meetings costs at a weight of 1. It has no operands, or it would need one a pair."""

    meetings: Meetings

    @property
    def atoms(self) -> Sequence[int]:
        variables: list[int] = self.meetings.variable.tolist()
        return variables

    def range(self, *ranges: Range) -> Range:
        return 0, self.meetings.max_cost

    def to_text(self, *texts: str) -> str:
        return "repeats"

    def renamed(self, new: Renaming) -> Self:
        return replace(self, meetings=replace(self.meetings, variable=np.array(list(map(new, self.atoms)), np.int32)))


class Greatest(Function):
    @property
    def is_absolute(self) -> bool:
        return len(self.operands) == 2 and self.operands[0] == self.operands[1].times(-1)

    def apply(self, *values: Number) -> Number:
        return max(values)

    def range(self, *ranges: Range) -> Range:
        least, most = (max(ends) for ends in zip(*ranges, strict=True))
        return (max(least, 0) if self.is_absolute else least), most

    def to_text(self, *texts: str) -> str:
        return f"abs({texts[0]})" if self.is_absolute else f"max({', '.join(texts)})"


class Product(Function):
    def apply(self, *values: Number) -> Number:
        return values[0] * values[1]

    def range(self, *ranges: Range) -> Range:
        corners = [one * other for one in ranges[0] for other in ranges[1]]
        return min(corners), max(corners)

    def to_text(self, *texts: str) -> str:
        return "*".join(map(_bracketed, texts))


@dataclass(frozen=True, repr=False)
class Power(Function):
    exponent: int

    @property
    def shape(self) -> Hashable:
        return Power, self.exponent

    def apply(self, *values: Number) -> Number:
        return math.prod(values * self.exponent)

    def range(self, *ranges: Range) -> Range:
        least, most = ranges[0]
        extremes = [self.apply(base) for base in (least, most, min(max(least, 0), most))]
        return min(extremes), max(extremes)

    def to_text(self, *texts: str) -> str:
        return f"{_bracketed(texts[0])}**{self.exponent}"


@dataclass(frozen=True, repr=False)
class Quotient(Function):
    """A whole sum divided by a positive whole number, rounded down."""

    divisor: int

    @property
    def shape(self) -> Hashable:
        return Quotient, self.divisor

    def apply(self, *values: Number) -> Number:
        return values[0] // self.divisor

    def range(self, *ranges: Range) -> Range:
        return ranges[0][0] // self.divisor, ranges[0][1] // self.divisor

    def to_text(self, *texts: str) -> str:
        return f"({_bracketed(texts[0])} // {self.divisor})"


@dataclass(frozen=True, repr=False)
class Remainder(Function):
    divisor: int

    @property
    def shape(self) -> Hashable:
        return Remainder, self.divisor

    def apply(self, *values: Number) -> Number:
        return values[0] % self.divisor

    def range(self, *ranges: Range) -> Range:
        return 0, self.divisor - 1

    def to_text(self, *texts: str) -> str:
        return f"({_bracketed(texts[0])} % {self.divisor})"


@dataclass(frozen=True, repr=False)
class Indexed(Function):
    """An entry of a table, at the indices that are its first operands. Where one is no key, it is the first entry."""

    keys: tuple[Keys, ...]

    @property
    def shape(self) -> Hashable:
        return type(self), self.keys

    @property
    def indices(self) -> tuple[Sum, ...]:
        return self.operands[: len(self.keys)]

    def place(self, values: Sequence[Number]) -> int | None:
        """Return the position of the entry at these indices, or None if one is no key."""
        place = 0
        for keys, value in zip(self.keys, map(int, values[: len(self.keys)]), strict=True):
            if value not in keys:
                return None
            place = place * len(keys) + keys.index(value)
        return place


@dataclass(frozen=True, repr=False)
class Lookup(Indexed):
    """An entry of a table of numbers."""

    entries: tuple[Number, ...]
    is_shown: bool = True  # one that only renumbers a choice's options is not

    def __hash__(self) -> int:
        return hash((self.operands, hash_of(self.entries)))

    @property
    def shape(self) -> Hashable:
        return Lookup, self.keys, id(self.entries)

    def apply(self, *values: Number) -> Number:
        return self.entries[self.place(values) or 0]

    def apply_all(self, *columns: Sequence[Number]) -> list[Number]:
        if len(columns) > 1:
            return super().apply_all(*columns)
        entry_at = dict[Number, Number](zip(self.keys[0], self.entries, strict=True))
        return [entry_at.get(key, self.entries[0]) for key in columns[0]]

    def range(self, *ranges: Range) -> Range:
        return extremes(self.entries)

    def to_text(self, *texts: str) -> str:
        return f"lookup(..., {', '.join(texts)})" if self.is_shown else texts[0]


class Element(Indexed):
    """An entry of an array of sums, which are its further operands."""

    @property
    def entries(self) -> tuple[Sum, ...]:
        return self.operands[len(self.keys) :]

    def apply(self, *values: Number) -> Number:
        return values[len(self.keys) + (self.place(values) or 0)]

    def range(self, *ranges: Range) -> Range:
        entries = ranges[len(self.keys) :]
        return min(least for least, _ in entries), max(most for _, most in entries)

    def to_text(self, *texts: str) -> str:
        return f"[{_first_few(texts[len(self.keys) :])}][{', '.join(texts[: len(self.keys)])}]"


class Distinct(Function):
    """How many different values some whole sums take."""

    def apply(self, *values: Number) -> Number:
        return len(set(values))

    def range(self, *ranges: Range) -> Range:
        return 1, min(len(ranges), max(most for _, most in ranges) - min(least for least, _ in ranges) + 1)

    def to_text(self, *texts: str) -> str:
        return f"count_distinct({_first_few(texts)})"


class Condition(GraphNode):
    """A node that is 1 where it holds, and else 0."""

    __slots__ = ()

    def range(self, *ranges: Range) -> Range:
        return 0, 1


@dataclass(frozen=True, repr=False)
class Compare(Condition, Function):
    """`difference` is `>=`, `<=` or `==` to 0. That holds where no operand is negative: `tolerance` makes them."""

    difference: Sum
    relation: str

    def __hash__(self) -> int:
        return hash(self.difference)

    @property
    def atoms(self) -> Sequence[int]:
        return self.difference.atoms

    def apply(self, *values: Number) -> Number:
        return int(min(values) >= 0)

    def renamed(self, new: Renaming) -> Self:
        return replace(super().renamed(new), difference=self.difference.renamed(new))


class _OfAtoms(Condition):
    """Large models have very many of these, so they hold plain numbers and make sums only if asked."""

    __slots__ = ("_key",)
    _key: tuple[int, ...]

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other._key == self._key

    def __hash__(self) -> int:
        return hash(self._key)


class Equals(_OfAtoms):
    """A whole atom has this value."""

    __slots__ = ()

    def __init__(self, atom: int, value: int) -> None:
        self._key = atom, value

    @property
    def atom(self) -> int:
        return self._key[0]

    @property
    def value(self) -> int:
        return self._key[1]

    @property
    def atoms(self) -> Sequence[int]:
        return self._key[:1]

    @property
    def operands(self) -> tuple[Sum, ...]:  # type: ignore[override]
        return (Sum(((self.atom, 1),), -self.value),)

    def apply(self, *values: Number) -> Number:
        return int(not values[0])

    def renamed(self, new: Renaming) -> Self:
        return type(self)(new(self.atom), self.value)


class Junction(_OfAtoms):
    """A conjunction or a disjunction of 0-1 atoms and their negations."""

    __slots__ = ()

    def __init__(self, codes: tuple[int, ...]) -> None:
        self._key = codes

    @property
    def codes(self) -> tuple[int, ...]:
        return self._key

    @property
    def atoms(self) -> Sequence[int]:
        return [code >> 1 for code in self._key]

    @property
    def operands(self) -> tuple[Sum, ...]:  # type: ignore[override]
        return tuple(map(Sum.of_code, self._key))

    def renamed(self, new: Renaming) -> Self:
        return type(self)(tuple(2 * new(code >> 1) + (code & 1) for code in self._key))


class All(Junction):
    __slots__ = ()

    def apply(self, *values: Number) -> Number:
        return int(all(values))


class AnyOf(Junction):
    __slots__ = ()

    def apply(self, *values: Number) -> Number:
        return int(any(values))


class Different(Condition, Function):
    """No two of some whole sums are equal."""

    def apply(self, *values: Number) -> Number:
        return int(len(set(values)) == len(values))

    def to_text(self, *texts: str) -> str:
        return f"all_different({_first_few(texts)})"


@dataclass(frozen=True, repr=False)
class Allowed(Condition, Function):
    """A table constraint: some whole sums take the values of one of the tuples."""

    tuples: frozenset[tuple[int, ...]]

    @property
    def shape(self) -> Hashable:
        return Allowed, self.tuples

    def apply(self, *values: Number) -> Number:
        return int(values in self.tuples)

    def to_text(self, *texts: str) -> str:
        return f"allowed([{_first_few(texts)}], {len(self.tuples)} tuples)"


def _in_units(name: str, unit: Number) -> str:
    return name if unit == 1 else f"({1 / unit}*{name})"


def _bracketed(text: str) -> str:
    is_one_word = not any(sign in text for sign in " *-")
    return text if is_one_word or (text[0] + text[-1] == "()" and text.count("(") == 1) else f"({text})"


def _first_few(texts: Sequence[str], shown: int = 12) -> str:
    return ", ".join([*texts[:shown], *["..."] * (len(texts) > shown)])
