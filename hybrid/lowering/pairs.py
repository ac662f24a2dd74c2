"""Conditions and functions of two unknowns that both have a literal for each value."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..modelling import building
from ..modelling.sums import ONE, ZERO, Sum, count_of
from .draft import LOW
from .encoder import Branch, Encoder
from .exact import by_literals
from .program import Conflicts
from .tables import Scope, Table

MAX_LEVELS = 8  # a function with no more values has a flag for each, which follows more cheaply than a number


def require_apart(encoder: Encoder, zero: Sum, guard: Sum) -> bool:
    """Keep a sum of two terms from 0, by a row for each value that they share. Return False if that cannot be."""
    if len(zero.terms) != 2:
        return False
    (one, factor), (other, other_factor) = zero.terms
    has_short_guard = not guard.terms or guard.as_code() is not None
    if factor == -other_factor and not zero.constant and has_short_guard:
        literals = encoder.encodings.aligned_literals(one, other)
        if literals is not None:
            encoder.program.conflicts.append(Conflicts(*literals, guard.as_code(), encoder.origin))
            return True
    left, right = (encoder.exact_cases(Sum((term,))) for term in ((one, factor), (other, -other_factor)))
    if left is None or right is None:
        return False
    shared = [value for value in left if value + zero.constant in right]
    aligned = [left[value] for value in shared], [right[value + zero.constant] for value in shared]
    codes = [np.array([own for own in map(Sum.as_code, cases) if own is not None], np.int64) for cases in aligned]
    if len(codes[0]) == len(codes[1]) == len(shared) and has_short_guard:
        encoder.program.conflicts.append(Conflicts(codes[0], codes[1], guard.as_code(), encoder.origin))
    else:
        for cases in zip(*aligned, strict=True):
            encoder.add_clause(guard.minus(Sum.total(cases)).shifted(2))
    return True


def require_by_table(encoder: Encoder, code: int, pair: Scope, guard: Sum) -> None:
    """Encode a condition on two unknowns by a clause for each value of the first.

    It lists the second's conflicting values, or its supports if those are much fewer.
    """
    others = encoder.encodings.codes(pair[1:]) or ()
    for own, line in _lines(encoder, pair, encoder.tables.of_atom(code >> 1, pair)):
        barred = [literal for literal, holds in zip(others, line, strict=True) if holds == code & 1]
        if 3 * len(barred) > 2 * len(others):
            fits = count_of([literal for literal, holds in zip(others, line, strict=True) if holds != code & 1])
        else:
            fits = ONE.minus(count_of(barred)) if len(barred) < len(others) else ZERO
        if barred:
            encoder.add_clause(Sum.total([Sum.of_code(own ^ 1), fits, guard]))


def function_by_table(encoder: Encoder, atom: int, pair: Scope, polarity: int) -> Sum:
    graph, table = encoder.graph, encoder.tables.of_atom(atom, pair)
    levels = sorted(set(table), reverse=polarity != LOW)
    # A 0-1 function would be its own flag, and so be defined by nothing.
    if len(levels) <= MAX_LEVELS and not graph.is_real(atom) and not graph.is_binary(atom):
        flags = (encoder.truth(building.equals(graph, Sum.of_atom(atom), level), LOW) for level in levels[1:])
        return Sum.weighted(zip((level - levels[0] for level in levels[1:]), flags, strict=True), levels[0])

    def branches() -> Iterator[Branch]:
        others = encoder.encodings.codes(pair[1:]) or ()
        for own, line in _lines(encoder, pair, table):
            yield Sum.of_code(own ^ 1), by_literals(others, line), (min(line), max(line))

    return encoder.by_branches(atom, polarity, branches)


def _lines(encoder: Encoder, pair: Scope, table: Table) -> Iterator[tuple[int, Table]]:
    """Yield each literal of the first unknown, with the table's entries by the second's values."""
    codes = encoder.encodings.codes(pair[:1]) or ()
    width = len(table) // len(codes)
    return ((code, table[at * width : (at + 1) * width]) for at, code in enumerate(codes))
