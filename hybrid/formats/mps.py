"""Reads MPS, free or in fixed columns."""

from __future__ import annotations

import logging
import math
import re
from contextlib import suppress
from typing import NamedTuple

from ..errors import InputError, UnsupportedError
from ..mip.problem import LinearProblem, Row
from ..modelling.reals import Number, read
from .linear import make_binary, parse_number
from .source import Text

log = logging.getLogger(__name__)

_NUMBER = re.compile(r"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[de][-+]?\d+)?|inf(?:inity)?)", re.IGNORECASE | re.ASCII)
_SENSE_COMMENT = re.compile(rb"(?im)^\*\s*(?:obj)?sense\s*:?\s*max")
_PAIRS = "one or two pairs of a row and a number"
_PREAMBLE = ("NAME", "OBJSENSE", "OBJNAME")  # these may have their value on the same line
_ROWS = ("ROWS", "LAZYCONS", "USERCUTS")
_UNSUPPORTED = ("SOS", "SETS", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "GENCONS", "PWLOBJ")
_SECTIONS = {*_PREAMBLE, *_ROWS, *_UNSUPPORTED, "COLUMNS", "RHS", "RANGES", "BOUNDS", "INDICATORS", "ENDATA"}
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))


class _Entry(NamedTuple):
    """A right side, a range or a bound."""

    line: int
    name: str  # of its row or column
    value: Number
    kind: str = ""  # of bound


def read_mps(text: Text) -> LinearProblem:
    try:
        return _MpsReader(text, fixed=False).run()
    except UnsupportedError:
        raise
    except InputError:
        with suppress(InputError):  # only in fixed columns may names hold spaces
            return _MpsReader(text, fixed=True).run()
        raise


