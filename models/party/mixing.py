"""Which boats are alike in a trait that is to be spread."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from hybrid import InputError

from .fleet import Fleet, folded
from .rules import Rules


class Kind(NamedTuple):
    """Two or more boats with the same text under a heading, as the first of them spells it."""

    heading: str
    text: str
    members: list[str]


def kinds_in(fleet: Fleet, rules: Rules) -> list[Kind]:
    kinds: list[Kind] = []
    for heading in rules.mix:
        texts = [(boat, text) for boat in fleet for key, text in boat.traits if key.casefold() == heading.casefold()]
        if not texts:
            raise InputError(f"there is nothing to mix by: nobody has a trait {heading!r}")
        alike = defaultdict(list)
        for boat, text in texts:
            if text and not boat.is_table:
                alike[folded(text)].append((boat.name, text))
        kinds += (Kind(heading, own[0][1], [name for name, _ in own]) for own in alike.values() if len(own) > 1)
    return kinds
