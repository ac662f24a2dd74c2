"""All that a model's expressions can be made of: its named variables, and its graph."""

from __future__ import annotations

import copy
import itertools
import math
import os
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from ..core import limits
from ..errors import InputError
from .axes import Axes, axis_of, keyed_name, keyed_names
from .elimination import Elimination
from .graph import Graph
from .nodes import Whole
from .reals import Number, number
from .sums import Sum

_FOR_NUMBERS = Graph()  # it stays empty, since any function of plain numbers is a number


def steps_name(column: str) -> str:
    """Name the auxiliary integer that counts a file's fractional column in steps."""
    return f"*{column}"


class Catalog:
    """A model's variables and its graph. It only ever grows, so results can share it.

    Copies of a model share it too, and then it grows no more: one that gets a variable goes on with a *branch* of it.
    All branches have one graph, so an expression means the same in every catalog that descends from its own.
    """

    derived: Mapping[str, Sum] = {}  # what a file's continuous variables stand for. It is replaced, and never changed
    elimination: Elimination | None = None  # what those rest on

    def __init__(self) -> None:
        self.size = 0  # of its 0-1 variables
        self.token = os.urandom(12)  # says "the same model" even after pickling
        self.graph = Graph()
        self.integers: dict[str, int] = {}  # their atoms
        self.handles: dict[int, object] = {}  # by code: the one object that users hold for a variable
        self.vacant: list[int] = []  # indices that no variable has
        self.is_shared = False
        self.ancestors: tuple[Catalog, ...] = ()  # the oldest first
        self._firsts: list[int] = []
        self._arrays: list[tuple[str, Axes]] = []
        self._taken: set[str] = set()
        self._indices: dict[str, int] = {}
        self._indexed = 0

    def __deepcopy__(self, _: object) -> Catalog:
        self.is_shared = True
        return self

    def branch(self) -> Catalog:
        branch = copy.copy(self)
        branch.is_shared, branch.ancestors, branch.handles = False, (*self.ancestors, self), {}
        for name in ("integers", "_firsts", "_arrays", "_taken"):
            setattr(branch, name, getattr(self, name).copy())
        return branch

    def includes(self, other: Catalog | None) -> bool:
        """Whether the other's expressions are ours as they stand."""
        return other is self or other is None or other in self.ancestors

    def home_of(self, atom: int) -> Catalog:
        """Return the catalog in which a 0-1 variable or an integer was made."""
        node = self.graph.node(atom)
        for ancestor in self.ancestors:
            if node.name in ancestor.integers if isinstance(node, Whole) else atom < ancestor.size:
                return ancestor
        return self

    def add(self, name: str, index: Iterable[int | Iterable[Hashable]]) -> tuple[NDArray[np.int32], Axes]:
        """Add an array of 0-1 variables."""
        axes = self.axes_for(name, index)
        shape = tuple(map(len, axes))
        self._firsts.append(self.size)
        self._arrays.append((name, axes))
        self._taken.add(name)
        self.size += math.prod(shape)
        return np.arange(self._firsts[-1], self.size, dtype=np.int32).reshape(shape), axes

    def add_integers(self, name: str, bounds: dict[str, tuple[int, int]]) -> list[int]:
        """Add a family of integers, given the bounds of each by its full name."""
        for full_name in bounds.keys() & self.integers.keys():
            raise InputError(f"the model already has a variable named {full_name!r}")
        added = {full_name: self.graph.add(Whole((), full_name, *own)) for full_name, own in bounds.items()}
        self.integers |= added
        self._taken.add(name)
        return list(added.values())

    def add_derived(self, values: Mapping[str, Sum]) -> None:
        self.derived = {**self.derived, **values}
        self._taken.update(values)

    def steps_of(self, name: str) -> tuple[int, Number] | None:
        """Return the auxiliary integer that counts a file's fractional column, and its step, if it has one."""
        return self.derived[name].terms[0] if name in self.derived and steps_name(name) in self.integers else None

    def axes_for(self, name: str, index: Iterable[int | Iterable[Hashable]]) -> Axes:
        if not isinstance(name, str):
            raise InputError(f"a variable's name must be a string, not {name!r}")
        if name and name in self._taken:
            raise InputError(f"the model already has a variable named {name!r}")
        axes = tuple(axis_of(name, keys) for keys in index)
        limits.require_at_most(self.size + math.prod(map(len, axes)), limits.MAX_VARIABLES, "variables")
        return axes

    def key(self, index: int) -> Hashable:
        name, keys = self.locate(index)
        return name if not keys else keys[0] if len(keys) == 1 else keys

    def name(self, index: int) -> str:
        return keyed_name(*self.locate(index))

    def names(self) -> list[str]:
        return list(itertools.chain.from_iterable(itertools.starmap(keyed_names, self._arrays)))

    def find(self, name: str) -> int | None:
        if self._indexed != self.size:
            self._indices = dict(zip(self.names(), itertools.count()))
            self._indexed = self.size
        return self._indices.get(name)

    def locate(self, index: int) -> tuple[str, tuple[Hashable, ...]]:
        """The name of a variable's array, and its keys there."""
        array = bisect_right(self._firsts, index) - 1
        name, axes = self._arrays[array]
        rest, keys = index - self._firsts[array], []
        for axis in reversed(axes):
            rest, position = divmod(rest, len(axis))
            keys.append(axis[position])
        return name, tuple(reversed(keys))

    def occupied(self, size: int) -> NDArray[np.int32]:
        """Return those of the first `size` indices that a variable has."""
        return np.delete(np.arange(size, dtype=np.int32), [index for index in self.vacant if index < size])

    def is_named_like(self, other: Catalog) -> bool:
        """Say whether the two have the same names at the same places, as two builds of one model have."""
        return (self._arrays, self.vacant) == (other._arrays, other.vacant) and not other.derived

    def shared_with(self, other: Catalog | None) -> int:
        """How many first variables the two have in common. Copies of a model part ways where they grow apart."""
        if other is self or other is None:
            return self.size
        if other.token != self.token:
            return 0
        if other in self.ancestors or self in other.ancestors:
            return min(self.size, other.size)
        for first, own, theirs in zip(self._firsts, self._arrays, other._arrays, strict=False):
            if own != theirs:
                return first
        return min(self.size, other.size)

    def adopt(self, other: Catalog | None, total: Sum, shown: object) -> Sum:
        """A sum in our own atoms. A copy's variables pass for ours, if they were made before the copy was."""
        if other is None or self.includes(other):
            return total
        if other.token != self.token:
            raise InputError(f"{shown!r} belongs to another model")
        shared, ours = self.shared_with(other), dict[int, int]()
        too_late = InputError(f"{shown!r} belongs to another copy of the model")

        def renamed(atom: int) -> int:
            if atom >= shared:
                raise too_late
            return ours.get(atom, atom)

        for atom in other.graph.below(total.atoms):
            node = other.graph[atom]
            if isinstance(node, Whole) and node != self.graph.node(self.integers.get(node.name, 0)):
                raise too_late
            ours[atom] = self.graph.add(node.renamed(renamed))
        return total.renamed(renamed)

    def adopt_code(self, other: Catalog | None, code: int, shown: object) -> int:
        if self.includes(other):
            return code
        return 2 * self.adopt(other, Sum.of_atom(code >> 1), shown).atoms[0] + (code & 1)


def whole_bounds(name: str, lower: object, upper: object) -> tuple[int, int]:
    low, high = (number(bound, f"the bounds of {name}") for bound in (lower, upper))
    if math.ceil(low) > math.floor(high):
        raise InputError(f"{name} has no whole value from {lower} to {upper}")
    if abs(math.ceil(low)) + abs(math.floor(high)) >= limits.MAX_MAGNITUDE:
        raise InputError(f"the bounds of {name} must fit 62 bits")
    return math.ceil(low), math.floor(high)


def one_catalog(catalogs: Iterable[Catalog | None]) -> Catalog | None:
    """Return the catalog that some operands have in common. Numbers have none."""
    distinct = {catalog for catalog in catalogs if catalog is not None}
    if len(distinct) < 2:
        return next(iter(distinct), None)
    youngest = max(distinct, key=lambda catalog: len(catalog.ancestors))
    if not all(map(youngest.includes, distinct)):
        raise InputError("an expression cannot mix the variables of two models")
    return youngest


def graph_of(catalog: Catalog | None) -> Graph:
    return _FOR_NUMBERS if catalog is None else catalog.graph
