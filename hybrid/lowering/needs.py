"""What one use of a model asks of its encoding."""

from dataclasses import dataclass
from typing import NamedTuple

from ..modelling.reals import Number


class Refinements(NamedTuple):
    """What the earlier searches of one solve have shown.

    Attributes:
        implied: Codes that follow from a constraint, each with the constraint's number.
        upper_bound: The cost of a solution. It bounds the integers that nothing else does.
        widening: How many times as wide as the first a guess at an integer's range is to be.
    """

    implied: tuple[tuple[int, int], ...] = ()
    upper_bound: Number | None = None
    widening: int = 1


UNREFINED = Refinements()


@dataclass(frozen=True, repr=False)
class Needs:
    """By default, only the optimum has to stay the same.

    Attributes:
        pinned: Integers that must stay decisions, with all their values.
        is_verbatim: Whether each integer is pinned and each constraint has rows of its own, as a file should show them.
        drops_constraints: Whether constraints may be dropped afterwards, so no encoding may rely on one.
        counts_meetings: Whether a constraint on meetings that would take many rows may go without them.
        takes_tables: Whether tables of pairs that would take many rows may be handed over instead.
    """

    pinned: tuple[int, ...] = ()
    refinements: Refinements = UNREFINED
    is_verbatim: bool = False
    drops_constraints: bool = False
    counts_meetings: bool = False
    takes_tables: bool = False
