"""Reads off the exactly-one rows whether they cross, as a tournament's do: each game takes a day of both teams."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.arrays import Indices
from ...core.form import NormalForm
from .choices import choice_rows
from .roles import Roles
from .sets import Sets

MAX_CROSSING = 4.5  # slots for the average piece; with more, as among crews' duties, a cycle hardly ever closes
MAX_CELLS = 2**23  # of the table of crossings; a league of 28 teams has fewer
LEAST_SHARE = 0.5  # of the members of choices must be pieces


class Partitions(NamedTuple):
    """Exactly-one rows that cross, as a set-partitioning problem: exactly one *piece* is true in each *slot*.

    A piece is a literal that stands in two slots or more. Where `a + b + h = 1` and `c + d = h`, the two rows are the
    *sides* of one slot, and h is the pieces' *flag*.
    """

    literal: Indices  # by piece
    piece_start: Indices  # its entries
    slot: Indices  # by entry
    side: Indices
    flag: Indices  # the literal that is true with the piece, or -1
    slot_start: Indices
    slot_piece: Indices
    other_side: Indices  # by side: that of the same slot, or itself
    crossing: Indices  # by slot and side: a piece that stands in both, or -1
    rows: Indices  # of the form
    has_all_members: bool  # as pieces or flags


def read_partitions(form: NormalForm, roles: Roles) -> Partitions | None:
    limits, clauses = choice_rows(form)
    sides = Sets.of_rows(form, limits[clauses >= 0])
    sides = sides._replace(item=sides.item ^ 1)
    uses = np.bincount(sides.item, minlength=2 * form.variables)
    literal, side = sides.item, sides.owner
    is_flag = (uses[literal] == 1) & (uses[literal ^ 1] == 1)
    side_of = np.zeros(2 * form.variables, np.int64)
    side_of[literal] = side
    is_alone = sides.sums(is_flag) == 1
    is_flag &= is_alone[side] & is_alone[side_of[literal ^ 1]]
    other_side, flag_of = np.arange(sides.count), np.full(sides.count, -1)
    other_side[side[is_flag]], flag_of[side[is_flag]] = side_of[literal[is_flag] ^ 1], literal[is_flag] ^ 1
    slots, slot_of = np.unique(np.minimum(other_side, np.arange(sides.count)), return_inverse=True)

    is_piece = (uses[literal] > 1) & (uses[literal ^ 1] == 0) & (roles.upper[literal >> 1] == 1)
    pieces, piece = np.unique(literal[is_piece], return_inverse=True)
    if len(pieces) <= LEAST_SHARE * len(roles.member) or len(piece) > MAX_CROSSING * len(pieces):
        return None
    if len(slots) * sides.count > MAX_CELLS:
        return None
    by_piece = Sets.by_owner(piece, side[is_piece], len(pieces))
    by_slot = Sets.by_owner(slot_of[side[is_piece]], piece, len(slots))
    crossing, (one, other) = np.full((len(slots), sides.count), -1, np.int32), by_piece.pairs()
    crossing[slot_of[one], other] = crossing[slot_of[other], one] = by_piece.owner_of_pairs()
    fields = (
        pieces,
        by_piece.start,
        slot_of[by_piece.item],
        by_piece.item,
        flag_of[by_piece.item],
        by_slot.start,
        by_slot.item,
        other_side,
        crossing.ravel(),
        np.concatenate([sides.name, clauses[clauses >= 0]]),
    )
    has_all_members = bool(np.isin(roles.member, literal[is_piece | is_flag] >> 1).all())
    return Partitions._make([*(field.astype(np.int32) for field in fields), has_all_members])
