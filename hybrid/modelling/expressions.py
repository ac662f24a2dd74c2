"""Expressions and constraints: the objects that users hold, and the operators that make one kind of the other."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple, NoReturn, Self

import numpy as np

from ..errors import InputError
from . import building
from .axes import Axis, is_pandas
from .catalog import Catalog, graph_of, one_catalog
from .graph import Graph
from .nodes import Alias, Whole
from .printing import format_code, format_sum
from .reals import NUMBERS, Number, Terms, number, tidy
from .sums import Range, Sum
from .terms import TermList, scaled_terms

RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
}
MAX_EXPONENT = 62  # no greater power of a number above 1 fits a row
MAX_NESTING = 8  # of conjunctions and disjunctions in turn; a deeper one joins the graph, which needs no recursion
Sides = tuple[str, str, str]  # an equality as it was written: left, relation and right


class Operand:
    """What our operators work on. No comparison of one ever gives a bool, which would pass for a row."""

    __slots__ = ()
    __array_ufunc__: Any = None  # so that numpy on the left defers to us
    __pandas_priority__ = 5000  # and so does pandas
    __hash__ = object.__hash__

    def __deepcopy__(self, _: object) -> Self:
        """Return the operand itself. It never changes, and it serves the copies of its model too."""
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

    def _partial_atoms(self) -> tuple[int, ...]:
        """The partial atoms that it was written with, even if its value no longer depends on them."""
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
        return self._spread(operator.add, other) if added is None else self._as_expression() + added

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, NUMBERS):
            return self._as_expression()._times(number(other))
        if not isinstance(other, Term):
            return self._spread(operator.mul, other)
        factors = Operands.of([self, other])
        for own, factor in zip((self, other), reversed(factors.sums), strict=True):
            if not factor.terms and not factors.partial:
                return own._as_expression()._times(factor.constant)
        return factors.function(building.product(factors.graph, *factors.sums))

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Any) -> Any:
        taken = expression_of(other)
        return self._spread(operator.sub, other) if taken is None else self._as_expression() + -taken

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, NUMBERS):
            return self * (Fraction(1) / number(other))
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
        return self._spread(operator.and_, other) if is_array(other) else Conjunction([self, other])

    def __or__(self, other: Any) -> Any:
        return self._spread(operator.or_, other) if is_array(other) else Disjunction([self, other])

    __rand__ = __and__
    __ror__ = __or__


class Expression(TermList, Term):
    """A sum of multiples of variables and of functions of them, plus a constant. Immutable."""

    __slots__ = ()
    _catalog: Catalog | None
    _constant: Number
    _kind: ClassVar[type[Expression]]
    _plus_other, _times_other = Term.__add__, Term.__mul__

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
        return list(self._terms[: self._length])

    def _sum(self) -> Sum:
        return Sum.of(self._own_terms(), self._constant)

    def _written(self) -> Sum:
        """Return the sum with its terms as they stand, which may repeat or be 0."""
        return Sum(tuple(self._own_terms()), self._constant)

    def _range(self) -> Range:
        return graph_of(self._catalog).range_of(self._sum())

    def _through(self, function: Callable[..., Sum], *arguments: Number) -> Expression:
        operand = Operands(self._catalog, [self._sum()], self._partial_atoms())
        return operand.function(function(operand.graph, *operand.sums, *arguments))

    def _partial_atoms(self) -> tuple[int, ...]:
        partial = self._catalog and self._catalog.graph.partial
        return tuple(atom for atom, _ in self._own_terms() if atom in partial) if partial else ()

    def _catalog_with(self, other: Catalog) -> Catalog | None:
        return other if self._catalog is None else one_catalog([self._catalog, other])

    def _times(self, factor: Number) -> Expression:
        constant = self._constant and tidy(factor * self._constant)
        return Expression(self._catalog, scaled_terms(self._own_terms(), factor), constant)

    def __invert__(self) -> Any:
        return ~condition_of(self)

    def __bool__(self) -> NoReturn:
        raise TypeError("an expression has no truth value; read it from a result, as in result[x]")

    def __repr__(self) -> str:
        return format_sum(self._catalog, self._own_terms(), self._constant)

    def __getstate__(self) -> dict[str, Any]:
        slots = (name for kind in type(self).__mro__ for name in vars(kind).get("__slots__", ()))
        return {name: getattr(self, name) for name in ("_catalog", "_constant", "_length", "_terms", *slots)}


Expression._kind = Expression


class Literal(Expression):
    """A variable or its negation. There is one object for each, so they serve as dict keys."""

    __slots__ = ("_code",)
    _catalog: Catalog

    def __init__(self, catalog: Catalog, code: int) -> None:
        self._catalog, self._code, self._length = catalog, code, 1
        # Nothing extends a sum of one term. A list here would double the garbage collector's work on a large model.
        self._terms = ((code >> 1, -1 if code & 1 else 1),)
        self._constant = code & 1

    def __invert__(self) -> Literal:
        return literal(self._catalog, self._code ^ 1)

    def __repr__(self) -> str:
        return format_code(self._catalog, self._code)


class Variable(Literal):
    """A 0-1 variable. `Model.bool` and `Model.bools` make them."""

    __slots__ = ()

    @property
    def index(self) -> int:
        """Its position in the model's `System`."""
        return self._code >> 1

    @property
    def name(self) -> str:
        """The name that it was given, with its keys if it is in an array."""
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
        """The name that it was given, with its keys if it is in an array."""
        return self._whole.name

    @property
    def lower(self) -> int:
        """Its least value."""
        return self._whole.lower

    @property
    def upper(self) -> int:
        """Its greatest value."""
        return self._whole.upper


