"""Scans OPB, WBO and DIMACS text into arrays. It assumes UTF-8 with `\\n` line ends."""

from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.hybrid.core.views import ConstFlags, Long, Longs

from ..core.arrays import Numbers

AT_LEAST, AT_MOST, EQUAL, MORE, LESS, MINIMISE, MAXIMISE = range(7)
HARD = -1
HUGE = 10**18  # a number this large, or one with decimals, is stored as ±(HUGE + the offset of its digits)

END = cython.declare(cython.int, -1)
NEWLINE = cython.declare(cython.int, 10)
C_HUGE = cython.declare(Long, HUGE)


class ScanError(Exception):
    """A syntax error. Its arguments are the offset of the offending text, and what was expected there."""


class Scan(NamedTuple):
    terms: Numbers  # (coefficient, literal); the literal of a constant is -1
    factors: Numbers  # (term, literal) for each literal of a product after its first
    rows: Numbers  # (end of its terms, relation, right side, weight, line)
    names: list[str]  # OPB only: DIMACS literals carry the file's own numbers
    top: int | None


@cython.final
@cython.cclass
class _TokenTable:
    """Numbers that are appended one by one and read back in rows."""

    array: Any
    cells: Longs
    size: Long

    def __init__(self, capacity: int = 0) -> None:
        self.cells = self.array = np.empty(capacity + 1024, np.int64)
        self.size = 0

    @cython.cfunc
    @cython.inline
    def append(self, number: Long) -> cython.void:
        if self.size == len(self.cells):
            larger = np.empty(self.size * 3 // 2, np.int64)
            larger[: self.size] = self.array
            self.cells = self.array = larger
        self.cells[self.size] = number
        self.size += 1

    def rows(self, width: int) -> Numbers:
        return np.asarray(self.array[: self.size]).reshape(-1, width)


@cython.final
@cython.cclass
class Tokenizer:
    data: bytes
    text: ConstFlags
    at: Long
    line: Long
    max_terms: Long
    terms: _TokenTable
    factors: _TokenTable
    rows: _TokenTable
    spans: _TokenTable  # (offset, length) of each name
    slots: Longs  # (key, number) of each name, open addressed; key 0 marks a free slot

    def __init__(self, data: bytes, max_terms: Long) -> None:
        self.text = self.data = data
        self.at, self.line, self.max_terms = 0, 1, max_terms
        self.terms, self.rows = _TokenTable(len(data) // 4), _TokenTable(len(data) // 6)  # ample for most files
        self.factors, self.spans = _TokenTable(), _TokenTable()
        self.slots = np.zeros(2048, np.int64)

    def scan_opb(self) -> Scan:
        top = None
        has_objective = has_top = False
        while self._skip_to_statement(ord("*")) != END:
            if self._accept(ord(";")):
                continue
            began, line = self.at, self.line
            keyword = self._keyword() if _starts_name(self._peek()) else b""
            if keyword in (b"min:", b"max:"):
                if has_objective:
                    raise ScanError(began, "only one objective")
                has_objective = True
                self._sum()
                self._expect(ord(";"), "a term, or the ';' that ends the objective")
                self._end_row(MINIMISE if keyword == b"min:" else MAXIMISE, 0, HARD, line)
            elif keyword == b"soft:":
                if has_top:
                    raise ScanError(began, "only one top cost")
                has_top = True
                if _is_digit(self._skip_blanks()):
                    top = self._number("the top cost")
                self._expect(ord(";"), "the top cost, or ';'")
            elif keyword == b"int":
                self._declarations()
            else:
                self._constraint()
        names = [
            self.data[at : at + length].decode() for at, length in zip(*self.spans.rows(2).T.tolist(), strict=True)
        ]
        return Scan(self.terms.rows(2), self.factors.rows(2), self.rows.rows(5), names, top)

    def scan_dimacs(self, weighted: cython.bint) -> Scan:
        """Read the clauses. The caller has dealt with the header, and blanked it."""
        weight: Long
        while self._skip_to_statement(ord("c")) != END:
            if self._accept(ord("%")):  # SATLIB's files end with "%" and "0"
                self._skip_blanks()
                self._accept(ord("0"))
                if self._skip_to_statement(ord("c")) != END:
                    raise ScanError(self.at, "nothing more after '%'")
                break
            line = self.line
            weight = HARD if not weighted or self._accept(ord("h")) else self._word_number("a weight, or 'h'", True)
            first_term = self.terms.size
            while True:
                if self._skip_to_statement(ord("c")) == END and self.terms.size > first_term:
                    break  # the last clause needs no 0
                negated: cython.bint = self._accept(ord("-"))
                began = self.at
                number = self._word_number("a literal, or the 0 that ends the clause", False)
                if number == 0:
                    break
                if number >= C_HUGE:
                    raise ScanError(began, "a variable's number, whole and of at most 18 digits")
                self._add_term(1, 2 * number + negated)
            self._end_row(AT_LEAST, 1, weight, line)
        return Scan(self.terms.rows(2), self.factors.rows(2), self.rows.rows(5), [], None)

    @cython.cfunc
    def _keyword(self) -> bytes:
        """Take the word that opens an objective, a top cost or a declaration, if one stands here."""
        first = self._peek() | 32
        if first != ord("m") and first != ord("s") and first != ord("i"):
            return b""
        began, line = self.at, self.line
        self._pass_name()
        word = self.data[began : self.at].lower()
        self._skip_blanks()
        if word in (b"min", b"max", b"soft") and self._accept(ord(":")):
            return word + b":"
        if word == b"int" and _starts_name(self._peek()):
            listed, listed_line = self.at, self.line
            self._pass_name()
            if self._skip_blanks() in (ord(","), ord(";")):
                self.at, self.line = listed, listed_line
                return word
        self.at, self.line = began, line
        return b""

    @cython.cfunc
    def _declarations(self) -> cython.void:
        while True:
            self._skip_blanks()
            self._variable()
            self._skip_blanks()
            if not self._accept(ord(",")):
                break
        self._expect(ord(";"), "',' or ';'")

    @cython.cfunc
    def _constraint(self) -> cython.void:
        line = self.line
        weight: Long = -1
        if self._accept(ord("[")):
            self._skip_blanks()
            weight = self._number("a weight")
            self._expect(ord("]"), "']' after the weight")
        self._sum()
        relation = self._relation()
        self._skip_blanks()
        sign = self._signs()
        right = sign * self._number("a number on the right side")
        last_line = self.line
        if self._skip_blanks() != END and not self._accept(ord(";")) and self.line == last_line:
            raise ScanError(self.at, "';' after the right side")
        self._end_row(relation, right, weight, line)

    @cython.cfunc
    def _sum(self) -> cython.void:
        coefficient: Long
        while True:
            first = self._skip_blanks()
            if not (_is_sign(first) or _is_digit(first) or _starts_literal(first)):
                return
            coefficient = self._signs()
            if _is_digit(self._peek()):
                coefficient *= self._number("a coefficient")
                following = self._skip_blanks()
                if _is_sign(following) or following in (ord(";"), ord("<"), ord(">"), ord("=")):
                    self._add_term(coefficient, -1)
                    continue
                self._accept(ord("*"))
            self._add_term(coefficient, self._literal())
            while _starts_literal(self._skip_blanks()) or self._accept(ord("*")):
                self.factors.append(self.terms.size // 2 - 1)
                self.factors.append(self._literal())
                if self.factors.size > 2 * self.max_terms:
                    raise ScanError(self.at, f"at most {self.max_terms:,} terms")

    @cython.cfunc
    def _relation(self) -> Any:
        if self._accept(ord(">")):
            return AT_LEAST if self._accept(ord("=")) else MORE
        if self._accept(ord("<")):
            return AT_MOST if self._accept(ord("=")) else LESS
        if not self._accept(ord("=")):
            raise ScanError(self.at, "a term, or a relation such as '>='")
        self._accept(ord("="))
        return EQUAL

    @cython.cfunc
    def _signs(self) -> Long:
        sign: Long = 1
        while _is_sign(self._peek()):
            sign = -sign if self._peek() == ord("-") else sign
            self.at += 1
            self._skip_blanks()
        return sign

    @cython.cfunc
    def _number(self, expected: str, exponents: cython.bint = False) -> Long:
        began = self.at
        number: Long = 0
        while _is_digit(self._peek()):
            number = number * 10 + (self._peek() - ord("0")) if number < C_HUGE // 10 else C_HUGE + began
            self.at += 1
        if self.at > began and self._accept(ord(".")):
            exponents = True
            while _is_digit(self._peek()):
                number = number if self._peek() == ord("0") else C_HUGE + began
                self.at += 1
        if exponents and self.at > began and self._peek() | 32 == ord("e"):
            self.at += 1
            self.at += _is_sign(self._peek())
            if not _is_digit(self._peek()):
                raise ScanError(began, expected)
            while _is_digit(self._peek()):
                self.at += 1
            number = C_HUGE + began
        following = self._peek()
        # "1e5" and "1_000" must not pass for 1 times a variable.
        if self.at == began or _is_digit(following) or following in (ord("e"), ord("E"), ord("."), ord("_")):
            raise ScanError(began, expected)
        return number

    @cython.cfunc
    def _word_number(self, expected: str, exponents: cython.bint) -> Long:
        began = self.at
        number = self._number(expected, exponents)
        if self._peek() != END and not _is_blank(self._peek()):
            raise ScanError(began, expected)
        return number

    @cython.cfunc
    def _literal(self) -> Long:
        self._skip_blanks()
        negated: cython.bint = self._accept(ord("~"))
        return 2 * self._variable() + negated

    @cython.cfunc
    def _variable(self) -> Long:
        """The number of the name that stands here. Names are numbered as they first appear."""
        began = self.at
        if not _starts_name(self._peek()):
            raise ScanError(began, "a variable")
        self._pass_name()
        length = self.at - began
        # A short name is its own key, so finding it costs one cache miss. A long one's key is a negative hash.
        digest: cython.ulonglong = 0
        for offset in range(began, self.at):
            digest = digest * (256 if length < 8 else 1_000_003) + self.text[offset]
        key: Long = digest if length < 8 else ~cython.cast(Long, digest >> 1)
        slot = self._home(key)
        while self.slots[slot]:
            if self.slots[slot] == key and (key > 0 or self._is_spelled(self.slots[slot + 1], began, length)):
                return self.slots[slot + 1]
            slot = (slot + 2) & (len(self.slots) - 1)
        number = self.spans.size // 2
        self.slots[slot], self.slots[slot + 1] = key, number
        self.spans.append(began)
        self.spans.append(length)
        if 4 * number > len(self.slots):
            self._rehash()
        return number

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _home(self, key: Long) -> Long:
        mixed = cython.cast(cython.ulonglong, key) * cython.cast(cython.ulonglong, 0x9E3779B97F4A7C15)
        return 2 * (((mixed >> 32) * (len(self.slots) // 2)) >> 32)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_spelled(self, number: Long, began: Long, length: Long) -> cython.bint:
        if self.spans.cells[2 * number + 1] != length:
            return False
        for offset in range(length):
            if self.text[began + offset] != self.text[self.spans.cells[2 * number] + offset]:
                return False
        return True

    @cython.cfunc
    def _rehash(self) -> cython.void:
        old: Longs = self.slots
        self.slots = np.zeros(2 * len(old), np.int64)
        for place in range(0, len(old), 2):
            if old[place]:
                slot = self._home(old[place])
                while self.slots[slot]:
                    slot = (slot + 2) & (len(self.slots) - 1)
                self.slots[slot], self.slots[slot + 1] = old[place], old[place + 1]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _pass_name(self) -> cython.void:
        """Move past a name. Inside brackets, it may also hold ',', '-' and ':'."""
        depth: cython.int = 0
        while True:
            code = self._peek()
            if code <= ord(" ") or code in (ord("+"), ord("*"), ord(";"), ord("<"), ord(">"), ord("="), ord("~")):
                return
            if code == ord("!") and self.at + 1 < len(self.text) and self.text[self.at + 1] == ord("="):
                return
            if code in (ord("["), ord("(")):
                depth += 1
            elif code in (ord("]"), ord(")")):
                depth -= 1
            elif depth <= 0 and code in (ord(","), ord("-"), ord(":")):
                return
            self.at += 1

    @cython.cfunc
    def _add_term(self, coefficient: Long, literal: Long) -> cython.void:
        if self.terms.size >= 2 * self.max_terms:
            raise ScanError(self.at, f"at most {self.max_terms:,} terms")
        self.terms.append(coefficient)
        self.terms.append(literal)

    @cython.cfunc
    def _end_row(self, relation: Long, right: Long, weight: Long, line: Long) -> cython.void:
        if self.rows.size >= 5 * self.max_terms:
            raise ScanError(self.at, f"at most {self.max_terms:,} rows")
        self.rows.append(self.terms.size // 2)
        self.rows.append(relation)
        self.rows.append(right)
        self.rows.append(weight)
        self.rows.append(line)

    @cython.cfunc
    def _expect(self, code: cython.int, expected: str) -> cython.void:
        self._skip_blanks()
        if not self._accept(code):
            raise ScanError(self.at, expected)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _skip_to_statement(self, comment: cython.int) -> cython.int:
        while self._skip_blanks() == comment:
            self._skip_line()
        return self._peek()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _skip_blanks(self) -> cython.int:
        """Pass white space, and lines that begin with '*'. Return the next character."""
        while _is_blank(self._peek()):
            self.at += 1
            if self.text[self.at - 1] == NEWLINE:
                self.line += 1
                if self._peek() == ord("*"):
                    self._skip_line()
        return self._peek()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _skip_line(self) -> cython.void:
        while self._peek() != NEWLINE and self._peek() != END:
            self.at += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _accept(self, code: cython.int) -> cython.bint:
        if self._peek() != code:
            return False
        self.at += 1
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _peek(self) -> cython.int:
        return self.text[self.at] if self.at < len(self.text) else END


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_blank(code: cython.int) -> cython.bint:
    return code == ord(" ") or 9 <= code <= 13


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_digit(code: cython.int) -> cython.bint:
    return ord("0") <= code <= ord("9")


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_sign(code: cython.int) -> cython.bint:
    return code in (ord("+"), ord("-"))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _starts_name(code: cython.int) -> cython.bint:
    return ord("a") <= code | 32 <= ord("z") or code in (ord("_"), ord("$")) or code >= 128


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _starts_literal(code: cython.int) -> cython.bint:
    return code == ord("~") or _starts_name(code)
