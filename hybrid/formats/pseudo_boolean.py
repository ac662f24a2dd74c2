"""Builds a model from the tokenizer's arrays: OPB, WBO, CNF and WCNF."""

from __future__ import annotations

import itertools
import logging
import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .. import files
from ..core import limits
from ..core.arrays import Indices, segment_sums
from ..errors import InputError
from ..model import Model
from ..modelling.expressions import Expression
from ..modelling.reals import read
from ..modelling.rows import Block
from ..system import NO_LOWER, NO_UPPER
from . import tokenizer
from .linear import parse_number
from .source import ProblemFile, Text, require_cost_fits
from .tokenizer import HARD, HUGE, Scan, ScanError, Tokenizer

log = logging.getLogger(__name__)

MAX_DIGITS = 4000
_HEADER_LINE = re.compile(rb"^[ \t]*p.*", re.MULTILINE)
_HEADER = re.compile(
    rb"\s*p\s+(w?)cnf\s+(\d{1,100})\s+(\d{1,100})(?:\s+(\d{1,100}(?:\.\d{0,100})?(?:[eE][-+]?\d\d?)?))?\s*"
)
_OPB_HEADER = re.compile(rb"\s*\*\s*#variable=\s*(\d{1,100})\s+#constraint=\s*(\d{1,100})")
# An objective whose line ends without ";". It ends there if the next line is a whole row, and else it is unclear.
_OPEN_OBJECTIVE = re.compile(
    rb"(?im)^[ \t]*(?:min|max)[ \t]*:[^;<>=\n]*(?=(?:\n[ \t]*(?:\*.*)?)*(?:\n[^;*\n]*[<>=]|\Z))"
)
_DIGITS = re.compile(rb"\d+(\.\d*)?([eE][-+]?\d+)?")
_NUMBERED = re.compile(r"x[1-9]\d*")
_OPERATORS: dict[int, str] = {
    tokenizer.AT_LEAST: "__ge__",
    tokenizer.AT_MOST: "__le__",
    tokenizer.EQUAL: "__eq__",
    tokenizer.MORE: "__gt__",
    tokenizer.LESS: "__lt__",
}


def read_opb(text: Text) -> ProblemFile:
    try:
        scan = _scan(text, lambda reader: reader.scan_opb())
    except InputError:
        text = Text(text.name, _OPEN_OBJECTIVE.sub(rb"\g<0>;", text.data, count=1))
        scan = _scan(text, lambda reader: reader.scan_opb())
    for name in itertools.filterfalse(str.isascii, scan.names):
        if _looks_like_arithmetic(name):
            raise text.error(_offset_of(name, text), "a variable's name, with signs and digits in plain ASCII")
    builder = _Builder(text, scan, scan.names)
    products = builder.linearise()
    builder.add_rows()
    if scan.top is not None:
        builder.model._cutoff = builder.exact(scan.top)
        if not isinstance(builder.model._cutoff, int):
            raise text.error(scan.top - HUGE, "a whole top cost")
    numbered = 0
    if header := _OPB_HEADER.match(text.data):
        rows = int((scan.rows[:, 1] < tokenizer.MINIMISE).sum())
        if rows < int(header[2]):
            log.warning(
                "%s: its header says %s constraints, but it has %d; is it cut short?", text.name, int(header[2]), rows
            )
        if len(scan.names) < int(header[1]) <= limits.MAX_VARIABLES and all(map(_NUMBERED.fullmatch, scan.names)):
            numbered = int(header[1])
    return ProblemFile(builder.finish(), scan.names, products=products, numbered=numbered)


def _looks_like_arithmetic(name: str) -> bool:
    """Say whether a name holds a sign such as a dash, which the tokenizer takes for a letter if it is not ASCII."""
    stem = re.split(r"[\[(]", name)[0]
    if not stem[0].isascii() and unicodedata.category(stem[0]).startswith(("N", "P", "C", "Sm")):
        return True
    return any(ord(character) > 255 and unicodedata.category(character) in ("Pd", "Sm") for character in stem)


