"""Conditions on variables. Each can be a row of a model, or stand as a 0-1 term."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NoReturn

import numpy as np

from ..errors import InputError
from .expressions import Expression, Term
from .helpers import Agreement, Cases, Indicator, split, unless
from .integers import as_two_sides
from .reals import WholeRow, whole_row

_OPPOSITES = {"==": "!=", "!=": "==", "<=": ">", ">": "<=", ">=": "<", "<": ">="}
ZERO, ONE = Expression(None, [], 0), Expression(None, [], 1)


class Constraint(Term):
    """A condition, for `Model.add` or `Model.add_soft`. In arithmetic it counts 1 where it holds, and else 0."""

    __slots__ = ()

    def _rows(self) -> Iterable[Comparison]:
        """Linear comparisons that together say the same."""
        raise NotImplementedError

    def _soft_rows(self) -> Iterable[Comparison]:
        """Linear comparisons whose distances add up to its own. Most conditions are just true or false."""
        return [self._as_expression() >= 1]

    def _margins(self) -> list[Expression]:
        """Expressions of which at most one is negative, and then by its distance."""
        sides = (row._surpluses(keep_distance=True) for row in self._soft_rows())
        return [surplus / scale for surpluses, scale in sides for surplus in surpluses]

    def __invert__(self) -> Constraint:
        raise NotImplementedError

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a constraint has no truth value: write `a <= x <= b` as two rows, `and`, `or` and `not` as `&`, `|` "
            "and `~`, and compare variables with `is`"
        )


class Comparison(Constraint):
    __slots__ = ("_difference", "_left", "_relation", "_right")

    def __init__(self, left: Expression, relation: str, right: Expression) -> None:
        self._left, self._relation, self._right = left, relation, right
        self._difference = left._plus(-right)

    def _whole(self, *, keep_distance: bool = False) -> WholeRow:
        """For any relation but `!=`. A strict one is the exact opposite of one that is not."""
        terms, bound, relation = self._difference._own_terms(), -self._difference._constant, self._relation
        lower, upper = (bound if relation in sides else None for sides in (("==", ">=", "<"), ("==", "<=", ">")))
        row = whole_row(terms, lower, upper, keep_distance=keep_distance)
        if relation == "<" and row.lower is not None:
            return row._replace(lower=None, upper=row.lower - 1)
        if relation == ">" and row.upper is not None:
            return row._replace(lower=row.upper + 1, upper=None)
        return row

    def _surpluses(self, *, keep_distance: bool = False) -> tuple[list[Expression], int]:
        """Whole expressions that must not be negative, and the scale that they are in."""
        terms, lower, upper, scale = self._whole(keep_distance=keep_distance)
        total = Expression(self._difference._catalog, terms)
        return [sign * (total - bound) for sign, bound in ((1, lower), (-1, upper)) if bound is not None], scale

    def _by_cases(self) -> Same | None:
        sides = as_two_sides(self._difference) if self._relation in ("==", "!=") else None
        return sides and Same(*sides, repr(self._left), repr(self._right), negated=self._relation == "!=")

    def _rows(self) -> Iterable[Comparison]:
        if self._relation != "!=":
            return [self]
        same = self._by_cases()
        return (AnyOf([self._left < self._right, self._left > self._right]) if same is None else same)._rows()

    def _soft_rows(self) -> Iterable[Comparison]:
        return super()._soft_rows() if self._relation == "!=" else [self]

    def _as_expression(self) -> Expression:
        same = self._by_cases()
        if same is not None:
            return same._as_expression()
        if self._relation == "!=":
            return ONE._plus(-~self)
        sides = [_indicator(surplus) for surplus in self._surpluses()[0]]
        return _indicator(sum(sides, ZERO) - len(sides))

    def __invert__(self) -> Constraint:
        return Comparison(self._left, _OPPOSITES[self._relation], self._right)

    def __repr__(self) -> str:
        return f"{self._left!r} {self._relation} {self._right!r}"


class Holds(Constraint):
    """A 0-1 term is 1."""

    __slots__ = ("_term",)

    def __init__(self, term: Expression) -> None:
        self._term = term

    def _rows(self) -> Iterable[Comparison]:
        return [self._term >= 1]

    def _as_expression(self) -> Expression:
        return self._term

    def __invert__(self) -> Constraint:
        return Holds(1 - self._term)

    def __repr__(self) -> str:
        terms = self._term._own_terms()
        return f"~{1 - self._term!r}" if terms and terms[0][1] < 0 else repr(self._term)


class Same(Constraint):
    """Two things take the same value, or if `negated` they do not."""

    __slots__ = ("_names", "_negated", "_one", "_other")

    def __init__(self, one: Cases, other: Cases, left: str, right: str, *, negated: bool) -> None:
        self._one, self._other, self._names, self._negated = one, other, (left, right), negated

    def _rows(self) -> Iterable[Comparison]:
        if min(len(self._one), len(self._other)) == 1:
            return [self._as_expression() >= 1]
        if self._negated:
            return [term + self._other[value] <= 1 for value, term in self._one.items() if value in self._other]
        return [self._one.get(value, ZERO) == self._other.get(value, ZERO) for value in {**self._one, **self._other}]

    def _as_expression(self) -> Expression:
        few, many = sorted((self._one, self._other), key=len)
        if len(few) == 1:
            same = many.get(next(iter(few)), ZERO)
        else:
            catalog = sum((next(iter(cases.values())) for cases in (few, many)), ZERO)._catalog
            assert catalog is not None
            keys = (tuple((value, *term._own_terms()) for value, term in cases.items()) for cases in (few, many))
            same = catalog.helper(frozenset(keys), Agreement, few, many, " == ".join(self._names)).literal()
        return 1 - same if self._negated else same

    def __invert__(self) -> Constraint:
        return Same(self._one, self._other, *self._names, negated=not self._negated)

    def __repr__(self) -> str:
        return (" != " if self._negated else " == ").join(self._names)


class _Junction(Constraint):
    __slots__ = ("_parts",)
    SIGN = ""

    def __init__(self, parts: Iterable[Any]) -> None:
        self._parts: list[Constraint] = []
        for part in map(condition_of, parts):
            self._parts += part._parts if isinstance(part, type(self)) else [part]

    def _count(self) -> Expression:
        return sum((part._as_expression() for part in self._parts), ZERO)

    def __repr__(self) -> str:
        spelled = (repr(part) if isinstance(part, Holds) else f"({part!r})" for part in self._parts)
        return self.SIGN.join(spelled) or str(isinstance(self, All))


class All(_Junction):
    __slots__ = ()
    SIGN = " & "

    def _rows(self) -> Iterable[Comparison]:
        return [row for part in self._parts for row in part._rows()]

    def _as_expression(self) -> Expression:
        return _indicator(self._count() - len(self._parts))

    def __invert__(self) -> Constraint:
        return AnyOf(~part for part in self._parts)


class AnyOf(_Junction):
    """The last part keeps its own rows, which the others excuse, so that it needs no helper."""

    __slots__ = ()
    SIGN = " | "

    def _rows(self) -> Iterable[Comparison]:
        if all(isinstance(part, Holds) for part in self._parts):
            return [self._count() >= 1]
        *others, last = sorted(self._parts, key=lambda part: not isinstance(part, Holds))
        excuse = AnyOf(others)._count()
        surpluses = (surplus for row in last._rows() for surplus in row._surpluses()[0])
        return [unless(excuse, piece) >= 0 for surplus in surpluses for piece in split(surplus)]

    def _soft_rows(self) -> Iterable[Comparison]:
        """It is as far from holding as the nearest of its parts."""
        from .nonlinear import max_of, min_of

        if all(isinstance(part, Holds) for part in self._parts):
            return self._rows()
        return [max_of(min_of(part._margins()) for part in self._parts) >= 0]

    def _as_expression(self) -> Expression:
        return _indicator(self._count() - 1)

    def __invert__(self) -> Constraint:
        return All(~part for part in self._parts)


class Implication(AnyOf):
    """As a soft row it costs what its consequence does, where its condition holds."""

    __slots__ = ("_consequence", "_excuse")

    def __init__(self, condition: Any, consequence: Any) -> None:
        self._excuse, self._consequence = ~condition_of(condition), condition_of(consequence)
        self._parts = AnyOf([self._excuse, self._consequence])._parts

    def _soft_rows(self) -> Iterable[Comparison]:
        excuse = AnyOf([self._excuse])._count()
        sides = (row._surpluses(keep_distance=True) for row in self._consequence._soft_rows())
        return [unless(excuse, surplus) / scale >= 0 for surpluses, scale in sides for surplus in surpluses]


def condition_of(value: object) -> Constraint:
    """A constraint, a 0-1 term or a bool, as a constraint."""
    if isinstance(value, Constraint):
        return value
    if isinstance(value, bool | np.bool_):
        return Holds(ONE if value else ZERO)
    if isinstance(value, Expression) and value._length <= 1 and value._range() in ((0, 1), (0, 0), (1, 1)):
        return Holds(value)
    raise InputError(f"expected a constraint such as `x + y <= 1`, or a 0-1 variable, not {value!r}")


def _indicator(surplus: Expression) -> Expression:
    """A 0-1 term that is 1 where this whole expression is not negative."""
    catalog, terms = surplus._catalog, surplus._merged_terms()
    surplus = Expression(catalog, terms, surplus._constant)
    least, most = surplus._range()
    if catalog is None or least >= 0 or most < 0:
        return ONE if least >= 0 else ZERO
    if len(terms) == 1:
        return catalog.literal(2 * terms[0][0] + (terms[0][1] < 0))
    return catalog.helper((*terms, surplus._constant), Indicator, surplus).literal()
