"""The plug-in point for another solver in stage two."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Values
from ..core.form import NormalForm
from ..engine.propagation.residual import system_of
from ..errors import InputError
from ..result import PluginError
from ..system import System


@dataclass(frozen=True)
class Answer:
    """What a stage-two solver found.

    Attributes:
        values: Its best solution, one value per variable, or None. It is verified.
        complete: Whether it proved that there is no better solution, or none at all. This is believed.
    """

    values: ArrayLike | None = None
    complete: bool = False


class StageTwo(Protocol):
    """What `Model.solve` expects as `stage_two`: any callable with this signature."""

    def __call__(self, system: System, *, cutoff: int, time_limit: float, seed: int) -> Answer:
        """Search a residual problem for its cheapest solution.

        Args:
            system: What propagation has left of one selection.
            cutoff: Solutions that cost this much or more may be ignored.
            time_limit: Seconds for this attempt. An undecided selection comes back with more.
            seed: For the solver's random choices.

        Returns:
            What it found.
        """


def describe(plugin: object) -> str:
    plugin = getattr(plugin, "func", plugin)  # as of a functools.partial
    return repr(getattr(plugin, "__qualname__", type(plugin).__qualname__))


@dataclass(frozen=True, eq=False, repr=False)
class CheckedStageTwo:
    """Speaks the engine's terms to a user's solver, and blames it by name for what goes wrong."""

    solver: StageTwo

    def __call__(self, form: NormalForm, cutoff: int, seconds: float, seed: int) -> tuple[Values | None, bool]:
        system = system_of(form)
        try:
            answer = self.solver(system, cutoff=cutoff, time_limit=seconds, seed=seed)
            if not isinstance(answer, Answer):
                raise InputError(f"it returned {answer!r}, not an Answer")
            if answer.values is None:
                return None, answer.complete
            if len(system.evaluate(answer.values)[0]):
                raise InputError("its solution violates a hard row")
        except Exception as error:
            raise PluginError(f"the stage-two solver {describe(self.solver)} failed: {error}") from error
        return np.asarray(answer.values).astype(np.uint8), answer.complete
