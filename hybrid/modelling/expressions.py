"""Expressions and constraints: the objects that users hold, and the operators that make one kind of the other."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple, NoReturn, Self

import numpy as np

from ..errors import InputError
from . import building
from .axes import Axis, is_pandas
from .catalog import Catalog, graph_of, one_catalog
from .nodes import Whole
from .printing import spell_code, spell_sum
from .reals import LARGE, NUMBERS, Number, Terms, exact, number, rational
from .sums import Range, Sum

RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
}
MAX_EXPONENT = 62  # no greater power of a number above 1 fits a row


class Operand:
    """What our operators work on. No comparison of one ever gives a bool, which would pass for a row."""

    __slots__ = ()
    __array_ufunc__: Any = None  # so that numpy on the left defers to us
    __pandas_priority__ = 5000  # and so does pandas
    __hash__ = object.__hash__

    def __deepcopy__(self, _: object) -> Self:
        """It never changes, and it serves the copies of its model too."""
        return self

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


class Picked(NamedTuple):
    """A choice as one thing."""

    catalog: Catalog
    position: Sum  # of the option that is taken
    options: Axis


class Array(Operand):
    """Arrays are built of terms, and yet a term times a list is an array. This is all that terms know of them."""

    __slots__ = ()
    _is_choice: ClassVar[bool] = False
    _of_term: ClassVar[Callable[[Term], Array]]  # the arrays' module provides it

    def _picked_option(self) -> Picked | None:
        return None


class Term(Operand):
    """Anything with one number as its value: an expression, or a constraint, which counts 1 where it holds."""

    __slots__ = ()

    def _as_expression(self) -> Expression:
        raise NotImplementedError

    def _compare(self, relation: str, other: Any) -> Any:
        right = expression_of(other)
        if right is not None:
            return Comparison(self._as_expression(), relation, right)
        if not is_array(other):
            raise TypeError(f"{self!r} is a number, and cannot be compared with {other!r}")
        return self._spread(RELATIONS[relation], other)

    def _spread(self, operation: Callable[[Any, Any], Any], other: object) -> Any:
        return operation(Array._of_term(self), other) if is_array(other) else NotImplemented

    def _spread_division(self, operation: Callable[[Any, Any], Any], other: object) -> Any:
        if isinstance(other, Term):
            raise InputError(f"cannot divide by {other!r}: a divisor must be a number")
        return self._spread(operation, other)

    def __add__(self, other: Any) -> Any:
        added = expression_of(other)
        return self._spread(operator.add, other) if added is None else self._as_expression()._plus(added)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, NUMBERS):
            return self._as_expression()._times(number(other))
        if not isinstance(other, Term):
            return self._spread(operator.mul, other)
        catalog, factors = sums_of([self, other])
        for own, factor in zip((self, other), reversed(factors), strict=True):
            if not factor.terms:
                return own._as_expression()._times(factor.constant)
        return Expression._of(catalog, building.product(graph_of(catalog), *factors))

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Any) -> Any:
        taken = expression_of(other)
        return self._spread(operator.sub, other) if taken is None else self._as_expression()._plus(-taken)

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, NUMBERS):
            return self * (Fraction(1) / exact(number(other)))
        return self._spread_division(operator.truediv, other)

    def __floordiv__(self, other: Any) -> Any:
        if isinstance(other, NUMBERS):
            return self._as_expression()._through(building.quotient, number(other))
        return self._spread_division(operator.floordiv, other)

    def __mod__(self, other: Any) -> Any:
        if isinstance(other, NUMBERS):
            return self._as_expression()._through(building.remainder, number(other))
        return self._spread_division(operator.mod, other)

    def __pow__(self, other: Any) -> Any:
        if is_array(other):
            return self._spread(operator.pow, other)
        if not isinstance(other, NUMBERS) or number(other) not in range(MAX_EXPONENT + 1):
            raise InputError(f"an exponent must be a whole number from 0 to {MAX_EXPONENT}, not {other!r}")
        return self._as_expression()._through(building.power, number(other))

    def __index__(self) -> NoReturn:
        raise TypeError(f"{self!r} has no value yet; to index a table by it, write hybrid.lookup(table, {self!r})")

    def __neg__(self) -> Expression:
        return self._as_expression()._times(-1)

    def __pos__(self) -> Expression:
        return self._as_expression()

    def __abs__(self) -> Expression:
        return self._as_expression()._through(lambda graph, own: building.greatest(graph, [own, own.times(-1)]))

    def __and__(self, other: Any) -> Any:
        return self._spread(operator.and_, other) if is_array(other) else All([self, other])

    def __or__(self, other: Any) -> Any:
        return self._spread(operator.or_, other) if is_array(other) else AnyOf([self, other])

    __rand__ = __and__
    __ror__ = __or__


class Expression(Term):
    """A sum of multiples of variables and of functions of them, plus a constant. Immutable."""

    # A sum shares its list with the sum it extends, and owns only the first `_length` terms.
    # That makes `sum()` linear.
    __slots__ = ("_catalog", "_constant", "_length", "_terms")

    def __init__(self, catalog: Catalog | None, terms: Terms, constant: Number = 0) -> None:
        self._catalog = catalog
        self._terms = terms
        self._length = len(terms)
        self._constant = constant

    @staticmethod
    def _of(catalog: Catalog | None, total: Sum) -> Expression:
        return Expression(catalog, list(total.terms), total.constant)

    def _as_expression(self) -> Expression:
        return self

    def _own_terms(self) -> Terms:
        return self._terms[: self._length]

    def _sum(self) -> Sum:
        return Sum.of(self._own_terms(), self._constant)

    def _range(self) -> Range:
        return graph_of(self._catalog).range_of(self._sum())

    def _through(self, function: Callable[..., Sum], *arguments: Number) -> Expression:
        return Expression._of(self._catalog, function(graph_of(self._catalog), self._sum(), *arguments))

    def _plus(self, other: Expression) -> Expression:
        catalog = self._catalog or other._catalog
        if other._catalog not in (catalog, None):
            catalog = one_catalog([catalog, other._catalog])
        added = other._own_terms()
        length = self._length + len(added)
        terms = self._terms
        if self._length > 1 and len(terms) == self._length:
            terms += added
        if len(terms) != length or terms[self._length :] != added:  # another sum or thread extended it
            terms = self._own_terms() + added
        constant = self._constant + other._constant
        if type(constant) is float and catalog and catalog.integers and (self._is_far() or other._is_far()):
            constant = rational(self._constant) + rational(other._constant)
        result = Expression(catalog, terms, constant)
        result._length = length
        return result

    def _is_far(self) -> bool:
        """The constant of `t - 1_700_000_000` cancels against the integer, and floats would lose the difference."""
        return not -LARGE < self._constant < LARGE

    def _times(self, factor: Number) -> Expression:
        if self._constant and self._is_far() and any(atom < 0 for atom, _ in self._own_terms()):
            return Expression._of(self._catalog, self._sum().rational().times(rational(factor)))
        terms = [(atom, factor * coefficient) for atom, coefficient in self._own_terms()]
        return Expression(self._catalog, terms, self._constant and exact(factor) * self._constant)

    def __invert__(self) -> Any:
        return ~condition_of(self)

    def __bool__(self) -> NoReturn:
        raise TypeError("an expression has no truth value; read it from a result, as in result[x]")

    def __repr__(self) -> str:
        return spell_sum(self._catalog, self._own_terms(), self._constant)


class Literal(Expression):
    """A variable or its negation. There is one object for each, so they serve as dict keys."""

    __slots__ = ("_code",)
    _catalog: Catalog

    def __init__(self, catalog: Catalog, code: int) -> None:
        super().__init__(catalog, [(code >> 1, -1 if code & 1 else 1)], code & 1)
        self._code = code

    def __invert__(self) -> Literal:
        return literal(self._catalog, self._code ^ 1)

    def __repr__(self) -> str:
        return spell_code(self._catalog, self._code)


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


class Integer(Expression):
    """A whole number between two bounds. `Model.int` and `Model.ints` make them."""

    __slots__ = ("_whole",)
    _catalog: Catalog

    def __init__(self, catalog: Catalog, atom: int) -> None:
        super().__init__(catalog, [(atom, 1)])
        whole = catalog.graph[atom]
        assert isinstance(whole, Whole)
        self._whole = whole

    @property
    def name(self) -> str:
        return self._whole.name

    @property
    def lower(self) -> int:
        return self._whole.lower

    @property
    def upper(self) -> int:
        return self._whole.upper


class Constraint(Term):
    """A condition, for `Model.add` or `Model.add_soft`. In arithmetic it counts 1 where it holds, and else 0."""

    __slots__ = ("_catalog",)
    _catalog: Catalog | None

    def _code(self) -> int:
        """In its catalog's graph, which it joins only now: most conditions are plain rows, and never do."""
        raise NotImplementedError

    def _as_expression(self) -> Expression:
        code = self._code()
        if code >= 0 and self._catalog is not None:
            return literal(self._catalog, code)
        return Expression._of(self._catalog, Sum.of_code(code))

    def __invert__(self) -> Constraint:
        raise NotImplementedError

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a constraint has no truth value: write `a <= x <= b` as two rows, `and`, `or` and `not` as `&`, `|` "
            "and `~`, and compare variables with `is`"
        )


