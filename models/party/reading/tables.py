"""Finds a table in a file as people save them: CSV, TSV, pasted text or a workbook."""

from __future__ import annotations

import csv
import io
import itertools
import logging
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from hybrid import InputError, files

from ..fleet import tidy
from ..wording import listed
from .code_pages import decode
from .workbooks import MAGIC, MAX_BYTES, MAX_ROWS, sheets_of

log = logging.getLogger(__name__)

SEPARATORS = ",;\t|"
CACHED = 512  # cells; the same headings and answers come up in every row
SPACES_PENALTY = 0.5  # of a heading
HEADER_WITHIN = 100  # filled rows
_RULE = re.compile(r"[-=+:|\s\u2500-\u257f]*|```\w*")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ł": "l"})
_FORMULA = re.compile(r"'*[=+\-@]")

Row = tuple[int, list[str]]  # its number in the file, and its cells


class Lines(str):
    """A cell of several lines. It reads as one line, but a list of names needs to know where they ended."""

    typed: str


@dataclass(frozen=True)
class Table:
    """Each row and column is either used, or named in a note. Readers note those that they leave."""

    name: str
    header: Row
    rows: list[Row]
    withdrawn: dict[int, str]  # the rows that are hidden or struck out, by number

    def error(self, row: Row, cause: object) -> InputError:
        return InputError(f"{self.name}, row {row[0]}: {cause}")

    def skip(self, rows: Iterable[Row], reason: str) -> None:
        named = [f"{number} ({quoted(', '.join(dict.fromkeys(filter(None, cells))))})" for number, cells in rows]
        if named:
            log.warning("%s, row%s %s: ignored, because %s", self.name, "s" * (len(named) > 1), listed(named), reason)

    def ignore_columns(self, places: Iterable[int], advice: str = "") -> None:
        filled = (at for at in places if any(cells[at] for _, cells in [self.header, *self.rows]))
        for at in filled:
            log.warning("%s: column %d, %s, is ignored%s", self.name, at + 1, quoted(self.header[1][at]), advice)

    def require_aligned(self, row: Row) -> None:
        if any(row[1][len(self.header[1]) :]):
            raise self.error(
                row, "it has more cells than the header; put quotes around a cell that holds the separator"
            )

    def footnotes(self, is_data: Callable[[list[str]], bool]) -> list[Row]:
        """The last rows, where they hold no data, and are one text each or stand apart from the table."""
        first = len(self.rows)
        while first > 1 and not is_data(self.rows[first - 1][1]):
            first -= 1
        for at in range(first, len(self.rows)):
            is_apart = self.rows[at][0] > self.rows[at - 1][0] + 1
            if is_apart or all(len({*cells} - {""}) == 1 for _, cells in self.rows[at:]):
                return self.rows[at:]
        return []


def read_content(path: files.AnyPath, encoding: str | None) -> str | bytes:
    """A workbook's bytes, or any other file's text."""
    name, data = files.display_name(path), files.read_bytes(path, MAX_BYTES)
    return data if data.startswith(MAGIC) else decode(data, name, encoding)


