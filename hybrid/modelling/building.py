"""Makes functions and conditions of sums: checks them, takes fractions out, and folds what is plainly constant."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from ..errors import InputError, UnsupportedError
from . import nodes
from .entries import in_whole_units
from .graph import Graph
from .nodes import GraphNode, Keys
from .reals import Number, simple_denominator, size, tidy
from .sums import FALSE, ONE, TRUE, Sum
from .tolerance import surplus

OPPOSITES = {"==": "!=", "!=": "==", "<=": ">", ">": "<=", ">=": "<", "<": ">="}
MAX_BITS = 10_000  # of a function's values; a table of one small unknown can still have large ones
SIGNS = {">=": (1,), "<=": (-1,), "==": (1, -1)}


def compare(graph: Graph, difference: Sum, relation: str) -> int:
    """The code of `difference relation 0`."""
    if relation not in SIGNS:
        return compare(graph, difference, OPPOSITES[relation]) ^ 1
    sides = surpluses(graph, difference, relation)
    if not difference.terms:
        return TRUE if all(side.constant >= 0 for side in sides) else FALSE
    return 2 * graph.add(nodes.Compare(sides, difference, relation))


def surpluses(graph: Graph, difference: Sum, relation: str) -> tuple[Sum, ...]:
    """Sums that are all not negative just where `difference relation 0` counts as true."""
    sides = (difference if sign > 0 else difference.times(-1) for sign in SIGNS[relation])
    return tuple(sides) if graph.is_whole(difference) else tuple(surplus(graph, side) for side in sides)


def condition(graph: Graph, difference: Sum, relation: str) -> int:
    """Return the code of a comparison whose distance does not matter. One of a 0-1 atom is then just a literal."""
    if len(difference.terms) != 1:
        return compare(graph, difference, relation)
    if not graph.is_binary(atom := difference.terms[0][0]):
        if relation in ("==", "!=") and difference.terms[0][1] in (1, -1) and graph.is_whole(difference):
            return has_value(graph, atom, int(-difference.constant * difference.terms[0][1])) + (relation == "!=")
        return compare(graph, difference, relation)
    if relation not in SIGNS:
        return condition(graph, difference, OPPOSITES[relation]) ^ 1
    sides = [surplus(graph, difference.times(sign)) for sign in SIGNS[relation]]
    at_zero = all(side.constant >= 0 for side in sides)
    at_one = all(side.constant + side.terms[0][1] >= 0 for side in sides)
    if at_zero == at_one:
        return TRUE if at_one else FALSE
    return 2 * atom + at_zero


def has_value(graph: Graph, atom: int, value: int) -> int:
    """Return the code of `atom == value`, for a whole atom that is no 0-1 one."""
    return 2 * graph.add(nodes.Equals(atom, value))


def equals(graph: Graph, total: Sum, value: Number) -> int:
    return condition(graph, total.shifted(-value), "==")


def any_of(graph: Graph, codes: Iterable[int]) -> int:
    return _junction(graph, nodes.AnyOf, codes, FALSE)


def all_of(graph: Graph, codes: Iterable[int]) -> int:
    return _junction(graph, nodes.All, codes, TRUE)


def different(graph: Graph, items: Sequence[Sum]) -> int:
    wholes, _ = _in_whole_numbers(items)
    if len(items) > 2 and all(map(graph.is_whole, wholes)):
        return _code(_function(graph, nodes.Different(wholes)))
    return pairwise_different(graph, items)


def pairwise_different(graph: Graph, items: Sequence[Sum]) -> int:
    return all_of(graph, (condition(graph, one.minus(other), "!=") for one, other in itertools.combinations(items, 2)))


def distinct(graph: Graph, items: Sequence[Sum]) -> Sum:
    wholes, _ = _in_whole_numbers(items)
    if len(items) > 1 and all(map(graph.is_whole, wholes)):
        return _function(graph, nodes.Distinct(wholes))
    return first_of_their_values(graph, items)


def first_of_their_values(graph: Graph, items: Sequence[Sum]) -> Sum:
    """How many items differ from all before them."""
    return Sum.total(
        Sum.of_code(all_of(graph, (condition(graph, item.minus(earlier), "!=") for earlier in items[:at])))
        for at, item in enumerate(items)
    )


def allowed(graph: Graph, items: Sequence[Sum], tuples: Sequence[Sequence[Number]]) -> int:
    if tuples and all(map(graph.is_whole, items)):
        whole_rows = frozenset(tuple(map(int, row)) for row in tuples if not any(value % 1 for value in row))
        return _code(_function(graph, nodes.Allowed(tuple(items), whole_rows)))
    matches = (all_of(graph, map(equals, itertools.repeat(graph), items, row)) for row in tuples)
    return any_of(graph, matches)


def greatest(graph: Graph, parts: Sequence[Sum]) -> Sum:
    kept = contenders(graph, [part.at_face_value() for part in parts])
    if len(kept) == 1:
        return parts[kept[0]]
    wholes, unit = _in_whole_numbers([parts[at] for at in kept])
    return _function(graph, nodes.Greatest(wholes)).times(unit)


def charge(graph: Graph, total: Sum, rows: Sequence[int] | None, lineage: bytes, name: str) -> Sum:
    """Wrap some rows' cost in a node, even if it is constant, so that an objective is known to name those rows."""
    wholes, unit = _in_whole_numbers([total])
    return Sum.of_atom(graph.add(nodes.Charge(wholes, unit, rows, lineage, name))).times(unit)


