"""The best that is known about a problem: a solution, a near miss and a proved bound."""

from __future__ import annotations

import threading
from typing import NamedTuple

from ..core.arrays import Indices, Values
from ..core.context import current
from ..core.form import MERGED, NormalForm
from .propagation.residual import Rewriting


class Derivation(NamedTuple):
    """How a row follows from the model's rows."""

    method: str
    main: tuple[Indices, ...]  # those that a person would name, kind by kind
    rows: Indices | None  # enough for it; None for all


class Proof(NamedTuple):
    """No solution costs less than `bound`."""

    bound: int
    method: str
    row: int | None = None  # the model's row, where one alone shows it; MERGED where it rests on presolve
    derivations: tuple[Derivation, ...] = ()  # of the rows that it used beyond the model's


class Found(NamedTuple):
    values: Values
    cost: int


class NearMiss(NamedTuple):
    values: Values
    violations: int


class Incumbent:
    """The best solution and bound of one form, shared by the threads that search it.

    A problem with no cost is one where all solutions cost 0. The form is `settled` once the bound reaches the cutoff.
    """

    def __init__(self, form: NormalForm, cutoff: int | None = None) -> None:
        self._cutoff = form.max_cost + 1 if cutoff is None else max(min(cutoff, form.max_cost + 1), form.offset)
        self.form = form
        self.worst_optimum = form.max_cost  # if there is a solution below the cutoff, the best costs at most this
        self._lock = threading.RLock()
        self.best: Found | None = None
        self.near_miss: NearMiss | None = None
        self.proof = Proof(form.offset, "the objective's own range")

    @property
    def cutoff(self) -> int:
        """The cost that a solution must be below to be of interest."""
        return self._cutoff if self.best is None else self.best.cost

    @property
    def bound(self) -> int:
        return self.proof.bound

    @property
    def settled(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def reference(self) -> Found | None:
        """The solution to search around. If it comes from another form, it need not be a solution of this one."""
        return self.best

    @property
    def top(self) -> Incumbent:
        """The incumbent of the same problem as it was before any rewriting."""
        return self

    def expand(self, values: Values) -> Values:
        """Map values of this form to those of the form that it was made from."""
        return values

    def offer(self, values: Values, cost: int, *, is_counted: bool = False) -> None:
        """Keep a solution of the rows if it is better. What has no rows is judged here, unless it `is_counted`."""
        if self.form.has_unwritten and not is_counted and cost < self.cutoff:
            violations, cost = self.form.evaluate(values)
            if violations:
                self.offer_near_miss(values, violations)
                return
        with self._lock:
            if cost < self.cutoff:
                current.note(self, gain=self.cutoff - cost if self.cutoff <= self.form.max_cost else 1)
                self._accept(Found(values, cost))

    def wants_near_miss(self, violations: int) -> bool:
        return self.best is None and (self.near_miss is None or violations < self.near_miss.violations)

    def offer_near_miss(self, values: Values, violations: int) -> None:
        with self._lock:
            if self.wants_near_miss(violations):
                self._accept_near_miss(NearMiss(values, violations))

    def prove(self, bound: int, method: str, row: int | None = None, derivations: tuple[Derivation, ...] = ()) -> None:
        """Record a bound, which may rest on the assumption that the cost is below the cutoff."""
        with self._lock:
            bound = min(self.form.next_cost(bound), self.cutoff)
            if self.worst_optimum < bound < self.cutoff:
                bound, row = self.cutoff, MERGED
            if bound > self.bound:
                current.note(self, rise=bound - self.bound)
                self._accept_proof(Proof(bound, method, row, derivations))

    def limit_cost(self, worst_optimum: int) -> None:
        """Note that a rewritten form costs at most this. A bound above that settles it, and so this form too."""
        with self._lock:
            self.worst_optimum = min(self.worst_optimum, worst_optimum)
            self.prove(self.bound, self.proof.method, derivations=self.proof.derivations)

    def _accept(self, found: Found) -> None:
        self.best = found

    def _accept_near_miss(self, near_miss: NearMiss) -> None:
        self.near_miss = near_miss

    def _accept_proof(self, proof: Proof) -> None:
        self.proof = proof


class Relay(Incumbent):
    """The incumbent of a rewritten form. It passes its solutions up, and its proofs if nothing was assumed."""

    def __init__(self, rewriting: Rewriting, parent: Incumbent, *, assumes: bool) -> None:
        super().__init__(rewriting.form, parent.cutoff)
        self._rewriting = rewriting
        self._projected: Found | None = None
        self._parent = parent
        self._assumes = assumes
        if not assumes:
            parent.prove(rewriting.form.offset, "propagation")
            parent.limit_cost(rewriting.form.max_cost)

    @property
    def cutoff(self) -> int:
        return min(super().cutoff, self._parent.cutoff)

    @property
    def bound(self) -> int:
        return max(self.proof.bound, self._parent.bound)

    @property
    def reference(self) -> Found | None:
        theirs = None if self._assumes else self._parent.reference
        if theirs is None or (self.best is not None and self.best.cost <= theirs.cost):
            return self.best
        if self._projected is None or self._projected.cost != theirs.cost:
            self._projected = Found(self._rewriting.project(theirs.values), theirs.cost)
        return self._projected

    @property
    def top(self) -> Incumbent:
        return self if self._assumes else self._parent.top

    def expand(self, values: Values) -> Values:
        return self._rewriting.expand(values)

    def limit_cost(self, worst_optimum: int) -> None:
        super().limit_cost(worst_optimum)
        if not self._assumes:
            self._parent.limit_cost(worst_optimum)

    def _accept(self, found: Found) -> None:
        values, cost = self.expand(found.values), found.cost
        if self._parent.form.weight.any() and not self.form.weight.any():  # slack variables may have overpaid
            cost = self._parent.form.evaluate(values)[1]
        self._parent.offer(values, cost, is_counted=self.form.has_unwritten)
        self.best = found

    def _accept_near_miss(self, near_miss: NearMiss) -> None:
        self.near_miss = near_miss
        self._parent.offer_near_miss(self.expand(near_miss.values), near_miss.violations)

    def _accept_proof(self, proof: Proof) -> None:
        if proof.bound > self.form.max_cost:  # there is no solution at all, at any cost
            proof = proof._replace(bound=self._parent.cutoff)
        self.proof = proof
        if not self._assumes:
            self._parent.prove(*proof)


class LenientRelay(Relay):
    """The incumbent of a form that lacks a budget row. A solution over the budget only serves as a reference."""

    def _accept(self, found: Found) -> None:
        values = self.expand(found.values)
        if violations := self._parent.form.evaluate(values)[0]:
            current.note(self.top, gain=max(self.cutoff - found.cost, 1))
            self.best = found
            self._parent.offer_near_miss(values, violations)
        else:
            super()._accept(found)
