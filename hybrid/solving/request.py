"""What one call asks to have solved, and the lowerings that this takes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ..lowering.needs import Needs
from ..modelling.aims import Aims
from ..modelling.reals import Number
from ..modelling.statement import Point, Statement
from ..result import Assignment
from .problem import Problem


class Snapshot:
    """A model as it stood. It keeps its plain lowering, so that calls on an unchanged model share that."""

    def __init__(self, statement: Statement) -> None:
        self.statement, self.aims = statement, Aims(statement)
        self._problem: Problem | None = None

    def problem(self) -> Problem:
        self._problem = self._problem or Problem.of(self.aims.stage())
        return self._problem

    def assignment(self, point: Point) -> Assignment:
        return Assignment(self.statement.catalog, point, lambda: self.problem().spelled(point))


@dataclass
class Request:
    snapshot: Snapshot
    needs: Needs
    literals: Sequence[int]  # that are fixed
    narrow: Callable[[Problem], Problem] = lambda problem: problem
    _first: Problem | None = None

    def problem(self, held: Sequence[Number] = (), implied: Sequence[tuple[int, int]] = ()) -> Problem:
        """For the aim after those that are held at these values. `implied` is as in `Needs`."""
        if held or implied:
            return self.narrow(self._lowered(held, replace(self.needs, implied=implied)))
        if self._first is None:
            is_own = self.needs.pinned or self.needs.fixed
            self._first = self._lowered((), self.needs) if is_own else self.snapshot.problem().with_given(self.literals)
        return self.narrow(self._first)

    def literally(self) -> Problem:
        """So that rules can be dropped from it."""
        return self._lowered((), replace(self.needs, is_literal=True))

    def _lowered(self, held: Sequence[Number], needs: Needs) -> Problem:
        return Problem.of(self.snapshot.aims.stage(held), needs, self.literals)
