"""Lines up arrays that have the same keys in another order, before their elements are paired."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .axes import Axis, declared, positions
from .expressions import Array

MAX_LEADING = 2  # operands that set the order of keys: `np.where` has three, and a long stack must not take its square


def in_one_order(operands: Sequence[Any], skipped: int | None = None) -> list[Any]:
    """Reorder each array as the first that has the same keys along an axis, but for the axis that is skipped."""
    ordered, leading = list[Any](), list[Any]()
    for operand in operands:
        own = operand
        if isinstance(operand, Array):
            for first in leading:
                own = _ordered_like(own, first, skipped)
            leading += [own] * (len(leading) < MAX_LEADING)
        ordered.append(own)
    return ordered


def paired_by_key(name: str, arguments: tuple[Any, ...], options: dict[str, Any]) -> tuple[Any, ...]:
    """The arguments of the numpy function with this name, in one order if it pairs their elements."""
    if name in ("where", "vdot") or (name == "inner" and max(map(np.ndim, arguments)) == 1):
        return tuple(in_one_order(arguments))
    is_join = name in ("stack", "vstack", "column_stack", "hstack", "concatenate")
    if not is_join or not arguments or not isinstance(arguments[0], list | tuple):
        return arguments
    parts, *rest = arguments
    is_flat, along = max(map(np.ndim, parts)) == 1, rest[0] if rest else options.get("axis", 0)
    if name == "stack" or (is_flat and name in ("vstack", "column_stack")):
        return in_one_order(parts), *rest
    if is_flat or along is None:
        return arguments
    return in_one_order(parts, skipped={"vstack": 0, "concatenate": along}.get(name, 1)), *rest


def _ordered_like(array: Any, other: Any, skipped: int | None) -> Any:
    for at in range(-min(array.ndim, other.ndim), 0):
        is_skipped = skipped is not None and at % array.ndim == skipped % array.ndim
        if not is_skipped and (places := _places_in(array._axes[at], other._axes[at])):
            axes = list(array._axes)
            axes[at] = other._axes[at]
            array = array._rearranged(array._places().take(places, at), tuple(axes))
    return array


def _places_in(axis: Axis, like: Axis) -> list[int] | None:
    """Where the other axis's keys are along this one, if it has the same ones in another order.

    Two orders of one array's own axis are meant to differ, as in `x == x[::-1]`. So are two ranges.
    """
    if declared(axis) is declared(like) or (isinstance(axis, range) and isinstance(like, range)):
        return None
    if len(axis) != len(like) or any(own is positions(len(axis)) for own in (axis, like)):
        return None
    if axis == like or set(axis) != set(like):
        return None
    place_of = {key: at for at, key in enumerate(axis)}
    places = [place_of[key] for key in like]
    return places if len(place_of) == len(axis) and places != sorted(places) else None
