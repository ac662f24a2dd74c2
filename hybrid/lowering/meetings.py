"""A constraint on meetings as the rows of Walser's paper."""

from __future__ import annotations

import itertools
from functools import partial

import numpy as np

from ..core.arrays import Numbers
from ..core.checkpoints import paced
from ..modelling.meetings import MeetingRule, possible_pairs
from ..modelling.reals import face_value
from ..modelling.sums import Sum
from ..modelling.valuation import Valuation
from .counting import is_counted
from .draft import Draft
from .program import Conflicts, Program


def write_meetings(draft: Draft, program: Program) -> None:
    for number, constraint in draft.statement.rows.meetings.items():
        if not is_counted(constraint, draft.needs) and constraint.weight != 0:
            _MeetingRows(draft, program, constraint, number).write()


class _MeetingRows:
    """Writes one constraint's rows, with a flag for each occasion on which two members can meet.

    An occasion is a round, or each option of it if both members could take several.
    """

    def __init__(self, draft: Draft, program: Program, constraint: MeetingRule, number: int) -> None:
        self._draft, self._program, self._constraint, self._number = draft, program, constraint, number
        self._variable = constraint.meetings.variable.astype(np.int64)
        self._round = constraint.round_of[constraint.meetings.place]
        self._costs: list[tuple[int, int]] = []

    def write(self) -> None:
        constraint, takes_one = self._constraint, self._takes_one_option()
        for first, second, limit, ones, others in paced(possible_pairs(constraint.meetings)):
            is_new = (np.diff(self._round[ones]) > 0) | ~(takes_one[ones] | takes_one[others])[1:]
            cuts = [0, *(np.flatnonzero(is_new) + 1).tolist(), len(ones)]
            if len(cuts) - 1 > limit:
                label = f"{constraint.names[first]} meets {constraint.names[second]}"
                self._write_pair(label, limit, self._variable[ones], self._variable[others], cuts)
        if constraint.weight is not None:
            self._program.objective = self._program.objective.plus(Sum.of(self._costs), face_value(constraint.weight))

    def _takes_one_option(self) -> np.ndarray:
        """Mark the seats whose member is allowed just one option in that round."""
        line = self._constraint.meetings.member.astype(np.int64) * len(self._constraint.round_of) + self._round
        lines = np.split(self._variable, np.flatnonzero(np.diff(line)) + 1)
        return np.repeat([len(own) < 2 or self._are_exclusive(own.tolist()) for own in lines], list(map(len, lines)))

    def _are_exclusive(self, variables: list[int]) -> bool:
        draft = self._draft
        if draft.needs.drops_constraints or (constraint := draft.exclusive.holding(variables)) is None:
            return False
        draft.reasons[self._number].add(constraint)
        return True

    def _write_pair(self, label: str, limit: int, ones: Numbers, others: Numbers, cuts: list[int]) -> None:
        program, origin, is_hard = self._program, self._number, self._constraint.weight is None
        free = max(limit, 0)
        if is_hard and not free:
            program.conflicts.append(Conflicts(2 * ones, 2 * others, None, origin))
            return
        occasions = [(ones[first:last], others[first:last]) for first, last in itertools.pairwise(cuts)]
        flags = program.add_columns([label] * len(occasions), partial(_meet, occasions))
        for flag, (own, theirs) in zip(flags, occasions, strict=True):
            program.conflicts.append(Conflicts(2 * own, 2 * theirs, 2 * flag, origin))
        terms = [(flag, -1) for flag in flags]
        if not is_hard:
            repeats = program.add_columns([f"{label} again"] * (len(flags) - free), partial(_repeat, occasions, free))
            terms += [(repeat, 1) for repeat in repeats]
            self._costs += [(repeat, cost) for cost, repeat in enumerate(repeats, 1 + free - limit)]
        program.add_row(Sum.of(terms, free), origin)


Occasions = list[tuple[Numbers, Numbers]]


def _meet(occasions: Occasions, values: Valuation) -> list[int]:
    pairs = (zip(ones.tolist(), others.tolist(), strict=True) for ones, others in occasions)
    return [any(values[one] and values[other] for one, other in own) for own in pairs]


def _repeat(occasions: Occasions, limit: int, values: Valuation) -> list[int]:
    times = sum(_meet(occasions, values))
    return [times > earlier for earlier in range(limit, len(occasions))]
