"""The search for costs on structured problems: chains of moves, each accepted or undone whole by annealing."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import (
    ConstFlags,
    ConstInts,
    ConstLongs,
    ConstTrits,
    Doubles,
    Flags,
    Ints,
    Long,
    Longs,
)
from cython.cimports.hybrid.local_search.distance import shortfall
from cython.cimports.hybrid.local_search.walk import Walk
from cython.cimports.libc.math import log

from ..core.form import Columns, NormalForm, segment_sums

MAX_LINKS = cython.declare(cython.int, 16)
EPOCH = cython.declare(cython.int, 200)  # proposals between adjustments of the hard rows' pressures
MENDERS = cython.declare(cython.int, 2)  # at most so many moves are compared for a link; more chains beat better ones
DESTINATIONS = cython.declare(cython.int, 16)  # the members compared where a group must leave its own
# The shares of the chains that begin at a violated row, at a dear follower, at a group's best other member, and
# with all the occupants of one row.
FOCUS = cython.declare(cython.double, 0.3)
TIDY = cython.declare(cython.double, 0.2)
GREEDY = cython.declare(cython.double, 0.5)
MIGRATIONS = cython.declare(cython.double, 0.1)
BOLDNESS = cython.declare(cython.double, 2)  # a link is always tried if it succeeds half as often as the average one
HOPE = cython.declare(cython.double, 1.3)  # a chain goes on if to mend this many times its harm would save it
# Per epoch: a violated hard row gains 5%, which mends it within some thousand chains, and all lose a tenth of that.
PRESS = cython.declare(cython.double, 1.05)
EASE = cython.declare(cython.double, 0.995)
NOWHERE = cython.declare(cython.int, -1)
WORST = cython.declare(cython.double, 1e300)


class Annealer(Walk):
    """Moves one choice or number. While that would be rejected, it mends the row most harmed by another move.

    A row's slack counts its owner at its highest, so only a row that the owner cannot save is violated.
    """

    def __init__(self, form: NormalForm, structure: Any, seed: int, hard_price: float) -> None:
        variable, row = form.literal >> 1, form.row_of_entry
        signed = np.where(form.literal == structure.literal[variable], form.coefficient, -form.coefficient)
        owned = structure.owner[row] == variable
        listed = (structure.upper[variable] > 0) & ~structure.is_group_row[row]
        super().__init__(form, _by_unit(form, listed & ~owned, signed), seed)
        self.owned_start: ConstInts
        self.owned_row: ConstInts
        self.owned_coefficient: ConstLongs
        self.owned_start, self.owned_row, self.owned_coefficient = _by_unit(form, owned, signed)
        self.row_start: ConstInts = np.concatenate([[0], np.cumsum(listed & ~owned)], dtype=np.int32)[form.start]
        self.row_unit: ConstInts = variable[listed & ~owned]
        self.row_coefficient: ConstLongs = signed[listed & ~owned]
        reach = form.coefficient * structure.upper[variable]
        idle = segment_sums(reach * (owned | (signed < 0)), form.start) - form.degree
        self.idle_slack: ConstLongs = np.where(structure.is_group_row, 0, idle)  # with every unit at 0
        self.needed_below: ConstLongs = segment_sums(reach * owned, form.start)
        self.owner: ConstInts = structure.owner

        self.unit_literal: ConstInts = structure.literal
        self.upper: ConstLongs = structure.upper
        self.next_digit: ConstInts = structure.next_digit
        self.digit_size: ConstLongs = structure.size
        self.price: ConstLongs = (form.cost[structure.literal] - form.cost[structure.literal ^ 1]) * (
            structure.upper > 0
        )
        at_zero = structure.literal ^ 1
        for unit in np.flatnonzero(structure.upper > 1).tolist():
            digit = unit
            while (digit := structure.next_digit[digit]) >= 0:
                at_zero[digit] ^= structure.literal[unit] & 1
        self.idle_cost: Long = form.offset + int(form.cost[at_zero].sum())
        self.group_of: ConstInts = structure.group_of
        self.group_start: ConstInts = structure.group_start
        self.member: ConstInts = structure.member
        self.may_be_empty: ConstFlags = structure.may_be_empty
        follows = structure.is_follower
        self.follower: ConstInts = np.flatnonzero(follows).astype(np.int32)
        self.loose: ConstInts = np.flatnonzero((structure.upper > 0) & (structure.group_of < 0) & ~follows).astype(
            np.int32
        )

        self.value: Longs = np.zeros(form.variables, np.int64)
        self.floor: Longs = np.zeros(form.variables, np.int64)  # a follower that other rows want is held up by this
        self.need: Ints = np.zeros(form.variables, np.int32)  # how many rows need a follower above 0
        self.chosen: Ints = np.full(len(structure.may_be_empty), -1, np.int32)
        self.stale: Ints = np.empty(form.variables, np.int32)  # followers whose rows have changed
        self.is_stale: Flags = np.zeros(form.variables, np.uint8)
        self.stale_count: cython.int = 0

        # The chain under way: what it has touched, and what stood there before.
        self.score: cython.double = 0
        self.row_stamp: Longs = np.full(form.rows, -1, np.int64)
        self.unit_stamp: Longs = np.full(form.variables, -1, np.int64)
        self.group_stamp: Longs = np.full(len(self.chosen), -1, np.int64)
        self.touched_row: Ints = np.empty(form.rows, np.int32)
        self.old_slack: Longs = np.empty(form.rows, np.int64)
        self.touched_unit: Ints = np.empty(form.variables, np.int32)
        self.old_value: Longs = np.empty(form.variables, np.int64)
        self.old_floor: Longs = np.empty(form.variables, np.int64)
        self.rows_touched: cython.int = 0
        self.units_touched: cython.int = 0
        self.best_unit: cython.int = 0  # the best mending move so far
        self.best_step: Long = 0
        self.best_harm: cython.double = 0

        self.tried: Doubles = np.ones(MAX_LINKS + 1)  # by length: the chains that grew so long, and those accepted so
        self.accepted: Doubles = np.ones(MAX_LINKS + 1)
        self.boldness: Doubles = np.ones(MAX_LINKS + 1)  # the chance of adding this link
        self.temperature: cython.double = 0
        self.proposals: Long = 0
        self.uphill: Long = 0
        typical = segment_sums(form.coefficient, form.start) / np.maximum(form.length, 1)
        self.unit = np.where(
            form.weight, form.weight, hard_price / np.where(structure.owner < 0, typical, _least(form))
        )
        self.pressure = np.array(self.unit)

    def restart(self, start: ConstTrits) -> None:
        """Take the given values as far as the structure allow. Where unset, choices are random and the rest idle."""
        with cython.nogil:
            self.reset(start)

    def run(self, ticks: Long) -> bool:
        limit = self.ticks + ticks
        with cython.nogil:
            while self.ticks < limit and (self.hard_count or self.cost > self.goal):
                self.step()
        return True

    def check(self) -> None:
        """Assert that the violated rows and the cost equal recomputed ones."""
        assert self.form.evaluate(np.asarray(self.truth)[0::2]) == (self.hard_count, self.cost)

    def reset(self, start: ConstTrits) -> cython.void:
        row: cython.int
        unit: cython.int
        self.hard_count = self.soft_count = 0
        self.cost = self.idle_cost
        self.begin()
        for unit in range(len(self.value)):
            self.value[unit] = self.floor[unit] = self.need[unit] = 0
            self.spell(unit)
        for row in range(len(self.slack)):
            self.slack[row] = self.idle_slack[row]
            if self.slack[row] < 0:
                self.shift_violation(row, 0, self.slack[row])
            if self.owner[row] >= 0 and self.slack[row] < self.needed_below[row]:
                self.need[self.owner[row]] += 1
                self.mark_stale(self.owner[row])
        for group in range(len(self.chosen)):
            self.chosen[group] = NOWHERE
            unit = NOWHERE if self.may_be_empty[group] else self.random_member(group)
            for place in range(self.group_start[group], self.group_start[group + 1]):
                if self.given(self.member[place], start):
                    unit = self.member[place]
            self.choose(group, unit)
        for index in range(len(self.loose)):
            self.shift(self.loose[index], self.given(self.loose[index], start))
        self.follow()
        self.commit()
        if self.hard_count:  # perhaps the start held a follower up for another row's sake
            for index in range(len(self.follower)):
                self.begin()
                self.nudge(
                    self.follower[index],
                    max(self.given(self.follower[index], start) - self.value[self.follower[index]], 0),
                )
                self.settle(0)

    def given(self, unit: cython.int, start: ConstTrits) -> Long:
        one = 1 - (self.unit_literal[unit] & 1)
        total: Long = 0
        while unit >= 0:
            total += self.digit_size[unit] * (start[unit] == one)
            unit = self.next_digit[unit]
        return total

    def step(self) -> cython.void:
        threshold = -self.temperature * log((1 + (self.random_bits() >> 11)) / 9007199254740992.0)
        links: cython.int = 1
        self.begin()
        self.propose()
        self.tried[1] += 1
        while self.score > threshold and links < MAX_LINKS and self.chance(self.boldness[links + 1]):
            row = self.most_harmed(threshold)
            if row < 0 or not self.mend(row):
                break
            links += 1
            self.tried[links] += 1
        if self.score <= threshold and self.units_touched:
            self.accepted[links] += 1
            self.uphill += self.score > 1e-9
        self.settle(threshold)
        self.proposals += 1
        if self.proposals % EPOCH == 0:
            self.adjust()

    def begin(self) -> cython.void:
        self.steps += 1
        self.ticks += 20
        self.score = self.rows_touched = self.units_touched = 0

    def propose(self) -> cython.void:
        """The first link."""
        if self.chance(FOCUS) and self.hard_count + self.soft_count and self.mend(self.random_violated()):
            return
        if self.chance(TIDY) and len(self.follower) and self.release():
            return
        pick = self.random_below(len(self.chosen) + len(self.loose) + (len(self.follower) + 63) // 64)
        if pick < len(self.chosen):
            if self.chosen[pick] >= 0 and self.chance(GREEDY):
                self.best_harm = WORST
                self.consider_leaving(self.chosen[pick])
                self.choose(pick, self.best_unit if self.best_step > 0 else NOWHERE)
                self.follow()
                return
            unit = self.random_member(pick)
            for _ in range(self.random_below(4)):  # in a large choice, most members are hopelessly dear
                rival = self.random_member(pick)
                unit = rival if self.price[rival] < self.price[unit] else unit
            if unit == self.chosen[pick]:
                unit = NOWHERE if self.may_be_empty[pick] else self.random_member(pick)
            leaver = self.chosen[pick]
            self.choose(pick, unit)
            if leaver >= 0 and unit >= 0 and unit != leaver and self.chance(MIGRATIONS):
                self.migrate(leaver, unit)
            self.follow()
        elif pick < len(self.chosen) + len(self.loose):
            unit = self.loose[pick - len(self.chosen)]
            stride = (
                1 + (self.random_bits() >> 1) % max(self.upper[unit] >> self.random_below(8), 1)
                if self.chance(0.3)
                else 1
            )
            step = cython.cast(Long, stride) * (
                1 if self.value[unit] == 0 or (self.value[unit] < self.upper[unit] and self.chance(0.5)) else -1
            )
            self.nudge(unit, step)
        elif len(self.follower):
            unit = self.follower[self.random_below(len(self.follower))]
            self.nudge(unit, -1 if self.floor[unit] else 1)

    def release(self) -> cython.bint:
        """Begin at a row that holds up a dear follower."""
        for _ in range(8):
            unit = self.follower[self.random_below(len(self.follower))]
            self.ticks += 2
            if self.need[unit] and self.price[unit] > 0:
                return self.mend(self.binding_row(unit))
        return False

    def migrate(self, leaver: cython.int, joiner: cython.int) -> cython.void:
        """Send the other occupants of the leaver's longest row after it, to the joiner's."""
        source, target = self.widest_room(leaver), self.widest_room(joiner)
        if source < 0 or target < 0 or source == target:
            return
        self.ticks += 2 * (self.row_start[source + 1] - self.row_start[source])
        for entry in range(self.row_start[source], self.row_start[source + 1]):
            unit = self.row_unit[entry]
            if (
                self.row_coefficient[entry] < 0
                and self.value[unit]
                and self.is_movable(unit)
                and self.group_of[unit] >= 0
            ):
                self.group_stamp[self.group_of[unit]] = -self.steps - 2
        for entry in range(self.row_start[target], self.row_start[target + 1]):
            group = self.group_of[self.row_unit[entry]]
            if group >= 0 and self.row_coefficient[entry] < 0 and self.group_stamp[group] == -self.steps - 2:
                self.choose(group, self.row_unit[entry])

    def widest_room(self, unit: cython.int) -> cython.int:
        """The longest row whose slack the unit uses up."""
        widest: cython.int = NOWHERE
        for place in range(self.column_start[unit], self.column_start[unit + 1]):
            row = self.column_row[place]
            if self.column_coefficient[place] < 0 and (widest < 0 or self.length(row) > self.length(widest)):
                widest = row
        return widest

    def length(self, row: cython.int) -> cython.int:
        return self.row_start[row + 1] - self.row_start[row]

    def most_harmed(self, threshold: cython.double) -> cython.int:
        """The row that the chain has cost most; or none, if to mend them all would be far from enough."""
        worst: cython.int = NOWHERE
        most: cython.double = 0
        total: cython.double = 0
        self.ticks += self.rows_touched
        for index in range(self.rows_touched):
            row = self.touched_row[index]
            if self.slack[row] < 0:
                harm = self.pressure[row] * (
                    shortfall(self.slack[row], self.once[row]) - shortfall(self.old_slack[index], self.once[row])
                )
                if harm > 0:
                    total += harm
                    if harm > most or (harm == most and self.chance(0.5)):
                        worst, most = row, harm
        return worst if self.score - threshold < HOPE * total else NOWHERE

    def mend(self, row: cython.int) -> cython.bint:
        """Make the best of a few moves that help the row. False if there is none."""
        self.best_harm = WORST
        self.gather(row, MAX_LINKS // 4)
        if self.best_harm == WORST:
            return False
        unit, group = self.best_unit, self.group_of[self.best_unit]
        if group < 0:
            self.nudge(unit, self.best_step)
        else:
            self.choose(group, unit if self.best_step > 0 else NOWHERE)
            self.follow()
        return True

    def gather(self, row: cython.int, depth: cython.int) -> cython.void:
        length = self.length(row)
        entry = self.row_start[row] + self.random_below(length)
        wanted: cython.int = 1 + self.random_below(MENDERS)
        for _ in range(length):
            entry = entry + 1 if entry + 1 < self.row_start[row + 1] else self.row_start[row]
            unit, coefficient = self.row_unit[entry], self.row_coefficient[entry]
            self.ticks += 1
            room = self.upper[unit] - self.value[unit] if coefficient > 0 else self.value[unit]
            if not room or not self.is_movable(unit):
                continue
            group = self.group_of[unit]
            if group >= 0 and coefficient > 0:
                self.consider(unit, 1, self.estimate_joining(unit))
            elif group >= 0:
                self.consider_leaving(unit)
            elif coefficient < 0 and self.need[unit] and self.value[unit] > self.floor[unit]:
                if depth:
                    self.gather(self.binding_row(unit), depth - 1)
            else:
                size = coefficient if coefficient > 0 else -coefficient
                step = min(max((size - 1 - self.slack[row]) // size, 1), room) * (1 if coefficient > 0 else -1)
                self.consider(unit, step, self.estimate(unit, step))
            wanted -= 1
            if not wanted:
                return
            if length > 4 * MENDERS:  # neighbours in a row are alike
                entry = self.row_start[row] + self.random_below(length)

    def is_movable(self, unit: cython.int) -> cython.bint:
        """A chain moves each choice once, so that it cannot just go back."""
        group = self.group_of[unit]
        return self.group_stamp[group] != self.steps if group >= 0 else self.unit_stamp[unit] != self.steps

    def binding_row(self, follower: cython.int) -> cython.int:
        """One of the rows that hold a follower at its value."""
        first, count = self.owned_start[follower], self.owned_start[follower + 1] - self.owned_start[follower]
        place = first + self.random_below(count)
        for _ in range(count):
            place = place + 1 if place + 1 < first + count else first
            self.ticks += 1
            if self.slack[self.owned_row[place]] < self.owned_coefficient[place] * (
                self.upper[follower] - self.value[follower] + 1
            ):
                break
        return self.owned_row[place]

    def consider(self, unit: cython.int, step: Long, harm: cython.double) -> cython.void:
        harm += self.temperature * (self.random_bits() >> 11) / 9007199254740992.0
        if harm < self.best_harm:
            self.best_unit, self.best_step, self.best_harm = unit, step, harm

    def consider_leaving(self, leaver: cython.int) -> cython.void:
        group = self.group_of[leaver]
        first, count = self.group_start[group], self.group_start[group + 1] - self.group_start[group]
        harm = self.estimate(leaver, -1)
        if self.may_be_empty[group]:
            self.consider(leaver, -1, harm)
        self.pretend(leaver, -1)
        place = first + self.random_below(count)
        for _ in range(min(count, DESTINATIONS)):
            place = place + 1 if place + 1 < first + count else first
            if self.member[place] != leaver:
                self.consider(self.member[place], 1, harm + self.estimate(self.member[place], 1))
        self.pretend(leaver, 1)

    def estimate_joining(self, joiner: cython.int) -> cython.double:
        leaver = self.chosen[self.group_of[joiner]]
        if leaver < 0:
            return self.estimate(joiner, 1)
        harm = self.estimate(leaver, -1)
        self.pretend(leaver, -1)
        harm += self.estimate(joiner, 1)
        self.pretend(leaver, 1)
        return harm

    def pretend(self, unit: cython.int, step: Long) -> cython.void:
        self.ticks += self.column_start[unit + 1] - self.column_start[unit]
        for place in range(self.column_start[unit], self.column_start[unit + 1]):
            self.slack[self.column_row[place]] += step * self.column_coefficient[place]

    def estimate(self, unit: cython.int, step: Long) -> cython.double:
        """What a step would add to the score, with the followers' own prices but not their rows."""
        harm: cython.double = step * self.price[unit]
        self.ticks += 4 + self.column_start[unit + 1] - self.column_start[unit]
        for place in range(self.column_start[unit], self.column_start[unit + 1]):
            row = self.column_row[place]
            before = self.slack[row]
            after = before + step * self.column_coefficient[place]
            if min(before, after) < self.needed_below[row]:
                harm += self.pressure[row] * (shortfall(after, self.once[row]) - shortfall(before, self.once[row]))
                owner = self.owner[row]
                if owner >= 0 and max(before, after) >= self.needed_below[row] and self.need[owner] == (after > before):
                    harm += self.price[owner] * (-1 if after > before else 1)
        return harm

    def random_member(self, group: cython.int) -> cython.int:
        return self.member[
            self.group_start[group] + self.random_below(self.group_start[group + 1] - self.group_start[group])
        ]

    def choose(self, group: cython.int, unit: cython.int) -> cython.void:
        self.group_stamp[group] = self.steps
        if self.chosen[group] != unit:
            if self.chosen[group] >= 0:
                self.shift(self.chosen[group], -1)
            self.chosen[group] = unit
            if unit >= 0:
                self.shift(unit, 1)

    def nudge(self, unit: cython.int, step: Long) -> cython.void:
        """Move a unit that is in no choice. A follower moves by its floor."""
        target = min(max(self.value[unit] + step, 0), self.upper[unit])
        if self.owned_start[unit] == self.owned_start[unit + 1]:
            self.shift(unit, target - self.value[unit])
        elif step:
            self.touch(unit)
            self.floor[unit] = target if step > 0 else min(target, self.floor[unit])
            self.mark_stale(unit)
        self.follow()

    def touch(self, unit: cython.int) -> cython.void:
        if self.unit_stamp[unit] != self.steps:
            self.unit_stamp[unit] = self.steps
            self.touched_unit[self.units_touched] = unit
            self.old_value[self.units_touched] = self.value[unit]
            self.old_floor[self.units_touched] = self.floor[unit]
            self.units_touched += 1

    def shift(self, unit: cython.int, step: Long) -> cython.void:
        self.touch(unit)
        self.value[unit] += step
        self.score += step * self.price[unit]
        self.ticks += 6 + 3 * (self.column_start[unit + 1] - self.column_start[unit])
        for place in range(self.column_start[unit], self.column_start[unit + 1]):
            row = self.column_row[place]
            before = self.slack[row]
            after = self.slack[row] = before + step * self.column_coefficient[place]
            if self.row_stamp[row] != self.steps:
                self.row_stamp[row] = self.steps
                self.touched_row[self.rows_touched] = row
                self.old_slack[self.rows_touched] = before
                self.rows_touched += 1
            if min(before, after) < self.needed_below[row]:
                self.score += self.pressure[row] * (
                    shortfall(after, self.once[row]) - shortfall(before, self.once[row])
                )
                if self.owner[row] >= 0:
                    self.need[self.owner[row]] += (after < self.needed_below[row]) - (before < self.needed_below[row])
                    self.mark_stale(self.owner[row])

    def mark_stale(self, follower: cython.int) -> cython.void:
        if not self.is_stale[follower]:
            self.is_stale[follower] = True
            self.stale[self.stale_count] = follower
            self.stale_count += 1

    def follow(self) -> cython.void:
        """Bring each stale follower to the least value that its rows allow. That may make the next layer stale."""
        level: Long
        while self.stale_count:
            self.stale_count -= 1
            unit = self.stale[self.stale_count]
            self.is_stale[unit] = False
            level = max(self.floor[unit], 1) if self.need[unit] else self.floor[unit]
            if self.upper[unit] > 1 and self.need[unit]:
                self.ticks += 2 * (self.owned_start[unit + 1] - self.owned_start[unit])
                for place in range(self.owned_start[unit], self.owned_start[unit + 1]):
                    spare = max(self.slack[self.owned_row[place]], 0) // self.owned_coefficient[place]
                    level = max(level, self.upper[unit] - spare)
            if level != self.value[unit]:
                self.shift(unit, level - self.value[unit])

    def settle(self, threshold: cython.double) -> cython.void:
        if self.score <= threshold:
            self.commit()
        else:
            self.undo()

    def commit(self) -> cython.void:
        for index in range(self.rows_touched):
            row, before = self.touched_row[index], self.old_slack[index]
            if min(before, self.slack[row]) < 0:
                self.shift_violation(row, before, self.slack[row])
        for index in range(self.units_touched):
            unit = self.touched_unit[index]
            self.cost += self.price[unit] * (self.value[unit] - self.old_value[index])
            self.spell(unit)
        self.keep_if_best()

    def spell(self, unit: cython.int) -> cython.void:
        """Write a unit's value into its digits."""
        if self.upper[unit]:
            rest: Long = self.value[unit]
            negated: cython.int = self.unit_literal[unit] & 1
            digit: cython.int = self.next_digit[unit]
            while digit >= 0:
                is_set: cython.bint = self.digit_size[digit] <= rest
                rest -= self.digit_size[digit] * is_set
                self.set_true(2 * digit + (negated == is_set))
                digit = self.next_digit[digit]
            self.set_true(2 * unit + (negated == rest))

    def undo(self) -> cython.void:
        for index in range(self.rows_touched):
            row, before = self.touched_row[index], self.old_slack[index]
            if self.owner[row] >= 0:
                self.need[self.owner[row]] += (before < self.needed_below[row]) - (
                    self.slack[row] < self.needed_below[row]
                )
            self.slack[row] = before
        for index in range(self.units_touched):
            unit = self.touched_unit[index]
            self.value[unit], self.floor[unit] = self.old_value[index], self.old_floor[index]
            group = self.group_of[unit]
            if group >= 0 and (self.value[unit] or self.chosen[group] == unit):
                self.chosen[group] = unit if self.value[unit] else NOWHERE

    def adjust(self) -> cython.void:
        """Press the violated hard rows, ease the others, and lengthen chains where longer ones are accepted."""
        for index in range(self.hard_count):
            row = self.hard[index]
            self.pressure[row] = min(self.pressure[row] * PRESS, 1e6 * self.unit[row])
        if not self.hard_count:
            for _ in range(EPOCH):
                row = self.random_below(len(self.slack))
                if not self.weight[row]:
                    self.pressure[row] = max(
                        self.pressure[row] * (1 - min(0.3, (1 - EASE) * len(self.slack) / EPOCH)), 1e-3 * self.unit[row]
                    )
        later: cython.double = 0  # chains accepted at this length or beyond, and the links that they took
        links: cython.double = 0
        for length in range(MAX_LINKS, 0, -1):
            later += self.accepted[length]
            links += self.tried[length]
            self.boldness[length] = later / links
            self.accepted[length] = 0.999 * self.accepted[length] + 1e-4
            self.tried[length] = 0.999 * self.tried[length] + 1e-3
        for length in range(MAX_LINKS, 0, -1):
            self.boldness[length] = min(max(BOLDNESS * self.boldness[length] / self.boldness[1], 0.1), 1)


def _by_unit(form: NormalForm, wanted: Any, signed: Any) -> Columns:
    variable = form.literal[wanted] >> 1
    order = np.argsort(variable, kind="stable")
    start = np.concatenate([[0], np.cumsum(np.bincount(variable, minlength=form.variables))], dtype=np.int32)
    return Columns(start, form.row_of_entry[wanted][order], signed[wanted][order])


def _least(form: NormalForm) -> Any:
    """Per row: a typical coefficient, but for the largest, which is its owner's."""
    return np.maximum((segment_sums(form.coefficient, form.start) - form.largest) / np.maximum(form.length - 1, 1), 1)
