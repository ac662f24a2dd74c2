"""The result of the lowering: a System, and what maps it back to the model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..core.arrays import Indices
from ..core.binary_tables import BinaryTables
from ..core.meetings import Meetings
from ..system import System

if TYPE_CHECKING:
    from .mapping import Auxiliaries


@dataclass(frozen=True, eq=False, repr=False)
class Lowered:
    """The System has the model's optimum, times `scale`. Unless exact, it admits a little more, for less.

    Attributes:
        origins: By row: the number of its constraint, or a negative atom that it defines. None if no row has moved.
    """

    system: System
    scale: int
    is_exact: bool
    origins: Indices | None = None
    auxiliary: Auxiliaries | None = None
    are_constraints_exact: bool = True  # those that are no plain rows
    meetings: Meetings | None = None  # those that are counted, without which the System is a relaxation
    tables: BinaryTables | None = None  # those that are handed over, likewise
    table_origins: Indices | None = None
