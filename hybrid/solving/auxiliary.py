"""Variables that only the System has, such as an integer's. Heuristics meet them where they are principals."""

from __future__ import annotations

from ..modelling.catalog import Catalog
from ..modelling.expressions import Literal, Variable


class AuxiliaryVariable(Variable):
    __slots__ = ("_name", "_negation")

    def __init__(self, catalog: Catalog, index: int, name: str) -> None:
        super().__init__(catalog, 2 * index)
        self._name, self._negation = name, _AuxiliaryNegation(self)

    @property
    def name(self) -> str:
        return self._name

    key = name

    def __invert__(self) -> Literal:
        return self._negation

    def __repr__(self) -> str:
        return self._name


class _AuxiliaryNegation(Literal):
    __slots__ = ("_variable",)

    def __init__(self, variable: AuxiliaryVariable) -> None:
        super().__init__(variable._catalog, variable._code + 1)
        self._variable = variable

    def __invert__(self) -> Literal:
        return self._variable

    def __repr__(self) -> str:
        return f"~{self._variable!r}"
