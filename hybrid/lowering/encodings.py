"""Encodes each integer: directly, with a column for each value, if it names something, and else as one column."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..core.arrays import Numbers
from ..core.checkpoints import paced
from ..modelling.nodes import Position, Whole
from ..modelling.statement import HardConstraint
from ..modelling.sums import Sum
from .draft import Draft
from .program import Program
from .tables import Scope, Scopes, Tables
from .uses import Uses


@dataclass(eq=False)
class Decision:
    """A directly encoded integer, or two that are chosen together. Exactly one cell is true for each merged decision.

    Attributes:
        margins: For each integer, a column for each of its values.
        cells: A column for each combination of values. For one integer, that is its margin.
        merged: The integers of the interchangeable decisions that share these columns, its own first.
    """

    values: tuple[Sequence[int], ...]
    margins: tuple[range, ...]
    cells: range
    merged: list[Scope] = field(default_factory=list)

    @property
    def columns(self) -> range:
        return range(self.margins[0].start, self.cells.stop)

    def cells_of(self, side: int, at: int) -> range:
        """Return the cells in which one of two integers has the value at this position."""
        width = len(self.values[1])
        return self.cells[at::width] if side else self.cells[at * width : (at + 1) * width]

    def read(self, columns: Sequence[int]) -> dict[int, int]:
        """Return the integers' values. Merged decisions take the true cells in order; a near miss may lack some."""
        taken = [at for at, value in enumerate(columns[self.cells.start : self.cells.stop]) if value]
        found: dict[int, int] = {}
        for atoms, cell in zip(self.merged, itertools.chain(taken, itertools.repeat(0)), strict=False):
            places = divmod(cell, len(self.values[1])) if len(atoms) > 1 else (cell,)
            found |= {atom: values[at] for atom, values, at in zip(atoms, self.values, places, strict=True)}
        return found

    def write(self, integers: Mapping[int, int]) -> dict[int, int]:
        """Return the values of the columns that these integers' values settle."""
        known = [atoms for atoms in self.merged if all(atom in integers for atom in atoms)]
        columns = dict.fromkeys(self.columns if len(known) == len(self.merged) else (), 0)
        for atoms in known:
            places = [values.index(integers[atom]) for atom, values in zip(atoms, self.values, strict=True)]
            cell = places[0] * len(self.values[1]) + places[1] if len(atoms) > 1 else places[0]
            columns |= {margin[at]: 1 for margin, at in zip(self.margins, places, strict=True)} | {self.cells[cell]: 1}
        return columns


