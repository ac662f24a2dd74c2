"""The handle by which a model's rows are removed, softened and priced."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..errors import InputError, UnsupportedError
from . import building
from .catalog import Catalog
from .charges import cost_of
from .expressions import Expression
from .rows import RowStore


class Rule:
    """A handle on what one call of `add`, `add_soft` or `add_rows` has stated. Copies of its model accept it too."""

    __slots__ = ("_catalog", "_name", "_numbers", "_store")

    def __init__(self, catalog: Catalog, store: RowStore, numbers: Sequence[int], name: str | None) -> None:
        self._catalog, self._store, self._numbers, self._name = catalog, store, numbers, name

    @property
    def name(self) -> str | None:
        """The name that it was given. Otherwise it is that of its row, or None if it has several rows."""
        return self._name or (self._store.names[self._numbers[0]] if len(self._numbers) == 1 else None)

    @property
    def cost(self) -> Expression:
        """What it costs at its present weight, as an expression. That is 0 unless it is soft."""
        return cost_expression(self._catalog, self._store, self._numbers, f"cost({self.name or self})")

    def __repr__(self) -> str:
        return f"<Rule {self.name!r}>" if self.name else f"<Rule of {len(self._numbers)} rows>"


def cost_expression(catalog: Catalog, store: RowStore, rows: Sequence[int] | None, name: str) -> Expression:
    """Return what these soft rows cost as an expression, or what all do if none are named."""
    total = cost_of(catalog.graph, store, store.soft.tolist() if rows is None else rows)
    return Expression._of(catalog, building.charge(catalog.graph, total, rows, store.lineage_of(rows or ()), name))


def rule_named(catalog: Catalog, store: RowStore, name: str) -> Rule:
    numbers = store.names.find(name, store.count)
    if numbers is None:
        import difflib  # only a mistake pays for it

        similar = difflib.get_close_matches(name, set(store.names.stems()), 1)
        raise InputError(f"the model has no rule named {name!r}" + "".join(f"; it has {own!r}" for own in similar))
    return Rule(catalog, store, tuple(numbers), name)


def rows_to_change(catalog: Catalog, store: RowStore, rules: object) -> list[int]:
    """Return the rows that are left of a handle, a name, or any collection of them."""
    if isinstance(rules, Iterable) and not isinstance(rules, str | bytes):
        return list(dict.fromkeys(row for rule in rules for row in rows_to_change(catalog, store, rule)))
    if isinstance(rules, str):
        _require_changeable(catalog, [rules])  # nothing may be left of such a row
    rule = rule_named(catalog, store, rules) if isinstance(rules, str) else rules
    if not isinstance(rule, Rule):
        raise InputError(f"expected a rule, as `add` returns it, or a rule's name, not {rule!r}")
    numbers = rule._numbers
    if rule._catalog.token != catalog.token or not store.has_rows_of(rule._store.lineage_of(numbers), numbers):
        raise InputError(f"{rule!r} belongs to another model")
    left = [row for row in numbers if row not in store.removed]
    if numbers and not left:
        raise InputError(f"{rule!r} has been removed")
    for row in store.of_choices.intersection(left):
        raise InputError(f"{store.names[row]!r} is what makes a choice; to leave one open, give it an option for that")
    _require_changeable(catalog, map(store.names.__getitem__, left))
    return left


def _require_changeable(catalog: Catalog, names: Iterable[str]) -> None:
    if catalog.elimination is None:
        return
    for name in names:
        if column := catalog.elimination.column_defined_by.get(name):
            raise UnsupportedError(f"{name!r} settled {column} as the file was read; to change that row, edit the file")


def require_own_costs(catalog: Catalog, store: RowStore, objective: Expression) -> None:
    for charge in catalog.graph.charges_below(atom for atom, _ in objective._own_terms()):
        if not store.has_rows_of(charge.lineage, charge.rows or ()):
            raise InputError(f"{charge.name} belongs to another model")
