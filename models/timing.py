"""Charges a model's own set-up to the time limit."""

import time

from hybrid import SolveOptions


def deduct_time_since(began: float, options: SolveOptions, *, times: float = 1) -> None:
    """Take the time since `began`, a `time.monotonic`, off the limit. An unusable limit is left for the solver."""
    limit = options.get("time_limit", 30)
    if isinstance(limit, int | float) and limit > 0:
        options["time_limit"] = max(limit - times * (time.monotonic() - began), 0)