def eliminated(graph: Graph, value: Sum, name: str, leeway: tuple[int, ...]) -> Sum:
    """Wrap the value of a file's column in a node, so that a constraint is known to name that column."""
    wholes, unit = _in_whole_numbers([value])
    return Sum.of_atom(graph.add(nodes.Eliminated(wholes, unit, name, leeway))).times(unit)


def contenders(graph: Graph, parts: Sequence[Sum]) -> list[int]:
    """The places of some parts, among which the greatest always is."""
    ranges = [graph.range_of(part) for part in parts]
    highest_least = max(range(len(parts)), key=lambda at: ranges[at][0])
    return [at for at, (_, most) in enumerate(ranges) if at == highest_least or most > ranges[highest_least][0]]


def product(graph: Graph, one: Sum, other: Sum) -> Sum:
    if not one.terms or not other.terms:
        return other.times(one.constant) if other.terms else one.times(other.constant)
    if one == other:
        return power(graph, one, 2)
    (one, first_unit), (other, second_unit) = _factored(one), _factored(other)
    codes = [_code(factor) for factor in (one, other) if _is_literal(graph, factor)]
    whole = Sum.of_code(all_of(graph, codes)) if len(codes) == 2 else _multiple(graph, nodes.Product((one, other)))
    return whole.times(first_unit * second_unit)


def power(graph: Graph, base: Sum, exponent: int) -> Sum:
    if exponent < 2:
        return base if exponent else ONE
    if not base.terms:
        return Sum((), math.prod([base.constant] * exponent))
    base, unit = _factored(base)
    whole = base if _is_literal(graph, base) else _multiple(graph, nodes.Power((base,), exponent))
    return whole.times(math.prod([unit] * exponent))


def divided(graph: Graph, total: Sum, divisor: Number) -> tuple[nodes.Quotient, nodes.Remainder, Number]:
    """Return the quotient and the remainder as `divmod` has them, and the unit that the remainder counts in."""
    if not divisor:
        raise ZeroDivisionError("division by zero")
    sign = 1 if divisor > 0 else -1
    (whole, by), unit = _in_whole_numbers([total.times(sign), Sum((), sign * divisor)])
    if not graph.is_whole(whole) or not graph.is_whole(by):
        raise InputError("// and % need whole numbers or simple fractions, since round-off would decide the result")
    return nodes.Quotient((whole,), int(by.constant)), nodes.Remainder((whole,), int(by.constant)), sign * unit


