"""What one use of a model asks of its encoding."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Needs:
    """By default, only the optimum has to stay the same.

    Attributes:
        pinned: Integers that must stay decisions, with all their values.
        fixed: Codes of conditions that hold for this use only.
        implied: Codes that follow from a rule, each with the rule's number.
        is_literal: Whether rules may be dropped afterwards, so that no encoding can lean on one.
    """

    pinned: tuple[int, ...] = ()
    fixed: tuple[int, ...] = ()
    implied: tuple[tuple[int, int], ...] = ()
    is_literal: bool = False
