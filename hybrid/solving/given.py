"""Values that users give: to fix, to start from, or to try."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ..errors import InputError
from ..modelling import building
from ..modelling.adding import spread
from ..modelling.arrays import ExpressionArray
from ..modelling.axes import lined_up
from ..modelling.catalog import Catalog
from ..modelling.expressions import Expression, Integer, Literal, Term
from ..modelling.reals import number
from ..modelling.rows import GraphRow
from ..modelling.sums import Sum
from ..modelling.valuation import Valuation
from ..modelling.variables import Choice, code_of, named

GivenValues = Mapping[Any, Any]  # from variables, choices, expressions, arrays or names to their values


class Given:
    """Some values, checked and sorted by kind.

    Attributes:
        literals: The codes of the 0-1 variables' true literals.
        integers: The integers' values, by atom.
        conditions: The equalities that the values of other expressions state. A hint has no use for them.
    """

    def __init__(
        self, catalog: Catalog, values: GivenValues, *, are_fixed: bool = False, has_conditions: bool = True
    ) -> None:
        if not isinstance(values, Mapping):
            raise InputError(f"expected a dict from variables to their values, not {values!r}")
        self._catalog, self._are_fixed, self._has_conditions = catalog, are_fixed, has_conditions
        self.literals: list[int] = []
        self.integers: dict[int, int] = {}
        self.conditions: list[GraphRow] = []
        for variable, value in values.items():
            is_named_flag = type(variable) is str and type(value) is int and 0 <= value <= 1
            index = catalog.find(variable) if is_named_flag else None  # nearly all of a large plan, so it is quick
            if index is None or variable in catalog.integers or variable in catalog.derived:
                self._add(variable, value)
            else:
                self.literals.append(2 * index + 1 - value)

    def as_conditions(self) -> tuple[GraphRow, ...]:
        """Return the given values as conditions, but for the literals."""
        graph = self._catalog.graph
        equalities = (building.equals(graph, Sum.of_atom(atom), value) for atom, value in self.integers.items())
        conditions = self._not_implied() if self._catalog.elimination else self.conditions
        return (*map(GraphRow, equalities), *conditions)

    def _not_implied(self) -> Iterator[GraphRow]:
        """Yield the conditions that do not follow from the other given values.

        So a whole plan may be fixed, though its values of a file's continuous columns could not be by themselves.
        """
        graph, variables = self._catalog.graph, {code >> 1: 1 - (code & 1) for code in self.literals}
        integers = {graph[atom].to_text(): value for atom, value in self.integers.items()}
        values = Valuation(graph, variables.__getitem__, integers.__getitem__)
        for condition in self.conditions:
            with suppress(KeyError):  # it depends on something that is not fixed
                if values.holds(condition.code) and not condition.partial:
                    continue
            yield condition

    def _add(self, variable: object, value: Any) -> None:
        catalog = self._catalog
        if isinstance(variable, str) and variable in catalog.derived and not self._are_fixed:
            self._add(Expression._of(catalog, catalog.derived[variable]), value)
            if steps := catalog.steps_of(variable):
                (atom, step), (lower, upper) = steps, catalog.graph.range(steps[0])
                self.integers[atom] = int(min(max(round(number(value, "values") / step), lower), upper))
        elif isinstance(variable, str):
            self._add(named(catalog, variable), value)
        elif isinstance(variable, Choice):
            if value not in variable._axes[0]:
                raise InputError(f"{variable!r} has no option {value!r}")
            self.literals += (code_of(catalog, x) ^ (option != value) for option, x in variable.items())
        elif isinstance(variable, ExpressionArray):
            for part, own in _paired(variable, value):
                self._add(part, own)
        elif isinstance(variable, Integer):
            (atom,) = catalog.adopt(variable._catalog, variable._sum(), variable).atoms
            if not isinstance(whole := number(value, "values"), int) or not variable.lower <= whole <= variable.upper:
                bounds = f"from {variable.lower} to {variable.upper}"
                raise InputError(f"the value of {variable!r} must be a whole number {bounds}, not {value!r}")
            self.integers[atom] = whole
        elif isinstance(variable, Term) and not isinstance(variable, Literal):
            amount = number(value, "values")
            if self._has_conditions:
                self.conditions.append(GraphRow.hard(catalog, variable == amount))
            elif isinstance(variable, Expression):
                catalog.adopt(variable._catalog, variable._sum(), variable)  # this refuses another model's
        elif not isinstance(value, numbers.Real | np.bool_) or value not in (0, 1):
            raise InputError(f"the value of {variable!r} must be 0 or 1, not {value!r}")
        else:
            self.literals.append(code_of(catalog, variable) ^ (not value))


def _paired(array: ExpressionArray, values: Any) -> Iterable[tuple[object, object]]:
    """Pair an array's entries with values that are given by key, or are broadcast."""
    if isinstance(values, Mapping):
        return ((array[key], value) for key, value in values.items())
    return zip(array, spread(lined_up(values, array._axes), array.shape, "values").tolist(), strict=True)
