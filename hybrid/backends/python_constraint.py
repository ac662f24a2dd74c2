"""A python-constraint solver that runs on our engine: `constraint.Problem(HybridSolver())`."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterator
from typing import Any, Unpack

import constraint

from ..result import Result, Stats, Status
from ..solving.options import SolveOptions, check_options
from .translation import CspTranslation, Domains, Solution


class IncompleteSearchWarning(UserWarning):
    """The time ran out, so a missing solution may still exist."""


class HybridSolver(constraint.Solver):  # type: ignore[misc]
    """A python-constraint solver that runs on hybrid.

    None, or the end of the solutions, means "there is none" only if `result.status` is INFEASIBLE. Otherwise it means
    "none was found in time", and an `IncompleteSearchWarning` says so.

    Attributes:
        result: The `hybrid.Result` of the last search, or None.
    """

    def __init__(self, **options: Unpack[SolveOptions]) -> None:
        """Make a solver.

        Args:
            **options: Those of `Model.solve`. The time limit holds for each solution.

        Raises:
            InputError: An option cannot be used.
        """
        check_options(options)
        self._options = options
        self.result: Result | None = None

    @property
    def requires_pickling(self) -> bool:
        """Always False. python-constraint reads this before each solve, which it may then refute without calling us."""
        stats, reason = Stats(seconds=0, stopped_by="finished"), "an empty domain"
        self.result = Result(status=Status.INFEASIBLE, objective=None, bound=None, stats=stats, reason=reason)
        return False

    def getSolution(self, domains: Domains, constraints: list[Any], vconstraints: object) -> Solution | None:
        """Find one solution. `Problem.getSolution` calls this.

        Args:
            domains: Each variable's values.
            constraints: Pairs of a constraint and its variables.
            vconstraints: The same by variable, which is not used.

        Returns:
            A value for each variable, or None.

        Raises:
            InputError: A constraint cannot be translated.
        """
        return next(self.getSolutionIter(domains, constraints, vconstraints), None)

    def getSolutions(self, domains: Domains, constraints: list[Any], vconstraints: object) -> list[Solution]:
        """Find all solutions. `Problem.getSolutions` calls this.

        Args:
            domains: Each variable's values.
            constraints: Pairs of a constraint and its variables.
            vconstraints: The same by variable, which is not used.

        Returns:
            A list of dicts, each with a value for each variable.

        Raises:
            InputError: A constraint cannot be translated.
        """
        return list(self.getSolutionIter(domains, constraints, vconstraints))

    def getSolutionIter(self, domains: Domains, constraints: list[Any], vconstraints: object) -> Iterator[Solution]:
        """Find the solutions one by one. `Problem.getSolutionIter` calls this.

        Args:
            domains: Each variable's values.
            constraints: Pairs of a constraint and its variables.
            vconstraints: The same by variable, which is not used.

        Returns:
            An iterator of dicts, each with a value for each variable.

        Raises:
            InputError: A constraint cannot be translated.
        """
        self.result = None
        return self._solutions(domains, constraints)

    def _solutions(self, domains: Domains, constraints: list[Any]) -> Iterator[Solution]:
        began = time.monotonic()
        translation = CspTranslation(domains, constraints)
        options = self._options.copy()
        options["time_limit"] = max(check_options(options).time_limit - (time.monotonic() - began), 0)
        for self.result in translation.model.solutions(translation.variables, **options):
            if self.result:
                yield translation.solution(self.result)
            elif self.result.stats.stopped_by == "interrupt":
                raise KeyboardInterrupt
            elif self.result.status is not Status.INFEASIBLE:
                message = "the search stopped without a proof, so further solutions may exist"
                warnings.warn(message, IncompleteSearchWarning, stacklevel=2)
