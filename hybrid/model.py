"""The Model: where a problem is written down."""

from __future__ import annotations

import builtins
import copy
import itertools
import os
import threading
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self, Unpack

from numpy.typing import ArrayLike

from .errors import InputError
from .lowering.needs import Needs
from .modelling import adding
from .modelling.arrays import ExpressionArray, Objects
from .modelling.axes import keyed_name, lined_up
from .modelling.catalog import Catalog, whole_bounds
from .modelling.decisions import Decisions
from .modelling.expressions import Expression, Integer, Term, Variable, expression_of, integer, variable
from .modelling.listing import listing
from .modelling.meetings import ByPair, MeetingRule
from .modelling.row_names import RowName
from .modelling.rows import RowStore
from .modelling.rules import Rule, cost_expression, require_own_costs, rows_to_change, rule_named
from .modelling.seats import read_seats
from .modelling.softening import soften
from .modelling.statement import Statement
from .modelling.sums import Sum
from .modelling.variables import Choice, VariableArray, atoms_in, named
from .result import Explanation, Result
from .solving.given import Given, GivenValues
from .solving.graphs import interactions
from .solving.hints import Hint, changes_from
from .solving.lexicographic import solve
from .solving.options import Options, SolveOptions, check_options
from .solving.request import Request, Snapshot
from .system import System

if TYPE_CHECKING:
    import networkx

Index = int | Iterable[Hashable]  # a size, or keys
Rules = Rule | str | Iterable[Rule | str]