class Comparison(Constraint):
    __slots__ = ("_left", "_relation", "_right")

    def __init__(self, left: Expression, relation: str, right: Expression) -> None:
        self._left, self._relation, self._right = left, relation, right
        self._catalog = left._catalog or right._catalog
        if right._catalog is not None and right._catalog is not self._catalog:
            self._catalog = one_catalog([left._catalog, right._catalog])

    def _difference(self) -> Expression:
        return self._left._plus(-self._right)

    def _code(self) -> int:
        left, relation, value = self._left, self._relation, self._right._constant
        is_equality = relation in ("==", "!=") and not self._right._length
        if is_equality and isinstance(left, Integer) and isinstance(value, int) and left.upper > 1:  # the commonest
            return building.has_value(left._catalog.graph, left._terms[0][0], value) + (relation == "!=")
        return building.condition(graph_of(self._catalog), self._difference()._sum(), relation)

    def __invert__(self) -> Constraint:
        return Comparison(self._left, building.OPPOSITES[self._relation], self._right)

    def __repr__(self) -> str:
        return f"{self._left!r} {self._relation} {self._right!r}"


class Holds(Constraint):
    """A 0-1 atom is true, or it is false. `sides` is how to spell that as an equality, if it was written as one."""

    __slots__ = ("_known", "_sides")

    def __init__(self, catalog: Catalog | None, code: int, sides: tuple[str, str, str] | None = None) -> None:
        self._catalog, self._known, self._sides = catalog, code, sides

    def _code(self) -> int:
        return self._known

    def __invert__(self) -> Constraint:
        sides = self._sides and (self._sides[0], building.OPPOSITES[self._sides[1]], self._sides[2])
        return Holds(self._catalog, self._known ^ 1, sides)

    def __repr__(self) -> str:
        return " ".join(self._sides) if self._sides else spell_code(self._catalog, self._known)


