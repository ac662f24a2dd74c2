"""What a solve returns."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .modelling.expressions import Expression, Literal
from .modelling.variables import Catalog, Choice, VariableArray


class Status(StrEnum):
    """What has been proved, and no more."""

    OPTIMAL = "optimal"  # a solution meets a proved bound
    FEASIBLE = "feasible"  # there is a solution; with no objective and no soft row, this is final
    INFEASIBLE = "infeasible"  # everything is refuted
    UNKNOWN = "unknown"  # neither a solution nor a refutation


@dataclass(frozen=True, kw_only=True)
class Stats:
    """What the search did.

    Attributes:
        stopped_by: "finished", "time limit", "callback", "cancel", "interrupt" or "error"; None while running.
        flips: Steps of local search.
        selections: Distinct assignments of the principals that were tried.
        attempts: Runs of stage two, which exceed the selections when undecided ones come back.
        refuted: Selections proved to hold no better solution.
        backtracks: Decisions that stage one took back.
        residual_variables: The size of the first residual that was searched; likewise `residual_rows`.
    """

    seconds: float
    stopped_by: str | None
    flips: int = 0
    selections: int = 0
    attempts: int = 0
    refuted: int = 0
    backtracks: int = 0
    residual_variables: int = 0
    residual_rows: int = 0


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Where a running search stands. The objective and bound are None where a Result's would be."""

    seconds: float
    has_solution: bool
    objective: float | None
    bound: float | None
    selections: int

    @property
    def gap(self) -> float | None:
        return _gap(self.objective, self.bound)


class Assignment:
    """A value for every variable of a model."""

    def __init__(self, catalog: Catalog, values: NDArray[np.uint8]) -> None:
        self._catalog = catalog
        self._values = values

    @overload
    def __getitem__(self, item: Expression) -> int: ...
    @overload
    def __getitem__(self, item: Choice) -> Any: ...
    @overload
    def __getitem__(self, item: VariableArray) -> NDArray[np.int64]: ...
    def __getitem__(self, item: Expression | VariableArray) -> Any:
        """The value of a variable or an expression, the option of a choice, or an array's values."""
        if not isinstance(item, Expression | VariableArray):
            raise TypeError(f"expected a variable, an expression or an array of variables, not {item!r}")
        self._catalog.require_own(item)
        try:
            if isinstance(item, Expression):
                return item._constant + sum(factor for at, factor in item._own_terms() if self._values[at])
            values = self._values[item.indices].astype(np.int64)
        except IndexError:
            raise InputError(f"{item!r} was added to the model after this solve") from None
        return list(item.keys())[values.argmax()] if isinstance(item, Choice) else values

    def to_dict(self, variables: VariableArray | Iterable[Literal] | None = None) -> dict[Hashable, int]:
        """An array's values by key; or the values of the given variables, or of all, by name."""
        if variables is None:
            return dict(zip(self._catalog.names(), self._values.tolist(), strict=False))
        if isinstance(variables, VariableArray):
            return {key: self[variable] for key, variable in variables.items()}
        return {repr(variable): self[variable] for variable in variables}

    def to_array(self) -> NDArray[np.int64]:
        """All values, in the order of `Variable.index`."""
        return self._values.astype(np.int64)


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """The outcome of a solve. Its solution has been verified against the model in exact integers.

    Attributes:
        objective: The solution's value, soft rows included. None with no solution or nothing to optimise.
        bound: No solution is better. None if infeasible or with nothing to optimise.
        reason: What proved the bound or the infeasibility, if anything did.
        proof_rows: The names of the rows behind a refutation, or of the one row that gives the bound.
        closest: With no solution, the assignment that violated the fewest rows, if any was searched.
        violated_rows: The names of the rows that `closest` violates, or the soft ones that the solution does.
    """

    status: Status
    objective: float | None
    bound: float | None
    stats: Stats
    reason: str | None = None
    solution: Assignment | None = field(default=None, repr=False)
    closest: Assignment | None = field(default=None, repr=False)
    proof_rows: tuple[str, ...] = field(default=(), repr=False)
    violated_rows: tuple[str, ...] = field(default=(), repr=False)

    @property
    def gap(self) -> float | None:
        """The distance between the objective and the bound."""
        return _gap(self.objective, self.bound)

    @overload
    def __getitem__(self, item: Expression) -> int: ...
    @overload
    def __getitem__(self, item: Choice) -> Any: ...
    @overload
    def __getitem__(self, item: VariableArray) -> NDArray[np.int64]: ...
    def __getitem__(self, item: Expression | VariableArray) -> Any:
        return self._solution()[item]

    def to_dict(self, variables: VariableArray | Iterable[Literal] | None = None) -> dict[Hashable, int]:
        """An array's values by key; or the values of the given variables, or of all, by name."""
        return self._solution().to_dict(variables)

    def summary(self) -> str:
        lines = [f"{self.status} after {self.stats.seconds:.2f} s"]
        if self.objective is not None:
            lines.append(f"objective {self.objective}, bound {self.bound}, gap {self.gap}")
        if self.reason:
            lines.append(f"{'refuted' if self.status is Status.INFEASIBLE else 'bound proved'} by {self.reason}")
        if self.proof_rows:
            lines.append(f"from the rows: {_first_few(self.proof_rows)}")
        if self.violated_rows:
            subject = "the solution" if self.solution else "the closest assignment"
            lines.append(f"{subject} violates: {_first_few(self.violated_rows)}")
        return "\n".join(lines)

    def _solution(self) -> Assignment:
        if self.solution is None:
            raise InputError(f"there is no solution to read: the status is {self.status}")
        return self.solution


class PluginError(RuntimeError):
    """A heuristic or a stage-two solver raised, or returned nonsense.

    `result` holds what the search had found by then.
    """

    result: Result | None = None


def _gap(objective: float | None, bound: float | None) -> float | None:
    return None if objective is None or bound is None else round(abs(objective - bound), 12)


def _first_few(names: tuple[str, ...], shown: int = 8) -> str:
    return ", ".join(names[:shown]) + (f" and {len(names) - shown} more" if len(names) > shown else "")
