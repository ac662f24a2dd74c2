"""The Model: where a problem is written down."""

from __future__ import annotations

import builtins
import copy
import os
import threading
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, SupportsInt, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .core.limits import MAX_MAGNITUDE
from .core.rows import merge_terms
from .errors import InputError
from .modelling.expressions import Constraint, Expression, Variable, whole_number
from .modelling.logic import exactly_one
from .modelling.rows import RowName, RowStore, magnitudes, make_block
from .modelling.variables import Catalog, Choice, VariableArray
from .result import Result
from .solving.graphs import interactions
from .solving.options import SolveOptions, Values, check_options
from .solving.problem import Problem
from .solving.root import lp_bound, reduce
from .solving.solver import Solve
from .system import System

if TYPE_CHECKING:
    import networkx


class Model:
    """0-1 variables, linear rows over them, and optionally something to optimise.

    >>> model = Model()
    >>> take = model.bools("take", ["tent", "stove", "book"])
    >>> model.add(4 * take["tent"] + 3 * take["stove"] + 2 * take["book"] <= 6)
    >>> model.maximize(5 * take["tent"] + 4 * take["stove"] + 2 * take["book"])
    >>> model.solve().to_dict(take)
    {'tent': 1, 'stove': 0, 'book': 1}
    """

    def __init__(self) -> None:
        self._catalog = Catalog()
        self._rows = RowStore()
        self._objective: Expression | None = None  # to minimise
        self._maximises = False
        self._scale = 1
        self._cutoff: int | None = None
        self._lock = threading.Lock()  # freezing rearranges the rows, and solves may run at once

    def bool(self, name: str) -> Variable:
        """Add one variable."""
        return next(iter(self._catalog.add(name, ())))

    def bools(self, name: str, *index: int | Iterable[Hashable]) -> VariableArray:
        """Add an array of variables. Each axis is a size, or a collection of hashable keys."""
        if not index:
            raise InputError("bools needs a size or some keys; for one variable use Model.bool")
        return self._catalog.add(name, index)

    def choice(self, name: str, options: int | Iterable[Hashable]) -> Choice:
        """Add a variable for each option, and the row that exactly one of them is true."""
        array = self.bools(name, options)
        self.add(exactly_one(array), name=f"choose one {name}")
        return Choice(self._catalog, array.indices, array._axes)

    def variable(self, name: str) -> Variable:
        """The variable with this name, such as "x1" or "open[north]"."""
        index = self._catalog.find(name)
        if index is None:
            raise InputError(f"the model has no variable named {name!r}")
        return self._catalog.variable(index)

    @property
    def variables(self) -> VariableArray:
        """All variables, by index."""
        size = self._catalog.size
        return VariableArray(self._catalog, np.arange(size, dtype=np.int32), (range(size),))

    def add(self, constraint: Constraint | builtins.bool, name: str | None = None) -> None:
        """Add a hard row. A plain bool, as comparing an empty `sum()` gives, is a row too."""
        self._add(constraint, 0, False, name)

    def add_soft(
        self,
        constraint: Constraint | builtins.bool,
        weight: int = 1,
        name: str | None = None,
        *,
        once: builtins.bool = False,
    ) -> None:
        """Add a row that may be violated, for `weight` per unit of distance, or in all if `once`."""
        weight = whole_number(weight, "weights")
        if not 0 <= weight < MAX_MAGNITUDE:
            raise InputError(f"a weight must be at least 0 and fit 62 bits, not {weight}")
        if constraint is False and not once:
            raise InputError("a soft row that is plainly False has no distance; give it once=True")
        if weight:
            self._add(constraint, weight, once, name)
        else:
            self._add(True, 1, once, name)  # free to violate; weight 0 would mean hard

    def add_rows(
        self,
        variables: VariableArray | ArrayLike,
        coefficients: ArrayLike = 1,
        *,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        name: RowName = None,
        weight: ArrayLike = 0,
        once: ArrayLike = False,
        starts: ArrayLike | None = None,
    ) -> None:
        """Add many rows `lower <= sum(coefficients * variables) <= upper` at once.

        Args:
            variables: Indices, as from `VariableArray.indices`. The last axis runs along each row.
            coefficients: Broadcast over the variables. The bounds and weights are broadcast over the rows.
            name: One name, which is then numbered, or a name for each row.
            weight: 0 for a hard row; else as in `add_soft`, and so is `once`.
            starts: For ragged rows: row `r` is `variables[starts[r]:starts[r + 1]]`.
        """
        if isinstance(variables, VariableArray):
            self._catalog.require_own(variables)
            variables = variables.indices
        block = make_block(variables, coefficients, lower, upper, weight, once, starts, self._catalog.size)
        self._rows.add_block(block, name)

    def minimize(self, objective: Expression | SupportsInt) -> None:
        """Set the objective. The cost of violated soft rows adds to it."""
        self._objective, self._maximises, self._scale = self._own(objective), False, 1

    def maximize(self, objective: Expression | SupportsInt) -> None:
        """Set the objective. The cost of violated soft rows is taken from it."""
        self._objective, self._maximises, self._scale = -self._own(objective), True, 1

    def system(self) -> System:
        """The model as arrays. An objective to maximise is negated there."""
        return self._freeze().system

    def row_name(self, index: int) -> str:
        """The name of a row of the System."""
        return self._rows.names[index]

    def solve(self, **options: Unpack[SolveOptions]) -> Result:
        """Search for the best solution. `SolveOptions` describes the options."""
        return Solve(self._freeze, check_options(options)).run()

    def solutions(self, over: object = None, **options: Unpack[SolveOptions]) -> Iterator[Result]:
        """Yield solutions that differ in the variables `over`, by default in any, each from its own solve.

        The last result has no solution: it is INFEASIBLE if there are no more, and UNKNOWN if unsure.
        """
        distinct = self.variables.indices if over is None else self._catalog.indices_of(over)
        rest = copy.copy(self)
        with self._lock:
            rest._rows = self._rows.copy()
        while (result := rest.solve(**options)).solution is not None:
            yield result
            if result.stats.stopped_by == "interrupt":
                raise KeyboardInterrupt
            values = result.solution.to_array()[distinct]
            rest.add_rows(distinct, 1 - 2 * values, lower=1 - values.sum(), name="differs from an earlier solution")
        yield result

    def lp_bound(self, time_limit: float = 30) -> float | None:
        """The bound that the LP relaxation proves, rounded; infinite if it refutes, None if it did not finish."""
        check_options({"time_limit": time_limit})
        return lp_bound(self._freeze(), time_limit)

    def residual(self, fix: Values | None = None) -> Model:
        """A new model of what propagation leaves, with these variables fixed. It has the same optimum."""
        problem = self._freeze()
        system, kept = reduce(problem, fix or {})
        model = Model()
        model.bools("", map(self._catalog.name, kept.tolist()))
        model.add_rows(
            system.variable,
            system.coefficient,
            lower=system.lower,
            weight=system.weight,
            once=system.once,
            starts=system.start,
        )
        if problem.optimises:
            model._objective = Expression(model._catalog, list(enumerate(system.objective.tolist())), system.offset)
        model._maximises, model._scale, model._cutoff = self._maximises, self._scale, self._cutoff
        return model

    def interaction_graph(self, variables: object = None) -> networkx.Graph[str]:
        """A node per variable, by name, and an edge between two that share rows, weighted by how many."""
        indices = self.variables.indices if variables is None else self._catalog.indices_of(variables)
        return interactions(self.system(), self._catalog, indices)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write an .opb or a .wbo file, which may end in .gz, .bz2 or .xz."""
        from .formats.writer import write

        write(self._freeze(), path)

    def __repr__(self) -> str:
        return f"<Model with {self._catalog.size} variables and {self._rows.count} rows>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_lock"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())

    def _own(self, value: Expression | SupportsInt) -> Expression:
        if not isinstance(value, Expression):
            return Expression(None, [], whole_number(value, "objectives that are not expressions"))
        if value._catalog not in (None, self._catalog):
            raise InputError(f"{value!r} belongs to another model")
        return value

    def _add(self, constraint: object, weight: int, once: builtins.bool, name: str | None) -> None:
        if isinstance(constraint, builtins.bool | np.bool_):
            constraint = Expression(None, [], int(constraint)) >= 1
        if not isinstance(constraint, Constraint):
            raise InputError(f"expected a constraint such as `x + y <= 1`, not {constraint!r}")
        left = self._own(constraint._expression)
        lower, upper = (
            None if side is None else side - left._constant for side in (constraint._lower, constraint._upper)
        )
        self._rows.add(left._own_terms(), lower, upper, weight, once, None if name is None else str(name))

    def _freeze(self) -> Problem:
        self._require_cost_fits()
        rows = self._rows.joined()
        size = self._catalog.size
        goal = Expression(None, []) if self._objective is None else self._objective
        objective = np.zeros(size, np.int64)
        np.add.at(objective, *np.array(goal._own_terms(), np.int64).reshape(-1, 2).T)
        start = np.concatenate([[0], np.cumsum(rows.length)], dtype=np.int32)
        terms = merge_terms(start, rows.variable, rows.coefficient, size)
        system = System(*terms, rows.lower, rows.upper, rows.weight, rows.once, objective, goal._constant)
        optimises = self._objective is not None or self._cutoff is not None or builtins.bool(rows.weight.any())
        return Problem(system, self._catalog, self._rows.names, optimises, self._maximises, self._scale, self._cutoff)

    def _require_cost_fits(self) -> None:
        with self._lock:
            rows = self._rows.joined()
        worst = 0
        if self._objective is not None:
            worst = abs(self._objective._constant) + sum(abs(factor) for _, factor in self._objective._own_terms())
        if rows.weight.any():
            worst += int(rows.weight @ np.where(rows.once, 1.0, magnitudes(rows)))
        if worst >= MAX_MAGNITUDE:
            raise InputError("the objective and the soft rows together could cost more than 64 bits can hold")
