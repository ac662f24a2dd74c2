"""The hidden 0-1 variables behind integers, maxima and conditions, and the rows that tie them to their meaning."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from .expressions import Expression
from .printing import spell_row, spell_sum
from .reals import Terms

if TYPE_CHECKING:
    from .variables import Catalog

ValueOf = Callable[[int], int]  # of the variable with this index
Cases = Mapping[Hashable, Expression]  # a 0-1 term for each value; exactly one of them is 1


class Helper:
    """Some consecutive hidden variables. A row here is an expression that must not be negative."""

    def __init__(self, catalog: Catalog, count: int, label: str) -> None:
        self.catalog = catalog
        self.variables = catalog.hide(self, count, label)

    def values(self, value_of: ValueOf) -> list[int]:
        """What its variables must be, given the earlier ones."""
        raise NotImplementedError

    def rows(self, *, caps: bool, floors: bool) -> Iterable[Expression]:
        """The rows that keep it from being too high, if it `caps`, and from being too low, if it `floors`."""
        raise NotImplementedError

    def spell(self, index: int) -> str:
        raise NotImplementedError

    def literal(self, position: int = 0) -> Expression:
        return self.catalog.literal(2 * self.variables[position])


class WholeNumber(Helper):
    """A number in binary digits. The last digit is cut down, so that all of them add up to the range."""

    def __init__(self, catalog: Catalog, lower: int, upper: int, label: str, extra: int = 0) -> None:
        self.lower, self.upper = lower, upper
        self.sizes = digit_sizes(upper - lower)
        super().__init__(catalog, len(self.sizes) + extra, label)

    @property
    def terms(self) -> Terms:
        return list(zip(self.variables, self.sizes, strict=False))

    @property
    def expression(self) -> Expression:
        return Expression(self.catalog, self.terms, self.lower)

    def digits(self, value: int) -> list[int]:
        """The last digit is 1 only where the others do not reach."""
        rest = value - self.lower
        last = rest > sum(self.sizes[:-1])
        rest -= self.sizes[-1] if last else 0
        return [*(rest >> place & 1 for place in range(len(self.sizes) - 1)), int(last)][: len(self.sizes)]


class FreeNumber(WholeNumber):
    """The digits of a user's integer."""

    def __init__(self, catalog: Catalog, lower: int, upper: int, name: str) -> None:
        self.name = name
        super().__init__(catalog, lower, upper, name)

    def values(self, value_of: ValueOf) -> list[int]:
        return list(map(value_of, self.variables))

    def rows(self, *, caps: bool, floors: bool) -> Iterable[Expression]:
        return ()

    def one_spelling(self) -> Expression:
        """The row that leaves each value only the digits that `digits` gives it."""
        *others, (last, size) = self.terms
        return Expression(self.catalog, [*others, (last, size - sum(self.sizes[:-1]) - 1)])

    def spell(self, index: int) -> str:
        return self.name


class OneHot(Helper):
    """A variable for each value of an integer, for those that are compared for equality."""

    def __init__(self, catalog: Catalog, number: FreeNumber) -> None:
        self.number = number
        super().__init__(catalog, number.upper - number.lower + 1, f"{number.name} is")

    def values(self, value_of: ValueOf) -> list[int]:
        position = evaluate(self.number.expression, value_of) - self.number.lower
        return [int(at == position) for at in range(len(self.variables))]

    def rows(self, *, caps: bool, floors: bool) -> Iterable[Expression]:
        surplus = Expression(self.catalog, [(variable, 1) for variable in self.variables], -1)
        return surplus, -surplus

    @property
    def terms(self) -> Terms:
        """The integer less its lower bound."""
        return [(variable, at) for at, variable in enumerate(self.variables) if at]

    def spell(self, index: int) -> str:
        return f"({self.number.name} == {self.number.lower + index - self.variables[0]})"