class Model:
    """A problem: 0-1 and integer variables, constraints on them, and optionally something to optimise.

    >>> model = Model()
    >>> take = model.bools("take", ["tent", "stove", "book"])
    >>> model.add(4 * take["tent"] + 3 * take["stove"] + 2 * take["book"] <= 6)
    <Rule 'row 0'>
    >>> model.maximize(5 * take["tent"] + 4 * take["stove"] + 2 * take["book"])
    >>> model.solve().to_dict(take)
    {'tent': 1, 'stove': 0, 'book': 1}
    """

    def __init__(self) -> None:
        self._catalog = Catalog()
        self._rows = RowStore()
        self._objective: Expression | None = None  # to minimise
        self._later_aims: tuple[Expression, ...] = ()
        self._maximises = False
        self._cutoff: builtins.int | None = None
        self._kept: tuple[Hashable, Snapshot] | None = None  # for its lowering; with the model's version then
        self._edits = 0  # changes that its sizes do not show
        self._lock = threading.Lock()  # freezing rearranges the rows, and solves may run at once

    def bool(self, name: str) -> Variable:
        """Add one 0-1 variable.

        Args:
            name: A name that the model does not have yet.

        Returns:
            The variable.

        Raises:
            InputError: The name is taken.
        """
        catalog = self._own_catalog()
        return variable(catalog, catalog.add(name, ())[0].item())

    def bools(self, name: str, *index: Index) -> VariableArray:
        """Add an array of 0-1 variables.

        Args:
            name: A name that the model does not have yet. Each variable is named like "works[Ann,3]".
            *index: One for each axis: its size, or a collection of distinct hashable keys.

        Returns:
            The array, which is indexed by those keys.

        Raises:
            InputError: The name is taken, there is no axis, a key is repeated, or the model would be too large.

        >>> works = Model().bools("works", ["Ann", "Bob"], 7)
        >>> works.shape, works["Ann", 3].name
        ((2, 7), 'works[Ann,3]')
        """
        if not index:
            raise InputError("bools needs a size or some keys; for one variable use Model.bool")
        catalog = self._own_catalog()
        return VariableArray(catalog, *catalog.add(name, index))

    def int(self, name: str, lower: float, upper: float) -> Integer:
        """Add an integer variable.

        Args:
            name: A name that the model does not have yet.
            lower: Its least value.
            upper: Its greatest value.

        Returns:
            The integer.

        Raises:
            InputError: The name is taken, a bound is not finite, or no whole number lies between the bounds.

        >>> model = Model()
        >>> buses = model.int("buses", 0, 20)
        >>> _ = model.add(48 * buses >= 130)
        >>> model.minimize(buses)
        >>> model.solve()[buses]
        3
        """
        self._own_catalog().axes_for(name, ())
        return integer(self._catalog, *self._catalog.add_integers(name, {name: whole_bounds(name, lower, upper)}))

    def ints(self, name: str, *axes: Index, lower: ArrayLike = 0, upper: ArrayLike) -> ExpressionArray:
        """Add an array of integer variables.

        Args:
            name: A name that the model does not have yet.
            *axes: One for each axis: its size, or a collection of distinct hashable keys.
            lower: The least value, for all or broadcast over the array.
            upper: The greatest value, for all or broadcast over the array.

        Returns:
            The array, which is indexed by those keys.

        Raises:
            InputError: The name is taken, there is no axis, or some bounds do not fit the array or leave no value.
        """
        if not axes:
            raise InputError("ints needs a size or some keys; for one integer use Model.int")
        keyed = self._own_catalog().axes_for(name, axes)
        names = [keyed_name(name, keys) for keys in itertools.product(*keyed)]
        if len(set(names)) < len(names):
            raise InputError(f"{name!r} has keys that are spelled alike")
        sides = (adding.spread(lined_up(side, keyed), tuple(map(len, keyed)), "a bound") for side in (lower, upper))
        bounds = map(whole_bounds, names, *(side.tolist() for side in sides))
        atoms = self._catalog.add_integers(name, dict(zip(names, bounds, strict=True)))
        return Objects([integer(self._catalog, atom) for atom in atoms], keyed)

    def choice(self, name: str, options: Index) -> Choice:
        """Add a 0-1 variable for each option, and the constraint that exactly one of them is true.

        Args:
            name: A name that the model does not have yet.
            options: A collection of distinct hashable options, or their number.

        Returns:
            The choice. It can be compared with an option or another choice, and a result gives its option.

        Raises:
            InputError: The name is taken, or an option is repeated.

        >>> model = Model()
        >>> wall = model.choice("wall", ["red", "blue"])
        >>> _ = model.add(wall != "red")
        >>> model.solve()[wall]
        'blue'
        """
        array = self.bools(name, options)
        self._rows.add_choice(array.indices.tolist(), f"choose one {name}")
        return Choice(self._catalog, array.indices, array._axes)

    def variable(self, name: str) -> Any:
        """Look a variable up by its name.

        Args:
            name: Such as "x1" or "open[north]".

        Returns:
            The 0-1 variable or the integer. For a file's continuous variable, the expression that gives its value.

        Raises:
            InputError: The model has no such variable.
        """
        return named(self._catalog, name)

    @property
    def variables(self) -> VariableArray:
        """All 0-1 variables, in the order of their indices."""
        indices = self._catalog.occupied(self._catalog.size)
        return VariableArray(self._catalog, indices, (range(len(indices)),))

    def add(self, constraint: object, name: str | None = None) -> Rule:
        """Add a hard constraint.

        Args:
            constraint: A condition, a 0-1 variable that must be true, or an array, a list or a dict of those. A plain
                bool, as comparing an empty `sum()` gives, counts too.
            name: What results and explanations call it. By default it is "row" and its number.

        Returns:
            A handle, by which the constraint can be removed, softened or priced.

        Raises:
            InputError: It is no condition, it has another model's variables, or its numbers are too large.
        """
        return self._add(constraint, None, name)

    def add_soft(
        self, constraint: object, weight: ArrayLike = 1, name: str | None = None, *, once: builtins.bool = False
    ) -> Rule:
        """Add a constraint that may be violated, at a cost that adds to the objective.

        Args:
            constraint: As for `add`.
            weight: The cost of each unit by which it is missed. An array or a list of constraints may have one for
                each.
            name: What results call it.
            once: Charge the weight just once, however far it is missed.

        Returns:
            A handle, whose `cost` is an expression.

        Raises:
            InputError: A weight is negative or not finite, or the constraint is one that `add` refuses.

        >>> model = Model()
        >>> on_duty = model.bools("on duty", 3)
        >>> _ = model.add_soft(on_duty.sum() >= 5, weight=10, name="cover")
        >>> model.solve().costs
        {'cover': 20}
        """
        return self._add(constraint, adding.Cost(weight, once), name)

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
    ) -> Rule:
        """Add many linear rows `lower <= sum(coefficients * variables) <= upper` at once, from arrays.

        Args:
            variables: An array of variables, or their indices as `VariableArray.indices` has them. The last axis runs
                along each row.
            coefficients: The factors, broadcast over the variables.
            lower: The least sum, broadcast over the rows, or None for no bound.
            upper: The greatest sum, broadcast over the rows, or None for no bound.
            name: One name, which is then numbered, or a name for each row.
            weight: 0 for a hard row, and else the weight of a soft one. It is broadcast over the rows.
            once: Whether a soft row costs its weight just once. It is broadcast over the rows.
            starts: For rows of different lengths: row `r` is `variables[starts[r]:starts[r + 1]]`.

        Returns:
            One handle for all these rows.

        Raises:
            InputError: The shapes do not fit, an index is no variable's, or a number is too large or not finite.

        >>> model = Model()
        >>> seat = model.bools("seat", 3, 3)
        >>> _ = model.add_rows(seat, lower=1, upper=1), model.add_rows(seat.T, upper=1)
        >>> model.solve()[seat].sum(axis=0).tolist()
        [1, 1, 1]
        """
        if isinstance(variables, VariableArray):
            self._catalog.adopt(variables._catalog, Sum.of_atom(variables.indices.max(initial=0).item()), variables)
            variables = variables.indices
        index, first = adding.indices(variables, self._catalog.size), self._rows.count
        adding.add_arrays(self._rows, self._catalog, index, starts, coefficients, (lower, upper), (weight, once), name)
        return self._rule_from(first, name if isinstance(name, str) else None, is_list=True)

    def limit_meetings(
        self,
        takes: object,
        at_most: builtins.int = 1,
        *,
        weight: float | None = None,
        exceptions: ByPair | None = None,
        met: ByPair | None = None,
        seats: ArrayLike | None = None,
        name: str | None = None,
    ) -> Rule:
        """Limit how often any two members share an option, as golfers share a group. This is one constraint.

        Args:
            takes: 0-1 variables by member, round and option, or a choice for each member and round. They may be an
                array, or nested lists or dicts. None stands for an option that a member does not have.
            at_most: In how many rounds a pair may meet.
            weight: Makes it soft. A pair's first meeting too many costs this, its second twice this, and so on.
            exceptions: Pairs of members, by their keys, with a limit of their own.
            met: Pairs of members, with how often they have met already. Only further meetings cost or are forbidden.
            seats: For a flat array of variables or their indices: the member, round and option of each, from 0.
            name: What results and explanations call it.

        Returns:
            A handle, as from `add`.

        Raises:
            InputError: `takes` has another shape, a pair names an unknown member, or a limit or the weight is negative.
        """
        pairs = ({} if given is None else given for given in (exceptions, met))
        rule = MeetingRule.of(read_seats(self._catalog, takes, seats), at_most, *pairs)
        if weight is not None:
            rule = rule.at_weight(adding.weight_of(adding.Cost(weight, once=False)))
        first, name = self._rows.count, None if name is None else str(name)
        self._rows.add_meetings(rule, name)
        return self._rule_from(first, name, is_list=False)

    def rule(self, name: str) -> Rule:
        """Look constraints up by name.

        Args:
            name: A name that was given when adding them, or that of one row, such as "cover[3]" or "row 7".

        Returns:
            One handle for all that has this name.

        Raises:
            InputError: Nothing has this name.
        """
        return rule_named(self._catalog, self._rows, str(name))

    def remove(self, rule: Rules) -> None:
        """Take constraints out of the model. The others keep their names.

        Args:
            rule: A handle, a name, or a list of those.

        Raises:
            InputError: It is not this model's, or it is a file's row that a continuous variable rests on.
        """
        self._rows.remove(rows_to_change(self._catalog, self._rows, rule))
        self._edits += 1

    def soften(self, rule: Rules, weight: ArrayLike = 1, *, once: builtins.bool | None = None) -> None:
        """Make constraints soft, as if `add_soft` had stated them, or give soft ones another weight.

        Args:
            rule: A handle, a name, or a list of those.
            weight: The cost of a violation, for all or for each of the rows.
            once: True charges the weight once, and False for each unit of distance. By default a hard constraint is
                charged by distance, and a soft one keeps its way of charging.

        Raises:
            InputError: A weight is negative or not finite, or the constraint is one that `remove` refuses.
        """
        soften(self._rows, self._catalog, rows_to_change(self._catalog, self._rows, rule), weight, once)
        self._edits += 1

    @property
    def soft_cost(self) -> Expression:
        """What all the soft constraints cost together, as an expression."""
        return cost_expression(self._catalog, self._rows, None, "soft_cost")

    def changes_from(self, plan: Hint, over: object = None) -> Expression:
        """Count the decisions that differ from an earlier plan. A variable, an integer and a choice count 1 each.

        Args:
            plan: A result, an assignment, or values as `fix` takes them. Another model's result carries over by name.
            over: The variables to compare. By default, all that the plan has a value for.

        Returns:
            An expression, to minimise or to limit.

        Raises:
            InputError: The plan has no solution, or no value for any of these variables.
        """
        return Expression._of(self._catalog, changes_from(self._catalog, self._decisions(over), plan))

    def minimize(self, objective: object) -> None:
        """Set the objective to minimise. The cost of the soft constraints adds to it, unless it names them.

        Args:
            objective: An expression, a number, or a handle that stands for its `cost`. It replaces any earlier
                objective.

        Raises:
            InputError: It is none of those, or it has another model's variables.
        """
        self._set_objectives([self._own(objective)], maximises=False)

    def maximize(self, objective: object) -> None:
        """Set the objective to maximise. The cost of the soft constraints is taken from it, unless it names them.

        Args:
            objective: An expression or a number. It replaces any earlier objective.

        Raises:
            InputError: It is neither, or it has another model's variables.
        """
        self._set_objectives([-self._own(objective)], maximises=True)

    def minimize_in_order(self, *aims: object) -> None:
        """Set lexicographic objectives: each only breaks the ties of those before it.

        Soft constraints count with the first, unless an objective names them by `soft_cost` or a handle's `cost`.

        Args:
            *aims: The objectives, most important first, each as for `minimize`. Negate one to maximise it.

        Raises:
            InputError: There is none, or one that `minimize` refuses.

        >>> model = Model()
        >>> x, y = model.int("x", 0, 9), model.int("y", 0, 9)
        >>> _ = model.add(x + y >= 12)
        >>> model.minimize_in_order(x, y)
        >>> model.solve().objectives
        (3, 9)
        """
        if not aims:
            raise InputError("minimize_in_order needs at least one aim")
        self._set_objectives(list(map(self._own, aims)), maximises=False)

    def copy(self) -> Self:
        """Make a model that can be changed without changing this one.

        Returns:
            The copy. It accepts the variables and the handles that this model has now.
        """
        return copy.copy(self)

    def system(self) -> System:
        """Lower the model to linear rows over 0-1 variables.

        Returns:
            The sparse arrays. An objective to maximise is negated there, and of several objectives it has the first.

        Raises:
            InputError: The model cannot be encoded, as when its numbers are too large or an integer has no bound.
        """
        return self._request().problem().without_guess().system

    def row_name(self, index: builtins.int) -> str:
        """Name a row of `system()`.

        Args:
            index: The row's position.

        Returns:
            The name of the constraint that it comes from, or "*definition" if it only defines an auxiliary variable.
        """
        rows, catalog = self._rows, self._catalog
        is_rewritten = rows.rules or rows.meetings or rows.removed or catalog.integers or catalog.graph.charges
        if not is_rewritten and index < rows.count:
            return rows.names[index]
        return self._request().problem().row_name(index)

    def solve(self, **options: Unpack[SolveOptions]) -> Result:
        """Search for the best solution, until that is proved or the time is up. Ctrl-C returns the best so far.

        All options are keywords, and None stands for the default.

        Args:
            time_limit: Seconds for the whole call. The default is 30, and `math.inf` sets no limit.
            relative_gap: Stop once the bound is within this share of the objective, such as 0.01.
            absolute_gap: Stop once the bound is within this amount of the objective.
            log: Print the time, the cost, the bound and the gap as they change.
            seed: Starts the random choices; 0 by default. With one worker, the same seed follows the same path.
            workers: The number of threads; by default, the cores available. With an executor, also its tasks in flight.
            hint: A warm start: an earlier result, or a dict of values for some variables. It need not be a solution.
            fix: A dict of values that hold for this solve only. Its keys are variables, their names, choices,
                expressions, conditions or arrays.
            principal: The variables that stage one enumerates: an array, a list, or a list of arrays. "auto" takes the
                indicators, each of which many other variables need. By default those are taken where they pay, and []
                means none.
            heuristic: The order of that enumeration: a built-in's name, a list of literals, an `Order`, a function from
                a `Node` to a literal, a generator function of selections, or a `constraint.Problem`.
            strategy: "auto" runs the portfolio of searches. "wsat" runs Walser's published algorithm, and a `Wsat` does
                so with its own parameters.
            on_solution: Called with a `Result` at each improvement. Returning True stops the search.
            on_progress: Called with a `Progress` at each improvement and ten times a second. Returning True stops the
                search. Callbacks may run on any worker's thread, but never two at once.
            cancel: A `threading.Event` that stops the search once it is set.
            stage_two: A `StageTwo`: a solver to use on each residual problem in place of ours.
            executor: A `concurrent.futures.Executor`, whose workers join the search.

        Returns:
            The result. It is true if there is a solution, and its `status` says what has been proved.

        Raises:
            InputError: An option's value cannot be used, or the model cannot be encoded.
            TypeError: There is no option of that name.
            PluginError: The heuristic or the stage-two solver failed. The error has the result so far.

        >>> model = Model()
        >>> opened = model.bools("open", ["north", "south", "east"])
        >>> _ = model.add(opened.sum() >= 2)
        >>> model.minimize(opened @ [9, 7, 6])
        >>> result = model.solve(time_limit=10, fix={opened["east"]: 0})
        >>> print(result.status, result.objective, result.to_dict(opened))
        optimal 16 {'north': 1, 'south': 1, 'east': 0}
        """
        checked = check_options(options)
        return solve(lambda: self._request_for(checked), checked)

    def solutions(
        self, over: object = None, *, distance: builtins.int = 1, **options: Unpack[SolveOptions]
    ) -> Iterator[Result]:
        """List different solutions. With an objective, each is the best that a solve of its own can find.

        Args:
            over: The variables in which solutions must differ. By default, all.
            distance: In how many of those any two must differ, as `changes_from` counts them.
            **options: Those of `solve`. The time limit holds for each solution.

        Yields:
            A result for each solution, and then one without: INFEASIBLE if there are no more, and UNKNOWN if unsure.

        Raises:
            InputError: The distance is below 1, or `solve` would raise it.

        >>> model = Model()
        >>> _ = model.add(model.bools("x", 4).sum() == 2)
        >>> sum(1 for result in model.solutions() if result)
        6
        """
        from .solving.enumeration import solutions
        from .solving.exclusions import Exclusions

        checked, decisions = check_options(options), self._decisions(over)
        yield from solutions(self._request_for(checked, decisions.atoms), Exclusions(decisions, distance), checked)

    def explain(self, time_limit: float = 30, *, fix: GivenValues | None = None) -> Explanation:
        """Find a minimal set of hard constraints that conflict. Those that share a name count as one.

        Args:
            time_limit: Seconds. If they run out, the set may not be minimal.
            fix: Values to take for granted, as in `solve`.

        Returns:
            The names of the constraints. Its `status` says whether there is a conflict at all.

        Raises:
            InputError: The time limit or a fixed value cannot be used, or the model cannot be encoded.

        >>> model = Model()
        >>> x = model.int("x", 0, 9)
        >>> _ = model.add(x >= 5, "enough"), model.add(x != 7, "unlucky"), model.add(x <= 3, "cheap")
        >>> model.explain().rows
        ('enough', 'cheap')
        """
        from .solving.explanation import explain

        check_options({"time_limit": time_limit})
        return explain(self._request(fix, counts=True), time_limit)

    def lp_bound(self, time_limit: float = 30) -> float | None:
        """Solve the LP relaxation, and verify its bound.

        Args:
            time_limit: Seconds.

        Returns:
            The bound on the objective, rounded. It is infinite if the LP is infeasible, and None if the LP did not
            finish.

        Raises:
            InputError: The time limit cannot be used, or the model cannot be encoded.
        """
        from .solving.root import lp_bound

        check_options({"time_limit": time_limit})
        return lp_bound(self._request(counts=True), time_limit)

    def residual(self, fix: GivenValues | None = None) -> Model:
        """Propagate the constraints, and make a new model of what is left. It has the same optimum.

        Args:
            fix: Values to assume first, as in `solve`.

        Returns:
            A model of 0-1 variables and linear rows.

        Raises:
            InputError: Propagation finds a conflict, or the model cannot be encoded.
        """
        from .solving.root import reduce

        problem = self._request(fix).problem().without_guess()
        system, kept = reduce(problem)
        model = Model()
        model.bools("", map(problem.name, kept.tolist()))
        unit = Fraction(1, problem.lowered.scale)
        weight = system.weight if unit == 1 else system.weight.astype(object) * unit
        terms = system.variable, system.coefficient
        model.add_rows(*terms, lower=system.lower, weight=weight, once=system.once, starts=system.start)
        if problem.statement.optimises:
            model._objective = (
                Expression(model._catalog, list(enumerate(system.objective.tolist())), system.offset) * unit
            )
        model._maximises, model._cutoff = self._maximises, self._cutoff
        return model

    def interaction_graph(self, variables: object = None) -> networkx.Graph[str]:
        """Show which variables share rows.

        Args:
            variables: Those to include. By default, all 0-1 variables.

        Returns:
            A graph with a node for each variable's name. An edge's `weight` is the number of rows that hold both its
            ends.

        Raises:
            InputError: A variable is another model's, or there would be too many edges.
        """
        atoms = self.variables.indices.tolist() if variables is None else atoms_in(self._catalog, variables)
        problem = self._request(pinned=atoms).problem()
        return interactions(problem, problem.indices_of(atoms))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the model to a file.

        Args:
            path: Its extension gives the format: .opb, .wbo, .lp or .mps, optionally followed by .gz, .bz2 or .xz.

        Raises:
            InputError: The format is unknown or cannot hold this model, or the file cannot be written.
        """
        from .formats.writer import write

        write(self._statement(), path)

    def __repr__(self) -> str:
        rows = self._rows.count - len(self._rows.removed)
        return f"<Model with {len(self.variables) + len(self._catalog.integers)} variables and {rows} rows>"

    def __str__(self) -> str:
        return listing(self._statement())

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the lock and the cached lowering. `released.py` reads the rest."""
        return {name: value for name, value in vars(self).items() if name not in ("_lock", "_kept")}

    def __copy__(self) -> Self:
        clone = object.__new__(type(self))
        with self._lock:
            vars(clone).update(vars(self), _rows=self._rows.copy(), _lock=threading.Lock())
        self._catalog.is_shared = True
        return clone

    def __deepcopy__(self, memo: dict[builtins.int, Any]) -> Self:
        """Copy the model as `copy` does, and deeply copy whatever a subclass has added."""
        clone = memo[id(self)] = object.__new__(type(self))
        with self._lock:
            vars(clone).update(copy.deepcopy(self.__getstate__(), memo), _kept=self._kept, _lock=threading.Lock())
        return clone

    def _add(self, stated: object, cost: adding.Cost | None, name: object) -> Rule:
        first, name = self._rows.count, None if name is None else str(name)
        adding.add(self._rows, self._catalog, stated, cost, name)
        return self._rule_from(first, name, is_list=not isinstance(stated, Term))

    def _rule_from(self, first: builtins.int, name: str | None, *, is_list: builtins.bool) -> Rule:
        numbers = range(first, self._rows.count)
        if name and (is_list or not numbers):
            self._rows.names.add_list(numbers, name)
        return Rule(self._catalog, self._rows, numbers, name)

    def _own_catalog(self) -> Catalog:
        """Return a catalog that no copy shares, so that variables can be added to it."""
        if self._catalog.is_shared:
            self._catalog = self._catalog.branch()
        return self._catalog

    def _own(self, objective: object) -> Expression:
        expression = expression_of(objective.cost if isinstance(objective, Rule) else objective)
        if expression is None:
            raise InputError(f"an objective is one expression or a number, not {objective!r}")
        if not self._catalog.includes(expression._catalog):
            adopted = self._catalog.adopt(expression._catalog, expression._written(), objective)
            expression = Expression._of(self._catalog, adopted)
        require_own_costs(self._catalog, self._rows, expression)
        return expression

    def _set_objectives(self, objectives: list[Expression], *, maximises: builtins.bool) -> None:
        self._objective, self._later_aims, self._maximises = objectives[0], tuple(objectives[1:]), maximises
        self._edits += 1

    def _decisions(self, over: object) -> Decisions:
        catalog = self._catalog
        atoms = (
            [*self.variables.indices.tolist(), *catalog.integers.values()] if over is None else atoms_in(catalog, over)
        )
        return Decisions(self._rows, catalog.size, atoms)

    def _request_for(self, options: Options, pinned: Sequence[builtins.int] = ()) -> Request:
        named = options.named_principals
        principals = [] if named is None else atoms_in(self._catalog, named)
        request = self._request(options.fix, [*pinned, *principals], counts=options.counts_meetings)
        return replace(request, needs=replace(request.needs, takes_tables=options.takes_tables))

    def _statement(self) -> Statement:
        catalog, objective = self._catalog, Expression(None, []) if self._objective is None else self._objective
        with self._lock:
            rows = self._rows.copy()
        return Statement(
            catalog=catalog,
            size=catalog.size,
            integers=catalog.integers.copy(),
            rows=rows,
            objective=objective._own_terms(),
            constant=objective._constant,
            has_objective=self._objective is not None,
            maximises=self._maximises,
            cutoff=self._cutoff,
            later_objectives=tuple(later._sum() for later in self._later_aims),
            other_lookups=tuple(atom for later in self._later_aims for atom in later._partial_atoms()),
        )

    def _request(
        self, fix: GivenValues | None = None, pinned: Sequence[builtins.int] = (), *, counts: builtins.bool = False
    ) -> Request:
        """Freeze the model for one call. Unless the caller `counts` meetings, they are all written out as rows."""
        given = Given(self._catalog, fix or {}, are_fixed=True)
        version, kept = (self._edits, self._rows.count, self._catalog.size, len(self._catalog.integers)), self._kept
        snapshot = kept[1] if kept and kept[0] == version else Snapshot(self._statement(), kept[1] if kept else None)
        self._kept = None if snapshot.statement.is_plain else (version, snapshot)
        integers, counts = tuple(atom for atom in pinned if atom < 0), counts and bool(self._rows.meetings)
        return Request(snapshot, Needs(integers, counts_meetings=counts), given.literals, given.as_conditions())
