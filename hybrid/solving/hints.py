"""Where a search starts."""

from __future__ import annotations

import numpy as np

from ..core.form import UNSET, Partial
from ..result import Assignment, Result
from .given import Given, Values
from .problem import Problem


def start_from(problem: Problem, hint: Result | Assignment | Values | None) -> Partial:
    """A hint as an array. The result of another model carries over by the variables' names."""
    statement = problem.statement
    variables, integers = np.full(statement.size, UNSET, np.int8), dict[int, int]()
    if isinstance(hint, Result):
        hint = hint.solution or hint.closest
    if isinstance(hint, Assignment):
        if problem.catalog.shared_with(hint._catalog) >= min(len(hint._values), statement.size):
            variables[: len(hint._values)], earlier = hint._values[: statement.size], hint._integers
        else:
            earlier = {str(name): value for name, value in hint.to_dict().items()}
            names = problem.catalog.names()[: statement.size]
            variables[:] = [UNSET if earlier.get(name) not in (0, 1) else earlier[name] for name in names]
        integers = {atom: earlier[name] for name, atom in statement.integers.items() if name in earlier}
    elif hint:
        values = Given(problem.catalog, hint)
        codes, integers = np.array(values.literals, np.int32), values.integers
        variables[codes >> 1] = 1 - (codes & 1)
    if problem.lowered.hidden is None:
        return variables
    if not integers and (variables == UNSET).all():
        return np.full(problem.system.num_variables, UNSET, np.int8)
    return problem.lowered.hidden.write(variables, integers)
