"""Takes over the work of an earlier lowering. Between two solves, mostly the aim and some plain rows change."""

from __future__ import annotations

import numpy as np

from ..modelling.rows import Block
from ..modelling.statement import NO_RULE, Statement
from .arrays import Spelled
from .lowered import Lowered
from .mapping import Hidden
from .needs import Needs


def reusable(earlier: Lowered | None, statement: Statement, needs: Needs) -> tuple[Hidden, Spelled] | None:
    """What the steps gave and the rows that spell it, if they would give the same again."""
    if earlier is None or earlier.hidden is None or earlier.origins is None:
        return None
    draft, system = earlier.hidden.draft, earlier.system
    if draft.needs != needs or _read_by_the_steps(draft.statement) != _read_by_the_steps(statement):
        return None
    if statement.rows.meetings or draft.statement.rows.meetings:
        return None
    if needs.lessons.ceiling is not None or not draft.exclusive.still_hold_in(statement.rows):
        return None
    rows = np.flatnonzero((earlier.origins < 0) | np.isin(earlier.origins, list(statement.rows.rules)))
    sides = system.lower, system.upper, system.weight, system.once
    block = Block(np.diff(system.start), system.variable, system.coefficient, *sides).take(rows)
    return earlier.hidden, Spelled(block, earlier.origins[rows], earlier.are_rules_exact)


def _read_by_the_steps(statement: Statement) -> tuple[object, ...]:
    """A domain condition goes by its lookup, since its code is of the statement's own graph."""
    domains = [(lookup, max(origin, NO_RULE)) for lookup, (_, origin) in statement.domain_conditions]
    return statement.size, statement.integers, statement.rows.rules, statement.fixed, statement.goal_functions, domains
