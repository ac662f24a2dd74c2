"""Spells sums and rows as people write them."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from .reals import Number, Terms, exact, size

if TYPE_CHECKING:
    from .variables import Catalog

MAX_TERMS = 40  # of one sum; a longer one is cut short


def spell_number(value: Number) -> str:
    value = exact(value)
    if isinstance(value, int):
        return str(value)
    if isinstance(value, Fraction) and value.denominator < 1000 and 10**6 % value.denominator:
        return str(value)
    return f"{float(value):.12g}"


def spell_variable(catalog: Catalog, index: int) -> str:
    helper = catalog.helper_of.get(index)
    return catalog.name(index) if helper is None else helper.spell(index)


def spell_sum(catalog: Catalog | None, terms: Terms, constant: Number = 0) -> str:
    words = []
    if catalog is not None:
        terms, shift = catalog.by_whole_numbers(terms)
        constant += shift
        for index, factor in terms[:MAX_TERMS]:
            multiple = "" if abs(factor) == 1 else spell_number(abs(factor)) + "*"
            words += ["-" if factor < 0 else "+", multiple + spell_variable(catalog, index)]
        if len(terms) > MAX_TERMS:
            words += ["+", f"... ({len(terms) - MAX_TERMS:,} more)"]
    if constant or not words:
        words += ["-" if constant < 0 else "+", spell_number(size(constant))]
    return words[0].strip("+") + " ".join(words[1:])


def spell_row(catalog: Catalog, terms: Terms, lower: Number | None, upper: Number | None) -> str:
    shift = catalog.by_whole_numbers(terms)[1]
    total = spell_sum(catalog, terms, -shift)
    low, high = (None if bound is None else spell_number(bound - shift) for bound in (lower, upper))
    if low is None or high is None:
        return f"{total} <= {high or 'inf'}" if low is None else f"{total} >= {low}"
    return f"{total} == {low}" if low == high else f"{low} <= {total} <= {high}"