def quotient(graph: Graph, total: Sum, divisor: Number) -> Sum:
    return _function(graph, divided(graph, total, divisor)[0])


def remainder(graph: Graph, total: Sum, divisor: Number) -> Sum:
    _, node, unit = divided(graph, total, divisor)
    return _function(graph, node).times(unit)


def lookup(
    graph: Graph, indices: Sequence[Sum], keys: Sequence[Keys], entries: Sequence[Number], *, is_shown: bool = True
) -> Sum:
    wholes, unit = in_whole_units(tuple(entries))
    node = nodes.Lookup(tuple(indices), tuple(keys), graph.shared(wholes), is_shown)
    return Sum.of_atom(graph.add(node)).times(unit)


def element(graph: Graph, indices: Sequence[Sum], keys: Sequence[Keys], entries: Sequence[Sum]) -> Sum:
    if not any(entry.terms for entry in entries):
        return lookup(graph, indices, keys, [entry.constant for entry in entries])
    wholes, unit = _in_whole_numbers(entries)
    return Sum.of_atom(graph.add(nodes.Element((*indices, *wholes), tuple(keys)))).times(unit)


def within_keys(graph: Graph, index: Sum, keys: Keys) -> int:
    """The code of the condition that an index is one of the keys."""
    least, most = graph.range_of(index)
    first, last = min(keys), max(keys)
    needs = [compare(graph, index.shifted(-first), ">=")] if least < first else []
    needs += [compare(graph, index.shifted(-last), "<=")] if most > last else []
    if last - first >= len(keys):
        needs.append(allowed(graph, [index], [(key,) for key in keys]))
    return all_of(graph, needs)


def _junction(graph: Graph, kind: type[nodes.Junction], codes: Iterable[int], neutral: int) -> int:
    parts = dict.fromkeys(codes)
    parts.pop(neutral, None)
    if neutral ^ 1 in parts:
        return neutral ^ 1
    return 2 * graph.add(kind(tuple(parts))) if len(parts) > 1 else next(iter(parts), neutral)


def _function(graph: Graph, node: GraphNode) -> Sum:
    if any(operand.terms for operand in node.operands):
        return Sum.of_atom(graph.add(node))
    return Sum((), node.apply(*(operand.constant for operand in node.operands)))


def _multiple(graph: Graph, node: nodes.Product | nodes.Power) -> Sum:
    """Return a product or a power. Nested ones soon have values that take hours just to compute."""
    bits = int(max(map(size, graph.range_by_operands(node)))).bit_length()
    if bits > MAX_BITS:
        raise UnsupportedError(f"a product or a power reaches numbers of {bits:,} bits, where rows hold 62")
    return _function(graph, node)


def _code(literal: Sum) -> int:
    """Return the code of a literal or a constant."""
    code = literal.as_code()
    return (TRUE if literal.constant else FALSE) if code is None else code


def _is_literal(graph: Graph, total: Sum) -> bool:
    return (code := total.as_code()) is not None and graph.is_binary(code >> 1)


def _factored(total: Sum) -> tuple[Sum, Number]:
    """A sum, whole if it can be, and the unit that makes it this one."""
    if len(total.terms) == 1 and not total.constant:
        return Sum.of_atom(total.terms[0][0]), total.terms[0][1]
    (whole,), unit = _in_whole_numbers([total])
    return whole, unit


def _in_whole_numbers(parts: Sequence[Sum]) -> tuple[tuple[Sum, ...], Number]:
    """The parts at face value, in whole numbers of one unit if there is one; and that unit."""
    if all(part.has_whole_numbers for part in parts):
        return tuple(parts), 1
    scale = simple_denominator(value for part in parts for value in part.numbers) or 1
    return tuple(part.at_face_value().times(scale) for part in parts), tidy(Fraction(1, scale))
