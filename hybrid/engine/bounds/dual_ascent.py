"""Dual ascent (Erlenkotter, 1978): charges an objective to the covering rows that cause it."""

import numpy as np

from ...core.arrays import segment_sums
from ...core.form import NormalForm

ROUNDS = 6
MAX_COEFFICIENT = 2**20  # keeps the sums over a column exact in floating point


def charge_to_rows(form: NormalForm) -> NormalForm:
    """Return a form in which every solution costs the same, with part of the objective moved into soft rows.

    Giving a hard row the dual value y turns y times its sum into the constant y * degree, which raises the offset and
    so the lower bound, plus y for each unit of surplus. That tells local search where a solution is wasteful, which the
    objective alone does not. All rows' duals rise together, in whole steps, until their variables' costs are spent.
    """
    row, cost = form.row_of_entry, form.cost.copy()
    dual = np.zeros(form.rows, np.int64)
    rising = (form.weight == 0) & (form.largest <= MAX_COEFFICIENT)
    spent = cost == 0
    for _ in range(ROUNDS):
        rising[row[spent[form.literal]]] = False
        if not rising.any():
            break
        rate = np.bincount(form.literal, form.coefficient * rising[row], len(cost)).astype(np.int64)
        step = (cost[rate > 0] // rate[rate > 0]).min()
        dual[rising] += step
        cost -= step * rate
        spent = cost < rate
    if 2 * cost.sum() >= form.cost.sum():  # too little moved to be worth the rows
        return form
    surplus = segment_sums(form.coefficient, form.start) - form.degree  # at most
    soft = (dual > 0) & (surplus > 0)
    entries = soft[row]
    return form.with_soft_rows(
        np.diff(form.start)[soft],
        form.literal[entries] ^ 1,
        np.minimum(form.coefficient, surplus[row])[entries],
        surplus[soft],
        dual[soft],
        cost,
        int((dual * form.degree).sum()),
    )
