"""WSAT(PB), as Walser published it in 1997."""

from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstTrits, Long
from cython.cimports.hybrid.engine.local_search.scored import ScoredWalk

from ...core.arrays import Partial
from ...core.form import NormalForm


@cython.final
@cython.cclass
class WsatSearch(ScoredWalk):
    p_noise: cython.double
    p_hard: cython.double
    p_zero: cython.double
    tabu: Long
    max_flips: Long
    tries_left: Long
    flips_left: Long
    first: ConstTrits
    unset: ConstTrits

    def __init__(self, form: NormalForm, seed: int, settings: Any, start: Partial) -> None:
        super().__init__(form, seed)
        self.p_noise, self.p_hard, self.p_zero = settings.p_noise, settings.p_hard, settings.p_zero
        self.tabu = settings.tabu
        self.max_flips = settings.max_flips or 2**62
        self.tries_left = settings.max_tries or 2**62
        self.flips_left = 0
        self.first = start
        self.is_promising = np.ones(form.variables, np.uint8)  # never read here, so never kept
        self.unset = np.full_like(start, -1)
        # The paper has no weights. Ours leave hard rows, and the heaviest soft ones, counting 1 a unit.
        self.penalty = np.where(form.weight, form.weight / form.weight.max(initial=1), 1.0)

    def run(self, ticks: Long) -> bool:
        """Search for about this long. False means that Max-Tries is used up."""
        with cython.nogil:
            tries_remain = self.local_search(self.ticks + ticks)
        return tries_remain

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def local_search(self, pause_at: Long) -> cython.bint:
        """The paper's Figure 1, with its loop counters in fields, so that it can pause."""
        while self.ticks < pause_at:
            if self.flips_left == 0:
                if self.tries_left == 0:
                    return False
                self.reset(self.unset if self.steps else self.first, self.p_zero)
                self.tries_left -= 1
                self.flips_left = self.max_flips
            if self.is_done():
                break
            self.flip(self.select_variable(self.select_row()))
            self.flips_left -= 1
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def select_row(self) -> cython.int:
        if self.hard_count and (self.soft_count == 0 or self.chance(self.p_hard)):
            return self.hard[self.random_below(self.hard_count)]
        return self.soft[self.random_below(self.soft_count)]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def select_variable(self, row: cython.int) -> cython.int:
        """Pick the best flip if it improves the score; else the oldest with p_noise, or the least harmful."""
        best: cython.int = -1
        oldest: cython.int = -1
        self.ticks += self.start[row + 1] - self.start[row]
        for entry in range(self.start[row], self.start[row + 1]):
            if self.truth[self.literal[entry]]:
                continue  # flipping it would take the row further from satisfied
            variable = self.literal[entry] >> 1
            if oldest < 0 or self.flipped_at[variable] < self.flipped_at[oldest]:
                oldest = variable
            if self.steps - self.flipped_at[variable] >= self.tabu and (best < 0 or self.beats(variable, best)):
                best = variable
        if best < 0 or (self.gain[best] <= 0 and self.chance(self.p_noise)):
            return oldest
        return best
