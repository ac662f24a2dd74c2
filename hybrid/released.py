"""Opens what earlier releases pickled. No other file knows how they stored things.

005d431 had only 0-1 variables. 0c20f9b numbered hidden ones among them: the digits of integers and of maxima, and
a variable for each condition that was counted. Each of those is a function of what the user wrote, and becomes that
function here. Its index stays vacant, so that the user's variables keep theirs. All of them, and 2abb7d6 too, stored
floats as they were typed, and those are read here.
"""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from fractions import Fraction
from types import ModuleType
from typing import Any, TypeVar

from .core.settings import Wsat
from .model import Model
from .modelling import adding, building, expressions
from .modelling.arrays import ExpressionArray
from .modelling.catalog import Catalog, one_catalog
from .modelling.cells import Cells
from .modelling.expressions import Constraint, Expression, Integer, Literal
from .modelling.graph import Graph
from .modelling.nodes import Compare, GraphNode, Whole
from .modelling.reals import Number, Terms, read
from .modelling.row_names import KeyedNames, RowNames
from .modelling.rows import Between, RealRow, RowStore
from .modelling.sums import Sum
from .result import Assignment, PluginError, Result
from .solving.heuristics.builtin import Order
from .solving.heuristics.node import Outcome, Verdict
from .solving.plugin import Answer

State = Any  # as pickle has it: a dict, or None and a dict of slots
Kind = TypeVar("Kind")


class _Helper:
    """Some consecutive hidden variables."""

    variables: range
    catalog: Catalog
    name: str
    lower: int
    upper: int
    sizes: list[int]  # of a number's digits

    def __setstate__(self, state: State) -> None:
        vars(self).update(state)
        _translate_once_whole(self.catalog)


class _HelperMeanings:
    """The meaning of a catalog's hidden variables. It comes from the keys that they were filed under."""

    def __init__(self, catalog: Catalog, helpers: list[_Helper], keys: dict[int, Any]) -> None:
        self._catalog, self._graph = catalog, catalog.graph
        self.numbers: dict[int, tuple[_Helper, Sum]] = {}  # by digit
        self._flags: dict[int, Sum] = {}
        for helper in helpers:
            key, kind = keys.get(id(helper), ()), type(helper).__name__
            if kind == "FreeNumber":
                atom = self._graph.add(Whole((), helper.name, helper.lower, helper.upper))
                catalog.integers[helper.name] = atom
                self.numbers |= dict.fromkeys(helper.variables, (helper, Sum.of_atom(atom)))
            elif kind == "Maximum":
                greatest = building.greatest(self._graph, [self.sum(own[:-1], own[-1]) for own in key[1:]])
                self.numbers |= dict.fromkeys(helper.variables[: len(helper.sizes)], (helper, greatest))
            elif kind == "OneHot":
                number, total = self.numbers[key]
                codes = (building.equals(self._graph, total, value) for value in itertools.count(number.lower))
                self._flags |= zip(helper.variables, map(Sum.of_code, codes), strict=False)
            else:
                holds = self._agreement(key) if kind == "Agreement" else self._holds(key[:-1], key[-1])
                self._flags[helper.variables[0]] = Sum.of_code(holds)
            catalog.vacant += helper.variables

    def __reduce__(self) -> tuple[Any, ...]:
        """What is pickled again has been translated, so this becomes None."""
        return type(None), ()

    def is_needed(self, terms: Iterable[tuple[int, Number]]) -> bool:
        return any(index in self.numbers or index in self._flags for index, _ in terms)

    def sum(self, terms: Iterable[tuple[int, Number]], constant: Number = 0) -> Sum:
        factors = dict(Sum.of(list(terms)).terms)
        parts: list[tuple[Number, Sum]] = []
        for index, factor in factors.items():
            if index not in self.numbers:
                parts.append((factor, self._flags.get(index, Sum.of_atom(index))))
                continue
            number, total = self.numbers[index]
            unit = factors.get(number.variables[0], 0)
            digits = zip(number.variables, number.sizes, strict=False)
            if any(read(factors.get(digit, 0)) != read(unit * size) for digit, size in digits):  # it was rounded
                parts.append((factor, self._digit(number, total, index - number.variables[0])))
            elif index == number.variables[0]:
                parts.append((read(unit), total.shifted(-number.lower)))
        return Sum.weighted(parts, constant)

    def _digit(self, number: _Helper, total: Sum, place: int) -> Sum:
        rest = total.shifted(-number.lower)
        last = Sum.of_code(building.condition(self._graph, rest.shifted(-sum(number.sizes[:-1])), ">"))
        if place == len(number.sizes) - 1:
            return last
        return building.remainder(
            self._graph, building.quotient(self._graph, rest.plus(last, -number.sizes[-1]), 1 << place), 2
        )

    def _holds(self, terms: Terms, constant: Number) -> int:
        return building.condition(self._graph, self.sum(terms, constant), ">=")

    def _agreement(self, sides: frozenset[tuple[tuple[Any, ...], ...]]) -> int:
        """Each side has a term for each of its values. A negated one was filed without its constant."""
        cases = [
            {value: self.sum(terms, sum(factor < 0 for _, factor in terms)) for value, *terms in side} for side in sides
        ]
        return _same(self._catalog, cases[0], cases[-1])


