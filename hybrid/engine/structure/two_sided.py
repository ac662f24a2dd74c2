"""Recognises equalities and ranges, which the normal form holds as two neighbouring rows."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Indices, ranges, segment_sums, starts_of
from ...core.form import NormalForm
from .cache import once_per_form


@once_per_form
def mirrors(form: NormalForm) -> Indices:
    """Return each row's *mirror*: the neighbouring hard row that bounds the same sum from the other side, or -1."""
    length, hard = form.length, form.weight == 0
    first = np.flatnonzero((length[:-1] == length[1:]) & hard[:-1] & hard[1:] & (length[1:] > 0))
    first = first[form.literal[form.start[first]] == form.literal[form.start[first + 1]] ^ 1]
    size = length[first]
    one, other = ranges(form.start[first], size), ranges(form.start[first + 1], size)
    full = np.maximum(form.coefficient[one], form.coefficient[other])  # each side has saturated it in its own way
    differs = form.literal[one] != form.literal[other] ^ 1
    for side, rows in ((one, first), (other, first + 1)):
        differs |= form.coefficient[side] != np.minimum(full, np.repeat(form.degree[rows], size))
    first = first[segment_sums(differs.astype(np.int64), starts_of(size)) == 0]
    first = first[np.diff(first, prepend=-2) > 1]
    mirror = np.full(form.rows, -1, np.int32)
    mirror[first], mirror[first + 1] = first + 1, first
    return mirror
