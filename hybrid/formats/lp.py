"""Reads CPLEX's LP format, in the dialects that solvers and modelling libraries write."""

from __future__ import annotations

import logging
import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import InputError, UnsupportedError
from ..mip.problem import LinearProblem, Row
from ..modelling.reals import read
from .linear import make_binary, parse_number
from .source import Text

log = logging.getLogger(__name__)

_HEADINGS = {
    "min": r"minimi[sz]e|minimum|min",
    "max": r"maximi[sz]e|maximum|max",
    "rows": r"subject\s+to|such\s+that|s\.t\.|st\.?|lazy\s+constraints(?:\s+\d\b(?=\s*$))?|user\s+cuts",
    "unsupported": r"general\s+constraints|semi-continuous|semis?|sos[12]?|pwlobj",
    "bounds": r"bounds?",
    "binary": r"binary|binaries|bin",
    "integer": r"generals?|gen|integers?|int",
    "end": r"end",
}
_HEADING = re.compile(
    r"\s*(?:"
    + "|".join(f"(?P<{kind}>{words})" for kind, words in _HEADINGS.items())
    + r")(?:\s*:?\s*$|\s+(?![\s:<>=]))",
    re.IGNORECASE,
)
# A comment ends with its line. Only a `*\` that is in no comment itself, and so has no other sense, closes a block.
_COMMENT = re.compile(r"\\\*[^\\\n]*\n[^\\]{0,2000}\*\\|\\.*")
_ROW_AFTER_COMMENT = re.compile(r"\\\*.*\*\\[^\\]*[<>=].*")
_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<arrow>->)|(?P<sign>[-+])
    |(?P<relation><=|=<|>=|=>|==|[<>=])
    |(?P<name>[^-+*^<>=:\[\]/.](?:\[[^\[\]]*\]|\([^()]*\)|[^-+*^<>=:])*)(?P<label>:)?|(?P<other>.)""",
    re.VERBOSE,
)
_MIRROR = str.maketrans("<>", "><")


class _Section(NamedTuple):
    kind: str
    heading: str
    lines: list[tuple[int, str]]


def read_lp(text: Text) -> LinearProblem:
    sections = _sections(text)
    listed = [section for section in sections if section.kind in ("binary", "integer")]
    declared = {word for section in listed for _, line in section.lines for word in line.split()}
    problem = LinearProblem()
    for section in sections:
        parser = _Parser(text, problem, section.lines, declared)
        if section.kind in ("min", "max"):
            problem.maximises = section.kind == "max"
            parser.objective()
        elif section.kind == "rows":
            parser.rows()
        elif section.kind == "unsupported" and section.lines:
            raise UnsupportedError(f"{text.name}, line {section.lines[0][0] + 1}: {section.heading} cannot be solved")
    used = {*problem.columns, *declared}
    for section in sections:
        if section.kind == "bounds":
            _Parser(text, problem, section.lines, declared).bounds()
    for name in [name for name in problem.columns if name not in used]:
        log.warning("%s: %s has a bound, but stands nowhere else", text.name, name)
    for section in listed:
        columns = [problem.column(word) for _, line in section.lines for word in line.split()]
        for column in columns:
            column.is_integer = True
        if section.kind == "binary":
            make_binary(columns, text.name)
    return problem


def _without_comments(text: Text) -> str:
    def blank(comment: re.Match[str]) -> str:
        if _ROW_AFTER_COMMENT.fullmatch(comment[0]):
            line = comment.string.count("\n", 0, comment.start()) + 1
            log.warning("%s, line %d: a comment ends with its line, so what follows `*\\` is ignored", text.name, line)
        return "\n" * comment[0].count("\n")

    return _COMMENT.sub(blank, text.data.decode())


def _sections(text: Text) -> list[_Section]:
    """Split the text at its headings. A word that the rows have used as a variable is not taken for one."""
    lines = [(number, line) for number, line in enumerate(_without_comments(text).split("\n")) if line.strip()]
    sections: list[_Section] = []
    unlisted: set[str] = set()
    for number, line in lines:
        heading, inside = _HEADING.match(line), sections[-1].kind if sections else None
        kind, word = heading and heading.lastgroup, line.split()[0]
        if inside == "end":
            raise text.error_in_line(number, "the end of the file")
        if heading and kind and inside is not None and (kind != "end" or number != lines[-1][0]):
            has_more = heading.end() < len(line)
            is_listed = word in unlisted and inside in ("binary", "integer")
            begins_row = has_more and (word in unlisted or line[heading.end()] in "+-" or inside == "bounds" == kind)
            if (
                kind in ("min", "max")
                or is_listed
                or (begins_row and " " not in heading[kind])
                or (has_more and kind == "end")
            ):
                heading = None
        if heading and kind and (inside is not None or kind in ("min", "max", "rows")):
            sections.append(_Section(kind, heading[kind], []))
            line = line[heading.end() :]
        elif inside is None:
            raise text.error_in_line(number, "a section keyword: Minimize or Maximize")
        if line.strip():
            sections[-1].lines.append((number, line))
            (unlisted.difference_update if sections[-1].kind in ("binary", "integer") else unlisted.update)(
                line.split()
            )
    if not sections or sections[-1].kind != "end":
        raise text.error(len(text.data), "End")
    return sections


class _Parser:
    """Reads one section, a token ahead."""

    def __init__(self, text: Text, problem: LinearProblem, lines: list[tuple[int, str]], declared: set[str]) -> None:
        self._text = text
        self._problem = problem
        self._line = self._previous_line = 0
        self._word = ""
        self._kind = ""
        self._tokens = self._scan(lines, declared)

    def objective(self) -> None:
        self._advance()
        self._accept("label")
        self._problem.objective, self._problem.constant = self._sum()
        self._expect("stop", "`+` or `-`")

    def rows(self) -> None:
        self._advance()
        while self._kind != "stop":
            row = Row(self._accept("label") or f"row {len(self._problem.rows)}")
            self._comparison(row)
            if self._accept("arrow"):
                if list(row.terms.values()) != [1] or (row.lower, row.upper) not in ((0, 0), (1, 1)):
                    raise self._error("a variable = 0 or 1 before `->`")
                row = Row(row.name, only_if=(next(iter(row.terms)), row.lower))
                self._comparison(row)
            self._problem.rows.append(row)

    def bounds(self) -> None:
        self._advance()
        while self._kind != "stop":
            first = None if self._kind == "name" and not self._is_infinity() else (self._number(), self._relation())
            column = self._problem.column(self._expect("name", "a variable"))
            if first is not None:
                _restrict(column, first[1].translate(_MIRROR), first[0])
            if self._kind == "relation":
                _restrict(column, self._relation(), self._number())
            elif first is None:
                if self._word.lower() != "free":
                    raise self._error("a bound, or `free`")
                column.lower, column.upper = -math.inf, math.inf
                self._advance()

    def _comparison(self, row: Row) -> None:
        row.terms, constant = self._sum()
        relation = self._relation()
        if row.terms:
            _restrict(row, relation, read(self._number()) - constant)
        else:  # an empty row, or a range, which begins with its bound
            row.terms, own = self._sum(unless_alone=True)
            _restrict(
                row, *((relation.translate(_MIRROR), constant - own) if row.terms else (relation, own - constant))
            )
            if row.terms and self._kind == "relation":
                _restrict(row, self._relation(), read(self._number()) - own)
        if self._kind in ("name", "number", "sign") and self._line == self._previous_line:
            raise self._error("only a number on the right side")

    def _sum(self, *, unless_alone: bool = False) -> tuple[dict[str, Any], Any]:
        """Read terms and a constant. With `unless_alone`, a first number that ends its line is the whole sum."""
        terms: dict[str, Any] = {}
        constant: Any = 0
        is_first = True
        while self._kind == "sign" or (is_first and self._kind in ("number", "name")):
            is_first, factor = False, self._signs()
            if self._word == "[":
                break
            if self._kind == "number" or self._is_infinity():
                factor *= self._number()
                if unless_alone and not terms and self._line != self._previous_line:
                    return terms, constant + read(factor)
                if self._word == "*":
                    self._advance()
                elif self._kind != "name":
                    constant += read(factor)
                    continue
            if math.isinf(factor):
                raise self._error("a finite coefficient")
            name = self._problem.column(self._expect("name", "a variable or a number")).name
            terms[name] = read(terms[name]) + read(factor) if name in terms else factor
        if self._word == "[":
            raise UnsupportedError(f"{self._text.name}, line {self._line + 1}: quadratic terms cannot be solved")
        return terms, constant

    def _signs(self) -> Any:
        sign = 1
        while self._kind == "sign":
            sign = -sign if self._advance() == "-" else sign
        return sign

    def _number(self) -> Any:
        sign = self._signs()
        return sign * parse_number(self._advance() if self._is_infinity() else self._expect("number", "a number"))

    def _relation(self) -> str:
        word = self._expect("relation", "`+`, `-`, or a relation such as `>=`")
        return "<" if "<" in word else ">" if ">" in word else "="

    def _is_infinity(self) -> bool:
        return self._word.lower() in ("inf", "infinity") and self._word not in self._problem.columns

    def _accept(self, kind: str) -> str | None:
        return self._advance() if self._kind == kind else None

    def _expect(self, kind: str, expected: str) -> str:
        if self._kind != kind:
            raise self._error(expected)
        return self._advance()

    def _advance(self) -> str:
        word, self._previous_line = self._word, self._line
        self._kind, self._word, self._line = next(self._tokens, ("stop", "", self._line))
        return word

    def _error(self, expected: str) -> InputError:
        found = f"`{self._word[:40]}`" if self._word else "the end of the section"
        return InputError(f"{self._text.name}, line {self._line + 1}: expected {expected}, found {found}")

    @staticmethod
    def _scan(lines: list[tuple[int, str]], declared: set[str]) -> Iterator[tuple[str, str, int]]:
        """Yield the tokens. A word that the file declares as a variable is one, unless it is a number."""
        known: dict[str, list[tuple[str, str]]] = {}
        for number, line in lines:
            for word in (re.sub(r"\s+:", ":", line) if ":" in line else line).split():
                if word not in known:
                    tokens = [(str(t.lastgroup), t["name"] or t[0]) for t in _TOKEN.finditer(word)]
                    if word in declared and (len(tokens) > 1 or tokens[0][0] == "other"):
                        tokens = [("name", word)]
                    elif word.endswith(":") and line.split()[0].rstrip(":") == word[:-1]:
                        tokens = [("label", word[:-1])]
                    known[word] = tokens
                for kind, token in known[word]:
                    yield kind, token, number


def _restrict(bounded: Any, relation: str, value: Any) -> None:
    if relation != "<":
        bounded.lower = value
    if relation != ">":
        bounded.upper = value
