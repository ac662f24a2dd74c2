"""Adds the rows of whole numbers on 0-1 columns as arrays. Large programs have little else."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..modelling.rows import Block, RowStore
from ..system import NO_LOWER, NO_UPPER
from .problem import Row

MAX_NUMBER = 2**32  # so that no row's sum can overflow
_WHOLE = {int}


def is_plain(row: Row, index_of: Mapping[str, int]) -> bool:
    factors = row.terms.values()
    return (
        row.only_if is None
        and row.terms.keys() <= index_of.keys()
        and {*map(type, factors)} == _WHOLE
        and max(map(abs, factors)) < MAX_NUMBER
        and (row.lower == -math.inf or (type(row.lower) is int and abs(row.lower) < MAX_NUMBER))
        and (row.upper == math.inf or (type(row.upper) is int and abs(row.upper) < MAX_NUMBER))
    )


def add_plain(store: RowStore, rows: Sequence[Row], index_of: Mapping[str, int]) -> None:
    terms, zeros = [row.terms for row in rows], np.zeros(len(rows), np.int64)
    block = Block(
        np.fromiter(map(len, terms), np.int32),
        np.fromiter(map(index_of.__getitem__, itertools.chain.from_iterable(terms)), np.int32),
        np.fromiter(itertools.chain.from_iterable(map(dict.values, terms)), np.int64),
        np.array([max(row.lower, NO_LOWER) for row in rows], np.int64),
        np.array([min(row.upper, NO_UPPER) for row in rows], np.int64),
        zeros,
        zeros > 0,
    )
    store.add_block(block, [row.name for row in rows])
