"""An earlier plan in a model's own terms: to start a search from, or to count changes from."""

from __future__ import annotations

from typing import NamedTuple, cast

import numpy as np

from ..core.arrays import UNSET, Partial
from ..errors import InputError
from ..modelling import building
from ..modelling.catalog import Catalog
from ..modelling.decisions import Decisions
from ..modelling.sums import Sum
from ..result import Assignment, Result
from .given import Given, GivenValues
from .problem import Problem

Hint = Result | Assignment | GivenValues


class Earlier(NamedTuple):
    variables: Partial
    integers: dict[int, int]  # by atom
    conditions: list[int]  # codes that say what other expressions equal

    @classmethod
    def of(cls, catalog: Catalog, plan: Assignment | GivenValues, *, has_conditions: bool) -> Earlier:
        """Read a plan in this catalog's terms. The result of another model carries over by the variables' names."""
        variables = np.full(catalog.size, UNSET, np.int8)
        if not isinstance(plan, Assignment):
            given = Given(catalog, plan, has_conditions=has_conditions)
            codes = np.array(given.literals, np.int32)
            variables[codes >> 1] = 1 - (codes & 1)
            return cls(variables, given.integers, [own.code for own in given.conditions])
        is_own = catalog.shared_with(plan._catalog) >= min(len(plan._values), catalog.size) > 0
        if is_own or catalog.is_named_like(plan._catalog):
            variables[: len(plan._values)], named = plan._values[: catalog.size], plan._integers
        else:
            named = cast("dict[str, int]", plan.to_dict())
            variables[:] = [value if value in (0, 1) else UNSET for value in map(named.get, catalog.names())]
        return cls(variables, {atom: named[name] for name, atom in catalog.integers.items() if name in named}, [])


def earlier_plan(catalog: Catalog, hint: Hint | Earlier | None) -> Earlier:
    """Read a hint, unless that has been done. Of a result without a solution, the closest assignment counts."""
    if isinstance(hint, Earlier):
        return hint
    plan = (hint.solution or hint.closest) if isinstance(hint, Result) else hint
    return Earlier.of(catalog, plan or {}, has_conditions=False)


def start_from(problem: Problem, hint: Hint | Earlier | None) -> Partial:
    """Return a hint as values of the System's variables."""
    variables, integers, _ = earlier_plan(problem.catalog, hint)
    variables, auxiliary = variables[: problem.statement.size], problem.lowered.auxiliary
    start = np.full(problem.system.num_variables, UNSET, np.int8)
    if integers or (variables != UNSET).any():
        known = variables if auxiliary is None else auxiliary.write(variables, integers)
        start[: len(known)] = known
    return start


def changes_from(catalog: Catalog, decisions: Decisions, plan: Hint) -> Sum:
    """How many of the decisions that the plan has a value for have another."""
    earlier = Earlier.of(catalog, plan._solution() if isinstance(plan, Result) else plan, has_conditions=True)
    integers = (atom for atom in decisions.integers if atom in earlier.integers)
    kept = [building.equals(catalog.graph, Sum.of_atom(atom), earlier.integers[atom]) for atom in integers]
    changed = decisions.changes(earlier.variables).tolist() + [code ^ 1 for code in kept + earlier.conditions]
    if not changed and plan and decisions.atoms:
        raise InputError("the plan has a value for none of these variables; those of another model go by their names")
    return Sum.total(map(Sum.of_code, changed))
