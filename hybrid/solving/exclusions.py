"""The rows that keep a further solution away from the earlier ones."""

from __future__ import annotations

import numbers
from collections.abc import Iterator

from ..errors import InputError
from ..modelling.decisions import Decisions
from ..modelling.reals import Terms
from ..modelling.statement import Point
from ..modelling.sums import count_of
from .problem import Problem


class Exclusions:
    """A solution must differ from each of the points in at least `distance` decisions. The integers must be pinned."""

    def __init__(self, decisions: Decisions, distance: int) -> None:
        if not isinstance(distance, numbers.Integral) or distance < 1:
            raise InputError(f"the distance must be a whole number of 1 or more, not {distance!r}")
        self.decisions: Decisions = decisions
        self.distance: int = min(int(distance), len(decisions.atoms) + 1)
        self.points: list[Point] = []
        self._last: tuple[Problem, int] | None = None  # what `narrow` gave, and for how many points

    def narrow(self, problem: Problem) -> Problem:
        if self._last is None or self._last[0].lowered is not problem.lowered:
            self._last = self._with_canonical_encodings(problem), 0
        problem, done = self._last
        rows, size = list[tuple[Terms, int]](), problem.system.num_variables
        for point in self.points[done:]:
            changes = self.decisions.changes(point.variables).tolist()
            needed = self.distance
            for digits in self._integer_changes(problem, point):
                if digits is None:
                    needed -= 1
                elif len(digits) > 1 and self.distance > 1:  # a further variable counts them as one
                    rows.append(_at_least(1, [*digits, 2 * size + 1]))
                    changes.append(2 * size)
                    size += 1
                else:
                    changes += digits
            rows.append(_at_least(needed, changes))
        self._last = problem.with_rows(rows, size), len(self.points)
        return self._last[0]

    def _with_canonical_encodings(self, problem: Problem) -> Problem:
        auxiliary = problem.lowered.auxiliary
        rows = (
            [(terms, 0) for atom in self.decisions.integers for terms in auxiliary.canonical_encoding(atom)]
            if auxiliary
            else []
        )
        return problem.with_rows(rows)

    def _integer_changes(self, problem: Problem, point: Point) -> Iterator[list[int] | None]:
        """Yield literals for each integer, of which some is true just where it differs; or None if it always does."""
        auxiliary, graph = problem.lowered.auxiliary, problem.statement.graph
        for atom in self.decisions.integers:
            assert auxiliary is not None
            value, is_choice = point.integers[graph[atom].to_text()], atom in auxiliary.encodings.decision_of
            if value in auxiliary.encodings.values[atom]:
                yield [code ^ 1 for code in auxiliary.literals(atom, value) if not (is_choice and code & 1)]
            else:  # it was found within another guess at the integer's range
                yield None


def _at_least(count: int, codes: list[int]) -> tuple[Terms, int]:
    terms, negated = count_of(codes)
    return list(terms), count - int(negated)