class Constraint(Term):
    """A condition, for `Model.add` or `Model.add_soft`. In arithmetic it counts 1 where it holds, and else 0."""

    __slots__ = ("_catalog",)
    _catalog: Catalog | None

    def _code(self) -> int:
        """Return its code in its catalog's graph, which it joins only now: most conditions are plain rows."""
        raise NotImplementedError

    def _as_expression(self) -> Expression:
        code, partial = self._code(), self._partial_atoms()
        if code >= 0 and self._catalog is not None and not partial:
            return literal(self._catalog, code)
        return Operands(self._catalog, [], partial).function(Sum.of_code(code))

    def __invert__(self) -> Constraint:
        raise NotImplementedError

    def __bool__(self) -> NoReturn:
        # pandas asks for the truth of each comparison, and would take a TypeError for False.
        if sys._getframe(1).f_globals.get("__name__", "").startswith("pandas.core.ops"):
            raise InputError(
                "pandas compares to booleans, and cannot give constraints: compare each entry instead, as in "
                "`column.map(lambda total: total == 1)`"
            )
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
        difference: Expression = self._left + -self._right
        return difference

    def _partial_atoms(self) -> tuple[int, ...]:
        if self._catalog is None or not self._catalog.graph.partial:
            return ()
        return self._left._partial_atoms() + self._right._partial_atoms()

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
    """A 0-1 atom is true, or it is false. `sides` is how to print that as an equality, if it was written as one."""

    __slots__ = ("_known", "_partial", "_sides")

    def __init__(
        self, catalog: Catalog | None, code: int, sides: Sides | None = None, partial: tuple[int, ...] = ()
    ) -> None:
        self._catalog, self._known, self._sides, self._partial = catalog, code, sides, partial

    def _code(self) -> int:
        return self._known

    def _partial_atoms(self) -> tuple[int, ...]:
        return self._partial

    def __invert__(self) -> Constraint:
        sides = self._sides and (self._sides[0], building.OPPOSITES[self._sides[1]], self._sides[2])
        return Holds(self._catalog, self._known ^ 1, sides, self._partial)

    def __repr__(self) -> str:
        return " ".join(self._sides) if self._sides else format_code(self._catalog, self._known)


class Connective(Constraint):
    """A conjunction or a disjunction. It remembers its code and its negation, so a shared one is walked once."""

    __slots__ = ("_is_flat", "_known", "_negation", "_nesting", "_operands", "_partial")
    _is_conjunction: ClassVar[bool]

    def __init__(self, parts: Iterable[object]) -> None:
        self._catalog, self._nesting, self._is_flat = None, 1, True
        self._operands: list[Constraint] = []
        self._known: int | None = None
        self._negation: Constraint | None = None
        self._partial: tuple[int, ...] | None = None
        for part in map(condition_of, parts):
            if part._catalog is not self._catalog:
                self._catalog = one_catalog([self._catalog, part._catalog]) if self._catalog else part._catalog
            self._operands.append(self._nested(part) if isinstance(part, Connective) else part)

    def _nested(self, part: Connective) -> Constraint:
        if part._is_conjunction == self._is_conjunction:
            self._nesting, self._is_flat = max(self._nesting, part._nesting), False
        elif part._nesting < MAX_NESTING:
            self._nesting = max(self._nesting, part._nesting + 1)
        else:
            return Holds(part._catalog, part._code(), partial=part._partial_atoms())
        return part

    @property
    def _parts(self) -> list[Constraint]:
        """Its operands, with those of its own kind taken apart. Only now, so that `a | b | ...` is linear."""
        if not self._is_flat:
            parts, seen, stack = [], set(), self._operands[::-1]
            while stack:
                if (part := stack.pop()) in seen:
                    continue
                seen.add(part)
                if isinstance(part, Connective) and part._is_conjunction == self._is_conjunction:
                    stack += reversed(part._operands)
                else:
                    parts.append(part)
            self._operands, self._is_flat = parts, True
        return self._operands

    def _code(self) -> int:
        if self._known is None:
            join = building.all_of if self._is_conjunction else building.any_of
            self._known = join(graph_of(self._catalog), [part._code() for part in self._parts])
        return self._known

    def _partial_atoms(self) -> tuple[int, ...]:
        if self._catalog is None or not self._catalog.graph.partial:
            return ()
        if self._partial is None:
            self._partial = tuple(dict.fromkeys(atom for part in self._parts for atom in part._partial_atoms()))
        return self._partial

    def __invert__(self) -> Constraint:
        if self._negation is None:
            self._negation = (Disjunction if self._is_conjunction else Conjunction)(~part for part in self._parts)
        return self._negation

    def __getstate__(self) -> object:
        """Store it flat, since pickle would recurse along a chain."""
        self._operands = self._parts
        return super().__getstate__()

    def __repr__(self) -> str:
        bare = (isinstance(part, Holds) and " " not in repr(part) for part in self._parts)
        texts = (repr(part) if is_bare else f"({part!r})" for part, is_bare in zip(self._parts, bare, strict=True))
        return (" & " if self._is_conjunction else " | ").join(texts) or str(self._is_conjunction)