def find_table(
    name: str, content: str | bytes, recognised: Callable[[list[str]], float], *, is_list: bool = False
) -> Table:
    """The reading of the file, and the row in it, in which the wanted headings are best recognised.

    Where none is, it is the widest reading's first row, so that an error can show the real headings.
    A list may have a single column, so its lines are not split at single spaces.
    """
    sheets = sheets_of(name, content) if isinstance(content, bytes) else []
    readings: Iterable[tuple[str, Iterator[Row], dict[int, str]]]
    if isinstance(content, bytes):
        shown = [sheet for sheet in sheets if not sheet.is_hidden]
        readings = [(f"{name}, sheet {sheet.title}", enumerate(sheet.rows, 1), sheet.withdrawn) for sheet in shown]
    else:
        readings = ((name, rows, {}) for rows in _readings(name, content, at_spaces=not is_list))
    candidates = []
    for order, (label, rows, withdrawn) in enumerate(readings):
        filled = (
            (number, cells)
            for number, raw in rows
            if any(cells := list(map(_cell, raw))) and not _RULE.fullmatch("".join(cells))
        )
        if top := list(itertools.islice(filled, HEADER_WITHIN)):
            score, first, last, cells = max(_headers(top, recognised), key=lambda header: header[0])
            # Split at its spaces, a question can look like several headings.
            score -= SPACES_PENALTY * (isinstance(content, str) and order >= len(SEPARATORS) and score > 1)
            rank = score, not score and order < len(SEPARATORS) and len(cells)
            rest = itertools.chain(top[last + 1 :], filled)
            candidates.append((rank, label, top[:first], (top[last][0], cells), rest, withdrawn))
    if not candidates:
        raise InputError(f"{name}: it is empty")
    (score, _), label, title, header, rest, withdrawn = max(candidates, key=lambda candidate: candidate[0])
    body = [
        (number, cells + [""] * (len(header[1]) - len(cells))) for number, cells in itertools.islice(rest, MAX_ROWS)
    ]
    asides = {number for number, cells in body if (cells == header[1] and (score or not is_list)) or _is_remark(cells)}
    table = Table(label, header, [row for row in body if row[0] not in asides], withdrawn)
    if score >= 1 or is_list:
        unread = [sheet for sheet in sheets if any(map(any, sheet.rows)) and f"{name}, sheet {sheet.title}" != label]
        if others := [quoted(sheet.title) + " (hidden)" * sheet.is_hidden for sheet in unread]:
            log.warning("%s is read, and not %s", label, listed(others))
        table.skip(title, "it stands above the header")
        table.skip((row for row in body if row[0] in asides), "it is a remark, or the header again")
    return table


def _cell(typed: str) -> str:
    if "\n" not in typed:
        return tidy(typed)
    cell = Lines(tidy(typed := typed.replace("_x000D_", "")))  # Excel's spelling of a carriage return
    cell.typed = typed
    return cell


def _headers(top: list[Row], recognised: Callable[[list[str]], float]) -> Iterator[tuple[float, int, int, list[str]]]:
    """Yield each row as a header, with its score and its place; then each pair of rows as one."""
    for at, (_, cells) in enumerate(top):
        yield recognised(cells), at, at, cells
    for at, ((_, above), (_, below)) in enumerate(itertools.pairwise(top)):
        if not any(map(str.isdigit, above + below)):
            cells = [low or high for high, low in itertools.zip_longest(above, below, fillvalue="")]
            yield recognised(cells), at, at + 1, cells


def quoted(text: str, most: int = 50) -> str:
    return repr(text if len(text) <= most else text[: most - 3] + "...")


def words_of(cell: str) -> list[str]:
    """Return a cell's words, without case, accents or punctuation."""
    return list(_words_of(cell))


@lru_cache(CACHED)
def _words_of(cell: str) -> tuple[str, ...]:
    plain = unicodedata.normalize("NFKD", cell).casefold().translate(_PLAIN_LETTERS)
    return tuple(re.findall(r"[^\W_]+", "".join(letter for letter in plain if not unicodedata.combining(letter))))


@lru_cache(CACHED)
def heading(cell: str) -> str:
    """A heading as one word, without a remark in brackets."""
    return "".join(words_of(re.sub(r"\(.*?\)|\[.*?\]", "", unicodedata.normalize("NFKC", cell))))


def as_text(cell: str) -> str:
    """The cell, marked so that no spreadsheet takes it for a formula."""
    return "'" + cell if _FORMULA.match(cell) else cell


def _unmarked(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _is_remark(cells: list[str]) -> bool:
    return cells[0].startswith("# ") and not any(cells[1:])


def _readings(name: str, text: str, *, at_spaces: bool) -> Iterator[Iterator[Row]]:
    text = text.replace("\u2502", "|").replace("\u2503", "|")
    declared = re.match(r'\s*"?sep=([^"\n])"?[,;\t]*(?=\n)', text, re.IGNORECASE)
    for delimiter in declared[1] if declared else SEPARATORS:
        yield _delimited(name, text[declared.end() :] if declared else text, delimiter)
    for gap in (r"\s{2,}|\t", r"\s+")[: 1 + at_spaces]:  # columns that are only lined up
        yield enumerate(map(re.compile(gap).split, map(str.strip, io.StringIO(text))), 1)


def _delimited(name: str, text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from enumerate(([_unmarked(cell) for cell in row] for row in reader), 1)
    except (csv.Error, ValueError) as error:
        raise InputError(f"{name}, row {reader.line_num}: {error}") from None
