"""All of a program's rows one by one, with its integers whole, as LP and MPS files show them."""

from __future__ import annotations

import copy
import itertools
from collections.abc import Iterator

from ..modelling.sums import Sum
from .arrays import long_clauses, short_clauses
from .digits import Digits
from .hand_over import written_out
from .program import LinearRow, Program


def all_rows(program: Program) -> Iterator[LinearRow]:
    yield from program.rows
    yield from _rows_of_tables(program) if program.tables else ()
    yield from long_clauses(program)
    codes, length, origins = short_clauses(program)
    literals = map(Sum.of_code, codes.tolist())
    for count, origin in zip(length.tolist(), origins.tolist(), strict=True):
        yield LinearRow(Sum.total(itertools.islice(literals, count)).shifted(-1), origin)


def _rows_of_tables(program: Program) -> Iterator[LinearRow]:
    undivided = copy.copy(program)
    undivided.spans = [1] * len(program.spans)  # then each column is its own only digit
    block, origins, _ = written_out(program.tables, Digits(undivided))
    terms = zip(block.variable.tolist(), block.coefficient.tolist(), strict=True)
    for count, lower, origin in zip(block.length.tolist(), block.lower.tolist(), origins.tolist(), strict=True):
        yield LinearRow(Sum.of(list(itertools.islice(terms, count)), -lower), origin)
