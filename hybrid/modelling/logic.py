"""Constraints that are easy to get wrong by hand."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any

from .arrays import each, is_array
from .constraints import ZERO, All, Comparison, Constraint, Implication, condition_of
from .expressions import Expression, require_expression
from .integers import MAX_CASES, cases_of
from .nonlinear import flattened
from .variables import Choice


def exactly_one(literals: Iterable[Any]) -> Constraint:
    """Of some 0-1 variables or conditions."""
    return _count(literals, "==")


def at_most_one(literals: Iterable[Any]) -> Constraint:
    """Of some 0-1 variables or conditions."""
    return _count(literals, "<=")


def at_least_one(literals: Iterable[Any]) -> Constraint:
    """Of some 0-1 variables or conditions."""
    return _count(literals, ">=")


def implies(condition: Any, consequence: Any) -> Any:
    """If the condition holds, so does the consequence. Each is a 0-1 variable, a constraint or an array of them."""
    if is_array(condition) or is_array(consequence):
        return each(implies, condition, consequence)
    return Implication(condition, consequence)


def all_different(*values: Any) -> Constraint:
    """No two of some choices, integers or expressions are equal. They come one by one or in a collection."""
    things = [thing if isinstance(thing, Choice) else require_expression(thing) for thing in flattened(values)]
    holders: dict[Hashable, list[Expression]] = defaultdict(list)
    for thing in things:
        # With many things, a variable for each value still takes less than a row for each pair.
        cases = thing._cases() if isinstance(thing, Choice) else cases_of(thing, max(MAX_CASES, 4 * len(things)))
        if cases is None:
            return All(one != other for one, other in itertools.combinations(things, 2))
        for value, term in cases.items():
            holders[value].append(term)
    return All(at_most_one(terms) for terms in holders.values() if len(terms) > 1)


def _count(literals: Iterable[Any], relation: str) -> Constraint:
    total = sum((condition_of(literal)._as_expression() for literal in literals), ZERO)
    return Comparison(total, relation, Expression(None, [], 1))