class Conjunction(Connective):
    __slots__ = ()
    _is_conjunction = True


class Disjunction(Connective):
    __slots__ = ()
    _is_conjunction = False


class Implication(Disjunction):
    """A condition that implies another. If soft, it costs what its consequence does, where its condition holds."""

    __slots__ = ("_consequence", "_excuse")

    def __init__(self, condition: object, consequence: object) -> None:
        self._excuse: Constraint = ~condition_of(condition)
        self._consequence: Constraint = condition_of(consequence)
        if isinstance(inner := self._consequence, Implication):  # one that needs both conditions says the same
            self._excuse, self._consequence = Disjunction([self._excuse, inner._excuse]), inner._consequence
        super().__init__([self._excuse, self._consequence])


class Operands(NamedTuple):
    """Terms as sums, to make a function or a condition of. Every one is made through this.

    Simplifying may drop a lookup, as `max_of(lookup([4, 6], i), 8)` is just 8. Its index must still be a key, so what
    is made here names the partial atoms of all the operands.
    """

    catalog: Catalog | None
    sums: list[Sum]
    partial: tuple[int, ...]

    @classmethod
    def of(cls, values: Iterable[object]) -> Operands:
        """Gather some terms and numbers as the operands of a function."""
        expressions = list(map(require_expression, values))
        catalog = one_catalog([own._catalog for own in expressions])
        partial = (atom for own in expressions for atom in own._partial_atoms()) if graph_of(catalog).partial else ()
        return cls(catalog, [own._sum() for own in expressions], tuple(partial))

    @property
    def graph(self) -> Graph:
        return graph_of(self.catalog)

    def function(self, total: Sum) -> Expression:
        """The expression for a sum that was made of these operands."""
        terms = list(total.terms)
        if self.partial:  # one term stands for them all, or a long chain of functions would take its square
            terms.append((self.graph.add(Alias((Sum.of([(atom, 1) for atom in self.partial]),))), 0))
        return Expression(self.catalog, terms, total.constant)

    def condition(self, code: int, sides: Sides | None = None) -> Holds:
        """The constraint for a code that was made of these operands."""
        return Holds(self.catalog, code, sides, self.partial)


def literal(catalog: Catalog, code: int) -> Literal:
    known = catalog.handles.get(code)
    if known is None:
        known = _handle(catalog, code, Literal if code & 1 else Variable, code)
    assert isinstance(known, Literal)
    return known


def variable(catalog: Catalog, index: int) -> Variable:
    home = catalog.home_of(index) if catalog.ancestors else catalog
    known = home.handles.get(code := 2 * index)
    if known is None:
        known = home.handles.setdefault(code, Variable(home, code))
    assert type(known) is Variable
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
    return Expression(None, [], number(value)) if isinstance(value, NUMBERS) else None


def require_expression(value: object) -> Expression:
    expression = expression_of(value)
    if expression is None:
        raise InputError(f"expected a variable, an expression or a number, not {value!r}")
    return expression


def total_of(values: Iterable[object]) -> Expression:
    """Add the values up as `sum` does, but return an expression even if there are none."""
    expressions = [own if isinstance(own, Expression) else require_expression(own) for own in values]
    constant = sum([own._constant for own in expressions])
    terms: Terms = []
    for own in expressions:
        terms += own._terms[: own._length]
    return Expression(one_catalog([own._catalog for own in expressions]), terms, tidy(constant))


def condition_of(value: object) -> Constraint:
    """A constraint, a 0-1 term or a bool, as a constraint."""
    if isinstance(value, Constraint):
        return value
    if isinstance(value, Literal):
        return Holds(value._catalog, value._code)
    if isinstance(value, bool | np.bool_):
        value = Expression(None, [], int(value))
    if isinstance(value, Expression) and value._range() in ((0, 1), (0, 0), (1, 1)):
        operand = Operands.of([value])
        graph, (total,) = operand.graph, operand.sums
        if len(total.terms) <= 1 and all(not graph.is_real(atom) and abs(factor) == 1 for atom, factor in total.terms):
            return operand.condition(building.condition(graph, total.shifted(-1), ">="))
    raise InputError(f"expected a constraint such as `x + y <= 1`, or a 0-1 variable, not {value!r}")
