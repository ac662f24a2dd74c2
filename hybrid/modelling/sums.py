"""Weighted sums as plain values, and the numbering of what they sum.

An *atom* is a 0-1 variable, numbered from 0, or a node of the model's graph, numbered from -1 downwards.
A *code* stands for a 0-1 atom, as `2 * atom`, or for its negation, as `2 * atom + 1`.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from operator import itemgetter
from typing import NamedTuple

from .reals import Number, face_value, tidy
from .terms import are_whole, scaled_terms

Range = tuple[Number, Number]
ALWAYS = -1  # the atom of the condition that always holds
TRUE, FALSE = 2 * ALWAYS, 2 * ALWAYS + 1
_ATOM, _FACTOR = itemgetter(0), itemgetter(1)


class Sum(NamedTuple):
    """Each atom stands once, and none with a factor of 0."""

    terms: tuple[tuple[int, Number], ...] = ()
    constant: Number = 0

    @classmethod
    def of(cls, terms: Collection[tuple[int, Number]], constant: Number = 0) -> Sum:
        """Make a sum of terms that may repeat."""
        merged = dict(terms)
        if len(merged) < len(terms):
            merged = {}
            for atom, factor in terms:
                merged[atom] = tidy(merged[atom] + factor) if atom in merged else factor
            terms = merged.items()
        kept = terms if all(merged.values()) else [term for term in terms if term[1]]
        return cls(tuple(kept), constant if type(constant) is int else tidy(constant))

    @classmethod
    def of_atom(cls, atom: int) -> Sum:
        return cls(((atom, 1),))

    @classmethod
    def of_code(cls, code: int) -> Sum:
        if code >> 1 == ALWAYS:
            return cls((), int(code == TRUE))
        return cls(((code >> 1, -1 if code & 1 else 1),), code & 1)

    @classmethod
    def weighted(cls, parts: Iterable[tuple[Number, Sum]], constant: Number = 0) -> Sum:
        terms: list[tuple[int, Number]] = []
        for factor, (own_terms, own_constant) in parts:
            terms += own_terms if factor == 1 else scaled_terms(own_terms, factor)
            if own_constant:
                constant += factor * own_constant
        return cls.of(terms, constant)

    @classmethod
    def total(cls, parts: Iterable[Sum]) -> Sum:
        return cls.weighted((1, part) for part in parts)

    @property
    def atoms(self) -> list[int]:
        return list(map(_ATOM, self.terms))

    @property
    def numbers(self) -> list[Number]:
        """The constant and the factors."""
        return [self.constant, *map(_FACTOR, self.terms)]

    @property
    def has_whole_numbers(self) -> bool:
        return type(self.constant) is int and are_whole(self.terms)

    def as_code(self) -> int | None:
        """Return the sum's code if it is just one literal, given that its atoms are 0-1."""
        if len(self.terms) == 1 and (self.terms[0][1], self.constant) in ((1, 0), (-1, 1)):
            return 2 * self.terms[0][0] + int(self.constant)
        return None

    def plus(self, other: Sum, factor: Number = 1) -> Sum:
        if not other.terms:
            return self.shifted(factor * other.constant) if other.constant else self
        return Sum.weighted(((1, self), (factor, other)))

    def minus(self, other: Sum) -> Sum:
        return self.plus(other, -1)

    def shifted(self, amount: Number) -> Sum:
        return Sum(self.terms, tidy(self.constant + amount))

    def times(self, factor: Number) -> Sum:
        if type(factor) is int and factor == 1:
            return self
        return Sum(tuple(scaled_terms(self.terms, factor)), tidy(factor * self.constant)) if factor else Sum()

    def without(self, atom: int) -> Sum:
        return Sum(tuple([term for term in self.terms if term[0] != atom]), self.constant)

    def renamed(self, new: Callable[[int], int]) -> Sum:
        return Sum(tuple([(new(atom), factor) for atom, factor in self.terms]), self.constant)

    def at_face_value(self) -> Sum:
        """Return the sum without the errors that its numbers may carry."""
        if self.has_whole_numbers:
            return self
        return Sum(tuple([(atom, face_value(factor)) for atom, factor in self.terms]), face_value(self.constant))


def count_of(codes: Sequence[int]) -> Sum:
    """How many of these literals are true."""
    return Sum(tuple([(code >> 1, -1 if code & 1 else 1) for code in codes]), sum([code & 1 for code in codes]))


ZERO, ONE = Sum(), Sum((), 1)
