"""Tells the formats apart."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from .. import files
from ..errors import InputError
from ..model import Model

if TYPE_CHECKING:
    from .source import ProblemFile, Text

_SUFFIXES = (".opb", ".wbo", ".cnf", ".wcnf", ".mps", ".lp")
_SIGNS = {
    ".mps": re.compile(rb"^ROWS[ \t]*$", re.MULTILINE),
    ".lp": re.compile(rb"^[ \t]*(subject to|such that|st|s\.t\.):?[ \t]*$", re.MULTILINE | re.IGNORECASE),
    ".wcnf": re.compile(rb"^[ \t]*(p[ \t]+w?cnf\b|[h\d-][- \t\d.]*[ \t]0[ \t]*$)", re.MULTILINE),
}


def read(path: files.AnyPath) -> Model:
    """Read a model from an OPB, WBO, CNF, WCNF, MPS or LP file, compressed or not.

    Args:
        path: The file. "-" is standard input.

    Returns:
        The model. Its variables and rows have the file's names.

    Raises:
        InputError: The file cannot be read or is malformed, or it has something that hybrid does not solve.
    """
    return read_problem(path, may_change=True).model


def read_problem(path: files.AnyPath, *, may_change: bool = False) -> ProblemFile:
    """Read a problem file. Unless its rows `may_change` afterwards, an integer takes the bounds that they imply."""
    from .pseudo_boolean import read_dimacs, read_opb  # only a program that reads a file pays for these
    from .source import Text

    text, suffix = Text.read(path), files.format_suffix(path)
    if not text.data or text.data.isspace():
        raise InputError(f"{text.name}: it is empty")
    if suffix not in _SUFFIXES:
        head = text.data[: 2**20]
        suffix = next((known for known, sign in _SIGNS.items() if sign.search(head)), ".opb")
    if suffix in (".mps", ".lp"):
        return _read_linear(text, suffix, may_change=may_change)
    if suffix in (".cnf", ".wcnf"):
        return read_dimacs(text, weighted=suffix == ".wcnf")
    return read_opb(text)


def _read_linear(text: Text, suffix: str, *, may_change: bool) -> ProblemFile:
    from ..mip.translation import Translation  # no other use of hybrid pays for these imports
    from .lp import read_lp
    from .mps import read_mps
    from .source import ProblemFile, require_cost_fits

    problem = read_mps(text) if suffix == ".mps" else read_lp(text)
    with files.blaming(text.name):
        for name in (name for name, own in problem.columns.items() if not (own.is_integer or name.isprintable())):
            raise InputError(f"{name!r} has a control character, which would make it a variable of its own")
        translation = Translation(problem, may_change=may_change)
        require_cost_fits(model := translation.model)
    return ProblemFile(model, model._catalog.names(), mixed=None if translation.is_verbatim else translation)
