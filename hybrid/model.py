"""The Model: where a problem is written down."""

from __future__ import annotations

import builtins
import copy
import itertools
import os
import threading
from collections.abc import Hashable, Iterable, Iterator, Sequence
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
from .modelling.logic import exactly_one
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
    """0-1 and integer variables, rows over them, and optionally something to optimise.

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
        """Add one variable."""
        catalog = self._own_catalog()
        return variable(catalog, catalog.add(name, ())[0].item())

    def bools(self, name: str, *index: Index) -> VariableArray:
        """Add an array of variables. Each axis is a size, or a collection of hashable keys."""
        if not index:
            raise InputError("bools needs a size or some keys; for one variable use Model.bool")
        catalog = self._own_catalog()
        return VariableArray(catalog, *catalog.add(name, index))

    def int(self, name: str, lower: float, upper: float) -> Integer:
        """Add a whole number from `lower` to `upper`, both included."""
        self._own_catalog().axes_for(name, ())
        return integer(self._catalog, *self._catalog.add_integers(name, {name: whole_bounds(name, lower, upper)}))

    def ints(self, name: str, *axes: Index, lower: ArrayLike = 0, upper: ArrayLike) -> ExpressionArray:
        """Add an array of whole numbers. The axes are as in `bools`, and the bounds are broadcast."""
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
        """Add a variable for each option, and the row that exactly one of them is true."""
        array = self.bools(name, options)
        self._rows.of_choices.update(self.add(exactly_one(array), name=f"choose one {name}")._numbers)
        return Choice(self._catalog, array.indices, array._axes)

    def variable(self, name: str) -> Any:
        """The variable or the integer with this name, such as "x1" or "open[north]".

        A file's continuous variable is the expression that gives its value.
        """
        return named(self._catalog, name)

    @property
    def variables(self) -> VariableArray:
        """All 0-1 variables, in the order of their indices."""
        indices = self._catalog.occupied(self._catalog.size)
        return VariableArray(self._catalog, indices, (range(len(indices)),))

    def add(self, constraint: object, name: str | None = None) -> Rule:
        """Require a constraint, a 0-1 variable, or an array or a list of them.

        A plain bool, as comparing an empty `sum()` gives, is a row too.
        """
        return self._add(constraint, None, name)

    def add_soft(
        self, constraint: object, weight: ArrayLike = 1, name: str | None = None, *, once: builtins.bool = False
    ) -> Rule:
        """Add a row that may be violated, for `weight` per unit of distance, or in all if `once`.

        An array or a list of rows may have a weight for each.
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
        """Add many rows `lower <= sum(coefficients * variables) <= upper` at once.

        Args:
            variables: Indices, as from `VariableArray.indices`. The last axis runs along each row.
            coefficients: Broadcast over the variables. The bounds and weights are broadcast over the rows.
            name: One name, which is then numbered, or a name for each row.
            weight: 0 for a hard row; else as in `add_soft`, and so is `once`.
            starts: For ragged rows: row `r` is `variables[starts[r]:starts[r + 1]]`.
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
        """Let any two members share an option at most so often. However many pairs there are, this is one rule.

        Args:
            takes: 0-1 variables by member, round and option; or a choice for each member and round. They may be an
                array, or nested lists or dicts. None stands for an option that a member does not have.
            weight: Makes it soft. A pair's first meeting too many costs this, its second twice this, and so on.
            exceptions: Pairs of members, by their keys, with a limit of their own.
            met: Pairs of members, with how often they have met already. Only further meetings cost or are forbidden.
            seats: For a flat array of variables or their indices: the member, round and option of each, from 0.
        """
        pairs = ({} if given is None else given for given in (exceptions, met))
        rule = MeetingRule.of(read_seats(self._catalog, takes, seats), at_most, *pairs)
        if weight is not None:
            rule = rule.at_weight(adding.weight_of(adding.Cost(weight, once=False)))
        first, name = self._rows.count, None if name is None else str(name)
        self._rows.add_meetings(rule, name)
        return self._rule_from(first, name, is_list=False)

    def rule(self, name: str) -> Rule:
        """All that was added under this name; or one row, such as "cover[3]" or "row 7"."""
        return rule_named(self._catalog, self._rows, str(name))

    def remove(self, rule: Rules) -> None:
        """Take out a rule, all that has a name, or a list of such. The other rows keep their names."""
        self._rows.remove(rows_to_change(self._catalog, self._rows, rule))
        self._edits += 1

    def soften(self, rule: Rules, weight: ArrayLike = 1, *, once: builtins.bool | None = None) -> None:
        """Make a rule soft, as if `add_soft` had stated it; or give a soft one another weight.

        Unless `once` is given, a hard rule costs per unit of distance, and a soft one counts as it did.
        """
        soften(self._rows, self._catalog, rows_to_change(self._catalog, self._rows, rule), weight, once)
        self._edits += 1

    @property
    def soft_cost(self) -> Expression:
        """What all the soft rules cost together, as an expression."""
        return cost_expression(self._catalog, self._rows, None, "soft_cost")

    def changes_from(self, plan: Hint, over: object = None) -> Expression:
        """How many decisions differ from an earlier result, or from values as `fix` takes them.

        A 0-1 variable, an integer and a choice count 1 each: all that the plan has a value for, or those `over`.
        """
        return Expression._of(self._catalog, changes_from(self._catalog, self._decisions(over), plan))

    def minimize(self, objective: object) -> None:
        """Set the objective. The cost of violated soft rows adds to it, unless it names them."""
        self._set_objectives([self._own(objective)], maximises=False)

    def maximize(self, objective: object) -> None:
        """Set the objective. The cost of violated soft rows is taken from it, unless it names them."""
        self._set_objectives([-self._own(objective)], maximises=True)

    def minimize_in_order(self, *aims: object) -> None:
        """Set aims of which each only breaks the ties of those before it. Negate one to maximise it.

        Soft rows count with the first, unless an aim names them by `soft_cost` or a rule's `cost`.
        """
        if not aims:
            raise InputError("minimize_in_order needs at least one aim")
        self._set_objectives(list(map(self._own, aims)), maximises=False)

    def copy(self) -> Self:
        """A model to change without changing this one. It takes the variables and the rules that this one has now."""
        return copy.copy(self)

    def system(self) -> System:
        """The model as arrays. An objective to maximise is negated there, and of ranked aims it has the first."""
        return self._request().problem().without_guess().system

    def row_name(self, index: builtins.int) -> str:
        """The name of a row of the System."""
        rows, catalog = self._rows, self._catalog
        is_rewritten = rows.rules or rows.meetings or rows.removed or catalog.integers or catalog.graph.charges
        if not is_rewritten and index < rows.count:
            return rows.names[index]
        return self._request().problem().row_name(index)

    def solve(self, **options: Unpack[SolveOptions]) -> Result:
        """Search for the best solution. `SolveOptions` describes the options."""
        checked = check_options(options)
        return solve(lambda: self._request_for(checked), checked)

    def solutions(
        self, over: object = None, *, distance: builtins.int = 1, **options: Unpack[SolveOptions]
    ) -> Iterator[Result]:
        """Yield solutions of which any two differ in `distance` decisions or more, as `changes_from` counts them.

        Only the variables `over` count, by default all. With a cost, each is the best that its own solve can find.
        The last result has no solution: it is INFEASIBLE if there are no more, and UNKNOWN if unsure.
        """
        from .solving.enumeration import solutions
        from .solving.exclusions import Exclusions

        checked, decisions = check_options(options), self._decisions(over)
        yield from solutions(self._request_for(checked, decisions.atoms), Exclusions(decisions, distance), checked)

    def explain(self, time_limit: float = 30, *, fix: GivenValues | None = None) -> Explanation:
        """For an infeasible model: rows that conflict, from which none can be dropped. Rows of a name count as one.

        With `fix` they are rows that cannot hold together with those values.
        """
        from .solving.explanation import explain

        check_options({"time_limit": time_limit})
        return explain(self._request(fix, counts=True), time_limit)

    def lp_bound(self, time_limit: float = 30) -> float | None:
        """The bound that the LP relaxation proves, rounded; infinite if it refutes, None if it did not finish."""
        from .solving.root import lp_bound

        check_options({"time_limit": time_limit})
        return lp_bound(self._request(counts=True).problem().without_guess(), time_limit)

    def residual(self, fix: GivenValues | None = None) -> Model:
        """A new model of what propagation leaves, with these variables fixed. It has the same optimum."""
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
        """A node per variable, by name, and an edge between two that share rows, weighted by how many."""
        atoms = self.variables.indices.tolist() if variables is None else atoms_in(self._catalog, variables)
        problem = self._request(pinned=atoms).problem()
        return interactions(problem, problem.indices_of(atoms))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write an .opb, .wbo, .lp or .mps file, which may end in .gz, .bz2 or .xz."""
        from .formats.writer import write

        write(self._statement(), path)

    def __repr__(self) -> str:
        rows = self._rows.count - len(self._rows.removed)
        return f"<Model with {len(self.variables) + len(self._catalog.integers)} variables and {rows} rows>"

    def __str__(self) -> str:
        return listing(self._statement())

    def __getstate__(self) -> dict[str, Any]:
        """`released.py` reads it."""
        return {name: value for name, value in vars(self).items() if name not in ("_lock", "_kept")}

    def __copy__(self) -> Self:
        clone = object.__new__(type(self))
        with self._lock:
            vars(clone).update(vars(self), _rows=self._rows.copy(), _lock=threading.Lock())
        self._catalog.is_shared = True
        return clone

    def __deepcopy__(self, memo: dict[builtins.int, Any]) -> Self:
        """It differs from `copy` only in what a subclass has added."""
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
        """One that no copy shares, to add variables to."""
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
        return self._request(options.fix, [*pinned, *principals], counts=options.counts_meetings)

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
        """Unless it counts meetings, they are all written out as rows."""
        given = Given(self._catalog, fix or {}, are_fixed=True)
        version, kept = (self._edits, self._rows.count, self._catalog.size, len(self._catalog.integers)), self._kept
        snapshot = kept[1] if kept and kept[0] == version else Snapshot(self._statement(), kept[1] if kept else None)
        self._kept = None if snapshot.statement.is_plain else (version, snapshot)
        integers, counts = tuple(atom for atom in pinned if atom < 0), counts and bool(self._rows.meetings)
        return Request(snapshot, Needs(integers, counts_meetings=counts), given.literals, given.as_conditions())
