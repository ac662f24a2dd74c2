"""Prints sums, functions and conditions as people write them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ..core.limits import NO_BOUND
from .approximation import is_simple
from .building import OPPOSITES
from .catalog import Catalog
from .nodes import Alias, All, Compare, Equals, Junction
from .reals import Number, read, size
from .sums import ALWAYS, TRUE

MAX_TERMS = 40  # of one sum; a longer one is cut short
MAX_DEPTH = 6  # of functions within functions; likewise
Written = Sequence[tuple[int, Number]]


def format_number(value: Number) -> str:
    value = read(value)
    if isinstance(value, int):
        return str(value)
    if isinstance(value, Fraction) and value.denominator < 1000 and 10**6 % value.denominator and is_simple(value):
        return str(value)
    return f"{float(value):.12g}"


def format_sum(catalog: Catalog | None, terms: Written, constant: Number = 0, depth: int = 0) -> str:
    words = []
    if catalog is not None:
        if catalog.graph.partial:  # these terms only remember lookups
            terms = [(atom, factor) for atom, factor in terms if factor or type(catalog.graph.node(atom)) is not Alias]
        for atom, factor in terms[:MAX_TERMS]:
            multiple = "" if abs(factor) == 1 else format_number(size(factor)) + "*"
            words += ["-" if factor < 0 else "+", multiple + _format_operand(catalog, 2 * atom, depth)]
        if len(terms) > MAX_TERMS:
            words += ["+", f"... ({len(terms) - MAX_TERMS:,} more)"]
    if constant or not words:
        words += ["-" if constant < 0 else "+", format_number(size(constant))]
    return words[0].strip("+") + " ".join(words[1:])


def format_row(catalog: Catalog, terms: Written, lower: Number | None, upper: Number | None) -> str:
    total = format_sum(catalog, terms)
    low, high = (None if bound is None else format_number(bound) for bound in (lower, upper))
    if low is None or high is None:
        return f"{total} <= {high or 'inf'}" if low is None else f"{total} >= {low}"
    return f"{total} == {low}" if low == high else f"{low} <= {total} <= {high}"


def format_code(catalog: Catalog | None, code: int, depth: int = 0) -> str:
    """Print an atom, or the negation of a 0-1 atom."""
    atom, negated = code >> 1, code & 1
    if catalog is None or atom == ALWAYS:
        return str(code == TRUE)
    node = catalog.graph.node(atom)
    if node is None:
        return "~" * negated + catalog.name(atom)
    if depth > MAX_DEPTH and node.operands:
        return "..."
    if isinstance(node, Compare):
        terms, constant = node.difference
        relation = OPPOSITES[node.relation] if negated else node.relation
        return f"{format_sum(catalog, terms, 0, depth + 1)} {relation} {format_number(-constant)}"
    if isinstance(node, Equals):
        return f"{_format_operand(catalog, 2 * node.atom, depth + 1)} {'!=' if negated else '=='} {node.value}"
    if isinstance(node, Junction):
        parts = [_format_operand(catalog, part ^ negated, depth + 1) for part in node.codes[:MAX_TERMS]]
        sign = " & " if isinstance(node, All) != negated else " | "
        return sign.join(parts + ["..."] * (len(node.codes) > MAX_TERMS))
    return "~" * negated + node.to_text(*(format_sum(catalog, *operand, depth + 1) for operand in node.operands))


def _format_operand(catalog: Catalog, code: int, depth: int) -> str:
    text = format_code(catalog, code, depth)
    return f"({text})" if isinstance(catalog.graph.node(code >> 1), Compare | Equals | Junction) else text


def format_bound(bound: Number) -> str:
    return "-inf" if bound <= -NO_BOUND else "inf" if bound >= NO_BOUND else format_number(bound)
