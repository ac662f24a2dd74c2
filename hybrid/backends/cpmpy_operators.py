"""CPMpy's operators, functions and global constraints as ours. CPMpy decomposes those that are not here."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from cpmpy.expressions.utils import get_bounds

from ..modelling.expressions import (
    RELATIONS,
    Comparison,
    Conjunction,
    Constraint,
    Disjunction,
    Expression,
    Implication,
    condition_of,
    require_expression,
    total_of,
)
from ..modelling.functions import count_distinct, max_of, min_of
from ..modelling.logic import all_different, allowed
from ..modelling.lookups import lookup

MAX_DIVISORS = 16  # values of a variable divisor, each of which gets a quotient of its own


def is_partial(function: Any) -> bool:
    """Whether it may have no value, which in CPMpy makes the nearest condition around it false."""
    if function.name in ("div", "mod"):
        least, most = get_bounds(function.args[1])
        return bool(least <= 0 <= most)
    if function.name not in ("element", "nd_element"):
        return False
    table, *indices = function.args
    sizes = table.shape if len(indices) > 1 else [len(table)]
    return any(least < 0 or most >= size for (least, most), size in zip(map(get_bounds, indices), sizes, strict=True))


def is_short_division(_: object, divisor: object) -> bool:
    least, most = require_expression(divisor)._range()
    return most - least < MAX_DIVISORS and (least, most) != (0, 0)


def _truncated(operation: Callable[[Any, int], Any], dividend: Any, divisor: Any) -> Any:
    """Divide as CPMpy does: it rounds towards zero, and a remainder has the sign of the dividend."""
    dividend, (least, most) = require_expression(dividend), map(int, require_expression(divisor)._range())

    def by(number: int) -> Any:
        result = operation(max_of(dividend, 0), abs(number)) - operation(max_of(-dividend, 0), abs(number))
        return -result if number < 0 and operation is operator.floordiv else result

    return by(least) if least == most else lookup({own: by(own) for own in range(least, most + 1) if own}, divisor)


def _compared(relation: str, left: Any, right: Any) -> Constraint:
    return Comparison(require_expression(left), relation, require_expression(right))


def _count(items: Sequence[Any], value: Any) -> Expression:
    value = require_expression(value)
    return total_of(_compared("==", item, value) for item in items)


def _is_among(item: Any, values: Sequence[int]) -> Constraint:
    return allowed([item], [(value,) for value in values])


def _cardinalities(items: Sequence[Any], values: Sequence[int], counts: Sequence[Any], is_closed: bool) -> Constraint:
    counted = [_count(items, value) == count for value, count in zip(values, counts, strict=True)]
    return Conjunction(counted + [_is_among(item, values) for item in items if is_closed])


def _count_distinct_except(items: Sequence[Any], ignored: int) -> Any:
    return count_distinct(*items, ignored) - 1


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": lambda term: abs(require_expression(term)),
    "alldifferent": all_different,
    "among": lambda items, values: total_of(_is_among(item, values) for item in items),
    "count": _count,
    "div": lambda *sides: _truncated(operator.floordiv, *sides),
    "element": lookup,
    "gcc": _cardinalities,
    "indomain": _is_among,
    "max": max_of,
    "min": min_of,
    "mod": lambda *sides: _truncated(operator.mod, *sides),
    "mul": lambda one, other: require_expression(one) * other,
    "nd_element": lookup,
    "negative_table": lambda items, tuples: ~allowed(items, tuples),
    "nvalue": count_distinct,
    "nvalue_except": _count_distinct_except,
    "pow": lambda base, exponent: require_expression(base) ** exponent,
    "table": allowed,
}
GLOBALS = frozenset(_FUNCTIONS)
OPERATORS: dict[str, Callable[..., Any]] = _FUNCTIONS | {
    **{relation: partial(_compared, relation) for relation in RELATIONS},
    "and": lambda *parts: Conjunction(parts),
    "or": lambda *parts: Disjunction(parts),
    "not": lambda part: ~condition_of(part),
    "->": Implication,
    "sum": lambda *terms: total_of(terms),
    "wsum": lambda factors, terms: total_of(
        require_expression(term) * k for k, term in zip(factors, terms, strict=True)
    ),
    "sub": lambda one, other: require_expression(one) - other,
    "-": lambda term: -require_expression(term),
}
