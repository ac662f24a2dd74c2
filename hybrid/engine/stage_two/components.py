"""Solves the independent parts of a form separately."""

from __future__ import annotations

import threading
from collections import deque
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Indices, Partial, starts_of
from ...core.context import Context
from ...core.form import NormalForm
from ...core.rows import component_roots
from ..incumbent import Incumbent
from .portfolio import Portfolio

MAX_PARTS = 1000  # each part has a fixed cost in Python, so further components are bundled


def split(form: NormalForm) -> list[tuple[NormalForm, Indices]]:
    """Return the connected components, each with its variables. Their costs add up to the form's, less its offset."""
    roots = component_roots(form.start, form.literal, form.variables)
    if not roots.any() or form.has_unwritten:
        return [(form, np.arange(form.variables, dtype=np.int32))]
    part = np.unique(roots, return_inverse=True)[1] % MAX_PARTS
    row_part = part[form.literal[form.start[:-1]] >> 1]
    groups = (part, row_part, row_part[form.row_of_entry])
    edges = (np.cumsum(np.bincount(group, minlength=part.max() + 1))[:-1] for group in groups)
    pieces = (np.split(np.argsort(group, kind="stable"), at) for group, at in zip(groups, edges, strict=True))
    lengths, renamed = np.diff(form.start), np.empty(form.variables, np.int32)
    parts, declared = [], form.declared_choices()
    for variables, rows, entries in zip(*pieces, strict=True):
        renamed[variables] = np.arange(len(variables))
        literal = form.literal[entries]
        piece = NormalForm(
            starts_of(lengths[rows]),
            2 * renamed[literal >> 1] + (literal & 1),
            form.coefficient[entries],
            form.degree[rows],
            form.weight[rows],
            form.once[rows],
            form.origin[rows],
            form.cost.reshape(-1, 2)[variables].ravel(),
            offset=0,
            choice_of=declared[variables],
        )
        parts.append((piece, variables.astype(np.int32)))
    return parts


@dataclass(eq=False, repr=False)
class _Part:
    form: NormalForm
    variables: Indices
    incumbent: Incumbent
    portfolio: Portfolio | None = None


class ComponentSearch:
    """Takes the unsettled parts in turn, and joins their solutions and bounds after each round."""

    def __init__(
        self,
        form: NormalForm,
        parts: list[tuple[NormalForm, Indices]],
        incumbent: Incumbent,
        context: Context,
        seed: int,
        start: Partial,
    ) -> None:
        self._form = form
        self._incumbent = incumbent
        self._context = context
        self._seed = seed
        self._start = start
        self._parts = [_Part(piece, variables, Incumbent(piece)) for piece, variables in parts]
        for part in self._parts:
            if not part.form.rows:  # variables that no row holds just take their cheaper values
                part.incumbent.offer((part.form.cost[1::2] > 0).astype(np.uint8), 0)
        self._open = deque(self._parts)
        self._steps_to_join = len(self._parts)
        self._lock = threading.Lock()

    def step(self) -> bool:
        with self._lock:
            if not self._open:
                return False
            part = self._open[0]
            self._open.rotate(-1)
            if part.portfolio is None:
                start = self._start[part.variables]
                part.portfolio = Portfolio(part.incumbent, self._context, self._seed, start=start)
        alive = part.incumbent.settled or part.portfolio.step()
        with self._lock:
            if (part.incumbent.settled or not alive) and any(part is other for other in reversed(self._open)):
                self._open = deque(other for other in self._open if other is not part)
            if part.incumbent.settled and part.incumbent.best is None:
                self._incumbent.prove(self._incumbent.cutoff, part.incumbent.proof.method)
            self._steps_to_join -= 1
            if self._steps_to_join <= 0 or not self._open:
                self._steps_to_join = len(self._open)
                self.join()
        return True

    def join(self) -> None:
        values = np.zeros(self._form.variables, np.uint8)
        cost = bound = self._form.offset
        violations = 0
        for part in self._parts:
            best, near_miss = part.incumbent.best, part.incumbent.near_miss
            bound += part.incumbent.bound
            if best is not None:
                values[part.variables] = best.values
                cost += best.cost
            elif near_miss is not None:
                values[part.variables] = near_miss.values
                violations += near_miss.violations
            else:
                violations += part.form.rows
        if violations:
            self._incumbent.offer_near_miss(values, violations)
        else:
            self._incumbent.offer(values, cost)
        self._incumbent.prove(bound, "the bounds of the independent parts")
