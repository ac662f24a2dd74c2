"""Remembers what a recogniser has found in a form, so that presolve, the searches and the bounds can all just ask."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import numpy as np

from ...core.checkpoints import checkpoint
from ...core.form import NormalForm

T = TypeVar("T")


def once_per_form(recognise: Callable[[NormalForm], T]) -> Callable[[NormalForm], T]:
    """Keep a recogniser's result on the form, with its arrays read-only. A rewritten form starts with none.

    The result must not refer to the form, or that circle would keep both until Python's next collection.
    """

    @wraps(recognise)
    def cached(form: NormalForm) -> Any:
        if recognise.__name__ not in vars(form):
            checkpoint(form.size)
            found = vars(form)[recognise.__name__] = recognise(form)
            for part in found if isinstance(found, tuple) else [found]:
                if isinstance(part, np.ndarray):
                    part.flags.writeable = False
        return vars(form)[recognise.__name__]

    return cached
