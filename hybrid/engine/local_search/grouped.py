"""A walk that keeps choice groups satisfied and dependent variables up to date, and can try a flip and retract it."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, ConstLongs, ConstTrits, Ints, Long, Longs
from cython.cimports.hybrid.engine.local_search.counts import MeetingCounts
from cython.cimports.hybrid.engine.local_search.distance import shortfall
from cython.cimports.hybrid.engine.local_search.walk import Walk

from ...core.form import NormalForm


class GroupedWalk(Walk):
    """The state of the repair search. A row's slack counts its dependent as true, which it is whenever that matters.

    A member may stand in very many pair rows, but only the live ones, whose partner is true, bear on a trial. Listing
    those makes a trial cheap, and a search makes hundreds of trials for each real move.
    """

    def __init__(self, form: NormalForm, incidence: Any, seed: int) -> None:
        super().__init__(form, incidence.columns, seed)
        self.group_start: ConstInts = incidence.group_start
        self.member: ConstInts = incidence.member
        self.group_of: ConstInts = incidence.group_of
        self.is_dependent: ConstInts = incidence.is_dependent
        self.dependent_in: ConstInts = incidence.dependent_in
        self.needed_below: ConstLongs = incidence.needed_below
        self.pair_start: ConstInts = incidence.pair_start
        self.pair_partner: ConstInts = incidence.pair_partner
        self.pair_row: ConstInts = incidence.pair_row

        self.chosen: Ints = np.empty(len(self.group_start) - 1, np.int32)  # each group's true member
        self.need: Ints = np.zeros(2 * form.variables, np.int32)  # how many rows need each dependent
        self.live_partner: Ints = np.empty(len(self.pair_row), np.int32)  # laid out like the pairs
        self.live_row: Ints = np.empty(len(self.pair_row), np.int32)
        self.live_count: Ints = np.zeros(2 * form.variables, np.int32)
        self.occupant: Ints = np.empty(len(form.literal), np.int32)  # true members that use up a row's slack
        self.occupant_count: Ints = np.zeros(form.rows, np.int32)

        # Four flips can be on trial at once. Each logs two things a row, and turns a dependent at most four times.
        entries = np.diff(incidence.columns.start).reshape(-1, 2).sum(axis=1)
        is_dependent = incidence.is_dependent.reshape(-1, 2).any(axis=1)
        rows = entries.max(initial=0) + 2 * np.diff(incidence.pair_start).max(initial=0)
        capacity = 4 * (2 * int(rows) + 4 * int(entries[is_dependent].sum())) + 1
        self.logged_row: Ints = np.empty(capacity, np.int32)  # a row, or the complement ~dependent
        self.logged_slack: Longs = np.empty(capacity, np.int64)
        self.log_size = 0
        self.has_counts: cython.bint = form.meetings is not None
        if self.has_counts:
            self.counts: MeetingCounts = MeetingCounts(form.meetings, form.variables, form.rows)

    def reset(self, start: ConstTrits) -> cython.void:
        """Forget the weights. Take the given values as far as the structure allows; unset ones are random."""
        variable: cython.int
        row: cython.int
        self.decay_penalties(0)
        for variable in range(len(self.best)):
            self.set_true(2 * variable + (self.chance(0.5) if start[variable] < 0 else start[variable] == 0))
        for variable in range(len(self.need)):
            self.need[variable] = self.live_count[variable] = 0
            if self.is_dependent[variable]:
                self.set_true(variable)
        for row in range(len(self.degree)):
            self.occupant_count[row] = 0
        for group in range(len(self.chosen)):
            first, last = self.group_start[group], self.group_start[group + 1]
            self.chosen[group] = self.member[first + self.random_below(last - first)]
            for place in range(first, last):
                member = self.member[place]
                if start[member >> 1] == 1 - (member & 1):
                    self.chosen[group] = member
                self.set_true(member ^ 1)
            self.set_true(self.chosen[group])
            self.seat(self.chosen[group])
        self.recount()
        if self.has_counts:
            self.counts.empty()
            for variable in range(-1, len(self.best)):
                if variable < 0 or self.truth[2 * variable]:
                    self.shift_seats(variable, 1)
        for row in range(len(self.degree)):
            if self.dependent_in[row] >= 0 and self.slack[row] < self.needed_below[row]:
                self.need[self.dependent_in[row]] += 1
        for variable in range(len(self.need)):
            if self.is_dependent[variable] and self.need[variable] == 0:
                self.apply(variable ^ 1)
        self.keep_if_best()

    def apply(self, literal: cython.int) -> cython.void:
        """Make a false literal true, for good."""
        self.set_true(literal)
        if self.has_counts:
            self.shift_seats(literal >> 1, 1 - 2 * (literal & 1))
        self.ticks += 8 + 2 * (self.column_start[(literal | 1) + 1] - self.column_start[literal & ~1])
        for entry in range(self.column_start[literal], self.column_start[literal + 1]):
            self.shift(self.column_row[entry], self.column_coefficient[entry])
        for entry in range(self.column_start[literal ^ 1], self.column_start[(literal ^ 1) + 1]):
            self.shift(self.column_row[entry], -self.column_coefficient[entry])
        joins: cython.bint = self.group_of[literal] >= 0
        member = literal if joins else literal ^ 1
        if self.group_of[member] < 0:
            return
        # A pair row's slack is kept only while it can bind: 0 or 1 with a dependent, -1 or 0 without.
        for index in range(self.pair_start[member], self.pair_start[member] + self.live_count[member]):
            row = self.live_row[index]
            self.slack[row] = (self.dependent_in[row] >= 0) - (not joins)
            self.shift(row, -1 if joins else 1)
        if joins:
            self.chosen[self.group_of[member]] = member
            self.seat(member)
        else:
            self.unseat(member)

    def shift(self, row: cython.int, change: Long) -> cython.void:
        before = self.slack[row]
        after = self.slack[row] = before + change
        if min(before, after) < 0:
            self.shift_violation(row, before, after)
        dependent = self.dependent_in[row]
        if dependent >= 0 and (before < self.needed_below[row]) != (after < self.needed_below[row]):
            self.need[dependent] += 1 if change < 0 else -1
            if (self.need[dependent] > 0) != self.truth[dependent]:
                self.apply(dependent ^ self.truth[dependent])

    def shift_seats(self, variable: cython.int, step: cython.int) -> cython.void:
        self.counts.shift(variable, step)
        self.ticks += self.counts.ticks
        for index in range(self.counts.changes):
            self.shift(self.counts.changed_row[index], self.counts.change[index])

    def seat(self, member: cython.int) -> cython.void:
        self.ticks += 2 * (self.pair_start[member + 1] - self.pair_start[member])
        for pair in range(self.pair_start[member], self.pair_start[member + 1]):
            partner = self.pair_partner[pair]
            index = self.pair_start[partner] + self.live_count[partner]
            self.live_partner[index] = member
            self.live_row[index] = self.pair_row[pair]
            self.live_count[partner] += 1
        for entry in range(self.column_start[member ^ 1], self.column_start[(member ^ 1) + 1]):
            row = self.column_row[entry]
            self.occupant[self.start[row] + self.occupant_count[row]] = member
            self.occupant_count[row] += 1

    def unseat(self, member: cython.int) -> cython.void:
        self.ticks += 4 * (self.pair_start[member + 1] - self.pair_start[member])
        for pair in range(self.pair_start[member], self.pair_start[member + 1]):
            partner = self.pair_partner[pair]
            index = self.pair_start[partner]
            while self.live_partner[index] != member:
                index += 1
            self.live_count[partner] -= 1
            last = self.pair_start[partner] + self.live_count[partner]
            self.live_partner[index] = self.live_partner[last]
            self.live_row[index] = self.live_row[last]
        for entry in range(self.column_start[member ^ 1], self.column_start[(member ^ 1) + 1]):
            row = self.column_row[entry]
            index = self.start[row]
            while self.occupant[index] != member:
                index += 1
            self.ticks += index - self.start[row]
            self.occupant_count[row] -= 1
            self.occupant[index] = self.occupant[self.start[row] + self.occupant_count[row]]

    @cython.final
    def trial(self, literal: cython.int) -> cython.double:
        """Make a false literal true until `retract`, and return what that adds to the score.

        Two members that both join on trial are not seen to form a pair. That only blurs an estimate.
        """
        self.truth[literal] = True
        self.truth[literal ^ 1] = False
        delta = self.trial_rows(literal)
        if self.has_counts:
            delta += self.counts.delta(self, literal >> 1, 1 - 2 * (literal & 1))
        sign = 1 if self.group_of[literal] >= 0 else -1
        member = literal if sign > 0 else literal ^ 1
        self.ticks += 4 + 2 * self.live_count[member]
        for index in range(self.pair_start[member], self.pair_start[member] + self.live_count[member]):
            if self.truth[self.live_partner[index]]:
                delta += self.trial_pair(self.live_row[index], sign)
        return delta

    @cython.final
    def trial_parting(self, joiner: cython.int, leaver: cython.int) -> cython.double:
        """Complete the trial of a leaver, whose list of live pairs lacks a member that joined on trial."""
        delta: cython.double = self.counts.parting(self, joiner >> 1, leaver >> 1) if self.has_counts else 0
        self.ticks += self.live_count[joiner]
        for index in range(self.pair_start[joiner], self.pair_start[joiner] + self.live_count[joiner]):
            if self.live_partner[index] == leaver:
                delta += self.trial_pair(self.live_row[index], -1)
        return delta

    @cython.final
    def trial_pair(self, row: cython.int, change: cython.int) -> cython.double:
        dependent = self.dependent_in[row]
        return change * self.penalty[row] if dependent < 0 else self.trial_need(dependent, change)

    @cython.final
    def trial_rows(self, literal: cython.int) -> cython.double:
        delta: cython.double = 0
        first, middle = self.column_start[literal & ~1], self.column_start[literal | 1]
        last = self.column_start[(literal | 1) + 1]
        self.ticks += 3 * (last - first)
        for entry in range(first, last):
            row = self.column_row[entry]
            before = self.slack[row]
            gains: cython.bint = (entry >= middle) == (literal & 1)
            after = before + (self.column_coefficient[entry] if gains else -self.column_coefficient[entry])
            self.logged_row[self.log_size] = row
            self.logged_slack[self.log_size] = before
            self.log_size += 1
            self.slack[row] = after
            if min(before, after) < self.needed_below[row]:
                delta += self.penalty[row] * (shortfall(after, self.once[row]) - shortfall(before, self.once[row]))
                if self.dependent_in[row] >= 0 and max(before, after) >= self.needed_below[row]:
                    delta += self.trial_need(self.dependent_in[row], -1 if gains else 1)
        return delta

    @cython.final
    def trial_need(self, dependent: cython.int, change: cython.int) -> cython.double:
        before = self.need[dependent]
        self.logged_row[self.log_size] = ~dependent
        self.logged_slack[self.log_size] = before
        self.log_size += 1
        self.need[dependent] = before + change
        if (before > 0) == (before + change > 0):
            return 0
        return self.trial_rows(dependent ^ (change < 0))

    @cython.final
    def retract(self, literal: cython.int, log_size: cython.int) -> cython.void:
        """Undo the latest trial, which began with the log at this size."""
        self.truth[literal] = False
        self.truth[literal ^ 1] = True
        for index in range(self.log_size - 1, log_size - 1, -1):
            row = self.logged_row[index]
            if row >= 0:
                self.slack[row] = self.logged_slack[index]
            else:
                self.need[~row] = self.logged_slack[index]
        self.log_size = log_size
