"""Solvers' output: the competitions' `s`, `o` and `v` lines, and our JSON."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import Any
from urllib.parse import quote

import numpy as np

from .. import files
from ..errors import InputError
from ..modelling.printing import format_bound, format_number
from ..modelling.reals import Number, plain, tidy
from ..modelling.statement import Point
from ..result import Explanation, Result, Status
from .source import ProblemFile, Text

JSON_FORMAT = "hybrid-solution"
WHOLE_VERSION, REAL_VERSION = 1, 2  # the second only for a solution with a value that is not whole
STATUS_LINES = {
    Status.OPTIMAL: "s OPTIMUM FOUND",
    Status.FEASIBLE: "s SATISFIABLE",
    Status.INFEASIBLE: "s UNSATISFIABLE",
    Status.UNKNOWN: "s UNKNOWN",
}
_NUMBER = re.compile(r"[-+]?\d{1,100}(\.\d{0,100})?([eE][-+]?\d{1,3})?", re.ASCII)
COMPETITION_CODES = {Status.OPTIMAL: 30, Status.FEASIBLE: 10, Status.INFEASIBLE: 20, Status.UNKNOWN: 0}
_LITERAL = re.compile(r"([-~+]?)([^-~+=\s][^=\s]*)(?:=([01]))?")
_VALUE = re.compile(r"[-+]?\d{1,100}(?:\.0*)?", re.ASCII)


def _own_values(file: ProblemFile, result: Result) -> dict[str, float]:
    """Return the values of the file's variables by name. One that it declares but never uses is 0."""
    assert result.solution is not None
    if file.mixed:
        return {name: plain(own) for name, own in file.mixed.verified_values(result.solution._point).items()}
    values: dict[str, float] = {f"x{number}": 0 for number in range(1, file.numbered + 1)}
    values.update(zip(file.names, result.solution._values.tolist(), strict=False))
    return values | result.solution._integers


def _words_for(file: ProblemFile) -> dict[str, str]:
    """Map each name to one word. Only the fixed columns of MPS allow spaces, which are then escaped as in a URL."""
    names = [*file.names, *file.amounts]
    if not any(len(name.split()) > 1 for name in names):
        return dict(zip(names, names, strict=True))
    return {name: re.sub(r"[%\s]", lambda odd: quote(odd[0]), name) for name in names}


def value_lines(file: ProblemFile, result: Result, *, as_digits: bool = False) -> list[str]:
    """Return the `v` lines. An amount, and a name that could pass for another's negation, is written `name=value`."""
    values, words_by_name = _own_values(file, result), _words_for(file)
    if as_digits:
        return ["v " + "".join(map(str, values.values()))]
    words, amounts = [], set(file.amounts)
    for name, value in values.items():
        word = words_by_name.get(name, name)[file.is_dimacs :]
        is_plain = word[0] not in "-~+" and "=" not in word and name not in amounts
        words.append(("" if value else "-") + word if is_plain else f"{word}={value}")
    words += ["0"] * file.is_dimacs
    return ["v " + " ".join(words[at : at + 12]) for at in range(0, len(words), 12)] or ["v"]


def to_json(file: ProblemFile | None, result: Result, conflict: Explanation | None = None) -> str:
    values = _own_values(file, result) if file and result else None
    return json.dumps(
        {
            "format": JSON_FORMAT,
            "version": REAL_VERSION if float in map(type, (values or {}).values()) else WHOLE_VERSION,
            "status": result.status,
            "objective": result.objective,
            "bound": result.bound,
            "gap": result.gap,
            "reason": result.reason,
            "values": values,
            **({"explanation": {"rows": conflict.rows, "minimal": conflict.minimal}} if conflict else {}),
            "stats": asdict(result.stats),
        }
    )


