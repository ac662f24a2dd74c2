"""Gives rows that are in a model another price, by stating them again as they were written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..errors import InputError, UnsupportedError
from . import adding
from .catalog import Catalog
from .expressions import Holds
from .meetings import MeetingRule
from .rows import Between, RowStore, Written
from .sums import Sum


def soften(store: RowStore, catalog: Catalog, rows: Sequence[int], weight: Any, once: bool | None) -> None:
    """Replace these rows by soft ones, in the same places. If one is refused, nothing changes."""
    units, block = list(_as_written(store, catalog, rows)), store.block_for(rows)
    weights = np.ravel(np.array(weight, object)).tolist() if np.ndim(weight) else [weight] * len(units)
    if len(weights) != len(units):
        raise InputError(f"there are {len(weights)} weights for {len(units)} rows")
    restated, places = RowStore(), list[int]()
    for (own, written), price in zip(units, weights, strict=True):
        was_once = block.once[own[0]] and block.weight[own[0]] > 0
        cost = adding.Cost(price, bool(was_once if once is None else once))
        if not isinstance(written, MeetingRule):
            adding.add_written(restated, catalog, written, cost)
        elif once:
            raise InputError(f"{store.names[own[0]]!r} limits meetings, which cost for each repeat and never just once")
        else:
            restated.add_meetings(written.at_weight(adding.weight_of(cost)), None)
        places += own
        if restated.count > len(places):
            raise UnsupportedError(f"the numbers of {store.names[own[0]]!r} are too large; add it again as a soft rule")
        restated.add_spare(len(places) - restated.count)
    store.overwrite(places, restated)


def _as_written(
    store: RowStore, catalog: Catalog, rows: Sequence[int]
) -> Iterator[tuple[range, Written | MeetingRule]]:
    """Group the rows by the conditions that they come from."""
    left = set(rows)
    for row in filter(left.__contains__, rows):
        whole: Written | MeetingRule | None
        whole, count = store.split.get(row, (None, 1))
        own = range(row, row + count)
        if whole is None or not all(part in left or part in store.spare for part in own):
            whole, own = _of_row(store, catalog, row), own[:1]
        left.difference_update(own)
        yield own, whole


def _of_row(store: RowStore, catalog: Catalog, row: int) -> Written | MeetingRule:
    if row in store.meetings:
        return store.meetings[row]
    if row in store.written:
        return store.written[row]
    if row in store.rules:
        return Holds(catalog, store.rules[row].code, partial=store.rules[row].partial)
    terms, lower, upper, _ = store.row(row)
    return Between(Sum(tuple(terms)), lower, upper)
