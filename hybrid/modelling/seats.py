"""Reads who may take which option in which round, from an array, from nested choices or from a list of seats."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core import limits
from ..core.arrays import Indices
from ..errors import InputError
from . import adding
from .arrays import ExpressionArray
from .catalog import Catalog
from .expressions import Variable
from .meetings import Seats
from .sums import Sum
from .variables import VariableArray

EXPECTED = "meetings need a 0-1 variable for each member, round and option, or a choice for each member and round"


def read_seats(catalog: Catalog, takes: object, seats: ArrayLike | None) -> Seats:
    if seats is not None:
        return _listed(catalog, takes, seats)
    if isinstance(takes, VariableArray) and takes.ndim == 3:
        cells = np.indices(takes.shape, np.int32).reshape(3, -1)
        return Seats._make([_indices(catalog, takes).ravel(), *cells, list(takes._axes[0])])
    leaves = dict(_leaves(catalog, takes, ()))
    axes: list[dict[Hashable, int]] = [{}, {}, {}]
    numbered = [[axis.setdefault(key, len(axis)) for axis, key in zip(axes, keys, strict=True)] for keys in leaves]
    variables, cells = np.array(list(leaves.values()), np.int32), np.array(numbered, np.int32).reshape(-1, 3)
    return Seats._make([variables[variables >= 0], *cells[variables >= 0].T, list(axes[0])])


def _listed(catalog: Catalog, takes: Any, seats: ArrayLike) -> Seats:
    given = _indices(catalog, takes) if isinstance(takes, VariableArray) else takes
    variables, cells = adding.indices(given, catalog.size).ravel(), np.asarray(seats)
    is_whole = not cells.size or (cells.dtype.kind in "iu" and 0 <= cells.min() <= cells.max() < limits.MAX_VARIABLES)
    if cells.shape != (len(variables), 3) or not is_whole:
        raise InputError(f"seats must have a member, a round and an option, from 0 up, for {len(variables)} variables")
    members = range(int(cells[:, 0].max(initial=-1)) + 1)
    return Seats._make([variables.astype(np.int32), *cells.T.astype(np.int32), members])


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
