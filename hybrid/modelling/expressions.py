"""Linear expressions over 0-1 variables."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn

from ..errors import InputError
from .reals import NUMBERS, Number, Terms, exact, number

if TYPE_CHECKING:
    from .variables import Catalog

RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
}


class Operand:
    """What our operators work on. No comparison of one ever gives a bool, which would pass for a row."""

    __slots__ = ()
    __array_ufunc__: Any = None  # so that numpy on the left defers to us
    __pandas_priority__ = 5000  # and so does pandas
    __hash__ = object.__hash__

    def _compare(self, relation: str, other: Any) -> Any:
        raise NotImplementedError

    def __eq__(self, other: Any) -> Any:
        return self._compare("==", other)

    def __ne__(self, other: Any) -> Any:
        return self._compare("!=", other)

    def __le__(self, other: Any) -> Any:
        return self._compare("<=", other)

    def __lt__(self, other: Any) -> Any:
        return self._compare("<", other)

    def __ge__(self, other: Any) -> Any:
        return self._compare(">=", other)

    def __gt__(self, other: Any) -> Any:
        return self._compare(">", other)


class Term(Operand):
    """Anything with one number as its value: an expression, or a constraint, which counts 1 where it holds."""

    __slots__ = ()

    def _as_expression(self) -> Expression:
        raise NotImplementedError

    def _compare(self, relation: str, other: Any) -> Any:
        right = expression_of(other)
        if right is not None:
            return constraints.Comparison(self._as_expression(), relation, right)
        if not arrays.is_array(other):
            raise TypeError(f"{self!r} is a number, and cannot be compared with {other!r}")
        return RELATIONS[relation](arrays.array_of(self), other)

    def _spread(self, operation: Callable[[Any, Any], Any], other: Any) -> Any:
        return operation(arrays.array_of(self), other) if arrays.is_array(other) else NotImplemented

    def __add__(self, other: Any) -> Any:
        added = expression_of(other)
        return self._spread(operator.add, other) if added is None else self._as_expression()._plus(added)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, NUMBERS):
            return self._as_expression()._times(number(other))
        if isinstance(other, Term):
            return nonlinear.product(self._as_expression(), other._as_expression())
        return self._spread(operator.mul, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Any) -> Any:
        taken = expression_of(other)
        return self._spread(operator.sub, other) if taken is None else self._as_expression()._plus(-taken)

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Term):
            raise InputError(f"cannot divide by {other!r}: a divisor must be a number")
        if not isinstance(other, NUMBERS):
            return self._spread(operator.truediv, other)
        return self * (Fraction(1) / exact(number(other)))

    def __neg__(self) -> Expression:
        return self._as_expression()._times(-1)

    def __pos__(self) -> Expression:
        return self._as_expression()

    def __abs__(self) -> Expression:
        return nonlinear.absolute(self._as_expression())

    def __and__(self, other: Any) -> Any:
        return self._spread(operator.and_, other) if arrays.is_array(other) else constraints.All([self, other])

    def __or__(self, other: Any) -> Any:
        return self._spread(operator.or_, other) if arrays.is_array(other) else constraints.AnyOf([self, other])

    __rand__ = __and__
    __ror__ = __or__


class Expression(Term):
    """A sum of multiples of variables, plus a constant. Immutable."""

    # A sum shares its list with the sum it extends, and owns only the first `_length` terms.
    # That makes `sum()` linear.
    __slots__ = ("_catalog", "_constant", "_length", "_terms")

    def __init__(self, catalog: Catalog | None, terms: Terms, constant: Number = 0) -> None:
        self._catalog = catalog
        self._terms = terms
        self._length = len(terms)
        self._constant: Any = constant

    def _as_expression(self) -> Expression:
        return self

    def _own_terms(self) -> Terms:
        return self._terms[: self._length]

    def _merged_terms(self) -> Terms:
        """Each variable once, in order, and none with a coefficient of 0."""
        merged: dict[int, Number] = {}
        for variable, factor in self._own_terms():
            merged[variable] = exact(merged[variable]) + exact(factor) if variable in merged else factor
        return sorted(term for term in merged.items() if term[1])

    def _range(self) -> tuple[Any, Any]:
        factors = [factor for _, factor in self._own_terms()]
        least = self._constant + sum(factor for factor in factors if factor < 0)
        return least, self._constant + sum(factor for factor in factors if factor > 0)

    def _plus(self, other: Expression) -> Expression:
        catalog = self._catalog or other._catalog
        if other._catalog not in (catalog, None):
            raise InputError("an expression cannot mix the variables of two models")
        added = other._own_terms()
        length = self._length + len(added)
        terms = self._terms
        if self._length > 1 and len(terms) == self._length:
            terms += added
        if len(terms) != length or terms[self._length :] != added:  # another sum or thread extended it
            terms = self._own_terms() + added
        result = Expression(catalog, terms, self._constant + other._constant)
        result._length = length
        return result

    def _times(self, factor: Number) -> Expression:
        terms = [(variable, factor * coefficient) for variable, coefficient in self._own_terms()]
        return Expression(self._catalog, terms, self._constant and exact(factor) * self._constant)

    def __invert__(self) -> Any:
        return ~constraints.condition_of(self)

    def __bool__(self) -> NoReturn:
        raise TypeError("an expression has no truth value; read it from a result, as in result[x]")

    def __repr__(self) -> str:
        return printing.spell_sum(self._catalog, self._own_terms(), self._constant)


class Literal(Expression):
    """A variable or its negation. There is one object for each, so they serve as dict keys."""

    __slots__ = ("_code",)
    _catalog: Catalog

    def __init__(self, catalog: Catalog, code: int) -> None:
        super().__init__(catalog, [(code >> 1, -1 if code & 1 else 1)], code & 1)
        self._code = code

    def __invert__(self) -> Literal:
        return self._catalog.literal(self._code ^ 1)

    def __repr__(self) -> str:
        return "~" * (self._code & 1) + printing.spell_variable(self._catalog, self._code >> 1)


class Variable(Literal):
    """A 0-1 variable. `Model.bool` and `Model.bools` make them."""

    __slots__ = ()

    @property
    def index(self) -> int:
        """Its position in the model's `System`."""
        return self._code >> 1

    @property
    def name(self) -> str:
        return self._catalog.name(self.index)

    @property
    def key(self) -> Hashable:
        """What its array is indexed by to get it."""
        return self._catalog.key(self.index)


def expression_of(value: object) -> Expression | None:
    """A term or a number as an expression; None for anything else."""
    if isinstance(value, Term):
        return value._as_expression()
    return Expression(None, [], exact(number(value))) if isinstance(value, NUMBERS) else None


def require_expression(value: object) -> Expression:
    expression = expression_of(value)
    if expression is None:
        raise InputError(f"expected a variable, an expression or a number, not {value!r}")
    return expression


# The operators above build on these modules, and they build on the classes above.
from . import arrays, constraints, nonlinear, printing  # noqa: E402
