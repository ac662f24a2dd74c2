"""Maxima, minima, absolute values and products, each as a linear expression in hidden variables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from ..errors import InputError
from .constraints import ZERO
from .expressions import Expression, require_expression
from .helpers import Maximum
from .reals import nearest_wholes


def max_of(*values: Any) -> Expression:
    """The greatest of some expressions and numbers, given one by one or in a collection."""
    parts = list(map(require_expression, flattened(values)))
    if not parts:
        raise InputError("max_of and min_of need at least one value")
    catalog = sum((Expression(part._catalog, []) for part in parts), ZERO)._catalog
    ranges = [part._range() for part in parts]
    floor = max(range(len(parts)), key=lambda at: ranges[at][0])
    parts = [part for at, part in enumerate(parts) if at == floor or ranges[at][1] > ranges[floor][0]]
    if catalog is None or len(parts) == 1:
        return parts[0]
    # Digits are rounded as the whole number that they make, so that they stay in proportion.
    sums = [(part._constant, *catalog.by_whole_numbers(part._merged_terms())) for part in parts]
    numbers = [value for constant, terms, shift in sums for value in (constant + shift, *dict(terms).values())]
    wholes, scale = nearest_wholes(numbers)
    next_whole = iter(wholes).__next__
    parts = [sum((catalog.unit(at) * next_whole() for at, _ in terms), ZERO + next_whole()) for _, terms, _ in sums]
    key = ("max", *((*part._own_terms(), part._constant) for part in parts))
    greatest: Expression = catalog.helper(key, Maximum, parts).expression / scale
    return greatest


def min_of(*values: Any) -> Expression:
    """The least of some expressions and numbers, given one by one or in a collection."""
    return -max_of(-require_expression(value) for value in flattened(values))


def absolute(value: Expression) -> Expression:
    """The excess plus the shortfall. Each stands in one row, so the search can leave both to follow."""
    return max_of(value, 0)._plus(max_of(-value, 0))


def product(one: Expression, other: Expression) -> Expression:
    """Multiplied out over the 0-1 variables of one factor."""
    catalog = one._plus(other)._catalog
    if catalog is None:
        return one._times(other._constant)

    def has_integer(factor: Expression) -> bool:
        return any(at in catalog.digits and len(catalog.digits[at].sizes) > 1 for at, _ in factor._own_terms())

    if has_integer(one):
        one, other = other, one
    if has_integer(one):
        raise InputError(f"cannot multiply the integers in {one!r} and {other!r}: one factor must be of 0-1 terms")
    total = other._times(one._constant)
    for index, factor in one._merged_terms():
        switch = catalog.variable(index)
        terms, shift = catalog.by_whole_numbers(other._merged_terms())
        total += switch * (factor * (other._constant + shift))
        for at, weight in terms:
            total += _switched(switch, catalog.unit(at)) * (factor * weight)
    return total


def _switched(switch: Expression, unit: Expression) -> Any:
    least, most = unit._range()
    if most - least == 1:
        return least * switch + (switch & (unit - least))
    return least * switch + max_of(unit - least - (most - least) * (1 - switch), 0)


def flattened(values: Iterable[Any]) -> Iterator[Any]:
    """The things in any nesting of arrays, lists, generators and dict values."""
    for value in values:
        if isinstance(value, dict):
            yield from flattened(value.values())
        elif hasattr(value, "columns") and hasattr(value, "to_numpy"):  # a DataFrame, which iterates its headings
            yield from flattened(value.to_numpy())
        elif isinstance(value, Iterable) and not isinstance(value, str | bytes) and not hasattr(value, "_cases"):
            yield from flattened(value)
        else:
            yield value
