"""Sorts a form's variables into choices, whole numbers and dependent variables, for local search and presolve."""

from collections.abc import Iterator
from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstFlags, ConstInts, ConstLongs, Doubles, Flags, Ints, Long, Longs
from numpy.typing import NDArray

from ...core.arrays import Indices, Mask, Numbers, Values, scrambled
from ...core.form import NormalForm
from .cache import once_per_form
from .choices import at_most_one_rows, optional_choices
from .numbers import find_numbers

MAX_LAYERS = 8  # of dependents that follow dependents; deeper ones are searched
NONE = cython.declare(cython.int, -1)


class Roles(NamedTuple):
    """The role of each variable in local search: an option of a choice, a digit of a number, or a dependent variable.

    A *unit* is a variable, or a number's first digit, with a value from 0 to `upper`. A *group* is a choice of one of
    its members. A *dependent* variable is no decision: it is just as high as the rows that it owns need. Arrays are by
    variable.
    """

    literal: Indices  # the one that is true at 1
    upper: Numbers  # 0 for a number's other digits
    next_digit: Indices  # from a unit to its digits, largest first; -1 ends
    size: Numbers  # of a digit
    group_of: Indices
    group_start: Indices
    member: Indices
    may_be_empty: Values  # by group
    is_group_row: Mask  # by row
    owner: Indices  # by row

    @property
    def groups(self) -> int:
        return len(self.may_be_empty)

    @property
    def is_dependent(self) -> Mask:
        return np.bincount(self.owner[self.owner >= 0], minlength=len(self.upper)) > 0

    @property
    def is_dependent_digit(self) -> Mask:
        marks = self.is_dependent & (self.upper > 1)
        for _, digits in self.digits(np.flatnonzero(marks)):
            marks[digits] = True
        return marks

    @property
    def rank(self) -> Indices:
        """Each member's position in its group."""
        rank = np.zeros(len(self.upper), np.int32)
        rank[self.member] = np.arange(len(self.member)) - self.group_start[self.group_of[self.member]]
        return rank

    def unit_costs(self, form: NormalForm) -> Numbers:
        """What a step up costs each unit."""
        return np.asarray((form.cost[self.literal] - form.cost[self.literal ^ 1]) * (self.upper > 0))

    def digits(self, units: NDArray[np.integer]) -> Iterator[tuple[NDArray[np.intp], Indices]]:
        """The units' further digits, largest first: in each round, which of the units have one, and those digits."""
        having, digits = np.arange(len(units)), self.next_digit[units]
        while (digits >= 0).any():
            having, digits = having[digits >= 0], digits[digits >= 0]
            yield having, digits
            digits = self.next_digit[digits]

    def literals_at_zero(self) -> Indices:
        """Return the literals that are true where every unit is 0."""
        literals, numbers = self.literal ^ 1, np.flatnonzero(self.upper > 1)
        for having, digits in self.digits(numbers):
            literals[digits] ^= self.literal[numbers[having]] & 1
        return literals


@once_per_form
def roles_of(form: NormalForm) -> Roles:
    return _RoleFinder(form).read()


