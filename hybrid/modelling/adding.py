"""Puts what users state into a model's rows: constraints, arrays of them, and arrays of numbers."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core import limits
from ..core.arrays import Numbers
from ..errors import InputError
from ..system import NO_LOWER, NO_UPPER
from . import building
from .approximation import is_simple
from .arrays import ConstraintArray, ExpressionArray
from .axes import Axes, is_pandas, keyed_name, lined_up
from .catalog import Catalog
from .cells import Cells, Reals, reals_of
from .distances import Margin, Tally, adopted, has_distance, margins
from .expressions import Comparison, Conjunction, Constraint, Disjunction, Holds, condition_of
from .reals import Number, Terms, WholeRow, number, read, scaled_down, simple_denominator, size, tidy, whole_row
from .row_names import KeyedNames, RowName
from .rows import Between, Block, GraphRow, RealRow, RowStore, Written, too_large
from .sums import FALSE, TRUE, ZERO, Sum
from .terms import has_nodes
from .variables import Choice

MAX_SHARED_SCALE = 10_000  # for all the rows of an array; beyond it, each is better off with its own
MAX_SCALED = 10**12  # below it, round-off is far less than a step, and so needs no allowance
CROSSED = "a soft row's lower bound must not exceed its upper bound"


class Cost(NamedTuple):
    weight: Any  # a number, or an array for an array of rows
    once: bool


def add(rows: RowStore, catalog: Catalog, stated: Any, cost: Cost | None, name: str | None) -> None:
    """Add a condition, or any collection of them. If one is refused, none is added."""
    if isinstance(stated, Choice):
        raise InputError(f"expected a constraint, not the choice {stated!r}; compare it with an option")
    if isinstance(stated, Comparison | Disjunction):  # the common case, and just one row
        _add_condition(rows, catalog, stated, cost, name)
        return
    with rows.all_or_nothing():
        if isinstance(stated, ConstraintArray) and _add_whole_array(rows, catalog, stated, cost, name):
            return
        if not isinstance(stated, Iterable) or isinstance(stated, str | bytes):
            _add_condition(rows, catalog, stated, cost, name)
            return
        parts = _parts_of(stated)
        weights = _weights_along(stated, len(parts), cost)
        for (key, part), weight in zip(parts, weights, strict=True):
            add(rows, catalog, part, cost and Cost(weight, cost.once), name and keyed_name(name, (key,)))


def add_between(rows: RowStore, catalog: Catalog, written: Between, cost: Cost | None, name: str | None) -> None:
    (total, lower, upper), first = written, rows.count
    if cost is not None and lower is not None and upper is not None and lower > upper:
        raise InputError(CROSSED)
    if cost is not None and not weight_of(cost):
        _add_free(rows, written, cost, name)
    elif min(total.atoms, default=0) >= 0:
        low, high = (None if side is None else side - total.constant for side in (lower, upper))
        terms = list(total.terms)
        row = whole_row(terms, low, high, keep_distance=cost is not None and not cost.once)
        _add_whole(rows, row, RealRow(terms, low, high, 0), written, cost, name)
    else:
        rows.add_rule(_graph_row(catalog, written, cost), name)
        rows.remember(first, written)


def add_written(rows: RowStore, catalog: Catalog, written: Written, cost: Cost) -> None:
    if isinstance(written, Between):
        add_between(rows, catalog, written, cost, None)
    else:
        _add_condition(rows, catalog, written, cost, None)


def add_arrays(
    rows: RowStore,
    catalog: Catalog,
    index: NDArray[np.integer],
    starts: ArrayLike | None,
    coefficients: ArrayLike,
    bounds: tuple[ArrayLike | None, ArrayLike | None],
    cost: tuple[ArrayLike, ArrayLike],
    name: RowName,
) -> None:
    """Check and copy the arguments of `Model.add_rows`."""
    length = _lengths(index, starts)
    if bounds[0] is None and bounds[1] is None:
        raise InputError("rows need a lower bound, an upper bound or both")
    block = Block(
        length.astype(np.int32).ravel(),
        index.astype(np.int32, order="C").ravel(),
        spread(coefficients, index.shape, "coefficients"),
        spread(NO_LOWER if bounds[0] is None else bounds[0], length.shape, "lower"),
        spread(NO_UPPER if bounds[1] is None else bounds[1], length.shape, "upper"),
        spread(cost[0], length.shape, "weight"),
        spread(cost[1], length.shape, "once") != 0,
    )
    if (block.weight < 0).any():
        raise InputError("weights must not be negative")
    if ((block.lower > block.upper) & (block.weight > 0)).any():
        raise InputError(CROSSED)
    if not isinstance(name, str | None) and len(name) != len(block.length):
        raise InputError(f"there are {len(name)} names for {len(block.length)} rows")
    with rows.all_or_nothing():
        _add_block(rows, catalog, block, name)


def indices(variables: ArrayLike, count: int) -> NDArray[np.integer]:
    index = _integers(variables, "variables")
    limits.require_at_most(max(index.size, math.prod(index.shape[:-1])), limits.MAX_TERMS, "terms or rows")
    if index.size and not 0 <= index.min() <= index.max() < count:
        raise InputError(f"variables must be indices from 0 to {count - 1}")
    return index


def _add_condition(rows: RowStore, catalog: Catalog, stated: object, cost: Cost | None, name: str | None) -> None:
    if stated is False and cost is not None and not cost.once:
        raise InputError("a soft row that is plainly False has no distance; give it once=True")
    condition, first = condition_of(stated), rows.count
    if isinstance(condition, Conjunction) and cost is None:
        for part in condition._parts:
            _add_condition(rows, catalog, part, None, name)
        rows.remember(first, condition)
    elif isinstance(condition, Tally) and cost is not None:
        _add_soft_tally(rows, catalog, condition, cost, name)
    elif cost is not None and not weight_of(cost) and condition._partial_atoms():  # only its lookups still matter
        no_distance = () if cost.once else (Margin(ZERO),)
        rows.add_rule(GraphRow(TRUE, 1, no_distance, GraphRow.hard(catalog, condition).partial), name)
        rows.remember(first, condition)
    elif cost is not None and not weight_of(cost):
        if not catalog.includes(condition._catalog):
            catalog.adopt_code(condition._catalog, condition._code(), condition)
        _add_free(rows, condition, cost, name)
    elif (plain := _plain_row(condition)) is not None:
        terms, relation, bound = plain
        if condition._catalog is not catalog:
            catalog.adopt(condition._catalog, Sum(tuple(terms)), condition)
        row = _whole_comparison(terms, relation, bound, keep_distance=cost is not None and not cost.once)
        if relation in ("<", ">"):  # its distance counts from the first value that it allows
            bound = tidy(Fraction(row.lower or row.upper or 0, row.scale))
        lower, upper = None if row.lower is None else bound, None if row.upper is None else bound
        _add_whole(rows, row, RealRow(terms, lower, upper, 0), condition, cost, name)
    else:
        constraint = GraphRow.hard(catalog, condition)
        if cost is not None:
            own = () if cost.once else tuple(adopted(catalog, condition, own) for own in margins(condition))
            constraint = constraint._replace(weight=weight_of(cost), margins=own)
        rows.add_rule(constraint, name)
        if has_distance(condition):
            rows.remember(first, condition)


def _add_soft_tally(rows: RowStore, catalog: Catalog, tally: Tally, cost: Cost, name: str | None) -> None:
    """Add a row for each part of a tally. It does so even if it costs just once, since `soften` may change that."""
    first, weight = rows.count, weight_of(cost)
    if cost.once:
        _add_condition(rows, catalog, Conjunction(tally._parts), cost, name)
        rows.add_spare(len(tally._parts) - 1, name)
    else:
        for part, price in zip(tally._parts, tally._prices, strict=True):
            _add_condition(rows, catalog, part, Cost(weight * price, once=False), name)
    rows.remember(first, tally)


def _graph_row(catalog: Catalog, written: Between, cost: Cost | None) -> GraphRow:
    (total, lower, upper), graph = written, catalog.graph
    sides = [(total.shifted(-side), relation) for side, relation in ((lower, ">="), (upper, "<=")) if side is not None]
    stated = [(sides[0][0], "==")] if sides and lower == upper else sides
    code = building.all_of(graph, (building.condition(graph, *side) for side in stated))
    distances = (Margin(own.times(building.SIGNS[relation][0])) for own, relation in sides)
    return GraphRow(code, weight_of(cost), () if cost.once else tuple(distances)) if cost else GraphRow(code)


def _plain_row(condition: Constraint) -> tuple[Terms, str, Number] | None:
    """Terms, a relation and a bound, if the condition is one linear row of 0-1 variables."""
    if isinstance(condition, Comparison):
        difference = condition._difference()
        terms = difference._own_terms()
        if condition._relation == "!=" or has_nodes(terms):
            return None
        return terms, condition._relation, -difference._constant
    parts = condition._parts if isinstance(condition, Disjunction) else [condition]
    codes = [part._code() for part in parts if isinstance(part, Holds)]
    if len(codes) < len(parts) or min(codes, default=0) < TRUE or condition._partial_atoms():
        return None
    terms = [(code >> 1, -1 if code & 1 else 1) for code in codes if code > FALSE]
    return terms, ">=", 1 - sum(code == TRUE if code <= FALSE else code & 1 for code in codes)


def _whole_comparison(terms: Terms, relation: str, bound: Number, *, keep_distance: bool) -> WholeRow:
    """Return a comparison as a row of whole numbers. A strict one is the exact opposite of one that is not."""
    lower, upper = (bound if relation in sides else None for sides in (("==", ">=", "<"), ("==", "<=", ">")))
    row = whole_row(terms, lower, upper, keep_distance=keep_distance)
    if relation == "<" and row.lower is not None:
        return row._replace(lower=None, upper=row.lower - 1)
    if relation == ">" and row.upper is not None:
        return row._replace(lower=row.upper + 1, upper=None)
    return row


def _add_whole(
    rows: RowStore, row: WholeRow, real: RealRow, written: Written, cost: Cost | None, name: str | None
) -> None:
    first = rows.count
    if cost is None:
        rows.add_scaled(row, 0, False, name)
    elif isinstance(weight := weight_of(cost), int) and (cost.once or (row.scale == 1 and not row.is_rounded)):
        rows.add_scaled(row, weight, cost.once, name)
    else:
        rows.add_scaled(row, real._replace(weight=weight), cost.once, name)
    if row.is_rounded and real.terms:
        rows.rounded[rows.count - 1] = real
    if row.terms is not real.terms:  # it had numbers that are not whole
        rows.remember(first, written)


def _add_free(rows: RowStore, written: Written, cost: Cost, name: str | None) -> None:
    """Add a soft constraint of weight 0 as an empty row, since a row of weight 0 would be hard."""
    rows.add([], 0, None, 1, cost.once, name)
    rows.remember(rows.count - 1, written)


def weight_of(cost: Cost) -> Number:
    weight = number(cost.weight, "weights")
    if not 0 <= weight < limits.MAX_MAGNITUDE:
        raise InputError(f"a weight must be at least 0 and fit 62 bits, not {weight}")
    return weight


def _parts_of(stated: Any) -> list[tuple[Any, Any]]:
    """Return the entries of a collection, each with the key that names it."""
    if isinstance(stated, ExpressionArray | Mapping):
        return list(stated.items())
    if not is_pandas(stated):
        return list(enumerate(stated))
    entries = stated.to_numpy(object)
    if entries.size and all(isinstance(entry, bool | np.bool_) for entry in entries.flat):
        raise InputError(
            f"this {type(stated).__name__} holds plain booleans, and no constraints: pandas has compared the entries "
            "itself. Compare each instead, as in `column.map(lambda total: total == 1)`"
        )
    return list(enumerate(entries))


def _weights_along(stated: Any, count: int, cost: Cost | None) -> list[Any]:
    if cost is None or not np.ndim(cost.weight):
        return [cost and cost.weight] * count
    if isinstance(stated, ExpressionArray):
        return list(spread(lined_up(cost.weight, stated._axes), stated.shape, "weight").tolist())
    weights = lined_up(cost.weight, _labels_of(stated)[: np.ndim(cost.weight)])
    if len(weights) != count:
        raise InputError(f"there are {len(weights)} weights for {count} rows")
    return list(weights)


def _labels_of(stated: Any) -> Axes:
    if isinstance(stated, Mapping):
        return (list(stated),)
    return tuple(labels.tolist() for labels in getattr(stated, "axes", ())) if is_pandas(stated) else ()


def _add_whole_array(
    rows: RowStore, catalog: Catalog, array: ConstraintArray, cost: Cost | None, name: str | None
) -> bool:
    """Add all its rows as one block. False if they must go one by one."""
    cells, relation = array._difference._cells(), array._relation
    if cells.variable.min(initial=0) < 0 or not catalog.includes(array._difference._catalog):
        return False
    weight = np.zeros(array.size, np.int64) if cost is None else reals_of(_weights_along(array, array.size, cost))
    numbers, scale = _as_whole([cells.coefficient, -cells.constant], soft=cost is not None)
    if relation == "!=" or not scale or (relation in ("<", ">") and scale > 1):  # the last has a step of its own
        return False
    if cost is not None and (weight.dtype.kind != "i" or (weight <= 0).any()):
        return False
    coefficient, bound = numbers[0], numbers[1] + (relation == ">") - (relation == "<")
    block = Block(
        np.diff(cells.start).astype(np.int32),
        cells.variable.astype(np.int32),
        coefficient,
        np.full_like(bound, NO_LOWER) if "<" in relation else bound,
        np.full_like(bound, NO_UPPER) if ">" in relation else bound,
        weight,
        np.full(array.size, cost is not None and cost.once),
    )
    if len(too_large(block)):
        return False
    rows.add_block(block, name and KeyedNames(name, array._axes), scale)
    return True


def _add_block(rows: RowStore, catalog: Catalog, block: Block, name: RowName) -> None:
    if all(field.dtype.kind in "ib" for field in block):
        rows.add_block(block, name)
        return
    start = np.concatenate([[0], np.cumsum(block.length)])
    cells = Cells(start, block.variable, block.coefficient, block.lower)
    for at, (lower, upper, weight, once) in enumerate(zip(*(field.tolist() for field in block[3:]), strict=True)):
        bounds = None if lower <= NO_LOWER else read(lower), None if upper >= NO_UPPER else read(upper)
        own_name = None if name is None else f"{name}[{at}]" if isinstance(name, str) else name[at]
        written = Between(Sum(tuple(cells.terms(at))), *bounds)
        add_between(rows, catalog, written, Cost(weight, once) if weight else None, own_name)


def _as_whole(arrays: list[Reals], *, soft: bool) -> tuple[list[Numbers], int]:
    """The arrays times one scale that makes all of them whole; or a scale of 0."""
    if all(array.dtype.kind == "i" for array in arrays):
        return arrays, 1
    if soft:
        return arrays, 0
    distinct, places = zip(*(np.unique(array, return_inverse=True) for array in arrays), strict=True)
    factors, bounds = (list(itertools.takewhile(is_simple, map(read, own.tolist()))) for own in distinct)
    scale = simple_denominator(factors + bounds)
    if len(factors + bounds) < sum(map(len, distinct)) or not scale or scale > MAX_SHARED_SCALE:
        return arrays, 0
    if max(map(size, factors + bounds), default=0) * scale >= MAX_SCALED:
        return arrays, 0
    wholes = (np.array([scaled_down(value, scale) for value in own], np.int64) for own in (factors, bounds))
    return [own[place] for own, place in zip(wholes, places, strict=True)], scale


def _lengths(index: NDArray[np.integer], starts: ArrayLike | None) -> NDArray[np.integer]:
    if starts is None:
        if not index.ndim:
            raise InputError("variables must be an array whose last axis runs along each row")
        return np.full(index.shape[:-1], index.shape[-1])
    edges = _integers(starts, "starts")
    if index.ndim != 1 or edges.ndim != 1 or edges[:1].tolist() + edges[-1:].tolist() != [0, index.size]:
        raise InputError("with starts, variables must be flat, and starts must run from 0 to their number")
    length = np.diff(np.asarray(edges, np.int64))
    if (length < 0).any():
        raise InputError("starts must not decrease")
    return length.astype(np.int64)


def _integers(values: ArrayLike, what: str) -> NDArray[np.integer]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{what} must be a rectangular array; give ragged rows with starts") from None
    if array.dtype.kind == "i":
        return array
    if array.dtype.kind in "buf" and (np.abs(array) < 2**62).all() and (array % 1 == 0).all():
        return array.astype(np.int64)
    raise InputError(f"{what} must be an array of whole numbers that fit 64 bits")


def spread(values: ArrayLike, shape: tuple[int, ...], what: str) -> Reals:
    array = _reals(values, what)
    try:
        return np.broadcast_to(array, shape).astype(np.result_type(array, np.int64), order="C").ravel()
    except ValueError:
        raise InputError(f"{what} has the shape {array.shape}, which does not fit {shape}") from None


def _reals(values: ArrayLike, what: str) -> Reals:
    """Read an array of numbers. Whole ones pass without a copy, so the extremes of int64 can stand for no bound."""
    with suppress(ValueError):  # of a ragged list
        if (array := np.asarray(values)).dtype.kind == "i":
            return array
    return reals_of(values, what)
