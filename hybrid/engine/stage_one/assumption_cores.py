"""Extracts a nogood from a refuted selection, as an unsatisfiable core of assumptions."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Indices
from ...core.context import Context
from ...core.form import NormalForm
from ..bounds.learner import Learner, LearnerStatus
from ..presolve.slack_variables import with_slack_variables

LEAST_TICKS = 200_000  # for the blame; about what Python spends on a selection anyway


class CoreExtractor:
    """Refutes a selection again by clause learning, which can say which of its literals it needed."""

    def __init__(self, form: NormalForm, given: Indices, context: Context) -> None:
        self._form = with_slack_variables(form).form
        self._context = context
        self._learner = Learner(self._form)
        for literal in given:
            self._learner.add_clause(np.array([literal], np.int32))

    def nogood(self, selection: Indices, cutoff: int, ticks: int, *, explains: bool) -> Indices:
        """Return a part of a refuted selection that is refuted too, or all of it if no less is found in time."""
        learner, core = self._learner, selection
        learner.cut_off(cutoff)
        for _ in range(2):  # in the other order, other literals may prove needless
            learner.assume(core[::-1].copy())
            status = learner.run(max(ticks, LEAST_TICKS))
            if status not in (LearnerStatus.CORE, LearnerStatus.REFUTED):
                break
            core = core[::-1][np.isin(core[::-1], learner.core())] if status is LearnerStatus.CORE else core[:0]
        if explains and len(core) < len(selection):
            self._context.blame(self._form.origin[learner.evidence[:-1] > 0])
        return np.sort(core)
