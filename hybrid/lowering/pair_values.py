"""A flag for each value of an item on two unknowns, such as a room at an hour, with its clauses made as arrays."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ..core.arrays import Numbers
from ..modelling.reals import Number
from ..modelling.sums import Sum
from ..modelling.valuation import Valuation
from .encodings import Encodings
from .pair_tables import PairTable
from .program import Conflicts, Program
from .tables import Scope


class PairValues:
    """The flags of one item.

    Attributes:
        codes: The flag of each value.
    """

    def __init__(self, program: Program, encodings: Encodings, item: Sum, pair: Scope, table: PairTable) -> None:
        self._program, self._origin = program, pair[0]
        self._one, self._other = (np.array(encodings.codes((unknown,)), np.int64) for unknown in pair)
        places = table.places
        reached = np.flatnonzero(np.bincount(places.ravel())).tolist()
        entries = list(map(table.cells.__getitem__, reached))
        values = list(dict.fromkeys(entries))

        def meaning(valuation: Valuation) -> list[bool]:
            taken = valuation.of(item)
            return [value == taken for value in values]

        columns = program.add_columns(["holds"] * len(values), meaning)
        self.codes: dict[Number, int] = dict(zip(values, range(2 * columns.start, 2 * columns.stop, 2), strict=True))
        flag_of_cell = np.zeros(len(table.cells), np.int64)
        flag_of_cell[reached] = list(map(self.codes.__getitem__, entries))
        self._flags: Numbers = flag_of_cell[places]

    def raise_where_taken(self) -> None:
        """Add the clauses that make the flag of the item's value true."""
        one, other = self._one.repeat(len(self._other)), np.tile(self._other, len(self._one))
        self._program.conflicts.append(Conflicts(one, other, self._flags.ravel(), self._origin))

    def lower_elsewhere(self) -> None:
        """Add the clauses that make all other flags false: each needs a line that has it, and its place there."""
        supports: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        others = self._other.tolist()
        for own, line in zip(self._one.tolist(), self._flags.tolist(), strict=True):
            for other, flag in zip(others, line, strict=True):
                supports[flag][own].append(other)
        for flag, lines in supports.items():
            self._program.add_clause([flag ^ 1, *lines], self._origin)
            for own, places in lines.items():
                elsewhere = [own ^ 1] if len(lines) > 1 else []
                self._program.add_clause([flag ^ 1, *elsewhere, *places], self._origin)
