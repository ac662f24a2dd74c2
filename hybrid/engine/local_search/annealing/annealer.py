"""The Metropolis test of each move, and what adapts to it: each kind's share, the chains' lengths and the penalties."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import cython
import numpy as np
from cython.cimports.hybrid.core.views import Doubles, Long
from cython.cimports.hybrid.engine.local_search.annealing.ejection_chain import EjectionChain
from cython.cimports.hybrid.engine.local_search.annealing.state import State
from cython.cimports.libc.math import log, sqrt

MAX_LINKS = cython.declare(cython.int, 16)
EPOCH = cython.declare(cython.int, 200)  # proposals between two adaptations
MEMORY = cython.declare(cython.double, 0.999)  # per epoch: late in a cycle, only one proposal in thousands is accepted
EXTENSION_FACTOR = cython.declare(cython.double, 2)  # a link that succeeds half as often as the average is always tried
LEAST_EXTENSION_CHANCE = cython.declare(cython.double, 0.01)
EVEN_SHARE = cython.declare(cython.double, 0.1)  # of the time goes evenly to all kinds, so that each can prove itself
MOST_DECAY = cython.declare(cython.double, 0.3)  # at once, where only a sample of the rows is decayed
LEAST_PENALTY, MOST_PENALTY = cython.declare(cython.double, 1e-3), cython.declare(cython.double, 1e6)  # in units
LARGE_FALL = cython.declare(cython.double, 10)  # temperatures; one huge gain is luck, and earns no more
EPSILON = cython.declare(cython.double, 1e-6)


class Annealer:
    """Proposes a move. While that would be rejected, it repairs the row most harmed by a further move."""

    def __init__(
        self, state: State, ejection: EjectionChain, singles: Sequence[Any], exchanges: Sequence[Any], parameters: Any
    ) -> None:
        self.growth: cython.double = parameters.growth
        self.decay: cython.double = parameters.decay  # which may be lowered as it cools
        self.rewards_repairs: cython.bint = parameters.rewards_repairs
        moves = [*singles, *exchanges]
        self.singles: cython.int = len(singles)
        self.state, self.ejection, self.moves = state, ejection, moves[0]
        for move, following in pairwise(moves):
            move.link(following)
        self.names = [type(move).__name__ for move in moves]
        self.proposals = 0
        # By kind of move.
        self.count: Doubles = np.ones(len(moves))
        self.spent: Doubles = np.ones(len(moves))
        self.gain: Doubles = np.zeros(len(moves))
        self.chance_below: Doubles = np.arange(1, len(moves) + 1) / len(moves)  # of this kind or an earlier one
        # By kind and number of links: the chains that grew so long, those accepted so, and the chance to add a link.
        self.tried: Doubles = np.ones(len(moves) * MAX_LINKS)
        self.accepted: Doubles = np.ones(len(moves) * MAX_LINKS)
        self.extension_chance: Doubles = np.ones(len(moves) * MAX_LINKS)

    def run(self, ticks: Long) -> None:
        limit = self.state.ticks + ticks
        with cython.nogil:
            while self.state.ticks < limit and (self.state.hard_count or self.state.cost > self.state.target_cost):
                self.step()

    def shares(self) -> list[tuple[str, float]]:
        """Return each kind of move's share of the recent time."""
        return list(zip(self.names, (np.asarray(self.spent) / np.asarray(self.spent).sum()).tolist(), strict=True))

    def exchanges_share(self) -> float:
        """Return the share of the recent time that went to exchanges."""
        return sum(share for _, share in self.shares()[self.singles :])

    def step(self) -> cython.void:
        began, kind = self.state.ticks, self.draw_kind()
        self.state.begin()
        self.state.threshold = -self.state.temperature * log(1 - self.state.random_share())
        is_proposed = self.moves.propose_kind(kind)
        self.state.update_dependents()
        if is_proposed and self.state.units_touched and self.chain(kind):
            cost = self.state.cost
            self.state.commit()
            self.gain[kind] += self.merit(self.state.cost - cost)
        else:
            self.state.undo()
        self.count[kind] += 1
        self.spent[kind] += self.state.ticks - began
        self.proposals += 1
        if self.proposals % EPOCH == 0:
            self.adjust_penalties()
            self.learn_shares()
            for kind in range(len(self.count)):
                self.learn_chain_lengths(kind * MAX_LINKS)

    def merit(self, cost_change: Long) -> cython.double:
        """Rate the move just made, by how far it has lowered the score, or how far it has gone between solutions."""
        if self.state.units_touched == 1:  # it goes to and fro, as a slack variable does
            return 0
        if self.rewards_repairs:
            return min(max(-self.state.score, 0), LARGE_FALL * self.state.temperature)
        keeps_hard_rows: cython.bint = abs(self.state.score - cost_change) < EPSILON
        return self.state.units_touched * abs(cython.cast(cython.double, cost_change)) if keeps_hard_rows else 0

    def draw_kind(self) -> cython.int:
        drawn = self.state.random_share()
        kind: cython.int = 0
        while kind + 1 < len(self.count) and drawn >= self.chance_below[kind]:
            kind += 1
        return kind

    def chain(self, kind: cython.int) -> cython.bint:
        """Add links until the trial is acceptable. False if it is not."""
        link = kind * MAX_LINKS
        self.tried[link] += 1
        while self.state.score > self.state.threshold:
            link += 1
            if link % MAX_LINKS == 0 or not self.state.chance(self.extension_chance[link]):
                return False
            row = self.ejection.most_harmed()
            if row < 0 or not self.ejection.repair(row):
                return False
            self.state.update_dependents()
            self.tried[link] += 1
        self.accepted[link] += 1
        return True

    def adjust_penalties(self) -> cython.void:
        """Raise the penalties of the violated hard rows. Where there is none, let a sample of all decay."""
        rows = len(self.state.slack)
        for index in range(self.state.hard_count):
            row = self.state.hard[index]
            most = MOST_PENALTY * self.state.base_penalty[row]
            self.state.penalty[row] = min(self.state.penalty[row] * self.growth, most)
        kept = 1 - min(MOST_DECAY, self.decay * rows / EPOCH)
        for _ in range(0 if self.state.hard_count or not rows else EPOCH):
            row = self.state.random_below(rows)
            if not self.state.weight[row]:
                least = LEAST_PENALTY * self.state.base_penalty[row]
                self.state.penalty[row] = max(self.state.penalty[row] * kept, least)

    def learn_shares(self) -> cython.void:
        """Share the time among the kinds of move, by the root of their merit per tick, so that none takes all."""
        kinds = len(self.count)
        rates: cython.double = 0
        total: cython.double = 0
        for kind in range(kinds):
            rates += sqrt(self.gain[kind] / self.spent[kind])
        for kind in range(kinds):
            earned = sqrt(self.gain[kind] / self.spent[kind]) / rates if rates else 1.0 / kinds
            total += (EVEN_SHARE / kinds + (1 - EVEN_SHARE) * earned) * self.count[kind] / self.spent[kind]
            self.chance_below[kind] = total
            self.count[kind] *= MEMORY
            self.spent[kind] *= MEMORY
            self.gain[kind] *= MEMORY
        for kind in range(kinds):
            self.chance_below[kind] /= total

    def learn_chain_lengths(self, first: cython.int) -> cython.void:
        """Lengthen a kind's chains where longer ones are accepted."""
        later: cython.double = 0  # chains accepted at this length or beyond, and the links that they took
        links: cython.double = 0
        for link in range(first + MAX_LINKS - 1, first - 1, -1):
            later += self.accepted[link]
            links += self.tried[link]
            self.extension_chance[link] = later / links
            self.accepted[link] = MEMORY * self.accepted[link] + (1 - MEMORY) / 10
            self.tried[link] = MEMORY * self.tried[link] + (1 - MEMORY)
        for link in range(first + MAX_LINKS - 1, first - 1, -1):
            chance = EXTENSION_FACTOR * self.extension_chance[link] / self.extension_chance[first]
            self.extension_chance[link] = max(chance, LEAST_EXTENSION_CHANCE)
