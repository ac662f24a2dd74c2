"""Finds a table in a file as people save them: CSV, TSV, pasted text or a workbook."""

from __future__ import annotations

import csv
import io
import itertools
import logging
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from hybrid import InputError, files

from .code_pages import decode
from .fleet import tidy

log = logging.getLogger(__name__)

MAX_BYTES = 20_000_000
MAX_ROWS, MAX_COLUMNS = 20_000, 300  # of a sheet that are looked at
HEADER_WITHIN = 100  # filled rows
_RULE = re.compile(r"[-=+:|\s\u2500-\u257f]*|```\w*")
_FORMULA = re.compile(r"'*[=+\-@]")

Row = tuple[int, list[str]]  # its number in the file, and its cells


@dataclass(frozen=True)
class Table:
    name: str
    header: Row
    rows: list[Row]
    title: list[Row]  # what stands above the header

    def error(self, row: Row, cause: object) -> InputError:
        return InputError(f"{self.name}, row {row[0]}: {cause}")


def read_content(path: files.AnyPath, encoding: str | None) -> str | bytes:
    """A workbook's bytes, or any other file's text."""
    name, data = files.display_name(path), files.read_bytes(path, MAX_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: it is an old or a password-protected workbook; save it as plain .xlsx or CSV")
    return data if data.startswith(b"PK\x03\x04") else decode(data, name, encoding)


def find_table(name: str, content: str | bytes, recognised: Callable[[list[str]], int]) -> Table:
    """The reading of the file, and the row in it, in which most of the wanted headings are recognised."""
    candidates = []
    for label, rows in _sheets(name, content) if isinstance(content, bytes) else _readings(name, content):
        filled = (
            (number, cells)
            for number, raw in rows
            if any(cells := [tidy(cell) for cell in raw]) and not _RULE.fullmatch("".join(cells))
        )
        if top := list(itertools.islice(filled, HEADER_WITHIN)):
            at = max(range(len(top)), key=lambda at: recognised(top[at][1]))
            candidates.append((recognised(top[at][1]), label, top[: at + 1], itertools.chain(top[at + 1 :], filled)))
    if not candidates:
        raise InputError(f"{name}: it is empty")
    score, label, (*title, header), rest = max(candidates, key=lambda candidate: candidate[0])
    if isinstance(content, bytes) and score and sum(candidate[0] == score for candidate in candidates) > 1:
        log.warning("several sheets have such a table; reading %s", label)
    body = ((number, cells) for number, cells in rest if cells != header[1] and not _is_remark(cells))
    table = Table(label, header, list(itertools.islice(body, MAX_ROWS)), title)
    for row in table.rows if score > 1 else ():
        if any(row[1][len(header[1]) :]):
            raise table.error(
                row, "it has more cells than the header; put quotes around a cell that holds the separator"
            )
        row[1].extend([""] * (len(header[1]) - len(row[1])))
    return table


def heading(cell: str) -> str:
    """A heading without its case, spacing, punctuation or a remark in brackets."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", unicodedata.normalize("NFKC", cell).casefold())


def as_text(cell: str) -> str:
    """The cell, marked so that no spreadsheet takes it for a formula."""
    return "'" + cell if _FORMULA.match(cell) else cell


def _unmarked(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _is_remark(cells: list[str]) -> bool:
    return cells[0].startswith("# ") and not any(cells[1:])


def _readings(name: str, text: str) -> Iterator[tuple[str, Iterator[Row]]]:
    text = text.replace("\u2502", "|").replace("\u2503", "|")
    declared = re.match(r'\s*"?sep=([^"\n])"?[,;\t]*(?=\n)', text, re.IGNORECASE)
    for delimiter in declared[1] if declared else ",;\t|":
        yield name, _delimited(name, text[declared.end() :] if declared else text, delimiter)
    for gap in (r"\s{2,}|\t", r"\s+"):  # columns that are only lined up
        yield name, enumerate(map(re.compile(gap).split, map(str.strip, io.StringIO(text))), 1)


def _delimited(name: str, text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from enumerate(([_unmarked(cell) for cell in row] for row in reader), 1)
    except (csv.Error, ValueError) as error:
        raise InputError(f"{name}, row {reader.line_num}: {error}") from None


def _sheets(name: str, data: bytes) -> list[tuple[str, Iterator[Row]]]:
    """The sheet that was open when the workbook was saved comes first."""
    import openpyxl

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_BYTES:
            raise InputError(f"it unpacks to more than {MAX_BYTES:,} bytes")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = []
            for sheet in sorted(book.worksheets, key=lambda sheet: sheet is not book.active):
                sheet.reset_dimensions()  # some programs record them wrongly
                rows = [list(map(_cell_text, row[:MAX_COLUMNS])) for row in itertools.islice(sheet.values, MAX_ROWS)]
                width = max(map(len, rows), default=0)
                sheets.append((f"{name}, sheet {sheet.title}", [row + [""] * (width - len(row)) for row in rows]))
    except Exception as error:  # a damaged workbook can fail in any way
        raise InputError(f"{name}: it cannot be read as an .xlsx workbook: {error}") from None
    return [(label, enumerate(rows, 1)) for label, rows in sheets]


def _cell_text(value: object) -> str:
    return "" if value is None else str(int(value) if isinstance(value, float) and value.is_integer() else value)
