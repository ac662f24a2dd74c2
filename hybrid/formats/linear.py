"""What the readers of LP and MPS files have in common."""

from __future__ import annotations

import logging
import re
from typing import TYPE_CHECKING

from ..modelling.reals import Number

if TYPE_CHECKING:
    from ..mip.problem import Column

log = logging.getLogger(__name__)


def make_binary(columns: list[Column], file_name: str) -> None:
    """Make these columns binary. Solvers differ on one with wider bounds, so that gets a warning."""
    if wider := [column.name for column in columns if column.make_binary()]:
        others = f", and so for {len(wider) - 1} more" * (len(wider) > 1)
        log.warning("%s: %s is binary, so its wider bounds are ignored%s", file_name, wider[0], others)


def parse_number(word: str) -> Number:
    """Parse a number of an LP or MPS file. Whole ones stay exact, however long."""
    if word.lstrip("+-").isdigit() and len(word) < 300:
        return int(word)
    if re.fullmatch(r"[-+]?\d{1,100}\.0*", word):
        return int(word.partition(".")[0])
    value = float(word.lower().replace("d", "e"))
    return int(value) if value.is_integer() else value
