"""Arrays of variables, and the catalog of all that a model has."""

from __future__ import annotations

import itertools
import math
import os
from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..core import limits
from ..errors import InputError
from .arrays import ExpressionArray, is_array
from .axes import Axes, axis_of, fitting, spell
from .cells import Cells, Positions
from .constraints import ONE, ZERO, Same
from .expressions import RELATIONS, Expression, Literal, Term, Variable
from .helpers import Cases, Helper, WholeNumber
from .integers import Integer, cases_of
from .reals import NUMBERS, Number, Terms

AnyHelper = TypeVar("AnyHelper", bound=Helper)


class Catalog:
    """Names a model's variables, and knows the hidden ones. It only ever grows, so results can share it."""

    def __init__(self) -> None:
        self.size = 0
        self.token = os.urandom(12)  # says "the same model" even after pickling
        self.integers: dict[str, Integer] = {}
        self.helpers: list[Helper] = []
        self.helper_of: dict[int, Helper] = {}  # by hidden variable
        self.digits: dict[int, WholeNumber] = {}  # likewise, for those that are digits of a number
        self._known_helpers: dict[Hashable, Any] = {}
        self._firsts: list[int] = []
        self._arrays: list[tuple[str, Axes]] = []
        self._taken: set[str] = set()
        self._literals: dict[int, Literal] = {}
        self._indices: dict[str, int] = {}
        self._indexed = 0

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(vars(Catalog()) | state)  # an earlier release had fewer fields

    def __bool__(self) -> bool:
        return True

    def add(self, name: str, index: Iterable[int | Iterable[Hashable]]) -> VariableArray:
        axes = self.axes_for(name, index)
        variables = self._append(name, axes)
        self._taken.add(name)
        indices = np.arange(variables.start, variables.stop, dtype=np.int32)
        return VariableArray(self, indices.reshape(tuple(map(len, axes))), axes)

    def add_integers(self, name: str, bounds: dict[str, tuple[int, int]]) -> list[Integer]:
        """Add a family of integers, given the bounds of each by its full name."""
        added = {full_name: Integer(self, full_name, *own) for full_name, own in bounds.items()}
        self.integers |= added
        self._taken.add(name)
        return list(added.values())

    def axes_for(self, name: str, index: Iterable[int | Iterable[Hashable]]) -> Axes:
        if not isinstance(name, str):
            raise InputError(f"a variable's name must be a string, not {name!r}")
        if name and name in self._taken:
            raise InputError(f"the model already has a variable named {name!r}")
        axes = tuple(axis_of(name, keys) for keys in index)
        limits.require_at_most(self.size + math.prod(map(len, axes)), limits.MAX_VARIABLES, "variables")
        return axes

    def hide(self, helper: Helper, count: int, label: str) -> range:
        """Add a helper's variables."""
        limits.require_at_most(self.size + count, limits.MAX_VARIABLES, "variables")
        variables = self._append(f"*{len(self.helpers)} {label}", (range(count),))
        self.helpers.append(helper)
        self.helper_of.update(dict.fromkeys(variables, helper))
        if isinstance(helper, WholeNumber):
            self.digits.update(dict.fromkeys(variables[: len(helper.sizes)], helper))
        return variables

    def helper(self, key: Hashable, kind: Callable[..., AnyHelper], *arguments: Any) -> AnyHelper:
        """The one helper with this meaning."""
        if key not in self._known_helpers:
            self._known_helpers[key] = kind(self, *arguments)
        return self._known_helpers[key]  # type: ignore[no-any-return]

    def known_helper(self, key: Hashable) -> Helper | None:
        return self._known_helpers.get(key)

    def by_whole_numbers(self, terms: Terms) -> tuple[Terms, Number]:
        """The terms with each number's first digit standing for the number, and the constant that this takes.

        Users cannot reach a single digit, so a number's digits always come together and in proportion.
        """
        if not self.digits:
            return terms, 0
        kept = [(at, factor) for at, factor in terms if at not in self.digits or at == self.digits[at].variables[0]]
        return kept, -sum(factor * self.digits[at].lower for at, factor in kept if at in self.digits)

    def unit(self, index: int) -> Expression:
        """What a term of `by_whole_numbers` is a multiple of."""
        return self.digits[index].expression if index in self.digits else self.variable(index)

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
        return spell(*self._locate(index))

    def names(self) -> list[str]:
        return [spell(name, keys) for name, axes in self._arrays for keys in itertools.product(*axes)]

    def find(self, name: str) -> int | None:
        if self._indexed != self.size:
            self._indices = {known: index for index, known in enumerate(self.names())}
            self._indexed = self.size
        return self._indices.get(name)

    def visible(self, size: int) -> NDArray[np.int32]:
        """Those of the first `size` variables that the user made."""
        shown = np.ones(max(size, self.size), np.bool_)
        shown[list(self.helper_of)] = False
        return np.flatnonzero(shown[:size]).astype(np.int32)

    def shared_with(self, other: Catalog | None) -> int:
        """How many first variables the two have in common. Copies of a model part ways where they grow apart."""
        if other is self or other is None:
            return self.size
        if other.token != self.token:
            return 0
        for first, own, theirs in zip(self._firsts, self._arrays, other._arrays, strict=False):
            helpers = self.helper_of.get(first), other.helper_of.get(first)
            if own != theirs or len({helper and helper.spell(first) for helper in helpers}) > 1:
                return first
        return min(self.size, other.size)

    def require_own(self, item: Expression | ExpressionArray) -> None:
        """A copy's variables pass for ours, if they were made before the copy was."""
        if item._catalog is None or item._catalog is self:
            return
        if item._catalog.token != self.token:
            raise InputError(f"{item!r} belongs to another model")
        used = [at for at, _ in item._own_terms()] if isinstance(item, Expression) else item._cells().variable
        if np.max(used, initial=-1) >= self.shared_with(item._catalog):
            raise InputError(f"{item!r} belongs to another copy of the model")

    def code_of(self, literal: object) -> int:
        if not isinstance(literal, Literal):
            raise InputError(f"expected a variable, not {literal!r}")
        self.require_own(literal)
        return literal._code

    def indices_of(self, variables: object) -> NDArray[np.int32]:
        """The distinct variables in any nesting of variables, integers, arrays, lists and dict values, in order."""

        def walk(item: object) -> Iterator[int]:
            if isinstance(item, Integer):
                self.require_own(item)
                yield from item._number.variables
            elif isinstance(item, Iterable) and not isinstance(item, str | bytes):
                for part in item.values() if isinstance(item, dict) else item:
                    yield from walk(part)
            else:
                yield self.code_of(item) >> 1

        return np.array(list(dict.fromkeys(walk(variables))), np.int32)

    def _append(self, name: str, axes: Axes) -> range:
        self._firsts.append(self.size)
        self._arrays.append((name, axes))
        self.size += math.prod(map(len, axes))
        return range(self._firsts[-1], self.size)

    def _locate(self, index: int) -> tuple[str, tuple[Hashable, ...]]:
        array = bisect_right(self._firsts, index) - 1
        name, axes = self._arrays[array]
        rest, keys = index - self._firsts[array], []
        for axis in reversed(axes):
            rest, position = divmod(rest, len(axis))
            keys.append(axis[position])
        return name, tuple(reversed(keys))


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

    def _cells(self) -> Cells:
        return Cells.of_variables(self._indices)

    def _item(self, place: int) -> Variable:
        return self._catalog.variable(self._indices.item(place))

    def _rearranged(self, places: Positions, axes: Axes) -> VariableArray:
        return VariableArray(self._catalog, self._indices.flat[places], axes)

    def _subarray(self, index: tuple[Any, ...], axes: Axes) -> Any:
        found = self._indices[index]
        return (
            VariableArray(self._catalog, found, fitting(axes, found.shape))
            if found.ndim
            else self._catalog.variable(int(found))
        )

    def __iter__(self) -> Iterator[Variable]:
        return map(self._catalog.variable, self._indices.ravel().tolist())

    def __invert__(self) -> Any:
        return 1 - VariableArray(self._catalog, self._indices, self._axes)

    def __repr__(self) -> str:
        return f"<variables of shape {self.shape}, from {next(iter(self), None)!r}>"


