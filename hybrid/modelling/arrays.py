"""Arrays of expressions and of comparisons, which compute as numpy's do."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple
from numpy.typing import NDArray

from ..core import limits
from ..errors import InputError
from . import building
from .alignment import in_one_order, paired_by_key
from .axes import Axes, fitting, lined_up, locate, numbered, positions
from .catalog import Catalog, graph_of, one_catalog
from .cells import Cells, Positions, entries_of, numbers_in, reals_of
from .expressions import Array, Comparison, Constraint, Expression, Operands, Term, is_array, require_expression
from .functions import Index, index_along, is_choice, max_of, min_of
from .reals import NUMBERS, number

Along = int | tuple[int, ...] | None
_UFUNCS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "floor_divide": operator.floordiv,
    "remainder": operator.mod,
    "power": operator.pow,
    "square": lambda one: one**2,
    "negative": operator.neg,
    "absolute": abs,
    "matmul": operator.matmul,
    "invert": operator.invert,
    "equal": operator.eq,
    "less": operator.lt,
    "less_equal": operator.le,
    "not_equal": operator.ne,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "bitwise_and": operator.and_,
    "bitwise_or": operator.or_,
    "logical_and": operator.and_,
    "logical_or": operator.or_,
    "logical_not": operator.invert,
    "maximum": lambda one, other: each(max_of, one, other),
    "minimum": lambda one, other: each(min_of, one, other),
}


class ExpressionArray(Array):
    """Expressions along keyed axes. Iterating gives all of them, whatever the shape, so `sum(x)` is their total."""

    def __init__(self, catalog: Catalog | None, cells: Cells, axes: Axes) -> None:
        self._catalog = catalog
        self._stored = cells
        self._axes = axes
        self._positions: list[dict[Hashable, int] | None] = [None] * len(axes)

    def _cells(self) -> Cells:
        return self._stored

    def _item(self, place: int) -> Any:
        cells = self._stored
        return Expression(self._catalog, cells.terms(place), number(cells.constant.item(place)))

    def _rearranged(self, places: Positions, axes: Axes) -> ExpressionArray:
        return ExpressionArray(self._catalog, self._stored.take(places.ravel()), axes)

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis."""
        return tuple(map(len, self._axes))

    @property
    def ndim(self) -> int:
        """The number of axes."""
        return len(self._axes)

    @property
    def size(self) -> int:
        """The number of entries."""
        return math.prod(self.shape)

    @property
    def T(self) -> Any:
        """The array with its axes in reverse order."""
        return self.transpose()

    def keys(self) -> Iterator[Any]:
        """List the entries' keys, in the order of iteration.

        Returns:
            An iterator of keys, which are tuples if there are several axes.
        """
        return iter(self._axes[0]) if self.ndim == 1 else itertools.product(*self._axes)

    def items(self) -> Iterator[tuple[Any, Any]]:
        """List the entries with their keys.

        Returns:
            An iterator of (key, entry) pairs.
        """
        return zip(self.keys(), self, strict=True)

    def transpose(self, *order: Any) -> Any:
        """Reorder the axes, as numpy does.

        Args:
            *order: The axes' positions in their new order. By default they are reversed.

        Returns:
            An array of the same entries, whose axes keep their keys.
        """
        order = tuple(np.ravel(order).tolist()) or tuple(reversed(range(self.ndim)))
        return self._picked(self._places().transpose(order), tuple(self._axes[at] for at in order))

    def reshape(self, *shape: Any) -> Any:
        """Give the entries another shape, as numpy does.

        Args:
            *shape: The new lengths, of which one may be -1.

        Returns:
            An array of the same entries, indexed by position.

        Raises:
            ValueError: The shape has another number of entries.
        """
        return self._picked(self._places().reshape(*shape))

    def ravel(self) -> Any:
        """Lay the entries out along one axis.

        Returns:
            An array that is indexed by position.
        """
        return self.reshape(-1)

    def flatten(self) -> Any:
        """Lay the entries out along one axis, as `ravel` does.

        Returns:
            An array that is indexed by position.
        """
        return self.reshape(-1)

    def sum(self, axis: Along = None, *, keepdims: bool = False) -> Any:
        """Add the entries up.

        Args:
            axis: The position of the axis to add along, or a tuple of them. By default, all.
            keepdims: Keep those axes, with a length of 1.

        Returns:
            An expression, or an array of them if some axes are left.
        """
        lines, axes = self._lines(axis, keepdims)
        return _simplest(ExpressionArray(self._catalog, self._cells().take(lines.ravel()).summed(*lines.shape), axes))

    def mean(self, axis: Along = None, *, keepdims: bool = False) -> Any:
        """Average the entries.

        Args:
            axis: The position of the axis to average along, or a tuple of them. By default, all.
            keepdims: Keep those axes, with a length of 1.

        Returns:
            An expression, or an array of them if some axes are left.
        """
        return self.sum(axis, keepdims=keepdims) / self._lines(axis, keepdims)[0].shape[1]

    def max(self, axis: Along = None, *, keepdims: bool = False) -> Any:
        """Take the greatest entry.

        Args:
            axis: The position of the axis to compare along, or a tuple of them. By default, all.
            keepdims: Keep those axes, with a length of 1.

        Returns:
            An expression, or an array of them if some axes are left.

        Raises:
            InputError: There is no entry to compare.
        """
        lines, axes = self._lines(axis, keepdims)
        return _simplest(Objects([max_of(map(self._item, line)) for line in lines.tolist()], axes))

    def min(self, axis: Along = None, *, keepdims: bool = False) -> Any:
        """Take the least entry.

        Args:
            axis: The position of the axis to compare along, or a tuple of them. By default, all.
            keepdims: Keep those axes, with a length of 1.

        Returns:
            An expression, or an array of them if some axes are left.

        Raises:
            InputError: There is no entry to compare.
        """
        return -(-self).max(axis, keepdims=keepdims)

    def dot(self, other: Any) -> Any:
        """Multiply as `numpy.dot` does.

        Args:
            other: An array or a list, for the matrix product, or a single factor.

        Returns:
            An expression, or an array of them.

        Raises:
            InputError: The shapes do not fit.
        """
        return self @ other if is_array(other) else self * other

    def __getitem__(self, key: Any) -> Any:
        try:  # most lookups are of one element, and must be quick
            place = self._position(0, key) if len(self._axes) == 1 else self._place(key)
        except (KeyError, TypeError, ValueError):
            parts = key if isinstance(key, tuple) else (key,)
            if any(isinstance(part, Term | Array) for part in parts):
                return self._at_unknowns(parts)
            return self._subarray(*locate(key, self._axes, self._position))
        return self._item(place)

    def __iter__(self) -> Iterator[Any]:
        return map(self._item, range(self.size))

    def __contains__(self, item: object) -> bool:
        return any(item is own for own in self)

    def __len__(self) -> int:
        return self.size

    def __repr__(self) -> str:
        shown = [repr(item) for item in itertools.islice(self, 3)] + ["..."] * (self.size > 3)
        return f"<array of shape {self.shape}: {', '.join(shown)}>"

    def _compare(self, relation: str, other: Any) -> Any:
        if not is_array(other) and not isinstance(other, (Term, *NUMBERS)):
            raise TypeError(f"an array of numbers cannot be compared with {other!r}")
        return ConstraintArray(self - other, relation)

    def __add__(self, other: Any) -> Any:
        catalog, left, right, axes = _broadcast(self, other)
        return _simplest(ExpressionArray(catalog, left.plus(right), axes))

    def __mul__(self, other: Any) -> Any:
        catalog, left, right, axes = _broadcast(self, other)
        if len(left.variable) and len(right.variable):
            return each(operator.mul, self, other)
        sums, factors = (left, right) if len(left.variable) else (right, left)
        return _simplest(ExpressionArray(catalog, sums.times(factors.constant, graph_of(catalog).partial), axes))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Any:
        cells = self._cells()
        negated = cells._replace(coefficient=-cells.coefficient, constant=-cells.constant)
        return ExpressionArray(self._catalog, negated, self._axes)

    def __sub__(self, other: Any) -> Any:
        return self + -array_of(other, self._axes)

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        divisors = array_of(other, self._axes)
        if len(divisors._cells().variable):
            raise InputError(f"cannot divide by {other!r}: a divisor must be a number")
        inverses = [Fraction(1) / divisor for divisor in numbers_in(divisors._cells().constant)]
        return self * np.array(inverses, object).reshape(divisors.shape)

    def __floordiv__(self, other: Any) -> Any:
        return each(lambda one, divisor: one // _as_number(divisor), self, other)

    def __mod__(self, other: Any) -> Any:
        return each(lambda one, divisor: one % _as_number(divisor), self, other)

    def __pow__(self, other: Any) -> Any:
        return each(lambda one, exponent: one ** _as_number(exponent), self, other)

    def __matmul__(self, other: Any) -> Any:
        inner = self._axes[-1:]
        right = array_of(other, inner if np.ndim(other) == 1 else (*inner, range(0)))  # a DataFrame's rows
        if not self.ndim or not right.ndim or self.shape[-1] != right.shape[max(right.ndim - 2, 0)]:
            raise InputError(f"the shapes {self.shape} and {right.shape} do not fit for @")
        if right.ndim == 1:
            return (self * right).sum(-1)
        return (self._with_axis(self.ndim) * (right._with_axis(-2) if self.ndim > 1 else right)).sum(-2)

    def __rmatmul__(self, other: Any) -> Any:
        return array_of(other, self._axes[max(self.ndim - 2, 0) :][:1]) @ self

    def __abs__(self) -> Any:
        return each(abs, self)

    def __invert__(self) -> Any:
        return each(operator.invert, self)

    def __and__(self, other: Any) -> Any:
        return each(operator.and_, self, other)

    def __or__(self, other: Any) -> Any:
        return each(operator.or_, self, other)

    __rand__ = __and__
    __ror__ = __or__

    def __array__(self, dtype: object = None, copy: object = None) -> NDArray[Any]:
        return np.fromiter(self, object, self.size).reshape(self.shape)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options or ufunc.__name__ not in _UFUNCS:
            return NotImplemented
        first, *rest = inputs
        if not isinstance(first, ExpressionArray):
            if self.ndim > 1 and np.shape(first) == (self.size,) != self.shape[-1:]:  # it is iterated flat, too
                rest = [self.ravel()]
            elif ufunc is np.matmul:
                return self.__rmatmul__(first)
            first = array_of(first, self._axes)
        return _UFUNCS[ufunc.__name__](first, *rest)

    def __array_function__(self, function: Any, _: object, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
        name = {"amax": "max", "amin": "min"}.get(function.__name__, function.__name__)
        if name in ("sum", "mean", "max", "min") and arguments[0] is self:
            return getattr(self, name)(*arguments[1:], **options)
        if name in ("shape", "ndim") and arguments[0] is self:
            return getattr(self, name)
        if name == "dot" and all(1 <= np.ndim(argument) <= 2 for argument in arguments):
            return np.matmul(*arguments)
        if name in ("any", "all"):
            raise TypeError(f"np.{name} needs truth values: add the array itself, or compare its sum")
        arguments = paired_by_key(name, arguments, options)
        answer = function(*_as_numpy(arguments), **options)  # numpy does the rest on the expressions themselves
        return _simplest(array_of(answer)) if isinstance(answer, np.ndarray) and answer.dtype == object else answer

    def _place(self, keys: Any) -> int:
        """Return the flat position of the entry with a key for each axis."""
        if not isinstance(keys, tuple) or len(keys) != len(self._axes):
            raise KeyError(keys)
        place = 0
        for axis, key in enumerate(keys):
            place = place * len(self._axes[axis]) + self._position(axis, key)
        return place

    def _position(self, axis: int, key: Any) -> int:
        positions = self._positions[axis]
        if positions is None:
            positions = self._positions[axis] = dict(zip(self._axes[axis], itertools.count()))
        position = positions.get(key)
        if position is not None:
            return position
        if isinstance(key, int | np.integer) and -len(positions) <= key < 0:
            return len(positions) + int(key)
        raise KeyError(key)

    def _places(self, index: tuple[Any, ...] = ()) -> Positions:
        """The flat positions that an index picks, at a cost in proportion to their number."""
        grids = np.indices(self.shape, sparse=True)
        strides = [math.prod(self.shape[axis + 1 :]) for axis in range(self.ndim)]
        parts = (np.broadcast_to(grid, self.shape)[index] * stride for grid, stride in zip(grids, strides, strict=True))
        return np.asarray(sum(parts))

    def _subarray(self, index: tuple[Any, ...], axes: Axes) -> Any:
        return self._picked(self._places(index), axes)

    def _picked(self, places: Positions, axes: Axes = ()) -> Any:
        if not places.ndim:
            return self._item(int(places))
        return self._rearranged(places, fitting(axes, places.shape))

    def _at_unknowns(self, parts: tuple[Any, ...]) -> Any:
        """Index the array with integers, expressions or choices among the keys, or with arrays of them."""
        listed = [at for at, part in enumerate(parts) if isinstance(part, Array) and not is_choice(part)]
        if listed:

            def at_one(*own: Term) -> Any:
                return self._at_unknowns(tuple((dict(enumerate(parts)) | dict(zip(listed, own, strict=True))).values()))

            return each(at_one, *(parts[at] for at in listed))
        is_open = [isinstance(part, Term | Array) for part in parts]
        if self.ndim == len(parts) and all(is_open):
            indices = list(map(index_along, self._axes, parts))
            return self._entry(indices, _flat_places(indices, self.shape))
        if any(part is Ellipsis or isinstance(part, list | np.ndarray) for part in parts):
            raise InputError("beside an integer or a choice, an index can only have keys and slices")
        rest = self[tuple(slice(None) if own else part for part, own in zip(parts, is_open, strict=True))]
        left = [part for part in parts if isinstance(part, Term | Array | slice)]
        along = tuple(at for at, part in enumerate(left) if not isinstance(part, slice))
        indices = [index_along(rest._axes[at], left[at]) for at in along]
        lines, axes = rest._lines(along, keepdims=False)
        sought = _flat_places(indices, [rest.shape[at] for at in along])
        return _simplest(Objects([rest._entry(indices, line[sought]) for line in lines], axes))

    def _entry(self, indices: list[Index], places: Positions) -> Expression:
        entries = () if self._is_numbers() else map(self._item, places.tolist())
        operands, keys = Operands.of([*(own.value for own in indices), *entries]), [own.keys for own in indices]
        graph, totals = operands.graph, operands.sums[: len(indices)]
        if operands.catalog is None:
            raise InputError("an index that has no variable must be a plain number")
        if self._is_numbers():
            return operands.function(building.lookup(graph, totals, keys, entries_of(self._stored.constant[places])))
        return operands.function(building.element(graph, totals, keys, operands.sums[len(indices) :]))

    def _keyed(self, axes: Axes) -> ExpressionArray:
        return self._rearranged(np.arange(self.size).reshape(tuple(map(len, axes))), axes)

    def _is_numbers(self) -> bool:
        return type(self) is ExpressionArray and self._catalog is None

    def _with_axis(self, at: int) -> ExpressionArray:
        axes = (*self._axes[:at], range(1), *self._axes[at:])
        return ExpressionArray(self._catalog, self._cells(), axes)

    def _lines(self, axis: Along, keepdims: bool) -> tuple[Positions, Axes]:
        """A row of flat positions for each result of a reduction, and the results' axes."""
        along = tuple(range(self.ndim)) if axis is None else normalize_axis_tuple(axis, self.ndim)
        kept = [at for at in range(self.ndim) if at not in along]
        shape = (math.prod(self.shape[at] for at in part) for part in (kept, along))
        axes = (range(1) if at in along else own for at, own in enumerate(self._axes) if keepdims or at in kept)
        return self._places().transpose(*kept, *along).reshape(*shape), tuple(axes)


class Objects(ExpressionArray):
    """An array that keeps its elements as they are: integers stay integers, and constraints constraints."""

    def __init__(self, items: list[Any], axes: Axes) -> None:
        self._items = items
        self._axes = axes
        self._positions = [None] * len(axes)

    def __getattr__(self, name: str) -> Any:
        """Make the cells when they are first used, since a constraint as a term joins the model's graph."""
        if name not in ("_catalog", "_stored"):
            raise AttributeError(name)
        sums = list(map(require_expression, self._items))
        self._catalog = one_catalog(item._catalog for item in sums)
        self._stored = Cells.of_sums([item._own_terms() for item in sums], [item._constant for item in sums])
        return vars(self)[name]

    def _item(self, place: int) -> Any:
        return self._items[place]

    def _rearranged(self, places: Positions, axes: Axes) -> ExpressionArray:
        return Objects([self._items[place] for place in places.ravel().tolist()], axes)

    def __bool__(self) -> bool:
        return bool(self._items[0]) if self._items and isinstance(self._items[0], Constraint) else self.size > 0


class ConstraintArray(Objects):
    """The comparisons of an array with 0. They become objects only if they are used one by one."""

    def __init__(self, difference: ExpressionArray, relation: str) -> None:
        self._difference = array_of(difference)
        self._relation = relation
        self._axes = self._difference._axes
        self._positions = [None] * self.ndim

    def __getattr__(self, name: str) -> Any:
        if name != "_items":
            return super().__getattr__(name)
        sides = ((item - item._constant, Expression(None, [], -item._constant)) for item in self._difference)
        self._items = [Comparison(left, self._relation, right) for left, right in sides]
        return self._items

    def __bool__(self) -> NoReturn:
        raise TypeError("an array of constraints has no truth value: write `a <= x <= b` as two rows")


def array_of(value: Any, beside: Axes = ()) -> ExpressionArray:
    """Anything that can be an operand. A pandas object is lined up with the axes that it stands `beside`."""
    if isinstance(value, ExpressionArray):
        return value
    if isinstance(value, Term):
        return Objects([value], ())
    value = lined_up(value, beside)
    if isinstance(value, list | tuple) or getattr(value, "dtype", None) == np.dtype(object):
        items = np.array(_as_numpy(in_one_order(value) if _is_stack(value) else value), object)
        if any(isinstance(item, Term) for item in items.flat):
            return Objects(items.ravel().tolist(), numbered(items.shape))
    numbers = reals_of(value)
    return ExpressionArray(None, Cells.of_numbers(numbers), numbered(numbers.shape))


Array._of_term = array_of


def each(function: Callable[..., Any], *operands: Any) -> Any:
    """The function of each set of elements, with the operands broadcast."""
    beside = next((operand._axes for operand in operands if isinstance(operand, ExpressionArray)), ())
    arrays = in_one_order([array_of(operand, beside) for operand in operands])
    axes = _joint_axes(arrays)
    columns = (map(array._item, _spread(array, axes).tolist()) for array in arrays)
    return _simplest(Objects(list(map(function, *columns)), axes))


def _broadcast(array: ExpressionArray, other: Any) -> tuple[Catalog | None, Cells, Cells, Axes]:
    both = [array, array_of(other, array._axes)]
    for operand, opposite in (both, both[::-1]):
        if is_choice(operand) and (not opposite.ndim or is_choice(opposite)):
            raise TypeError(f"the choice {operand!r} is no number; weigh its options, as in `choice @ values`")
    both = in_one_order(both)
    axes = _joint_axes(both)
    shape = tuple(map(len, axes))
    terms = sum(len(own._cells().variable) * math.prod(shape) // max(own.size, 1) for own in both)
    limits.require_at_most(terms, limits.MAX_TERMS, f"terms in the shape {shape}")
    left, right = (one._cells() if one.shape == shape else one._cells().take(_spread(one, axes)) for one in both)
    return one_catalog(own._catalog for own in both), left, right, axes


def _joint_axes(arrays: list[ExpressionArray]) -> Axes:
    """Return the axes of the arrays broadcast together: the keys where they agree, and else positions."""
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        raise InputError(f"the shapes {' and '.join(str(array.shape) for array in arrays)} do not fit") from None
    limits.require_at_most(math.prod(shape), limits.MAX_TERMS, f"entries in the shape {shape}")
    axes = []
    for back, size in enumerate(reversed(shape), 1):
        own = [array._axes[-back] for array in arrays if array.ndim >= back and not array._is_numbers()]
        own = [axis for axis in own if len(axis) == size]
        axes.append(own[0] if own and all(axis == own[0] for axis in own) else positions(size))
    return tuple(reversed(axes))


def _spread(array: ExpressionArray, axes: Axes) -> Positions:
    return np.broadcast_to(np.arange(array.size).reshape(array.shape), tuple(map(len, axes))).ravel()


def _flat_places(indices: list[Index], shape: Sequence[int]) -> Positions:
    """Return the flat positions of all the entries that some unknown indices can pick."""
    if all(index.places == range(size) for index, size in zip(indices, shape, strict=True)):
        return np.arange(math.prod(shape))
    return np.ravel_multi_index(np.ix_(*(index.places for index in indices)), shape).ravel()


def _is_stack(value: Any) -> bool:
    return isinstance(value, list | tuple) and bool(value) and isinstance(value[0], ExpressionArray)


def _as_number(term: Any) -> Any:
    """An element of an array of numbers as the number that it is."""
    return term._constant if isinstance(term, Expression) and not term._length else term


def _simplest(array: ExpressionArray) -> Any:
    return array if array.ndim else array._item(0)


def _as_numpy(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(map(_as_numpy, value))
    return np.asarray(value) if isinstance(value, ExpressionArray) else value
