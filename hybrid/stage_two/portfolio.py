"""Stage two: shares the time on one form among the searches that suit it."""

from __future__ import annotations

import random
import threading
from dataclasses import dataclass

import numpy as np

from ..core.context import Context
from ..core.form import UNSET, NormalForm, Partial
from ..core.settings import Wsat
from ..local_search.cover import CoverSearch
from ..local_search.flips import FlipSearch
from ..local_search.repair import RepairSearch
from ..local_search.structure import detect
from ..local_search.wsat import WsatSearch
from ..proofs.dual_ascent import charge_to_rows
from ..proofs.lp_tree import LpTreeArm
from ..proofs.relaxation import Relaxed
from ..propagation.incumbent import Incumbent
from .arms import Arm, ArmMaker, ExhaustiveArm, LocalSearchArm, Walk
from .neighbourhoods import NeighbourhoodArm

MIN_SLICE, MAX_SLICE = 100_000, 10_000_000  # ticks; the longest is some 20 ms
TINY = 40  # variables: exhaustive search goes first
SMALL = 1500  # variables: exhaustive search has a chance
TREE_ROWS, TREE_SIZE = 4000, 400_000  # beyond these, simplex is too slow to branch on
LP_DELAY = 20_000_000  # ticks: a search that ends sooner need not even import HiGHS
SUCCESS_DISCOUNT = 0.3
STALL, STALL_SURCHARGE = 200_000_000, 4  # after so long without a better solution, proofs get more time


@dataclass
class _Slot:
    make: ArmMaker
    share: float
    due: float  # the slot with the least goes next; work adds to it, in inverse proportion to the share
    arm: Arm | None = None
    spent: int = 0
    busy: bool = False


