"""Functions of several expressions or choices."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from . import building
from .axes import Axis
from .catalog import Catalog, graph_of, one_catalog
from .expressions import Array, Expression, Picked, require_expression, sums_of
from .nodes import Keys
from .reals import NUMBERS, Number, exact, number
from .sums import Sum


class Index(NamedTuple):
    """An unknown place along an axis."""

    catalog: Catalog | None
    total: Sum
    keys: Keys  # the values that it may take
    places: Sequence[int]  # along the axis, for each of them


def max_of(*values: Any) -> Expression:
    """The greatest of some expressions and numbers, given one by one or in a collection."""
    catalog, parts = sums_of(flattened(values))
    if not parts:
        raise InputError("max_of and min_of need at least one value")
    return Expression._of(catalog, building.greatest(graph_of(catalog), parts))


def min_of(*values: Any) -> Expression:
    """The least of some expressions and numbers, given one by one or in a collection."""
    return -max_of(-require_expression(value) for value in flattened(values))


def count_distinct(*values: Any) -> Expression:
    """How many different values some choices, integers or expressions take. They come one by one or in a collection."""
    catalog, items = comparable(list(flattened(values)))
    return Expression._of(catalog, building.distinct(graph_of(catalog), items))


def comparable(things: Sequence[object]) -> tuple[Catalog | None, list[Sum]]:
    """Sums that are equal just where these choices and terms are."""
    picks = [picked(thing) for thing in things]
    catalog, sums = sums_of(thing for thing, pick in zip(things, picks, strict=True) if pick is None)
    catalog = one_catalog([catalog, *(pick.catalog for pick in picks if pick)])
    graph, others = graph_of(catalog), iter(sums)
    options = list(dict.fromkeys(option for pick in picks if pick for option in pick.options))
    if not options:
        return catalog, [pick.position if pick else next(others) for pick in picks]
    numbers: dict[Hashable, Number] = {own: exact(number(own)) for own in options if sums and isinstance(own, NUMBERS)}
    unused = math.floor(max([-1, *numbers.values(), *(graph.range_of(total)[1] for total in sums)])) + 1
    numbers |= {own: at for at, own in enumerate((own for own in options if own not in numbers), unused)}

    def renumbered(pick: Picked) -> Sum:
        entries, places = [numbers[option] for option in pick.options], range(len(pick.options))
        if entries == list(places):
            return pick.position
        return building.lookup(graph, [pick.position], [places], entries, is_shown=False)

    return catalog, [renumbered(pick) if pick else next(others) for pick in picks]


def index_along(axis: Axis, thing: object) -> Index:
    """By the axis's keys. It goes by position where those are of another kind, as in `choice @ values`."""
    if not len(axis):
        raise InputError(f"{thing!r} cannot index an empty table")
    if pick := picked(thing):
        place_of = {key: at for at, key in enumerate(axis)}
        missing, positions = [option for option in pick.options if option not in place_of], range(len(pick.options))
        if missing and not (isinstance(axis, range) and len(axis) == len(positions)):
            raise InputError(f"the table has no entry for {missing[0]!r}, which is an option of {thing!r}")
        places = positions if missing else [place_of[option] for option in pick.options]
        return Index(pick.catalog, pick.position, positions, places)
    catalog, (total,) = sums_of([thing])
    if not graph_of(catalog).is_whole(total := total.rational()):
        raise InputError(f"an index must be a whole number, and {thing!r} need not be one")
    if isinstance(axis, range):
        return Index(catalog, total, axis, range(len(axis)))
    whole = {int(own): at for at, key in enumerate(axis) if isinstance(key, NUMBERS) and not (own := number(key)) % 1}
    if not whole:
        return Index(catalog, total, range(len(axis)), range(len(axis)))
    return Index(catalog, total, tuple(whole), list(whole.values()))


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
