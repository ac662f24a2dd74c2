"""A python-constraint problem as a model."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

from ..errors import InputError
from ..model import Model
from ..modelling.expressions import RELATIONS, Variable, total_of
from ..modelling.functions import is_choice
from ..modelling.logic import at_most_one
from ..modelling.lookups import lookup
from ..result import Result
from .linear_constraints import LinearConstraint, linear_constraint

MAX_TABLE = 200_000  # combinations of values that a function is tried on
MAX_CHOICE = 64  # a longer, evenly spaced domain that only sums use is an integer, not a variable for each value
Domains = dict[Hashable, Sequence[Any]]
Solution = dict[Hashable, Any]
Scoped = tuple[Any, list[Hashable]]  # a constraint and its variables
_PAIRWISE = ("AllDifferentConstraint", "AllEqualConstraint")  # these hold for any part of their variables


class CspTranslation:
    """Each variable becomes a position in its domain: a choice, or an integer."""

    def __init__(self, domains: Domains, constraints: list[Any]) -> None:
        self.model = Model()
        self._domains = domains
        self._constraints_on: dict[Hashable, list[tuple[int, Scoped]]] = defaultdict(list)  # so far, numbered
        self._raising: list[Scoped] = []  # functions that raised on values which others may yet exclude
        self._rejected: dict[int, list[tuple[int, ...]]] = defaultdict(list)  # by arity, to go in as arrays
        scoped = [(constraint, list(variables)) for constraint, variables in constraints]
        for constraint, _ in scoped:
            if not type(constraint).__module__.startswith("constraint."):
                raise InputError(f"HybridSolver cannot translate {type(constraint).__name__}; state it as a function")
        sums = [linear_constraint(*own, domains, fits_table=self._combinations(own[1]) <= MAX_TABLE) for own in scoped]
        by_value = {name for (_, names), linear in zip(scoped, sums, strict=True) if not linear for name in names}
        self.variables: dict[Hashable, Any] = {}
        for at, (name, domain) in enumerate(domains.items()):
            if name in by_value or len(domain) <= MAX_CHOICE or not _is_evenly_spaced(domain):
                self.variables[name] = self.model.choice(f"v{at}", len(domain))
            else:
                self.variables[name] = self.model.int(f"v{at}", 0, len(domain) - 1)
        for at, ((constraint, variables), linear) in enumerate(zip(scoped, sums, strict=True)):
            self._add_linear(linear) if linear else self._add(constraint, variables)
            for name in set(variables):
                self._constraints_on[name].append((at, (constraint, variables)))
        for arity, combinations in self._rejected.items():
            self.model.add_rows(combinations, upper=arity - 1)

    def solution(self, result: Result) -> Solution:
        solution = {name: self._domains[name][result[variable]] for name, variable in self.variables.items()}
        for constraint, variables in self._raising:  # where nothing excludes its values, the user must see the error
            constraint(variables, self._domains, solution)
        return solution

    def _add(self, constraint: Any, variables: list[Hashable]) -> None:
        kind = type(constraint).__name__
        if kind == "AllDifferentConstraint":
            for holders in self._by_value(variables):
                self.model.add(at_most_one(itertools.chain.from_iterable(holders.values())))
        elif kind == "AllEqualConstraint":
            for holders in self._by_value(variables):
                for first, second in itertools.pairwise(range(len(variables))):
                    self.model.add(sum(holders[first]) == sum(holders[second]))
        elif kind in ("SomeInSetConstraint", "SomeNotInSetConstraint"):
            inside = kind == "SomeInSetConstraint"
            values = constraint._set
            count = sum(x for name in variables for value, x in self._options(name) if (value in values) == inside)
            self.model.add(count == constraint._n if constraint._exact else count >= constraint._n)
        elif kind == "FunctionConstraint" or kind.endswith(("SumConstraint", "ProdConstraint")):
            self._add_table(constraint, variables)
        else:
            raise InputError(f"HybridSolver cannot translate {kind}")

    def _options(self, name: Hashable) -> Iterator[tuple[Any, Variable]]:
        return zip(self._domains[name], self.variables[name], strict=True)

    def _by_value(self, variables: list[Hashable]) -> list[dict[int, list[Variable]]]:
        """Return, for each value, the variables that can take it, by their position in `variables`."""
        holders: dict[Any, dict[int, list[Variable]]] = defaultdict(lambda: defaultdict(list))
        unhashable: list[Any] = []
        for position, name in enumerate(variables):
            for value, variable in self._options(name):
                try:
                    holders[True, value][position].append(variable)
                except TypeError:
                    unhashable += [value] * (value not in unhashable)
                    holders[False, unhashable.index(value)][position].append(variable)
        return list(holders.values())

    def _add_linear(self, constraint: LinearConstraint) -> None:
        is_unequal = constraint.comparisons[0][0] == "!="  # which is about the values one by one
        total = total_of(factor * self._value(name, by_value=is_unequal) for name, factor in constraint.weighted)
        self.model.add([RELATIONS[relation](total, bound) for relation, bound in constraint.comparisons])

    def _value(self, name: Hashable, *, by_value: bool) -> Any:
        variable, domain = self.variables[name], self._domains[name]
        if not is_choice(variable):
            return domain[0] + (domain[1] - domain[0]) * variable
        return lookup(list(domain), variable) if by_value else variable @ list(domain)

    def _combinations(self, variables: list[Hashable]) -> int:
        return math.prod(len(self._domains[name]) for name in set(variables))

    def _add_table(self, constraint: Any, variables: list[Hashable]) -> None:
        """Add a clause for each combination of values that the constraint rejects, and no earlier constraint does."""
        distinct = list(dict.fromkeys(variables))
        judges_parts = not getattr(constraint, "_assigned", True)
        too_many = InputError(
            f"HybridSolver cannot translate the {type(constraint).__name__} on {distinct}: "
            f"its {self._combinations(distinct):,} combinations of values exceed {MAX_TABLE:,}"
        )
        if self._combinations(distinct) > MAX_TABLE and not judges_parts:
            raise too_many
        is_allowed, tried = self._guard_for(distinct), itertools.count()
        options = [
            list(zip(self._domains[name], self.variables[name].indices.tolist(), strict=True)) for name in distinct
        ]
        pending: list[tuple[tuple[Any, int], ...]] = [()]
        for beginning in pending:
            size = len(beginning) + 1 if judges_parts else len(distinct)
            for rest in itertools.product(*options[len(beginning) : size]):
                if next(tried) > MAX_TABLE:
                    raise too_many
                values, indices = zip(*beginning, *rest, strict=True)
                assignment = dict(zip(distinct, values, strict=False))
                try:
                    if not is_allowed(assignment):
                        continue
                    holds = constraint(variables, self._domains, assignment)
                except Exception:
                    if not self._raising or self._raising[-1][0] is not constraint:
                        self._raising.append((constraint, variables))
                    continue
                if not holds:
                    self._rejected[size].append(indices)
                elif size < len(distinct):
                    pending.append(beginning + rest)

    def _guard_for(self, variables: list[Hashable]) -> Callable[[Solution], bool]:
        """Whether the earlier constraints on just these variables allow some values for a function to see."""
        guards = []
        earlier = {at: scoped for name in variables for at, scoped in self._constraints_on[name]}
        for _, (constraint, names) in sorted(earlier.items()):
            if type(constraint).__name__ in _PAIRWISE:
                names = [name for name in variables if name in names]
            if set(names) <= set(variables):
                guards.append((constraint, names))
        return lambda assignment: all(constraint(names, self._domains, assignment) for constraint, names in guards)


def _is_evenly_spaced(domain: Sequence[Any]) -> bool:
    if not all(type(value) is int for value in domain) or domain[0] == domain[1]:
        return False
    return all(after - before == domain[1] - domain[0] for before, after in itertools.pairwise(domain))