@dataclass
class Claim:
    """What a solver's output says."""

    values: dict[str, Number] = field(default_factory=dict)
    objective: Fraction | None = None

    def faults(self, file: ProblemFile) -> Iterator[str]:
        """What keeps it from being an assignment."""
        integers = {name: file.model.variable(name) for name in file.model._catalog.integers}
        for name in (*file.names, *integers):
            lower, upper = (integers[name].lower, integers[name].upper) if name in integers else (0, 1)
            if name not in self.values:
                yield f"{name} has no value"
            elif not lower <= self.values[name] <= upper:
                yield out_of_range(name, self.values[name], lower, upper)

    def point(self, file: ProblemFile) -> Point:
        """A value for every variable of the model, products included."""
        own = [self.values[name] for name in file.names]
        own += [all(own[literal >> 1] != literal & 1 for literal in product) for product in file.products]
        return Point(np.array(own, np.uint8), {name: int(self.values[name]) for name in file.model._catalog.integers})


def out_of_range(name: str, value: Number, lower: Number, upper: Number) -> str:
    return f"{name} is {format_number(value)}, which is not from {format_bound(lower)} to {format_bound(upper)}"


def read_claim(text: Text, file: ProblemFile) -> Claim:
    if text.data.lstrip().startswith(b"{"):
        with files.blaming(text.name):
            return _from_json(files.parse_json(text.data.decode()), file)
    claim = Claim()
    value_lines: dict[int, list[str]] = {}
    for number, line in enumerate(text.data.decode().split("\n")):
        kind, *words = line.split() or ["c"]
        if kind == "o":
            if not words or not _NUMBER.fullmatch(words[0]):
                raise text.error_in_line(number, "'o' and a number")
            claim.objective = Fraction(words[0])
        elif kind == "v":
            value_lines[number] = words
        elif kind not in ("s", "d") and not kind.startswith("c"):
            raise text.error_in_line(number, "a line that starts with c, o, s or v")
    if file.names and not value_lines:
        raise InputError(f"{text.name}: it has no 'v' line, so there is no solution to check")
    digits = "".join(word for words in value_lines.values() for word in words)
    if file.is_dimacs and file.names and not digits.strip("01") and len(digits) >= int(file.names[-1][1:]):
        claim.values = {f"x{number}": int(digit) for number, digit in enumerate(digits, 1)}  # as MaxSAT solvers print
        return claim
    name_of = {word: name for name, word in _words_for(file).items()}
    for number, words in value_lines.items():
        for word in words:
            if word == "0" and word not in name_of:  # it ends a list of literals
                continue
            meant = _meaning(word, name_of, file)
            if meant is None:
                raise text.error_in_line(number, f"a literal such as x1 or -x1 in place of {word[:40]!r}")
            if claim.values.setdefault(*meant) != meant[1]:
                raise text.error_in_line(number, f"only one value for {meant[0]}")
    return claim


def _meaning(word: str, name_of: dict[str, str], file: ProblemFile) -> tuple[str, Number] | None:
    """A name and its value. The file's own names come before the custom that 7 stands for x7."""
    stem, equals, value = word.rpartition("=")
    if equals and stem in name_of and _VALUE.fullmatch(value):
        return name_of[stem], int(value.partition(".")[0])
    if equals and stem in name_of and _NUMBER.fullmatch(value) and file.is_continuous(name_of[stem]):
        return name_of[stem], tidy(Fraction(value))
    if word[0] in "-~+" and word[1:] in name_of:
        return name_of[word[1:]], int(word[0] == "+")
    if word in name_of:
        return name_of[word], 1
    literal = _LITERAL.fullmatch(word)
    if literal is None:
        return None
    return "x" * literal[2].isdigit() + literal[2], int(literal[1] in "+") ^ (literal[3] == "0")


def _from_json(document: dict[str, Any], file: ProblemFile) -> Claim:
    files.require_version(document, JSON_FORMAT, WHOLE_VERSION if document.get("version") == 1 else REAL_VERSION)
    values, objective = document.get("values"), document.get("objective")
    if not isinstance(values, dict) or not all(
        _suits(value, file.is_continuous(name)) for name, value in values.items()
    ):
        raise InputError(
            'expected "values", an object that gives each variable a whole number, unless it is continuous'
        )
    if objective is not None and not _NUMBER.fullmatch(str(objective)):
        raise InputError(f'expected a number as "objective", found {objective!r}')
    return Claim(values, None if objective is None else Fraction(str(objective)))


def _suits(value: object, is_continuous: bool) -> bool:
    return isinstance(value, int) or (is_continuous and isinstance(value, float) and math.isfinite(value))
