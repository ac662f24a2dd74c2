"""What refuted selections teach: values of some principals that no selection may repeat."""

from __future__ import annotations

from collections import deque

import numpy as np

from ...core.arrays import Indices, Partial, segment_sums, starts_of

MAX_NOGOODS = 2000  # the latest are kept, since each node of stage one reads them all


class Nogoods:
    def __init__(self) -> None:
        self._known: deque[Indices] = deque(maxlen=MAX_NOGOODS)
        self._flat: tuple[Indices, Indices] | None = None

    def add(self, nogood: Indices) -> None:
        self._known.append(nogood)
        self._flat = None

    def rule_out(self, values: Partial) -> bool:
        """Whether the values make all of some nogood true."""
        if not self._known:
            return False
        if self._flat is None:
            self._flat = np.concatenate(self._known), starts_of(list(map(len, self._known)))
        literal, start = self._flat
        return not segment_sums((values[literal >> 1] != 1 - (literal & 1)).astype(np.int64), start).all()