class Maximum(WholeNumber):
    """The greatest of some whole expressions. After its digits comes a variable for each, true if it is the one."""

    def __init__(self, catalog: Catalog, parts: list[Expression]) -> None:
        self.parts = parts
        lower, upper = map(max, zip(*(part._range() for part in parts), strict=True))
        super().__init__(catalog, lower, upper, "max", extra=len(parts))

    def values(self, value_of: ValueOf) -> list[int]:
        values = [evaluate(part, value_of) for part in self.parts]
        greatest = max(values)
        return self.digits(greatest) + [int(value == greatest) for value in values]

    def rows(self, *, caps: bool, floors: bool) -> Iterator[Expression]:
        if floors:
            yield from (self.expression - part for part in self.parts if part._range()[1] > self.lower)
        if caps:
            chosen = [self.literal(len(self.sizes) + at) for at in range(len(self.parts))]
            yield sum(chosen, Expression(None, [], -1))
            for literal, part in zip(chosen, self.parts, strict=True):
                yield unless(1 - literal, part - self.expression)

    def spell(self, index: int) -> str:
        return f"max({', '.join(spell_sum(self.catalog, part._own_terms(), part._constant) for part in self.parts)})"


class Indicator(Helper):
    """True where a whole expression is not negative."""

    def __init__(self, catalog: Catalog, surplus: Expression) -> None:
        self.surplus = surplus
        super().__init__(catalog, 1, "holds")

    def values(self, value_of: ValueOf) -> list[int]:
        return [int(evaluate(self.surplus, value_of) >= 0)]

    def rows(self, *, caps: bool, floors: bool) -> Iterator[Expression]:
        if caps:
            yield from (unless(1 - self.literal(), row) for row in split(self.surplus))
        if floors:
            yield from (unless(self.literal(), row) for row in split(-1 - self.surplus))

    def spell(self, index: int) -> str:
        return f"({spell_row(self.catalog, self.surplus._own_terms(), -self.surplus._constant, None)})"


class Agreement(Helper):
    """True where two things take the same value. `pairs` has their two literals for each value in common."""

    def __init__(self, catalog: Catalog, one: Cases, other: Cases, text: str) -> None:
        self.one, self.other, self.text = one, other, text
        self.pairs = _literals([side[value] for value in one if value in other for side in (one, other)])
        super().__init__(catalog, 1, "same")

    def values(self, value_of: ValueOf) -> list[int]:
        if (pairs := self.pairs) is not None:
            for at in range(0, len(pairs), 2):
                if value_of(pairs[at] >> 1) != pairs[at] & 1:
                    return [int(value_of(pairs[at + 1] >> 1) != pairs[at + 1] & 1)]
            return [0]
        taken = next((value for value, term in self.one.items() if evaluate(term, value_of)), self)
        return [evaluate(self.other[taken], value_of) if taken in self.other else 0]

    def rows(self, *, caps: bool, floors: bool) -> Iterator[Expression]:
        for value, term in self.one.items():
            if caps:
                yield 1 - self.literal() - term + self.other.get(value, 0)
            if floors and value in self.other:
                yield 1 + self.literal() - term - self.other[value]

    def spell(self, index: int) -> str:
        return f"({self.text})"


def _literals(terms: list[Expression]) -> list[int] | None:
    """None unless each term is a variable or its negation."""
    found = []
    for term in terms:
        own = term._own_terms()
        if len(own) != 1:
            return None
        found.append(2 * own[0][0] + (own[0][1] < 0))
    return found


def digit_sizes(span: int) -> list[int]:
    """Sizes whose subsets add up to every number from 0 to `span`, and no other."""
    powers = [1 << place for place in range(span.bit_length() - 1)]
    return [*powers, span - sum(powers)] if span else []


def evaluate(expression: Expression, value_of: ValueOf) -> int:
    return expression._constant + sum(factor for at, factor in expression._own_terms() if value_of(at))  # type: ignore[no-any-return]


def unless(excuse: Expression, surplus: Expression) -> Expression:
    """The row that `surplus` is not negative, except where `excuse` is 1 or more."""
    return surplus._plus(excuse._times(max(-surplus._range()[0], 0)))


def split(surplus: Expression) -> list[Expression]:
    """A row that needs every one of its literals, as a row for each. Those make clauses, which search best."""
    catalog, terms = surplus._catalog, surplus._own_terms()
    if catalog is None or not terms or surplus._range()[1] != 0 or any(at in catalog.digits for at, _ in terms):
        return [surplus]
    return [Expression(catalog, [(at, 1 if factor > 0 else -1)], -(factor > 0)) for at, factor in terms if factor]
