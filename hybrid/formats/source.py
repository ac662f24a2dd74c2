"""A problem file as text, and as a model."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .. import files
from ..errors import InputError
from ..lowering.costs import whole_costs
from ..model import Model

if TYPE_CHECKING:
    from ..mip.translation import Translation

_LOOK_ALIKES = [  # left alone, these would pass for letters of a name
    (re.compile(r"[\xa0\u1680\u2000-\u200a\u202f\u205f\u3000\ufeff]"), " "),
    (re.compile(r"[\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069]"), ""),
    (re.compile("\u2212"), "-"),
    (re.compile("≥"), ">="),
    (re.compile("≤"), "<="),
]


@dataclass(frozen=True)
class Text:
    name: str
    data: bytes  # UTF-8, with \n line ends

    @classmethod
    def read(cls, path: files.AnyPath) -> Text:
        name, data = files.display_name(path), files.read_bytes(path)
        if data.isascii() and not any(odd in data for odd in (b"\r", b"\0", b"\x1a")):
            return cls(name, data)
        try:
            text = files.decode(data)
        except UnicodeDecodeError as error:
            if not error.encoding.startswith("utf-8"):
                raise InputError(f"{name}: it is not valid {error.encoding} ({error.reason})") from None
            # Latin-1 takes any bytes, and keeps different names different.
            text = files.decode(data.replace(codecs.BOM_UTF8, b" ").decode("latin-1").encode("utf-8-sig"))
        for odd, plain in _LOOK_ALIKES:
            text = odd.sub(plain, text)
        return cls(name, text.encode())

    def error(self, offset: int, expected: str) -> InputError:
        found = self.data[offset : offset + 40].split(b"\n")[0].decode(errors="replace").strip()
        if offset >= len(self.data):
            offset, found = len(self.data.rstrip()), "the end of the file"
        else:
            found = repr(found) if found else "the end of the line"
        line = self.data.count(b"\n", 0, offset) + 1
        return InputError(f"{self.name}, line {line}: expected {expected}, found {found}")

    def error_in_line(self, line: int, expected: str) -> InputError:
        """Make the error for the start of a line, which is counted from 0."""
        rest = self.data.split(b"\n", line)[-1]
        return self.error(len(self.data) - len(rest.lstrip(b" \t")), expected)


@dataclass(frozen=True)
class ProblemFile:
    """The file's own 0-1 variables come first in the model. One variable for each product follows them."""

    model: Model
    names: list[str]
    is_dimacs: bool = False
    products: list[tuple[int, ...]] = field(default_factory=list)  # the literals of each
    numbered: int = 0  # the file declares x1 up to this, even if it does not use them all
    mixed: Translation | None = None  # if it has continuous columns

    @property
    def amounts(self) -> list[str]:
        """The names of those that are no 0-1 variables."""
        return [*self.model._catalog.integers, *self.model._catalog.derived]

    @property
    def size(self) -> tuple[int, int]:
        """The numbers of its variables and its rows."""
        if self.mixed:
            return len(self.mixed.problem.columns), len(self.mixed.problem.rows)
        return len(self.names) + len(self.amounts), self.model._rows.count

    def is_continuous(self, name: str) -> bool:
        column = self.mixed and self.mixed.problem.columns.get(name)
        return bool(column and not column.is_integer)


def require_cost_fits(model: Model) -> None:
    """Refuse a file at once if its cost is too large. What its integers can cost shows only once they are narrowed."""
    statement = model._statement()
    whole_costs(statement.rows, statement.objective_variables, statement.constant, statement.size)
