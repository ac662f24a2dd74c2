"""The way between a model's values and its System's, in both directions."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import UNSET, Partial, Values
from ..modelling.reals import Terms
from ..modelling.statement import Point
from ..modelling.valuation import Valuation
from .digits import Digits
from .draft import Draft
from .encodings import Encodings
from .program import Program


@dataclass(frozen=True)
class Auxiliaries:
    """The System's variables beyond the user's 0-1 ones."""

    draft: Draft
    program: Program
    encodings: Encodings
    digits: Digits

    def read(self, values: Values) -> Point:
        statement, columns = self.draft.statement, self.digits.read(values)
        decided = {
            atom: int(number.constant + sum(factor * columns[column] for column, factor in number.terms))
            for atom, number in self.encodings.numbers.items()
        }
        for decision in self.encodings.decisions:
            decided |= decision.read(columns)
        valuation = self._valuation(values, decided)
        integers = statement.integers.items()
        own = {name: decided[atom] if atom in decided else int(valuation[atom]) for name, atom in integers}
        return Point(values[: statement.size], own)

    def write(self, variables: Partial, integers: Mapping[int, int]) -> Partial:
        """Return the System's values as far as these settle them. An integer takes its nearest remaining value."""
        domains = self.encodings.values
        decided = {atom: _nearest(domains[atom], value) for atom, value in integers.items() if atom in domains}
        decided |= {atom: values[0] for atom, values in domains.items() if values[0] == values[-1]}
        columns = self._columns(decided)
        if len(decided) == len(domains) and (np.delete(variables, self.draft.statement.catalog.vacant) != UNSET).all():
            valuation = self._valuation(variables, decided)
            for first, meaning in self.program.meanings:
                columns.update(enumerate(map(int, meaning(valuation)), first))
        codes = np.array([code for own in columns.items() for code in self.digits.literals(*own)], np.int64)
        values = np.concatenate([variables, np.full(self.digits.count - len(variables), UNSET, np.int8)])
        values[codes >> 1] = 1 - (codes & 1)
        return values

    def encode(self, point: Point) -> Values:
        integers = {atom: point.integers[name] for name, atom in self.draft.statement.integers.items()}
        return self.write(point.variables.astype(np.int8), integers).clip(0).astype(np.uint8)

    def literals(self, atom: int, value: int) -> list[int]:
        """Return the literals that give a pinned integer this value, or the nearest that it still has."""
        value = _nearest(self.encodings.values[atom], value)
        return [code for own in self._columns({atom: value}).items() for code in self.digits.literals(*own)]

    def variables(self, atom: int) -> list[int]:
        """Return the System's variables of a pinned integer."""
        return [code >> 1 for code in self.literals(atom, self.encodings.values[atom][0])]

    def canonical_encoding(self, atom: int) -> list[Terms]:
        """Return sums that are all not negative for just one encoding of each value of a pinned integer."""
        number = self.encodings.numbers.get(atom)
        return [self.digits.canonical_encoding(column) for column in number.atoms] if number else []

    def _columns(self, decided: Mapping[int, int]) -> dict[int, int]:
        columns: dict[int, int] = {}
        for atom in decided.keys() & self.encodings.numbers.keys():
            terms, first = self.encodings.numbers[atom]
            columns |= {column: int((decided[atom] - first) // step) for column, step in terms}
        for decision in dict.fromkeys(filter(None, map(self.encodings.decision_of.get, decided))):
            columns |= decision.write(decided)
        return columns

    def _valuation(self, variables: Values | Partial, decided: Mapping[int, int]) -> Valuation:
        atom_of = self.draft.statement.integers
        return Valuation(self.draft.graph, variables.item, lambda name: decided[atom_of[name]])


def _nearest(values: Sequence[int], value: int) -> int:
    if isinstance(values, range):
        return min(max(value, values[0]), values[-1])
    return values[min(bisect_left(values, value), len(values) - 1)]
