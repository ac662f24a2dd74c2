"""Takes over the work of an earlier lowering. Between two solves, mostly the objective and some plain rows change."""

from __future__ import annotations

import numpy as np

from ..modelling.rows import Block
from ..modelling.statement import NO_CONSTRAINT, Statement
from .arrays import EncodedRows
from .lowered import Lowered
from .mapping import Auxiliaries
from .needs import Needs


def reusable(earlier: Lowered | None, statement: Statement, needs: Needs) -> tuple[Auxiliaries, EncodedRows] | None:
    """Return an earlier lowering's columns and rows if the steps would give the same again, and else None."""
    if earlier is None or earlier.auxiliary is None or earlier.origins is None:
        return None
    draft, system = earlier.auxiliary.draft, earlier.system
    if not draft.serves(needs) or _read_by_the_steps(draft.statement) != _read_by_the_steps(statement):
        return None
    if statement.rows.meetings or draft.statement.rows.meetings:
        return None
    if needs.refinements.upper_bound is not None or not draft.exclusive.still_hold_in(statement.rows):
        return None
    rows = np.flatnonzero((earlier.origins < 0) | np.isin(earlier.origins, list(statement.rows.rules)))
    sides = system.lower, system.upper, system.weight, system.once
    block = Block(np.diff(system.start), system.variable, system.coefficient, *sides).take(rows)
    return earlier.auxiliary, EncodedRows(block, earlier.origins[rows], earlier.are_constraints_exact)


def _read_by_the_steps(statement: Statement) -> tuple[object, ...]:
    """Return all that the steps depend on. A domain condition goes by its lookup, since its code is per graph."""
    domains = [(lookup, max(origin, NO_CONSTRAINT)) for lookup, (_, origin) in statement.domain_conditions]
    return (
        statement.size,
        statement.integers,
        statement.rows.rules,
        statement.fixed,
        statement.objective_functions,
        domains,
    )
