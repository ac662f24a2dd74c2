"""A model as a System. Its plain 0-1 rows pass through as arrays, and `steps.py` makes rows of all the rest."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..core.collector import collector_paused
from ..core.form import Indices
from ..core.rows import merge_terms
from ..modelling.reals import rational, tidy
from ..modelling.rows import Block
from ..modelling.statement import Statement
from ..system import System
from .costs import Costs, whole_costs
from .needs import Needs

if TYPE_CHECKING:
    from .mapping import Hidden

DEFINITION = "*definition"  # the name of a row that comes from no rule


@dataclass(frozen=True)
class Lowered:
    """The System has the model's optimum, times `scale`. Unless exact, it admits a little more, for less.

    Attributes:
        origins: By row: the number of its rule, or a negative atom that it defines. None if the rows are the rules.
    """

    system: System
    scale: int
    is_exact: bool
    origins: Indices | None = None
    hidden: Hidden | None = None


def lower(statement: Statement, needs: Needs) -> Lowered:
    if statement.is_plain and not needs.fixed:
        costs = whole_costs(statement.rows, statement.goal, statement.constant, statement.size)
        if not statement.rows.removed:
            return Lowered(_system(costs.rows, costs), costs.scale, costs.is_exact)
        origins = np.delete(np.arange(statement.rows.count, dtype=np.int32), list(statement.rows.removed))
        return Lowered(_system(costs.rows.take(origins), costs), costs.scale, costs.is_exact, origins)
    return _lower_in_steps(statement, needs)


@collector_paused()
def _lower_in_steps(statement: Statement, needs: Needs) -> Lowered:
    from .spelling import in_order_of_rules, spell_rows  # a plain model never pays for these imports
    from .steps import linearise

    hidden = linearise(statement, needs)
    objective, digits = hidden.program.objective, hidden.digits
    goal = statement.goal_variables + digits.terms(objective)
    constant = tidy(objective.constant + rational(statement.constant))
    costs = whole_costs(statement.rows, goal, constant, digits.count)
    spelled = spell_rows(hidden.program, digits, hidden.draft.describe)
    block, origins, is_exact = in_order_of_rules(costs.rows, [*statement.rows.rules, *statement.rows.removed], spelled)
    return Lowered(
        _system(block, costs), costs.scale, is_exact and costs.is_exact and hidden.draft.is_exact, origins, hidden
    )


def _system(block: Block, costs: Costs) -> System:
    start = np.concatenate([[0], np.cumsum(block.length)], dtype=np.int32)
    merged = merge_terms(start, block.variable, block.coefficient, len(costs.objective))
    return System(*merged, block.lower, block.upper, block.weight, block.once, costs.objective, costs.offset)
