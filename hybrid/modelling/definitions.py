"""Adds the rows that give the hidden variables their meaning, each in just the direction that the model needs."""

from __future__ import annotations

import numpy as np

from ..core.form import Indices
from ..errors import InputError
from ..system import NO_LOWER, NO_UPPER
from .adding import add_arrays
from .cells import Cells
from .expressions import Expression
from .helpers import Agreement, FreeNumber, OneHot
from .reals import Terms
from .rows import RowStore, too_large
from .variables import Catalog

NAME = "*definition"


def define_helpers(rows: RowStore, catalog: Catalog, objective: Terms) -> Terms:
    """Extend the rows, and return the objective, which is minimised, as it is then spelled.

    A helper that rows and costs only want low needs just the rows that hold it up, and the other way round.
    """
    block = rows.joined()
    has_lower, has_upper = (
        np.repeat(side, block.length) for side in (block.lower != NO_LOWER, block.upper != NO_UPPER)
    )
    rises = block.coefficient > 0
    wanted_high = set(np.unique(block.variable[np.where(rises, has_lower, has_upper)]).tolist())
    wanted_low = set(np.unique(block.variable[np.where(rises, has_upper, has_lower)]).tolist())
    for variable, factor in objective:
        (wanted_low if factor > 0 else wanted_high).add(variable)
    spelled_by_value: list[OneHot] = []
    agreements: list[tuple[int, list[int]]] = []
    paired: set[int] = set()
    for helper in catalog.helpers[::-1]:  # each is defined by earlier ones
        caps, floors = (not wanted.isdisjoint(helper.variables) for wanted in (wanted_high, wanted_low))
        if not (caps or floors):
            continue
        if floors and isinstance(helper, Agreement) and helper.pairs is not None:  # timetables have thousands
            agreements.append((helper.variables[0], helper.pairs))
            for literal in set(helper.pairs) - paired:
                paired.add(literal)
                (wanted_high if literal & 1 else wanted_low).add(literal >> 1)
            floors = False
        for surplus in helper.rows(caps=caps, floors=floors) if caps or floors else ():
            _add(rows, surplus, is_equality=False)
            for variable, factor in surplus._own_terms():
                (wanted_high if factor > 0 else wanted_low).add(variable)
        if isinstance(helper, OneHot):
            spelled_by_value.append(helper)
    _add_agreements(rows, agreements)
    return _spell_by_value(rows, catalog, objective, spelled_by_value) if spelled_by_value else objective


def one_spelling_each(rows: RowStore, catalog: Catalog, variables: Indices) -> Indices:
    """Variables that differ between two solutions just where the values that these stand for do."""
    distinct: list[int] = []
    for index in variables.tolist():
        number = catalog.digits.get(index)
        by_value = number and catalog.known_helper(number.variables[0])
        if isinstance(number, FreeNumber) and index == number.variables[0]:
            if by_value is None:
                _add(rows, number.one_spelling(), is_equality=False)
            distinct += (by_value or number).variables
        elif number is None:
            distinct.append(index)
    return np.array(distinct, np.int32)


def _add_agreements(rows: RowStore, agreements: list[tuple[int, list[int]]]) -> None:
    """The clauses that two true literals make their agreement true, all at once."""
    pairs = np.array([literal for _, own in agreements for literal in own], np.int64).reshape(-1, 2)
    if len(pairs):
        same = np.repeat([variable for variable, _ in agreements], [len(own) // 2 for _, own in agreements])
        index, factors = (
            np.column_stack([pairs >> 1, same]),
            np.column_stack([1 - 2 * (pairs & 1), -np.ones_like(same)]),
        )
        add_arrays(rows, index, None, factors, (None, 1 - (pairs & 1).sum(axis=1)), (0, False), [NAME] * len(same))


def _spell_by_value(rows: RowStore, catalog: Catalog, objective: Terms, views: list[OneHot]) -> Terms:
    """Put the variables for these integers' values in place of their digits, which then only follow."""
    spelling: dict[int, Terms] = {}
    for view in views:
        spelling |= {digit: [] for digit in view.number.variables} | {view.number.variables[0]: view.terms}
    table = Cells.of_sums([spelling.get(at, [(at, 1)]) for at in range(catalog.size)], [0] * catalog.size)
    block = rows.joined()
    entries = table.take(block.variable).times(block.coefficient)
    length = np.diff(entries.start[np.concatenate([[0], np.cumsum(block.length)])]).astype(np.int32)
    block = block._replace(length=length, variable=entries.variable.astype(np.int32), coefficient=entries.coefficient)
    if entries.coefficient.dtype == object or len(too_large(block)):
        raise InputError("a row on integers that are compared for equality needs more than 64 bits")
    rows.replace(block)
    for view in views:
        _add(rows, Expression(catalog, view.terms) - Expression(catalog, view.number.terms), is_equality=True)
    return [(new, size * factor) for old, factor in objective for new, size in spelling.get(old, [(old, 1)])]


def _add(rows: RowStore, surplus: Expression, *, is_equality: bool) -> None:
    bound = -surplus._constant
    rows.add(surplus._own_terms(), bound, bound if is_equality else None, 0, False, NAME)
