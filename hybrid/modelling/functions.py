"""Functions of several expressions or choices."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from . import building
from .axes import Axis
from .catalog import graph_of, one_catalog
from .expressions import Array, Expression, Operands, Picked, require_expression
from .nodes import Keys
from .reals import NUMBERS, Number, number
from .sums import Sum


class Index(NamedTuple):
    """An unknown place along an axis."""

    value: Expression
    keys: Keys  # the values that it may take
    places: Sequence[int]  # along the axis, for each of them


def max_of(*values: Any) -> Expression:
    """Take the greatest of some values.

    Args:
        *values: Expressions and numbers, one by one or in a collection.

    Returns:
        An expression.

    Raises:
        InputError: There is no value, or one is no expression or number.

    >>> import hybrid
    >>> model = hybrid.Model()
    >>> load = model.ints("load", 3, upper=10)
    >>> _ = model.add(load.sum() == 10)
    >>> model.minimize(hybrid.max_of(load))
    >>> model.solve().objective
    4
    """
    parts = Operands.of(flattened(values))
    if not parts.sums:
        raise InputError("max_of and min_of need at least one value")
    return parts.function(building.greatest(parts.graph, parts.sums))


def min_of(*values: Any) -> Expression:
    """Take the least of some values.

    Args:
        *values: Expressions and numbers, one by one or in a collection.

    Returns:
        An expression.

    Raises:
        InputError: There is no value, or one is no expression or number.
    """
    return -max_of(-require_expression(value) for value in flattened(values))


def count_distinct(*values: Any) -> Expression:
    """Count how many different values are taken.

    Args:
        *values: Choices, integers or expressions, one by one or in a collection.

    Returns:
        An expression.

    Raises:
        InputError: A value is no choice, expression or number.
    """
    items = comparable(list(flattened(values)))
    return items.function(building.distinct(items.graph, items.sums))


def comparable(things: Sequence[object]) -> Operands:
    """Return sums that are equal just where these choices and terms are."""
    picks = [picked(thing) for thing in things]
    catalog, sums, partial = Operands.of(thing for thing, pick in zip(things, picks, strict=True) if pick is None)
    catalog = one_catalog([catalog, *(pick.catalog for pick in picks if pick)])
    graph, others, axes = graph_of(catalog), iter(sums), [pick.options for pick in picks if pick]
    are_alike = not sums and all(axis == axes[0] for axis in axes)
    options = [] if are_alike else list(dict.fromkeys(itertools.chain.from_iterable(axes)))
    if not options:
        return Operands(catalog, [pick.position if pick else next(others) for pick in picks], partial)
    numbers: dict[Hashable, Number] = {own: number(own) for own in options if sums and isinstance(own, NUMBERS)}
    unused = math.floor(max([-1, *numbers.values(), *(graph.range_of(total)[1] for total in sums)])) + 1
    numbers |= {own: at for at, own in enumerate((own for own in options if own not in numbers), unused)}

    def renumbered(pick: Picked) -> Sum:
        entries, places = [numbers[option] for option in pick.options], range(len(pick.options))
        if entries == list(places):
            return pick.position
        return building.lookup(graph, [pick.position], [places], entries, is_shown=False)

    return Operands(catalog, [renumbered(pick) if pick else next(others) for pick in picks], partial)


def index_along(axis: Axis, thing: object) -> Index:
    """Read an unknown index by the axis's keys, or by position if it is of another kind, as in `choice @ values`."""
    if not len(axis):
        raise InputError(f"{thing!r} cannot index an empty table")
    if pick := picked(thing):
        if pick.options == axis:
            return Index(Expression._of(pick.catalog, pick.position), range(len(axis)), range(len(axis)))
        place_of = {key: at for at, key in enumerate(axis)}
        missing, positions = [option for option in pick.options if option not in place_of], range(len(pick.options))
        if missing and not (isinstance(axis, range) and len(axis) == len(positions)):
            raise InputError(f"the table has no entry for {missing[0]!r}, which is an option of {thing!r}")
        places = positions if missing else [place_of[option] for option in pick.options]
        return Index(Expression._of(pick.catalog, pick.position), positions, places)
    index = require_expression(thing)
    if not graph_of(index._catalog).is_whole(index._sum()):
        raise InputError(f"an index must be a whole number, and {thing!r} need not be one")
    if isinstance(axis, range):
        return Index(index, axis, range(len(axis)))
    whole = {int(own): at for at, key in enumerate(axis) if isinstance(key, NUMBERS) and not (own := number(key)) % 1}
    if not whole:
        return Index(index, range(len(axis)), range(len(axis)))
    return Index(index, tuple(whole), list(whole.values()))


def picked(thing: object) -> Picked | None:
    return thing._picked_option() if isinstance(thing, Array) else None


def flattened(values: Iterable[Any]) -> Iterator[Any]:
    """The things in any nesting of arrays, lists, generators and dict values. A choice is one thing."""
    for value in values:
        if isinstance(value, dict):
            yield from flattened(value.values())
        elif hasattr(value, "columns") and hasattr(value, "to_numpy"):  # a DataFrame, which iterates its headings
            yield from flattened(value.to_numpy())
        elif isinstance(value, Iterable) and not isinstance(value, str | bytes) and not is_choice(value):
            yield from flattened(value)
        else:
            yield value


def is_choice(thing: object) -> bool:
    return isinstance(thing, Array) and thing._is_choice
