"""The sheets of an .xlsx, .ods or .xls workbook, as their owner sees them."""

from __future__ import annotations

import datetime
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from hybrid import InputError

MAX_BYTES = 20_000_000
MAX_ROWS, MAX_COLUMNS = 20_000, 300  # of a sheet that are looked at
MAX_MERGED = 1_000_000  # cells; openpyxl makes an object for each
UNSAVED = "=?"  # stands for a formula whose value was never computed and saved
MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass
class Sheet:
    title: str
    rows: list[list[str]]
    is_hidden: bool
    withdrawn: dict[int, str] = field(default_factory=dict)  # by row, from 1: "hidden" or "struck out"

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        """A merged cell holds for all that it covers. The corners count from 0, and are included."""
        for row in self.rows[top : bottom + 1]:
            for column in range(left, min(right + 1, len(row))):
                row[column] = self.rows[top][left]


def sheets_of(name: str, data: bytes) -> list[Sheet]:
    """Read a workbook's sheets. The one that was open when it was saved comes first, where the file says."""
    try:
        if data.startswith(MAGIC[1]):
            return list(_old_sheets(data))
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
            raise InputError(f"it unpacks to more than {MAX_BYTES:,} bytes")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            return list(
                (_open_document_sheets if "content.xml" in archive.namelist() else _excel_sheets)(archive, data)
            )
    except Exception as error:  # a damaged workbook can fail in any way
        raise InputError(f"{name}: it cannot be read as a workbook, and may be damaged or locked: {error}") from None


def _excel_sheets(archive: zipfile.ZipFile, data: bytes) -> Iterator[Sheet]:
    import openpyxl
    from openpyxl.worksheet.cell_range import CellRange

    parts = (archive.read(part) for part in archive.namelist() if "worksheets/" in part)
    merged = (CellRange(span.decode()).size for part in parts for span in re.findall(rb'mergeCell ref="(.*?)"', part))
    if sum(size["rows"] * size["columns"] for size in merged) > MAX_MERGED:
        raise InputError(f"it merges more than {MAX_MERGED:,} cells")
    book, formulas = (openpyxl.load_workbook(io.BytesIO(data), data_only=only) for only in (True, False))
    for own in sorted(book.worksheets, key=lambda own: own is not book.active):
        sheet = Sheet(own.title, [], own.sheet_state != "visible")
        corner = 1, min(own.max_row, MAX_ROWS), 1, min(own.max_column, MAX_COLUMNS)
        both = zip(own.iter_rows(*corner), formulas[own.title].iter_rows(*corner), strict=True)
        for number, (cells, written) in enumerate(both, 1):
            sheet.rows.append(
                [
                    UNSAVED
                    if cell.value is None and (cell.data_type, typed.data_type) == ("n", "f")
                    else _text(cell.value)
                    for cell, typed in zip(cells, written, strict=True)
                ]
            )
            if own.row_dimensions[number].hidden:
                sheet.withdrawn[number] = "hidden"
            elif next((cell.font.strike for cell in cells if cell.value is not None), False):
                sheet.withdrawn[number] = "struck out"
        for span in own.merged_cells.ranges:
            sheet.merge(span.min_row - 1, span.min_col - 1, span.max_row - 1, span.max_col - 1)
        yield sheet


def _old_sheets(data: bytes) -> Iterator[Sheet]:
    import xlrd

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return _text(moment.time() if cell.value < 1 else moment)
        return str(xlrd.error_text_from_code[cell.value]) if cell.ctype == xlrd.XL_CELL_ERROR else _text(cell.value)

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    for own in sorted(book.sheets(), key=lambda own: not own.sheet_visible):  # xlrd's word for the open one
        rows = [own.row(at)[:MAX_COLUMNS] for at in range(min(own.nrows, MAX_ROWS))]
        sheet = Sheet(own.name, [list(map(text, row)) for row in rows], own.visibility != 0)
        for at, row in enumerate(rows):
            fonts = (book.font_list[book.xf_list[cell.xf_index].font_index] for cell in row if cell.value != "")
            if at in own.rowinfo_map and own.rowinfo_map[at].hidden:
                sheet.withdrawn[at + 1] = "hidden"
            elif next((font.struck_out for font in fonts), False):
                sheet.withdrawn[at + 1] = "struck out"
        for top, below, left, beyond in own.merged_cells:
            sheet.merge(top, left, below - 1, beyond - 1)
        yield sheet


def _open_document_sheets(archive: zipfile.ZipFile, data: bytes) -> Iterator[Sheet]:
    """Read an .ods file. Calamine gives the values, and the XML the hidden rows and merged cells."""
    from xml.etree import ElementTree

    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    def count(element: Any, attribute: str) -> int:
        return int(element.get(f"{_TABLE}number-{attribute}", 1))

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    tables = ElementTree.fromstring(archive.read("content.xml")).iter(f"{_TABLE}table")
    layouts = {table.get(f"{_TABLE}name"): table for table in tables}
    settings = ElementTree.fromstring(archive.read("settings.xml")) if "settings.xml" in archive.namelist() else None
    items = () if settings is None else settings.iter()
    active = next((item.text for item in items if "ActiveTable" in item.attrib.values()), None)
    for known in sorted(book.sheets_metadata, key=lambda known: known.name != active):
        values = book.get_sheet_by_name(known.name).to_python(skip_empty_area=False, nrows=MAX_ROWS)
        rows = [list(map(_text, row[:MAX_COLUMNS])) for row in values]
        sheet, top = Sheet(known.name, rows, known.visible != SheetVisibleEnum.Visible), 0
        for row in layouts[known.name].iter(f"{_TABLE}table-row"):
            numbers = range(top + 1, min(top + count(row, "rows-repeated"), len(rows)) + 1)
            if row.get(f"{_TABLE}visibility", "visible") != "visible":
                sheet.withdrawn |= dict.fromkeys(numbers, "hidden")
            lefts = itertools.accumulate((count(cell, "columns-repeated") for cell in row), initial=0)
            for left, cell in zip(lefts, row if numbers else (), strict=False):
                if left < len(rows[top]) and not rows[top][left] and cell.get(f"{_TABLE}formula") and not len(cell):
                    rows[top][left] = UNSAVED
                sheet.merge(top, left, top + count(cell, "rows-spanned") - 1, left + count(cell, "columns-spanned") - 1)
            top += count(row, "rows-repeated")
        yield sheet


def _text(value: object) -> str:
    if isinstance(value, datetime.time) and not value.second:
        return f"{value:%H:%M}"
    return "" if value is None else str(int(value) if isinstance(value, float) and value.is_integer() else value)