class Junction(Constraint):
    __slots__ = ("_parts",)

    def __init__(self, parts: Iterable[object]) -> None:
        self._catalog = None
        self._parts: list[Constraint] = []
        for part in map(condition_of, parts):
            if part._catalog is not self._catalog:
                self._catalog = one_catalog([self._catalog, part._catalog]) if self._catalog else part._catalog
            if isinstance(part, Junction) and isinstance(part, All) == isinstance(self, All):
                self._parts += part._parts
            else:
                self._parts.append(part)

    def __repr__(self) -> str:
        bare = (isinstance(part, Holds) and " " not in repr(part) for part in self._parts)
        spelled = (repr(part) if is_bare else f"({part!r})" for part, is_bare in zip(self._parts, bare, strict=True))
        return (" & " if isinstance(self, All) else " | ").join(spelled) or str(isinstance(self, All))


class All(Junction):
    __slots__ = ()

    def _code(self) -> int:
        return building.all_of(graph_of(self._catalog), [part._code() for part in self._parts])

    def __invert__(self) -> Constraint:
        return AnyOf(~part for part in self._parts)


class AnyOf(Junction):
    __slots__ = ()

    def _code(self) -> int:
        return building.any_of(graph_of(self._catalog), [part._code() for part in self._parts])

    def __invert__(self) -> Constraint:
        return All(~part for part in self._parts)