def _same(catalog: Catalog, one: dict[Hashable, Sum], other: dict[Hashable, Sum]) -> int:
    graph = catalog.graph
    both = ((one[value], other[value]) for value in one if value in other)
    codes = ([building.condition(graph, case.shifted(-1), ">=") for case in cases] for cases in both)
    return building.any_of(graph, (building.all_of(graph, own) for own in codes))


def _opens(kind: type[Kind]) -> Callable[[Callable[[Kind, dict[str, Any]], None]], None]:
    """Has a function finish the unpickling of a class. It gets the stored fields, and sets them itself."""

    def install(finish: Callable[[Kind, dict[str, Any]], None]) -> None:
        def __setstate__(self: Kind, state: State) -> None:
            finish(self, {**(state[0] or {}), **state[1]} if isinstance(state, tuple) else dict(state))

        kind.__setstate__ = __setstate__  # type: ignore[attr-defined]

    return install


def _fill(thing: object, fields: dict[str, Any]) -> None:
    for name, value in fields.items():
        setattr(thing, name, value)


def _with_floats_read(stored: Any) -> Any:
    """Read the floats in a number, or in any nesting of tuples and lists."""
    if isinstance(stored, tuple | list):
        parts = map(_with_floats_read, stored)
        return getattr(type(stored), "_make", type(stored))(parts)
    return read(stored)


def _translation(catalog: Catalog | None) -> _HelperMeanings | None:
    """Return the meanings of a catalog's helpers, which only one that has just come from 0c20f9b has."""
    return getattr(catalog, "_translation", None)


@_opens(Catalog)
def _catalog(catalog: Catalog, fields: dict[str, Any]) -> None:
    if "graph" not in fields:
        integers, literals = fields.pop("integers", {}), fields.pop("_literals")
        keys = {id(helper): key for key, helper in fields.pop("_known_helpers", {}).items()}
        fields = {name: value for name, value in fields.items() if name not in ("helper_of", "digits")}
        waiting = fields.pop("helpers", []), keys, integers
        fields = vars(Catalog()) | fields | {"handles": literals} | ({"_waiting": waiting} if waiting[0] else {})
    if "derived" in fields:
        fields["derived"] = {name: _with_floats_read(own) for name, own in fields["derived"].items()}
    _fill(catalog, fields)
    _translate_once_whole(catalog)


@_opens(Graph)
def _graph(graph: Graph, fields: dict[str, Any]) -> None:
    if "partial" in fields:
        _fill(graph, fields)
        return
    Graph.__init__(graph)
    graph._entries = fields["_entries"]
    for node in fields["_nodes"][1:]:
        graph.append(_compared_again(graph, node))


