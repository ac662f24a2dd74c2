"""Detects symmetry: the variables that can change places, such as colours, bins and identical boats."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ...core.arrays import Indices, Numbers, ranges, scrambled, segment_sums
from ...core.checkpoints import checkpoint
from ...core.form import NormalForm

SPREAD_ROUNDS = 6  # how many rows away from the two a swap may still move variables
MATCH_ROUNDS = 2
CLASSES_TRIED = 3  # the latest classes that a variable is tried against
WORK = 25  # passes over the form, after which the remaining candidates count as unlike
LEAST_WORK, MOST_WORK = 2_000_000, 8_000_000  # entries; the latter take over half a second, and nothing can stop them
BITS = 21  # a row, a literal and a coefficient's rank share 64 bits; a form too large for that would take too long
TRY_TICKS = 20_000  # numpy's part of one try


class Swap(NamedTuple):
    """A symmetry: to exchange each variable of `one` with its partner in `other` changes neither rows nor cost."""

    one: Indices
    other: Indices


class SymmetryClass(NamedTuple):
    """Interchangeable variables, and the swap of each with the next."""

    variables: list[int]
    swaps: list[Swap]


def symmetry_classes(form: NormalForm, candidates: Indices) -> list[SymmetryClass]:
    """Return the classes of interchangeable candidates. Hashes suggest each swap, and a comparison confirms it.

    It compares rows alone, and so finds none in a form that has further constraints.
    """
    if len(candidates) < 2 or form.has_unwritten or max(form.size, form.variables) >= 2**BITS:
        return []
    finder = _Finder(form)
    kinds: dict[int, list[SymmetryClass]] = defaultdict(list)
    for variable in candidates.tolist():
        checkpoint(form.size)
        classes = kinds[finder.kind[variable]]
        for orbit in classes[: -CLASSES_TRIED - 1 : -1] if finder.work > 0 else ():
            if swap := finder.swap(orbit.variables[-1], variable):
                orbit.variables.append(variable)
                orbit.swaps.append(swap)
                break
        else:
            classes.append(SymmetryClass([variable], []))
    return [orbit for classes in kinds.values() for orbit in classes if orbit.swaps]


class _Finder:
    def __init__(self, form: NormalForm) -> None:
        self._form = form
        self.work = min(max(WORK * form.size, LEAST_WORK), MOST_WORK)
        self._row_kind = scrambled(scrambled(scrambled(form.degree) + form.weight) + 2 * form.length + form.once)
        columns = form.columns
        by_literal = segment_sums(scrambled(self._row_kind[columns.row] + columns.coefficient), columns.start)
        by_literal = scrambled(by_literal + form.cost)
        self.kind = scrambled(by_literal[0::2]) + by_literal[1::2]

    def swap(self, one: int, other: int) -> Swap | None:
        """Find a symmetry that exchanges two variables, or return None.

        The two get opposite charges, which spread along the rows. A swap negates the charges, so it moves just the
        variables that have one.
        """
        form = self._form
        charge = np.zeros(form.variables, np.int64)
        charge[[one, other]] = _odd(np.array([1, -1]))
        moved = np.array([one, other])
        for _ in range(SPREAD_ROUNDS):
            rows, start, entries = self._rows_of(moved)
            variable, length = form.literal[entries] >> 1, np.diff(start)
            role = scrambled(self.kind[variable] + 2 * form.coefficient[entries] + (form.literal[entries] & 1)) | 1
            row_charge = _odd(segment_sums(charge[variable] * role, start) * (self._row_kind[rows] | 1))
            np.add.at(charge, variable, np.repeat(row_charge, length) * role)
            charge, count = _odd(charge), len(moved)
            moved = np.flatnonzero(charge)
            self.work -= TRY_TICKS + len(entries)
            if np.count_nonzero(charge > 0) != np.count_nonzero(charge < 0) or charge[one] != -charge[other]:
                return None
            if len(moved) == count:
                break
        else:
            return None
        # What stays in place tells apart the moved variables that the charges do not.
        label = np.where(charge, np.abs(charge), scrambled(np.arange(form.variables)))
        for _ in range(MATCH_ROUNDS):
            row_label = np.where(row_charge, segment_sums(scrambled(label[variable] + role), start), rows)
            heard = np.zeros_like(label)
            np.add.at(heard, variable, scrambled(np.repeat(row_label, length) + role))
            label[moved] = scrambled(label[moved] + heard[moved])
        sides = (moved[np.sign(charge[moved]) == sign] for sign in np.sign(charge[[one, other]]))
        left, right = (side[np.argsort(label[side], kind="stable")].astype(np.int32) for side in sides)
        swap = Swap(left, right)
        return swap if other in right[left == one] and self._holds(swap, rows, start, entries) else None

    def _rows_of(self, variables: Numbers) -> tuple[Numbers, Numbers, Numbers]:
        form, first = self._form, self._form.columns.start[2 * variables]
        touched = np.zeros(form.rows, np.bool_)
        touched[form.columns.row[ranges(first, form.columns.start[2 * variables + 2] - first)]] = True
        rows = np.flatnonzero(touched)
        length = form.start[rows + 1] - form.start[rows]
        return rows, np.concatenate([[0], np.cumsum(length)]), ranges(form.start[rows], length)

    def _holds(self, swap: Swap, rows: Numbers, start: Numbers, entries: Numbers) -> bool:
        form, cost = self._form, self._form.cost.reshape(-1, 2)
        image = np.arange(form.variables)
        image[swap.one], image[swap.other] = swap.other, swap.one
        literal, coefficient, length = form.literal[entries], form.coefficient[entries], np.diff(start)
        size_rank, descriptions = np.searchsorted(np.unique(coefficient), coefficient), []
        for literals in (literal, 2 * image[literal >> 1] + (literal & 1)):
            order = np.argsort(segment_sums(scrambled(scrambled(literals) + coefficient), start) + self._row_kind[rows])
            rank = np.empty_like(order)
            rank[order] = np.arange(len(order))
            terms = np.sort((np.repeat(rank, length) << BITS + 1 | literals) << BITS | size_rank)
            sides = (field[rows[order]] for field in (form.degree, form.weight, form.once))
            descriptions.append([length[order], *sides, terms])
        return bool((cost[swap.one] == cost[swap.other]).all()) and all(map(np.array_equal, *descriptions))


def _odd(numbers: Numbers) -> Numbers:
    """A hash that keeps 0, and gives opposite numbers opposite hashes."""
    return scrambled(numbers) - scrambled(-numbers)
