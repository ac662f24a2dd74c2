"""A plan as text, JSON, CSV or a workbook."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from hybrid import InputError, Status, files

from .fleet import Fleet
from .needs import why_nobody_visits
from .page import to_html
from .planner import Plan
from .tables import as_text
from .timetable import Timetable
from .timetable_files import JSON_FORMAT, JSON_VERSION
from .wording import counted

Grid = list[list[str | int]]


def write_plan(plan: Plan, path: files.AnyPath) -> None:
    """Write the timetable as .csv, .xlsx, .json or .html, by the file's extension."""
    render = renderer_for(path)
    if plan.timetable is None:
        raise InputError(f"there is no timetable to write: the status is {plan.status}")
    files.write_atomically(path, render(plan, plan.timetable))


def renderer_for(path: files.AnyPath) -> Callable[[Plan, Timetable], bytes]:
    match Path(path).suffix.lower():
        case ".csv":
            return _to_csv
        case ".xlsx":
            return _to_workbook
        case ".json":
            return lambda plan, _: (to_json(plan) + "\n").encode()
        case ".html" | ".htm":
            return lambda plan, timetable: to_html(plan.fleet, timetable, plan.changes).encode()
    raise InputError(f"cannot write {path}: the name must end in .csv, .xlsx, .json or .html")


def to_json(plan: Plan) -> str:
    timetable = plan.timetable
    document = {
        "format": JSON_FORMAT,
        "version": JSON_VERSION,
        "status": plan.status,
        "periods": plan.fleet.periods,
        "hosts": timetable.hosts if timetable else [],
        "lower_bound": plan.lower_bound,
        "reason": plan.reason,
        "schedule": timetable.schedule if timetable else {},
        **({} if plan.changes is None else {"changes": plan.changes}),
        "stats": asdict(plan.result.stats),
    }
    return json.dumps(document)


def to_text(plan: Plan) -> str:
    timetable = plan.timetable
    if plan.lower_bound is None:
        return f"The party is infeasible: {plan.reason}."
    bound = f"Lower bound: {counted(plan.lower_bound, 'host')}, because {plan.reason}."
    if timetable is None:
        return (
            f"No timetable was found in {plan.result.stats.seconds:.1f} s, though one may exist. "
            f"Allow more time, fewer periods or more hosts.\n{bound}"
        )
    lines = [*_aligned(_guest_grid(timetable)), ""] if timetable.schedule else [why_nobody_visits(plan.fleet)]
    lines.append(f"Hosts: {', '.join(timetable.hosts)}")
    if plan.changes is not None:
        lines += ["Changes:", *(f"  {change}" for change in plan.changes or ["none"])]
    proved = "optimal" if plan.changes is None else "optimal: no timetable keeps more visits"
    standing = proved if plan.status is Status.OPTIMAL else "the best found, not proved optimal"
    hosts, boats = counted(len(timetable.hosts), "host"), counted(len(plan.fleet), "boat")
    lines.append(f"{hosts} for {boats} over {counted(timetable.periods, 'period')} ({standing}).")
    return "\n".join([*lines, bound])


def _aligned(grid: Grid) -> list[str]:
    from rich.cells import cell_len  # some scripts take two columns a letter

    cells = [[str(cell) for cell in row] for row in grid]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return [
        "  ".join(cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in cells
    ]


def _guest_grid(timetable: Timetable) -> Grid:
    grid: Grid = [["Guest", *_period_headings(timetable)]]
    return grid + [[guest, *visits] for guest, visits in timetable.schedule.items()]


def _period_headings(timetable: Timetable) -> list[str]:
    return [f"Period {period}" for period in range(1, timetable.periods + 1)]


def _timetable_grid(fleet: Fleet, timetable: Timetable) -> Grid:
    grid: Grid = [["Boat", "Role", *_period_headings(timetable)]]
    for boat in fleet:
        visits = timetable.schedule.get(boat.name)
        grid.append([boat.name, "guest" if visits else "host", *(visits or [""] * timetable.periods)])
    return grid


def _guest_list_grid(fleet: Fleet, timetable: Timetable) -> Grid:
    grid: Grid = [["Host", "Period", "Guests", "Aboard", "Capacity"]]
    for host in timetable.hosts:
        for period in range(timetable.periods):
            guests = timetable.guests_of(host, period)
            grid.append([host, period + 1, ", ".join(guests), fleet.people([host, *guests]), fleet[host].capacity])
    return grid


def _to_csv(plan: Plan, timetable: Timetable) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([as_text(str(cell)) for cell in row] for row in _timetable_grid(plan.fleet, timetable))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads accents


def _to_workbook(plan: Plan, timetable: Timetable) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, grid in (("Timetable", _timetable_grid), ("Guest lists", _guest_list_grid)):
        sheet, rows = book.create_sheet(title), grid(plan.fleet, timetable)
        sheet.freeze_panes = "B2"
        for column, values in enumerate(zip(*rows, strict=True), 1):
            sheet.column_dimensions[get_column_letter(column)].width = 3 + max(len(str(value)) for value in values)
            for row, value in enumerate(values, 1):
                cell = sheet.cell(row, column, None if value == "" else value)
                cell.font = Font(name="Calibri", bold=row == 1)
                if value and isinstance(value, str):
                    cell.data_type, cell.number_format = "s", "@"  # never a formula, even when edited
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
