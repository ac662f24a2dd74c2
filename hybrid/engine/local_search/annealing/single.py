"""The moves that any problem has. Each changes one choice or number, and may begin an ejection chain."""

import cython
from cython.cimports.hybrid.core.views import Long
from cython.cimports.hybrid.engine.local_search.annealing.ejection_chain import EjectionChain
from cython.cimports.hybrid.engine.local_search.annealing.move import Move
from cython.cimports.hybrid.engine.local_search.annealing.state import State

NOWHERE = cython.declare(cython.int, -1)
DRAWS = cython.declare(cython.int, 4)  # at most, of which the cheapest is taken: most of a large choice is hopeless
LEAPS = cython.declare(cython.double, 0.3)  # of a number's steps are longer than 1
LOOKS = cython.declare(cython.int, 8)  # for a dependent or a table that costs something now
DEPENDENTS_PER_UNIT = cython.declare(cython.int, 64)  # it is seldom of use to hold one up


def single_moves(state: State, ejection: EjectionChain, *, reassigns: bool = True) -> list[Move]:
    """Return those of these moves that apply to a state."""
    form, roles = state.tables.rest, state.tables.roles
    moves: list[Move] = [RepairViolated(state, ejection)]
    if roles.groups and reassigns:
        moves += [Reassign(state), ReassignGreedily(state, ejection)]
    if (roles.is_dependent & (roles.unit_costs(form) > 0)).any():
        moves.append(ReleaseDependent(state, ejection))
    if form.tables is not None and form.tables.weight.any():
        moves.append(LowerEntry(state, ejection))
    if len(state.loose) or len(state.dependent):
        moves.append(Nudge(state))
    return moves


class _Ejecting(Move):
    def __init__(self, state: State, ejection: EjectionChain) -> None:
        super().__init__(state)
        self.ejection = ejection


class RepairViolated(_Ejecting):
    """Makes the best of a few moves that help a random violated row."""

    def propose(self) -> cython.bint:
        return self.state.hard_count + self.state.soft_count > 0 and self.ejection.repair(self.state.random_violated())


class ReleaseDependent(_Ejecting):
    """Helps a row that holds up a costly dependent variable, so that this can fall."""

    def propose(self) -> cython.bint:
        for _ in range(LOOKS):
            unit = self.state.dependent[self.state.random_below(len(self.state.dependent))]
            self.state.ticks += 2
            if self.state.need[unit] and self.state.unit_cost[unit] > 0:
                return self.ejection.repair(self.ejection.binding_row(unit))
        return False


class LowerEntry(_Ejecting):
    """Moves a choice to an option at which one of its soft tables costs less, such as to where a friend is."""

    def propose(self) -> cython.bint:
        for _ in range(LOOKS):
            table = self.state.handed.soft[self.state.random_below(len(self.state.handed.soft))]
            self.state.ticks += 4
            if self.state.handed.present_entry(table):
                return self.ejection.lower_entry(table)
        return False


class ReassignGreedily(_Ejecting):
    """Moves a group to the best of some other members."""

    def propose(self) -> cython.bint:
        leaver = self.state.chosen[self.state.random_below(len(self.state.chosen))]
        return leaver >= 0 and self.ejection.replace(leaver)


class Reassign(Move):
    """Moves a group to a random member."""

    def propose(self) -> cython.bint:
        group = self.state.random_below(len(self.state.chosen))
        unit = self.state.random_member(group)
        for _ in range(self.state.random_below(DRAWS)):
            contender = self.state.random_member(group)
            unit = contender if self.state.unit_cost[contender] < self.state.unit_cost[unit] else unit
        if unit == self.state.chosen[group]:
            unit = NOWHERE if self.state.may_be_empty[group] else self.state.random_member(group)
        self.state.choose(group, unit)
        return True


class Nudge(Move):
    """Raises or lowers a unit that is in no group."""

    def propose(self) -> cython.bint:
        loose, dependents = len(self.state.loose), len(self.state.dependent)
        pick = self.state.random_below(loose + (dependents + DEPENDENTS_PER_UNIT - 1) // DEPENDENTS_PER_UNIT)
        if pick >= loose:
            unit = self.state.dependent[self.state.random_below(dependents)]
            self.state.nudge(unit, -1 if self.state.held_at[unit] else 1)
            return True
        unit = self.state.loose[pick]
        value, upper = self.state.value[unit], self.state.upper[unit]
        stride: Long = 1
        if upper > 1 and self.state.chance(LEAPS):
            stride += (self.state.random_bits() >> 1) % max(upper >> self.state.random_below(8), 1)
        self.state.nudge(unit, stride if value == 0 or (value < upper and self.state.chance(0.5)) else -stride)
        return True
