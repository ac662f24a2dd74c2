"""Arrays of 0-1 variables, and choices."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from . import building
from .arrays import ExpressionArray
from .axes import Axes, fitting
from .catalog import Catalog
from .cells import Cells, Positions
from .expressions import (
    RELATIONS,
    Expression,
    Holds,
    Integer,
    Literal,
    Picked,
    Term,
    Variable,
    integer,
    is_array,
    total_of,
    variable,
)
from .functions import comparable
from .nodes import Position
from .reals import NUMBERS
from .sums import ZERO, Sum


class VariableArray(ExpressionArray):
    """Variables indexed by keys: `x[a, b]` is one of them, and `x[a, :]` a smaller array."""

    _catalog: Catalog

    def __init__(self, catalog: Catalog, indices: NDArray[np.int32], axes: Axes) -> None:
        indices.flags.writeable = False
        self._catalog = catalog
        self._indices = indices
        self._axes = axes
        self._positions = [None] * len(axes)

    @property
    def indices(self) -> NDArray[np.int32]:
        """The variables' positions in the model, in this array's shape, for `Model.add_rows`."""
        return self._indices

    @cached_property
    def _by_key(self) -> dict[object, Variable]:
        """The variables that have been looked up. Generator sums ask for each several times."""
        return {}

    def __getitem__(self, key: Any) -> Any:
        try:
            found = self._by_key.get(key)
        except TypeError:  # a slice or a list
            return ExpressionArray.__getitem__(self, key)
        if found is None:
            found = ExpressionArray.__getitem__(self, key)
            if type(found) is Variable:
                self._by_key[key] = found
        return found

    def _cells(self) -> Cells:
        return Cells.of_variables(self._indices)

    def _item(self, place: int) -> Variable:
        return variable(self._catalog, self._indices.item(place))

    def _rearranged(self, places: Positions, axes: Axes) -> VariableArray:
        return VariableArray(self._catalog, self._indices.flat[places], axes)

    def _subarray(self, index: tuple[Any, ...], axes: Axes) -> Any:
        found = self._indices[index]
        if not found.ndim:
            return variable(self._catalog, int(found))
        return VariableArray(self._catalog, found, fitting(axes, found.shape))

    def __iter__(self) -> Iterator[Variable]:
        return map(variable, itertools.repeat(self._catalog), self._indices.ravel().tolist())

    def __invert__(self) -> Any:
        return 1 - VariableArray(self._catalog, self._indices, self._axes)

    def __repr__(self) -> str:
        return f"<variables of shape {self.shape}, from {next(iter(self), None)!r}>"


class Choice(VariableArray):
    """One variable per option, of which exactly one is true. `result[choice]` is that option.

    A comparison is about that option: `choice == "red"`, `choice != other`, or `choice <= 3`.
    """

    _is_choice = True
    _pick: Picked | None = None

    @cached_property
    def _by_key(self) -> dict[object, Variable]:
        """All its variables. Whoever asks for one option mostly asks for all, and to make them at once is quicker."""
        return dict(zip(self._axes[0], self, strict=True))

    def _picked_option(self) -> Picked:
        if self._pick is None:
            node = Position(tuple(map(Sum.of_atom, self._indices.tolist())), repr(self))
            position = Sum.of_atom(self._catalog.graph.add(node)) if self.size else ZERO
            self._pick = Picked(self._catalog, position, self._axes[0])
        return self._pick

    def _compare(self, relation: str, other: Any) -> Any:
        is_equality, is_unknown = relation in ("==", "!="), isinstance(other, Choice | Term)
        if not is_equality and is_unknown:
            return RELATIONS[relation](self._number(), other._number() if isinstance(other, Choice) else other)
        if not is_equality:
            return total_of(x for option, x in self.items() if RELATIONS[relation](option, other)) >= 1
        sides = repr(self), relation, repr(other)
        if is_unknown:
            both = comparable([self, other])
            return both.condition(building.condition(both.graph, both.sums[0].minus(both.sums[1]), relation), sides)
        if (is_array(other) and not isinstance(other, tuple)) or other not in self._axes[0]:
            raise InputError(f"{self!r} has no option {other!r}")
        return Holds(self._catalog, self[other]._code + (relation == "!="), sides)

    def _number(self) -> Any:
        if not all(isinstance(option, NUMBERS) for option in self.keys()):
            raise TypeError(f"the options of {self!r} are not numbers")
        return self @ list(self.keys())

    def __repr__(self) -> str:
        return self._catalog.locate(self._indices.item(0))[0] if self.size else "an empty choice"


def named(catalog: Catalog, name: str) -> Expression:
    if name in catalog.derived:
        value, leeway = catalog.derived[name], catalog.elimination.leeway if catalog.elimination else {}
        own = building.eliminated(catalog.graph, value, name, leeway[name]) if name in leeway else value
        return Expression._of(catalog, own)
    if name in catalog.integers:
        return integer(catalog, catalog.integers[name])
    index = catalog.find(name)
    if index is None:
        raise InputError(f"the model has no variable named {name!r}")
    return variable(catalog, index)


def code_of(catalog: Catalog, literal: object) -> int:
    """Return the code of one of the catalog's 0-1 variables, or of its negation."""
    if not isinstance(literal, Literal):
        raise InputError(f"expected a variable, not {literal!r}")
    return catalog.adopt_code(literal._catalog, literal._code, literal)


def atoms_in(catalog: Catalog, variables: object) -> list[int]:
    """Return the distinct atoms in any nesting of variables, integers, arrays, lists and dict values, in order."""

    def walk(item: object) -> Iterator[int]:
        if isinstance(item, Integer):
            yield from catalog.adopt(item._catalog, item._sum(), item).atoms
        elif isinstance(item, VariableArray) and catalog.includes(item._catalog):
            yield from item.indices.ravel().tolist()
        elif isinstance(item, Iterable) and not isinstance(item, str | bytes):
            for part in item.values() if isinstance(item, dict) else item:
                yield from walk(part)
        else:
            yield code_of(catalog, item) >> 1

    return list(dict.fromkeys(walk(variables)))
