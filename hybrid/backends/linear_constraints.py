"""Recognises python-constraint's constraints that compare a weighted sum with a bound."""

from __future__ import annotations

import itertools
import math
import numbers
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

from ..modelling.expressions import Operand
from ..modelling.reals import NUMBERS, number, python_number

PLACES = 10  # the package rounds a sum of floats to so many decimals before it compares
# Per sum constraint: the attribute that holds its bound, or None where that is a variable; and its relation.
_SUMS = {
    "ExactSumConstraint": ("_exactsum", "=="),
    "MinSumConstraint": ("_minsum", ">="),
    "MaxSumConstraint": ("_maxsum", "<="),
    "VariableExactSumConstraint": (None, "=="),
    "VariableMinSumConstraint": (None, ">="),
    "VariableMaxSumConstraint": (None, "<="),
}


class LinearConstraint(NamedTuple):
    weighted: list[tuple[Hashable, Any]]  # variables and their multipliers
    comparisons: list[tuple[str, Any]]  # of the sum, each a relation and a bound


class _Probe(Operand):
    """Stands in for a variable in a function, and survives only linear arithmetic. The key `_Probe` is the constant."""

    def __init__(self, factors: dict[Hashable, Any]) -> None:
        self.factors = factors

    def __add__(self, other: Any) -> _Probe:
        added: dict[Hashable, Any] = other.factors if isinstance(other, _Probe) else {_Probe: number(other)}
        return _Probe({key: self.factors.get(key, 0) + added.get(key, 0) for key in self.factors | added})

    def __mul__(self, other: Any) -> _Probe:
        return _Probe({key: factor * number(other) for key, factor in self.factors.items()})

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> _Probe:
        return _Probe({key: factor / number(other) for key, factor in self.factors.items()})

    def __neg__(self) -> _Probe:
        return self * -1

    def __sub__(self, other: Any) -> _Probe:
        return self + -other  # type: ignore[no-any-return]

    def __rsub__(self, other: Any) -> _Probe:
        return -self + other  # type: ignore[no-any-return]

    def __bool__(self) -> NoReturn:
        raise TypeError("a function that branches is not linear")

    def _compare(self, relation: str, other: Any) -> _Check:
        factors = (self - other).factors
        bound = -factors.pop(_Probe, 0)
        return _Check(LinearConstraint(list(factors.items()), [(relation, bound)]))


class _Check:
    def __init__(self, constraint: LinearConstraint) -> None:
        self.constraint = constraint

    def __bool__(self) -> NoReturn:
        raise TypeError("a function that branches is not linear")


def linear_constraint(
    constraint: Any, variables: list[Hashable], domains: Mapping[Hashable, Sequence[Any]], *, fits_table: bool
) -> LinearConstraint | None:
    """Read a constraint as linear. Return None if it is not, or if a table follows the package more faithfully."""
    kind = type(constraint).__name__
    if kind != "FunctionConstraint" and kind not in _SUMS:
        return None
    kinds = {type(value) for name in variables for value in domains[name]}
    if not all(issubclass(own, numbers.Real) for own in kinds):
        return None
    has_floats = not all(issubclass(own, numbers.Rational) for own in kinds)
    if has_floats and not all(math.isfinite(value) for name in variables for value in domains[name]):
        return None
    if kind in _SUMS:
        return _sum_constraint(constraint, variables, has_floats)
    # A string is known to be pure. A function is shown stand-ins only as a last resort.
    is_string = getattr(getattr(constraint._func, "__code__", None), "co_filename", "") == "<string>"
    if fits_table and not (is_string and constraint._func.__name__ == "r"):
        return None
    try:
        found: LinearConstraint = constraint._func(*(_Probe({name: 1}) for name in variables)).constraint
    except Exception:
        return None
    has_floats |= any(isinstance(value, float) for _, value in (*found.weighted, *found.comparisons))
    return None if has_floats and fits_table else found


def _sum_constraint(constraint: Any, variables: list[Hashable], has_floats: bool) -> LinearConstraint | None:
    bound_in, relation = _SUMS[type(constraint).__name__]
    summed = variables if bound_in else constraint.sum_vars
    weighted = list(zip(summed, constraint._multipliers or itertools.repeat(1), strict=False))
    if not bound_in:
        return LinearConstraint([*weighted, (constraint.target_var, -1)], [(relation, 0)])
    bound = getattr(constraint, bound_in)
    if not isinstance(bound, NUMBERS):
        return None
    if math.isinf(bound):
        return LinearConstraint([], [(relation, 1 if float(bound) > 0 else -1)])
    if not (has_floats or any(isinstance(factor, float) for _, factor in weighted)):
        unread = Fraction(python_number(bound, "bounds"))  # `<` comes as a bound less 1e-12
        return LinearConstraint(weighted, [(relation, unread)])
    step, bound = Fraction(1, 10**PLACES), float(bound)
    rounded = round(bound, PLACES)
    nearest = round(Fraction(rounded), PLACES)
    least = nearest + step * (rounded < bound) - step / 2
    most = nearest - step * (rounded > bound) + step / 2
    sides = [(">=", least)] * (relation != "<=") + [("<=", most)] * (relation != ">=")
    return LinearConstraint([(name, number(factor)) for name, factor in weighted], sides)
