"""The keys along an array's axes: making them, indexing by them, and lining pandas objects up with them."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from ..core import limits
from ..errors import InputError

Axis = Sequence[Hashable]  # a range where the array was given a size
Axes = tuple[Axis, ...]


class PickedKeys(list[Hashable]):
    """Some keys of an axis in any order, as indexing leaves them."""

    def __init__(self, keys: Iterable[Hashable], source: Axis) -> None:
        super().__init__(keys)
        self.source = declared(source)


def declared(axis: Axis) -> Axis:
    """The axis of the array that its keys were picked from."""
    return axis.source if isinstance(axis, PickedKeys) else axis


def axis_of(name: str, keys: int | Iterable[Hashable]) -> Axis:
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


def numbered(shape: tuple[int, ...]) -> Axes:
    return tuple(map(positions, shape))


@functools.cache
def positions(size: int) -> range:
    """Return the axis without keys. By its identity it is told from that of an array declared with this size."""
    return range(size)


def fitting(axes: Axes, shape: tuple[int, ...]) -> Axes:
    """Return these axes if they have the shape, and else plain positions."""
    return axes if tuple(map(len, axes)) == shape else numbered(shape)


def keyed_name(name: str, keys: tuple[Hashable, ...]) -> str:
    text = ",".join(keyed_name("", key) if isinstance(key, tuple) else str(key) for key in keys)
    return f"{name}[{text}]" if name and keys else name or text


def keyed_names(name: str, axes: Axes) -> list[str]:
    """Return the names of all of an array's entries. Each key is made text only once."""
    texts = ([keyed_name("", key) if isinstance(key, tuple) else str(key) for key in axis] for axis in axes)
    inner = map(",".join, itertools.product(*texts))
    return [f"{name}[{text}]" for text in inner] if name and axes else [name or text for text in inner]


def locate(key: Any, axes: Axes, position: Callable[[int, Any], int]) -> tuple[tuple[Any, ...], Axes]:
    """Turn an index by keys into numpy's by positions. Also return the axes that it leaves, if it keeps them apart."""
    parts = list(key) if isinstance(key, tuple) and (len(axes) != 1 or any(map(_is_marker, key))) else [key]
    parts = [np.asarray(part) if _is_mask(part) and not is_pandas(part) else part for part in parts]
    spare = len(axes) - sum(_axes_taken(part, axes) for part in parts)
    if spare < 0:
        raise KeyError(f"{key!r} has more than this array's {len(axes)} keys")
    gap = next((at for at, part in enumerate(parts) if part is Ellipsis), len(parts))
    parts[gap : gap + 1] = [slice(None)] * spare
    index: list[Any] = []
    left: list[Axis] = []
    at = 0
    for part in parts:
        taken = _axes_taken(part, axes)
        if isinstance(part, slice) or not taken:
            index.append(part)
            left.append(_sliced(axes[at], part) if taken else positions(1))
        elif not isinstance(part, list | range | np.ndarray) and not is_pandas(part):
            index.append(position(at, part))
        else:
            if _is_mask(part):
                mask = np.asarray(lined_up(part, axes[at : at + taken]), bool)
                if mask.shape != tuple(map(len, axes[at : at + taken])):
                    raise IndexError(f"a mask of shape {mask.shape} does not fit the array")
                picked = np.nonzero(mask)
            else:
                listed = part if isinstance(part, list) else np.ravel(part).tolist()
                found = np.array([position(at, one) for one in listed], np.intp)
                picked = (found if isinstance(part, list) else found.reshape(np.shape(part)),)
            index += picked
            keyed = taken == picked[0].ndim == 1 and not isinstance(axes[at], range)
            keys = map(axes[at].__getitem__, picked[0].tolist()) if keyed else None
            left.append(positions(picked[0].size) if keys is None else PickedKeys(keys, axes[at]))
        at += taken
    return tuple(index), tuple(left)


def is_pandas(value: object) -> bool:
    return type(value).__module__.partition(".")[0] == "pandas" and hasattr(value, "to_numpy")


def lined_up(values: Any, axes: Axes) -> Any:
    """A Series or a DataFrame as an array, by label along those of the last axes whose keys are its labels."""
    if not is_pandas(values):
        return values
    array = values.to_numpy()
    for back, (labels, axis) in enumerate(zip(getattr(values, "axes", [])[::-1], axes[::-1], strict=False), 1):
        places = {label: at for at, label in enumerate(labels)}
        if isinstance(axis, range) or len(places) < len(labels):
            continue
        missing = [key for key in axis if key not in places]
        if not missing:
            array = array.take([places[key] for key in axis], array.ndim - back)
        elif len(missing) < len(axis) and not isinstance(missing[0], int):  # numbers may coincide by chance
            raise InputError(f"the {type(values).__name__} has no label {missing[0]!r}, which is a key of the array")
    return array


def _sliced(axis: Axis, part: slice) -> Axis:
    if part == slice(None):
        return axis
    return axis[part] if isinstance(axis, range) else PickedKeys(axis[part], axis)


def _is_marker(part: object) -> bool:
    return part is Ellipsis or isinstance(part, slice)


def _is_mask(part: Any) -> bool:
    if isinstance(part, list):
        first = part[0] if part else None
        return isinstance(first, bool | np.bool_) or (isinstance(first, list) and _is_mask(first))
    return (isinstance(part, np.ndarray) or is_pandas(part)) and np.asarray(part).dtype == np.bool_


def _axes_taken(part: Any, axes: Axes) -> int:
    if part is None:  # a new axis, unless it is a key
        return int(any(not isinstance(axis, range) and None in axis for axis in axes))
    return 0 if part is Ellipsis else np.ndim(part) if _is_mask(part) else 1
