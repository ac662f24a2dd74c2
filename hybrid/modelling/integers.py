"""Bounded integers. They are binary digits, and also get a variable per value once they are compared for equality."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from ..core.limits import MAX_MAGNITUDE
from ..errors import InputError
from .expressions import Expression
from .helpers import Cases, FreeNumber, OneHot
from .reals import Number, exact, number

if TYPE_CHECKING:
    from .variables import Catalog

MAX_CASES = 256  # a wider integer is compared by its digits, since a variable for each value would swamp the model


class Integer(Expression):
    """A whole number between two bounds. `Model.int` and `Model.ints` make them."""

    __slots__ = ("_number",)

    def __init__(self, catalog: Catalog, name: str, lower: int, upper: int) -> None:
        self._number = FreeNumber(catalog, lower, upper, name)
        super().__init__(catalog, self._number.terms, lower)

    @property
    def name(self) -> str:
        return self._number.name

    @property
    def lower(self) -> int:
        return self._number.lower

    @property
    def upper(self) -> int:
        return self._number.upper

    def __repr__(self) -> str:
        return self.name


def whole_bounds(name: str, lower: object, upper: object) -> tuple[int, int]:
    low, high = (exact(number(bound, f"the bounds of {name}")) for bound in (lower, upper))
    if math.ceil(low) > math.floor(high):
        raise InputError(f"{name} has no whole value from {lower} to {upper}")
    if abs(math.ceil(low)) + abs(math.floor(high)) >= MAX_MAGNITUDE:
        raise InputError(f"the bounds of {name} must fit 62 bits")
    return math.ceil(low), math.floor(high)


def cases_of(expression: Expression, most: int = MAX_CASES) -> Cases | None:
    """A 0-1 term for each value of an expression in at most one variable or one narrow integer."""
    units = _units(expression, 1, most)
    return None if units is None else _cases(expression._catalog, *units)


def as_two_sides(difference: Expression) -> tuple[Cases, Cases] | None:
    """The cases of two things that are equal just where the difference is 0, if it is that simple."""
    units = _units(difference, 2, MAX_CASES)
    if units is None:
        return None
    terms, constant = units
    right = [(index, -factor) for index, factor in terms[1:]]
    return _cases(difference._catalog, terms[:1], constant), _cases(difference._catalog, right, 0)


def _units(expression: Expression, count: int, most: int) -> tuple[list[tuple[int, Number]], Number] | None:
    catalog = expression._catalog
    if catalog is None:
        return None if isinstance(expression._constant, float) else ([], expression._constant)
    terms, shift = catalog.by_whole_numbers(expression._merged_terms())
    terms, constant = [(index, exact(factor)) for index, factor in terms], exact(expression._constant + shift)
    if len(terms) > count or any(isinstance(value, float) for value in (constant, *dict(terms).values())):
        return None
    for whole in (catalog.digits[index] for index, _ in terms if index in catalog.digits):
        if not isinstance(whole, FreeNumber) or whole.upper - whole.lower >= most:
            return None
    return terms, constant


def _cases(catalog: Catalog | None, terms: list[tuple[int, Number]], constant: Number) -> Cases:
    if catalog is None or not terms:
        return {constant: Expression(None, [], 1)}
    index, factor = terms[0]
    whole = catalog.digits.get(index)
    if whole is None or whole.upper - whole.lower == 1:
        least = constant + factor * (whole.lower if whole else 0)
        return {least: catalog.literal(2 * index + 1), least + factor: catalog.literal(2 * index)}
    hot = catalog.helper(index, OneHot, whole)
    return {constant + factor * (whole.lower + at): hot.literal(at) for at in range(len(hot.variables))}
