"""Dominated columns: finds the literals that another can replace at no more cost."""

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstInts, ConstLongs, Flags, Ints, Long, Longs
from numpy.typing import NDArray

from ...core.arrays import Indices
from ...core.form import NormalForm

WORK = 20  # passes over the form
LEAST_WORK = 1_000_000


def dominating_literals(form: NormalForm) -> Indices:
    """Return for each literal another that dominates it, so that it can be false; or -1.

    The other costs and harms no more. It must alone satisfy each row that the literal helps, since a solution may have
    had both.
    """
    start: ConstInts = form.start
    literal: ConstInts = form.literal
    degree: ConstLongs = form.degree
    cost: ConstLongs = form.cost
    column_start: ConstInts = form.columns.start
    column_row: ConstInts = form.columns.row
    column_coefficient: ConstLongs = form.columns.coefficient
    signature: ConstLongs = _signatures(form.columns.row, form.columns.start)
    helps: Flags = np.zeros(form.rows, np.uint8)
    harm: Longs = np.zeros(form.rows, np.int64)
    dominator: Ints = np.full(2 * form.variables, -1, np.int32)
    work: Long = max(WORK * form.size, LEAST_WORK)
    matched: cython.int
    weak: cython.int
    with cython.nogil:
        for weak in range(len(dominator)):
            if cost[weak ^ 1] or dominator[weak ^ 1] >= 0 or not _count(column_start, weak) or work < 0:
                continue
            shortest = column_row[column_start[weak]]
            for place in range(column_start[weak], column_start[weak + 1]):
                helps[column_row[place]] = True
                if _count(start, column_row[place]) < _count(start, shortest):
                    shortest = column_row[place]
            for place in range(column_start[weak ^ 1], column_start[(weak ^ 1) + 1]):
                harm[column_row[place]] = column_coefficient[place]
            work -= _count(start, shortest)
            for entry in range(start[shortest], start[shortest + 1]):
                strong = literal[entry]
                if signature[weak] & ~signature[strong] or signature[strong ^ 1] & ~signature[weak ^ 1]:
                    continue
                if strong == weak or cost[strong] > cost[weak] or dominator[strong] >= 0 or dominator[strong ^ 1] >= 0:
                    continue
                matched = 0
                work -= _count(column_start, strong) + _count(column_start, strong ^ 1)
                for place in range(column_start[strong], column_start[strong + 1]):
                    if helps[column_row[place]] and column_coefficient[place] == degree[column_row[place]]:
                        matched += 1
                for place in range(column_start[strong ^ 1], column_start[(strong ^ 1) + 1]):
                    matched -= column_coefficient[place] > harm[column_row[place]]
                if matched == _count(column_start, weak):
                    dominator[weak] = strong
                    break
            for place in range(column_start[weak & ~1], column_start[(weak | 1) + 1]):
                helps[column_row[place]] = harm[column_row[place]] = 0
    return np.asarray(dominator)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _count(start: ConstInts, index: cython.int) -> cython.int:
    return start[index + 1] - start[index]


def _signatures(items: ConstInts, start: ConstInts) -> NDArray[np.int64]:
    """Return a 61-bit signature of each slice, by which most slices are seen at once not to contain another."""
    result = np.zeros(len(start) - 1, np.int64)
    bits: Longs = result
    with cython.nogil:
        for index in range(len(bits)):
            for entry in range(start[index], start[index + 1]):
                bits[index] |= cython.cast(Long, 1) << (items[entry] % 61)
    return result
