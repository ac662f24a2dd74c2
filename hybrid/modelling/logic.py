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
    """State that exactly one of some conditions holds.

    Args:
        literals: 0-1 variables, their negations, or conditions.

    Returns:
        A condition, for `Model.add` or `Model.add_soft`.

    Raises:
        InputError: One of them is no condition.
    """
    return _count(literals, "==")


def at_most_one(literals: Iterable[Any]) -> Constraint:
    """State that at most one of some conditions holds.

    Args:
        literals: 0-1 variables, their negations, or conditions.

    Returns:
        A condition, for `Model.add` or `Model.add_soft`.

    Raises:
        InputError: One of them is no condition.
    """
    return _count(literals, "<=")


def at_least_one(literals: Iterable[Any]) -> Constraint:
    """State that at least one of some conditions holds.

    Args:
        literals: 0-1 variables, their negations, or conditions.

    Returns:
        A condition, for `Model.add` or `Model.add_soft`.

    Raises:
        InputError: One of them is no condition.
    """
    return _count(literals, ">=")


def implies(condition: Any, consequence: Any) -> Any:
    """State that if one condition holds, so does another.

    Args:
        condition: A 0-1 variable, a condition, or an array of those.
        consequence: What must then hold, of the same kinds.

    Returns:
        A condition, or an array of them if either side is an array.

    Raises:
        InputError: A side is no condition.

    >>> import hybrid
    >>> model = hybrid.Model()
    >>> rush, staff = model.bool("rush"), model.int("staff", 1, 9)
    >>> _ = model.add(hybrid.implies(rush, staff >= 4))
    >>> model.minimize(staff)
    >>> model.solve(fix={rush: 1})[staff]
    4
    """
    if is_array(condition) or is_array(consequence):
        return each(implies, condition, consequence)
    return Implication(condition, consequence)


def all_different(*values: Any) -> Constraint:
    """State that no two values are equal.

    Args:
        *values: Choices, integers or expressions, one by one or in a collection.

    Returns:
        A condition, for `Model.add` or `Model.add_soft`.

    Raises:
        InputError: A value is no choice, expression or number.

    >>> import hybrid
    >>> model = hybrid.Model()
    >>> slot = model.ints("slot", 3, upper=5)
    >>> _ = model.add(hybrid.all_different(slot))
    >>> model.minimize(slot.sum())
    >>> sorted(model.solve()[slot].tolist())
    [0, 1, 2]
    """
    items = comparable(list(flattened(values)))
    return items.condition(building.different(items.graph, items.sums))


def allowed(values: Iterable[Any], tuples: Iterable[Sequence[Any]]) -> Constraint:
    """State a table constraint: the values together are one of the listed tuples.

    Args:
        values: Choices, integers or expressions. A choice's value is one of its options.
        tuples: The allowed combinations, each in the order of the values. They may be the rows of an array or a
            DataFrame.

    Returns:
        A condition, for `Model.add` or `Model.add_soft`.

    Raises:
        InputError: A tuple has the wrong length, or names an option that a choice does not have.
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
