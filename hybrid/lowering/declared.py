"""What the model says outright, and the engine would otherwise have to guess from rows."""

from __future__ import annotations

from ..core.arrays import Indices
from ..modelling.statement import Statement
from .lowered import Lowered


def declared_choices(statement: Statement, lowered: Lowered) -> Indices | None:
    """Return the choice or the integer that each variable of the System is an option of, or -1."""
    rows, auxiliary = statement.rows, lowered.auxiliary
    if not rows.of_choices and auxiliary is None:
        return None
    choice_of = rows.choice_of(lowered.system.num_variables)
    if auxiliary is not None:
        for number, decision in enumerate(auxiliary.encodings.decisions, len(rows.of_choices)):
            first, cells = auxiliary.digits.first, decision.cells
            choice_of[first[cells.start] : first[cells.stop]] = number
    return choice_of