def _offset_of(name: str, text: Text) -> int:
    """Where the name first stands outside a comment."""
    found = re.search(rb"(?m)^(?!\*).*?(%b)" % re.escape(name.encode()), text.data)
    assert found is not None
    return found.start(1)


def read_dimacs(text: Text, *, weighted: bool) -> ProblemFile:
    """Read a CNF or WCNF file. The header, where there is one, says whether clauses have weights."""
    hard_from: Any = None
    header = None
    if line := _HEADER_LINE.search(text.data):
        header = _HEADER.fullmatch(line[0])
        if header is None or (header[4] and not header[1]):
            raise text.error(line.start(), "'p cnf VARIABLES CLAUSES' or 'p wcnf VARIABLES CLAUSES TOP'")
        weighted, hard_from = bool(header[1]), header[4] and parse_number(header[4].decode())
        with files.blaming(text.name):
            limits.require_at_most(int(header[2]), limits.MAX_VARIABLES, "variables")
        text = Text(text.name, text.data[: line.start()] + text.data[line.end() :])
    scan = _scan(text, lambda reader: reader.scan_dimacs(weighted))
    numbers, variable = np.unique(scan.terms[:, 1] >> 1, return_inverse=True)
    scan.terms[:, 1] = 2 * variable + (scan.terms[:, 1] & 1)
    names = [f"x{number}" for number in numbers.tolist()]
    builder = _Builder(text, scan, names)
    if hard_from is not None:
        weight = scan.rows[:, 3]
        weight[(weight >= min(math.ceil(hard_from), HUGE)) & (weight < HUGE)] = HARD
        for row in np.flatnonzero(weight >= HUGE):
            weight[row] = HARD if builder.exact(int(weight[row])) >= hard_from else weight[row]
    builder.add_rows()
    if weighted:
        builder.model.minimize(0)  # an optimisation problem, even with no soft clause
    highest = int(numbers.max(initial=0))
    if header is not None:
        if int(header[3]) != len(scan.rows):
            advice = "is it cut short, or is a 0 missing?" if int(header[3]) > len(scan.rows) else "is a 0 too many?"
            log.warning(
                "%s: its header says %d clauses, but it has %d; %s", text.name, int(header[3]), len(scan.rows), advice
            )
        if int(header[2]) < highest:
            log.warning("%s: its header says %d variables, but it uses number %d", text.name, int(header[2]), highest)
    numbered = max(highest * (highest <= limits.MAX_VARIABLES), int(header[2]) if header else 0)
    return ProblemFile(builder.finish(), names, is_dimacs=True, numbered=numbered)


def _scan(text: Text, method: Callable[[Tokenizer], Scan]) -> Scan:
    try:
        return method(Tokenizer(text.data, limits.MAX_TERMS))
    except ScanError as error:
        raise text.error(*error.args) from None


class _LineNames(Sequence[str]):
    def __init__(self, lines: Indices) -> None:
        self._lines = lines

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, row: Any) -> Any:
        return f"line {self._lines[row]}"


