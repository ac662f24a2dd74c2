"""Single flips under dynamic row weights, as in PAWS and NuPBO: the general search for covering and optimisation."""

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, ConstTrits, Long
from cython.cimports.hybrid.engine.local_search.scored import ScoredWalk

from ...core.form import NormalForm

SAMPLES = cython.declare(cython.int, 30)  # of the improving flips
TABU = cython.declare(cython.int, 2)
# Restarts take turns: (local minima between decays, what a decay keeps).
# A long memory suits structured problems, and a short one random ones.
REGIMES = ((100, 0.5), (4, 0.7))
NEVER = 2**62


@cython.final
@cython.cclass
class FlipSearch(ScoredWalk):
    """Descends on the weighted score. At a local minimum it penalises the violated rows, and repairs one.

    If it is `uniform`, all of the cost gains weight together and nothing decays, as in NuPBO (Chu, Cai, Luo, Lei and
    Peng, 2023). That keeps the cost's proportions, and suits problems where most of it cannot be avoided.
    """

    minima: Long
    decay_every: Long
    kept: cython.double
    is_uniform: cython.bint
    soft_rows: ConstInts

    def __init__(self, form: NormalForm, seed: int, *, uniform: bool = False) -> None:
        super().__init__(form, seed)
        self.balance_penalties()
        self.minima = 0
        self.is_uniform = uniform
        self.soft_rows = np.flatnonzero(form.weight * uniform).astype(np.int32)

    def restart(self, start: ConstTrits, restarts: int) -> None:
        """Forget the weights and begin again from these values; those that are unset are random."""
        self.decay_every, self.kept = (NEVER, 1) if self.is_uniform else REGIMES[restarts % len(REGIMES)]
        with cython.nogil:
            self.reset(start, 0.5)
            for index in range(len(self.soft_rows)):
                self.set_penalty(self.soft_rows[index], 0)

    def run(self, ticks: Long) -> bool:
        limit = self.ticks + ticks
        with cython.nogil:
            while self.ticks < limit and not self.is_done():
                variable = self._best_promising()
                if variable < 0:
                    self._penalise_violated()
                    variable = self._best_repair()
                self.flip(variable)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_tabu(self, variable: cython.int) -> cython.bint:
        return self.steps - self.flipped_at[variable] < TABU

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _best_promising(self) -> cython.int:
        """The best of a sample of the improving flips, or -1."""
        best: cython.int = -1
        seen: cython.int = 0
        while seen < min(self.promising_count, SAMPLES):
            index = seen if self.promising_count <= SAMPLES else self.random_below(self.promising_count)
            variable = self.promising[index]
            self.ticks += 3
            if self.gain[variable] < 1e-9:
                self.is_promising[variable] = False
                self.promising_count -= 1
                self.promising[index] = self.promising[self.promising_count]
                continue
            seen += 1
            if not self._is_tabu(variable) and (best < 0 or self.beats(variable, best)):
                best = variable
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _penalise_violated(self) -> cython.void:
        self.penalise_violated_hard()
        if self.hard_count == 0:
            for index in range(len(self.soft_rows) if self.is_uniform else self.soft_count):
                self.raise_penalty(self.soft_rows[index] if self.is_uniform else self.soft[index], 1)
        self.minima += 1
        if self.minima % self.decay_every == 0:
            self.decay_penalties(self.kept)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _best_repair(self) -> cython.int:
        """The best flip that helps a random violated row, hard ones first."""
        row = self.random_violated()
        best: cython.int = -1
        self.ticks += self.start[row + 1] - self.start[row]
        for entry in range(self.start[row], self.start[row + 1]):
            variable = self.literal[entry] >> 1
            if self.truth[self.literal[entry]]:
                continue
            if best < 0 or (not self._is_tabu(variable) and (self._is_tabu(best) or self.beats(variable, best))):
                best = variable
        return best
