"""Conditions and functions of two unknowns that both have a literal for each value."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from ..core.arrays import Numbers
from ..core.checkpoints import checkpoint
from ..modelling import building
from ..modelling.reals import ROOM, Number
from ..modelling.sums import Sum
from .draft import LOW
from .encoder import Encoder
from .pair_tables import PairTable
from .program import Conflicts, TableRow
from .tables import Scope

MAX_LEVELS = 8  # in rows, a function with no more values has a flag for each, which follows more cheaply than a number


def require_apart(encoder: Encoder, zero: Sum, guard: Sum) -> bool:
    """Keep a sum of two terms from 0, by a row for each value that they share.

    Return False if that cannot be, or if a table gives the same rows under a guard: that can be handed over.
    """
    if len(zero.terms) != 2:
        return False
    (one, factor), (other, other_factor) = zero.terms
    literals = encoder.encodings.aligned_literals(one, other) if factor == -other_factor and not zero.constant else None
    if literals is None:
        left, right = (encoder.exact_cases(Sum((term,))) for term in ((one, factor), (other, -other_factor)))
        if left is None or right is None:
            return False
        shared = [
            (case, right[value + zero.constant]) for value, case in left.items() if value + zero.constant in right
        ]
        codes = [(own.as_code(), theirs.as_code()) for own, theirs in shared]
        if any(None in own for own in codes) or not encoder.pair(encoder.scopes.of(zero)):
            for cases in shared:
                encoder.add_clause(guard.minus(Sum.total(cases)).shifted(2))
            return True
        both = np.array(codes, np.int64).reshape(-1, 2)
        literals = both[:, 0], both[:, 1]
    if guard.terms:
        return False
    checkpoint()
    encoder.program.conflicts.append(Conflicts(literals[0], literals[1], None, encoder.origin))
    return True


def require_by_table(encoder: Encoder, code: int, guard: Sum) -> bool:
    """Make the guard reach 1 wherever a condition on two unknowns fails. Return False if it has no table."""
    pair = encoder.pair(encoder.scopes.of_atom(code >> 1))
    table = pair and encoder.pair_tables.of_atom(code >> 1)
    if not pair or not table:
        return False
    needs = _numbered(encoder, table, ("fails", code & 1), lambda holds: holds == code & 1)
    _add_table(encoder, pair, table, needs, guard)
    return True


def function_by_table(encoder: Encoder, atom: int, polarity: int) -> Sum | None:
    """Return what stands for a function of two unknowns, or None if it has no table of numbers that fit a row."""
    graph, pair = encoder.graph, encoder.pair(encoder.scopes.of_atom(atom))
    table = pair and encoder.pair_tables.of_atom(atom)
    if not pair or not table:
        return None
    # A 0-1 function would be its own flag, and so be defined by nothing.
    if not (encoder.draft.hands_over or graph.is_real(atom) or graph.is_binary(atom)):
        values = encoder.pair_tables.once(("values", *map(id, table)), lambda: _values_in(table))
        if len(values) <= MAX_LEVELS:
            best, *levels = values if polarity == LOW else values[::-1]
            flags = (encoder.truth(building.equals(graph, Sum.of_atom(atom), level), LOW) for level in levels)
            return Sum.weighted(zip((level - best for level in levels), flags, strict=True), best)
    (lower, upper), step = graph.range(atom), encoder.step(atom)
    if (upper - lower) / step * (len(table.other) + 2) >= ROOM:
        return None
    number = encoder.number(atom, polarity)
    ((column, _),), span = number.terms, encoder.program.span(number.terms[0][0])

    def need(entry: Number) -> int:
        steps = entry - number.constant if step == 1 else Fraction(entry - number.constant) / step
        return min(max(math.floor(steps) if polarity == LOW else span - math.ceil(steps), 0), span + 1)

    needs = _numbered(encoder, table, ("need", polarity, number.constant, step, span), need)
    total = Sum.of_atom(column) if polarity == LOW else Sum(((column, -1),), span)
    encoder.later(atom, lambda: _add_table(encoder, pair, table, needs, total))
    return number


def count_apart(encoder: Encoder, items: Sequence[Sum]) -> bool:
    """Keep some items on two choices each apart by a counter for each value, and no rows. Say whether that could be."""
    pairs = [encoder.pair(encoder.scopes.of(item)) or () for item in items]
    if not all(pair and all(map(encoder.encodings.is_choice, pair)) for pair in pairs):
        return False
    tables = [encoder.pair_tables.of(item, pair) for item, pair in zip(items, pairs, strict=True)]
    if None in tables:
        return False
    program, counter_of = encoder.program, dict[Number, int]()
    first = program.counters

    def counter(value: Number) -> int:
        return counter_of.setdefault(value, first + len(counter_of))

    for pair, table in zip(pairs, filter(None, tables), strict=True):
        _add_table(encoder, pair, table, _numbered(encoder, table, ("counter", first), counter), None)
    program.counters += len(counter_of)
    return True


def _values_in(table: PairTable) -> list[Number]:
    is_entry = np.bincount(table.places.ravel(), minlength=len(table.cells))
    return sorted({table.cells[place] for place in np.flatnonzero(is_entry).tolist()})


def _numbered(encoder: Encoder, table: PairTable, purpose: object, number: Callable[[Number], int]) -> Numbers:
    """Return a whole number for each of a table's cells. Tables with the same cells share it, by purpose."""

    def numbers() -> Numbers:
        checkpoint(len(table.cells))
        return np.fromiter(map(number, table.cells), np.int64, len(table.cells))

    return encoder.pair_tables.once((purpose, id(table.cells)), numbers)


def _add_table(encoder: Encoder, pair: Scope, table: PairTable, cells: Numbers, total: Sum | None) -> None:
    checkpoint()
    one, other = (encoder.encodings.codes((unknown,)) or () for unknown in pair)
    encoder.program.tables.append(TableRow(pair, (one, other), table[:2], cells, total, encoder.origin))