class _MpsReader:
    def __init__(self, text: Text, *, fixed: bool) -> None:
        self._text = text
        self._fixed = fixed
        self._line = 0
        self._section = "NAME"
        self._problem = LinearProblem()
        self._has_sense = False
        self._objective: str | None = None
        self._kinds: dict[str, str] = {}
        self._rows: dict[str, Row] = {}
        self._vectors: dict[str, dict[str, list[_Entry]]] = {"RHS": {}, "RANGES": {}, "BOUNDS": {}}
        self._column: str | None = None
        self._in_marker = False
        self._notes: list[str] = []  # given only once the whole file has been read
        self._bounded: dict[str, set[str]] = {}  # the kinds of bound that each column was given

    def run(self) -> LinearProblem:
        for self._line, line in enumerate(self._text.data.decode().split("\n")):  # noqa: B020
            line = self._without_comment(line) if "$" in line else line
            fields = line.split()
            if not fields or line[0] == "*" or (fields[0][0] == "*" and fields[0] not in self._problem.columns):
                continue
            word, indented = fields[0].upper(), line[0].isspace()
            is_heading = word in _SECTIONS and (len(fields) == 1 or (not indented and word in _PREAMBLE + _UNSUPPORTED))
            if self._section == "ENDATA" and not is_heading:  # remarks; but a further section would be lost
                continue
            if is_heading:
                self._begin(word)
                fields = [] if word == "NAME" else fields[1:]
            elif self._fixed and self._section not in _PREAMBLE:
                fields = self._in_fixed_columns(line)
            if fields:
                self._take(fields)
        if self._section != "ENDATA":
            raise self._text.error(len(self._text.data), "ENDATA")
        return self._finish()

    def _require(self, holds: object, expected: str) -> None:
        if not holds:
            raise self._text.error_in_line(self._line, expected)

    def _without_comment(self, line: str) -> str:
        """Cut a line off at a field that begins with `$`, unless that is a name."""
        words = list(re.finditer(r"\S+", line))
        if self._section == "OBJNAME" or words[0][0].upper() == "OBJNAME":
            return line
        for at, word in enumerate(words):
            following = words[at + 1][0] if at + 1 < len(words) else None
            if word[0][0] != "$" or word[0] in self._rows or word[0] in self._problem.columns:
                continue
            if self._section in _ROWS:
                is_new_name = at == 1 and word[0] != "$" and words[0][0] not in _SECTIONS
            elif self._section == "BOUNDS":
                is_new_name = at == 1 and following in self._problem.columns
            else:
                is_new_name = at == 0 and word[0] != "$" and following in self._rows
            if not is_new_name:
                return line[: word.start()]
        return line

    def _in_fixed_columns(self, line: str) -> list[str]:
        fields = [line[first:last].strip() for first, last in _FIXED_FIELDS]
        self._require("".join(fields).replace(" ", "") == line.replace(" ", ""), "fields in their columns")
        return [field for field in fields if field]

    def _begin(self, section: str) -> None:
        self._require(self._section != "ENDATA", "the end of the file")
        self._require(section != "OBJNAME" or not self._kinds, "OBJNAME to come before ROWS")
        if self._section == "ROWS" and self._objective is not None:
            self._require(self._kinds.get(self._objective) == "N", "the N row that OBJNAME names")
        self._section = section

    def _take(self, fields: list[str]) -> None:
        section = self._section
        if section == "COLUMNS":
            self._take_column(fields)
        elif section in _ROWS:
            self._declare_row(fields)
        elif section == "BOUNDS":
            self._take_bound(fields[0].upper(), fields[1:])
        elif section in self._vectors:
            vector = self._vectors[section].setdefault(fields[0] if len(fields) % 2 else "", [])
            vector += (_Entry(self._line, *pair) for pair in self._pairs(fields[len(fields) % 2 :], _PAIRS))
        elif section == "INDICATORS":
            is_sound = len(fields) == 4 and fields[1] in self._rows and fields[2] in self._problem.columns
            self._require(is_sound and fields[3] in ("0", "1"), "IF, a row, a column, and 0 or 1")
            self._rows[fields[1]].only_if = fields[2], int(fields[3])
        elif section == "OBJSENSE":
            self._require(re.fullmatch(r"(?i)(?:max|min)(?:imi[sz]e)?", " ".join(fields)), "MAX or MIN")
            self._has_sense, self._problem.maximises = True, fields[0].upper().startswith("MAX")
        elif section == "OBJNAME":
            self._require(len(fields) == 1, "the name of the objective row")
            self._objective = fields[0]
        elif section in _UNSUPPORTED:
            raise UnsupportedError(f"{self._text.name}, line {self._line + 1}: a {section} section cannot be solved")
        else:
            self._require(False, "a section such as ROWS" if section == "NAME" else "the end of the file")

    def _declare_row(self, fields: list[str]) -> None:
        kind, name = fields[0].upper(), fields[-1]
        has_level = self._section == "LAZYCONS" and len(fields) == 3 and fields[1].isdigit()
        self._require(kind in ("N", "L", "G", "E") and (len(fields) == 2 or has_level), "N, L, G or E, and a name")
        self._require(name not in self._kinds, "a row name that is not in use")
        self._kinds[name], self._rows[name] = kind, Row(name)
        if kind == "N" and self._objective is None:
            self._objective = name

    def _pairs(self, fields: list[str], expected: str) -> list[tuple[str, Number]]:
        self._require(len(fields) in (2, 4) and all(map(_NUMBER.fullmatch, fields[1::2])), expected)
        self._require(all(row in self._rows for row in fields[0::2]), "a row that ROWS declares")
        return list(zip(fields[0::2], map(parse_number, fields[1::2]), strict=True))

    def _take_column(self, fields: list[str]) -> None:
        name, expected = fields[0], f"a marker, or a column and {_PAIRS}"
        if len(fields) == 3 and fields[1].upper() == "'MARKER'":
            self._require(fields[2].upper() in ("'INTORG'", "'INTEND'"), expected)
            self._in_marker = fields[2].upper() == "'INTORG'"
            return
        pairs = self._pairs(fields[1:], expected)
        if name != self._column:
            self._require(name not in self._problem.columns, "all lines of a column together")
            self._column = name
            self._problem.column(name).is_integer = self._in_marker
        for row, value in pairs:
            self._require(name not in self._rows[row].terms, "only one value for each row")
            self._require(math.isfinite(value), "a finite coefficient")
            self._rows[row].terms[name] = value

    def _take_bound(self, kind: str, fields: list[str]) -> None:
        expected = "a kind of bound such as UP or BV, a column and its bound"
        value: Number = 0
        if kind in ("BV", "MI", "PL", "FR"):
            self._require(1 <= len(fields) <= 3, expected)
            is_named = len(fields) == 3 or (len(fields) == 2 and fields[1] in self._problem.columns)
            place = int(is_named or (len(fields) == 2 and not _NUMBER.fullmatch(fields[1])))
        else:
            is_sound = kind in ("UP", "LO", "FX", "LI", "UI", "SC", "SI") and len(fields) in (2, 3)
            self._require(is_sound and _NUMBER.fullmatch(fields[-1]), expected)
            place, value = len(fields) - 2, parse_number(fields[-1])
        name = fields[place]
        self._require(name in self._problem.columns, "a column that COLUMNS declares")
        if kind in ("SC", "SI"):
            raise UnsupportedError(f"{self._text.name}, line {self._line + 1}: {name} is semi-continuous")
        self._vectors["BOUNDS"].setdefault(fields[0] if place else "", []).append(_Entry(self._line, name, value, kind))

    def _entries(self, section: str) -> list[_Entry]:
        """Return a section's entries. Of vectors that set the same thing the first counts; others are parts of one."""
        vectors = self._vectors[section]
        entries = sorted(entry for vector in vectors.values() for entry in vector)
        if len(vectors) > 1:
            first, *others = vectors
            targets = [{(entry.name, entry.kind) for entry in vector} for vector in vectors.values()]
            are_alternatives = sum(map(len, targets)) > len(set().union(*targets))
            verdict = (
                f"only {first!r} is read"
                if are_alternatives
                else f"all are read, though some solvers read only {first!r}"
            )
            self._notes.append(f"{section} has {len(others) + 1} vectors; {verdict}")
            entries = vectors[first] if are_alternatives else entries
        return entries

    def _values(self, section: str) -> dict[str, Number]:
        values: dict[str, Number] = {}
        for self._line, row, value, _ in self._entries(section):  # noqa: B020
            self._require(row not in values, "only one value for each row")
            values[row] = value
        return values

    def _set_bound(self, name: str, value: Number, kind: str) -> None:
        column, given = self._problem.columns[name], self._bounded.setdefault(name, set())
        column.is_integer |= kind in ("BV", "LI", "UI")
        for side, kinds, unbounded in (("lower", "LO LI FX MI FR", -math.inf), ("upper", "UP UI FX PL FR", math.inf)):
            if kind in kinds.split():
                bound = unbounded if kind in ("MI", "PL", "FR") else value
                self._require(
                    side not in given or getattr(column, side) in (bound, unbounded), f"no duplicate {side} bound"
                )
                given.add(side)
                setattr(column, side, bound)
        given.add(kind)

    def _finish(self) -> LinearProblem:
        problem, right_sides, ranges = self._problem, self._values("RHS"), self._values("RANGES")
        for self._line, name, value, kind in self._entries("BOUNDS"):  # noqa: B020
            self._set_bound(name, value, kind)
        binary = []
        for name, column in problem.columns.items():
            given = self._bounded.get(name, set())
            if "BV" in given or (column.is_integer and not given):  # a bare marker means 0-1, by custom
                binary.append(column)
            elif column.upper < 0 and "lower" not in given:
                column.lower = -math.inf
        make_binary(binary, self._text.name)
        for name, row in self._rows.items():
            if name == self._objective:
                problem.objective, problem.constant = row.terms, -right_sides.get(name, 0)
            elif self._kinds[name] != "N":
                row.lower, row.upper = _sides(self._kinds[name], right_sides.get(name, 0), ranges.get(name))
                problem.rows.append(row)
        if list(self._kinds.values()).count("N") > 1:
            self._notes.append(f"it has several N rows; {self._objective} is the objective, and the others are ignored")
        if not self._has_sense and _SENSE_COMMENT.search(self._text.data):
            self._notes.append("maximising, as its comment says; other solvers may ignore that")
            problem.maximises = True
        for note in self._notes:
            log.warning("%s: %s", self._text.name, note)
        return problem


def _sides(kind: str, right: Number, width: Number | None) -> tuple[Number, Number]:
    """Return a row's bounds. A range opens an equality in the direction of its sign, and closes an inequality."""
    if width is None:
        return -math.inf if kind == "L" else right, math.inf if kind == "G" else right
    right, reach = read(right), read(max(width, -width))
    return (right - reach, right) if kind == "L" or (kind == "E" and width < 0) else (right, right + reach)
