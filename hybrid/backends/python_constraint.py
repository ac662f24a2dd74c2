"""A python-constraint solver that runs on our engine: `constraint.Problem(HybridSolver())`."""

from __future__ import annotations

import itertools
import math
import numbers
import warnings
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Any, Unpack

import constraint

from ..errors import InputError
from ..model import Model
from ..modelling.expressions import Expression, Variable
from ..modelling.logic import at_most_one
from ..result import Result, Status
from ..solving.options import SolveOptions, check_options

MAX_TABLE = 200_000  # combinations of values that a function is tried on
Domains = dict[Hashable, Sequence[Any]]
Solution = dict[Hashable, Any]

# Per sum constraint: the attribute that holds its bound, or None where that is a variable; and its relation.
_SUMS = {
    "ExactSumConstraint": ("_exactsum", "__eq__"),
    "MinSumConstraint": ("_minsum", "__ge__"),
    "MaxSumConstraint": ("_maxsum", "__le__"),
    "VariableExactSumConstraint": (None, "__eq__"),
    "VariableMinSumConstraint": (None, "__ge__"),
    "VariableMaxSumConstraint": (None, "__le__"),
}


class IncompleteSearchWarning(UserWarning):
    """The time ran out, so a missing solution may still exist."""


class HybridSolver(constraint.Solver):  # type: ignore[misc]
    """Takes the options of `Model.solve`. The time limit holds for each solution.

    None, or the end of the solutions, means "there is none" only if `result.status` is INFEASIBLE.
    Otherwise it means "none was found in time", and an `IncompleteSearchWarning` says so.
    """

    def __init__(self, **options: Unpack[SolveOptions]) -> None:
        check_options(options)
        self._options = options
        self.result: Result | None = None

    def getSolution(self, domains: Domains, constraints: list[Any], vconstraints: object) -> Solution | None:
        return next(self.getSolutionIter(domains, constraints, vconstraints), None)

    def getSolutions(self, domains: Domains, constraints: list[Any], vconstraints: object) -> list[Solution]:
        return list(self.getSolutionIter(domains, constraints, vconstraints))

    def getSolutionIter(self, domains: Domains, constraints: list[Any], vconstraints: object) -> Iterator[Solution]:
        translation = _Translation(domains, constraints)
        for self.result in translation.model.solutions(**self._options):  # noqa: B020
            if self.result.solution is not None:
                yield {name: domains[name][self.result[choice]] for name, choice in translation.choices.items()}
            elif self.result.stats.stopped_by == "interrupt":
                raise KeyboardInterrupt
            elif self.result.status is not Status.INFEASIBLE:
                message = "the search stopped without a proof, so further solutions may exist"
                warnings.warn(message, IncompleteSearchWarning, stacklevel=2)


