"""Reads users' tables, so that they can be indexed by what is not yet known."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

from ..errors import InputError
from .arrays import ExpressionArray, array_of
from .axes import Axes, is_pandas


def lookup(table: Any, *indices: Any) -> Any:
    """Take a table's entry at indices that are still to be decided. This is the *element* constraint.

    A model that uses the entry must keep the indices within the table.

    Args:
        table: A list or an array, with an axis for each index; a dict, nested or with tuples as its keys; or a pandas
            object, which goes by its labels.
        *indices: An integer, an expression or a choice for each axis, or arrays of those.

    Returns:
        An expression, or an array of them for arrays of indices.

    Raises:
        InputError: The indices do not match the table's axes, or the table lacks a choice's option.

    >>> import hybrid
    >>> model = hybrid.Model()
    >>> size = model.int("size", 0, 2)
    >>> model.minimize(hybrid.lookup([7, 4, 6], size))
    >>> model.solve()[size]
    1
    """
    if not indices:
        raise InputError("lookup needs at least one index")
    array = _as_array(table, len(indices))
    if array.ndim != len(indices):
        raise InputError(f"the table needs an index for each of its {array.ndim} axes, and there are {len(indices)}")
    try:
        return array[indices if len(indices) > 1 else indices[0]]
    except KeyError as error:
        raise InputError(f"the table has no entry for {error}") from None


def _as_array(table: Any, depth: int) -> ExpressionArray:
    if is_pandas(table) and table.ndim < depth:  # a Series with several levels of labels
        table = table.to_dict()
    if isinstance(table, Mapping):
        entries = dict(_entries(table, depth))
        axes: Axes = tuple(list(dict.fromkeys(keys[at] for keys in entries)) for at in range(depth))
        for keys in itertools.filterfalse(entries.__contains__, itertools.product(*axes)):
            raise InputError(f"the table has no entry for {keys!r}")
        return array_of([entries[keys] for keys in itertools.product(*axes)])._keyed(axes)
    if is_pandas(table):
        if not all(labels.is_unique for labels in table.axes):
            raise InputError("the table has a label twice")
        return array_of(table.to_numpy())._keyed(tuple(labels.tolist() for labels in table.axes))
    return array_of(table)


def _entries(table: Any, depth: int) -> Iterator[tuple[tuple[Hashable, ...], Any]]:
    if not isinstance(table, Mapping) and not hasattr(table, "__len__"):
        raise InputError("the table has fewer axes than there are indices")
    for key, value in table.items() if isinstance(table, Mapping) else enumerate(table):
        if depth == 1:
            yield (key,), value
        elif isinstance(key, tuple) and len(key) == depth:
            yield key, value
        else:
            yield from (((key, *rest), entry) for rest, entry in _entries(value, depth - 1))