class Choice(VariableArray):
    """One variable per option, of which exactly one is true. `result[choice]` is that option.

    A comparison is about that option: `choice == "red"`, `choice != other`, or `choice <= 3`.
    """

    def _cases(self) -> Cases:
        return dict(self.items())

    def _compare(self, relation: str, other: Any) -> Any:
        is_equality = relation in ("==", "!=")
        if isinstance(other, Choice | Term):
            cases = other._cases() if isinstance(other, Choice) else cases_of(other._as_expression())
            if cases is None or not is_equality:
                return RELATIONS[relation](self._number(), other._number() if isinstance(other, Choice) else other)
            return Same(self._cases(), cases, repr(self), repr(other), negated=relation == "!=")
        if not is_equality:
            return sum((x for option, x in self.items() if RELATIONS[relation](option, other)), ZERO) >= 1
        if (is_array(other) and not isinstance(other, tuple)) or other not in self._axes[0]:
            raise InputError(f"{self!r} has no option {other!r}")
        return Same(self._cases(), {other: ONE}, repr(self), repr(other), negated=relation == "!=")

    def _number(self) -> Any:
        if not all(isinstance(option, NUMBERS) for option in self.keys()):
            raise TypeError(f"the options of {self!r} are not numbers")
        return self @ list(self.keys())

    def __repr__(self) -> str:
        return self._catalog._locate(self._indices.item(0))[0] if self.size else "an empty choice"
