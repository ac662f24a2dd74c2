"""Many small sets of numbers in two arrays, as the readers of moves and tables need them."""

from __future__ import annotations

from typing import NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Indices, Mask, Numbers, pairs_within, ranges, segment_sums, starts_of
from ...core.checkpoints import checkpoint
from ...core.form import NormalForm

Whole = TypeVar("Whole", bound=np.integer)


class Sets(NamedTuple):
    start: Indices
    item: Indices
    name: Indices  # such as the row that each is from

    @classmethod
    def of_rows(cls, form: NormalForm, rows: NDArray[np.integer]) -> Self:
        """Make a set of each of these rows' literals."""
        length = form.length[rows]
        return cls(starts_of(length), form.literal[ranges(form.start[rows], length)], rows.astype(np.int32))

    @classmethod
    def by_owner(cls, owner: NDArray[np.integer], item: NDArray[np.integer], count: int) -> Self:
        """A set for each owner below `count`, with its items in their order."""
        start = starts_of(np.bincount(owner, minlength=count))
        return cls(start, item[np.argsort(owner, kind="stable")].astype(np.int32), np.arange(count, dtype=np.int32))

    @property
    def count(self) -> int:  # type: ignore[override]
        return len(self.name)

    @property
    def length(self) -> Indices:
        return np.diff(self.start)

    @property
    def owner(self) -> Numbers:
        """For each item, the number of its set."""
        return np.repeat(np.arange(self.count), self.length)

    def sums(self, terms: NDArray[np.integer] | Mask) -> Numbers:
        """Add up a number for each item, set by set."""
        return segment_sums(terms.astype(np.int64), self.start)

    def extremes(self, value: NDArray[np.integer]) -> tuple[Numbers, Numbers]:
        """The least and the greatest value of each set's items. None may be empty."""
        own = value[self.item].astype(np.int64)
        return np.minimum.reduceat(own, self.start[:-1]), np.maximum.reduceat(own, self.start[:-1])

    def only(self, kept: Mask) -> Sets:
        return self.taken(np.flatnonzero(kept))

    def taken(self, order: NDArray[np.integer]) -> Sets:
        length = self.length[order]
        checkpoint(len(self.item))
        return Sets(starts_of(length), self.item[ranges(self.start[order], length)], self.name[order])

    def with_items(self, kept: Mask) -> Sets:
        return Sets(starts_of(self.sums(kept)), self.item[kept], self.name)

    def mapped(self, image: NDArray[np.integer]) -> Sets:
        """The sets of the items' images, each image once. A negative one is left out."""
        own, width = image[self.item], int(image.max(initial=0)) + 1
        keys = distinct((self.owner * width + own)[own >= 0])
        start = starts_of(np.bincount(keys // width, minlength=self.count))
        return Sets(start, (keys % width).astype(np.int32), self.name)

    def pairs(self) -> tuple[Indices, Indices]:
        """Each item with each later one of its set."""
        one, other = pairs_within(self.length)
        return self.item[one], self.item[other]

    def owner_of_pairs(self) -> Numbers:
        length = self.length.astype(np.int64)
        return np.repeat(np.arange(self.count), length * (length - 1) // 2)


def distinct(keys: NDArray[Whole]) -> NDArray[Whole]:
    """Sort numbers that are not negative, and drop the repeats. On millions, `np.unique` is much slower."""
    checkpoint(len(keys))
    keys = np.sort(keys)
    return keys[np.diff(keys, prepend=-1) > 0]
