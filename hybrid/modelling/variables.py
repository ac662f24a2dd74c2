"""Arrays of variables, and the catalog of all that a model has."""

from __future__ import annotations

import itertools
import math
import os
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core import limits
from ..errors import InputError
from .expressions import Expression, Literal, Variable

Axis = Sequence[Hashable]


class Catalog:
    """Names a model's variables. It only ever grows, so results can share it."""

    def __init__(self) -> None:
        self.size = 0
        self.token = os.urandom(12)  # says "the same model" even after pickling
        self._firsts: list[int] = []
        self._arrays: list[tuple[str, tuple[Axis, ...]]] = []
        self._taken: set[str] = set()
        self._literals: dict[int, Literal] = {}
        self._indices: dict[str, int] = {}
        self._indexed = 0

    def __bool__(self) -> bool:
        return True

    def add(self, name: str, index: Iterable[int | Iterable[Hashable]]) -> VariableArray:
        if not isinstance(name, str):
            raise InputError(f"a variable's name must be a string, not {name!r}")
        if name and name in self._taken:
            raise InputError(f"the model already has a variable named {name!r}")
        axes = tuple(_axis(name, keys) for keys in index)
        shape = tuple(map(len, axes))
        count = math.prod(shape)
        limits.require_at_most(self.size + count, limits.MAX_VARIABLES, "variables")
        indices = np.arange(self.size, self.size + count, dtype=np.int32).reshape(shape)
        self._taken.add(name)
        self._firsts.append(self.size)
        self._arrays.append((name, axes))
        self.size += count
        return VariableArray(self, indices, axes)

    def literal(self, code: int) -> Literal:
        known = self._literals.get(code)
        if known is None:
            known = self._literals.setdefault(code, (Literal if code & 1 else Variable)(self, code))
        return known

    def variable(self, index: int) -> Variable:
        variable = self.literal(2 * index)
        assert isinstance(variable, Variable)
        return variable

    def key(self, index: int) -> Hashable:
        name, keys = self._locate(index)
        return name if not keys else keys[0] if len(keys) == 1 else keys

    def name(self, index: int) -> str:
        return _spell(*self._locate(index))

    def names(self) -> list[str]:
        return [_spell(name, keys) for name, axes in self._arrays for keys in itertools.product(*axes)]

    def find(self, name: str) -> int | None:
        if self._indexed != self.size:
            self._indices = {known: index for index, known in enumerate(self.names())}
            self._indexed = self.size
        return self._indices.get(name)

    def require_own(self, item: Expression | VariableArray) -> None:
        if item._catalog is not None and item._catalog.token != self.token:
            raise InputError(f"{item!r} belongs to another model")

    def code_of(self, literal: object) -> int:
        if not isinstance(literal, Literal):
            raise InputError(f"expected a variable, not {literal!r}")
        self.require_own(literal)
        if literal._code >> 1 >= self.size:
            raise InputError(f"{literal!r} belongs to another copy of the model")
        return literal._code

    def indices_of(self, variables: object) -> NDArray[np.int32]:
        """The distinct variables in any nesting of variables, arrays, lists and dict values, in order."""

        def walk(item: object) -> Iterator[int]:
            if isinstance(item, VariableArray):
                yield from map(self.code_of, item)
            elif isinstance(item, Iterable) and not isinstance(item, str | bytes):
                for part in item.values() if isinstance(item, dict) else item:
                    yield from walk(part)
            else:
                yield self.code_of(item)

        return np.array(list(dict.fromkeys(code >> 1 for code in walk(variables))), np.int32)

    def _locate(self, index: int) -> tuple[str, tuple[Hashable, ...]]:
        array = bisect_right(self._firsts, index) - 1
        name, axes = self._arrays[array]
        rest, keys = index - self._firsts[array], []
        for axis in reversed(axes):
            rest, position = divmod(rest, len(axis))
            keys.append(axis[position])
        return name, tuple(reversed(keys))


class VariableArray:
    """Variables indexed by keys: `x[a, b]` is one of them, and `x[a, :]` a smaller array.

    Iterating gives the variables, so `sum(x)` works.
    """

    def __init__(self, catalog: Catalog, indices: NDArray[np.int32], axes: tuple[Axis, ...]) -> None:
        indices.flags.writeable = False
        self._catalog = catalog
        self._indices = indices
        self._axes = axes
        self._positions: list[dict[Hashable, int] | None] = [None] * len(axes)

    @property
    def indices(self) -> NDArray[np.int32]:
        """The variables' positions in the model, in this array's shape, for `Model.add_rows`."""
        return self._indices

    @property
    def shape(self) -> tuple[int, ...]:
        return self._indices.shape

    def keys(self) -> Iterator[Any]:
        return iter(self._axes[0]) if len(self._axes) == 1 else itertools.product(*self._axes)

    def items(self) -> Iterator[tuple[Any, Variable]]:
        return zip(self.keys(), self, strict=True)

    def __getitem__(self, key: Any) -> Any:
        keys = key if isinstance(key, tuple) and len(self._axes) != 1 else (key,)
        if len(keys) > len(self._axes):
            raise KeyError(f"{key!r} has more than this array's {len(self._axes)} keys")
        found = self._indices[tuple(map(self._position, range(len(keys)), keys))]
        if found.ndim == 0:
            return self._catalog.variable(int(found))
        axes = (
            axis[part]
            for axis, part in itertools.zip_longest(self._axes, keys, fillvalue=slice(None))
            if isinstance(part, slice) and not isinstance(axis, slice)
        )
        return VariableArray(self._catalog, found, tuple(axes))

    def __iter__(self) -> Iterator[Variable]:
        return map(self._catalog.variable, self._indices.ravel().tolist())

    def __contains__(self, variable: object) -> bool:
        return any(variable is own for own in self)

    def __len__(self) -> int:
        return self._indices.size

    def __repr__(self) -> str:
        return f"<variables of shape {self.shape}, from {next(iter(self), None)!r}>"

    def _position(self, axis: int, key: Any) -> int | slice:
        if isinstance(key, slice):
            return key
        positions = self._positions[axis]
        if positions is None:
            positions = self._positions[axis] = {known: at for at, known in enumerate(self._axes[axis])}
        return positions[key]


def _axis(name: str, keys: int | Iterable[Hashable]) -> Axis:
    if isinstance(keys, int | np.integer):
        if keys < 0:
            raise InputError(f"{name!r} cannot have a size of {keys}")
        limits.require_at_most(int(keys), limits.MAX_VARIABLES, "variables")
        return range(keys)
    if isinstance(keys, range):
        return keys
    if not isinstance(keys, Iterable):
        raise InputError(f"{name!r} must be indexed by sizes or by collections of keys, not {keys!r}")
    axis = keys.tolist() if isinstance(keys, np.ndarray) else list(keys)
    if len(set(axis)) < len(axis):
        seen: set[Hashable] = set()
        repeated = next(key for key in axis if key in seen or seen.add(key))  # type: ignore[func-returns-value]
        raise InputError(f"{name!r} has the key {repeated!r} twice")
    return axis


def _spell(name: str, keys: tuple[Hashable, ...]) -> str:
    text = ",".join(_spell("", key) if isinstance(key, tuple) else str(key) for key in keys)
    return f"{name}[{text}]" if name and keys else name or text


class Choice(VariableArray):
    """One variable per option, of which exactly one is true. `result[choice]` is that option."""
