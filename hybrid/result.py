"""What a solve returns."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from .core.arrays import Values
from .errors import InputError, UserCodeError
from .modelling.arrays import ExpressionArray
from .modelling.axes import is_pandas
from .modelling.catalog import Catalog, graph_of, steps_name
from .modelling.charges import Bill
from .modelling.expressions import Expression, Literal, Term, require_expression
from .modelling.reals import NUMBERS, plain
from .modelling.statement import Point
from .modelling.valuation import Valuation
from .modelling.variables import Choice, VariableArray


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
        seconds: The time that the solve took.
        stopped_by: "finished", "time limit", "gap", "callback", "cancel", "interrupt" or "error"; "guess" if an integer
            has no bound, and the widest guess has been searched; None while running.
        flips: Steps of local search.
        selections: Distinct assignments of the principals that were tried.
        attempts: Runs of stage two, which exceed the selections when undecided ones come back.
        refuted: Selections proved to hold no better solution.
        backtracks: Decisions that stage one took back.
        residual_variables: The variables of the first residual problem that was searched.
        residual_rows: The rows of that problem.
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
    """Where a running search stands.

    Attributes:
        seconds: The time since the solve began.
        has_solution: Whether there is a solution yet.
        objective: The best solution's value. None with no solution or nothing to optimise.
        bound: No solution is better. None where a `Result`'s would be.
        selections: How many assignments of the principals have been tried.
        aim: Which of several lexicographic objectives these figures are about, from 0.
    """

    seconds: float
    has_solution: bool
    objective: float | None
    bound: float | None
    selections: int
    aim: int = 0

    @property
    def gap(self) -> float | None:
        """The distance between the objective and the bound, or None without either."""
        return gap_between(self.objective, self.bound)


class Milestone(NamedTuple):
    """The figures of a search at a moment when they changed.

    Attributes:
        seconds: The time since the solve began.
        objective: The best solution's value, or None before the first.
        bound: The best bound, if there is one.
        gap: The distance between those two.
        aim: Which of several lexicographic objectives these figures are about, from 0.
    """

    seconds: float
    objective: float | None
    bound: float | None
    gap: float | None
    aim: int


class Assignment:
    """A value for every variable of a model. It is read like a `Result`: `assignment[x]`."""

    def __init__(self, catalog: Catalog, point: Point, encode: Callable[[], Values] | None = None) -> None:
        """`encode` gives the values in the model's System, where that has more variables than the model."""
        self._catalog = catalog
        self._values, self._integers = point
        self._spelled: Values | Callable[[], Values] = self._values if encode is None else encode

    def __getitem__(self, item: Any) -> Any:
        """The value of a variable, an expression or a constraint, or the option of a choice.

        For an array it is a numpy array. A list, a tuple, a dict or a pandas object gives one of its own kind.
        """
        if isinstance(item, Literal) and item._code >> 1 < self._known_for(item):  # the commonest
            return self._values.item(item._code >> 1) ^ (item._code & 1)
        if isinstance(item, Term):
            expression = item._as_expression()
            return self._of_term(expression, self._valuation(expression))
        if isinstance(item, ExpressionArray):
            values = self._of_array(item)
            return list(item.keys())[values.argmax()] if isinstance(item, Choice) else values
        if isinstance(item, np.ndarray):
            return np.array(self[item.tolist()])
        if isinstance(item, Mapping):
            return {key: self[part] for key, part in item.items()}
        if isinstance(item, list | tuple):
            return (list if isinstance(item, list) else tuple)(self._part(part) for part in item)
        if is_pandas(item):
            return item.map(self._part)
        raise TypeError(f"expected a variable, an expression, or an array or a list of them, not {item!r}")

    def to_dict(self, variables: ExpressionArray | Iterable[Expression] | None = None) -> dict[Hashable, Any]:
        """Read many values at once.

        Args:
            variables: An array, or some variables or expressions. By default, all of the model's variables.

        Returns:
            An array's values by key, and any others by name.

        Raises:
            InputError: A variable is another model's, or was added after the solve.
        """
        if variables is None:
            names, shown = self._catalog.names(), self._catalog.occupied(len(self._values)).tolist()
            named = zip(map(names.__getitem__, shown), self._values[shown].tolist(), strict=True)
            valuation = self._point.valuation(self._catalog.graph)
            derived = ((name, plain(valuation.of(own))) for name, own in self._catalog.derived.items())
            auxiliary = set(map(steps_name, self._catalog.derived))
            integers = ((name, value) for name, value in self._integers.items() if name not in auxiliary)
            return dict[Hashable, Any]([*named, *integers, *derived])
        if isinstance(variables, ExpressionArray):
            return dict(zip(variables.keys(), self._of_array(variables).ravel().tolist(), strict=True))
        return {repr(variable): self[variable] for variable in variables}

    def to_array(self) -> NDArray[np.int64]:
        """Read the assignment as the model's `System` has it.

        Returns:
            A 0 or 1 for each of the System's variables, in the order of `Variable.index`.
        """
        if callable(self._spelled):
            self._spelled = self._spelled()
        return self._spelled.astype(np.int64)

    def __getstate__(self) -> dict[str, Any]:
        self.to_array()  # or the whole model would go along
        return vars(self)

    @property
    def _point(self) -> Point:
        return Point(self._values, self._integers)

    def _part(self, item: Any) -> Any:
        return item if isinstance(item, NUMBERS) else self[item]

    def _known_for(self, item: Expression | ExpressionArray) -> int:
        """How many first variables of the item's model have their values here."""
        if item._catalog is not None and item._catalog.token != self._catalog.token:
            raise InputError(f"{item!r} belongs to another model")
        return min(len(self._values), self._catalog.shared_with(item._catalog))

    def _valuation(self, item: Expression | ExpressionArray) -> Valuation:
        """A function that was written since the solve has a value too, but not a variable."""
        known = self._known_for(item)

        def too_late() -> NoReturn:
            raise InputError(f"{item!r} was added to the model after this solve, or to another copy of it")

        return Valuation(
            graph_of(item._catalog),
            lambda index: self._values.item(index) if index < known else too_late(),
            lambda name: self._integers[name] if name in self._integers else too_late(),
        )

    def _of_term(self, expression: Expression, values: Valuation) -> float:
        value = values.of(expression._written())
        if values.left_a_table:
            raise InputError(f"{expression!r} has no value, since an index is outside its table")
        return plain(value)

    def _of_array(self, array: ExpressionArray) -> NDArray[Any]:
        if isinstance(array, VariableArray) and array.indices.max(initial=-1) < self._known_for(array):
            return self._values[array.indices].astype(np.int64)
        cells = array._cells()
        is_whole = cells.coefficient.dtype.kind == cells.constant.dtype.kind == "i"
        if cells.variable.max(initial=-1) < self._known_for(array) and cells.variable.min(initial=0) >= 0 and is_whole:
            values = cells.evaluate(self._values)
        else:
            valuation = self._valuation(array)
            values = np.array([self._of_term(require_expression(item), valuation) for item in array])
        return values.reshape(array.shape)


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """The outcome of a solve. It is true if it has a solution, which has been verified against the model as written.

    `result[x]` is the value of a variable, an expression or a condition, or the option of a choice. For an array it is
    a numpy array, and a list, a dict or a pandas object gives one of its own kind.

    Attributes:
        status: What has been proved.
        objective: The solution's value, soft constraints included. None with no solution or nothing to optimise.
        objectives: The value of each lexicographic objective. `objective`, `bound` and `reason` are about the first.
        bound: No solution is better. None if infeasible, with nothing to optimise, or if it would rest on a guess.
        stats: The time and the search's counters.
        reason: What proved the bound or the infeasibility, if anything did.
        solution: The best solution, or None.
        proof_rows: The names of the rows behind a refutation, or behind the one row that gives the bound.
        closest: With no solution, the assignment that violated the fewest rows, if any was searched.
        violated_rows: The names of the rows that `closest` violates, or the soft ones that the solution does.
        history: The objective and the bound at each change, and at the end.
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
    objectives: tuple[float, ...] = field(default=(), repr=False)
    history: tuple[Milestone, ...] = field(default=(), repr=False)
    _bill: Bill | None = field(default=None, repr=False)

    @cached_property
    def costs(self) -> dict[str, float]:
        """What each soft constraint costs in the solution, by name. A named array or list of them counts as one."""
        return {} if self._bill is None else self._bill.by_rule()

    @property
    def gap(self) -> float | None:
        """The distance between the objective and the bound. What rounding leaves of it at an optimum counts as 0."""
        gap = gap_between(self.objective, self.bound)
        return gap and gap * (self.status is not Status.OPTIMAL)

    def __bool__(self) -> bool:
        """Whether there is a solution."""
        return self.solution is not None

    def __getitem__(self, item: Any) -> Any:
        return self._solution()[item]

    def to_dict(self, variables: ExpressionArray | Iterable[Expression] | None = None) -> dict[Hashable, Any]:
        """Read many of the solution's values at once.

        Args:
            variables: An array, or some variables or expressions. By default, all of the model's variables.

        Returns:
            An array's values by key, and any others by name.

        Raises:
            InputError: There is no solution, or a variable is another model's or was added after the solve.
        """
        return self._solution().to_dict(variables)

    def summary(self) -> str:
        """Describe the result for people.

        Returns:
            A few lines: the status, the objective and the bound, what proved it, and the violated constraints.
        """
        lines = [f"{self.status} after {self.stats.seconds:.2f} s"]
        if self.objective is not None:
            lines.append(f"objective {self.objective}, bound {self.bound}, gap {self.gap}")
        if len(self.objectives) > 1:
            lines.append(f"the aims in order: {', '.join(map(str, self.objectives))}")
        if self.reason:
            lines.append(f"{'refuted' if self.status is Status.INFEASIBLE else 'bound proved'} by {self.reason}")
        if self.proof_rows:
            lines.append(f"from the rows: {_first_few(self.proof_rows)}")
        if self.violated_rows:
            subject = "the solution" if self.solution else "the closest assignment"
            lines.append(f"{subject} violates: {_first_few(tuple(dict.fromkeys(self.violated_rows)))}")
        if costliest := sorted((own for own in self.costs.items() if own[1]), key=lambda own: -own[1]):
            lines.append(
                f"the dearest: {_first_few(tuple(f'{name} costs {cost:.12g}' for name, cost in costliest), 5)}"
            )
        return "\n".join(lines)

    def _solution(self) -> Assignment:
        if self.solution is None:
            raise InputError(f"there is no solution to read: the status is {self.status}")
        return self.solution


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """Why a model is infeasible.

    Attributes:
        status: INFEASIBLE if there is a conflict, FEASIBLE if there is a solution, and else UNKNOWN.
        rows: The names of hard constraints that conflict. There are none unless the status is INFEASIBLE.
        minimal: Whether it was proved in time that none of them can be dropped.
    """

    status: Status
    rows: tuple[str, ...] = ()
    minimal: bool = False
    _lacks_bound: bool = field(default=False, repr=False, compare=False)  # then more time would not make it minimal

    def summary(self) -> str:
        """Describe the conflict for people.

        Returns:
            A heading, and a line for each constraint.
        """
        if self.status is not Status.INFEASIBLE:
            return "there is a solution" if self.status is not Status.UNKNOWN else "no conflict was found in time"
        if not self.rows:
            return "no rule is needed for the conflict: it lies in what was fixed, or in the limit on the cost"
        standing = "none can be dropped" if self.minimal else "time ran out before each was shown to be needed"
        if self._lacks_bound:
            standing = "not each was shown to be needed"
        return "\n  ".join([f"these rows conflict ({standing}):", *self.rows])


class PluginError(UserCodeError):
    """A heuristic or a stage-two solver raised, or returned nonsense.

    Attributes:
        result: What the search had found by then.
    """

    result: Result | None = None


def gap_between(objective: float | None, bound: float | None) -> float | None:
    return None if objective is None or bound is None else round(abs(objective - bound), 12)


def _first_few(names: tuple[str, ...], shown: int = 8) -> str:
    return ", ".join(names[:shown]) + (f" and {len(names) - shown} more" if len(names) > shown else "")