class Implication(AnyOf):
    """As a soft row it costs what its consequence does, where its condition holds."""

    __slots__ = ("_consequence", "_excuse")

    def __init__(self, condition: object, consequence: object) -> None:
        self._excuse, self._consequence = ~condition_of(condition), condition_of(consequence)
        super().__init__([self._excuse, self._consequence])


def literal(catalog: Catalog, code: int) -> Literal:
    known = catalog.handles.get(code)
    if known is None:
        known = _handle(catalog, code, Literal if code & 1 else Variable, code)
    assert isinstance(known, Literal)
    return known


def variable(catalog: Catalog, index: int) -> Variable:
    known = catalog.handles.get(2 * index)
    if known is None:
        known = _handle(catalog, 2 * index, Variable, 2 * index)
    assert isinstance(known, Variable)
    return known


def integer(catalog: Catalog, atom: int) -> Integer:
    known = _handle(catalog, 2 * atom, Integer, atom)
    assert isinstance(known, Integer)
    return known


def _handle(catalog: Catalog, code: int, kind: Callable[[Catalog, int], object], number: int) -> object:
    """The one object for a variable, in all copies of its model."""
    home = catalog.home_of(code >> 1) if catalog.ancestors else catalog
    return home.handles.setdefault(code, kind(home, number))


def is_array(value: object) -> bool:
    return isinstance(value, Array | np.ndarray | list | tuple | range) or is_pandas(value)


def expression_of(value: object) -> Expression | None:
    """A term or a number as an expression; None for anything else."""
    if type(value) is int:
        return Expression(None, [], value)
    if isinstance(value, Term):
        return value._as_expression()
    return Expression(None, [], exact(number(value))) if isinstance(value, NUMBERS) else None


def require_expression(value: object) -> Expression:
    expression = expression_of(value)
    if expression is None:
        raise InputError(f"expected a variable, an expression or a number, not {value!r}")
    return expression


def sums_of(values: Iterable[object]) -> tuple[Catalog | None, list[Sum]]:
    """Of some terms and numbers, with the catalog that they share."""
    expressions = list(map(require_expression, values))
    return one_catalog([own._catalog for own in expressions]), [own._sum() for own in expressions]


def total_of(values: Iterable[object]) -> Expression:
    """As `sum`, but an expression even if there are none."""
    expressions = list(map(require_expression, values))
    constant = sum(own._constant for own in expressions)
    if type(constant) is float:
        return functools.reduce(Expression._plus, expressions)
    terms = [term for own in expressions for term in own._own_terms()]
    return Expression(one_catalog([own._catalog for own in expressions]), terms, constant)


def condition_of(value: object) -> Constraint:
    """A constraint, a 0-1 term or a bool, as a constraint."""
    if isinstance(value, Constraint):
        return value
    if isinstance(value, Literal):
        return Holds(value._catalog, value._code)
    if isinstance(value, bool | np.bool_):
        value = Expression(None, [], int(value))
    if isinstance(value, Expression) and value._length <= 1 and value._range() in ((0, 1), (0, 0), (1, 1)):
        graph, total = graph_of(value._catalog), value._sum()
        if all(not graph.is_real(atom) and abs(factor) == 1 for atom, factor in total.terms):
            return Holds(value._catalog, building.condition(graph, total.shifted(-1), ">="))
    raise InputError(f"expected a constraint such as `x + y <= 1`, or a 0-1 variable, not {value!r}")
