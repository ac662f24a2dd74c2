"""Shares that are all or nothing at some optimum, as a customer's are where sites have no capacity.

Fix the whole columns, and count each share from 0 to 1. If the rows that are left are totally unimodular and have
whole sides, then each vertex of their LP is whole (Hoffman and Kruskal), and some vertex is optimal.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..modelling.approximation import is_simple
from ..modelling.floats import TOLERANCE
from ..modelling.reals import Number, size
from ..modelling.sums import Sum
from ..modelling.tolerance import FULL_REACH
from .problem import Row
from .reduction import BOTH_WAYS, Reduction, added, ratio


def make_shares_whole(reduction: Reduction) -> None:
    for names, rows in list(_components(reduction)):
        # A column of one row is a slack, which keeps any matrix unimodular, and is settled once the shares are.
        shares = [name for name in names if len(reduction.rows_of[name]) > 1]
        if any(reduction.open[name].lower == -math.inf for name in shares):
            continue
        widths = _widths(reduction, shares, rows)
        if all(map(math.isfinite, widths.values())) and _is_unimodular(reduction, widths, rows):
            defining = [row.name for row in rows.values()]
            for name, width in widths.items():
                lower = reduction.open[name].lower
                label = name if (lower, width) == (0, 1) else f"*{name}"
                share = reduction.new_binary(label).times(width) if width else Sum()
                reduction.settle(name, share.shifted(lower), defining, BOTH_WAYS)


def _components(reduction: Reduction) -> Iterator[tuple[list[str], dict[int, Row]]]:
    """Open columns that rows connect, and those rows. A lone one is left to the simpler rules."""
    seen: set[str] = set()
    for first in (name for name in reduction.open if name not in seen):
        names, rows = [first], dict[int, Row]()
        seen.add(first)
        for name in names:
            for at in sorted(own for own in reduction.rows_of[name] if own not in rows):
                rows[at] = reduction.rows_of[name][at]
                names += (other for other in reduction.open_in[at] if other not in seen)
                seen.update(reduction.open_in[at])
        if len(names) > 1:
            yield names, rows


def _widths(reduction: Reduction, shares: list[str], rows: dict[int, Row]) -> dict[str, Number]:
    """How far above its lower bound each can go; or need go, if it gains nothing and all its rows are then content."""
    can = {name: reduction.open[name].upper - reduction.open[name].lower for name in shares}
    need: dict[str, Number] = {name: 0 if reduction.cost[name] >= 0 else math.inf for name in shares}
    for at, row in rows.items():
        factors = reduction.open_in[at]
        for sign, room in _sides(reduction, row):
            least_room, most_room = reduction.graph.range_of(room)
            least, most = (sum(reduction.reach(name, sign * k)[end] for name, k in factors.items()) for end in (0, 1))
            for name in factors.keys() & can.keys():
                factor = sign * factors[name]
                if factor < 0:
                    need[name] = max(need[name], ratio(added(least_room, -most), factor))
                elif row.only_if is None:
                    can[name] = min(can[name], ratio(added(most_room, -least), factor))
    return {name: max(min(can[name], need[name]), 0) for name in shares}


def _sides(reduction: Reduction, row: Row) -> Iterator[tuple[int, Sum]]:
    """Yield each side of a row as a sign and a room: the sign times the open columns' sum is at most the room."""
    for sign in (1, -1):
        if math.isfinite(row.side(sign)):
            yield sign, reduction.total(row.terms, -row.side(sign)).times(-sign)


def _is_unimodular(reduction: Reduction, widths: dict[str, Number], rows: dict[int, Row]) -> bool:
    """Say whether the shares' rows are totally unimodular, with whole sides. A row of one share is only its bound."""
    places: dict[str, list[tuple[int, bool]]] = defaultdict(list)
    for at, row in rows.items():
        factors = reduction.open_in[at]
        steps = {name: factor * widths[name] for name, factor in factors.items() if widths.get(name)}
        slack_ends = [end for name in factors if name not in widths for end in reduction.reach(name, factors[name])]
        start = sum(factor * reduction.open[name].lower for name, factor in factors.items() if name in widths)
        for sign, side in _sides(reduction, row) if steps else ():
            room, signed = side.shifted(-sign * start), [sign * step for step in steps.values()]
            if not slack_ends and _is_indicator(reduction, room, signed):
                continue
            if not reduction.graph.has_whole_atoms(room) or not _counts(signed, [*room.numbers, *slack_ends]):
                return False
            for name, step in steps.items() if len(steps) > 1 else ():
                if (at, step > 0) not in places[name]:
                    places[name].append((at, step > 0))
    return _is_network(list(places.values()))


def _counts(steps: Sequence[Number], amounts: list[Number]) -> bool:
    """Whether all steps have one size, of which the finite amounts are whole multiples."""
    unit = size(steps[0])
    are_alike = all(_multiple(size(step), unit) == 1 for step in steps)
    return are_alike and all(_multiple(amount, unit) is not None for amount in filter(math.isfinite, amounts))


def _multiple(amount: Number, unit: Number) -> int | None:
    """How many times the unit makes the amount, within the tolerance if they are no simple fractions."""
    times = ratio(amount, unit)
    allowed = 0 if is_simple(times) else TOLERANCE * min(size(times), FULL_REACH)
    return round(times) if size(times - round(times)) <= allowed else None


def _is_indicator(reduction: Reduction, room: Sum, steps: Sequence[Number]) -> bool:
    """Whether it leaves the shares either no room or all that they can use, as a big-M does. That cuts no edge."""
    least = added(reduction.graph.range_of(room)[0], -sum(min(step, 0) for step in steps))
    full = sum(map(size, steps))
    enough = full if is_simple(full) else full * (1 - TOLERANCE)
    opens_fully = reduction.graph.has_whole_atoms(room) and all(size(factor) >= enough for _, factor in room.terms)
    return least >= enough or (least == 0 and opens_fully)


def _is_network(columns: list[list[tuple[int, bool]]]) -> bool:
    """Heller and Tompkins's test: once some rows are negated, no column has two entries of one sign."""
    neighbours: dict[int, list[tuple[int, bool]]] = defaultdict(list)
    if any(len(entries) > 2 for entries in columns):
        return False
    for (one, sign), (other, other_sign) in (entries for entries in columns if len(entries) == 2):
        neighbours[one].append((other, sign == other_sign))
        neighbours[other].append((one, sign == other_sign))
    is_negated: dict[int, bool] = {}
    for first in (row for row in neighbours if row not in is_negated):
        is_negated[first], reached = False, [first]
        for row in reached:
            for other, must_differ in neighbours[row]:
                if other not in is_negated:
                    reached.append(other)
                if is_negated.setdefault(other, is_negated[row] ^ must_differ) != is_negated[row] ^ must_differ:
                    return False
    return True
