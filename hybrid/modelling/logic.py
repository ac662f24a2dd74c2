"""Constraints that are easy to get wrong by hand."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from ..errors import InputError
from . import building
from .arrays import each
from .axes import is_pandas
from .expressions import (
    Comparison,
    Constraint,
    Expression,
    Implication,
    Literal,
    Operands,
    condition_of,
    is_array,
    total_of,
)
from .functions import comparable, flattened, picked
from .reals import Number, number


def exactly_one(literals: Iterable[Any]) -> Constraint:
    """Of some 0-1 variables or conditions."""
    return _count(literals, "==")


def at_most_one(literals: Iterable[Any]) -> Constraint:
    """Of some 0-1 variables or conditions."""
    return _count(literals, "<=")


def at_least_one(literals: Iterable[Any]) -> Constraint:
    """Of some 0-1 variables or conditions."""
    return _count(literals, ">=")


def implies(condition: Any, consequence: Any) -> Any:
    """If the condition holds, so does the consequence. Each is a 0-1 variable, a constraint or an array of them."""
    if is_array(condition) or is_array(consequence):
        return each(implies, condition, consequence)
    return Implication(condition, consequence)


def all_different(*values: Any) -> Constraint:
    """No two of some choices, integers or expressions are equal. They come one by one or in a collection."""
    items = comparable(list(flattened(values)))
    return items.condition(building.different(items.graph, items.sums))


def allowed(values: Iterable[Any], tuples: Iterable[Sequence[Any]]) -> Constraint:
    """Some choices, integers or expressions take, in their order, the values of one of the tuples.

    A choice's value is one of its options. The tuples may be the rows of an array or a DataFrame.
    """
    things = list(flattened([values]))
    picks = list(map(picked, things))
    items = Operands.of(
        Expression._of(pick.catalog, pick.position) if pick else thing
        for thing, pick in zip(things, picks, strict=True)
    )
    places = [pick and {option: at for at, option in enumerate(pick.options)} for pick in picks]

    def numbers_of(row: Any) -> Iterable[Number]:
        if isinstance(row, str) or not hasattr(row, "__len__") or len(row) != len(things):
            raise InputError(f"each tuple must have {len(things)} values, and {row!r} does not")
        for thing, place_of, value in zip(things, places, row, strict=True):
            if place_of is not None and value not in place_of:
                raise InputError(f"{thing!r} has no option {value!r}")
            yield number(value, f"the values of {thing!r}") if place_of is None else place_of[value]

    rows: Any = tuples
    listed = [tuple(numbers_of(row)) for row in (rows.to_numpy(object) if is_pandas(rows) else rows)]
    return items.condition(building.allowed(items.graph, items.sums, listed))


def _count(literals: Iterable[Any], relation: str) -> Constraint:
    return Comparison(
        total_of(own if isinstance(own, Literal) else condition_of(own) for own in literals),
        relation,
        Expression(None, [], 1),
    )