class Portfolio:
    """Any number of threads may call `step`. With one, the same seed always takes the same path."""

    def __init__(
        self,
        form: NormalForm,
        incumbent: Incumbent,
        context: Context,
        seed: int,
        *,
        start: Partial | None = None,
        workers: int = 1,
        nested: bool = False,
    ) -> None:
        self.spent = self._improved_at = 0
        self._form = form
        self._incumbent = incumbent
        self._context = context
        self._seeds = random.Random(seed)
        self._start = np.full(form.variables, UNSET, np.int8) if start is None else start
        self._lock = threading.Lock()
        self._slots: list[_Slot] = []
        self._tree: LpTreeArm | None = None
        self._workers = workers
        if form.variables <= TINY:
            self._add(self._exhaustive, share=2, delay=-5 * MIN_SLICE)
        elif form.variables <= SMALL:
            self._add(self._exhaustive, share=0.2, delay=2 * MIN_SLICE)
        if context.wsat is None:
            self._plan_auto(nested)
        else:
            self._searched = form.with_cost_as_rows
            for _ in range(workers):
                self._add(self._wsat, share=1)

    def run(self, ticks: int) -> None:
        """Step on this thread until the form is settled or the budget is spent."""
        while self.spent < ticks and not self._incumbent.settled and self._context.clock.running and self.step():
            pass

    def step(self) -> bool:
        """Give the arm that is due one slice. False means that no arm has anything left to do."""
        with self._lock:
            slot = min((slot for slot in self._slots if not slot.busy), key=lambda slot: slot.due, default=None)
            if slot is not None:
                slot.busy = True
        if slot is None:
            self._context.clock.sleep(0.002 if self._slots else 0)
            return bool(self._slots)
        slot.arm = slot.arm or slot.make()
        if not self._context.clock.running:  # making an arm takes a pass over the form
            return False
        cutoff = self._incumbent.cutoff
        spent = slot.arm.advance(min(max(slot.spent // 2, MIN_SLICE, 4 * self._form.size), MAX_SLICE))
        with self._lock:
            slot.busy = False
            if spent is None:
                self._slots.remove(slot)
            else:
                spent += MIN_SLICE // 4  # Python's part
                self.spent += spent
                slot.spent += spent
                slot.due += spent / slot.share * self._price(slot.arm, improved=self._incumbent.cutoff < cutoff)
        return True

    def _price(self, arm: Arm, *, improved: bool) -> float:
        if improved:
            self._improved_at = self.spent
            return SUCCESS_DISCOUNT
        stalled = self._incumbent.best is not None and self.spent > 2 * self._improved_at + STALL
        return STALL_SURCHARGE if stalled and isinstance(arm, LocalSearchArm) else 1

    def _plan_auto(self, nested: bool) -> None:
        form, optimises = self._form, self._form.has_cost
        charged = charge_to_rows(form) if form.cost.any() else form
        self._incumbent.prove(charged.offset, "the prices of the covering rows")
        self._searched = charged.with_cost_as_rows
        self._structure = detect(self._searched)
        grouped = self._structure.grouped_share
        warm_up = 200 * form.size if grouped > 0.5 else 0
        for _ in range(self._workers):
            self._add(self._repair if grouped > 0.5 else self._flips, share=1)
        if grouped > 0.5:
            self._add(self._flips, share=0.5 if optimises else 0.15, delay=warm_up)
        elif grouped > 0.05:
            self._add(self._repair, share=0.5)
        if form.cost.any() and not form.weight.any() and grouped <= 0.5:
            self._add(self._cover, share=1)
        if not nested:
            self._add(self._wsat, share=0.03 if optimises else 0.1 if warm_up else 0.4, delay=2 * warm_up + MAX_SLICE)
        if form.rows <= TREE_ROWS and form.size <= TREE_SIZE:
            delay = 0 if nested else LP_DELAY if optimises else 10 * LP_DELAY
            self._add(self._lp_tree, share=1.5 if optimises else 0.15, delay=delay)
        if optimises and not nested and form.variables > TINY:
            self._add(self._neighbourhoods, share=0.7, delay=2 * LP_DELAY + 1000 * form.size)

    def _add(self, make: ArmMaker, *, share: float, delay: float = 0) -> None:
        self._slots.append(_Slot(make, share, delay))

    def _seed(self) -> int:
        return self._seeds.getrandbits(64)

    def _exhaustive(self) -> Arm:
        return ExhaustiveArm(self._form, self._incumbent, self._context)

    def _wsat(self) -> Arm:
        walk = WsatSearch(self._searched, self._seed(), self._context.wsat or Wsat(), self._start)
        return LocalSearchArm(walk, self._start, self._incumbent, self._context)

    def _repair(self) -> Arm:
        walk = RepairSearch(self._searched, self._structure, self._seed())
        return LocalSearchArm(walk, self._start, self._incumbent, self._context)

    def _flips(self) -> Arm:
        return self._from_cheap_start(FlipSearch(self._searched, self._seed()))

    def _cover(self) -> Arm:
        return self._from_cheap_start(CoverSearch(self._form, self._seed()))

    def _from_cheap_start(self, walk: Walk) -> Arm:
        cost = self._form.cost
        cheap = np.where(cost[0::2] > 0, 0, np.where(cost[1::2] > 0, 1, UNSET))
        start = np.where(self._start == UNSET, cheap, self._start).astype(np.int8)
        return LocalSearchArm(walk, start, self._incumbent, self._context)

    def _lp_tree(self) -> Arm:
        self._tree = LpTreeArm(self._form, self._incumbent, self._context)
        return self._tree

    def _neighbourhoods(self) -> Arm:
        return NeighbourhoodArm(self._form, self._incumbent, self._seed(), self._root_lp, self._search_nested)

    def _root_lp(self) -> Relaxed | None:
        return self._tree.root if self._tree else None

    def _search_nested(self, form: NormalForm, incumbent: Incumbent, ticks: int, seed: int) -> int:
        inner = Portfolio(form, incumbent, self._context, seed, nested=True)
        inner.run(ticks)
        return inner.spent
