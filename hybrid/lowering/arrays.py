"""A program's rows as arrays, each in the place of the constraint that it comes from."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from types import NoneType
from typing import NamedTuple

import numpy as np

from ..core import limits
from ..core.arrays import Indices, Numbers, columns_of, segment_sums, starts_of
from ..core.checkpoints import checkpoint
from ..errors import UnsupportedError
from ..modelling.rows import Block, RowStore
from ..modelling.sums import Sum
from ..modelling.terms import absolute_sum
from ..system import NO_UPPER
from .digits import Digits
from .program import LinearRow, Program
from .rounding import integer_rows


class EncodedRows(NamedTuple):
    block: Block
    origins: Indices
    is_exact: bool = True

    @classmethod
    def joined(cls, parts: Sequence[EncodedRows]) -> EncodedRows:
        blocks, origins, are_exact = zip(*parts, strict=True)
        return cls(Block.of(blocks), np.concatenate(origins), all(are_exact))


def encode_rows(program: Program, digits: Digits, name_of: Callable[[int], str]) -> EncodedRows:
    """Write all of a program in the System's variables, but for its tables."""
    store, origins, is_exact, ordinary = RowStore(), [], True, list[LinearRow]()
    room = limits.MAX_MAGNITUDE // max([1, *program.spans])
    for row in itertools.chain(program.rows, long_clauses(program)):
        checkpoint(len(row.total.terms))
        if row.total.has_whole_numbers and absolute_sum(row.total.terms) + abs(row.total.constant) < room:
            ordinary.append(row)
            continue
        try:
            encoded, is_same = integer_rows(row, digits)
        except UnsupportedError as error:
            raise UnsupportedError(f"{name_of(row.origin)}: {error}") from None
        for sides in encoded:
            store.add(*sides, 0, False, None)
            origins.append(row.origin)
        is_exact &= is_same
    others = EncodedRows(store.joined(), np.array(origins, np.int32), is_exact)
    return EncodedRows.joined([_ordinary_rows(ordinary, digits), others, _clause_rows(program, digits)])


def _ordinary_rows(rows: list[LinearRow], digits: Digits) -> EncodedRows:
    """Write rows of small whole numbers, all at once."""
    start, variable, coefficient = digits.arrays([row.total for row in rows])
    lower, origins, is_equality = columns_of([(-row.total.constant, *row[1:]) for row in rows], 3)
    block = Block.hard(np.diff(start), variable, coefficient, lower)
    return EncodedRows(block._replace(upper=np.where(is_equality, lower, NO_UPPER)), origins.astype(np.int32))


def _clause_rows(program: Program, digits: Digits) -> EncodedRows:
    codes, length, origins = short_clauses(program)
    checkpoint(len(codes))
    lower = 1 - segment_sums(codes & 1, starts_of(length))
    return EncodedRows(Block.hard(length, digits.first_digits[codes >> 1], 1 - 2 * (codes & 1), lower), origins)


def long_clauses(program: Program) -> Iterator[LinearRow]:
    """Yield the rows of each `AllFalse` whose guard is more than one literal."""
    for columns, guard, origin in program.all_false:
        if guard.as_code() is None:
            yield from (LinearRow(guard.minus(Sum.of_atom(column)), origin) for column in columns)


def short_clauses(program: Program) -> tuple[Numbers, Indices, Indices]:
    """Return all clauses that need no row object: all their codes, and each one's length and origin."""
    listed = [code for own, _ in program.clauses for code in own]
    codes, families = [np.array(listed, np.int64)], [(1, len(own), origin) for own, origin in program.clauses]
    if all_false := [(own, code) for own in program.all_false if (code := own.guard.as_code()) is not None]:
        columns = np.fromiter(itertools.chain.from_iterable(own.columns for own, _ in all_false), np.int64)
        guards = np.repeat([code for _, code in all_false], [len(own.columns) for own, _ in all_false])
        codes.append(np.column_stack([2 * columns + 1, guards]).ravel())
        families += [(len(own.columns), 2, own.origin) for own, _ in all_false]
    limits.require_at_most(2 * sum(len(own.one) for own in program.conflicts), limits.MAX_TERMS, "terms")
    for kind in (NoneType, int, np.ndarray):  # of guard
        if conflicts := [own for own in program.conflicts if isinstance(own.guard, kind)]:
            one, other, guard, _ = zip(*conflicts, strict=True)
            sides = [np.concatenate(one) ^ 1, np.concatenate(other) ^ 1]
            if kind is not NoneType:
                sides.append(np.repeat(guard, list(map(len, one))) if kind is int else np.concatenate(guard))
            checkpoint(len(sides[0]))
            codes.append(np.column_stack(sides).ravel())
            families += [(len(own.one), len(sides), own.origin) for own in conflicts]
    count, length, origins = columns_of(families, 3).astype(np.int32)
    return np.concatenate(codes), length.repeat(count), origins.repeat(count)


def in_model_order(plain: Block, empty: list[int], encoded: EncodedRows) -> EncodedRows:
    """Merge these rows with the plain ones, less those that only hold a place. Definitions come last."""
    block = Block.of([plain, encoded.block])
    limits.require_at_most(len(block.variable), limits.MAX_TERMS, "terms")
    origins = np.concatenate([np.arange(len(plain.length), dtype=np.int32), encoded.origins])
    order = np.delete(np.arange(len(origins)), empty)
    order = order[np.argsort(np.where(origins < 0, len(plain.length), origins)[order], kind="stable")]
    checkpoint(len(block.variable))
    return EncodedRows(block.take(order), origins[order], encoded.is_exact)