def _compared_again(graph: Graph, node: GraphNode) -> GraphNode:
    """2abb7d6 took a large constant for the binary fraction that its float is, and allowed it no round-off."""
    if not isinstance(node, Compare) or node.difference.has_whole_numbers:
        return node
    terms, constant = node.difference
    was_float = isinstance(constant, Fraction) and constant == float(constant)
    difference = _with_floats_read(Sum(terms, float(constant) if was_float else constant))
    return replace(node, operands=building.surpluses(graph, difference, node.relation), difference=difference)


def _translate_once_whole(catalog: Catalog) -> None:
    """Translate the helpers once all have their fields. One whose integer was pickled first gets them last."""
    if "_waiting" not in vars(catalog) or not all(map(vars, vars(catalog)["_waiting"][0])):
        return
    helpers, keys, integers = vars(catalog).pop("_waiting")
    vars(catalog)["_translation"] = _HelperMeanings(catalog, helpers, keys)
    for index in catalog.vacant:
        for code in (2 * index, 2 * index + 1):
            if getattr(literal := catalog.handles.pop(code, None), "_terms", None) is not None:
                _restate(literal)
    for name, integer in integers.items():
        Integer.__init__(integer, catalog, catalog.integers[name])
        catalog.handles[2 * catalog.integers[name]] = integer


def _restate(expression: Any) -> None:
    translation = _translation(expression._catalog)
    if translation and translation.is_needed(expression._own_terms()):
        total = translation.sum(expression._own_terms(), expression._constant)
        Expression.__init__(expression, expression._catalog, list(total.terms), total.constant)
        if isinstance(expression, Literal):
            object.__setattr__(expression, "__class__", _FormerLiteral)


class _FormerLiteral(Expression):
    __slots__ = ("_code",)


@_opens(Expression)
def _expression(expression: Expression, fields: dict[str, Any]) -> None:
    if "_number" not in fields:  # an integer is set up by its catalog
        _fill(expression, fields)
        if any(type(factor) is float for _, factor in expression._own_terms()):
            expression._terms = _with_floats_read(expression._own_terms())
        expression._constant = read(expression._constant)
        _restate(expression)


@_opens(Constraint)
def _constraint(constraint: Constraint, fields: dict[str, Any]) -> None:
    if isinstance(constraint, expressions.Holds):
        constraint._partial = ()
    if isinstance(constraint, expressions.Connective) and "_parts" in fields:
        expressions.Connective.__init__(constraint, fields.pop("_parts"))
        _fill(constraint, fields)
    elif "_catalog" in fields:
        _fill(constraint, fields)
    elif "_term" in fields:
        holds = expressions.condition_of(fields["_term"] >= 1)
        _fill(constraint, {"_catalog": holds._catalog, "_known": holds._code(), "_sides": None})
    elif "_one" in fields:
        sides = [
            {value: expressions.require_expression(term) for value, term in fields[name].items()}
            for name in ("_one", "_other")
        ]
        catalog = one_catalog(term._catalog for side in sides for term in side.values()) or Catalog()
        code = _same(catalog, *({value: term._sum() for value, term in side.items()} for side in sides))
        (left, right), negated = fields["_names"], fields["_negated"]
        spelled = left, "!=" if negated else "==", right
        _fill(constraint, {"_catalog": catalog if catalog.size else None, "_known": code ^ negated, "_sides": spelled})
    else:
        difference = fields.pop("_difference")
        _fill(constraint, fields | {"_catalog": difference._catalog})


@_opens(ExpressionArray)
def _array(array: ExpressionArray, fields: dict[str, Any]) -> None:
    _fill(array, fields)
    translation = _translation(fields.get("_catalog"))
    if translation and "_stored" in fields:
        cells, constants = array._stored, array._stored.constant.tolist()
        sums = [translation.sum(cells.terms(at), read(constant)) for at, constant in enumerate(constants)]
        array._stored = Cells.of_sums([list(own.terms) for own in sums], [own.constant for own in sums])


