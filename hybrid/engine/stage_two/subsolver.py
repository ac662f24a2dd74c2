"""What the portfolio needs of a subsolver."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

from ...core.limits import HUGE
from .shared_state import SharedState

TINY = 40  # variables: the complete search goes first
HEAVY_DELAY = 20_000_000  # ticks, some 50 ms: a solve that ends sooner need not even import HiGHS
SET_UP_PASSES = 20  # over the form: about what presolve takes
TREE_ROWS, TREE_SIZE = 20_000, 450_000  # beyond these, simplex is too slow to be of use
HIGH_PRIORITY = 4  # it puts a search ahead of any other that has earned nothing
FLIP_PASSES = 400  # in which flips reach the bound of a loose covering problem
LONG_PASSES = 10_000  # some 30 s for each million entries
PATIENCE = 10  # times as long without a cost, where the first solution ends the solve


class Subsolver(Protocol):
    """A running copy of a search. It may have an attribute `priority`, which multiplies its first share for now."""

    def advance(self, ticks: int) -> int | None:
        """Work for about this long. Return the ticks spent, 0 if there is nothing to do yet, or None if never again."""


class SubsolverSpec(NamedTuple):
    """Describes a subsolver to the portfolio: how to make it, whether it applies, and when it may start."""

    name: str
    make: Callable[[SharedState, int], Subsolver]  # given a seed
    share: Callable[[SharedState], float]  # of the time, until it has earned more; 0 where it does not apply
    delay: Callable[[SharedState], int] = lambda _: 0  # the ticks that others get before it is even asked
    is_parallel: bool = False  # whether a second copy is of any use
    proves: bool = False


def after_a_first_try(shared: SharedState) -> int:
    """Return the delay of a subsolver whose set-up would outlast an easy problem."""
    set_up = HEAVY_DELAY + SET_UP_PASSES * shared.form.size
    return before_presolve(shared) + set_up * (1 if shared.form.has_cost else PATIENCE)


def after_a_long_try(shared: SharedState) -> int:
    """Return the delay of a conflict-driven search. With a plan for a huge form, it would long be only a burden."""
    has_no_hurry = shared.form.size >= HUGE and shared.plain.reference is not None
    return after_a_first_try(shared) + has_no_hurry * LONG_PASSES * shared.form.size


def before_presolve(shared: SharedState) -> int:
    """Return the delay of a local search on the presolved form, in which plain flips settle an easy problem."""
    return shared.is_presolved * (HEAVY_DELAY // 2 + min(FLIP_PASSES * shared.form.size, 2 * HEAVY_DELAY))
