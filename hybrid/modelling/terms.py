"""The work on a sum's terms that building and lowering spend most of their time in, compiled."""

from collections.abc import Iterable, Sequence
from typing import Any

import cython

from .reals import Number, Terms, tidy

AnyTerms = Iterable[tuple[int, Number]]


@cython.cclass
class TermList:
    """The fields of an expression, and the two operators that a generator sum calls for each of its terms.

    A sum shares its list with the sum that it extends, and owns only the first `_length` terms. That makes `sum()`
    linear. Terms that cancel or come to 0 stay, since a lookup in them limits its index. A subclass gives the `_kind`
    of the results, and the methods for all other operands.
    """

    _catalog: Any = cython.declare(object, visibility="public")
    _terms: Any = cython.declare(object, visibility="public")
    _length: int = cython.declare(cython.int, visibility="public")
    _constant: Any = cython.declare(object, visibility="public")

    def __add__(self, other: Any) -> Any:
        own: Any = self
        if not isinstance(other, TermList):
            return own._plus_other(other)
        right: TermList = other
        total: TermList = self._blank()
        total._catalog, total._length = self._catalog, self._length + right._length
        if right._catalog is not self._catalog and right._catalog is not None:
            total._catalog = own._catalog_with(right._catalog)
        # No other thread runs between this test and the extension.
        is_last_owner = self._length > 1 and len(self._terms) == self._length
        terms: list[Any] = self._terms if is_last_owner else list(self._terms[: self._length])
        for at in range(right._length):
            terms.append(right._terms[at])
        constant = self._constant + right._constant
        total._terms, total._constant = terms, constant if type(constant) is int else tidy(constant)
        return total

    def __mul__(self, other: Any) -> Any:
        own: Any = self
        if type(other) is not int or type(self._constant) is not int:
            return own._times_other(other)
        total: TermList = self._blank()
        total._catalog, total._length, total._constant = self._catalog, self._length, other * self._constant
        total._terms = scaled_terms(self._terms[: self._length], other)
        return total

    def __radd__(self, other: Any) -> Any:
        return self.__add__(other)

    def __rmul__(self, other: Any) -> Any:
        return self.__mul__(other)

    @cython.cfunc
    def _blank(self) -> Any:
        own: Any = self
        return TermList.__new__(own._kind)


def scaled_terms(terms: AnyTerms, factor: Any) -> Terms:
    if type(factor) is not int:
        factor = tidy(factor)
        return [(atom, factor if type(old) is int and old == 1 else tidy(factor * old)) for atom, old in terms]
    return [(atom, factor * old if type(old) is int else tidy(factor * old)) for atom, old in terms]


def range_of_terms(terms: AnyTerms, constant: Any, of_nodes: Sequence[tuple[Number, Number]]) -> tuple[Any, Any]:
    """Return the least and the greatest value of a sum, given the range of each node of its graph."""
    least = most = constant
    for atom, factor in terms:
        if atom < 0:
            lower, upper = of_nodes[~atom]
            least += factor * (lower if factor > 0 else upper)
            most += factor * (upper if factor > 0 else lower)
        elif factor > 0:
            most += factor
        else:
            least += factor
    return (least, most) if type(least) is int and type(most) is int else (tidy(least), tidy(most))


def range_of_columns(terms: AnyTerms, constant: Any, first: int, spans: Sequence[int]) -> tuple[Any, Any]:
    """Return the same for a sum of columns. Those from `first` on run from 0 to their spans, and the others to 1."""
    least = most = constant
    for column, factor in terms:
        reach = factor if column < first else factor * spans[column - first]
        if reach > 0:
            most += reach
        else:
            least += reach
    return least, most


def are_whole(terms: AnyTerms) -> bool:
    for _, factor in terms:
        if type(factor) is not int:
            return False
    return True


def has_nodes(terms: AnyTerms) -> bool:
    """Say whether any atom is no 0-1 variable."""
    for atom, _ in terms:
        if atom < 0:
            return True
    return False


def absolute_sum(terms: AnyTerms) -> Any:
    total: Any = 0
    for _, factor in terms:
        total += abs(factor)
    return total
