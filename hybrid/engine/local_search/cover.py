"""Row-weighting local search for covering problems, after RWLS (Gao, Yao, Weise and Li, 2015).

It stays cheaper than the best solution, and trades columns until all rows hold.
"""

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstTrits, Doubles, Long
from cython.cimports.hybrid.engine.local_search.scored import ScoredWalk

from ...core.form import NormalForm

SAMPLES = cython.declare(cython.int, 60)  # of the costly literals, when one must go


@cython.final
@cython.cclass
class CoverSearch(ScoredWalk):
    """Searches a form without soft rows. Gains count the hard rows alone, per unit of cost."""

    per_cost: Doubles

    def __init__(self, form: NormalForm, seed: int) -> None:
        searched = form.with_cost_as_rows
        super().__init__(searched, seed)
        self.balance_penalties()
        self.base_penalty = np.where(searched.weight, 0.0, np.asarray(self.base_penalty))
        self.penalty = np.array(self.base_penalty)
        cost = form.absolute_cost
        least = cost[cost > 0].min()
        self.per_cost = least / np.maximum(cost, least / 2)

    def restart(self, start: ConstTrits, _restarts: int) -> None:
        """Forget the weights and begin again from these values; those that are unset are random."""
        with cython.nogil:
            self.reset(start, 0.5)

    def run(self, ticks: Long) -> bool:
        limit = self.ticks + ticks
        with cython.nogil:
            while self.ticks < limit and not self.is_done():
                if self.soft_count and (self.cost >= self.cutoff or self.hard_count == 0):
                    self.flip(self._best_to_remove())
                else:
                    self.flip(self._best_to_add(self.random_violated()))
                    self.penalise_violated_hard()
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _best_to_remove(self) -> cython.int:
        best: cython.int = -1
        self.ticks += 3 * min(self.soft_count, SAMPLES)
        for index in range(min(self.soft_count, SAMPLES)):
            row = self.soft[index if self.soft_count <= SAMPLES else self.random_below(self.soft_count)]
            best = self._better(self.literal[self.start[row]] >> 1, best, 1)
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _best_to_add(self, row: cython.int) -> cython.int:
        best: cython.int = -1
        tenure = 1 + self.random_below(4)
        self.ticks += 2 * (self.start[row + 1] - self.start[row])
        for entry in range(self.start[row], self.start[row + 1]):
            if not self.truth[self.literal[entry]]:
                best = self._better(self.literal[entry] >> 1, best, tenure)
        return best

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _better(self, variable: cython.int, contender: cython.int, tenure: cython.int) -> cython.int:
        """Return the better variable to flip: one that is not tabu, then the higher gain per cost, then the older."""
        if contender < 0:
            return variable
        lead = self.gain[variable] * self.per_cost[variable] - self.gain[contender] * self.per_cost[contender]
        if self.steps - max(self.flipped_at[variable], self.flipped_at[contender]) < tenure or lead == 0:
            return variable if self.flipped_at[variable] < self.flipped_at[contender] else contender
        return variable if lead > 0 else contender
