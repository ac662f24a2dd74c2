"""A model as a System. Its plain 0-1 rows pass through as arrays, and `steps.py` makes rows of all the rest."""

from __future__ import annotations

import numpy as np

from ..core.arrays import starts_of
from ..core.collector import collector_paused
from ..core.limits import overflow_refused
from ..core.rows import merge_terms
from ..modelling.meetings import MeetingRule
from ..modelling.reals import tidy
from ..modelling.rows import Block
from ..modelling.statement import Statement
from ..system import System
from .costs import Costs, whole_costs
from .counting import counted_constraints, counted_meetings
from .lowered import Lowered
from .needs import Needs

DEFINITION = "*definition"  # the name of a row that comes from no constraint


def lower(statement: Statement, needs: Needs, earlier: Lowered | None = None) -> Lowered:
    """Encode a model as a System. An earlier lowering saves the steps if only plain rows and costs have changed."""
    rows, counted = statement.rows, counted_constraints(statement, needs)
    if not statement.is_plain_but_for_meetings or len(counted) < len(rows.meetings):
        return _lower_in_steps(statement, needs, earlier, counted)
    costs = whole_costs(rows, statement.objective, statement.constant, statement.size, counted)
    origins = np.delete(np.arange(rows.count, dtype=np.int32), list(rows.removed)) if rows.removed else None
    system = _system(costs.rows if origins is None else costs.rows.take(origins), costs)
    return Lowered(system, costs.scale, costs.is_exact, origins, meetings=counted_meetings(counted, costs.weights))


@collector_paused()
@overflow_refused()
def _lower_in_steps(statement: Statement, needs: Needs, earlier: Lowered | None, counted: list[MeetingRule]) -> Lowered:
    from . import hand_over  # a plain model never pays for these imports
    from .arrays import EncodedRows, encode_rows, in_model_order
    from .reuse import reusable
    from .steps import linearise

    auxiliary, encoded = reusable(earlier, statement, needs) or (linearise(statement, needs), None)
    objective, digits = auxiliary.program.objective, auxiliary.digits
    terms = statement.objective_variables + digits.terms(objective)
    constant = tidy(objective.constant + statement.constant)
    costs = whole_costs(statement.rows, terms, constant, digits.count, counted)
    written, handed = hand_over.split_tables(auxiliary)
    if encoded is None:
        encoded = encode_rows(auxiliary.program, digits, auxiliary.draft.describe)
        encoded = EncodedRows.joined([encoded, hand_over.written_out(written, digits)]) if written else encoded
    empty = [*statement.rows.rules, *statement.rows.meetings, *statement.rows.removed]
    block, origins, is_exact = in_model_order(costs.rows, empty, encoded)
    is_exact &= auxiliary.draft.is_exact
    meetings, tables, table_origins = counted_meetings(counted, costs.weights), None, None
    if handed:
        tables, table_origins = hand_over.as_arrays(handed, digits)
        tables, costs = hand_over.with_costs_in_tables(tables, handed, auxiliary, block, costs)
    system, is_all_exact = _system(block, costs), is_exact and costs.is_exact
    return Lowered(system, costs.scale, is_all_exact, origins, auxiliary, is_exact, meetings, tables, table_origins)


def _system(block: Block, costs: Costs) -> System:
    start = starts_of(block.length)
    merged = merge_terms(start, block.variable, block.coefficient, len(costs.objective))
    return System(*merged, block.lower, block.upper, block.weight, block.once, costs.objective, costs.offset)