@_opens(Assignment)
def _assignment(assignment: Assignment, fields: dict[str, Any]) -> None:
    if "_integers" not in fields:
        catalog, values = fields["_catalog"], fields["_values"]
        translation = _translation(catalog)
        numbers = {id(number): number for number, _ in translation.numbers.values()} if translation else {}
        fields["_integers"] = {name: catalog.graph[atom].lower for name, atom in catalog.integers.items()}
        for number in numbers.values():
            if type(number).__name__ == "FreeNumber" and number.variables.stop <= len(values):
                fields["_integers"][number.name] += sum(itertools.compress(number.sizes, values[number.variables]))
            elif type(number).__name__ == "FreeNumber":
                del fields["_integers"][number.name]
        fields["_spelled"] = values
    _fill(assignment, fields)


@_opens(Result)
def _result(result: Result, fields: dict[str, Any]) -> None:
    vars(result).update({"objectives": () if fields["objective"] is None else (fields["objective"],)} | fields)


@_opens(RowStore)
def _rows(store: RowStore, fields: dict[str, Any]) -> None:
    _fill(store, vars(RowStore()) | fields)
    for row, real in store.real_costs.items():
        if any(type(own) is float for own in (*real[1:3], *(factor for _, factor in real.terms))):
            store.rounded[row] = real  # it may be on a grid, and only hard rows were noted as such
    store.rules |= {row: _with_floats_read(rule) for row, rule in store.rules.items() if rule.weight}
    for notes in (store.real_costs, store.rounded, store.meetings, store.written, store.split):
        notes.update({row: _with_floats_read(note) for row, note in notes.items()})
    store.part_ways()


@_opens(RowNames)
def _names(names: RowNames, fields: dict[str, Any]) -> None:
    _fill(names, vars(RowNames()) | fields)


@_opens(Model)
def _model(model: Model, fields: dict[str, Any]) -> None:
    scale = fields.pop("_scale", 1)  # 005d431 stored a decimal objective multiplied out
    Model.__init__(model)
    _fill(model, fields)
    if model._objective is not None and scale != 1:
        model._objective /= scale
    if translation := _translation(model._catalog):
        model._rows = _restated_rows(model, translation)
    if "_later_aims" not in fields:
        _find_choices(model._catalog, model._rows)


def _find_choices(catalog: Catalog, store: RowStore) -> None:
    """The releases marked them only by the names of their rows."""
    names = {f"choose one {name}" for name, _ in catalog._arrays}
    for row, (_, name, _) in zip(store.names._firsts, store.names._families, strict=True):
        if isinstance(name, str) and name in names and store.row(row)[1:] == (1, 1, 0):
            store.of_choices.add(row)


def _restated_rows(model: Model, translation: _HelperMeanings) -> RowStore:
    old, new = model._rows, RowStore()
    for row, once in enumerate(old.joined().once.tolist()):
        terms, lower, upper, weight = old.row(row)
        cost = adding.Cost(weight, once) if weight else None
        adding.add_between(new, model._catalog, Between(translation.sum(terms), lower, upper), cost, None)
    new.names = old.names
    return new


def _provide(module: str, **names: object) -> None:
    """Make these names importable from a module of the package that is gone, or has lost them."""
    full_name = f"{__package__}.{module}"
    vars(sys.modules.setdefault(full_name, ModuleType(full_name))).update(names)


_provide(
    "modelling.helpers",
    **{name: type(name, (_Helper,), {}) for name in ("FreeNumber", "OneHot", "Maximum", "Indicator", "Agreement")},
)
_provide("modelling.integers", Integer=Integer)
_provide("modelling.expressions", All=expressions.Conjunction, AnyOf=expressions.Disjunction)
_provide(
    "modelling.constraints",
    Same=expressions.Holds,
    **{name: getattr(expressions, name) for name in ("Comparison", "Holds", "All", "AnyOf", "Implication")},
)
_provide("modelling.rows", RealCost=RealRow, KeyedNames=KeyedNames, RowNames=RowNames)
_provide("errors", PluginError=PluginError)
_provide("heuristics")
_provide("heuristics.builtin", Order=Order)
_provide("heuristics.node", Outcome=Outcome, Verdict=Verdict)
_provide("settings", Wsat=Wsat)
_provide("stage_two", Answer=Answer)