@cython.final
@cython.cclass
class _RoleFinder:
    form: NormalForm
    start: ConstInts
    row_literal: ConstInts
    degree: ConstLongs
    weight: ConstLongs
    is_favoured: ConstFlags  # by literal: by the cost or by meetings
    column_start: ConstInts
    column_row: ConstInts
    is_open: Flags  # by variable: it has no role yet
    literal: Ints
    upper: Longs
    group_of: Ints
    group_start: Ints
    member: Ints
    may_be_empty: Flags
    groups: cython.int
    is_group_row: Flags
    owner: Ints

    def __init__(self, form: NormalForm) -> None:
        self.form = form
        self.start, self.row_literal = form.start, form.literal
        is_favoured = form.cost.reshape(-1, 2)[:, ::-1] > 0
        is_favoured[:, 1] |= form.is_seat()
        self.is_favoured = is_favoured.ravel().view(np.uint8)
        self.degree, self.weight = form.degree, form.weight
        self.column_start, self.column_row = form.columns.start, form.columns.row
        self.is_open = np.ones(form.variables, np.uint8)
        self.literal = 2 * np.arange(form.variables, dtype=np.int32)
        self.upper = np.ones(form.variables, np.int64)
        self.group_of = np.full(form.variables, NONE, np.int32)
        self.group_start = np.zeros(form.variables + 1, np.int32)
        self.member = np.empty(form.variables, np.int32)
        self.may_be_empty = np.zeros(form.variables, np.uint8)
        self.groups = 0
        self.is_group_row = np.zeros(form.rows, np.uint8)
        self.owner = np.full(form.rows, NONE, np.int32)

    def read(self) -> Roles:
        form, is_open = self.form, np.asarray(self.is_open)
        limits, clauses = at_most_one_rows(form)
        self._find_exact_groups(limits[clauses >= 0], clauses[clauses >= 0])
        next_digit, size = self._find_numbers()
        self._find_dependents()
        self._find_optional_groups(optional_choices(form, (is_open > 0) & (np.asarray(self.upper) == 1)))
        self._find_dependents()
        is_open[np.asarray(self.upper) < 2] = False  # these are searched, and numbers may follow them
        self._find_dependents()
        return Roles(
            np.asarray(self.literal),
            np.asarray(self.upper),
            next_digit,
            size,
            np.asarray(self.group_of),
            np.asarray(self.group_start)[: self.groups + 1],
            np.asarray(self.member)[: self.group_start[self.groups]],
            np.asarray(self.may_be_empty)[: self.groups],
            np.asarray(self.is_group_row).view(np.bool_),
            np.asarray(self.owner),
        )

    def _find_exact_groups(self, limits: Indices, clause: ConstInts) -> None:
        limit: ConstInts = limits
        order: ConstInts = self._best_order(limits).astype(np.int32)
        row: cython.int
        with cython.nogil:
            for at in range(len(order)):
                if self._add_group(limit[order[at]], True, False):
                    self.is_group_row[clause[order[at]]] = True
            # Where no other row or cost gains from a clause's literals, one of them is as good as several.
            for row in range(len(self.degree)):
                if self.weight[row] == 0 and self.degree[row] == 1 and self._is_pure_clause(row):
                    self._add_group(row, False, False)

    def _best_order(self, limits: Indices) -> Numbers:
        """Order the exactly-one rows, which may cross: the declared choices first, then the family with most members.

        A family is guessed in three ways: by how few other choices its members have, by place, and by length.
        """
        limit: ConstInts = limits
        declared: ConstInts = self.form.declared_choices()
        uses: Ints = np.zeros(len(self.upper), np.int32)
        overlap: Doubles = np.zeros(len(limits))
        is_undeclared: Flags = np.zeros(len(limits), np.uint8)
        is_mixed: Flags = np.zeros(len(limits), np.uint8)  # in its signs, as `x = y + z` is
        with cython.nogil:
            for at in range(len(limit)):
                for entry in range(self.start[limit[at]], self.start[limit[at] + 1]):
                    uses[self.row_literal[entry] >> 1] += 1
            for at in range(len(limit)):
                first = self.row_literal[self.start[limit[at]]]
                for entry in range(self.start[limit[at]], self.start[limit[at] + 1]):
                    own = self.row_literal[entry]
                    overlap[at] += uses[own >> 1]
                    is_mixed[at] |= (own ^ first) & 1
                    is_undeclared[at] |= declared[own >> 1] < 0 or declared[own >> 1] != declared[first >> 1]
                overlap[at] /= self._length(limit[at])
        by_overlap = np.asarray(overlap)
        guesses = [by_overlap, limits, -self.form.length[limits]] if by_overlap.max(initial=0) > 1 else [by_overlap]
        rank = 2 * np.asarray(is_undeclared)
        if self.form.tables is not None:  # they need each declared choice whole, and not negated
            leading, choice_of = self.form.literal[self.form.start[limits]], np.asarray(declared) + 1
            rank += (self.form.length[limits] < np.bincount(choice_of)[choice_of[leading >> 1]]) | (leading & 1 == 0)
            rank |= np.asarray(is_mixed)
        orders = [np.lexsort((np.asarray(is_mixed), guess, rank)) for guess in guesses]
        return orders[int(np.argmax([self._members_in(limits[order]) for order in orders]))]

    def _members_in(self, limits: ConstInts) -> int:
        """Count the members of the choices that cross no earlier one."""
        is_taken: Flags = np.zeros(len(self.upper), np.uint8)
        with cython.nogil:
            for at in range(len(limits)):
                crosses: cython.bint = False
                for entry in range(self.start[limits[at]], self.start[limits[at] + 1]):
                    crosses |= is_taken[self.row_literal[entry] >> 1] > 0
                for entry in range(self.start[limits[at]], self.start[limits[at] + 1]):
                    is_taken[self.row_literal[entry] >> 1] |= not crosses
        return int(np.count_nonzero(np.asarray(is_taken)))

    def _find_optional_groups(self, limits: ConstInts) -> None:
        with cython.nogil:
            for at in range(len(limits)):
                self._add_group(limits[at], True, True)

    def _find_numbers(self) -> tuple[Indices, Numbers]:
        is_open, upper = np.asarray(self.is_open), np.asarray(self.upper)
        next_digit, size = np.full(len(upper), NONE, np.int32), np.ones(len(upper), np.int64)
        candidates = np.flatnonzero(is_open & ~self.form.is_seat()).astype(np.int32)
        for digits, sizes in find_numbers(self.form, candidates, self._patterns(candidates)):
            upper[digits], is_open[digits[1:]], size[digits] = 0, False, sizes
            upper[digits[0]] = sizes.sum()
            next_digit[digits] = np.concatenate([np.roll(digits, 1)[:1], [NONE], np.roll(digits, 1)[2:]])
        return next_digit, size

    def _patterns(self, variables: ConstInts) -> Numbers:
        """Hash each variable's column: the rows that hold it, and its sign in them."""
        row_hash: ConstLongs = scrambled(np.arange(len(self.degree)))
        pattern: Longs = np.zeros(len(variables), np.int64)
        total: cython.ulonglong
        with cython.nogil:
            for at in range(len(variables)):
                positive, total = 2 * variables[at], 0
                for place in range(self.column_start[positive], self.column_start[positive + 2]):
                    term = cython.cast(cython.ulonglong, row_hash[self.column_row[place]])
                    total += term if place < self.column_start[positive + 1] else 3 * term
                pattern[at] = cython.cast(Long, total)
        return np.asarray(pattern)

    def _find_dependents(self) -> None:
        for _ in range(MAX_LAYERS):
            if not np.asarray(self.is_open).any() or not self._find_layer():
                return

    def _find_layer(self) -> bool:
        """Make each variable dependent that is the last without a role in some hard rows. Return whether any was.

        It takes the sign that most of those rows have.
        """
        alone: Ints = np.empty(len(self.degree), np.int32)
        rows: Ints = np.zeros(len(self.is_favoured), np.int32)  # by literal: in how many it is alone
        found: cython.bint = False
        row: cython.int
        variable: cython.int
        with cython.nogil:
            for row in range(len(self.degree)):
                alone[row] = NONE if self.weight[row] else self._only_open(row)
                # A literal that the cost favours is no dependent: it would stay true when no row needs it.
                if alone[row] >= 0 and not self.is_favoured[alone[row]]:
                    rows[alone[row]] += 1
            for variable in range(len(self.upper)):
                if rows[2 * variable] or rows[2 * variable + 1]:
                    self.literal[variable] = 2 * variable + (rows[2 * variable + 1] > rows[2 * variable])
                    self.is_open[variable], found = False, True
            for row in range(len(self.degree)):
                variable = alone[row] >> 1
                if alone[row] >= 0 and not self.is_open[variable] and alone[row] == self.literal[variable]:
                    self.owner[row] = variable
        return found

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _only_open(self, row: cython.int) -> cython.int:
        found: cython.int = NONE
        for entry in range(self.start[row], self.start[row + 1]):
            if self.is_open[self.row_literal[entry] >> 1]:
                if found >= 0:
                    return NONE
                found = self.row_literal[entry]
        return found

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_pure_clause(self, row: cython.int) -> cython.bint:
        for entry in range(self.start[row], self.start[row + 1]):
            literal = self.row_literal[entry]
            if self._occurrences(literal) > 1 or self.is_favoured[literal]:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_group(self, row: cython.int, negated: cython.bint, may_be_empty: cython.bint) -> cython.bint:
        if self._length(row) < 2:
            return False
        for entry in range(self.start[row], self.start[row + 1]):
            variable = self.row_literal[entry] >> 1
            if not self.is_open[variable] or self.upper[variable] != 1:
                return False
        size = self.group_start[self.groups]
        for entry in range(self.start[row], self.start[row + 1]):
            variable = self.member[size] = self.row_literal[entry] >> 1
            self.literal[variable] = self.row_literal[entry] ^ negated
            self.group_of[variable], self.is_open[variable] = self.groups, False
            size += 1
        self.may_be_empty[self.groups], self.is_group_row[row] = may_be_empty, True
        self.groups += 1
        self.group_start[self.groups] = size
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _length(self, row: cython.int) -> cython.int:
        return self.start[row + 1] - self.start[row]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _occurrences(self, literal: cython.int) -> cython.int:
        return self.column_start[literal + 1] - self.column_start[literal]
