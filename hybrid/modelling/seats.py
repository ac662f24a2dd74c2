"""Reads who may take which option in which round, from an array or from nested collections of choices."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from ..core.form import Indices
from ..errors import InputError
from .arrays import ExpressionArray
from .catalog import Catalog
from .expressions import Variable
from .sums import Sum
from .variables import VariableArray

EXPECTED = "meetings need a 0-1 variable for each member, round and option, or a choice for each member and round"


def read_seats(catalog: Catalog, takes: object) -> tuple[Indices, list[Hashable]]:
    """A variable's index, or -1, for each member, round and option; and the members' keys."""
    if isinstance(takes, VariableArray) and takes.ndim == 3:
        return _indices(catalog, takes), list(takes._axes[0])
    leaves = dict(_leaves(catalog, takes, ()))
    axes: list[dict[Hashable, int]] = [{}, {}, {}]
    cells = [[axis.setdefault(key, len(axis)) for axis, key in zip(axes, keys, strict=True)] for keys in leaves]
    seats = np.full([len(axis) for axis in axes], -1, np.int32)
    seats[tuple(np.array(cells, np.intp).reshape(-1, 3).T)] = list(leaves.values())
    return seats, list(axes[0])


def _leaves(catalog: Catalog, given: Any, keys: tuple[Hashable, ...]) -> Iterable[tuple[tuple[Hashable, ...], int]]:
    if len(keys) == 3 and (given is None or isinstance(given, Variable)):
        yield keys, -1 if given is None else _index(catalog, given)
    elif isinstance(given, VariableArray) and len(keys) + given.ndim == 3:
        own = (key if given.ndim > 1 else (key,) for key in given.keys())  # noqa: SIM118
        yield from zip(((*keys, *key) for key in own), _indices(catalog, given).ravel().tolist(), strict=True)
    elif len(keys) >= 3 or isinstance(given, str | bytes | ExpressionArray) or not isinstance(given, Iterable):
        raise InputError(f"{EXPECTED}, not {given!r}" + f" at {list(keys)}" * bool(keys))
    else:
        parts = list(given.items() if isinstance(given, Mapping) else enumerate(given))
        # A dict may be keyed by several axes at once, as `seat[guest, day]` is.
        for key, part in parts:
            is_spread = isinstance(key, tuple) and len(keys) + len(key) + _depth(part) == 3
            yield from _leaves(catalog, part, (*keys, *key) if is_spread else (*keys, key))


def _depth(part: object) -> int:
    """The axes that a variable or an array has; too many for anything else."""
    return 0 if part is None or isinstance(part, Variable) else part.ndim if isinstance(part, VariableArray) else 3


def _indices(catalog: Catalog, array: VariableArray) -> Indices:
    catalog.adopt(array._catalog, Sum.of_atom(array.indices.max(initial=0).item()), array)
    return array.indices


def _index(catalog: Catalog, variable: Variable) -> int:
    return catalog.adopt(variable._catalog, variable._sum(), variable).atoms[0]
