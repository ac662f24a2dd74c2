"""Which constraints on meetings go without rows, and what the searches then count."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..core.meetings import MAX_MEETING_ROWS, Meetings
from ..modelling.meetings import MeetingRule
from ..modelling.statement import Statement
from .needs import Needs


def is_counted(constraint: MeetingRule, needs: Needs) -> bool:
    return needs.counts_meetings and constraint.meetings.possible_meetings > MAX_MEETING_ROWS


def counted_constraints(statement: Statement, needs: Needs) -> list[MeetingRule]:
    return [constraint for constraint in statement.rows.meetings.values() if is_counted(constraint, needs)]


def counted_meetings(constraints: Sequence[MeetingRule], weights: Sequence[int]) -> Meetings | None:
    """Join the constraints at these whole weights. A soft one whose weight is 0, or is rounded to 0, is left out."""
    parts = [
        replace(constraint.meetings, weight=constraint.meetings.weight * weight)
        for constraint, weight in zip(constraints, weights, strict=True)
        if weight or constraint.weight is None
    ]
    return Meetings.joined(parts) if parts else None