class Encodings:
    """The encodings of the integers that are left to be decided.

    Attributes:
        values: The values that each can take, in order.
        numbers: For each that has just one column, or none: what it is in terms of that.
    """

    def __init__(self, draft: Draft, program: Program, uses: Uses) -> None:
        self._draft, self._program, graph = draft, program, draft.graph
        used = set(draft.atoms) | draft.pinned
        integers = [atom for atom in draft.statement.integers.values() if isinstance(graph[atom], Whole)]
        self.values: dict[int, Sequence[int]] = {}
        for atom in integers:
            lower, upper = map(int, graph.range(atom))
            self.values[atom] = range(lower, (upper if atom in used else lower) + 1)
        self.scopes = uses.scopes
        self._exclude_values(self.scopes, {atom for atom in uses.tabulated if draft.is_open(atom)})
        self.numbers: dict[int, Sum] = {}
        self.decisions: list[Decision] = []
        self._codes: dict[Scope, Sequence[int]] = {}
        self._arrays: dict[int, tuple[Sequence[int], Numbers] | None] = {}
        pair_of = {atom: pair for pair in self._joint(uses) for atom in pair}
        self._chosen_alone: set[int] = set()
        for atom in integers:
            if (atom,) in self._codes:
                continue
            if atom in pair_of or (atom in uses.tabulated and len(self.values[atom]) > 2):
                self._add_decision(pair_of.get(atom, (atom,)))
            else:
                self._add_number(atom)

    @cached_property
    def decision_of(self) -> dict[int, Decision]:
        """Each integer's decision. It must not be read before the interchangeable ones are merged."""
        return {atom: decision for decision in self.decisions for atoms in decision.merged for atom in atoms}

    def is_choice(self, unknown: int) -> bool:
        """Whether an unknown is a choice of its own in the System: not one of two that are chosen together."""
        return unknown in self._chosen_alone or isinstance(self._draft.graph.node(unknown), Position)

    def values_of(self, unknown: int) -> Sequence[int]:
        """Return the values of a 0-1 variable, an integer or a choice."""
        return self.values.get(unknown) or range(int(self._draft.graph.range(unknown)[1]) + 1)

    def codes(self, scope: Scope | None) -> Sequence[int] | None:
        """Return a literal for each entry of a table on these unknowns, if there are such. Just one of them is true."""
        if scope is None or len(scope) != 1 or scope[0] in self.values:
            return self._codes.get(scope or ())
        if scope not in self._codes:
            node = self._draft.graph.node(scope[0])
            own = [2 * index for index in node.atoms] if node is not None else [2 * scope[0] + 1, 2 * scope[0]]
            self._codes[scope] = own
        return self._codes[scope]

    def aligned_literals(self, one: int, other: int) -> tuple[Numbers, Numbers] | None:
        """Return the literals of two unknowns value by value, if they have the same values."""
        for atom in itertools.filterfalse(self._arrays.__contains__, (one, other)):
            codes = self.codes((atom,)) if self.scopes.of_atom(atom) == (atom,) else None
            self._arrays[atom] = None if codes is None else (self.values_of(atom), np.array(codes, np.int64))
        own, theirs = self._arrays[one], self._arrays[other]
        return (own[1], theirs[1]) if own and theirs and own[0] == theirs[0] else None

    def _exclude_values(self, scopes: Scopes, open_integers: set[int]) -> None:
        """Apply each constraint on just one of these integers to its domain, so that it needs no row."""
        draft = self._draft
        tables, left = Tables(draft.graph, scopes, self.values_of), dict[int, Sequence[int]]()
        constraints: list[HardConstraint] = []
        for constraint in paced(draft.constraints):
            atom = scopes.only_unknown(constraint.code >> 1)
            if atom is not None and atom in open_integers:
                holds = set(itertools.compress(self.values[atom], tables.of(Sum.of_code(constraint.code), (atom,))))
                if kept := [value for value in left.get(atom, self.values[atom]) if value in holds]:
                    left[atom] = kept
                    draft.reasons[atom].add(constraint.origin)
                    continue
            constraints.append(constraint)
        draft.constraints = constraints
        self.values |= left
        for atom, values in left.items():
            draft.graph.narrow(atom, values[0], values[-1])
        if any(len(values) == 1 for values in left.values()):  # it is no unknown any more
            self.scopes = Scopes(draft.graph)
        if left:
            draft.refresh_ranges()

    def _joint(self, uses: Uses) -> list[Scope]:
        """Return the pairs of integers to encode together. Where tables are handed over, those stand for them."""
        return [] if self._draft.hands_over else uses.joint(lambda atom: len(self.values[atom]))

    def _add_decision(self, atoms: Scope) -> None:
        names, values = [self._name(atom) for atom in atoms], tuple(self.values[atom] for atom in atoms)
        labels = [[f"{name}={value}" for value in own] for name, own in zip(names, values, strict=True)]
        margins = tuple(self._program.add_columns(own, None) for own in labels)
        cells = self._program.add_columns(map(",".join, itertools.product(*labels)), None) if atoms[1:] else margins[0]
        self._chosen_alone.update(() if atoms[1:] else atoms)
        self.decisions.append(Decision(values, margins, cells, [atoms]))
        for scope, columns in ((atoms, cells), *(((atom,), own) for atom, own in zip(atoms, margins, strict=True))):
            self._codes[scope] = range(2 * columns.start, 2 * columns.stop, 2)

    def _add_number(self, atom: int) -> None:
        """Give an integer one column. It must have all the values from its first to its last, or just those two."""
        first, last = self.values[atom][0], self.values[atom][-1]
        is_pair = first != last and self.values[atom][1] == last
        if first == last:
            self.numbers[atom] = Sum((), first)
            return
        (column,) = self._program.add_columns([self._name(atom)], None, 1 if is_pair else last - first)
        self.numbers[atom] = Sum(((column, last - first if is_pair else 1),), first)
        if is_pair:
            self._codes[atom,] = [2 * column + 1, 2 * column]

    def _name(self, atom: int) -> str:
        return self._draft.graph[atom].to_text()