class _Builder:
    def __init__(self, text: Text, scan: Scan, names: list[str]) -> None:
        self._text = text
        self._scan = scan
        self._start = np.concatenate([[0], scan.rows[:, 0]])
        self.model = Model()
        self.model.bools("", names)

    def exact(self, number: int) -> Any:
        """The number that the tokenizer's own stands for."""
        if abs(number) < HUGE:
            return number
        digits = _DIGITS.match(self._text.data, abs(number) - HUGE)
        assert digits is not None
        if len(digits[0]) > MAX_DIGITS:
            raise self._text.error(digits.start(), f"a number of at most {MAX_DIGITS} digits")
        value = int(digits[0]) if digits[0].isdigit() else parse_number(digits[0].decode())
        if value == math.inf:
            raise self._text.error(digits.start(), "a finite number")
        return read(value) * (1 if number > 0 else -1)

    def linearise(self) -> list[tuple[int, ...]]:
        """Put a new variable in place of each distinct product, tied to its literals by clauses."""
        literal, first = self._scan.terms[:, 1], self.model._catalog.size
        products: dict[tuple[int, ...], int] = {}
        for term, factors in itertools.groupby(self._scan.factors.tolist(), lambda pair: pair[0]):
            product = tuple(sorted({int(literal[term]), *(factor for _, factor in factors)}))
            literal[term] = 2 * (first + products.setdefault(product, len(products)))
        if products:
            self.model.bools("*product", len(products))
            clauses = []
            for index, product in enumerate(products, first):
                clauses += [[2 * index + 1, factor] for factor in product]
                clauses.append([2 * index, *(factor ^ 1 for factor in product)])
            flat = np.fromiter(itertools.chain.from_iterable(clauses), np.int64)
            starts = np.cumsum([0, *map(len, clauses)])
            lower = 1 - segment_sums(flat & 1, starts)
            self.model.add_rows(flat >> 1, 1 - 2 * (flat & 1), lower=lower, starts=starts, name="*product")
        return list(products)

    def add_rows(self) -> None:
        """Add the file's rows, most as arrays. The objective and rows with constants or huge numbers go one by one."""
        coefficient, literal = self._scan.terms.T
        _, relation, right, weight, line = self._scan.rows.T
        length = np.diff(self._start)
        large = min(2**61 // length.max(initial=1), HUGE)
        odd_terms = np.flatnonzero((literal < 0) | (coefficient >= large) | (coefficient <= -large))
        odd = (relation >= tokenizer.MINIMISE) | (np.abs(right) >= HUGE) | (weight >= HUGE) | (weight == 0)
        odd[np.searchsorted(self._start, odd_terms, side="right") - 1] = True
        if odd.any():
            kept = np.repeat(~odd, length)
            coefficient, literal = coefficient[kept], literal[kept]
            relation, right, weight, line, length = (a[~odd] for a in (relation, right, weight, line, length))
        # The block is built in place, since copying it would take as long as scanning did.
        variable, coefficient = literal.astype(np.int32), coefficient.copy()
        negated = np.flatnonzero(variable & 1)
        variable >>= 1
        lower = right + (relation == tokenizer.MORE)
        lower -= relation == tokenizer.LESS
        np.subtract.at(lower, np.searchsorted(np.cumsum(length), negated, side="right"), coefficient[negated])
        coefficient[negated] *= -1
        upper = np.where((relation == tokenizer.AT_LEAST) | (relation == tokenizer.MORE), NO_UPPER, lower)
        lower[(relation == tokenizer.AT_MOST) | (relation == tokenizer.LESS)] = NO_LOWER
        block = Block(length.astype(np.int32), variable, coefficient, lower, upper, np.maximum(weight, 0), weight > 0)
        self.model._rows.add_block(block, _LineNames(line.astype(np.int32)))
        for row in np.flatnonzero(odd).tolist():
            self._add_exactly(row)

    def finish(self) -> Model:
        with files.blaming(self._text.name):
            require_cost_fits(self.model)
        return self.model

    def _add_exactly(self, row: int) -> None:
        _, relation, right, weight, line = self._scan.rows[row].tolist()
        terms, constant = [], 0
        for number, literal in self._scan.terms[self._start[row] : self._start[row + 1]].tolist():
            factor = self.exact(number)
            constant += factor * (literal & 1)
            if literal >= 0:
                terms.append((literal >> 1, -factor if literal & 1 else factor))
        left, right, weight = (Expression(self.model._catalog, terms, constant), self.exact(right), self.exact(weight))
        try:
            if relation == tokenizer.MINIMISE:
                self.model.minimize(left)
            elif relation == tokenizer.MAXIMISE:
                self.model.maximize(left)
            elif weight == HARD:
                self.model.add(getattr(left, _OPERATORS[relation])(right), f"line {line}")
            else:
                self.model.add_soft(getattr(left, _OPERATORS[relation])(right), weight, f"line {line}", once=True)
        except InputError as error:
            cause = str(error).removeprefix(f"line {line}: ")
            raise type(error)(f"{self._text.name}, line {line}: {cause}") from None