class _Translation:
    """One choice per variable, among the positions in its domain."""

    def __init__(self, domains: Domains, constraints: list[Any]) -> None:
        self.model = Model()
        self._domains = domains
        self.choices = {name: self.model.choice(f"v{at}", len(domains[name])) for at, name in enumerate(domains)}
        self._rejected: dict[int, list[tuple[int, ...]]] = defaultdict(list)  # by arity, to go in as arrays
        for rule, variables in constraints:
            self._add(rule, list(variables))
        for arity, combinations in self._rejected.items():
            if combinations:
                self.model.add_rows(combinations, upper=arity - 1)

    def _add(self, rule: Any, variables: list[Hashable]) -> None:
        kind = type(rule).__name__
        if not type(rule).__module__.startswith("constraint."):
            raise InputError(f"HybridSolver cannot translate {kind}; state it as a function constraint")
        if kind == "AllDifferentConstraint":
            for holders in self._by_value(variables):
                self.model.add(at_most_one(itertools.chain.from_iterable(holders.values())))
        elif kind == "AllEqualConstraint":
            for holders in self._by_value(variables):
                for first, second in itertools.pairwise(range(len(variables))):
                    self.model.add(sum(holders[first]) == sum(holders[second]))
        elif kind in ("SomeInSetConstraint", "SomeNotInSetConstraint"):
            inside = kind == "SomeInSetConstraint"
            count = sum(x for name in variables for value, x in self._options(name) if (value in rule._set) == inside)
            self.model.add(count == rule._n if rule._exact else count >= rule._n)
        elif kind in _SUMS and self._add_sum(rule, variables, *_SUMS[kind]):
            pass
        elif kind == "FunctionConstraint" or kind in _SUMS or kind.endswith("ProdConstraint"):
            self._add_table(rule, list(dict.fromkeys(variables)), variables)
        else:
            raise InputError(f"HybridSolver cannot translate {kind}")

    def _options(self, name: Hashable) -> Iterator[tuple[Any, Variable]]:
        return zip(self._domains[name], self.choices[name], strict=True)

    def _by_value(self, variables: list[Hashable]) -> list[dict[int, list[Variable]]]:
        """For each value, who can take it: by position in `variables`."""
        holders: dict[Any, dict[int, list[Variable]]] = defaultdict(lambda: defaultdict(list))
        try:
            for position, name in enumerate(variables):
                for value, variable in self._options(name):
                    holders[value][position].append(variable)
        except TypeError as error:
            raise InputError(f"all-different and all-equal need hashable values: {error}") from None
        return list(holders.values())

    def _add_sum(self, rule: Any, variables: list[Hashable], bound_in: str | None, relation: str) -> bool:
        """False where floats or strings are summed, whose arithmetic a table follows more faithfully."""
        summed = variables if bound_in else rule.sum_vars
        weighted = list(zip(summed, rule._multipliers or itertools.repeat(1), strict=False))
        weighted += [] if bound_in else [(rule.target_var, -1)]
        terms = [(factor, value, x) for name, factor in weighted for value, x in self._options(name)]
        bound = getattr(rule, bound_in) if bound_in else 0
        figures = [bound, *(figure for term in terms for figure in term[:2])]
        if not all(isinstance(figure, numbers.Real) and math.isfinite(figure) for figure in figures):
            return False
        if any(figure % 1 for figure in figures) and self._combinations(variables) <= MAX_TABLE:
            return False
        products = [Fraction(str(factor + 0)) * Fraction(str(value + 0)) for factor, value, _ in terms]
        bound = Fraction(str(bound + 0))
        scale = math.lcm(bound.denominator, *(product.denominator for product in products))
        total = Expression(None, [])
        for product, (_, _, variable) in zip(products, terms, strict=True):
            total += int(product * scale) * variable
        self.model.add(getattr(total, relation)(int(bound * scale)))
        return True

    def _combinations(self, variables: list[Hashable]) -> int:
        return math.prod(len(self._domains[name]) for name in set(variables))

    def _add_table(self, rule: Any, distinct: list[Hashable], variables: list[Hashable]) -> None:
        """One clause for each combination of values that the rule rejects."""
        if (size := self._combinations(distinct)) > MAX_TABLE:
            raise InputError(
                f"HybridSolver cannot translate the {type(rule).__name__} on {distinct}: "
                f"its {size:,} combinations of values exceed {MAX_TABLE:,}"
            )
        combinations = itertools.product(*(self._domains[name] for name in distinct))
        indices = itertools.product(*(self.choices[name].indices.tolist() for name in distinct))
        verdicts: Iterator[object]
        if type(rule).__name__ == "FunctionConstraint" and len(distinct) == len(variables):
            verdicts = itertools.starmap(rule._func, combinations)
        else:
            assignments = (dict(zip(distinct, values, strict=True)) for values in combinations)
            verdicts = (rule(variables, self._domains, assignment) for assignment in assignments)
        self._rejected[len(distinct)] += (row for row, allowed in zip(indices, verdicts, strict=True) if not allowed)
