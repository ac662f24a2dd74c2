"""What one call asks to have solved, and the lowerings that this takes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ..lowering.lowered import Lowered
from ..lowering.needs import UNREFINED, Needs, Refinements
from ..modelling.objectives import Hold, Objectives
from ..modelling.rows import GraphRow
from ..modelling.statement import Point, Statement
from ..result import Assignment
from .problem import Problem


class Snapshot:
    """A model as it stood. It keeps its usual lowering for further calls, and its last one for a changed model."""

    def __init__(self, statement: Statement, earlier: Snapshot | None = None) -> None:
        self.statement, self.objectives = statement, Objectives(statement)
        self._usual: Problem | None = None
        self._last: Lowered | None = earlier._last if earlier else None

    def problem(self, held: Sequence[Hold], needs: Needs, fixed: tuple[GraphRow, ...] = ()) -> Problem:
        is_usual = not held and not fixed and replace(needs, takes_tables=False) == Needs()
        if is_usual and self._usual and self._usual.serves(needs):
            return self._usual
        problem = Problem.of(self.objectives.stage(held, fixed), needs, self._last)
        self._usual = problem if is_usual else self._usual
        self._last = self._last if needs.is_verbatim else problem.lowered
        return problem

    def assignment(self, point: Point) -> Assignment:
        return Assignment(self.statement.catalog, point, lambda: self.problem((), Needs()).encoded(point))


@dataclass(eq=False, repr=False)
class Request:
    snapshot: Snapshot
    needs: Needs
    literals: Sequence[int]  # that are fixed
    conditions: tuple[GraphRow, ...]  # likewise
    narrow: Callable[[Problem], Problem] | None = None  # adds rows that are no constraints
    _first: Problem | None = None

    def problem(self, held: Sequence[Hold] = (), refinements: Refinements = UNREFINED) -> Problem:
        """Lower the model for the objective after those that are held at these values."""
        if held or refinements != UNREFINED:
            problem = self._lowered(held, replace(self.needs, refinements=refinements))
        else:
            problem = self._first = self._first or self._lowered((), self.needs)
        return self.narrow(problem) if self.narrow else problem

    def verbatim(self) -> Problem:
        """Lower the model so that each constraint has rows of its own, and can be dropped."""
        return self._lowered((), replace(self.needs, is_verbatim=True, drops_constraints=True))

    def _lowered(self, held: Sequence[Hold], needs: Needs) -> Problem:
        return self.snapshot.problem(held, needs, self.conditions).with_given(self.literals)
