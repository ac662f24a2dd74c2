"""A program's rows as arrays, each in the place of the constraint that it comes from."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..core import limits
from ..core.arrays import Indices, Numbers, segment_sums
from ..errors import UnsupportedError
from ..modelling.rows import Block, RowStore
from ..modelling.sums import Sum
from ..system import NO_UPPER
from .digits import Digits
from .program import LinearRow, Program
from .rounding import integer_rows


class EncodedRows(NamedTuple):
    block: Block
    origins: Indices
    is_exact: bool = True


def encode_rows(program: Program, digits: Digits, name_of: Callable[[int], str]) -> EncodedRows:
    store, origins, is_exact = RowStore(), [], True
    for row in itertools.chain(program.rows, long_clauses(program)):
        try:
            encoded, is_same = integer_rows(row, digits)
        except UnsupportedError as error:
            raise UnsupportedError(f"{name_of(row.origin)}: {error}") from None
        for sides in encoded:
            store.add(*sides, 0, False, None)
            origins.append(row.origin)
        is_exact &= is_same
    codes, length, sources = short_clauses(program)
    start, zeros = np.concatenate([[0], np.cumsum(length)]), np.zeros(len(length), np.int64)
    variable, lower = np.array(digits.first, np.int32)[codes >> 1], 1 - segment_sums(codes & 1, start)
    store.add_block(Block(length, variable, 1 - 2 * (codes & 1), lower, zeros + NO_UPPER, zeros, zeros > 0), None)
    return EncodedRows(store.joined(), np.concatenate([np.array(origins, np.int32), sources]), is_exact)


def all_rows(program: Program) -> Iterator[LinearRow]:
    """Yield all of a program's rows, with each clause as a row of its own."""
    yield from itertools.chain(program.rows, long_clauses(program))
    codes, length, origins = short_clauses(program)
    literals = map(Sum.of_code, codes.tolist())
    for count, origin in zip(length.tolist(), origins.tolist(), strict=True):
        yield LinearRow(Sum.total(itertools.islice(literals, count)).shifted(-1), origin)


def long_clauses(program: Program) -> Iterator[LinearRow]:
    """Yield the rows of each `AllFalse` whose guard is more than one literal."""
    for columns, guard, origin in program.all_false:
        if guard.as_code() is None:
            yield from (LinearRow(guard.minus(Sum.of_atom(column)), origin) for column in columns.atoms)


def short_clauses(program: Program) -> tuple[Numbers, Indices, Indices]:
    """Return all clauses that need no row object: all their codes, and each one's length and origin."""
    listed = [code for own, _ in program.clauses for code in own]
    codes, families = [np.array(listed, np.int64)], [(1, len(own), origin) for own, origin in program.clauses]
    for columns, guard, origin in program.all_false:
        if (code := guard.as_code()) is not None:
            codes.append(np.array([own for column in columns.atoms for own in (2 * column + 1, code)], np.int64))
            families.append((len(columns.terms), 2, origin))
    limits.require_at_most(2 * sum(len(own.one) for own in program.conflicts), limits.MAX_TERMS, "terms")
    for has_guard in (False, True):
        if conflicts := [own for own in program.conflicts if (own.guard is not None) == has_guard]:
            one, other = [own.one for own in conflicts], [own.other for own in conflicts]
            sides = [np.concatenate(one) ^ 1, np.concatenate(other) ^ 1]
            sides += [np.repeat([own.guard or 0 for own in conflicts], list(map(len, one)))] if has_guard else []
            codes.append(np.column_stack(sides).ravel())
            families += [(len(own.one), len(sides), own.origin) for own in conflicts]
    count, length, origins = np.array(families, np.int32).reshape(-1, 3).T
    return np.concatenate(codes), length.repeat(count), origins.repeat(count)


def in_model_order(plain: Block, empty: list[int], encoded: EncodedRows) -> EncodedRows:
    """Merge these rows with the plain ones, less those that only hold a place. Definitions come last."""
    block = Block.of([plain, encoded.block])
    limits.require_at_most(len(block.variable), limits.MAX_TERMS, "terms")
    origins = np.concatenate([np.arange(len(plain.length), dtype=np.int32), encoded.origins])
    order = np.delete(np.arange(len(origins)), empty)
    order = order[np.argsort(np.where(origins < 0, len(plain.length), origins)[order], kind="stable")]
    return EncodedRows(block.take(order), origins[order], encoded.is_exact)
