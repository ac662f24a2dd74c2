"""The built-in heuristics. They use only what anyone's heuristic can."""

from __future__ import annotations

import importlib
import random
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

from ...errors import InputError
from ...modelling.expressions import Literal, Variable
from .node import Node, Outcome


@dataclass(frozen=True)
class Order:
    """A heuristic that enumerates the principals in a static order.

    Attributes:
        key: Gives a variable's sort key, lowest first. None keeps the order in which the principals were given.
        prefer: The value to try first: one for all, a dict by variable in which missing ones take 1, or a function.

    >>> import hybrid
    >>> model = hybrid.Model()
    >>> opened = model.bools("open", ["north", "south"])
    >>> _ = model.add(opened.sum() == 1)
    >>> result = model.solve(principal=opened, heuristic=hybrid.Order(key=lambda x: x.key != "south"), workers=1)
    >>> result.to_dict(opened)
    {'north': 0, 'south': 1}
    """

    key: Callable[[Variable], Any] | None = None
    prefer: int | Mapping[Variable, int] | Callable[[Variable], object] = 1

    def __call__(self, node: Node) -> list[Literal]:
        variables = node.principals if self.key is None else sorted(node.principals, key=self.key)
        return [variable if self._preferred(variable) else ~variable for variable in variables]

    def _preferred(self, variable: Variable) -> object:
        if isinstance(self.prefer, Mapping):
            return self.prefer.get(variable, 1)
        return self.prefer(variable) if callable(self.prefer) else self.prefer


def objective_greedy(node: Node) -> list[Literal]:
    """Order the principals by their support for the rows per unit of cost, the best first."""

    def price(literal: Literal) -> tuple[float, float]:
        support = node.support(literal) + 1e-9
        return max(node.cost(literal), 0) / support, -support

    def worth_buying(variable: Variable) -> Literal:
        costly = variable if node.cost(variable) >= 0 else ~variable
        return costly if node.support(costly) else ~costly

    return sorted(map(worth_buying, node.principals), key=price)


def most_connected(node: Node) -> list[Literal]:
    """Put first the principals that share most rows with others, and then those with most rows of any kind."""
    degree = dict(node.interaction_graph().degree(weight="weight"))
    return Order(lambda x: (-degree[x.name], -node.support(x) - node.support(~x)))(node)


def lp_guided(node: Node) -> list[Literal]:
    """Order the principals by their values in the LP relaxation, the highest first."""
    values = node.lp_values()
    return objective_greedy(node) if values is None else Order(lambda x: -values[x])(node)


def seeded_random(node: Node) -> list[Literal]:
    chance = random.Random(node.seed)
    return Order(lambda _: chance.random())(node)


BUILT_IN: dict[str, Callable[[Node], list[Literal]]] = {
    "given-order": Order(),
    "objective-greedy": objective_greedy,
    "most-connected": most_connected,
    "lp-guided": lp_guided,
    "random": seeded_random,
}


def resolve(heuristic: object) -> Callable[[Node], object]:
    """Turn any accepted form of heuristic into a callable."""
    if heuristic is None:
        return objective_greedy
    if isinstance(heuristic, str):
        return BUILT_IN.get(heuristic) or resolve(_imported(heuristic))
    if hasattr(heuristic, "getSolutionIter"):
        return ConstraintProblem(heuristic)
    if callable(heuristic):
        return heuristic
    if isinstance(heuristic, Generator):
        raise InputError("pass the generator function itself as the heuristic; it is called with the root node")
    try:
        order = list(heuristic)  # type: ignore[call-overload]
    except TypeError:
        raise InputError(f"{heuristic!r} is not a heuristic") from None

    def given_list(_: Node) -> object:
        return order

    return given_list


def _imported(path: str) -> object:
    module, colon, name = path.partition(":")
    if not colon:
        raise InputError(f"there is no heuristic {path!r}; choose {', '.join(BUILT_IN)}, or give module:object")
    try:
        found = reduce(getattr, name.split("."), importlib.import_module(module))
    except Exception as error:
        raise InputError(f"cannot load the heuristic {path!r}: {error}") from error
    if isinstance(found, str):
        raise InputError(f"{path!r} is a string, not a heuristic")
    return found


@dataclass(frozen=True)
class ConstraintProblem:
    """Selections from a `constraint.Problem` whose variables are the principals' names or keys."""

    problem: Any

    def __call__(self, node: Node) -> Generator[dict[Variable, int], Outcome, None]:
        by_key = {variable.key: variable for variable in node.principals}
        known = (by_key if len(by_key) == len(node.principals) else {}) | {x.name: x for x in node.principals}
        for solution in self.problem.getSolutionIter():
            for name in solution.keys() - known.keys():
                raise InputError(f"its variable {name!r} is not the name or the key of a principal")
            yield {known[name]: value for name, value in solution.items()}
